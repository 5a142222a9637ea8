"""The results of lesson 2, held against a linear program over every path and matching."""

from fractions import Fraction
from itertools import product

import networkx as nx
import pytest

import wgpviz as wgp
from tests.single.brute import disjoint_pairs, sparse_case, total, true_value, without
from wgpviz.course.exercises import lesson02
from wgpviz.course.pictures.lesson02 import three_paths

CASES = [
    (G, s, d)
    for G, s, d in map(sparse_case, range(150))
    if nx.has_path(G, s, d) and not G.has_edge(s, d)
]


def test_observation_1():
    assert max(true_value(*case) for case in CASES) == pytest.approx(1)


def test_lemma_1_and_corollary_1():
    values = [true_value(*case) for case in CASES if not disjoint_pairs(*case)]
    assert values and values == pytest.approx([1 / 2] * len(values))


@pytest.mark.parametrize(("upper", "lower"), [(2, 2), (3, 3), (2, 3), (2, 4), (3, 4), (2, 5)])
def test_lemma_2_with_one_slot_a_link(upper, lower):
    links = upper + lower
    frame = min(
        max(slots)
        for slots in product((1, 2, 3), repeat=links)
        if all(slots[i - 1] != slots[i] for i in range(links))
    )
    flow = wgp.pair_flow(wgp.examples.two_paths(upper, lower), "s", "d")
    assert flow.value == Fraction(2, frame) == (Fraction(2, 3) if links % 2 else 1)


def test_corollary_2():
    cases = [case for case in CASES if nx.node_connectivity(*case) >= 3]
    assert cases
    for case in cases:
        assert any(total(pair) % 2 == 0 for pair in disjoint_pairs(*case))
        assert true_value(*case) == pytest.approx(1)


def test_the_protected_flow_is_the_least_after_any_failure():
    G = three_paths()
    least = min(true_value(without(G, link), "s", "d") for link in G.edges)
    assert wgp.protected_flow(G, "s", "d", method="max_flow").value == pytest.approx(least)
    assert least == pytest.approx(5 / 6)


def test_a_third_route_on_fig1_gains_nothing():
    painter = wgp.paint(wgp.examples.fig1(), flow=True)
    painter.painting = {"sa": 1, "bd": 1, "ad": 2, "sb": 2, "sc": 3, "cd": 4}
    assert painter.verdict and painter.result.value == Fraction(3, 4)
    painter.painting = {"sa": 1, "ad": 2, "sb": 2, "bd": 3, "sc": 3, "cd": 1}
    assert painter.verdict and painter.result.value == 1


@pytest.mark.parametrize("seed", range(8))
def test_every_worst_link_passes_and_no_other(seed):
    G = lesson02.my_network(seed)
    passed = [lesson02.worst_failure.check((e, "2/3"), seed=seed).passed for e in G.edges]
    odd = [total(*disjoint_pairs(without(G, e), "s", "d")) % 2 == 1 for e in G.edges]
    assert passed == odd and set(passed) == {True, False}
