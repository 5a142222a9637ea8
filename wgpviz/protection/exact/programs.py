"""The integer programs that settle a failure case when search and prices have not."""

from collections import defaultdict
from collections.abc import Mapping

from wgpviz.protection.exact.limits import Limits, Paths
from wgpviz.protection.frame import Leg, Legs, lowest
from wgpviz.protection.instance import Case, Instance, without
from wgpviz.solver import Program

Terms = dict[int, float]


class Routing:
    """A path for each served demand, within the load limits: one unit of flow in 0-1 variables."""

    def __init__(self, limits: Limits, case: Case, slots: int) -> None:
        self.instance, self.case, self.program = limits.instance, case, Program()
        self.traffic: dict[int, Terms] = defaultdict(dict)
        self.arcs = {k: self._flow(k) for k in case.served}
        for links, room in zip(limits.groups, limits.room(case, slots), strict=True):
            terms = {x: need for e in links for x, need in self.traffic.get(e, {}).items()}
            self.program.row(terms, "<=", room)

    def _flow(self, k: int) -> dict[int, int]:
        instance, (source, target) = self.instance, self.instance.demands[k]
        balance: dict[int, Terms] = defaultdict(dict)
        arcs = {}
        for e, ends in enumerate(instance.ends):
            for u, v in () if e in self.case.dead else (ends, ends[::-1]):
                if v != source and u != target:
                    x = self.program.variable(upper=1)
                    arcs[x], self.traffic[e][x] = e, instance.need[k][e]
                    balance[u][x], balance[v][x] = 1, -1
        for v, terms in balance.items():
            self.program.row(terms, "==", (v == source) - (v == target))
        return arcs

    def paths(self, values: list[float]) -> Paths:
        """The paths in a solution, without any loops that it holds beside them."""
        paths: Paths = [None] * len(self.instance.demands)
        everything = range(len(self.instance.links))
        for k, arcs in self.arcs.items():
            unused = set(everything) - {e for x, e in arcs.items() if values[x]}
            paths[k] = self.instance.live_path(k, without(unused, [1.0] * len(everything)))
        return paths


def route_exactly(limits: Limits, case: Case, slots: int) -> Paths | None:
    """Paths within the load limits, or None if there are none."""
    routing = Routing(limits, case, slots)
    solution = routing.program.solve()
    return routing.paths(solution.values) if solution else None


def schedule_exactly(limits: Limits, case: Case, slots: int) -> Legs | None:
    """Paths and slots together, or None if the frame is too short. This alone is complete."""
    routing = Routing(limits, case, slots)
    on_air = _slot_variables(routing.program, limits, routing.traffic, slots)
    for e, terms in routing.traffic.items():
        routing.program.row({**terms, **dict.fromkeys(on_air[e], -1)}, "==", 0)
    if (solution := routing.program.solve()) is None:
        return None
    return _share_out(limits.instance, routing.paths(solution.values), on_air, solution.values)


def colour_exactly(limits: Limits, paths: Paths, slots: int) -> Legs | None:
    """Slots for fixed paths, or None if the frame is too short."""
    program, traffic = Program(), limits.traffic(paths)
    on_air = _slot_variables(program, limits, traffic, slots)
    for e, amount in traffic.items():
        program.row(dict.fromkeys(on_air[e], 1), "==", amount)
    solution = program.solve()
    return _share_out(limits.instance, paths, on_air, solution.values) if solution else None


def _slot_variables(
    program: Program, limits: Limits, links: Mapping[int, object], slots: int
) -> dict[int, list[int]]:
    on_air = {e: [program.variable(upper=1) for _ in range(slots)] for e in links}
    for group, share in zip(limits.groups, limits.share, strict=True):
        for t in range(slots):
            program.row({on_air[e][t]: 1 for e in group if e in on_air}, "<=", share)
    return on_air


def _share_out(
    instance: Instance, paths: Paths, on_air: dict[int, list[int]], values: list[float]
) -> Legs:
    """Deal each link's slots out among the demands that cross it."""
    left = {e: sum(1 << t for t, y in enumerate(ys) if values[y]) for e, ys in on_air.items()}

    def take(k: int, e: int) -> int:
        mask = lowest(left[e], instance.need[k][e])
        left[e] ^= mask
        return mask

    return tuple(
        Leg(path, tuple(take(k, e) for e in path)) if path else None for k, path in enumerate(paths)
    )
