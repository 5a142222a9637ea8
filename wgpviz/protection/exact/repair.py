"""Recoveries that teach: the broken routes move, and as little else as the frame allows."""

import math
from collections.abc import Iterator
from heapq import heappop, heappush
from itertools import count

from wgpviz.protection.core.frame import Frame, Leg, Legs
from wgpviz.protection.core.instance import Case, without
from wgpviz.protection.core.masks import lowest
from wgpviz.solver import checkpoint

_ORDERS, _BACKTRACKS = 3, 8  # How hard to try before other demands are disturbed.
CROWD = 15  # Among more demands than this, a thorough search costs much and shows little.
_VISITS = 4  # How many ways of reaching one node the search for a leg follows up.


def free_legs(
    frame: Frame, k: int, case: Case, slots: int, old: Leg | None, hops: float = math.inf
) -> Iterator[Leg]:
    """Legs of up to so many hops in the free slots: the shortest first, then those like ``old``."""
    instance, (source, target) = frame.instance, frame.instance.demands[k]
    liked = dict(zip(*old, strict=True)) if old else {}
    cost = [
        1 + taken / 2**20 if taken + n <= slots else math.inf
        for taken, n in zip(map(int.bit_count, frame.blocked), instance.need[k], strict=True)
    ]
    for e in liked:
        cost[e] -= 1 / 2**10
    to_go, _ = instance.search(target, source, without(case.dead, cost))
    least = to_go[source]
    # A best-first search over paths with their slots, since each hop's choice limits the next.
    order, visits = count(), [0] * len(to_go)
    heap: list[tuple[float, int, int, float, int, int, Iterator[Leg]]] = []
    if least < hops + 0.5:
        heap.append((least, 0, next(order), 0, source, 1 << source, iter([Leg((), ())])))
    while heap:
        _, depth, _, so_far, v, seen, legs = heap[0]
        if visits[v] == _VISITS or (leg := next(legs, None)) is None:
            heappop(heap)
        elif v == target:
            yield leg
        else:
            visits[v] += 1
            for w, e in instance.neighbours[v]:
                if seen >> w & 1 or visits[w] == _VISITS:
                    continue
                spent = so_far + cost[e]
                if (in_all := spent + min(to_go[w], least)) < hops + 0.5:
                    rank = (in_all, depth - 1, next(order))
                    longer = _one_hop_on(frame, k, leg, e, slots, liked.get(e, 0))
                    heappush(heap, (*rank, spent, w, seen | 1 << w, longer))


def _one_hop_on(frame: Frame, k: int, leg: Leg, e: int, slots: int, liked: int) -> Iterator[Leg]:
    """The leg with link e added: in the slots that it had, in the lowest free, or in the next."""
    free, need = frame.free_after(*leg, e, slots), frame.instance.need[k][e]
    if liked and liked & free == liked:
        yield Leg((*leg.path, e), (*leg.masks, liked))
    if (first := lowest(free, need)) not in (0, liked):
        yield Leg((*leg.path, e), (*leg.masks, first))
    if (rest := lowest(free & ~first, need) or lowest(free & (free - 1), need)) not in (0, liked):
        yield Leg((*leg.path, e), (*leg.masks, rest))


def repair(primary: Frame, case: Case, slots: int) -> Legs | None:
    """Reroute the broken demands and touch no other, or return None if no way is found."""
    frame = primary.after(case)
    order = [k for k in case.served if frame.legs[k] is None]
    orders, backtracks = _ORDERS, _BACKTRACKS
    if len(order) > 3 and len(frame.legs) > CROWD:
        orders, backtracks = 1, 0
        order.sort(key=lambda k: -primary.instance.need[k][0])
    for _ in range(orders):
        trial, tries = frame.copy(), iter(range(backtracks))
        if (stuck := _place(trial, order, case, slots, primary.legs, tries)) is None:
            return tuple(trial.legs)
        if stuck == order[0]:
            break
        order = [stuck, *(k for k in order if k != stuck)]
    return None


def _place(
    frame: Frame,
    order: list[int],
    case: Case,
    slots: int,
    old: list[Leg | None],
    tries: Iterator[int],
) -> int | None:
    """Place the demands in order, backtracking while tries last. Return one that would not fit."""
    options: list[Iterator[Leg]] = []
    placed, stuck = 0, None
    while 0 <= placed < len(order):
        checkpoint()
        k = order[placed]
        if placed == len(options):
            options.append(free_legs(frame.copy(), k, case, slots, old[k]))
        frame.remove(k)
        if leg := next(options[-1], None):
            frame.add(k, leg)
            placed += 1
            continue
        stuck = k if stuck is None else stuck
        if next(tries, None) is None:
            return stuck
        options.pop()
        placed -= 1
    return stuck if placed < 0 else None
