"""Where a search stands: the best schedule for each failure case, and one proven bound."""

import math
from collections.abc import Iterable

from wgpviz.protection.core.frame import Frame, Leg, Legs, exposed, length
from wgpviz.protection.core.instance import Case, Instance
from wgpviz.protection.heuristics.find_path import find_leg

INTACT = -1  # Stands for the base case among the numbers of the parts that can fail.


class Standings:
    """The cases share only the frame, so the optimum is the largest of their separate minima.

    ``best`` holds the shortest schedule found for each case, and ``size`` its length.
    """

    def __init__(self, instance: Instance, base: Case, parts: Iterable[int]) -> None:
        self.instance, self.base, self.bound = instance, base, 0
        self.best: dict[int, Legs] = {}
        self.size: dict[int, float] = dict.fromkeys([INTACT, *parts], math.inf)
        self._cases = {INTACT: base}
        self._stopgaps: dict[int, Legs] = {}

    @property
    def slots(self) -> int:
        """The frame of the best plan, once every case has a schedule."""
        return max(self.bound, int(max(self.size.values())))

    def case(self, part: int) -> Case:
        """The case in which this part has failed."""
        if part not in self._cases:
            self._cases[part] = self.instance.case(part)
        return self._cases[part]

    def offer(self, part: int, legs: Legs) -> None:
        """Keep a schedule for its own case, and for each failure that does not break it."""
        size, serves = length(legs), [part]
        if all(legs[k] for k in self.base.served):
            broken = set(exposed(self.instance, legs))
            serves = [other for other in self.size if other not in broken]
        for other in serves:
            if size < self.size[other]:
                self.best[other], self.size[other] = legs, size

    def so_far(self, late: bool = False) -> dict[int, Legs]:
        """A schedule for every case. One that the search has not reached gets a stopgap.

        Stopgaps are kept apart, so the search takes the same course whether or not anyone asks.
        When it is ``late``, they share detours, which is quicker but can lengthen the frame.
        """
        known = self.best | {
            part: legs for part, legs in self._stopgaps.items() if length(legs) < self.size[part]
        }
        missing = [part for part in self.size if part not in known]
        intact = Frame(self.instance, self.best[INTACT] if missing else ())
        slots = max(map(length, known.values()))
        detours: dict[int, Leg] = {}  # Each demand's latest, which often serves the next case too.
        for part in missing:
            case = self.case(part)
            frame = intact.after(case)
            for k in case.served:
                old = detours.get(k) if late and not frame.legs[k] else None
                if old and case.dead.isdisjoint(old.path) and frame.admits(old):
                    frame.add(k, old)
            for k in case.served:
                if frame.legs[k] is None:
                    detours[k] = find_leg(frame, k, slots, case.dead)
                    frame.add(k, detours[k])
                    slots = max(slots, frame.slots)
            known[part] = self._stopgaps[part] = tuple(frame.legs)
        return known
