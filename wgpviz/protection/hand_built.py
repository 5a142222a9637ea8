"""``make_schedule`` and ``make_plan``: a user's own paths and slots, right or wrong."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from functools import lru_cache
from itertools import combinations, pairwise
from numbers import Integral
from typing import Any

import networkx as nx

from wgpviz.model import (
    Failure,
    Graph,
    InputError,
    Link,
    Node,
    Plan,
    Problem,
    Route,
    Schedule,
    slots_needed,
    verify,
)
from wgpviz.model.network import as_tuple, counted
from wgpviz.model.plan import Routes, as_recoveries
from wgpviz.model.scenario import user_defined_name
from wgpviz.model.schedule import LAST_SLOT, check_schedule
from wgpviz.protection.core.frame import Translator, slot_numbers
from wgpviz.protection.core.instance import Instance
from wgpviz.protection.core.lower_bounds import quick_bound
from wgpviz.protection.heuristics.one_plus_one import tightest

Path = tuple[Node, ...]
Slots = tuple[tuple[int, ...], ...]


def make_schedule(
    G: Graph,
    demands: Iterable[Any],
    paths: Iterable[Any],
    slots: Iterable[Any] | None = None,
    interference: Any = 1,
) -> Schedule:
    """A schedule from your own paths. It may break the rules: ``verify`` says where.

    Parameters
    ----------
    G
        The intact network, even for a recovery, since it decides who interferes with whom. A
        recovery built on the damaged network is accepted, with a warning if that hid a clash.
    demands, interference
        As for ``protect``.
    paths
        A list of nodes for each demand, or None for a demand that is lost.
    slots
        For each path, a slot or a list of slots for each hop, counted from 1. The frame ends
        with the last slot used. By default, the shortest frame for these paths.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> G = wgp.examples.fig1()
    >>> wgp.make_schedule(G, [("s", "d")], [["s", "a", "d"]]).routes
    (<Route s–a–d in slots 1, 2>,)
    >>> wgp.verify(wgp.make_schedule(G, [("s", "d")], [["s", "a", "d"]], [[1, 1]]))
    Invalid: 1 violation.
    - s–a and a–d share a in slot 1
    """
    try:
        problem = Problem.of(G, demands, interference)
    except InputError as error:
        if "is not in the network" not in str(error):
            raise
        raise InputError(f"{error} Give the intact network, and None for a lost path.") from None
    given = _for_each_demand(problem, paths, "paths", "[['s', 'a', 'd']]")
    walks = [None if path is None else as_path(problem, path) for path in given]
    if slots is None:
        hop_slots = _shortest_frame(problem, walks)
    else:
        rows = zip(walks, _for_each_demand(problem, slots, "slots", "[[1, 2]]"), strict=True)
        hop_slots = [() if walk is None else as_slots(row) for walk, row in rows]
    routes = (None if w is None else Route(w, t) for w, t in zip(walks, hop_slots, strict=True))
    last = max((slot for row in hop_slots for hop in row for slot in hop), default=0)
    return Schedule(problem, tuple(routes), max(last, 1 if problem.demands else 0))


def _for_each_demand(problem: Problem, given: Any, what: str, example: str) -> tuple[Any, ...]:
    items = as_tuple(given, f"{what} must be a list with an entry for each demand")
    if len(items) != len(problem.demands):
        raise InputError(
            f"{what} needs one entry for each demand, but has {len(items)} for "
            f"{counted(len(problem.demands), 'demand')}. For one demand it looks like {example}, "
            "and a lost demand has None."
        )
    return items


def as_path(problem: Problem, given: Any) -> Path:
    """A list of the network's nodes, which need not be joined by links."""
    G = problem.graph
    if isinstance(given, Route):
        given = given.path
    elif isinstance(given, str) and all(letter in G for letter in given):
        given = list(given)
    nodes = as_tuple(given, "A path is a list of nodes, such as ['s', 'a', 'd']")
    if not nodes:
        raise InputError("A path is empty. For a demand that is lost, give None.")
    for node in nodes:
        if node not in G and isinstance(node, list | tuple):
            raise InputError(
                f"A path is a list of nodes, but this one holds {node!r:.60}, which is no node."
            )
    return tuple(map(problem.node, nodes))


def as_slots(given: Any) -> Slots:
    """A slot or several for each hop, as tuples of Python's own whole numbers."""
    hops = as_tuple(given, "A path's slots are a list with an entry for each hop, such as [1, 2]")
    several = (
        hop if isinstance(hop, Iterable) and not isinstance(hop, str) else [hop] for hop in hops
    )
    return tuple(tuple(sorted(map(_slot, hop))) for hop in several)


def _slot(slot: Any) -> int:
    if isinstance(slot, bool) or not isinstance(slot, Integral) or abs(int(slot)) > LAST_SLOT:
        raise InputError(f"A slot is a whole number from 1 to {LAST_SLOT:,}, not {slot!r:.60}.")
    return int(slot)


def _shortest_frame(problem: Problem, paths: Sequence[Path | None]) -> list[Slots]:
    """Each hop is scheduled as a demand of its own, so a path may loop or leave the network."""
    G = problem.graph
    hops = tuple(
        (u, v, slots_needed(demand.rate, G.get_edge_data(u, v, {}).get("capacity", 1)))
        for demand, path in zip(problem.demands, paths, strict=True)
        for u, v in pairwise(path or ())
        if u != v
    )
    found = iter(
        _colour_hops(hops, _interference_among(problem, [hop[:2] for hop in hops])) if hops else ()
    )
    return [tuple(() if u == v else next(found) for u, v in pairwise(p or ())) for p in paths]


def _interference_among(problem: Problem, hops: list[Link]) -> Any:
    """The interference among these hops alone, which spares a pass over the whole network."""
    rule, links = problem.interference, set(map(frozenset, hops))
    if rule == 1:
        return 1
    pairs = combinations(links, 2)
    if not isinstance(rule, int):
        return rule.intersection(map(frozenset, pairs))
    near = {
        node: nx.single_source_shortest_path_length(problem.graph, node, rule - 1).keys()
        for node in frozenset().union(*links)
    }
    return frozenset(frozenset((e, f)) for e, f in pairs if any(near[end] & f for end in e))


@lru_cache(maxsize=32)  # Most failures leave a method's paths as they were.
def _colour_hops(hops: tuple[tuple[Node, Node, int], ...], rule: Any) -> Slots:
    instance = Instance(Problem.of(nx.Graph([hop[:2] for hop in hops]), hops, rule))
    routes, _ = tightest(instance, [instance.links_along(hop[:2]) for hop in hops])
    return tuple(slot_numbers(route.masks[0]) for route in routes if route)


def make_plan(
    primary: Schedule,
    recoveries: Mapping[Any, Schedule],
    failures: str = "link",
    name: str = "your plan",
) -> Plan:
    """A plan from your own schedules. It may break the rules: ``verify`` says where.

    Parameters
    ----------
    primary
        The schedule while nothing has failed. Its network and interference are the plan's.
    recoveries
        A schedule for each failed link (in either direction) or node. A failure that is left out
        keeps the primary. The plan's frame is the longest of all the schedules' frames.
    failures
        "link" or "node". A demand is dropped while its own end has failed.
    name
        What the plan is called. A built-in method's name gets "(yours)" after it.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> G, demands = wgp.examples.fig1(), [("s", "d")]
    >>> by_a, by_b = (wgp.make_schedule(G, demands, [["s", relay, "d"]]) for relay in "ab")
    >>> wgp.make_plan(by_a, {("s", "a"): by_b, ("a", "d"): by_b})
    <Plan (your plan): 1 demand in 2 slots, proven optimal>
    >>> wgp.verify(wgp.make_plan(by_a, {("s", "a"): by_b}))
    Invalid: 1 violation.
    - after link a–d fails, demand s→d uses the failed link a–d
    """
    check_schedule(primary, "The primary")
    if not isinstance(name, str) or not name.strip():
        raise InputError(f"A plan's name must be some text, not {name!r:.60}.")
    intact = primary.problem
    problem = Problem.of(intact.graph, intact.demands, intact.interference, failures)
    given = as_recoveries(problem, recoveries)
    plan = assemble_plan(problem, primary, given, user_defined_name(name))
    _warn_of_other_rules(plan, given)
    return plan


def _warn_of_other_rules(plan: Plan, given: dict[Failure, Schedule]) -> None:
    """A clash that the student cannot see in their own schedule needs its cause named."""
    for failure in dict.fromkeys(v.failure for v in plan.faults if v.kind == "clash"):
        if failure in given and all(v.kind != "clash" for v in verify(given[failure]).violations):
            warnings.warn(
                f"The recovery for {plan.problem.failure_name(failure)} clashes under the "
                "primary's interference. Give make_schedule the intact network and the same "
                "interference each time: a failure does not change who disturbs whom.",
                stacklevel=3,
            )
            return


def assemble_plan(
    problem: Problem, primary: Schedule, recoveries: Mapping[Failure, Schedule], name: str
) -> Plan:
    """These schedules' routes as a plan for this problem, whatever they were made for."""
    first = _routes(problem, primary)
    after = {failure: _routes(problem, schedule) for failure, schedule in recoveries.items()}
    for node in dict.fromkeys(end for demand in problem.demands for end in demand[:2]):
        if problem.failures == "node":
            rows = zip(problem.demands, after.get(node, first), strict=True)
            after[node] = tuple(None if node in demand[:2] else route for demand, route in rows)
    slots = max(1 if problem.demands else 0, primary.slots, *(s.slots for s in recoveries.values()))
    plan = Plan.of(problem, slots, first, after, name)
    # The verifier then lets a demand be cut off just where no path is left.
    plan = replace(plan, best_effort=None in first or bool(plan.cut_off))
    return plan if plan.faults else replace(plan, lower_bound=_bound(plan))


def _routes(problem: Problem, schedule: Schedule) -> Routes:
    """A route for each demand. The schedule may list them in another order, or leave some out."""
    schedule.check_readable("A schedule of the plan")
    routes: list[Route | None] = [None] * len(problem.demands)
    waiting = dict(enumerate(problem.demands))
    for demand, route in zip(schedule.problem.demands, schedule.routes, strict=False):
        k = next((k for k, wanted in waiting.items() if wanted == demand), None)
        if k is None:
            k = next((k for k, wanted in waiting.items() if wanted[:2] == demand[:2]), None)
        if k is None:
            raise InputError(
                f"A schedule carries {demand}, which is not among the plan's demands, or not so "
                "often. Give every schedule the same demands."
            )
        del waiting[k]
        routes[k] = route and Route(as_path(problem, route.path), as_slots(route.slots))
    return tuple(routes)


def _bound(plan: Plan) -> int:
    """A proven bound on any plan's frame, from counting where this valid one is busiest."""
    instance = Instance(plan.problem)
    indexed = Translator(instance).indexed
    after = {
        element: indexed(schedule.routes)
        for failure, schedule in plan.recoveries.items()
        for element in instance.numbered([failure])
    }
    return quick_bound(instance, indexed(plan.primary.routes), after)
