"""Reads a hop's slots by runs, since high rates put millions of slots in a plan."""

from bisect import bisect
from typing import Any

from wgpviz.model.schedule import slot_run

_LAST_SLOT = 10**6  # A higher one is not worth a mask.


def as_bits(slots: tuple[Any, ...]) -> tuple[int, int] | None:
    """The first slot, and a bit for each slot from it on. None unless they rise from 1 or more.

    >>> as_bits((7, 8, 10)) == (7, 0b1011), as_bits((8, 7)), as_bits((7, 7))
    (True, None, None)
    """
    mask, i, reached = 0, 0, 1
    while i < len(slots):
        if not isinstance(first := slots[i], int) or not reached <= first <= _LAST_SLOT:
            return None
        count = _run_length(slots, i)
        if count > 1 and slots[i : i + count] != slot_run(first, first + count):
            return None
        mask |= (1 << count) - 1 << first - slots[0]
        i, reached = i + count, first + count
    return (slots[0], mask) if slots else None


def _run_length(slots: tuple[Any, ...], i: int) -> int:
    """A guess, which is right if the slots rise."""
    lead = slots[i] - i
    if slots[-1] == lead + len(slots) - 1:
        return len(slots) - i
    return bisect(range(len(slots)), False, i + 1, key=lambda j: slots[j] != lead + j) - i
