"""Theorem 3's question, answered exactly: does an arrival fit in the slots that there are?

The slots open to the backup depend on which failures hit the primary, so one time-indexed integer
program chooses both routes and their slots together. Before it comes an infeasibility pre-check: a
short depth-first enumeration, which refutes most arrivals that do not fit, with no solver.
"""

from collections import defaultdict
from collections.abc import Iterator, Mapping
from fractions import Fraction
from functools import cache
from itertools import combinations, product

from wgpviz.model import InputError, Node, Plan
from wgpviz.protection.core.checks import verified
from wgpviz.protection.core.frame import Frame, IndexedRoute, IndexedRoutes, Translator, first_slots
from wgpviz.protection.core.instance import Instance, LinkPath, bits, without
from wgpviz.protection.heuristics.arrivals import check_sound, with_arrivals
from wgpviz.solver import Program, checkpoint
from wgpviz.solver.program import conserve, path_taken

_PRECHECK_STEPS = 5000  # Few enough to cost little beside the integer program that may follow.


def fit_disjoint(plan: Plan, s: Node, d: Node, *, rate: float | Fraction = 1) -> Plan | None:
    """The plan with a demand from s to d added in its present slots, or None if none fits.

    The arrival gets a primary and a disjoint backup, with as few links in all as can be, and
    every earlier route keeps its path and slots. ``disjoint_protect`` settles on a primary before
    it looks for a backup, and so may add a slot where this search does not. The question is
    NP-complete (Theorem 3), so on a large network the answer can take long.

    Parameters
    ----------
    plan
        A plan from ``disjoint_protect``, or from this function.
    s, d, rate
        The arriving demand.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> plan = wgp.disjoint_protect(wgp.examples.fig5(), [("a", "d")])
    >>> wgp.fit_disjoint(plan, "g", "i").slots
    2
    >>> wgp.fit_disjoint(plan, "b", "c") is None
    True
    """
    if not isinstance(plan, Plan) or plan.method != "disjoint_protect" or plan.backups is None:
        raise InputError(f"fit_disjoint adds to a plan from disjoint_protect, not to {plan!r}.")
    plan.check_readable()
    check_sound(plan.faults)
    instance = Instance(with_arrivals(plan.problem, [(s, d, rate)]))
    translator, k = Translator(instance), len(plan.problem.demands)
    before = translator.indexed(plan.primary.routes)
    elements = instance.all_elements
    after = {
        element: translator.indexed(plan.after(instance.failure(element)).routes)
        for element in elements
    }
    if _plainly_infeasible(instance, plan.slots, before, after):
        return None
    if (pair := _by_integer_program(instance, plan.slots, before, after)) is None:
        return None
    primary, backup = pair
    hit = instance.elements(k, primary.path)
    extended = translator.plan(
        plan.method,
        (*before[:k], primary),
        {
            element: (*routes[:k], backup if element in hit else primary)
            for element, routes in after.items()
        },
        lower_bound=plan.lower_bound,
        best_effort=plan.best_effort,
        slots=plan.slots,
    )
    backups = (*plan.backups, backup and translator.route(k, backup))
    return verified(extended.annotated(backups=backups))


class _RouteVariables:
    """The variables of one route for the arrival: the links that it takes, and their slots."""

    def __init__(self, program: Program, instance: Instance, slots: int) -> None:
        self.program, self.instance = program, instance
        self.source, self.target = instance.demands[-1]
        self.arc = {
            (u, v): program.variable(int(v != self.source and u != self.target), cost=1)
            for ends in instance.ends
            for u, v in (ends, ends[::-1])
        }
        self.on_air = [[program.variable(1) for _ in range(slots)] for _ in instance.links]
        for e, (u, v) in enumerate(instance.ends):
            needed = dict.fromkeys([self.arc[u, v], self.arc[v, u]], -instance.need[-1][e])
            program.row(dict.fromkeys(self.on_air[e], 1) | needed, "==", 0)
        for clique, t in product(instance.cliques, range(slots)):
            program.row({self.on_air[e][t]: 1 for e in clique}, "<=", 1)

    def conserve_flow(self, unless: int | None = None) -> None:
        """The route runs from source to target, unless that variable is 1."""
        cut_off = {} if unless is None else {self.source: {unless: -1}}
        others = (v for v in range(len(self.instance.nodes)) if v != self.target)
        conserve(self.program, self.arc, {self.source: 1}, cut_off, at=others)

    def forbid_subtours(self) -> None:
        """Miller, Tucker and Zemlin's constraints: nodes rank ever higher along the route."""
        nodes = len(self.instance.nodes)
        rank = [self.program.variable(nodes - 1, integer=False) for _ in range(nodes)]
        for (u, v), taken in self.arc.items():
            self.program.row({rank[u]: 1, rank[v]: -1, taken: nodes}, "<=", nodes - 1)

    def uses(self, element: int, sign: int = 1) -> dict[int, int]:
        """Terms that add up to ``sign`` if the route crosses this link or enters this node."""
        if self.instance.by_node:
            return {self.arc[w, element]: sign for w, _ in self.instance.neighbours[element]}
        u, v = self.instance.ends[element]
        return {self.arc[u, v]: sign, self.arc[v, u]: sign}

    def clashing(self, routes: IndexedRoutes) -> list[int]:
        """The variables that would put the route on air against these routes."""
        blocked = Frame(self.instance, routes).blocked
        return [self.on_air[e][t] for e, mask in enumerate(blocked) for t in bits(mask)]

    def route(self, values: list[float]) -> IndexedRoute | None:
        """The route in a solution."""
        walk = path_taken(self.arc, values, self.source, self.target)
        path = self.instance.links_along(self.instance.nodes[v] for v in walk)
        masks = (sum(int(values[x]) << t for t, x in enumerate(self.on_air[e])) for e in path)
        return IndexedRoute(path, tuple(masks)) if path else None


def _by_integer_program(
    instance: Instance, slots: int, before: IndexedRoutes, after: dict[int, IndexedRoutes]
) -> tuple[IndexedRoute, IndexedRoute | None] | None:
    program, ends = Program(), instance.demands[-1]
    primary = _RouteVariables(program, instance, slots)
    backup = _RouteVariables(program, instance, slots)
    primary.conserve_flow()
    primary.forbid_subtours()  # A subtour could pass for sharing another primary's failures.
    # No node's failure can break a primary of one link, so it needs no backup.
    backup.conserve_flow(unless=primary.arc.get(ends) if instance.by_node else None)
    program.row(dict.fromkeys(primary.clashing(before), 1), "==", 0)
    alike = defaultdict(list)
    for element, routes in after.items():
        if not (instance.by_node and element in ends):
            program.row(primary.uses(element) | backup.uses(element), "<=", 1)
            alike[routes].append(element)
    for routes, elements in alike.items():
        checkpoint()
        # These routes meet the backup if any of these failures hits the primary, and they meet the
        # primary unless every one does.
        any_hit, every_hit = program.variable(1), program.variable(1)
        for element in elements:
            program.row({any_hit: 1} | primary.uses(element, -1), ">=", 0)
            program.row({every_hit: 1} | primary.uses(element, -1), "<=", 0)
        for variable in primary.clashing(routes):
            program.row({variable: 1, every_hit: -1}, "<=", 0)
        for variable in backup.clashing(routes):
            program.row({variable: 1, any_hit: 1}, "<=", 1)
    if (solution := program.solve()) is None:
        return None
    route = primary.route(solution.values)
    assert route is not None
    return route, backup.route(solution.values)


class _TooLong(Exception):
    pass


def _plainly_infeasible(
    instance: Instance, slots: int, before: IndexedRoutes, after: Mapping[int, IndexedRoutes]
) -> bool:
    """Whether every primary that is open to the last demand leaves no backup. False is no proof."""
    k, steps = len(instance.demands) - 1, iter(range(_PRECHECK_STEPS))
    (source, target), need = instance.demands[k], instance.need[k]

    @cache
    def blocked(routes: IndexedRoutes) -> list[int]:
        return Frame(instance, routes).blocked

    def open_paths(taken: list[int], dead: frozenset[int]) -> Iterator[LinkPath]:
        free = [first_slots(slots) & ~mask for mask in taken]
        shut = dead | {e for e, mask in enumerate(free) if mask.bit_count() < need[e]}
        if not instance.cheapest_path(k, without(shut, [1.0] * len(free))):
            return
        stack: list[tuple[tuple[int, ...], dict[int, int]]] = [((source,), {})]
        while stack:
            nodes, hops = stack.pop()
            if nodes[-1] == target:
                yield tuple(hops)
                continue
            for w, e in instance.neighbours[nodes[-1]]:
                if e in shut or w in nodes:
                    continue
                left = free[e]
                for earlier in hops.keys() & instance.conflicts[e]:
                    left &= ~hops[earlier]
                for chosen in combinations(bits(left), need[e]):
                    if next(steps, None) is None:
                        raise _TooLong
                    stack.append(((*nodes, w), hops | {e: sum(1 << t for t in chosen)}))

    @cache
    def has_backup(primary: LinkPath) -> bool:
        elements, taken = instance.elements(k, primary), [0] * len(need)
        for element in elements:
            taken = [a | b for a, b in zip(taken, blocked(after[element]), strict=True)]
        return not elements or any(open_paths(taken, instance.dead_links(elements)))

    try:
        return not any(map(has_backup, open_paths(blocked(before), frozenset())))
    except _TooLong:
        return False
