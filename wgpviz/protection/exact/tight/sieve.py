"""One path from each demand's menu, within the limits, or a proof that no such choice exists.

Demands choose in turn, and thousands of partial choices go forward together. Choices that leave the
same room are merged, and those that tolls show to be hopeless are dropped. Nothing else is skipped.
"""

from typing import NamedTuple

import numpy as np

from wgpviz.protection.core.programs import No
from wgpviz.protection.exact.tight.menus import Menus
from wgpviz.protection.exact.tight.tolls import Tolls
from wgpviz.solver import checkpoint
from wgpviz.solver.simplex import Array

_NARROW, _WIDE = 300, 6000  # How many choices are extended at once, at first and at most.
_LESSON = 400  # Learning a toll takes as long as about so many choices do.
_FEW_PAIRS, _REMEMBERED = 300, 200_000


class _Choices(NamedTuple):
    """A line for each partial choice: the room that it leaves, and its paths so far."""

    spare: Array
    paths: Array

    def only(self, which: Array | slice) -> "_Choices":
        return _Choices(self.spare[which], self.paths[which])


def sieve(menus: Menus, demands: int, share: Array, price: Array, most: int) -> list[int] | No:
    """The chosen paths, in order. It gives up after the work of about ``most`` partial choices."""
    if len(np.unique(menus.owner)) < demands:
        return False
    # A narrow search is the first to find a routing, and a wide one is the first to end.
    search, width = _Sieve(menus, share, price), _NARROW
    while width < _WIDE / 2:
        if (answer := search.run(width, min(most, 25 * width))) is not None:
            return answer
        width *= 4
    return search.run(_WIDE, most)


class _Sieve:
    def __init__(self, menus: Menus, share: Array, price: Array) -> None:
        self.tolls = tolls = Tolls(menus, share, price)
        self.spare, self.sizes = menus.spare.astype(tolls.extra.dtype), np.bincount(menus.owner)
        self.heaviest = np.maximum.reduceat(tolls.extra, tolls.starts)
        # First come the demands with the most at stake among the fewest paths.
        stake = self.heaviest - np.minimum.reduceat(tolls.extra, tolls.starts)
        stake = stake @ (price / max(1, share @ price) + 1 / share / len(share))
        urgency = np.where(self.sizes > 1, stake / np.log(self.sizes + 0.5), np.inf)
        self.order = np.argsort(-urgency, kind="stable")
        self.turn = np.argsort(self.order)
        self.unexamined = np.zeros(len(self.order))  # Work at each turn since tolls last failed.
        self.rng, self.work = np.random.default_rng(0), 0

    def run(self, width: int, most: int) -> list[int] | No:
        """Search from the start, depth first. The tolls that earlier runs have learnt are kept."""
        stack = [_Choices(self.spare[None], np.zeros((1, 0), np.int32))]
        batch, seen = (width // self.sizes[self.order]).clip(4), [set[bytes]() for _ in self.order]
        while stack:
            checkpoint()
            if self.work >= most:
                return None
            choices = self._extended(stack.pop())
            if not len(choices.spare):
                continue
            if (turn := choices.paths.shape[1]) == len(self.order):
                return sorted(choices.paths[0].tolist())
            if sum(map(len, seen)) > _REMEMBERED:
                max(seen, key=len).clear()
            choices, size = self._examined(self._unseen(choices, seen[turn]), turn), batch[turn]
            if len(choices.spare) > size:
                choices = self._roomiest_first(choices, turn)
            starts = reversed(range(0, len(choices.spare), size))
            stack += [choices.only(slice(start, start + size)) for start in starts]
        return False

    def _extended(self, choices: _Choices) -> _Choices:
        """Each choice with each path of the next demand, where the tolls allow it."""
        tolls, turn = self.tolls, choices.paths.shape[1]
        k, left = self.order[turn], self.turn > turn
        menu, dues = tolls.extra[tolls.starts[k] :][: self.sizes[k]], left @ tolls.least
        able = np.ones((len(choices.spare), len(menu)), bool)
        if able.size > _FEW_PAIRS:
            # A few telling tolls rule out most pairs before they are formed.
            margins = choices.spare[:: 1 + len(able) // 16] @ tolls.prices - dues
            paid = menu[:: 1 + len(menu) // 16] @ tolls.prices
            for toll in np.argsort((margins[:, None] >= paid).sum(axis=(0, 1)))[:12]:
                price = tolls.prices[:, toll]
                able &= (choices.spare @ price - dues[toll])[:, None] >= menu @ price
        i, p = able.nonzero()
        self.work += len(i) + 100
        # Room that the others could never fill makes no difference.
        spare = np.minimum(choices.spare[i] - menu[p], left @ self.heaviest)
        kept = (tolls.worth(spare) >= dues).all(axis=1)
        paths = np.column_stack([choices.paths[i[kept]], tolls.starts[k] + p[kept]])
        return _Choices(spare[kept], paths)

    def _unseen(self, choices: _Choices, seen: set[bytes]) -> _Choices:
        lines = choices.spare.view(f"V{choices.spare[0].nbytes}")[:, 0].tolist()
        new = {line: i for i, line in enumerate(lines) if line not in seen}
        seen.update(new)
        return choices.only(np.array(list(new.values()), int))

    def _roomiest_first(self, choices: _Choices, turn: int) -> _Choices:
        tolls = self.tolls
        slots = tolls.worth(choices.spare) - (self.turn >= turn) @ tolls.least
        slots *= -2 / (tolls.share @ tolls.prices).clip(1)
        return choices.only(np.exp(slots).sum(axis=1).argsort(kind="stable"))

    def _examined(self, choices: _Choices, turn: int) -> _Choices:
        """Learn tolls from a few of the choices, for as long as that saves more than it costs."""
        tolls, left = self.tolls, self.turn >= turn
        each = (self.sizes[self.order[turn]] / 8) ** 0.5
        self.unexamined[turn] += each * len(choices.spare)
        misses = 0
        while self.unexamined[turn] > _LESSON and (count := len(choices.spare)) and misses < 4:
            self.work += _LESSON
            if tolls.learn(choices.spare[self.rng.integers(count)], left):
                worth, due = choices.spare @ tolls.prices[:, -1], left @ tolls.least[:, -1]
                choices = choices.only(worth >= due)
                misses += each * (count - len(choices.spare)) < 0.15 * _LESSON
            else:
                misses += 2
        if misses:
            self.unexamined[turn] = 0
        return choices
