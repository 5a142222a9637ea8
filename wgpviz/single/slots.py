"""Slots for the links of one path or a disjoint pair, as near to an earlier flow's as can be."""

from collections import Counter
from itertools import pairwise, product

from wgpviz.model import Link, Route
from wgpviz.single.disjoint import Path, Paths
from wgpviz.single.pairs import frame_for

# How many of the earlier slots a choice keeps, negated so that the least is best, and its slots.
_Choice = tuple[int, tuple[int, ...]]


def one_slot_each(paths: Paths, before: list[Route]) -> list[Route]:
    """Give each link the lowest slot that works, keeping the slots of ``before`` where possible.

    >>> one_slot_each((tuple("sad"), tuple("sbcd")), [])
    [<Route s–a–d in slots 1, 2>, <Route s–b–c–d in slots 2, 1, 3>]
    """
    worth: Counter[tuple[Link, int]] = Counter()
    for route in before:
        # One slot of a route that survives whole outweighs all those of a broken route.
        weight = sum(map(len, paths)) if route.path in paths else 1
        for hop, slots in zip(route.hops, route.slots, strict=True):
            worth.update({(hop, slot): weight for slot in slots})
    options = product(*(_choices(path, frame_for(paths), worth) for path in paths))
    best = min(filter(_ends_differ, options), key=lambda o: (sum(c[0] for c in o), o))
    return [
        Route(path, tuple((slot,) for slot in slots))
        for path, (_, slots) in zip(paths, best, strict=True)
    ]


def _choices(path: Path, frame: int, worth: Counter[tuple[Link, int]]) -> list[_Choice]:
    """The best slots along a path, for each way to choose its first slot and its last."""
    choices: list[_Choice] = [(0, ())]
    for hop in pairwise(path):
        longer = [
            (loss - worth[hop, slot], (*slots, slot))
            for loss, slots in choices
            for slot in range(1, frame + 1)
            if slots[-1:] != (slot,)
        ]
        # Later entries overwrite earlier ones, so the best goes last.
        choices = list({(c[1][0], c[1][-1]): c for c in sorted(longer, reverse=True)}.values())
    return choices


def _ends_differ(option: tuple[_Choice, ...]) -> bool:
    return all(len({slots[end] for _, slots in option}) == len(option) for end in (0, -1))


def renumber(routes: list[Route], frame: int, before: list[Route]) -> list[Route]:
    """The same schedule with its slots reordered, so that many links keep their earlier slots."""
    earlier = {route.path: route.slots for route in before}
    votes = Counter(
        pair
        for route in routes
        for new, old in zip(route.slots, earlier.get(route.path, ()), strict=False)
        # Long frames would make this quadratic, and nobody follows a slot through those.
        for pair in product(new[:50], old[:50])
    )
    moved: dict[int, int] = {}
    free = dict.fromkeys(range(1, frame + 1))
    for (new, old), _ in votes.most_common():
        if new not in moved and old in free:
            moved[new] = old
            del free[old]
    moved |= zip([slot for slot in range(1, frame + 1) if slot not in moved], free, strict=True)
    return [
        Route(route.path, tuple(tuple(sorted(moved[slot] for slot in hop)) for hop in route.slots))
        for route in routes
    ]
