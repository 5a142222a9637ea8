"""Whose route is whose, and what a failure changed, checked against the schedules themselves."""

import math
import re
from functools import cache
from itertools import combinations, pairwise

import networkx as nx
import pytest

import wgpviz as wgp
from wgpviz.scenarios.solving import outcome_of
from wgpviz.views.scene.geometry import point_at
from wgpviz.views.scene.marks import described
from wgpviz.views.scene.palette import ROUTE_STYLES, THEME, luminance
from wgpviz.views.scene.results import outcome_scene, panels
from wgpviz.views.scene.stage import Stage

FIG1 = wgp.examples.fig1()
CASES = [
    (0, "minimum_protect", 1, "link"),
    (1, "disjoint_protect", 1, "link"),
    (2, "minimum_protect", 2, "link"),
    (3, "minimum_protect", 1, "node"),
    (4, "one_plus_one", 1, "link"),
    (5, "disjoint_protect", 2, "node"),
]
RECAPTURE = re.compile(
    r"Demand (\S+) gave up slot (\d+) on link (\S+), "
    r"and (?:demand (\S+) )?recaptures it on link (\S+)\."
)


@cache
def every_failure(seed, method, hops, failures):
    """The outcome and scene of each single failure, at the paper's size."""
    G = wgp.examples.random_graph(25, 4.5, seed)
    demands = wgp.random_demands(G, 10, seed, failures)
    plan = wgp.protect(G, demands, method, interference=hops, failures=failures)
    stage = Stage(G)
    outcomes = [outcome_of(plan, [each]) for each in (G.edges if failures == "link" else G)]
    return [(outcome, outcome_scene(outcome, stage)) for outcome in outcomes]


def sent(schedule):
    """Each (demand, link, slot), with the first two as a caption writes them."""
    demands = [f"{s}→{d}" for s, d, _ in schedule.problem.demands]
    return {(demands[k], f"{min(e)}–{max(e)}", t) for k, e, t in schedule.transmissions()}


def contains(box, point):
    return all(box[axis] < point[axis] < box[axis] + box[axis + 2] for axis in (0, 1))


def overlap(one, other):
    return all(one[i] < other[i] + other[i + 2] and other[i] < one[i] + one[i + 2] for i in (0, 1))


def label_boxes(scene, step=None):
    routes = [r for r in scene.routes if not r.focused or r.demand == step.demand]
    labels = [link.label for link in scene.links if link.label]
    labels += [label for each in (*routes, *([step] if step else [])) for label in each.labels]
    return [label.box for label in labels]


def path_of(scene, route):
    return tuple(scene.graph_nodes[i] for i in route.nodes)


@pytest.mark.parametrize("case", CASES)
def test_every_caption_at_the_papers_size_is_short(case):
    for _, scene in every_failure(*case):
        steps = [step.sentence for step in scene.steps] or [""]
        assert steps[0] in scene.caption
        for words in (scene.caption.replace(steps[0], step) for step in steps):
            assert len(words.split()) <= 35, words
            assert len(re.findall(r"\d+–\d+", words)) <= 3, words


@pytest.mark.parametrize("case", [case for case in CASES if case[1] != "one_plus_one"])
def test_the_steps_tell_each_recapture_once_and_truly(case):
    told = 0
    for outcome, scene in every_failure(*case):
        old, new, problem = sent(outcome.before), sent(outcome.after), outcome.before.problem
        conflicts = wgp.conflict_graph(problem.graph, problem.interference)
        rivals = {frozenset(f"{min(e)}–{max(e)}" for e in pair) for pair in conflicts.edges}
        was, now = ({(link, slot) for _, link, slot in each} for each in (old, new))
        wanted = [
            (link, slot)
            for link, slot in now - was
            if any(t == slot and {link, other} in rivals for other, t in was - now)
        ]
        found = []
        for step in (step for step in scene.steps if step.arrow):
            giver, slot, freed, taker, link = RECAPTURE.fullmatch(step.sentence).groups()
            assert (giver, freed, int(slot)) in old and (freed, int(slot)) not in now
            assert (taker or giver, link, int(slot)) in new and {freed, link} in rivals
            assert [scene.links[i].name for i in step.links] == [freed, link]
            chips = {(chip.kind, chip.slot) for label in step.labels for chip in label.chips}
            assert chips == {("stopped", int(slot)), ("recaptured", int(slot))}
            found.append((link, int(slot)))
        assert sorted(found) == sorted(wanted)
        assert ("recaptured" in scene.legend) == bool(wanted)
        told += len(found)
    assert told


@pytest.mark.parametrize("case", CASES)
def test_each_moved_demand_is_counted_and_shown_before_and_now(case):
    for outcome, scene in every_failure(*case):
        routes = enumerate(zip(outcome.before.routes, outcome.after.routes, strict=True))
        moved = {k: (a, b) for k, (a, b) in routes if not b or a.path != b.path}
        assert [move.demand for move in scene.moves] == list(moved)
        if count := re.search(r"(\d+) of the 10 demands|That moves (\d+)", scene.caption):
            assert int(count[1] or count[2]) == sum(b is not None for _, b in moved.values())
        for k, (old, new) in moved.items():
            assert any(step.demand == k for step in scene.steps)
            drawn = {r.state: path_of(scene, r) for r in scene.routes if r.demand == k}
            assert drawn == {"before": old.path} | ({"backup": new.path} if new else {})
        assert all(link.faded or link.cross for link in scene.links if link.cells)


@pytest.mark.parametrize("case", CASES[:4])
def test_no_label_covers_another_or_a_node_or_the_failed_link(case):
    for _, scene in every_failure(*case):
        curves = [link.curve for link in scene.links if link.cross]
        failed = [point_at(curve, i / 20) for curve in curves for i in range(21)]
        for step in scene.steps:
            boxes = label_boxes(scene, step)
            assert not any(overlap(*pair) for pair in combinations(boxes, 2))
            assert not any(overlap(box, node.box) for box in boxes for node in scene.nodes)
            assert not any(contains(box, point) for box in boxes for point in failed)


@pytest.mark.parametrize(
    ("G", "demands"),
    [
        (wgp.examples.grid(3, 4), [(0, 11), (4, 7), (8, 3)]),
        (wgp.examples.ring(5), [(i, (i + 2) % 5) for i in range(5)]),
    ],
)
def test_a_few_demands_run_side_by_side_and_are_named_at_both_ends(G, demands):
    plan = wgp.protect(G, demands, "minimum_protect")
    (scene,) = panels(plan)
    assert [path_of(scene, route) for route in scene.routes] == [
        r.path for r in plan.primary.routes
    ]
    assert len({route.style for route in scene.routes}) == len(demands)
    for route, (s, d) in zip(scene.routes, demands, strict=True):
        assert [label.chips[0].text for label in route.labels] == [f"{s}→{d}"] * 2
    hops = [hop for route in scene.routes for hop in zip(route.links, route.curves, strict=True)]
    gaps = [math.dist(a[2:4], b[2:4]) for (i, a), (j, b) in combinations(hops, 2) if i == j]
    assert gaps and min(gaps) > 6
    assert not any(overlap(*pair) for pair in combinations(label_boxes(scene), 2))


@pytest.mark.parametrize("slots", [[[1], [2]], [[2], [1]]])
@pytest.mark.parametrize("link", ["ab", "ba"])
def test_each_slot_of_a_shared_upright_link_is_on_its_own_demands_line(link, slots):
    G = nx.Graph([link])
    nx.set_node_attributes(G, {"a": (0, 0), "b": (0, 1)}, "pos")
    schedule = wgp.make_schedule(G, [("a", "b"), ("b", "a")], ["ab", "ba"], slots)
    (scene,) = panels(schedule)
    lines = sorted(scene.routes, key=lambda route: point_at(route.curves[0], 0.5)[0])
    chips = sorted(scene.links[0].label.chips, key=lambda chip: chip.box[0])
    assert [[chip.slot] for chip in chips] == [slots[line.demand] for line in lines]


def test_line_styles_differ_in_greyscale_in_both_themes():
    for one, other in combinations(list(ROUTE_STYLES)[:5], 2):
        for side in (0, 1) if ROUTE_STYLES[one] == ROUTE_STYLES[other] else ():
            dark, light = sorted(luminance(THEME[role][side]) for role in (one, other))
            assert (light + 0.05) / (dark + 0.05) > 1.4


def test_a_walk_is_drawn_hop_by_hop_and_the_rest_fades():
    walk = "sasbdbd"
    (scene,) = panels(FIG1, highlight={"walk": walk, "the backup": "sad"})
    assert [route.state for route in scene.routes] == ["used", "backup"]
    places = {node.name: (node.x, node.y) for node in scene.nodes}
    for (u, v), curve in zip(pairwise(walk), scene.routes[0].curves, strict=True):
        assert math.dist(curve[:2], places[u]) < 17 > math.dist(curve[4:], places[v])
    assert len({curve[2:4] for curve in scene.routes[0].curves}) == len(walk) - 1
    assert {link.name for link in scene.links if link.faded} == {"s–c", "c–d"}
    assert "walk: s–a–s–b–d–b–d" in described([scene])


def test_a_highlight_follows_the_arcs_of_a_directed_graph():
    (scene,) = panels(nx.DiGraph([(0, 1), (1, 0)]), highlight={"back": [1, 0]})
    assert [link.name for link in scene.links if not link.faded] == ["1→0"]


def test_an_explorer_shows_its_highlight_until_a_link_fails():
    explorer = wgp.explore(FIG1, [("s", "d")], highlight={"spare": "scd"})
    explorer.wait()
    assert [route.name for route in explorer._picture()[0].routes] == ["spare"]
    explorer.fail(("s", "b"))
    explorer.wait()
    assert not explorer._picture()[-1].routes and explorer._picture()[-1].steps


@pytest.mark.parametrize("show", [panels, wgp.explore])
@pytest.mark.parametrize(
    ("highlight", "message"),
    [
        (["s", "a"], "must map names to paths"),
        ({"x": "s"}, "at least two nodes"),
        ({"x": None}, "at least two nodes"),
        ({"x": "sz"}, "'z', which is not a node"),
        ({"x": [["s"], "a"]}, "not a node"),
        ({"x": "sd"}, "from s to d, which is not a link"),
    ],
)
def test_a_bad_highlight_is_named(show, highlight, message):
    with pytest.raises(wgp.InputError, match=message):
        show(FIG1, highlight=highlight)
