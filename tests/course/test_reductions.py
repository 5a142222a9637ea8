import random
from itertools import product

import networkx as nx
import pytest

import wgpviz as wgp
from wgpviz.course import reductions


def instance(seed):
    rng = random.Random(seed)
    nodes = rng.randint(5, 7)
    G = nx.random_labeled_tree(nodes, seed=seed)
    G.add_edges_from(rng.sample(range(nodes), 2) for _ in range(rng.randint(0, 4)))
    ends = rng.sample(range(nodes), 6 if nodes == 7 and seed % 2 else 4)
    return G, list(zip(ends[::2], ends[1::2], strict=True))


def all_solutions(G, pairs):
    choices = product(*(nx.all_simple_paths(G, *pair) for pair in pairs))
    return [list(c) for c in choices if len(set().union(*c)) == sum(map(len, c))]


def test_the_sample_has_both_answers():
    assert 10 <= sum(bool(all_solutions(*instance(seed))) for seed in range(40)) <= 30


@pytest.mark.parametrize("seed", range(40))
def test_two_slots_suffice_exactly_when_disjoint_paths_exist(seed):
    G, pairs = instance(seed)
    solutions, network = all_solutions(G, pairs), reductions.theorem1(G, pairs)
    schedule = wgp.schedule(network, network.graph["demands"])
    assert (schedule.slots <= 2) == bool(solutions)
    if solutions:
        assert reductions.paths_from_schedule(schedule) in solutions
    for paths in solutions:
        built = reductions.schedule_from_paths(G, paths)
        assert wgp.verify(built) and built.slots == 2 and built.problem == schedule.problem


@pytest.mark.parametrize("seed", range(40))
def test_two_protected_slots_suffice_exactly_when_disjoint_paths_exist(seed):
    G, pairs = instance(seed)
    solutions, network = all_solutions(G, pairs), reductions.theorem2(G, pairs)
    plan = wgp.protect(network, network.graph["demands"])
    assert plan.is_optimal and (plan.slots == 2) == bool(solutions)
    if solutions:
        assert reductions.paths_from_plan(plan) in solutions
    for paths in solutions:
        built = reductions.plan_from_paths(G, paths)
        assert wgp.verify(built) and built.slots == 2 and built.problem == plan.problem
        assert reductions.paths_from_plan(built) == paths


def test_lemma_4_needs_pairs_that_share_no_node():
    G, pairs = nx.path_graph("abc"), [("a", "b"), ("b", "c")]
    schedule = wgp.schedule(G, pairs)
    assert schedule.slots == 2 and not all_solutions(G, pairs)
    with pytest.raises(wgp.InputError, match="share node 'b'"):
        reductions.theorem1(G, pairs)
    with pytest.raises(wgp.InputError, match="share node 'b'"):
        reductions.paths_from_schedule(schedule)


def test_theorem_2s_reduction_is_for_link_failures():
    network = reductions.theorem2(nx.path_graph("sad"), [("s", "d")])
    with pytest.raises(wgp.UnprotectableError):
        wgp.protect(network, network.graph["demands"], failures="node")


def test_new_nodes_have_their_own_names_and_places_and_links_are_unit():
    G = nx.path_graph(["m1", "m3", (0, 1)])
    G.add_edge("m1", "m1")
    G.edges["m1", "m3"]["capacity"] = 0.5
    untouched = G.copy()
    network = reductions.theorem2(G, [("m1", (0, 1))])
    assert len({pos for _, pos in network.nodes(data="pos")}) == len(network) == 7
    assert [data for _, _, data in network.edges(data=True)] == [{}] * 8
    assert nx.utils.graphs_equal(G, untouched)


@pytest.mark.parametrize(
    ("paths", "message"),
    [([[0, 1, 2], [3, 2]], "share node 2"), ([[0, 2]], "not a path"), ([0, 1], "lists of nodes")],
)
def test_wrong_paths_are_refused(paths, message):
    for build in (reductions.schedule_from_paths, reductions.plan_from_paths):
        with pytest.raises(wgp.InputError, match=message):
            build(nx.cycle_graph(5), paths)


def test_a_longer_frame_gives_no_paths():
    with pytest.raises(wgp.InputError, match="Only two slots"):
        reductions.paths_from_schedule(wgp.schedule(nx.cycle_graph(4), [(0, 2), (1, 3)]))
