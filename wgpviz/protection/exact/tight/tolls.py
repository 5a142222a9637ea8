"""Prices on the limits, learnt while paths are being chosen, which show up hopeless choices.

At any prices the demands that remain pay at least for their cheapest paths. Spare room that is
worth less than that cannot hold them. A linear program suggests prices, and sums of whole numbers
apply them.
"""

import numpy as np

from wgpviz.protection.exact.tight.menus import Menus
from wgpviz.solver.simplex import Array, Simplex

SCALE = 1024  # The highest price.
_KEPT = 200  # How many lists of prices are worth applying to every choice.
_SMALL_PRODUCT = 200_000  # Multiplications that OpenBLAS does in one thread.


class Tolls:
    """A column of ``prices`` for each list, and in ``least`` what each demand pays at those."""

    def __init__(self, menus: Menus, share: Array, price: Array) -> None:
        self.owner, self.share = menus.owner, share
        self.starts = np.searchsorted(self.owner, np.arange(self.owner[-1] + 1))
        # Floats are quickest, and hold whole numbers exactly up to a size. A sum beyond that size
        # is rounded, but still exceeds what any spare room is worth.
        small = 2 * SCALE * menus.spare.sum() < 2**24
        self.extra: Array = menus.extra.astype(np.float32 if small else np.float64)
        self.prices = np.vstack([price, np.eye(len(share))]).T.astype(self.extra.dtype)
        self.least = np.minimum.reduceat(self.worth(self.extra), self.starts)
        self._program: Simplex | None = None
        self._offered = np.zeros(len(self.owner), bool)

    def worth(self, lines: Array) -> Array:
        """Each line of weights or room, at each list of prices."""
        # A large product wakes a thread for each core, which is slow where cores are shared.
        size = 1 + _SMALL_PRODUCT // self.prices.size
        worth = np.empty((len(lines), self.prices.shape[1]), self.prices.dtype)
        for start in range(0, len(lines), size):
            lines[start : start + size].dot(self.prices, out=worth[start : start + size])
        return worth

    def learn(self, spare: Array, left: Array) -> bool:
        """Add prices that rule out this spare room, as the last column, if there are any."""
        program = self._program or self._new_program()
        room = np.append(-1.0 * left, spare / self.share)
        while program.minimise(room)[0] > 1e-4:
            price = program.prices[len(left) :].clip(0) / self.share
            price = (price * SCALE / price.max(initial=1e-9)).round().astype(self.extra.dtype)
            paid = self.extra @ price
            least = np.minimum.reduceat(paid, self.starts)
            wanted = left & (
                least < np.minimum.reduceat(np.where(self._offered, paid, np.inf), self.starts)
            )
            if wanted.any():
                cheapest = (paid == least[self.owner]).nonzero()[0]
                self._offer(program, cheapest[cheapest.searchsorted(self.starts[wanted])])
            if left @ least > spare @ price:
                stale = slice(len(price) + 1, -_KEPT + 1)
                self.prices = np.column_stack([np.delete(self.prices, stale, axis=1), price])
                self.least = np.column_stack([np.delete(self.least, stale, axis=1), least])
                return True
            if not wanted.any():
                break
        return False

    def _new_program(self) -> Simplex:
        """Minimise the slots that are lacking, at first with each demand's cheapest few paths."""
        demands, limits = len(self.starts), len(self.share)
        self._program = program = Simplex(demands + limits)
        program.add_columns(np.repeat([[0, -1]], [demands, limits], axis=1), 1)
        order = np.lexsort((self.extra @ self.prices[:, 0], self.owner))
        rank = np.arange(len(order)) - self.starts[self.owner]
        self._offer(program, order[rank < 3 + 200 // demands])
        return program

    def _offer(self, program: Simplex, paths: Array) -> None:
        whose, usage = np.eye(len(self.starts))[self.owner[paths]], self.extra[paths] / self.share
        program.add_columns(np.hstack([-whose, usage]), 1e-6 * usage.sum(axis=1))
        self._offered[paths] = True
