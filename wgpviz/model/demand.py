"""Demands, and the components of a network in which one can survive any one failure."""

import math
import random
from bisect import bisect_right
from collections.abc import Iterable
from fractions import Fraction
from functools import lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

import networkx as nx

from wgpviz.model.errors import InputError
from wgpviz.model.network import Graph, Node, check_network, check_node, positive, whole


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
    fields = () if isinstance(item, str | dict) or not isinstance(item, Iterable) else tuple(item)
    if len(fields) not in (2, 3):
        raise InputError(
            f"A demand is (source, target) or (source, target, rate), not {item!r}. "
            "One demand also goes in a list: [('s', 'd')]."
        )
    check_node(G, fields[0])
    check_node(G, fields[1])
    demand = Demand(own[fields[0]], own[fields[1]], *fields[2:])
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


def protectable_components(G: Graph, failures: str = "link") -> list[list[Node]]:
    """The groups of nodes that no single failure separates, largest first, in G's order."""
    G = check_network(G)
    if failures == "link":
        rest = nx.Graph(G.edges)
        rest.remove_edges_from(list(nx.bridges(G)))
        components = nx.connected_components(rest)
    elif failures == "node":
        components = nx.biconnected_components(G)
    else:
        raise InputError(f"failures must be 'link' or 'node', not {failures!r}.")
    order = {node: i for i, node in enumerate(G)}
    groups = [
        sorted(component, key=order.__getitem__) for component in components if len(component) > 2
    ]
    return sorted(groups, key=lambda group: (-len(group), order[group[0]], order[group[1]]))


def protectable_core(G: Graph, failures: str = "link") -> Graph:
    """The largest part of G that stays connected after any one failure, as a new graph.

    >>> import networkx as nx
    >>> import wgpviz as wgp
    >>> sorted(wgp.protectable_core(nx.lollipop_graph(3, 2)))
    [0, 1, 2]
    """
    keep = set(_nonempty_components(G, failures)[0])
    core = G.copy()
    core.remove_nodes_from([node for node in G if node not in keep])
    core.graph.pop("demands", None)
    return core


def random_demands(
    G: Graph, count: int = 10, seed: int = 0, failures: str = "link"
) -> list[Demand]:
    """Unit demands, each drawn uniformly from the pairs that survive any one failure.

    No pair is drawn twice until every pair has been drawn.

    >>> import networkx as nx
    >>> import wgpviz as wgp
    >>> sorted(sorted(demand[:2]) for demand in wgp.random_demands(nx.lollipop_graph(3, 2), 3))
    [[0, 1], [0, 2], [1, 2]]
    """
    count = whole(count, "The number of demands", 0)
    components, rng = _nonempty_components(G, failures), random.Random(int(seed))
    ends = list(accumulate(len(component) * (len(component) - 1) for component in components))
    demands: list[Demand] = []
    drawn: set[frozenset[Node]] = set()
    while len(demands) < count:
        component = components[bisect_right(ends, rng.randrange(ends[-1]))]
        source, target = rng.sample(component, 2)
        if frozenset((source, target)) not in drawn:
            drawn.add(frozenset((source, target)))
            demands.append(Demand(source, target))
            if 2 * len(drawn) == ends[-1]:
                drawn.clear()
    return demands


def _nonempty_components(G: Graph, failures: str) -> list[list[Node]]:
    if components := protectable_components(G, failures):
        return components
    raise InputError("The network has no cycle, so no part of it can be protected.")
