"""The steps of find_path and disjoint_protect as plain data, each with a sentence."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from fractions import Fraction
from typing import Any

import networkx as nx

from wgpviz.model import Graph, Link, Node, Plan, Problem, Route, Schedule
from wgpviz.model.network import counted, listed, path_name
from wgpviz.protection.core.frame import IndexedRoute, Translator, first_slots, slot_numbers
from wgpviz.protection.heuristics.arrivals import arrival, protected_arrivals
from wgpviz.protection.heuristics.disjoint_protect import Arrivals
from wgpviz.protection.heuristics.find_path import attempts


@dataclass(frozen=True)
class PathStep:
    """One try of int_free_path. ``schedule`` has the arrival last: None until it is routed."""

    sentence: str
    schedule: Schedule
    free: dict[Link, tuple[int, ...]]
    usable: tuple[Link, ...]


def find_path_steps(
    existing: Graph | Schedule,
    s: Node,
    d: Node,
    *,
    rate: float | Fraction = 1,
    interference: Any = None,
) -> Iterator[PathStep]:
    """The steps of find_path: the free slots at each frame length tried, and then the route."""
    frame, k, present = arrival(existing, (s, d, rate), interference)
    instance, translator = frame.instance, Translator(frame.instance)
    enough = "two free slots" if set(instance.need[k]) == {1} else "a free slot to spare"
    for slots, route in attempts(frame, k, present):
        free = {
            link: slot_numbers(first_slots(slots) & ~blocked)
            for link, blocked in zip(instance.links, frame.blocked, strict=True)
        }
        usable = tuple(
            e for e, need in zip(free, instance.need[k], strict=True) if len(free[e]) > need
        )
        if route:
            outcome = f"That joins {s} to {d}."
        elif s in (left := nx.Graph(usable)) and d in nx.node_connected_component(left, s):
            outcome = "But the cheapest path's own hops run out of slots: add a slot."
        else:
            outcome = f"That gives no route to {d}: add a slot."
        sentence = (
            f"With {counted(slots, 'slot')}, {len(usable)} of {len(free)} links have {enough}."
        )
        yield PathStep(
            f"{sentence} {outcome}", translator.schedule(tuple(frame.routes), slots), free, usable
        )
        if route:
            schedule = translator.schedule((*frame.routes[:k], route), present)
            path = path_name(translator.route(k, route).path)
            spare = f" Slot {slots} is not needed after all." if schedule.slots < slots else ""
            sentence = f"The cheapest path is {path}. Each hop in turn takes its lowest free slot."
            yield PathStep(sentence + spare, schedule, free, usable)


@dataclass(frozen=True)
class ArrivalStep:
    """One step of an arrival: ``kind`` is "primary", "trap" or "backup".

    ``primaries`` and ``backups`` hold a route, or None so far, for each of the problem's demands.
    """

    sentence: str
    kind: str
    demand: int
    problem: Problem
    slots: int
    primaries: tuple[Route | None, ...]
    backups: tuple[Route | None, ...]


def disjoint_protect_steps(
    existing: Graph | Plan,
    demands: Iterable[Any],
    *,
    interference: Any = None,
    failures: str | None = None,
    best_effort: bool | None = None,
) -> Iterator[ArrivalStep]:
    """The steps that disjoint_protect takes, each with a sentence."""
    state = Arrivals(*protected_arrivals(existing, demands, interference, failures, best_effort))
    problem, before = state.instance.problem, state.slots
    for k, kind in state.steps():
        primaries, backups = map(state.translator.routes, (state.primaries, state.backups))
        growth = "grows to" if state.frame > before else "stays at"
        growth = "shrinks to" if state.frame < before else growth  # A trap's slots are given back.
        sentence = (
            f"{_step_sentence(state, k, kind)} The frame {growth} {counted(state.frame, 'slot')}."
        )
        before = state.frame
        yield ArrivalStep(sentence, kind, k, problem, state.frame, primaries, backups)


def _step_sentence(state: Arrivals, k: int, kind: str) -> str:
    demands = state.instance.problem.demands
    route = state.backups[k] if kind == "backup" else state.primaries[k]
    assert route is not None
    path = path_name(state.translator.route(k, route).path)
    if kind == "primary":
        alone = (
            "" if state.pairs.risks(k, route.path) else " It gets no backup, as none could help."
        )
        return f"Demand {demands[k]} arrives, and find_path gives it the primary {path}.{alone}"
    if kind == "trap":
        return f"A trap: that primary leaves no backup. A shortest disjoint pair gives {path}."

    def overlaps(other: IndexedRoute | None) -> bool:
        return not state.blocked_by([other]).admits(route)

    sentence = f"The backup of {demands[k]} is {path}."
    if overlaps(state.primaries[k]):
        sentence += " It reuses slots that its primary gives up on failing."
    partners = [demands[j] for j, other in enumerate(state.backups) if j != k and overlaps(other)]
    if partners:
        sentence += (
            f" It shares slots with the backup of {listed(partners)}: no failure needs both."
        )
    return sentence
