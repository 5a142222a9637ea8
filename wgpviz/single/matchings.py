"""A schedule for paths at given rates: the links on air in a slot form a matching.

Matchings are peeled off one at a time. Each must serve every node and odd set that has no slot to
spare, and stays on air until some other one has none.
"""

import math
from collections import Counter, defaultdict
from fractions import Fraction
from itertools import islice, pairwise

import networkx as nx

from wgpviz.model import InputError, Node, Route
from wgpviz.single.disjoint import Path
from wgpviz.solver import checkpoint

LONGEST_FRAME = 100_000

_Link = tuple[int, int]
# Some links, and how many of them can be on air at once.
_Limit = tuple[set[_Link], int]
# Matchings, each with the number of slots for which it is on air.
_Runs = list[tuple[list[_Link], Fraction]]


def carry(rates: dict[Path, Fraction], odd_sets: list[set[Node]]) -> tuple[list[Route], int]:
    """Routes that carry these rates, and their frame. ``odd_sets`` are those known to be crowded.

    >>> carry({tuple("sad"): Fraction(1, 2), tuple("sbcd"): Fraction(1, 3)}, [])[1]
    6
    """
    number = {node: i for i, node in enumerate(dict.fromkeys(v for path in rates for v in path))}
    hops = {p: [(min(e), max(e)) for e in pairwise(number[v] for v in p)] for p in rates}
    frame = math.lcm(*(rate.denominator for rate in rates.values()))
    _check_frame(frame, rates)
    loads = Counter[_Link]()
    for path, rate in rates.items():
        loads.update(dict.fromkeys(hops[path], int(rate * frame)))
    runs = _peel(loads, frame, [{number[v] for v in U} for U in odd_sets])
    # Any order works. This one gives the first route's first link the first slots, and so on.
    runs.sort(key=lambda run: [link not in run[0] for link in loads])
    stretch = math.lcm(*(length.denominator for _, length in runs))
    frame *= stretch
    _check_frame(frame, rates)
    on_air: dict[_Link, list[int]] = defaultdict(list)
    start = 1
    for matching, length in runs:
        end = start + int(length * stretch)
        for link in matching:
            on_air[link] += range(start, end)
        start = end
    unused = {link: iter(slots) for link, slots in on_air.items()}
    return [
        Route(path, tuple(tuple(islice(unused[link], int(rate * frame))) for link in hops[path]))
        for path, rate in rates.items()
    ], frame


def _check_frame(frame: int, rates: dict[Path, Fraction]) -> None:
    if frame > LONGEST_FRAME:
        raise InputError(
            f"The maximum flow is exactly {sum(rates.values())}, but its schedule takes a frame of "
            f"{frame:,} slots, too many to list. pair_flow gives a schedule of 3 slots."
        )


def _peel(loads: Counter[_Link], frame: int, odd_sets: list[set[int]]) -> _Runs:
    """Matchings that give each link its load. At a dead end, learn the odd set to blame."""
    nodes = sorted({node for link in loads for node in link})
    limits = [({link for link in loads if node in link}, 1) for node in nodes]
    limits += [_odd_limit(U, loads) for U in odd_sets]
    runs: _Runs = []
    left, slots = {link: Fraction(load) for link, load in loads.items()}, Fraction(frame)
    while left:
        checkpoint()
        matching, length = _next_run(left, slots, limits)
        if not length:
            return _peel(loads, frame, [*odd_sets, _overfull_set(left, slots)])
        runs.append((matching, length))
        slots -= length
        for link in matching:
            left[link] -= length
        left = {link: load for link, load in left.items() if load}
    return runs


def _odd_limit(U: set[int], links: Counter[_Link]) -> _Limit:
    return {link for link in links if U.issuperset(link)}, len(U) // 2


def _next_run(
    left: dict[_Link, Fraction], slots: Fraction, limits: list[_Limit]
) -> tuple[list[_Link], Fraction]:
    """The most urgent matching, and for how long it can be on air: whole slots if possible."""
    spare = [most * slots - sum(left.get(link, 0) for link in links) for links, most in limits]
    urgency = Counter(dict.fromkeys(left, 1))
    for (links, _), room in zip(limits, spare, strict=True):
        weight = 1000 // math.ceil(room) if room else 1001 * len(limits) * len(left)
        urgency.update(dict.fromkeys(links, weight))
    H = nx.Graph((u, v, {"weight": urgency[u, v]}) for u, v in left)
    matching = sorted((min(link), max(link)) for link in nx.max_weight_matching(H))
    lengths = [left[link] for link in matching]
    for (links, most), room in zip(limits, spare, strict=True):
        if idle := most - len(links.intersection(matching)):
            lengths.append(room / idle)
    return matching, Fraction(math.floor(min(lengths))) or min(lengths)


def _overfull_set(left: dict[_Link, Fraction], slots: Fraction) -> set[int]:
    """An odd set whose links do not fit into the slots, found as a least odd cut (Padberg-Rao)."""
    unit, outside = math.lcm(slots.denominator, *(load.denominator for load in left.values())), -1
    H = nx.Graph((u, v, {"capacity": int(load * unit)}) for (u, v), load in left.items())
    for node, busy in list(H.degree(weight="capacity")):
        H.add_edge(node, outside, capacity=int(slots * unit) - busy)
    tree = nx.gomory_hu_tree(H)
    cuts = []
    for u, v, weight in tree.edges(data="weight"):
        U = set(tree) - nx.node_connected_component(nx.restricted_view(tree, [], [(u, v)]), outside)
        if len(U) % 2:
            cuts.append((weight, sorted(U)))
    return set(min(cuts)[1])
