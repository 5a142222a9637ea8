"""Finds the links that are on air together, though they interfere."""

from collections import defaultdict
from collections.abc import Hashable, Iterator, Sequence
from functools import cache
from itertools import combinations, pairwise

import networkx as nx

from wgpviz.model.network import Link, link_name
from wgpviz.model.problem import Problem
from wgpviz.model.schedule import Route
from wgpviz.model.verifier.runs import as_bits


class Air:
    """A link needs some places to be quiet, and is heard in some.

    Under K hops the places are nodes, and under a conflict graph they are links.
    """

    def __init__(self, problem: Problem) -> None:
        self.graph, self.rule = problem.graph, problem.interference
        self.rivals: dict[Hashable, set[Hashable]] = defaultdict(set)
        for pair in () if isinstance(self.rule, int) else self.rule:
            for link in pair:
                self.rivals[link] |= pair
        # Most routes recur in most of a plan's schedules, and so do most slots' contents.
        self.bits, self.heard, self.among = (
            cache(self._bits),
            cache(self._heard),
            cache(self._among),
        )

    def clashes(self, routes: Sequence[Route]) -> Iterator[tuple[int, Link, Link, str]]:
        """Each slot and pair of links that clash in it, with the reason."""
        if self._plainly_apart(routes):
            return
        on_air: dict[int, list[Link]] = defaultdict(list)
        for route in routes:
            for hop, slots in zip(pairwise(route.path), route.slots, strict=False):
                for slot in slots:
                    on_air[slot].append(hop)
        for slot, links in on_air.items():
            yield from ((slot, *clash) for clash in self.among(tuple(links)))

    def _plainly_apart(self, routes: Sequence[Route]) -> bool:
        """A quick test of all slots at once, as bit masks. False proves nothing."""
        on_air: dict[Link, int] = defaultdict(int)
        for route in routes:
            for hop, bits in zip(pairwise(route.path), self.bits(route), strict=False):
                if bits is None or (before := on_air[hop]) & (mask := bits[1] << bits[0]):
                    return False
                on_air[hop] = before | mask
        noisy: dict[Hashable, int] = defaultdict(int)
        for link, mask in on_air.items():
            for place in self._quiet(link):
                if noisy[place] & mask:
                    return False
            for place in self.heard(link):
                noisy[place] |= mask
        return True

    def _bits(self, route: Route) -> list[tuple[int, int] | None]:
        return list(map(as_bits, route.slots))

    def _quiet(self, link: Link) -> Sequence[Hashable]:
        return link if isinstance(self.rule, int) else (frozenset(link),)

    def _heard(self, link: Link) -> set[Hashable]:
        if not isinstance(self.rule, int):
            return {frozenset(link), *self.rivals[frozenset(link)]}
        reach, ends = nx.single_source_shortest_path_length, filter(self.graph.has_node, link)
        return {*link, *(node for end in ends for node in reach(self.graph, end, self.rule - 1))}

    def _among(self, links: tuple[Link, ...]) -> list[tuple[Link, Link, str]]:
        return [
            (e, f, _reason(e, f))
            for e, f in combinations(links, 2)
            if not self.heard(e).isdisjoint(self._quiet(f))
        ]


def _reason(e: Link, f: Link) -> str:
    if e in (f, f[::-1]):
        return f"{link_name(e)} is used twice"
    how = next((f"share {node}" for node in e if node in f), "interfere")
    return f"{link_name(e)} and {link_name(f)} {how}"
