"""Draws routes over a scene as on a metro map: side by side on a shared link, named at the ends.

Lines keep their order from link to link, which avoids most crossings. The fewest crossings is the
metro-line crossing minimisation problem, and is not sought.
"""

import math
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise
from typing import Any

from wgpviz.model import InputError, Node, Route, Schedule
from wgpviz.model.network import Names
from wgpviz.views.scene.geometry import NODE_HEIGHT, point_at
from wgpviz.views.scene.labels import LabelPlacer
from wgpviz.views.scene.marks import Curve, Label, NodeMark, RouteMark, Scene, around
from wgpviz.views.scene.palette import FEW_ROUTES, route_style

_PITCH = 8.0  # Between lines on one link: the width of an arrowhead.
_BUNDLE = 24.0  # All the lines on a link must meet its nodes.
_SPARE = 70.0  # A screen has width to spare, so names may stand this far beside a network.
_MARGIN = 3.0  # Round a name at the picture's edge.


@dataclass(frozen=True)
class Line:
    """A path or walk to draw. ``style`` and ``state`` are as in ``RouteMark``."""

    path: tuple[Node, ...]
    name: str
    style: str
    state: str = "used"
    demand: int | None = None


def with_routes(scene: Scene, lines: Sequence[Line]) -> Scene:
    """The scene with these lines in place of its links' own, each with its name at both ends."""
    marks = side_by_side(scene, lines)
    scene = _with_slots_on_their_lines(scene, marks)
    placer = placer_for(scene, marks)
    left, top, width, height = scene.bounds
    placer.bounds = left - _SPARE, top, width + 2 * _SPARE, height
    return drawn_over(scene, [named(scene, mark, placer) for mark in marks])


def _with_slots_on_their_lines(scene: Scene, routes: Sequence[RouteMark]) -> Scene:
    """Where a row of chips lies across lines, put them in the lines' order and not the slots'."""
    across: dict[int, dict[int | None, float]] = {}
    for route in routes:
        for i, curve in zip(route.links, route.curves, strict=True):
            across.setdefault(i, {})[route.demand] = point_at(curve, 0.5)[0]
    links = list(scene.links)
    for i, x_of in across.items():
        label = links[i].label
        if not label or max(x_of.values()) - min(x_of.values()) < _PITCH / 2:
            continue
        chips = [chip for chip in label.chips if chip.demands and chip.demands[0] in x_of]
        if len(chips) == len(label.chips) and len({chip.box[1:] for chip in chips}) == 1:
            ordered = sorted(chips, key=lambda chip: x_of[chip.demands[0]])
            moved = (replace(chip, box=was.box) for chip, was in zip(ordered, chips, strict=True))
            links[i] = replace(links[i], label=replace(label, chips=tuple(moved)))
    return replace(scene, links=tuple(links))


def demand_lines(names: Names, schedule: Schedule) -> list[Line]:
    """A named line for each route. There are none if the demands are too many, or only one."""
    demands = schedule.problem.demands
    return [
        Line(route.path, names.demand(demands[k]), route_style(k), "used", k)
        for k, route in enumerate(schedule.routes)
        if route and 1 < len(demands) <= FEW_ROUTES
    ]


def highlighted(scene: Scene, highlight: Any) -> Scene:
    """The scene with some named paths or walks picked out, and all else faded.

    ``highlight`` maps each name to a sequence of nodes, or a Route. A name with the word "backup"
    in it gets a dotted line.

    >>> import networkx as nx
    >>> from wgpviz.views.scene.stage import Stage
    >>> scene = highlighted(Stage(nx.path_graph("sadz")).scene(), {"walk": "sasad"})
    >>> scene.routes[0].links, [link.faded for link in scene.links]
    ((0, 0, 0, 1), [False, False, True])
    """
    if not isinstance(highlight, Mapping):
        raise InputError("highlight must map names to paths, as in {'guard': ['s', 'a', 'd']}.")
    lines = [
        Line(
            _walk(scene, name, path),
            str(name),
            route_style(i),
            "backup" if "backup" in str(name).lower() else "used",
        )
        for i, (name, path) in enumerate(highlight.items())
    ]
    return picked_out(scene, lines) if lines else scene


def picked_out(scene: Scene, lines: Sequence[Line], keep_faded_labels: bool = True) -> Scene:
    """The scene with just these lines, and all that is off them faded."""
    numbers = scene.link_number
    used = {numbers[hop] for line in lines for hop in pairwise(line.path)}
    visited = {node for line in lines for node in line.path}
    links = tuple(
        replace(link, routed=False, faded=i not in used and link.state not in ("failed", "red"))
        for i, link in enumerate(scene.links)
    )
    if not keep_faded_labels:
        links = tuple(replace(link, label=None) if link.faded else link for link in links)
    nodes = tuple(
        _node(mark, node in visited)
        for node, mark in zip(scene.graph_nodes, scene.nodes, strict=True)
    )
    return with_routes(replace(scene, links=links, nodes=nodes, steps=(), moves=()), lines)


def _node(mark: NodeMark, visited: bool) -> NodeMark:
    if visited:
        return replace(mark, state="plain") if mark.state == "idle" else mark
    return replace(mark, state="idle", pale=False) if mark.state in ("plain", "end") else mark


def _walk(scene: Scene, name: Any, path: Any) -> tuple[Node, ...]:
    nodes = path.path if isinstance(path, Route) else path
    walk = tuple(nodes) if isinstance(nodes, Iterable) and not isinstance(nodes, set) else ()
    if len(walk) < 2:
        raise InputError(f"The highlight {name!r} must be a path of at least two nodes.")
    for node in walk:
        if node not in scene.graph_nodes:
            raise InputError(f"The highlight {name!r} visits {node!r}, which is not a node.")
    numbers = scene.link_number
    for u, v in pairwise(walk):
        if (u, v) not in numbers:
            raise InputError(f"The highlight {name!r} goes from {u} to {v}, which is not a link.")
    return walk


def side_by_side(scene: Scene, lines: Sequence[Line]) -> list[RouteMark]:
    """A mark for each line, as yet without labels. One in the state "before" is not offset."""
    numbers = scene.link_number
    users: dict[int, list[tuple[int, int, bool]]] = {}
    for k, line in enumerate(lines):
        for step, hop in enumerate(pairwise(line.path)):
            forward = scene.graph_nodes[scene.links[numbers[hop]].ends[0]] == hop[0]
            users.setdefault(numbers[hop], []).append((k, step, forward))
    curves = {}
    for i, hops in users.items():
        link = scene.links[i]
        abreast = [hop for hop in hops if lines[hop[0]].state != "before"]
        offsets = _offsets(len(abreast), link.state in ("failed", "red"))
        # Sides are counted as the first line travels, so it keeps its side from link to link.
        side = 1 if hops[0][2] else -1
        offset_of = dict(zip(abreast, offsets, strict=True))
        for k, step, forward in hops:
            c = _shifted(link.curve, side * offset_of.get((k, step, forward), 0))
            curves[k, step] = c if forward else (*c[4:], *c[2:4], *c[:2])
    return [
        RouteMark(
            line.name,
            line.style,
            line.state,
            tuple(numbers[hop] for hop in pairwise(line.path)),
            tuple(curves[k, step] for step in range(len(line.path) - 1)),
            tuple(scene.graph_nodes.index(node) for node in line.path),
            line.demand,
        )
        for k, line in enumerate(lines)
    ]


def _offsets(count: int, keep_middle: bool) -> list[float]:
    """How far each line is from the middle of its link. A failed link stays in sight."""
    places = [place - (count - 1) / 2 for place in range(count)]
    if keep_middle:
        places = [place - count // 2 + (place >= count // 2) for place in range(count)]
    widest = max(map(abs, places), default=0)
    pitch = min(_PITCH, _BUNDLE / 2 / widest) if widest else 0
    return [place * pitch for place in places]


def _shifted(curve: Curve, offset: float) -> Curve:
    """A parallel curve, lengthened so that it still touches its round nodes."""
    if not offset:
        return curve
    x0, y0, x1, y1, x2, y2 = curve
    length, radius = math.hypot(x2 - x0, y2 - y0) or 1, NODE_HEIGHT / 2 + 1
    dx, dy = (x2 - x0) / length, (y2 - y0) / length
    extra = radius - math.sqrt(radius**2 - offset**2)
    points = (x0, y0, -extra), (x1, y1, 0), (x2, y2, extra)
    return tuple(
        round(value, 1)
        for x, y, more in points
        for value in (x + more * dx - offset * dy, y + more * dy + offset * dx)
    )


def placer_for(scene: Scene, routes: Iterable[RouteMark] = ()) -> LabelPlacer:
    """A placer that knows what is in the scene, and keeps off these routes where it can."""
    placer = LabelPlacer(scene.bounds)
    for node in scene.nodes:
        placer.take(node.box)
        if node.label:
            placer.take(node.label.box)
    for link in scene.links:
        if link.label:
            placer.take(link.label.box)
        if link.cross:
            placer.keep_clear(link.curve)
        else:
            placer.avoid_line(link.curve, faint=link.state == "idle" or link.faded)
    for route in routes:
        for curve in route.curves:
            placer.avoid_line(curve)
    return placer


def named(scene: Scene, route: RouteMark, placer: LabelPlacer) -> RouteMark:
    """The route with its name beside each end, or just one if it is a single hop or a loop."""
    if not route.name:
        return route
    ends = [(route.nodes[0], route.curves[0], 0.3), (route.nodes[-1], route.curves[-1], 0.7)]
    if len(route.links) == 1 or route.nodes[0] == route.nodes[-1]:
        del ends[1]
    labels = (
        placer.route_name(route.name, [(scene.nodes[node].box, point_at(curve, share))])
        for node, curve, share in ends
    )
    return replace(route, labels=tuple(labels))


def drawn_over(scene: Scene, routes: Sequence[RouteMark], labels: Iterable[Label] = ()) -> Scene:
    """The scene with these marks, grown to hold their labels and any others."""
    covered = {i for route in routes if not route.focused for i in route.links}
    links = tuple(
        replace(link, routed=True) if i in covered and link.state not in ("failed", "red") else link
        for i, link in enumerate(scene.links)
    )
    every = [*labels, *(label for route in routes for label in route.labels)]
    bounds = around([scene.bounds, *(around([label.box], _MARGIN) for label in every)])
    return replace(scene, links=links, routes=tuple(routes), bounds=bounds)
