"""Slots shared out in fractions among sets of links: a linear program for a fixed load.

If even that needs too long a frame, its prices say why, and become a limit. If not, its sets
rounded down are most of a schedule.
"""

from collections.abc import Iterable, Mapping
from typing import NamedTuple

import numpy as np

from wgpviz.protection.core.together import Together
from wgpviz.solver.simplex import Array, Simplex

_SCALE = 2**20
_REMEMBERED = 200  # The sets that were last of use, which the next program starts from.


class Shares(NamedTuple):
    """The slots that each set gets, and each link's price where the frame is too short."""

    slots: dict[int, float]
    price: dict[int, float]


class Sharing:
    """Solves that program, adding the sets that its prices favour. One load is much like the last,
    so the program is kept."""

    def __init__(self, together: Together) -> None:
        self.together = together
        self._program, self._links = Simplex(0), list[int]()
        self._sets: dict[int, int] = {}  # And when each was last of use.
        self._clock = 0

    def share(self, load: Mapping[int, float], slots: float, hints: Iterable[int] = ()) -> Shares:
        """Carry the load in so many slots, or else in as few as can be."""
        together, self._clock = self.together, self._clock + 1
        fresh = self._make_rows_for(list(load))
        links, program = self._links, self._program
        ranking = [*load, *(e for e in links if e not in load)]
        fresh += [together.filled(hint, ranking) for hint in hints]
        room = -np.array([load.get(e, 0) for e in links], float)
        while True:
            fresh = [s for s in dict.fromkeys(fresh) if s not in self._sets]
            self._sets |= dict.fromkeys(fresh, self._clock - 1)
            program.add_columns(-self._members(fresh)[:, links], 1)
            used, price = program.minimise(room), {}
            if used.sum() > slots + 1e-3:
                prices = zip(links, program.prices.tolist(), strict=True)
                price = {e: y for e, y in prices if y > 1e-4 and e in load}
            if not price or self._sets.keys() >= set(fresh := self._favoured(price, ranking)):
                break
        shares = {s: x for s, x in zip(self._sets, used.tolist(), strict=True) if x > 1e-3}
        self._sets |= dict.fromkeys(shares, self._clock)
        return Shares(shares, price)

    def _make_rows_for(self, links: list[int]) -> list[int]:
        """Give these links rows, afresh if the program has grown large. Return sets to add."""
        useful = []
        if len(self._sets) > 3 * _REMEMBERED or len(self._links) > 50 + 2 * len(links):
            useful = sorted(self._sets, key=self._sets.__getitem__)[-_REMEMBERED:]
            self._program, self._links, self._sets = Simplex(0), [], {}
        new = [e for e in links if e not in self._links]
        self._program.add_rows(-self._members(list(self._sets))[:, new])
        self._links += new
        turned = (links[i:] + links[:i] for i in map(links.index, new))
        return useful + [self.together.filled(0, ranking) for ranking in turned]

    def _favoured(self, price: dict[int, float], links: list[int]) -> list[int]:
        """Sets that are worth more than the slot that they take. A narrow search comes first."""
        whole = {e: round(y * _SCALE) for e, y in price.items()}
        for width in (25, 3000):
            found, sure = self.together.dearest(whole, width)
            sets = [self.together.filled(s, links) for worth, s in found if worth > 1.0001 * _SCALE]
            if sets or sure:
                break
        return sets

    def _members(self, sets: list[int]) -> Array:
        size = len(self.together.silenced) // 8 + 1
        packed = np.frombuffer(b"".join(s.to_bytes(size, "little") for s in sets), np.uint8)
        return np.unpackbits(packed.reshape(-1, size), axis=1, bitorder="little").astype(float)
