"""The stepper shows what the real functions yield."""

from itertools import pairwise

import networkx as nx
import pytest

import wgpviz as wgp
from wgpviz.course import arrivals, counterexamples


def scenes(stepper):
    return [stepper._story.scene(i) for i in range(len(stepper.steps))]


def slots_shown(scene, kind):
    return {
        (link.name, cell.slot) for link in scene.links for cell in link.cells if cell.kind == kind
    }


@pytest.mark.parametrize("disjoint", ["node", "edge"])
@pytest.mark.parametrize("seed", range(12))
def test_each_step_of_the_even_pair_method_draws_its_own_graph_and_paths(seed, disjoint):
    G = nx.gnm_random_graph(8, 8 + seed % 7, seed)
    stepper = wgp.step_through(wgp.paper_even_pair, G, 0, 7, disjoint=disjoint)
    steps = wgp.paper_even_pair(G, 0, 7, disjoint=disjoint).steps
    shown = scenes(stepper)
    assert [scene.caption for scene in shown] == [step.sentence for step in steps]
    for step, scene in zip(steps[1:-1], shown[1:-1], strict=True):
        assert {link.name for link in scene.links} == {f"{u}→{v}" for u, v in step.graph.edges}
        if step.kind in ("path", "pair", "walk"):
            bold = {link.name for link in scene.links if link.state != "idle"}
            assert bold >= {f"{u}→{v}" for u, v in pairwise(step.paths[-1])}
    assert len({tuple((n.x, n.y) for n in scene.nodes) for scene in shown[1:-1]}) == 1
    assert stepper._picture()[-1].caption == steps[-1].sentence


def test_the_still_picture_of_a_miss_shows_the_walk():
    G = counterexamples.edge_disjoint_miss()
    panels = wgp.step_through(wgp.paper_even_pair, G, 4, 5, disjoint="edge")._picture()
    assert any(node.state == "red" for scene in panels for node in scene.nodes)


def test_nodes_are_drawn_as_the_sentences_name_them_and_the_graph_keeps_its_labels():
    G = nx.path_graph(2)
    G.nodes[0]["label"] = "Hall"
    assert [node.text for node in scenes(wgp.step_through(wgp.find_path, G, 0, 1))[-1].nodes] == [
        "0",
        "1",
    ]
    assert G.nodes[0]["label"] == "Hall"


def test_a_large_split_graph_is_cut_down_to_the_paths():
    G = nx.grid_2d_graph(6, 6)
    scene = scenes(wgp.step_through(wgp.paper_even_pair, G, (0, 0), (1, 1)))[2]
    assert len(scene.nodes) < 30 and "detail" in scene.title


def test_find_path_shows_the_slots_that_no_neighbour_holds():
    G = wgp.examples.fig5()
    before = wgp.schedule(G, [("a", "d")])
    first, *_, last = scenes(wgp.step_through(wgp.find_path, before, "g", "c"))
    held = {(node, slot) for _, hop, slot in before.transmissions() for node in hop}
    free = {(f"{u}–{v}", t) for u, v in G.edges for t in (1, 2) if not {(u, t), (v, t)} & held}
    assert slots_shown(first, "free") == free
    assert len(slots_shown(last, "on")) == len(
        list(wgp.find_path(before, "g", "c").transmissions())
    )


def test_disjoint_protect_shows_the_trap_and_ends_on_the_plan():
    stepper = wgp.step_through(wgp.disjoint_protect, arrivals.trap(), demands=[("s", "d")])
    first, _, last = scenes(stepper)
    plan = wgp.disjoint_protect(arrivals.trap(), [("s", "d")])
    assert {link.name for link in first.links if link.state == "red"} == {"s–a", "a–b", "b–d"}
    dotted = {frozenset(link.name.split("–")) for link in last.links if link.state == "backup"}
    assert dotted == set(map(frozenset, plan.backups[0].hops))


@pytest.mark.parametrize(
    ("call", "words"),
    [
        ((wgp.max_flow, wgp.examples.fig1(), "s", "d"), "not max_flow"),
        ((wgp.find_path, wgp.examples.fig1()), "arguments of find_path"),
        ((wgp.find_path, wgp.examples.fig1(), "s", "x"), "'x' is not in the network"),
        ((wgp.disjoint_protect, wgp.examples.fig1(), []), "no steps"),
    ],
)
def test_a_call_that_cannot_be_stepped_is_explained(call, words):
    with pytest.raises(wgp.InputError, match=words):
        wgp.step_through(*call)
