"""Reads the routes and slots out of the MILP's variables."""

from collections.abc import Collection
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx

from wgpviz.model import Route
from wgpviz.model.plan import Routes
from wgpviz.protection.milp.symbols import Symbols


class Reading(NamedTuple):
    """The frame's length, the routes before a failure, and the routes after each in turn."""

    slots: int
    primary: Routes
    after: list[Routes]


def read(m: Symbols, ones: Collection[int], *, keep_spare: bool = False) -> Reading:
    """What the solution says, valid or not. ``ones`` numbers the variables that are 1.

    The model lets a demand run in idle circles, and hold more slots than it needs. The circles
    are left out, and so are the spare slots unless ``keep_spare`` is set.
    """
    used = [t for t in m.T if m.s[t].idx in ones]
    # The used slots come first, should a model without slot_order leave gaps.
    order = used + [t for t in m.T if t not in used]

    def route(d: int, routing: dict[Any, Any], scheduling: dict[Any, Any], *f: Any) -> Route | None:
        source, target, _ = m.problem.demands[d]
        arcs = (arc for e in m.links(*f) for arc in (e, e[::-1]))
        taken = nx.DiGraph(arc for arc in arcs if routing[d, *arc, *f].idx in ones)
        taken.add_nodes_from([source, target])
        if not nx.has_path(taken, source, target):
            return None
        path, slots = nx.shortest_path(taken, source, target), []
        for e in map(m.problem.link, pairwise(path)):
            held = [n for n, t in enumerate(order, 1) if scheduling[d, e, t, *f].idx in ones]
            slots.append(tuple(held if keep_spare else held[: m.need(d, e)]))
        return Route(tuple(path), tuple(slots))

    primary = tuple(route(d, m.x, m.lam) for d in m.D)
    after = [tuple(route(d, m.y, m.delta, f) for d in m.D) for f in m.F]
    return Reading(len(used), primary, after)
