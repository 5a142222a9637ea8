"""Among the plans with the frame that the search found, picks one that is easy to follow."""

from contextlib import suppress

from wgpviz.model import Plan
from wgpviz.protection.core.frame import Frame, Legs, Translator, exposed
from wgpviz.protection.core.instance import Case
from wgpviz.protection.exact.repair import repair
from wgpviz.protection.exact.search import Search, leaving
from wgpviz.protection.exact.standings import INTACT
from wgpviz.protection.exact.tidying import reslotted, settle_back, straighten
from wgpviz.solver import TimeUp, report


def direct_primary(search: Search) -> Legs:
    """A schedule for the base case, with no detour that the frame does not force."""
    legs = search.best[INTACT]
    with suppress(TimeUp):
        fresh = search.fitter.fit(search.base, search.slots, (None,) * len(legs), patience=0)
        start = fresh if isinstance(fresh, tuple) else legs
        legs = straighten(search.fitter.limits, start, search.base, search.slots)
    return legs


def recovery(search: Search, primary: Frame, case: Case, known: Legs) -> Legs:
    """A schedule for a case that is as like the primary as can be found. ``known`` fits it."""
    before, slots = tuple(primary.legs), search.slots
    with suppress(TimeUp):
        if repaired := repair(primary, case, slots):
            return repaired
        legs = search.fitter.fit(case, slots, before, patience=0)
        if not isinstance(legs, tuple):
            paths = [leg.path if leg and k in case.served else None for k, leg in enumerate(known)]
            legs = reslotted(search.instance, paths, slots, before) or known
        frame = primary.copy()
        frame.switch_to(legs)
        return settle_back(frame, before, case, slots)
    return known


def teaching_plan(search: Search, method: str, best_effort: bool) -> Plan:
    """The finished plan. Once time is up, the search's own schedules serve as they are."""
    instance = search.instance
    with leaving(0.7, 2):
        primary = Frame(instance, direct_primary(search))
        parts = sorted(set(exposed(instance, primary.legs)))
        after = {}
        for done, part in enumerate(parts):
            report(f"{search.slots} slots: planning recovery {done + 1} of {len(parts)}")
            after[part] = recovery(search, primary, search.case(part), search.best[part])
    return Translator(instance).plan(
        method, tuple(primary.legs), after, lower_bound=search.bound, best_effort=best_effort
    )
