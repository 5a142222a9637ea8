"""Slots for a fixed load, by a search that lets a link push its rivals out of a slot."""

import random
from collections.abc import Mapping
from functools import reduce
from operator import or_

from wgpviz.protection.core.cliques import bits
from wgpviz.protection.core.instance import Instance
from wgpviz.protection.core.masks import lowest
from wgpviz.solver import checkpoint

Air = dict[int, int]  # For each link, the slots in which it is on air, as a bit mask.


def pack(
    instance: Instance, load: Mapping[int, int], slots: int, start: Air, pushes: int, seed: int = 0
) -> tuple[Air, bool]:
    """Slots with no clash, from those in ``start``, and whether every link has all that it needs.

    A link grows heavier each time it has to push, and the lightest rivals are pushed out.
    """
    frame, rng = (1 << slots) - 1, random.Random(seed)
    air, weight, barred = ([0] * len(instance.links) for _ in range(3))
    rivals = {e: sorted(load.keys() & instance.conflicts[e] - {e}) for e in load}
    for e, need in load.items():
        had = start.get(e, 0) & frame
        air[e] = lowest(had, need) or had
    short = [e for e, need in load.items() if air[e].bit_count() < need]
    while short and pushes >= 0:
        e = short.pop(int(rng.random() * len(short)))
        once = twice = thrice = air[e]
        for f in rivals[e]:
            thrice |= twice & (theirs := air[f])
            twice |= once & theirs
            once |= theirs
        if free := frame & ~once:
            air[e] |= lowest(free, load[e] - air[e].bit_count()) or free
        else:
            if not (pushes := pushes - 1) % 64:
                checkpoint()
            weight[e] += 1
            least, slot = 1e9, 0
            if alone := frame & ~(twice | barred[e]):
                for f in rivals[e]:
                    if air[f] & alone and (cost := weight[f] + 3 * rng.random()) < least:
                        least, slot = cost, air[f] & alone
            if slot:
                slot = _any(slot, rng)
            if least > weight[e] and (others := frame & ~(thrice | barred[e]) or frame & ~air[e]):
                other = _any(others, rng)
                if sum(weight[f] + 2 for f in rivals[e] if air[f] & other) < least:
                    slot = other
            air[e] |= slot
            for f in rivals[e]:
                if air[f] & slot:
                    air[f] ^= slot
                    barred[f] = slot  # It may not push straight back.
                    if f not in short:
                        short.append(f)
        if air[e].bit_count() < load[e]:
            short.append(e)
    return {e: air[e] for e in load}, not short


def _any(mask: int, rng: random.Random) -> int:
    """One of the mask's bits."""
    skipped = int(rng.random() * mask.bit_length())
    rest = mask >> skipped << skipped
    return rest & -rest


def sets_in(air: Air) -> list[int]:
    """The distinct sets of links that share a slot."""
    sets: dict[int, int] = {}
    changes = reduce(or_, (mask ^ mask << 1 for mask in air.values()), 0)
    for e, mask in air.items():
        checkpoint()
        for t in bits(mask & changes):  # Any other slot is like the one before it.
            sets[t] = sets.get(t, 0) | 1 << e
    return list(dict.fromkeys(sets.values()))
