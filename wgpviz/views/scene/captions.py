"""Plain sentences, computed from a result, that say what a picture shows."""

from typing import Any

from wgpviz.model import Failure, Flow, Link, Plan, Problem, Route, Schedule
from wgpviz.model.network import Names, counted, listed
from wgpviz.model.recapture import RecapturePair, recapture_pairs
from wgpviz.scenarios.costs import is_avoided
from wgpviz.scenarios.outcome import Outcome, Result, links_down

_LONGEST = 300  # Letters that fit under the explorer's picture.
MOST_WORDS = 35  # What is read at a glance, after a failure.
MOST_STEPS = 40  # Nobody steps further, and each step is sent with its scene.
# With more demands, hops or links that recapture, their marks bury one another.
_FEW_DEMANDS, _FEW_HOPS, _FEW_STARS = 4, 24, 5


def plural(noun: str, count: int) -> str:
    """'link' for one, and 'links' for more."""
    return f"{noun}s" if count > 1 else noun


def failure_name(problem: Problem, names: Names, failure: Any) -> str:
    """'s–b' or 'b'."""
    return names.link(failure) if problem.failures == "link" else names[failure]


def failures_named(problem: Problem, names: Names, failed: tuple[Failure, ...]) -> str:
    """'link s–b' or 'nodes a and b'."""
    elements = listed((failure_name(problem, names, failure) for failure in failed), most=4)
    return f"{plural(problem.failures, len(failed))} {elements}"


def what_failed(problem: Problem, names: Names, failed: tuple[Failure, ...]) -> str:
    """'Link s–b failed.'"""
    words = failures_named(problem, names, failed)
    return f"{words[0].upper()}{words[1:]} failed."


def is_busy(outcome: Outcome) -> bool:
    """Whether there are too many routes to show all that a failure does to them at once."""
    routes = outcome.before.routes
    if isinstance(outcome.result, Flow) or len(routes) < 2:
        return False
    return (
        len(routes) > _FEW_DEMANDS
        or sum(len(route.path) - 1 for route in routes if route) > _FEW_HOPS
        or len({item.link for item in outcome.recaptured}) > _FEW_STARS
    )


def moved_demands(outcome: Outcome) -> list[int]:
    """The numbers of the demands that take another path, or are cut off."""
    if isinstance(outcome.result, Flow):
        return []
    routes = enumerate(_routes(outcome))
    return [k for k, (_, old, new) in routes if old and not (new and new.path == old.path)]


def told_pairs(outcome: Outcome) -> list[RecapturePair]:
    """The recaptures, one demand after another. The plainest to follow comes first."""
    if not outcome.recaptured:
        return []
    down = set(links_down(outcome.before.problem, outcome.failed))
    pairs = recapture_pairs(outcome.before, outcome.after, outcome.recaptured, down)
    moved = set(moved_demands(outcome))
    hit = {k for k in moved if not down.isdisjoint(_links(outcome, k))}
    pairs.sort(
        key=lambda p: (
            p.taker not in hit,
            p.taker not in moved,
            p.freed_by not in down,
            not p.alone,
        )
    )
    takers = list(dict.fromkeys(pair.taker for pair in pairs))
    return sorted(pairs, key=lambda pair: takers.index(pair.taker))[:MOST_STEPS]


def _links(outcome: Outcome, demand: int) -> list[Link]:
    route = outcome.before.routes[demand]
    return list(map(outcome.before.problem.link, route.hops)) if route else []


def step_sentences(
    outcome: Outcome, names: Names, pairs: list[RecapturePair]
) -> list[tuple[int, str]]:
    """A demand and a sentence for each recapture, and then for each other demand that moved."""
    steps = [(pair.taker, _recapture(outcome, names, pair)) for pair in pairs]
    if not has_several_demands(outcome):
        return steps
    told, routes = {pair.taker for pair in pairs}, _routes(outcome)
    for k in [k for k in moved_demands(outcome) if k not in told][:MOST_STEPS]:
        demand, _, new = routes[k]
        words = f"Demand {names.demand(demand)} {'has a new route' if new else 'has no route'}."
        steps.append((k, words if pairs else _no_recapture(outcome)))
    return steps


def has_several_demands(outcome: Outcome) -> bool:
    """Whether it matters whose route is whose. A flow's routes all serve one demand."""
    return not isinstance(outcome.result, Flow) and len(outcome.before.routes) > 1


def caption(outcome: Outcome, names: Names) -> str:
    """What failed and what moved, the first recapture, and what the flow or frame is now."""
    if not outcome.failed and outcome.now is outcome.result:
        return _intact(outcome.result, names)
    problem, failed = outcome.before.problem, outcome.failed
    sentences = [what_failed(problem, names, failed)] if failed else []
    if failed[1:]:
        sentences.append("That is beyond the single-failure guarantee, so it is solved anew.")
    if outcome.after.routes == outcome.before.routes:
        who = "Only backup routes" if any(map(outcome.is_hit, outcome.backups)) else "No route"
        who = "The plan's routes already avoid" if is_avoided(outcome) else f"{who} used"
        sentences.append(f"{who} {'them' if failed[1:] else 'it'}, so nothing moves.")
        sentences.append(_measure(outcome))
    else:
        sentences += _changes(outcome, names, sentences[0] if failed else "")
    return " ".join(filter(None, sentences))


def _changes(outcome: Outcome, names: Names, opening: str) -> list[str]:
    """The fullest account that stays short, whichever step's sentence stands in it."""
    steps = [words for _, words in step_sentences(outcome, names, told_pairs(outcome))]
    steps = steps or [_no_recapture(outcome)]
    measure = _measure(outcome)
    needed = measure if _measure_is_news(outcome) else ""
    named = f"{_moves(outcome, names, not is_busy(outcome))} {_losses(outcome, names)}".strip()
    brief = _counts(outcome) or _moves(outcome, names, False)
    for moves, ending in ((named, measure), (named, needed), (brief, measure), (brief, needed)):
        texts = [f"{opening} {moves} {step} {ending}" for step in steps]
        if all(len(text.split()) <= MOST_WORDS and len(text) <= _LONGEST for text in texts):
            break
    return [moves, steps[0], ending]


def _intact(result: Result, names: Names) -> str:
    if isinstance(result, Flow):
        ends = f"from {names[result.source]} to {names[result.target]}"
        if not result.value:
            return f"No path leads {ends}, so the flow is 0."
        paths = listed(_paths(result.schedule.routes, names), most=3)
        frame = counted(result.schedule.slots, "slot")
        return f"A flow of {result.value} runs {ends} along {paths}, in a frame of {frame}."
    problem, frame = result.problem, counted(result.slots, "slot")
    demands = counted(len(problem.demands), "demand")
    if not isinstance(result, Plan):
        lost = result.routes.count(None)
        return f"A frame of {frame} for {demands}{f', with {lost} cut off' if lost else ''}."
    kind, cuts = problem.failures, tuple(result.cut_off)
    unrouted = [d for d, r in zip(problem.demands, result.primary.routes, strict=True) if not r]
    if unrouted:
        missing = listed(map(names.demand, unrouted), most=3)
        rest = f" A frame of {frame} carries the rest." if any(result.primary.routes) else ""
        return f"No path exists for {missing}, even with nothing failed.{rest}"
    if not cuts:
        covered = f"A frame of {frame} carries {demands}, whichever one {kind} fails."
        if Outcome(result, result).both_on_air or _in_use(result.primary) in (0, result.slots):
            return covered
        return f"{covered} Until one does, the frame has {_use(result.primary)}."
    weak = failures_named(problem, names, cuts)
    return f"A frame of {frame} carries {demands}. No plan can cover {weak}: there is no way round."


def _paths(routes: Any, names: Names) -> list[str]:
    return list(dict.fromkeys(names.path(route.path) for route in routes if route))


def _routes(outcome: Outcome) -> list[tuple[Any, Route | None, Route | None]]:
    before, after = outcome.before, outcome.after
    return list(zip(before.problem.demands, before.routes, after.routes, strict=False))


def _moves(outcome: Outcome, names: Names, spelled_out: bool) -> str:
    if isinstance(outcome.now, Flow):
        old, new = (_paths(s.routes, names) for s in (outcome.before, outcome.after))
        fresh = [path for path in new if path not in old]
        if not spelled_out:
            return f"The flow moves to {counted(len(fresh), 'new path')}." if fresh else ""
        if fresh:
            return f"The flow moves to {listed(fresh, most=2)}."
        return f"The flow keeps to {listed(new, most=2)}." if new else ""
    moved = [(d, new) for d, old, new in _routes(outcome) if old and new and old.path != new.path]
    if len(moved) == 1:
        where = names.path(moved[0][1].path) if spelled_out else "a new route"
        return f"Demand {names.demand(moved[0][0])} moves to {where}."
    if len(moved) == 2 and spelled_out:
        return f"Demands {listed(names.demand(demand) for demand, _ in moved)} take new routes."
    total = len(outcome.before.routes)
    who = f"All {total}" if len(moved) == total > 2 else f"{len(moved)} of the {total}"
    return f"{who} demands take new routes." if moved else ""


def _counts(outcome: Outcome) -> str:
    """'That moves 3 demands and cuts off 2.'"""
    routes = _routes(outcome)
    changed = [routes[k][2] for k in moved_demands(outcome)]
    stopped = changed.count(None)
    if 0 < stopped < len(changed):
        return f"That moves {counted(len(changed) - stopped, 'demand')} and cuts off {stopped}."
    verb = "cuts off" if stopped else "moves"
    return f"That {verb} {counted(len(changed), 'demand')}." if changed else ""


def _losses(outcome: Outcome, names: Names) -> str:
    if isinstance(outcome.now, Flow):
        lost = [] if outcome.now.value else [(outcome.now.source, outcome.now.target)]
    else:
        lost = [demand for demand, old, new in _routes(outcome) if old and not new]
    down = outcome.failed if outcome.before.problem.failures == "node" else ()
    ended = [demand for demand in lost if demand[0] in down or demand[1] in down]
    cut = [demand for demand in lost if demand not in ended]
    reasons = ((ended, "cut off: an end has failed"), (cut, "cut off: no path is left"))
    return " ".join(
        f"{plural('Demand', len(group))} {listed(map(names.demand, group), most=3)} "
        f"{'are' if group[1:] else 'is'} {reason}."
        for group, reason in reasons
        if group
    )


def _recapture(outcome: Outcome, names: Names, pair: RecapturePair) -> str:
    slots = f"{plural('slot', len(pair.slots))} {listed(pair.slots, 3)}"
    freed_by, link = names.link(pair.freed_by), names.link(pair.link)
    if not has_several_demands(outcome):
        return (
            f"Silence on {freed_by} {'frees' if pair.alone else 'helps free'} {slots} for {link}."
        )
    demands = outcome.before.problem.demands
    taker = "" if pair.taker == pair.giver else f"demand {names.demand(demands[pair.taker])} "
    return (
        f"Demand {names.demand(demands[pair.giver])} gave up {slots} on link {freed_by}, "
        f"and {taker}recaptures {'them' if pair.slots[1:] else 'it'} on link {link}."
    )


def _no_recapture(outcome: Outcome) -> str:
    switched = any(new and new != old for _, old, new in _routes(outcome))
    if outcome.both_on_air and len(outcome.failed) == 1 and switched:
        return "Under 1+1 the backups were already on air, so no slot is recaptured."
    return "No slot is recaptured." if any(outcome.after.routes) else ""


def _measure_is_news(outcome: Outcome) -> bool:
    return isinstance(outcome.now, Flow) or outcome.after.slots != outcome.before.slots


def _measure(outcome: Outcome) -> str:
    if isinstance(outcome.result, Flow) and isinstance(outcome.now, Flow):
        return f"The flow is {outcome.result.value} before and {outcome.now.value} after."
    before, after = outcome.before, outcome.after
    frame = counted(before.slots, "slot")
    if after.slots != before.slots:
        return f"The frame goes from {frame} to {after.slots}."
    if not isinstance(outcome.result, Plan) or not before.slots:
        return ""
    if outcome.both_on_air:
        return f"The frame of {frame} carries both copies all the time."
    # The frame never changes, because protection was paid for when its length was chosen.
    if after.routes == before.routes:
        return f"The frame of {frame} was sized for the worst failure, and has {_use(after)}."
    if is_busy(outcome) or _in_use(after) >= after.slots:
        return f"The frame stays at {frame}."
    return f"The frame stays at {frame}, with {_in_use(after)} in use."


def _in_use(schedule: Schedule) -> int:
    return len({slot for _, _, slot in schedule.transmissions()})


def _use(schedule: Schedule) -> str:
    """'7 in use and 6 in reserve'."""
    used = _in_use(schedule)
    if used >= schedule.slots:
        return "every slot in use"
    return f"{used} in use and {schedule.slots - used} in reserve"
