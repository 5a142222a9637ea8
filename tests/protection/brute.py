"""Brute force from the definitions, and small random problems to hold the solvers against it."""

import math
import random
from fractions import Fraction
from itertools import combinations, count, pairwise, product

import networkx as nx

import wgpviz as wgp


def clash_test(G, interference):
    """A function that says whether two links cannot be on air together."""
    if isinstance(interference, nx.Graph):
        pairs = {frozenset(map(frozenset, pair)) for pair in interference.edges}
        return lambda e, f: set(e) == set(f) or frozenset(map(frozenset, (e, f))) in pairs
    hops = dict(nx.all_pairs_shortest_path_length(G))
    return lambda e, f: any(hops[a].get(b, math.inf) < interference for a in e for b in f)


def turns(G, demands, paths):
    """One entry for each slot that each hop needs."""
    return [
        hop
        for demand, path in zip(demands, paths, strict=True)
        for hop in pairwise(path)
        for _ in range(
            math.ceil(
                Fraction(str(demand[2] if len(demand) > 2 else 1))
                / Fraction(str(G.edges[hop].get("capacity", 1)))
            )
        )
    ]


def colourable(links, slots, clash, fixed=()):
    """Whether the links can take slots 1..slots beside the (link, slot) pairs that are fixed."""
    if not links:
        return True
    used = {slot for _, slot in fixed}
    one_new = [slot for slot in range(1, slots + 1) if slot not in used][:1]

    def options(link):
        barred = {slot for other, slot in fixed if clash(link, other)}
        return sorted(used - barred) + one_new

    link = min(links, key=lambda link: len(options(link)))
    rest = list(links)
    rest.remove(link)
    return any(colourable(rest, slots, clash, [*fixed, (link, slot)]) for slot in options(link))


def fits(G, alive, demands, slots, clash, fixed=()):
    """Whether the demands can be routed on what is alive, and scheduled."""
    choices = [list(nx.all_simple_paths(alive, *demand[:2])) for demand in demands]
    return any(
        colourable(turns(G, demands, paths), slots, clash, fixed) for paths in product(*choices)
    )


def left_after(G, failures, *parts):
    return (
        nx.restricted_view(G, parts, []) if failures == "node" else nx.restricted_view(G, [], parts)
    )


def shortest_frame(G, demands, interference=1, failures="link", failed=(), at_least=0):
    """The shortest frame for the demands that can still be served."""
    alive, clash = left_after(G, failures, *failed), clash_test(G, interference)
    served = [d for d in demands if d[0] in alive and d[1] in alive and nx.has_path(alive, *d[:2])]
    return next(slots for slots in count(at_least) if fits(G, alive, served, slots, clash))


def brute_force_slots(G, demands, interference=1, failures="link"):
    """The shortest protected frame."""
    slots = shortest_frame(G, demands, interference)
    for part in G if failures == "node" else G.edges:
        slots = shortest_frame(G, demands, interference, failures, [part], slots)
    return slots


def small_problem(seed, nodes=6, links=8, demands=3):
    """A connected network, its demands, and protect's options, in every kind that is offered."""
    rng = random.Random(seed)
    while not nx.is_connected(G := nx.gnm_random_graph(nodes, links, rng.randrange(10**9))):
        pass
    pairs = [tuple(rng.sample(list(G), 2)) for _ in range(rng.randint(1, demands))]
    options = {"interference": 1, "failures": rng.choice(["link", "link", "node"])}
    kind = seed % 5
    if kind == 2:
        options["interference"] = 2
    elif kind == 3:
        conflicts = nx.Graph()
        conflicts.add_nodes_from(G.edges)
        conflicts.add_edges_from(p for p in combinations(G.edges, 2) if rng.random() < 0.45)
        options["interference"] = conflicts
    elif kind == 4:
        nx.set_edge_attributes(G, {e: rng.choice([0.5, 1, 1, 2]) for e in G.edges}, "capacity")
        pairs = [(*pair, rng.choice([0.5, 1, 1.5])) for pair in pairs[:2]]
    return G, pairs, options | {"best_effort": True}


def paper_sized(seed, degree=4.5):
    G = wgp.examples.random_graph(25, degree, seed)
    return G, wgp.random_demands(G, 10, seed)
