"""``verify``: each rule that a plan, schedule or flow must keep.

It shares no code with the solvers, so that it is an independent check on them. High rates put
millions of slots in a plan, so a hop's slots are read as runs into a bit mask, and only a
schedule whose masks overlap is gone through slot by slot.
"""

from bisect import bisect
from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from functools import cache
from itertools import combinations, pairwise
from typing import Any, Protocol, runtime_checkable

import networkx as nx

from wgpviz.model.errors import InputError
from wgpviz.model.network import Link, Node, counted, link_name
from wgpviz.model.problem import Failure, Problem
from wgpviz.model.schedule import Flow, Route, Schedule, slot_run

_LAST_SLOT = 10**6  # A higher one is not worth a mask.


@runtime_checkable
class _Plan(Protocol):
    """What is read of a Plan. A plan keeps its own verdict, so it imports this module."""

    problem: Problem
    primary: Schedule
    backups: tuple[Route | None, ...] | None
    method: str
    slots: int
    lower_bound: int
    best_effort: bool

    def after(self, failure: Any) -> Schedule: ...

    def check_readable(self) -> None: ...


@dataclass(frozen=True)
class Violation:
    """One broken rule, with the links and slot to show in red. ``Verdict`` describes it."""

    kind: str
    message: str
    links: tuple[Link, ...] = ()
    slot: int | None = None
    failure: Failure | None = None

    def __str__(self) -> str:
        return self.message


@dataclass(frozen=True, repr=False)
class Verdict:
    """What ``verify`` returns. It is true when its ``violations`` are empty.

    Each violation has a ``message``, and the ``links`` and ``slot`` that it is about. Its ``kind``
    is one of: count, lost, path, failed, capacity, frame, clash, value, bound, backup. Its
    ``failure`` is the case in which it happens, or None for the intact network.
    """

    violations: tuple[Violation, ...]

    def __bool__(self) -> bool:
        return not self.violations

    def __repr__(self) -> str:
        if self:
            return "Valid: no rule is broken."
        lines = [f"- {violation}" for violation in self.violations]
        return "\n".join([f"Invalid: {counted(len(lines), 'violation')}.", *lines])


def verify(result: Any, failed: Iterable[Any] = ()) -> Verdict:
    """Check a plan, schedule or flow, and name every violation. Bounds are not proven again.

    Parameters
    ----------
    result
        A Plan (checked before any failure and after each one), a Schedule or a Flow.
    failed
        For a schedule or flow, the links or nodes that it must do without.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> wgp.verify(wgp.make_schedule(wgp.examples.fig1(), [("s", "d")], ["sad"], slots=[[1, 1]]))
    Invalid: 1 violation.
    - s–a and a–d share a in slot 1
    """
    if not isinstance(result, Schedule | Flow | _Plan):
        raise InputError(f"verify takes a plan, a schedule or a flow, not {type(result).__name__}.")
    try:
        return Verdict(tuple(dict.fromkeys(_violations(result, failed))))
    except (TypeError, nx.NetworkXException):  # Such as a list where a node or a slot belongs.
        result.check_readable()
        raise


def _violations(result: Schedule | Flow | _Plan, failed: Iterable[Any]) -> Iterator[Violation]:
    if not isinstance(result, Schedule | Flow):
        yield from _Checker(result.problem).plan(result)
        return
    schedule = result if isinstance(result, Schedule) else result.schedule
    down = [schedule.problem.failure(element) for element in failed]
    yield from _Checker(schedule.problem).schedule(schedule.routes, schedule.slots, down, True)
    if isinstance(result, Flow):
        yield from _flow(result)


def _flow(flow: Flow) -> Iterator[Violation]:
    routes = [route for route in flow.schedule.routes if route is not None]
    if any(route.path[:1] + route.path[-1:] != (flow.source, flow.target) for route in routes):
        yield Violation("path", f"a route does not run from {flow.source} to {flow.target}")
    sent = sum(min(map(len, route.slots), default=0) for route in routes)
    if (carried := Fraction(sent, flow.schedule.slots or 1)) != flow.value:
        yield Violation("value", f"the schedule carries {carried}, not {flow.value}")


class _Checker:
    def __init__(self, problem: Problem) -> None:
        self.problem, self.graph = problem, problem.graph
        # Most routes recur in most of a plan's schedules.
        self.route = cache(self._route)
        self.enough = cache(self._enough)
        self.finder = _ClashFinder(problem)

    def plan(self, plan: _Plan) -> Iterator[Violation]:
        if plan.lower_bound > plan.slots:
            yield Violation("bound", f"the lower bound {plan.lower_bound} exceeds the frame")
        yield from self.schedule(plan.primary.routes, plan.slots, [], plan.best_effort)
        for failure in self.problem.cases:
            routes = plan.after(failure).routes
            if routes is plan.primary.routes:
                found = list(self.failed_elements(routes, [failure]))
            else:
                found = list(self.schedule(routes, plan.slots, [failure], plan.best_effort))
            found += self.two_routes(plan, routes, failure)
            prefix = f"after {self.problem.failure_name(failure)} fails, "
            yield from (replace(v, message=prefix + v.message, failure=failure) for v in found)
        for i, backup in enumerate((plan.backups or ())[: len(self.problem.demands)]):
            yield from self.route(i, backup, plan.slots) if backup else ()
        if plan.method == "one_plus_one":
            for clash in self.clashes([*plan.primary.routes, *(plan.backups or ())]):
                yield replace(clash, message=f"with both paths on air, {clash.message}")

    def two_routes(
        self, plan: _Plan, routes: Iterable[Route | None], failure: Failure
    ) -> Iterator[Violation]:
        rows = zip(
            self.problem.demands, plan.primary.routes, plan.backups or (), routes, strict=False
        )
        for demand, primary, backup, route in rows:
            if route is not None and route != primary and route != backup:
                yield Violation("backup", f"demand {demand} takes a third route")
            elif route is not None and route != primary and not self.hit(primary, failure):
                yield Violation("backup", f"demand {demand} leaves a primary that still works")

    def schedule(
        self, routes: tuple[Route | None, ...], frame: int, down: list[Failure], may_lose: bool
    ) -> Iterator[Violation]:
        demands = self.problem.demands
        if len(routes) != len(demands):
            found, wanted = counted(len(routes), "route"), counted(len(demands), "demand")
            yield Violation("count", f"there are {found} for {wanted}")
        for i, (demand, route) in enumerate(zip(demands, routes, strict=False)):
            if route is not None:
                yield from self.route(i, route, frame)
            elif not self.may_be_cut_off(demand.source, demand.target, down, may_lose):
                yield Violation("lost", f"demand {demand} has no route")
        yield from self.failed_elements(routes, down)
        yield from self.clashes(routes)

    def may_be_cut_off(
        self, source: Node, target: Node, down: list[Failure], may_lose: bool
    ) -> bool:
        nodes, links = (down, []) if self.problem.failures == "node" else ([], down)
        if source in nodes or target in nodes:
            return True
        left = nx.restricted_view(self.graph, nodes, links)
        return may_lose and not nx.has_path(left, source, target)

    def hit(self, route: Route | None, failure: Any) -> bool:
        if route is None:
            return False
        if self.problem.failures == "node":
            return failure in route.path
        return failure[0] in route.path and (failure in route.hops or failure[::-1] in route.hops)

    def failed_elements(
        self, routes: Iterable[Route | None], down: list[Any]
    ) -> Iterator[Violation]:
        for demand, route in zip(self.problem.demands, routes, strict=False):
            for element in down:
                if self.hit(route, element):
                    name = self.problem.failure_name(element)
                    by_link, hops = self.problem.failures == "link", route.hops if route else []
                    links = (element,) if by_link else tuple(hop for hop in hops if element in hop)
                    yield Violation("failed", f"demand {demand} uses the failed {name}", links)

    def _route(self, i: int, route: Route, frame: int) -> list[Violation]:
        demand, path, found = self.problem.demands[i], tuple(route.path), []
        whose, hops = f"the route of demand {demand}", tuple(pairwise(path))
        if path[:1] + path[-1:] != demand[:2]:
            found.append(Violation("path", f"{whose} does not join its source to its target", hops))
        if len(set(path)) < len(path):
            found.append(Violation("path", f"{whose} visits a node twice", hops))
        if len(route.slots) != len(path) - 1:
            found.append(Violation("count", f"{whose} does not list slots for each hop", hops))
        for hop, slots, bits in zip(hops, route.slots, self.finder.bits(route), strict=False):
            if not self.graph.has_edge(*hop):
                message = f"{whose} uses {link_name(hop)}, which is no link"
                found.append(Violation("path", message, hops))
                continue
            if not self.enough(len(slots if bits else set(slots)), hop, str(demand.rate)):
                lack = "too few slots" if slots else "no slot"
                message = f"demand {demand} has {lack} on {link_name(hop)}"
                found.append(Violation("capacity", message, (hop,)))
            for slot in () if bits and slots[-1] <= frame else slots:
                if slot not in range(1, frame + 1):
                    message = f"{link_name(hop)} uses slot {slot}, outside the frame of {frame}"
                    found.append(Violation("frame", message, (hop,), slot))
        return found

    def _enough(self, slots: int, hop: Link, rate: str) -> bool:
        return slots * Fraction(str(self.graph.edges[hop].get("capacity", 1))) >= Fraction(rate)

    def clashes(self, routes: Sequence[Route | None]) -> Iterator[Violation]:
        for slot, e, f, how in self.finder.clashes([route for route in routes if route]):
            yield Violation("clash", f"{how} in slot {slot}", (e, f), slot)


def _as_mask(slots: tuple[Any, ...]) -> tuple[int, int] | None:
    """The first slot, and a bit for each slot from it on. None unless they rise from 1 or more.

    >>> _as_mask((7, 8, 10)) == (7, 0b1011), _as_mask((8, 7)), _as_mask((7, 7))
    (True, None, None)
    """
    mask, i, reached = 0, 0, 1
    while i < len(slots):
        if not isinstance(first := slots[i], int) or not reached <= first <= _LAST_SLOT:
            return None
        count = _run_length(slots, i)
        if count > 1 and slots[i : i + count] != slot_run(first, first + count):
            return None
        mask |= (1 << count) - 1 << first - slots[0]
        i, reached = i + count, first + count
    return (slots[0], mask) if slots else None


def _run_length(slots: tuple[Any, ...], i: int) -> int:
    """A guess, which is right if the slots rise."""
    lead = slots[i] - i
    if slots[-1] == lead + len(slots) - 1:
        return len(slots) - i
    return bisect(range(len(slots)), False, i + 1, key=lambda j: slots[j] != lead + j) - i


class _ClashFinder:
    """Finds links that are on air together, though they interfere.

    A link is heard in some places, and needs some to be quiet. Under K hops the places are
    nodes, and under a conflict graph they are links.
    """

    def __init__(self, problem: Problem) -> None:
        self.graph, self.rule = problem.graph, problem.interference
        self.conflicts: dict[Hashable, set[Hashable]] = defaultdict(set)
        for pair in () if isinstance(self.rule, int) else self.rule:
            for link in pair:
                self.conflicts[link] |= pair
        # Most routes recur in most of a plan's schedules, and so do most slots' contents.
        self.bits, self.heard, self.clashing_pairs = (
            cache(self._bits),
            cache(self._heard),
            cache(self._clashing_pairs),
        )

    def clashes(self, routes: Sequence[Route]) -> Iterator[tuple[int, Link, Link, str]]:
        """Each slot and pair of links that clash in it, with the reason."""
        if self._masks_are_disjoint(routes):
            return
        on_air: dict[int, list[Link]] = defaultdict(list)
        for route in routes:
            for hop, slots in zip(pairwise(route.path), route.slots, strict=False):
                for slot in slots:
                    on_air[slot].append(hop)
        for slot, links in on_air.items():
            yield from ((slot, *clash) for clash in self.clashing_pairs(tuple(links)))

    def _masks_are_disjoint(self, routes: Sequence[Route]) -> bool:
        """A quick test of all slots at once, as bit masks. False proves nothing."""
        on_air: dict[Link, int] = defaultdict(int)
        for route in routes:
            for hop, bits in zip(pairwise(route.path), self.bits(route), strict=False):
                if bits is None or (before := on_air[hop]) & (mask := bits[1] << bits[0]):
                    return False
                on_air[hop] = before | mask
        noisy: dict[Hashable, int] = defaultdict(int)
        for link, mask in on_air.items():
            for place in self._must_be_quiet(link):
                if noisy[place] & mask:
                    return False
            for place in self.heard(link):
                noisy[place] |= mask
        return True

    def _bits(self, route: Route) -> list[tuple[int, int] | None]:
        return list(map(_as_mask, route.slots))

    def _must_be_quiet(self, link: Link) -> Sequence[Hashable]:
        return link if isinstance(self.rule, int) else (frozenset(link),)

    def _heard(self, link: Link) -> set[Hashable]:
        if not isinstance(self.rule, int):
            return {frozenset(link), *self.conflicts[frozenset(link)]}
        reach, ends = nx.single_source_shortest_path_length, filter(self.graph.has_node, link)
        return {*link, *(node for end in ends for node in reach(self.graph, end, self.rule - 1))}

    def _clashing_pairs(self, links: tuple[Link, ...]) -> list[tuple[Link, Link, str]]:
        return [
            (e, f, _clash_text(e, f))
            for e, f in combinations(links, 2)
            if not self.heard(e).isdisjoint(self._must_be_quiet(f))
        ]


def _clash_text(e: Link, f: Link) -> str:
    if e in (f, f[::-1]):
        return f"{link_name(e)} is used twice"
    how = next((f"share {node}" for node in e if node in f), "interfere")
    return f"{link_name(e)} and {link_name(f)} {how}"
