"""The shortest pair of disjoint paths for a demand, and the plan that two routes each make."""

from collections import Counter
from collections.abc import Sequence
from itertools import pairwise

import networkx as nx

from wgpviz.model import Plan
from wgpviz.protection.checks import unavoidable
from wgpviz.protection.exact.bounds import quick_bound
from wgpviz.protection.frame import Leg, Legs, Translator, exposed
from wgpviz.protection.instance import Instance, Path


class Pairs:
    """Finds disjoint pairs. Under best effort a pair shares only what no path can avoid."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        cuts = unavoidable(instance.problem)
        self.routable = [k for k, found in enumerate(cuts) if found is not None]
        self.shared = [frozenset(instance.numbered(found or ())) for found in cuts]

    def risks(self, k: int, path: Path) -> frozenset[int]:
        """The failures that would switch demand k from this primary to its backup."""
        return frozenset(self.instance.parts(k, path)) - self.shared[k]

    def shortest(self, k: int) -> tuple[Path, Path]:
        """Two paths of least total length (Suurballe's problem), the shorter first."""
        instance, (source, target) = self.instance, self.instance.demands[k]
        # Node v is entered at ~v and left at v. A part that can fail carries one path only.
        arcs, once = nx.DiGraph(), set()
        for v in range(len(instance.nodes)):
            arcs.add_edge(~v, v, weight=0)
            once |= {(~v, v)} if instance.by_node and v not in self.shared[k] else set()
        for e, (u, v) in enumerate(instance.ends):
            arcs.add_edges_from([(u, ~v), (v, ~u)], weight=1)
            once |= set() if instance.by_node or e in self.shared[k] else {(u, ~v), (v, ~u)}
        first = list(pairwise(nx.shortest_path(arcs, source, ~target)))
        for u, v in first:
            arcs.add_edge(v, u, weight=-arcs[u][v]["weight"])
        arcs.remove_edges_from(once.intersection(first))
        second = list(pairwise(nx.bellman_ford_path(arcs, source, ~target)))
        flow = Counter(first + second) - Counter((v, u) for u, v in first + second)
        left = [(u, ~v) for u, v in flow.elements() if u >= 0]
        one, other = sorted((self._follow(k, left), self._follow(k, left)), key=len)
        return one, other

    def _follow(self, k: int, arcs: list[tuple[int, int]]) -> Path:
        """Take one path out of a flow."""
        instance, (v, target), path = self.instance, self.instance.demands[k], []
        while v != target:
            u, v = next(arc for arc in arcs if arc[0] == v)
            arcs.remove((u, v))
            path.append(instance.link_number[instance.nodes[u], instance.nodes[v]])
        return tuple(path)

    def plan(
        self,
        method: str,
        primaries: Sequence[Leg | None],
        backups: Sequence[Leg | None],
        best_effort: bool,
        slots: int = 0,
    ) -> Plan:
        """The plan in which each failure switches the demands that it hits to their backups."""
        instance, primary = self.instance, tuple(primaries)
        switched = {part: list(primary) for part in exposed(instance, primary)}
        for k, leg in enumerate(primary):
            for part in instance.parts(k, leg.path) if leg else ():
                switched[part][k] = None if part in self.shared[k] else backups[k]
        after: dict[int, Legs] = {part: tuple(legs) for part, legs in switched.items()}
        return Translator(instance).plan(
            method,
            primary,
            after,
            lower_bound=quick_bound(instance, primary, after),
            best_effort=best_effort,
            backups=tuple(backups),
            slots=slots,
        )
