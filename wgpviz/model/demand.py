"""A demand: traffic that must get from a source to a target."""

import math
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any, NamedTuple

from wgpviz.model.errors import InputError
from wgpviz.model.network import Graph, Node, check_node, positive


class Demand(NamedTuple):
    """Traffic from ``source`` to ``target``. At rate 1 it needs one slot on each unit link."""

    source: Node
    target: Node
    rate: float | Fraction = 1

    def __str__(self) -> str:
        return f"{self.source}→{self.target}"


def as_demands(G: Graph, demands: Iterable[Any]) -> tuple[Demand, ...]:
    """Check a list of ``(source, target)`` or ``(source, target, rate)`` against the network."""
    # Iterating over a dict of rates would drop the rates without a word.
    if isinstance(demands, str | dict) or not isinstance(demands, Iterable):
        raise InputError(
            f"Demands must be a list such as [('s', 'd'), ('a', 'c', 2)], not {demands!r:.60}."
        )
    own = {node: node for node in G}
    return tuple(_as_demand(G, own, item) for item in demands)


def _as_demand(G: Graph, own: dict[Node, Node], item: Any) -> Demand:
    parts = () if isinstance(item, str | dict) or not isinstance(item, Iterable) else tuple(item)
    if len(parts) not in (2, 3):
        raise InputError(
            f"A demand is (source, target) or (source, target, rate), not {item!r}. "
            "One demand also goes in a list: [('s', 'd')]."
        )
    check_node(G, parts[0])
    check_node(G, parts[1])
    demand = Demand(own[parts[0]], own[parts[1]], *parts[2:])
    if demand.source == demand.target:
        raise InputError(f"Demand {demand} goes from node {demand.source!r} to itself.")
    positive(demand.rate, f"The rate of demand {demand}")
    return demand


@lru_cache(maxsize=4096, typed=True)
def slots_needed(rate: float | Fraction, capacity: float | Fraction = 1) -> int:
    """The slots in each frame that a demand of this rate takes on a link of this capacity.

    >>> slots_needed(2, 0.5), slots_needed(1, 2), slots_needed(0.3, 0.1)
    (4, 1, 3)
    """
    return math.ceil(positive(rate, "A rate") / positive(capacity, "A capacity"))
