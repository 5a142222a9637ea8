"""Section V-D: a primary and a backup for each demand. The paper only sketches this method.

In wired networks it is known as shared backup path protection, routed active path first. Ours are
the exact rule for which routes can be on air together (``on_air_after``), and the way out of a
trap, a primary that leaves no backup: it is replaced by one of a shortest disjoint pair.
"""

from collections.abc import Iterable, Iterator
from typing import Any

from wgpviz.model import Graph, InputError, Plan, Problem
from wgpviz.protection.core.frame import Frame, IndexedRoute, Translator, length
from wgpviz.protection.core.instance import Instance, without
from wgpviz.protection.heuristics.arrivals import protected_arrivals
from wgpviz.protection.heuristics.disjoint_pairs import DisjointPairs
from wgpviz.protection.heuristics.find_path import find_route
from wgpviz.solver import report


class Arrivals:
    """The primaries and backups so far, to which demands are added one at a time."""

    def __init__(self, problem: Problem, old: Plan | None, best_effort: bool) -> None:
        if old and old.backups is None:
            raise InputError(
                f"A plan made by {old.method!r} has no fixed backups for disjoint_protect to "
                "build on. Add demands to it with minimum_protect."
            )
        self.instance, self.best_effort = Instance(problem), best_effort
        self.pairs, self.translator = DisjointPairs(self.instance), Translator(self.instance)
        self.primaries = list(self.translator.indexed(old.primary.routes if old else ()))
        self.backups = list(self.translator.indexed((old.backups or ()) if old else ()))
        self.slots = old.slots if old else 0
        carried = len(old.primary.routes) if old else 0
        self.waiting = [k for k in self.pairs.routable if k >= carried]

    def arrive(self, k: int) -> Iterator[str]:
        """Give demand k its two routes, yielding the kind of each step as it is taken."""
        instance = self.instance
        everything = self.blocked_by([*self.primaries, *self.backups])
        self.primaries[k] = primary = find_route(everything, k, self.slots)
        yield "primary"
        if not (risks := self.pairs.risks(k, primary.path)):
            return
        surviving = without(instance.dead_links(risks), [1.0] * len(instance.links))
        if instance.cheapest_path(k, surviving) is None:
            path, _ = self.pairs.shortest(k)
            off_path = set(range(len(instance.links))) - set(path)
            self.primaries[k] = primary = find_route(everything, k, self.slots, off_path)
            risks = self.pairs.risks(k, primary.path)
            yield "trap"
        concurrent = self.blocked_by(self.on_air_after(k, risks))
        self.backups[k] = find_route(concurrent, k, self.frame, instance.dead_links(risks))
        yield "backup"

    def on_air_after(self, k: int, risks: frozenset[int]) -> Iterator[IndexedRoute | None]:
        """The other demands' routes that are on air after at least one of these failures."""
        for j, primary in enumerate(self.primaries):
            if j != k and primary:
                ends = self.instance.demands[j] if self.instance.by_node else ()
                if not risks <= {*self.instance.elements(j, primary.path), *ends}:
                    yield primary
                if risks & self.pairs.risks(j, primary.path):
                    yield self.backups[j]

    def blocked_by(self, routes: Iterable[IndexedRoute | None]) -> Frame:
        """A frame in which these routes, which may overlap each other, hold their slots."""
        frame = Frame(self.instance)
        for route in filter(None, routes):
            frame.reserve(route)
        return frame

    @property
    def frame(self) -> int:
        """The slots that the routes so far need."""
        return max(self.slots, length(self.primaries), length(self.backups))

    def steps(self) -> Iterator[tuple[int, str]]:
        """Take every arrival, yielding the demand and kind of each step."""
        for k in self.waiting:
            report(f"Routing demand {k + 1} of {len(self.primaries)}")
            yield from ((k, kind) for kind in self.arrive(k))
            self.slots = self.frame


def disjoint_protect(
    existing: Graph | Plan,
    demands: Iterable[Any],
    *,
    interference: Any = None,
    failures: str | None = None,
    best_effort: bool | None = None,
) -> Plan:
    """Give each demand in turn a primary and a disjoint backup, both by find_path.

    A backup reuses the slots of its own failed primary, and shares slots with the backups of
    demands that cannot fail with it. Start from a bare network, or from a two-route plan, whose
    routes and slots all stay as they are. The options are those of ``protect``.

    >>> import wgpviz as wgp
    >>> wgp.disjoint_protect(wgp.examples.fig5(), [("a", "d"), ("g", "i")]).backups
    (<Route a–e–f–d in slots 1, 2, 1>, <Route g–e–f–i in slots 1, 2, 1>)
    """
    state = Arrivals(*protected_arrivals(existing, demands, interference, failures, best_effort))
    for _ in state.steps():
        pass
    return state.pairs.plan(
        "disjoint_protect", state.primaries, state.backups, state.best_effort, state.slots
    )
