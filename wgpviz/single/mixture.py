"""The rates of the true maximum flow, where the only disjoint pairs are odd.

A relay listens and sends in turn, so it passes on at most 1/2, and s sends at most 1. Every such
flow is a mixture of *options*: a disjoint pair or a single path, at 1/2 on each link. By Edmonds'
theorem a schedule exists if, besides, no odd set U of nodes has links inside it whose rates add up
to more than (|U| - 1) / 2. An option goes over that only if it is a cycle through exactly the
nodes of U. So the only odd sets that matter are those of the pairs in the mixture.

A small linear program finds the best mixture of the options met so far. Its prices make the
links inside crowded odd sets dear, and the cheapest path or pair is the next option. When that
gains nothing, the prices prove that no flow is larger.
"""

import math
from collections import defaultdict
from fractions import Fraction
from itertools import combinations, pairwise

import networkx as nx

from wgpviz.model import Graph, Node
from wgpviz.single.disjoint import Path, Paths, shortest_pair
from wgpviz.single.simplex import maximise


def best_mixture(G: Graph, s: Node, d: Node, start: list[Paths]) -> dict[Paths, Fraction]:
    """Each option's share of a maximum flow. The search begins with the options in ``start``."""
    options = list(start)
    while True:
        odd_sets = [nodes_of(option) for option in options if len(option) == 2]
        rows = [[_links_inside(U, option) for option in options] for U in odd_sets]
        shares, (base, *prices) = maximise(
            [len(option) for option in options],
            [[1] * len(options), *rows],
            [1, *(len(U) - 1 for U in odd_sets)],
        )
        tolls = [(U, price) for U, price in zip(odd_sets, prices, strict=True) if price]
        gainful = [
            option
            for option in _cheapest_options(G, s, d, tolls)
            if len(option) > base + sum(price * _links_inside(U, option) for U, price in tolls)
        ]
        if not gainful:
            return {option: share for option, share in zip(options, shares, strict=True) if share}
        options += gainful
        if halves := _two_halves(options):
            return halves


def path_rates(mixture: dict[Paths, Fraction]) -> dict[Path, Fraction]:
    """The flow along each path of a mixture, the largest first."""
    rates: dict[Path, Fraction] = defaultdict(Fraction)
    for option, share in mixture.items():
        for path in option:
            rates[path] += share / 2
    return dict(sorted(rates.items(), key=lambda item: (-item[1], len(item[0]))))


def nodes_of(option: Paths) -> set[Node]:
    """The nodes that an option visits."""
    return {node for path in option for node in path}


def _links_inside(U: set[Node], option: Paths) -> int:
    return sum(u in U and v in U for path in option for u, v in pairwise(path))


def _cheapest_options(
    G: Graph, s: Node, d: Node, tolls: list[tuple[set[Node], Fraction]]
) -> list[Paths]:
    # Whole numbers, so large that the 1 added for each link only breaks ties.
    unit = (len(G) + 1) * math.lcm(*(price.denominator for _, price in tolls))
    whole = [(U, int(unit * price)) for U, price in tolls]
    priced = G.copy()
    for u, v, link in priced.edges(data=True):
        link["cost"] = 1 + sum(price for U, price in whole if u in U and v in U)
    return [shortest_pair(priced, s, d), (tuple(nx.dijkstra_path(priced, s, d, "cost")),)]


def _two_halves(options: list[Paths]) -> dict[Paths, Fraction]:
    """Two pairs that each leave room in the other's odd set, and so carry 1 between them."""

    def leaves_room(option: Paths, U: set[Node]) -> bool:
        return _links_inside(U, option) <= len(U) - 2

    pairs = [(option, nodes_of(option)) for option in options if len(option) == 2]
    for (one, U), (other, W) in combinations(pairs, 2):
        if leaves_room(one, W) and leaves_room(other, U):
            return {one: Fraction(1, 2), other: Fraction(1, 2)}
    return {}
