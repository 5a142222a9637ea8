"""Section V-B: a route for one arriving demand, with nothing already on air disturbed.

It is a shortest path, where a link costs the number of slots that it cannot use, followed by
first-fit slots. ``int_free_route`` and ``find_route`` are the method, on numbered links.
``int_free_path`` and ``find_path`` offer it in the caller's own names. ``frames_to_try`` is ours:
it gives the same route without trying every length of frame, of which high rates make thousands.
"""

import math
from bisect import bisect
from collections.abc import Iterable, Iterator
from fractions import Fraction
from typing import Any

from wgpviz.model import Graph, Node, Route, Schedule
from wgpviz.protection.core.frame import Frame, IndexedRoute, Translator, lowest
from wgpviz.protection.core.instance import LinkPath, without
from wgpviz.protection.heuristics.arrivals import arrival
from wgpviz.solver import checkpoint


def int_free_route(
    frame: Frame, k: int, slots: int, dead: Iterable[int] = ()
) -> IndexedRoute | None:
    """Demand k's cheapest interference-free path in the present slots, or None.

    A link costs the number of slots that it cannot use. It is left out unless it has a free slot
    to spare: for a unit demand, Lemma 5's two free slots.
    """
    cost, need = without(dead, frame.cost[:]), frame.instance.need[k]
    path = frame.instance.cheapest_path(k, cost, lambda e: cost[e] + need[e] < slots)
    return None if path is None else slots_in_order(frame, k, path, slots)


def slots_in_order(frame: Frame, k: int, path: LinkPath, slots: int) -> IndexedRoute | None:
    """Give each hop in turn its lowest free slots that no earlier hop rules out."""
    masks: list[int] = []
    for e in path:
        masks.append(lowest(frame.free_after(path, masks, e, slots), frame.instance.need[k][e]))
    return IndexedRoute(path, tuple(masks)) if all(masks) else None


def attempts(
    frame: Frame, k: int, slots: int, dead: Iterable[int] = ()
) -> Iterator[tuple[int, IndexedRoute | None]]:
    """Try int_free_path, and add a slot each time it fails. Demand k must have a live path."""
    checkpoint()
    while (route := int_free_route(frame, k, slots, dead)) is None:
        yield slots, None
        slots += 1
    yield slots, route


def find_route(frame: Frame, k: int, slots: int, dead: Iterable[int] = ()) -> IndexedRoute:
    """Demand k's interference-free path, in as few new slots as int_free_path allows."""
    routes = (int_free_route(frame, k, more, dead) for more in frames_to_try(frame, k, slots, dead))
    return next(filter(None, routes))


def int_free_path(
    existing: Graph | Schedule, s: Node, d: Node, *, rate: float | Fraction = 1
) -> Route | None:
    """A route from s to d in a schedule's present slots, or None if the paper's rule finds none.

    The rule drops every link with fewer than two free slots (Lemma 5), and takes the path whose
    links have the fewest blocked slots in all. A bare network has no slots yet.

    >>> import wgpviz as wgp
    >>> G = wgp.examples.fig5()
    >>> wgp.int_free_path(wgp.schedule(G, [("a", "d")]), "g", "i")
    <Route g–h–i in slots 1, 2>
    """
    frame, k, slots = arrival(existing, (s, d, rate), None)
    route = int_free_route(frame, k, slots)
    return route and Translator(frame.instance).route(k, route)


def find_path(
    existing: Graph | Schedule,
    s: Node,
    d: Node,
    *,
    rate: float | Fraction = 1,
    interference: Any = None,
) -> Schedule:
    """The schedule with a route from s to d added last, and new slots only if it needs them.

    It tries int_free_path, and adds one slot each time that fails. Start from a bare network, or
    from a schedule, whose routes and slots stay as they are.

    >>> import wgpviz as wgp
    >>> first = wgp.find_path(wgp.examples.fig1(), "s", "d")
    >>> wgp.find_path(first, "a", "s").routes
    (<Route s–a–d in slots 1, 2>, <Route a–s in slots 3>)
    """
    frame, k, slots = arrival(existing, (s, d, rate), interference)
    return Translator(frame.instance).schedule(
        (*frame.routes[:k], find_route(frame, k, slots)), slots
    )


def frames_to_try(frame: Frame, k: int, slots: int, dead: Iterable[int]) -> Iterator[int]:
    """Frames from ``slots`` up. The first that takes demand k gives the same route as the least.

    The cheapest path changes only when one more link has slots to spare, and a path keeps its
    lowest slots as the frame grows. So it is enough to try the last frame before each change.
    """
    checkpoint()
    yield from (slots, slots + 1, slots + 2)  # A unit demand needs no more.
    cost, need = without(dead, frame.cost[:]), frame.instance.need[k]
    opens = [int(c) + n + 1 if c < math.inf else c for c, n in zip(cost, need, strict=True)]
    changes = sorted({int(max(slots + 2, at)) for at in opens if at < math.inf})

    def has_path(slots: int) -> bool:
        return bool(frame.instance.cheapest_path(k, cost, lambda e: opens[e] <= slots))

    first = 0 if has_path(changes[0]) else bisect(changes, False, key=has_path)
    yield from (at - 1 for at in changes[first + 1 :])
    yield max(changes[-1], frame.slots + sum(need))
