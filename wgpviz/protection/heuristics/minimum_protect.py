"""Section V-C: a schedule of its own for every failure, each built by find_path."""

from collections.abc import Iterable
from typing import Any

from wgpviz.model import Graph, Plan, Problem
from wgpviz.protection.core.frame import (
    Frame,
    IndexedRoute,
    IndexedRoutes,
    Translator,
    elements_used,
)
from wgpviz.protection.core.instance import Case, Instance
from wgpviz.protection.core.lower_bounds import quick_bound
from wgpviz.protection.heuristics.arrivals import protected_arrivals
from wgpviz.protection.heuristics.find_path import find_route
from wgpviz.solver import report


def route_in_turn(frame: Frame, case: Case, first: int = 0) -> IndexedRoutes:
    """Add the demands from number ``first`` on, one at a time."""
    for k in case.served:
        if k >= first:
            frame.add(k, find_route(frame, k, frame.slots, case.dead))
    return tuple(frame.routes)


def route_after(
    instance: Instance, primary: IndexedRoutes, element: int, first: int = 0
) -> IndexedRoutes:
    """Route in turn with an element failed. Until a demand meets the failure, nothing differs."""
    case = instance.case(element)
    same: list[IndexedRoute | None] = []
    for k, route in enumerate(primary):
        if k >= first and route and not case.dead.isdisjoint(route.path):
            break
        same.append(route)
    return route_in_turn(Frame(instance, same), case, len(same))


def minimum_protect(
    existing: Graph | Plan,
    demands: Iterable[Any],
    *,
    interference: Any = None,
    failures: str | None = None,
    best_effort: bool | None = None,
) -> Plan:
    """Route the demands one at a time, in the intact network and after each failure.

    The frame is the longest of those schedules. Start from a bare network, or from a plan, whose
    routes and slots all stay as they are. The options are those of ``protect``.

    >>> import wgpviz as wgp
    >>> plan = wgp.minimum_protect(wgp.examples.fig5(), [("a", "d")])
    >>> wgp.minimum_protect(plan, [("g", "i")]).after(("g", "h")).routes[1].path
    ('g', 'e', 'f', 'i')
    """
    return plan_in_turn(*protected_arrivals(existing, demands, interference, failures, best_effort))


def plan_in_turn(problem: Problem, old: Plan | None, best_effort: bool) -> Plan:
    """``minimum_protect`` for a checked problem, whose first demands any ``old`` plan carries."""
    instance = Instance(problem)
    translator = Translator(instance)
    first = len(old.problem.demands) if old else 0

    def extended(routes: Any, *elements: int) -> IndexedRoutes:
        return route_in_turn(
            Frame(instance, translator.indexed(routes)), instance.case(*elements), first
        )

    primary = extended(old.primary.routes if old else ())
    after = {}
    for failure, schedule in old.recoveries.items() if old else ():
        (element,) = instance.numbered([failure])
        after[element] = extended(schedule.routes, element)
    ends = [v for pair in instance.demands for v in pair] if instance.by_node else []
    elements = sorted({*elements_used(instance, primary), *ends} - set(after))
    for done, element in enumerate(elements):
        report(f"Routing after failure {done + 1} of {len(elements)}")
        after[element] = route_after(instance, primary, element, first)
    return translator.plan(
        "minimum_protect",
        primary,
        after,
        lower_bound=quick_bound(instance, primary, after),
        best_effort=best_effort,
        slots=old.slots if old else 0,
    )
