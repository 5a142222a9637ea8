"""Equations (2) to (10) of the paper, each a function of the symbols ``m`` (see Symbols).

The objective returns an expression. Every other function yields one family of constraints.
"""

from collections.abc import Iterator
from itertools import combinations, pairwise, product
from typing import Any, TypeAlias

from mip import LinExpr, minimize, xsum

from wgpviz.protection.milp.symbols import Symbols

Constraints: TypeAlias = Iterator[LinExpr]


def objective(m: Symbols) -> Any:
    """(2) Use as few slots as possible."""
    return minimize(xsum(m.s[t] for t in m.T))


# Before a failure


def flow_before(m: Symbols) -> Constraints:
    """(3) Each demand leaves its source, reaches its target, and stops nowhere else."""
    for d, i in product(m.D, m.V):
        leaving = xsum(m.x[d, i, j] for j in m.neighbours(i))
        arriving = xsum(m.x[d, j, i] for j in m.neighbours(i))
        yield leaving - arriving == m.supply(d, i)


def interference_before(m: Symbols) -> Constraints:
    """(4) Two distinct links share a slot only if they do not interfere."""
    for (e, g), t in product(combinations(m.E, 2), m.T):
        yield xsum(m.lam[d, e, t] + m.lam[d, g, t] for d in m.D) <= 1 + m.I(e, g)


def one_at_a_time_before(m: Symbols) -> Constraints:
    """(5) In one slot, a link carries only one demand."""
    for e, t in product(m.E, m.T):
        yield xsum(m.lam[d, e, t] for d in m.D) <= 1


def capacity_before(m: Symbols) -> Constraints:
    """(6) A demand that crosses a link, in either direction, gets the slots that it needs."""
    for d, (i, j) in product(m.D, m.E):
        crosses = m.x[d, i, j] + m.x[d, j, i]
        yield m.need(d, (i, j)) * crosses <= xsum(m.lam[d, (i, j), t] for t in m.T)


def slot_used_before(m: Symbols) -> Constraints:
    """(6b) A slot counts as used once any link is on air in it. Unnumbered in the paper."""
    for d, e, t in product(m.D, m.E, m.T):
        yield m.lam[d, e, t] <= m.s[t]


# After each failure f


def flow_after(m: Symbols) -> Constraints:
    """(7) Each demand still gets through. The failed link is in neither sum."""
    for f, d, i in product(m.F, m.D, m.V):
        leaving = xsum(m.y[d, i, j, f] for j in m.neighbours(i, f))
        arriving = xsum(m.y[d, j, i, f] for j in m.neighbours(i, f))
        yield leaving - arriving == m.supply(d, i, f)


def interference_after(m: Symbols) -> Constraints:
    """(8) Two distinct links that are left share a slot only if they do not interfere."""
    for f in m.F:
        for (e, g), t in product(combinations(m.links(f), 2), m.T):
            yield xsum(m.delta[d, e, t, f] + m.delta[d, g, t, f] for d in m.D) <= 1 + m.I(e, g)


def one_at_a_time_after(m: Symbols) -> Constraints:
    """(9) In one slot, a link still carries only one demand."""
    for f in m.F:
        for e, t in product(m.links(f), m.T):
            yield xsum(m.delta[d, e, t, f] for d in m.D) <= 1


def capacity_after(m: Symbols) -> Constraints:
    """(10) A demand that crosses a link after the failure gets the slots that it needs."""
    for f in m.F:
        for d, (i, j) in product(m.D, m.links(f)):
            crosses = m.y[d, i, j, f] + m.y[d, j, i, f]
            yield m.need(d, (i, j)) * crosses <= xsum(m.delta[d, (i, j), t, f] for t in m.T)


def slot_used_after(m: Symbols) -> Constraints:
    """(10b) A slot counts as used if any failure puts it on air. Unnumbered in the paper."""
    for f in m.F:
        for d, e, t in product(m.D, m.links(f), m.T):
            yield m.delta[d, e, t, f] <= m.s[t]


# Ours, not the paper's. They leave the optimum as it is, and let CBC prove it far sooner.


def slot_order(m: Symbols) -> Constraints:
    """(ours) Slots are alike, so use the first ones."""
    for t, later in pairwise(m.T):
        yield m.s[later] <= m.s[t]


def cliques_before(m: Symbols) -> Constraints:
    """(ours) Among links that all interfere, a used slot serves one, and an unused slot none."""
    for clique, t in product(m.cliques, m.T):
        yield xsum(m.lam[d, e, t] for d in m.D for e in clique) <= m.s[t]


def cliques_after(m: Symbols) -> Constraints:
    """(ours) The same after each failure."""
    for f, clique, t in product(m.F, m.cliques, m.T):
        left = [e for e in m.links(f) if e in clique]
        yield xsum(m.delta[d, e, t, f] for d in m.D for e in left) <= m.s[t]
