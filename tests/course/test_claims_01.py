"""The results of lesson 1, held against a search of every assignment of slots."""

from collections import Counter
from itertools import combinations, count, pairwise, product

import networkx as nx
import pytest

import wgpviz as wgp
from wgpviz.course.exercises import lesson01, small_graphs

GRAPHS = [G for G in small_graphs(count=0) if len(G.edges) <= 7]


def fewest_slots(G, hops, K=1):
    apart = dict(nx.all_pairs_shortest_path_length(G))
    rivals = [
        (i, j)
        for (i, e), (j, f) in combinations(enumerate(hops), 2)
        if any(apart[u][v] < K for u in e for v in f)
    ]
    for frame in count(1):
        for slots in product(range(frame), repeat=len(hops)):
            if all(slots[i] != slots[j] for i, j in rivals):
                return frame


def odd_set_bound(G):
    sets = (nodes for size in range(3, len(G) + 1, 2) for nodes in combinations(G, size))
    return max((len(G.subgraph(nodes).edges) / (len(nodes) // 2) for nodes in sets), default=0)


def test_any_route_of_two_hops_or_more_needs_two_slots():
    G = nx.complete_graph(6)
    assert {fewest_slots(G, list(pairwise(range(nodes)))) for nodes in range(3, 7)} == {2}


@pytest.mark.parametrize("K", [1, 2, 3])
def test_a_shortest_path_needs_k_plus_one_slots(K):
    G = wgp.examples.grid(3, 5)
    paths = [path for path in nx.shortest_path(G, 0).values() if len(path) - 1 > K]
    assert {fewest_slots(G, list(pairwise(path)), K) for path in paths} == {K + 1}


@pytest.mark.parametrize("K", [1, 2])
def test_a_schedule_is_valid_just_when_it_colours_the_conflict_graph(K):
    G = nx.bull_graph()
    conflicts, painter = wgp.conflict_graph(G, K), wgp.paint(G, G.edges, interference=K)
    verdicts = Counter()
    for colours in list(product(range(1, 6), repeat=5))[::23]:
        painter.painting = slots = dict(zip(G.edges, colours, strict=True))
        assert bool(painter.verdict) == all(slots[e] != slots[f] for e, f in conflicts.edges)
        verdicts[bool(painter.verdict)] += 1
    assert len(verdicts) == 2


def test_the_load_and_the_odd_sets_bound_the_frame():
    for G in GRAPHS:
        frame = fewest_slots(G, list(G.edges))
        assert frame >= max(odd_set_bound(G), *dict(G.degree).values())


def test_neither_bound_explains_the_petersen_graph():
    G = nx.petersen_graph()
    perfect = [m for m in combinations(G.edges, 5) if nx.is_perfect_matching(G, set(m))]
    assert odd_set_bound(G) <= 3
    # Three slots for 15 links would be three perfect matchings with no link in common.
    assert perfect and all(set(one) & set(other) for one, other in combinations(perfect, 2))


@pytest.mark.parametrize("seed", range(5))
def test_on_a_grid_the_best_frame_is_the_largest_load(seed):
    G = lesson01.my_network(seed)
    best = wgp.schedule(G, G.graph["demands"])
    loads = Counter(node for _, hop, _ in best.transmissions() for node in hop)
    assert best.slots == max(loads.values())
    assert lesson01.rush_hour.check(best, seed=seed)
