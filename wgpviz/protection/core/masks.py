"""Sets of slots as bit masks, in which bit 0 is slot 1. High rates make them thousands long."""

from bisect import bisect_left
from functools import lru_cache

from wgpviz.model.schedule import slot_run


@lru_cache(maxsize=16)
def first(slots: int) -> int:
    """The mask of a whole frame."""
    return (1 << slots) - 1


def lowest(mask: int, count: int) -> int:
    """The lowest ``count`` bits of a mask, or 0 if it has fewer."""
    if count > 16:
        return _lowest_of_many(mask, count)
    if mask.bit_count() < count:
        return 0
    rest = mask
    for _ in range(count):
        rest &= rest - 1
    return mask ^ rest


def _lowest_of_many(mask: int, count: int) -> int:
    """They mostly lie close together, so only a window from the first of them is counted."""
    skipped = max((mask ^ mask - 1).bit_length() - 1, 0)
    mask >>= skipped
    width = count
    while (window := mask & (1 << width) - 1).bit_count() < count:
        if window == mask:
            return 0
        width *= 4
    if width > count:
        widths = range(width + 1)
        width = bisect_left(
            widths, count, width // 4, key=lambda w: (window & (1 << w) - 1).bit_count()
        )
    return (window & (1 << width) - 1) << skipped


@lru_cache(maxsize=4096)
def slot_numbers(mask: int) -> tuple[int, ...]:
    """The slots in a mask, counted from 1."""
    slots: list[int] = []
    while mask:
        stop = mask.bit_length()
        start = (mask ^ (1 << stop) - 1).bit_length()
        mask &= (1 << start) - 1
        slots[:0] = slot_run(start + 1, stop + 1)
    return tuple(slots)
