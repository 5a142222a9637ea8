"""The results that lesson 4 states, held against brute force."""

import random
from itertools import combinations, product

import networkx as nx
import pytest

import wgpviz as wgp
from wgpviz.course.exercises import lesson04
from wgpviz.course.pictures.lesson04 import petersen


def fits(hops, slots, chosen=()):
    """Whether the hops can have a slot each, with no node twice in a slot."""
    if len(chosen) == len(hops):
        return True
    hop = set(hops[len(chosen)])
    taken = {slot for other, slot in zip(hops, chosen, strict=False) if hop & set(other)}
    new = min(slots, max(chosen, default=0) + 1)
    return any(fits(hops, slots, (*chosen, t)) for t in range(1, new + 1) if t not in taken)


def fewest(hops):
    return next(slots for slots in range(len(hops) + 1) if fits(hops, slots))


def shortest_frame(G, demands):
    routings = product(*(nx.all_simple_edge_paths(G, *demand) for demand in demands))
    return min(fewest([hop for path in routing for hop in path]) for routing in routings)


def instance(seed):
    rng, G = random.Random(seed), nx.cycle_graph(5)
    G.add_edges_from(rng.sample(list(nx.non_edges(G)), rng.randint(0, 2)))
    return rng, G, [tuple(rng.sample(range(5), 2)) for _ in range(2)]


@pytest.mark.parametrize("seed", range(5))
def test_the_milps_optimum_is_that_of_its_worst_case(seed):
    _, G, demands = instance(seed)
    cases = [G, *(nx.restricted_view(G, [], [link]) for link in G.edges)]
    worst = max(shortest_frame(case, demands) for case in cases)
    assert wgp.build_milp(G, demands).solve().slots == worst


@pytest.mark.parametrize("seed", range(30))
def test_no_prices_prove_too_much(seed):
    rng, G, demands = instance(seed)
    frame = shortest_frame(G, demands)
    for _ in range(20):
        price = [rng.choice([0, 0, 1, 3]) for _ in G]
        nx.set_edge_attributes(G, {(i, j): price[i] + price[j] for i, j in G.edges}, "weight")
        assert sum(nx.dijkstra_path_length(G, *d) for d in demands) <= frame * sum(price)


def odd_set_bound(hops, nodes):
    groups = (set(c) for size in range(3, len(nodes) + 1, 2) for c in combinations(nodes, size))
    return max(sum(group >= set(hop) for hop in hops) / (len(group) // 2) for group in groups)


@pytest.mark.parametrize("seed", range(30))
def test_no_odd_set_proves_too_much(seed):
    hops = random.Random(seed).choices(list(combinations(range(5), 2)), k=8)
    assert odd_set_bound(hops, range(5)) <= fewest(hops)


def test_the_petersen_graph_needs_more_than_either_bound():
    G = petersen()
    assert nx.is_isomorphic(G, nx.petersen_graph())
    assert odd_set_bound(G.edges, G) == 3
    assert fewest(list(G.edges)) == 4


@pytest.mark.parametrize("seed", range(8))
def test_every_students_network_has_five_crowded_nodes_and_no_three(seed):
    G = lesson04.busy_network(seed)
    three, five = (
        max(combinations(G, size), key=lambda nodes: G.subgraph(nodes).size("slots"))
        for size in (3, 5)
    )
    assert max(load for _, load in G.degree(weight="slots")) == 6
    assert lesson04.odd_set.check(five, seed=seed).passed
    assert not lesson04.odd_set.check(three, seed=seed).passed
