"""Routes, the slots in which their links are on air, and one demand's flow."""

import math
from collections.abc import Callable, Hashable, Iterable, Iterator
from dataclasses import dataclass, field
from fractions import Fraction
from functools import cache, cached_property
from itertools import pairwise
from numbers import Integral, Real
from typing import Any, ClassVar

from wgpviz.model.demand import as_demands
from wgpviz.model.errors import InputError
from wgpviz.model.network import Link, Node, as_tuple, counted, listed, path_name, whole
from wgpviz.model.problem import Problem

ALT = "wgpviz alt"  # The key of the text in each of our PNGs that says what it shows.
FLOW_METHODS = ("even_pair", "paper_even_pair", "max_flow")
LAST_SLOT = 100_000  # Of a hand-built frame: a picture's timetable has a column for each.


class PngRepr:
    """A result that Jupyter shows as a PNG.

    The package sets ``render`` when it is imported, so that the model need import no view.
    """

    render: ClassVar[Callable[[object], bytes]]

    def _repr_png_(self) -> bytes:
        return PngRepr.render(self)


def slot_run(first: int, stop: int) -> tuple[int, ...]:
    """``tuple(range(first, stop))``, made of shared numbers: small, and quick to compare."""
    return _numbers(stop.bit_length())[first:stop]


@cache
def _numbers(bits: int) -> tuple[int, ...]:
    return (*_numbers(bits - 1), *range(1 << bits - 1, 1 << bits)) if bits else (0,)


@dataclass(frozen=True, repr=False)
class Route:
    """A ``path`` of nodes, and in ``slots`` a tuple of slot numbers for each hop, from 1."""

    path: tuple[Node, ...]
    slots: tuple[tuple[int, ...], ...]

    def __post_init__(self) -> None:
        if type(self.path) is type(self.slots) is tuple and all(
            type(hop) is tuple and hop and type(hop[0]) is int for hop in self.slots
        ):
            return  # As a solver makes them, with too many slots to look at each.
        given = tuple(self.path) if isinstance(self.path, str) else self.path
        path = as_tuple(given, "A route's path is a list of nodes, such as ['s', 'a', 'd']")
        hops = as_tuple(self.slots, "A route's slots have an entry for each hop, such as [1, 2]")
        slots = (h if isinstance(h, Iterable) and not isinstance(h, str) else [h] for h in hops)
        vars(self).update(path=path, slots=tuple(tuple(map(_int_if_whole, h)) for h in slots))

    @property
    def hops(self) -> list[Link]:
        """The path's links, each in the direction of travel."""
        return list(pairwise(self.path))

    def __hash__(self) -> int:
        return hash((self.path, self.slots[:1]))  # Every hop may hold a thousand slots.

    def __repr__(self) -> str:
        slots = ", ".join("+".join(map(str, hop)) for hop in self.slots)
        return f"<Route {path_name(self.path)} in slots {slots}>"


def _int_if_whole(slot: Any) -> Any:
    return math.floor(slot) if isinstance(slot, Real) and slot % 1 == 0 else slot


def as_routes(given: Any, what: str) -> tuple[Route | None, ...]:
    """A Route or None for each demand."""
    routes = as_tuple(given, f"{what} must be a list with a Route or None for each demand")
    for route in routes:
        if route is not None and not isinstance(route, Route):
            raise InputError(
                f"{what} hold {route!r:.60}, which is not a Route or None. "
                "wgp.make_schedule(G, demands, paths) makes routes of lists."
            )
    return routes


def check_schedule(given: Any, what: str) -> None:
    """Raise an InputError unless this is a Schedule."""
    if not isinstance(given, Schedule):
        raise InputError(
            f"{what} must be a Schedule, not {given!r:.60}. "
            "wgp.make_schedule(G, demands, paths) makes one."
        )


@dataclass(frozen=True, repr=False)
class Schedule(PngRepr):
    """A frame of ``slots`` slots, and in ``routes`` a Route for each demand, or None if lost.

    ``lower_bound`` is a proven bound on the shortest frame, or 0 where none was sought.
    """

    problem: Problem
    routes: tuple[Route | None, ...]
    slots: int
    lower_bound: int = field(default=0, compare=False)

    def __post_init__(self) -> None:
        if not isinstance(self.problem, Problem):
            raise InputError(
                f"A Schedule's problem must be that of another, not {self.problem!r:.60}. "
                "wgp.make_schedule(G, demands, paths) makes a schedule from a network."
            )
        vars(self).update(
            routes=as_routes(self.routes, "A schedule's routes"),
            slots=whole(self.slots, "A schedule's number of slots", 0),
            lower_bound=whole(self.lower_bound, "A schedule's lower_bound", 0),
        )

    @cached_property
    def defect(self) -> str:
        """What keeps it from being read at all, or "". A broken rule is no defect."""
        demands = self.problem.demands
        if len(self.routes) != len(demands):
            return (
                f"it has {counted(len(self.routes), 'route')} for {counted(len(demands), 'demand')}"
            )
        routes = {k: route for k, route in enumerate(self.routes) if route}
        # A solver's frame may be longer than any built by hand, but then it is in use.
        last = max(LAST_SLOT, sum(len(hop) for route in routes.values() for hop in route.slots))
        if self.slots > last:
            return f"its frame of {self.slots:,} slots is longer than {last:,}"
        for k, route in routes.items():
            whose = f"the route of demand {demands[k]}"
            if not route.path:
                return f"{whose} has no nodes (a lost demand has None for a route)"
            for node in route.path:
                if node not in self.problem.graph:
                    return f"{whose} visits {node!r:.60}, which is not in the network"
            for hop in filter(None, route.slots):
                if {*map(type, hop)} != {int} or max(hop) > last or min(hop) < -last:
                    for slot in hop:
                        if not isinstance(slot, Integral) or abs(int(slot)) > last:
                            return f"{whose} has the slot {slot!r:.60}, not one from 1 to {last:,}"
        return ""

    def check_readable(self, what: str = "The schedule") -> None:
        """Raise an InputError if it has a ``defect``."""
        if self.defect:
            raise InputError(f"{what} is malformed: {self.defect}.")

    @property
    def is_optimal(self) -> bool:
        """Whether no shorter frame can carry these demands, by proof."""
        return self.lower_bound >= self.slots

    @property
    def slots_used(self) -> int:
        """The last slot in which anything is on air. A plan's frame may hold more in reserve."""
        return max((slot for _, _, slot in self.transmissions()), default=0)

    def transmissions(self) -> Iterator[tuple[int, Link, int]]:
        """Every (demand number from 0, link in the direction of travel, slot)."""
        for i, route in enumerate(self.routes):
            if route is not None:
                for hop, slots in zip(route.hops, route.slots, strict=False):
                    yield from ((i, hop, slot) for slot in slots)

    def __repr__(self) -> str:
        lost = self.routes.count(None)
        routes = counted(len(self.routes) - lost, "route")
        note = f", {lost} lost" if lost else ""
        return f"<Schedule: {routes} in {counted(self.slots, 'slot')}{note}>"


@dataclass(frozen=True, repr=False)
class Flow(PngRepr):
    """A flow from ``source`` to ``target`` over unit links, and a ``schedule`` to carry it.

    Its ``value`` is a Fraction. It may split, so the schedule lists the demand once for each route.
    ``method`` is the one that found it, as for ``protected_flow``, or None if it was built by hand.
    """

    source: Node
    target: Node
    value: Fraction
    schedule: Schedule
    method: str | None = field(default=None, compare=False)

    def __post_init__(self) -> None:
        check_schedule(self.schedule, "A flow's schedule")
        for end in self.source, self.target:
            if not isinstance(end, Hashable):
                raise InputError(f"A flow's source and target are nodes, not {end!r:.60}.")
        if not isinstance(self.value, Real) or not 0 <= float(self.value) < math.inf:
            raise InputError(f"A flow's value must be a number, 0 or more, not {self.value!r:.60}.")
        if not (
            self.method is None or (isinstance(self.method, str) and self.method in FLOW_METHODS)
        ):
            raise InputError(
                f"Unknown method {self.method!r:.60}. The methods are {listed(FLOW_METHODS)}."
            )
        if not isinstance(self.value, Fraction):
            vars(self)["value"] = Fraction(float(self.value)).limit_denominator()

    def check_readable(self) -> None:
        """Raise an InputError unless it can be drawn, run or explained, right or wrong."""
        self.schedule.check_readable("The flow's schedule")
        as_demands(self.schedule.problem.graph, [(self.source, self.target)])

    @property
    def recovery_method(self) -> str:
        """The method that answers a failure: the flow's own, if it has one.

        A hand-built flow stays under the paper's rule if it keeps that rule, of at most two paths
        with one slot for each link. Otherwise it recovers by the maximum flow.
        """
        routes = [route for route in self.schedule.routes if route]
        by_rule = len(routes) <= 2 and all(len(hop) == 1 for r in routes for hop in r.slots)
        return self.method or ("even_pair" if by_rule else "max_flow")

    def __repr__(self) -> str:
        paths = counted(len(self.schedule.routes), "path")
        slots = counted(self.schedule.slots, "slot")
        return f"<Flow {self.value} from {self.source} to {self.target}: {paths} in {slots}>"
