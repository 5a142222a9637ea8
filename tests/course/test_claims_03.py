"""The results of lesson 3, held against enumeration."""

import math
from itertools import combinations, pairwise

import networkx as nx
import numpy as np
import pytest

import wgpviz as wgp
from tests.single.brute import disjoint_pairs, sparse_case, total
from wgpviz.course.exercises import lesson03
from wgpviz.course.pictures.lesson03 import trap
from wgpviz.single.disjoint import Half, both_ways, shortest_pair, split_nodes, unsplit
from wgpviz.single.equation1 import equation_1

CASES = list(map(sparse_case, range(60)))


def test_a_minimum_cost_flow_is_a_shortest_edge_disjoint_pair():
    cases = [case for case in CASES if disjoint_pairs(*case, "edge")]
    assert cases
    for G, s, d in cases:
        D = G.to_directed()
        nx.set_edge_attributes(D, 1, "capacity")
        nx.set_edge_attributes(D, 1, "weight")
        nx.set_node_attributes(D, {s: -2, d: 2}, "demand")
        least = min(map(total, disjoint_pairs(G, s, d, "edge")))
        assert nx.min_cost_flow_cost(D) == least == total(shortest_pair(G, s, d, "edge"))


def test_paths_are_node_disjoint_just_when_their_split_copies_share_no_arc():
    for G, s, d in CASES:
        D = split_nodes(G, s, d)
        copies = list(nx.all_simple_paths(D, Half(s), Half(d)))
        apart = {
            frozenset(map(unsplit, (p, q)))
            for p, q in combinations(copies, 2)
            if set(pairwise(p)).isdisjoint(pairwise(q))
        }
        assert apart == set(map(frozenset, disjoint_pairs(G, s, d)))
        assert all(nx.path_weight(D, p, "cost") == len(unsplit(p)) - 1 for p in copies)


def test_equation_1_finds_the_shortest_even_walk():
    for G, s, d in CASES:
        steps = nx.to_numpy_array(G, nodelist=range(len(G)))
        lengths = range(2, 2 * len(G) + 1, 2)
        least = next((n for n in lengths if np.linalg.matrix_power(steps, n)[s, d]), math.inf)
        walk = equation_1(both_ways(G), {Half(s): (0, (Half(s),))}).get(Half(d))
        assert (len(walk) - 1 if walk else math.inf) == least


def test_the_steps_that_the_lesson_points_to():
    steps = wgp.paper_even_pair(trap(), "s", "d", disjoint="edge").steps
    assert "Nothing cancels" in steps[4].sentence
    assert "s–a–b–d" in steps[5].sentence and "s–c–e–b–a–f–g–d" in steps[7].sentence
    assert set(steps[4].paths) == set(steps[8].paths)


@pytest.mark.parametrize("seed", range(4))
def test_every_shortest_even_pair_passes_and_a_longer_one_does_not(seed):
    G = lesson03.my_network(seed)
    pairs = sorted(disjoint_pairs(G, 0, 19), key=total)
    even = [pair for pair in pairs if total(pair) % 2 == 0]
    assert total(pairs[0]) % 2
    for pair in even[:12] + even[-1:]:
        passed = lesson03.shortest_even.check(pair, seed=seed).passed
        assert passed == (total(pair) == total(even[0]))
