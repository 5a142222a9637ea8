"""Section III by enumeration, for small networks. It shares nothing with wgpviz.single."""

import random
from itertools import combinations, pairwise

import networkx as nx
from scipy.optimize import linprog


def sparse_case(seed):
    """A ring with ears and chords, so that s and d often have odd pairs only."""
    rng = random.Random(seed)
    if seed % 3 == 0:
        nodes = rng.randint(2, 10)
        G = nx.gnm_random_graph(nodes, nodes + rng.randint(-1, 4), seed=seed)
    else:
        G = nx.cycle_graph(rng.randint(4, 7))
        for _ in range(rng.randint(0, 4)):
            u, v = rng.choice(list(G.edges)) if rng.random() < 0.5 else rng.sample(list(G), 2)
            nx.add_path(G, [u, *range(len(G), len(G) + rng.randint(0, 2)), v])
    return G, *rng.sample(list(G), 2)


def links(path):
    return {frozenset(hop) for hop in pairwise(path)}


def total(pair):
    return len(pair[0]) + len(pair[1]) - 2 if pair else None


def disjoint_pairs(G, s, d, disjoint="node"):
    paths = [tuple(path) for path in nx.all_simple_paths(G, s, d)]
    if disjoint == "edge":
        return [(p, q) for p, q in combinations(paths, 2) if not links(p) & links(q)]
    return [(p, q) for p, q in combinations(paths, 2) if set(p) & set(q) == {s, d}]


def shortest_even_total(G, s, d, disjoint="node"):
    totals = map(total, disjoint_pairs(G, s, d, disjoint))
    return min((size for size in totals if size % 2 == 0), default=None)


def rule_value(G, s, d):
    parities = {total(pair) % 2 for pair in disjoint_pairs(G, s, d)}
    if G.has_edge(s, d) or 0 in parities:
        return 1
    return 2 / 3 if parities else nx.has_path(G, s, d) / 2


def true_value(G, s, d):
    """A linear program with a variable for every path and every maximal matching."""
    paths = [links(path) for path in nx.all_simple_paths(G, s, d)]
    if not paths:
        return 0
    used = list(set().union(*paths))
    apart = nx.Graph((e, f) for e, f in combinations(used, 2) if not e & f)
    apart.add_nodes_from(used)
    matchings = list(nx.find_cliques(apart))
    rows = [[int(e in p) for p in paths] + [-int(e in m) for m in matchings] for e in used]
    rows.append([0] * len(paths) + [1] * len(matchings))
    return -linprog([-1] * len(paths) + [0] * len(matchings), rows, [0] * len(used) + [1]).fun


def without(G, failure, failures="link"):
    H = G.copy()
    H.remove_edges_from([failure] if failures == "link" else list(G.edges(failure)))
    return H
