import random
from fractions import Fraction
from itertools import pairwise

import networkx as nx
import pytest
from scipy.optimize import linprog

from wgpviz.course import examples
from wgpviz.model import InputError, NoPathError
from wgpviz.protection.wired import wired_flow, wired_protection


def concurrent_flow_over_paths(G, demands):
    """The same quantity from another model and another solver: a variable for every path."""
    paths = [
        (i, {frozenset(hop) for hop in pairwise(path)})
        for i, (s, d, _) in enumerate(demands)
        for path in nx.all_simple_paths(G, s, d)
    ]
    rows = [[0, *(frozenset(link) in hops for _, hops in paths)] for link in G.edges]
    rows += [[rate, *(-(j == i) for j, _ in paths)] for i, (_, _, rate) in enumerate(demands)]
    limits = [capacity for *_, capacity in G.edges(data="capacity")] + [0] * len(demands)
    return -linprog([-1] + [0] * len(paths), rows, limits).fun


def after_failure(G, demands, failures, failure):
    nodes, links = ([failure], []) if failures == "node" else ([], [failure])
    left = [demand for demand in demands if not set(demand[:2]) & set(nodes)]
    alive = nx.restricted_view(G, nodes, links)
    return concurrent_flow_over_paths(alive, left) if left else float("inf")


def test_on_fig1_three_falls_to_two():
    G = examples.fig1()
    assert wired_flow(G, "s", "d") == 3
    assert wired_flow(G, "s", "d", [("b", "s")]) == 2
    assert wired_flow(G, "s", "d", ["a", "b"], failures="node") == 1
    assert wired_flow(G, "s", "d", ["s"], failures="node") == 0
    result = wired_protection(G, [("s", "d")])
    assert (result.before, result.after, result.loss) == (3, 2, Fraction(1, 3))


@pytest.mark.parametrize("failures", ["link", "node"])
@pytest.mark.parametrize("seed", range(12))
def test_it_agrees_with_a_path_model_solved_for_every_failure(seed, failures):
    rng = random.Random(seed)
    G = nx.gnm_random_graph(6, 8, seed=seed)
    nx.add_path(G, G)
    nx.set_edge_attributes(G, {link: rng.choice([0.5, 1, 1, 3]) for link in G.edges}, "capacity")
    demands = [(*rng.sample(range(6), 2), rng.choice([1, 2, 0.3])) for _ in range(1 + seed % 4)]
    before = concurrent_flow_over_paths(G, demands)
    cases = G.edges if failures == "link" else G.nodes
    values = {None: before} | {case: after_failure(G, demands, failures, case) for case in cases}
    result = wired_protection(G, demands, failures=failures)
    assert float(result.before) == pytest.approx(before)
    assert float(result.after) == pytest.approx(min(values.values()))
    assert float(result.after) == pytest.approx(values[result.worst])


@pytest.mark.parametrize("capacity", [0.1, 1e-9, 10**12])
def test_the_unit_of_capacity_does_not_matter(capacity):
    G = examples.fig1()
    nx.set_edge_attributes(G, capacity, "capacity")
    result = wired_protection(G, [("s", "d")])
    assert result.before == wired_flow(G, "s", "d") == 3 * Fraction(str(capacity))
    assert result.loss == Fraction(1, 3)


def test_a_bridge_loses_everything_whatever_the_nodes_are():
    G = nx.Graph([(1, "1"), ("1", (0, 0)), ((0, 0), 1), (1, 1), ((0, 0), "end")])
    result = wired_protection(G, [(1, "end")])
    assert (result.before, result.loss, result.worst) == (1, 1, ((0, 0), "end"))


def test_bad_input_is_named():
    with pytest.raises(NoPathError, match="0→3"):
        wired_protection(nx.Graph([(0, 1), (2, 3)]), [(0, 3)])
    with pytest.raises(InputError, match="no demands"):
        wired_protection(examples.fig1(), [])
    with pytest.raises(InputError, match="not a link"):
        wired_flow(examples.fig1(), "s", "d", [("s", "d")])
