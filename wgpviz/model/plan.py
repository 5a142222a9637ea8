"""A plan: the schedule in normal use, and the one to switch to after each failure."""

from collections.abc import Iterable, Mapping
from copy import copy
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any, Literal

from wgpviz.model.errors import InputError
from wgpviz.model.network import counted, whole
from wgpviz.model.problem import Failure, Problem
from wgpviz.model.schedule import PngRepr, Route, Schedule, as_routes, check_schedule
from wgpviz.model.verifier import Violation, verify

PLAN_METHODS = ("optimal", "milp", "minimum_protect", "disjoint_protect", "one_plus_one")
Routes = tuple[Route | None, ...]
CutShort = Literal["time limit", "solver error"] | None


@dataclass(frozen=True, repr=False)
class Plan(PngRepr):
    """Schedules for the intact network and for every single failure, all in one frame.

    ``primary`` is the intact network's, and ``recoveries`` holds only the failures that change
    something. ``lower_bound`` is a proven bound on any plan's frame. ``backups`` is set by the
    methods that keep two routes for a demand, with None where no failure needs one.
    ``cut_short_by`` says what ended the method's search early, if anything did. ``method`` names
    that method, and ``best_effort`` is as for ``protect``.
    """

    primary: Schedule
    recoveries: Mapping[Failure, Schedule]
    method: str
    lower_bound: int = 0
    best_effort: bool = False
    backups: Routes | None = None
    cut_short_by: CutShort = field(default=None, compare=False)
    # A plan from the constructor or from dataclasses.replace may claim any method.
    _is_built_in: bool = field(default=False, init=False, compare=False)

    def __post_init__(self) -> None:
        check_schedule(self.primary, "A plan's primary")
        if not isinstance(self.method, str) or not self.method.strip():
            raise InputError(f"A plan's method must be a name, not {self.method!r:.60}.")
        if isinstance(self.best_effort, Iterable) or self.best_effort not in (True, False, None):
            raise InputError(f"best_effort must be True or False, not {self.best_effort!r:.60}.")
        problem = self.problem
        vars(self).update(
            # A recovery answers the primary's problem, whatever network it was made on.
            recoveries={
                failure: after if after.problem is problem else replace(after, problem=problem)
                for failure, after in as_recoveries(problem, self.recoveries).items()
            },
            lower_bound=whole(self.lower_bound, "A plan's lower_bound", 0),
            best_effort=bool(self.best_effort),
            backups=None if self.backups is None else as_routes(self.backups, "A plan's backups"),
        )

    @classmethod
    def of(
        cls,
        problem: Problem,
        slots: int,
        primary: Routes,
        recoveries: Mapping[Failure, Routes],
        method: str,
        lower_bound: int = 0,
        best_effort: bool = False,
        backups: Routes | None = None,
    ) -> "Plan":
        """Build a plan from bare routes, storing each distinct schedule once."""
        first = Schedule(problem, primary, slots)
        distinct = {primary: first}
        after = {}
        for failure, routes in recoveries.items():
            schedule = distinct.setdefault(routes, Schedule(problem, routes, slots))
            if schedule is not first:
                after[problem.failure(failure)] = schedule
        plan = cls(first, after, method, lower_bound, best_effort, backups)
        return plan.annotated(_is_built_in=method in PLAN_METHODS)

    def annotated(self, **facts: Any) -> "Plan":
        """A copy with the same routes and another bound or note, which is not verified again."""
        plan = copy(self)
        vars(plan).update(facts)
        return plan

    @property
    def problem(self) -> Problem:
        """The network, demands, interference and kind of failure that were planned for."""
        return self.primary.problem

    @property
    def slots(self) -> int:
        """The length of the frame."""
        return self.primary.slots

    @property
    def is_optimal(self) -> bool:
        """Whether no plan of any kind has a shorter frame, by proof."""
        return self.lower_bound >= self.slots

    @property
    def cut_off(self) -> dict[Failure, tuple[int, ...]]:
        """For each failure that cuts demands off, their numbers, counted from 0.

        A demand whose own end has failed is not listed, since no plan could carry it.
        """
        by_node, demands = self.problem.failures == "node", self.problem.demands
        lost = {
            failure: tuple(
                i
                for i, route in enumerate(schedule.routes)
                if route is None
                and self.primary.routes[i] is not None
                and not (by_node and failure in demands[i][:2])
            )
            for failure, schedule in self.recoveries.items()
        }
        return {failure: numbers for failure, numbers in lost.items() if numbers}

    @property
    def is_user_defined(self) -> bool:
        """Whether it comes from a user's own method, and so may break the rules."""
        return self.method not in PLAN_METHODS

    @cached_property
    def faults(self) -> tuple[Violation, ...]:
        """What ``verify`` finds in a plan that none of our methods made, kept for every click."""
        return () if self._is_built_in else verify(self).violations

    def check_readable(self) -> None:
        """Raise an InputError unless it can be drawn, run or explained, right or wrong."""
        if not self._is_built_in and self._defect:
            raise InputError(f"The plan is malformed. {self._defect}.")

    @cached_property
    def _defect(self) -> str:
        problem, schedules = self.problem, {"In its primary": self.primary}
        for failure, schedule in self.recoveries.items():
            schedules[f"In its recovery for {problem.failure_name(failure)}"] = schedule
        if self.backups is not None:
            schedules["Among its backups"] = replace(self.primary, routes=self.backups)
        return next((f"{where}, {s.defect}" for where, s in schedules.items() if s.defect), "")

    def after(self, failure: Any) -> Schedule:
        """The schedule once this link (in either direction) or node has failed."""
        return self.recoveries.get(self.problem.failure(failure), self.primary)

    def __repr__(self) -> str:
        if not self._is_built_in and self._defect:
            return f"<Plan ({self.method}): malformed. {self._defect}>"
        proof = "proven optimal" if self.is_optimal else f"lower bound {self.lower_bound}"
        if self.faults:
            proof = f"not valid ({counted(len(self.faults), 'violation')})"
        demands = counted(len(self.problem.demands), "demand")
        cuts, pathless = len(self.cut_off), self.primary.routes.count(None)
        note = f", {pathless} with no path" if pathless else ""
        note += f", {counted(cuts, 'failure')} not survived" if cuts else ""
        return f"<Plan ({self.method}): {demands} in {counted(self.slots, 'slot')}, {proof}{note}>"


def as_recoveries(problem: Problem, given: Any) -> dict[Failure, Schedule]:
    """A dict or a list of pairs, as a schedule for each failure that ``problem.cases`` lists."""
    pairs = given.items() if isinstance(given, Mapping) else given
    pairs = list(pairs) if isinstance(pairs, Iterable) else [pairs]
    if not all(isinstance(pair, tuple | list) and len(pair) == 2 for pair in pairs):
        raise InputError(
            "recoveries must be a dict with a schedule for each failure, such as "
            f"{{('s', 'a'): schedule}}, not {given!r:.60}."
        )
    found: dict[Failure, Schedule] = {}
    for element, schedule in pairs:
        try:
            failure = problem.failure(element)
        except InputError as error:
            raise InputError(
                f"Each key of recoveries is a failed {problem.failures} of the primary's network, "
                f"which must be the intact one. {error}"
            ) from None
        check_schedule(schedule, f"The recovery for {problem.failure_name(failure)}")
        first = found.setdefault(failure, schedule)
        if first is not schedule and first.routes != schedule.routes:
            raise InputError(
                f"There are two different recoveries for {problem.failure_name(failure)}. "
                "A link fails in both directions at once."
            )
    return found
