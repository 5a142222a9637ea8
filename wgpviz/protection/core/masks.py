"""Sets of slots as bit masks, in which bit 0 is slot 1. High rates make them thousands long."""

import re
from bisect import bisect_left
from functools import lru_cache
from itertools import chain

from wgpviz.protection.core.cliques import bits


def lowest(mask: int, count: int) -> int:
    """The lowest ``count`` bits of a mask, or 0 if it has fewer."""
    if mask.bit_count() < count:
        return 0
    if count > 16:

        def below(width: int) -> int:
            return mask & (1 << width) - 1

        return below(
            bisect_left(range(mask.bit_length()), count, key=lambda w: below(w).bit_count())
        )
    rest = mask
    for _ in range(count):
        rest &= rest - 1
    return mask ^ rest


@lru_cache(maxsize=4096)
def slot_numbers(mask: int) -> tuple[int, ...]:
    """The slots in a mask, counted from 1."""
    if mask.bit_count() < 8:
        return tuple(bits(mask << 1))
    runs = re.finditer("1+", f"{mask << 1:b}"[::-1])
    return tuple(chain.from_iterable(range(*run.span()) for run in runs))
