"""Paths under way, many thousands at once, and which of them others make needless."""

from typing import NamedTuple

import numpy as np

from wgpviz.solver import checkpoint
from wgpviz.solver.simplex import Array

_PAIRS = 200_000  # How many are compared at once, which memory sets.


class Walks(NamedTuple):
    """A line for each walk, which is one ``link`` longer than the walk ``before`` it (-1: none)."""

    owner: Array
    node: Array
    link: Array
    before: Array
    extra: Array  # What it has added to its owner's least weight in each limit.
    priced: Array  # The same, at the limits' prices.
    total: Array  # The same, added up.
    marks: Array  # Bits that grow with its extras, for a quick first comparison.

    def only(self, which: Array) -> "Walks":
        """These lines."""
        return Walks(*(column[which] for column in self))

    def joined(self, others: "Walks") -> "Walks":
        """These walks, and then the others."""
        return Walks(*map(np.concatenate, zip(self, others, strict=True)))


def summed_up(extra: Array, rate: Array) -> tuple[Array, Array]:
    """The ``total`` and ``marks`` of walks with these extras, for demands of these rates."""
    marks = np.zeros((len(extra), 64), bool)
    levels = np.hstack([extra > 0, extra > rate[:, None]])[:, :64]
    marks[:, : levels.shape[1]] = levels
    return extra.sum(axis=1, dtype=np.int64), np.packbits(marks, axis=1).view(np.uint64)[:, 0]


def spans(starts: Array, stops: Array) -> tuple[Array, Array]:
    """Every i, with every j from ``starts[i]`` up to ``stops[i]``.

    >>> [numbers.tolist() for numbers in spans(np.array([0, 7]), np.array([1, 9]))]
    [[0, 1, 1], [0, 7, 8]]
    """
    lengths = stops - starts
    i = np.repeat(np.arange(len(lengths)), lengths)
    return i, np.arange(len(i)) + (stops - lengths.cumsum())[i]


def not_outdone(walks: Walks, asked: Array, target: Array) -> Array:
    """The asked walks that are lighter, in some limit, than each rival. Of equals the first stays.

    A rival has the same owner, and has reached the same node or the owner's target.
    """
    place, scale = walks.node * len(target) + walks.owner, walks.total.max() + 1
    order = np.argsort(keys := place * scale + walks.total, kind="stable")
    keys, marks, rank = keys[order], walks.marks[order], np.empty_like(order)
    rank[order] = np.arange(len(order))
    # In that order, each walk has two spans of rivals that are no heavier in total. For a walk
    # that has arrived they would be the same, so the second is left empty.
    here, owner = place[asked], walks.owner[asked]
    goal = target[owner] * len(target) + owner
    starts = keys.searchsorted(np.append(here, goal) * scale)
    arrived = keys.searchsorted(goal * scale + walks.total[asked], "right") * (here != goal)
    stops, whose = np.append(rank[asked], arrived), np.tile(np.arange(len(asked)), 2)
    # The lightest rivals come first, and leave few walks to be held against the others.
    width, kept = 4, np.ones(len(asked), bool)
    while len(busy := ((starts < stops) & kept[whose]).nonzero()[0]):
        checkpoint()
        width = min(4 * width, 1 + _PAIRS // len(busy))
        starts, stops, whose = starts[busy], stops[busy], whose[busy]
        i, j = spans(starts, np.minimum(stops, starts + width))
        alike = (marks[j] & ~walks.marks[asked[whose]][i] == 0).nonzero()[0]
        mine, rival = whose[i[alike]], order[j[alike]]
        kept[mine[(walks.extra[rival] <= walks.extra[asked[mine]]).all(axis=1)]] = False
        starts = starts + width
    return asked[kept]
