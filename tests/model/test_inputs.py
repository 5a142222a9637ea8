"""Interference in each form, random demands, the generators, and the public names."""

import subprocess
import sys
from itertools import combinations

import networkx as nx
import numpy as np
import pytest

import wgpviz as wgp
from tests.protection import brute
from wgpviz.model.interference import as_interference


@pytest.mark.parametrize("hops", [1, 2, 3])
def test_the_conflict_graph_follows_the_definition(hops):
    G = wgp.examples.random_graph(15, 3.5, seed=hops)
    conflicts, clash = wgp.conflict_graph(G, hops), brute.clash_test(G, hops)
    assert all(conflicts.has_edge(e, f) == clash(e, f) for e, f in combinations(G.edges, 2))


def test_every_form_of_interference_gives_the_same_plan_length():
    G, demands = nx.grid_2d_graph(3, 3), [((0, 0), (2, 2)), ((0, 2), (2, 1))]
    table = wgp.interference_matrix(G, 2)
    array = table.to_numpy()
    pairs = {(e, f): array[i, j] for i, e in enumerate(G.edges) for j, f in enumerate(G.edges)}
    forms = [
        wgp.conflict_graph(G, 2),
        table,
        table.iloc[::-1],
        array,
        array == 1,
        array.tolist(),
        pairs,
    ]
    assert len({as_interference(G, form) for form in forms}) == 1
    assert {wgp.protect(G, demands, interference=form).slots for form in (2, array)} == {
        wgp.protect(G, demands, interference=np.int64(2)).slots
    }


def test_a_conflict_with_a_self_loop_is_ignored():
    G = nx.Graph([(0, 1), (1, 1), (1, 2)])
    assert list(wgp.conflict_graph(G, nx.line_graph(G)).edges) == [((0, 1), (1, 2))]


@pytest.mark.parametrize(
    ("matrix", "message"),
    [
        ([[0, 1], [0, 0]], "symmetric.*0–1 and 1–2 it holds 1 and 0"),
        ([[0, 2], [2, 0]], "holds 2"),
        ({}, "holds nothing"),
        (1.5, "whole number of hops"),
        (nx.Graph([((0, 1), (0, 2))]), r"\(0, 2\), which is not a link"),
    ],
)
def test_a_bad_matrix_is_explained(matrix, message):
    with pytest.raises(wgp.InputError, match=message):
        wgp.conflict_graph(nx.path_graph(3), matrix)


@pytest.mark.parametrize("failures", ["link", "node"])
def test_random_demands_survive_any_one_failure(failures):
    G = wgp.examples.random_graph(25, 3, seed=4)
    connectivity = nx.edge_connectivity if failures == "link" else nx.node_connectivity
    demands = wgp.random_demands(G, 20, seed=1, failures=failures)
    assert all(connectivity(G, s, d) >= 2 for s, d, _ in demands)
    assert connectivity(wgp.protectable_core(G, failures)) >= 2


def test_a_tree_has_nothing_to_protect():
    with pytest.raises(wgp.InputError, match="no cycle"):
        wgp.random_demands(wgp.examples.line(4))


def test_the_generators_make_the_graphs_that_they_name():
    assert nx.is_isomorphic(wgp.examples.grid(3, 5), nx.grid_2d_graph(3, 5))
    assert nx.is_isomorphic(wgp.examples.ring(7), nx.cycle_graph(7))
    assert nx.is_isomorphic(wgp.examples.fig1(), nx.complete_bipartite_graph(2, 3))
    G = wgp.examples.random_graph(30, 5, seed=2)
    span = {p: np.hypot(*np.subtract(*(G.nodes[n]["pos"] for n in p))) for p in combinations(G, 2)}
    assert max(span[link] for link in G.edges) < min(span[p] for p in span if not G.has_edge(*p))


def test_every_public_name_loads():
    assert all(getattr(wgp, name).__doc__ for name in wgp.__all__)


def test_importing_and_the_heuristics_load_no_heavy_library():
    script = (
        "import sys, wgpviz as wgp\n"
        "wgp.protect(wgp.examples.fig1(), [('s', 'd')], method='disjoint_protect')\n"
        "print(*{'mip', 'matplotlib', 'pyvis', 'pandas', 'scipy'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == ""


@pytest.mark.parametrize("failures", ["link", "node"])
def test_one_network_can_mix_numpy_values_with_tuples(failures, tmp_path):
    nodes = [np.int64(5), (0, 1), "5", np.int32(7), (5, 7)]
    G, s, d = nx.cycle_graph(nodes), nodes[0], nodes[2]
    failed = nodes[3] if failures == "node" else nodes[:2]
    assert wgp.even_pair(G, s, d) is None and wgp.paper_even_pair(G, s, d).pair is None
    assert str(wgp.max_flow(G, s, d).value) == "5/6"
    assert wgp.protected_flow(G, s, d, failures=failures).value == 0.5
    assert wgp.wired_protection(G, [(s, d)], failures=failures).after == 1
    assert len(wgp.protectable_core(G)) == len(wgp.conflict_graph(G, 2)) == 5
    for method in wgp.model.scenario.PLAN_METHODS:
        plan = wgp.protect(G, [(s, d)], method=method, failures=failures)
        assert wgp.verify(plan.after(failed), [failed])
    wgp.save(plan, tmp_path / "plan.json")
    assert wgp.load(tmp_path / "plan.json") == plan
    assert wgp.draw(G) and wgp.explore(G, failures=failures, failed=[failed]).schedule
