"""Covers the conflicts with cliques: groups of links of which only one can be on air at a time."""

from collections.abc import Iterator
from functools import reduce
from operator import or_

from wgpviz.model import Problem, conflict_graph


def bits(mask: int) -> Iterator[int]:
    """The positions of a number's 1 bits, lowest first. Sets of slots and links are such masks.

    >>> list(bits(0b1101))
    [0, 2, 3]
    """
    while mask:
        low = mask & -mask
        yield low.bit_length() - 1
        mask ^= low


def conflict_cliques(problem: Problem) -> list[list[int]]:
    """Maximal cliques of link numbers, which between them hold every link and every conflict."""
    conflicts = conflict_graph(problem.graph, problem.interference)
    number = {link: e for e, link in enumerate(conflicts)}
    rivals = [sum(1 << number[other] for other in conflicts[link]) for link in conflicts]
    uncovered = [mask | 1 << e for e, mask in enumerate(rivals)]
    cliques = []
    for e in range(len(rivals)):
        while uncovered[e]:
            members, candidates = 1 << e, rivals[e]
            while candidates:
                newest = next(bits(candidates & uncovered[e] or candidates))
                members |= 1 << newest
                candidates &= rivals[newest]
            cliques.append(list(bits(members)))
            for member in cliques[-1]:
                uncovered[member] &= ~members
    return cliques


def covering(masks: list[int], among: list[int]) -> list[int]:
    """A few of these positions, whose masks have every bit that all their masks have together."""
    chosen, left = [], reduce(or_, map(masks.__getitem__, among))
    while left:
        chosen.append(max(among, key=lambda i: (masks[i] & left).bit_count()))
        left &= ~masks[chosen[-1]]
    return chosen
