"""Theorem 3: a reduction from SAT to whether one more connection fits in four slots.

The reduction is ours, not the authors'. Lesson 10 draws it and proves it.
Formulas and assignments are written as in DIMACS: 2 is the variable x2, and -2 its negation.
The literals are numbered from 1 as they are written, and the k-th has the nodes ak, bk and so on.
"""

from collections.abc import Iterable, Mapping, Sequence
from itertools import count, cycle, pairwise
from numbers import Integral
from typing import Any

import networkx as nx

from wgpviz.model import Graph, InputError, Node, Plan, Problem, Route, verify

Formula = list[list[int]]
Assignment = dict[int, bool]


def as_formula(clauses: Any) -> Formula:
    """The clauses as lists of whole numbers."""
    if not _is_list(clauses):
        raise InputError(f"Give a list of clauses, such as [[1, -2], [2, 3]], not {clauses!r:.60}.")
    formula = []
    for clause in clauses:
        if not _is_list(clause):
            raise InputError(
                f"A clause is a list of literals, such as [1, -2], not {clause!r:.60}."
            )
        formula.append([_literal(literal) for literal in clause])
    return formula


def as_assignment(formula: Formula, given: Any) -> Assignment:
    """A value for each of the formula's variables, from a dict or from the true literals.

    >>> as_assignment([[1, -3]], [-3, 1])
    {1: True, 3: False}
    """
    if isinstance(given, Mapping):
        if any(_literal(key) < 0 or value not in (True, False) for key, value in given.items()):
            raise InputError(f"Map each variable's number to True or False, not {given!r:.60}.")
        given = [key if value else -key for key, value in given.items()]
    if not _is_list(given):
        raise InputError(f"Give an assignment as {{1: True, 2: False}} or [1, -2]: {given!r:.60}.")
    true = set(map(_literal, given))
    for x in variables(formula):
        if (x in true) == (-x in true):
            raise InputError(
                f"The assignment gives x{x} {'both values' if x in true else 'no value'}."
            )
    return {x: x in true for x in variables(formula)}


def variables(formula: Formula) -> list[int]:
    """The variables that occur, in order."""
    return sorted({abs(literal) for clause in formula for literal in clause})


def written(*literals: int) -> str:
    """A literal, or a clause of them.

    >>> written(1, -2)
    'x1 or ¬x2'
    """
    return " or ".join(f"¬x{-n}" if n < 0 else f"x{n}" for n in literals) or "empty"


def _is_list(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | Mapping)


def _literal(value: Any) -> int:
    if isinstance(value, bool) or not isinstance(value, Integral) or value == 0:
        raise InputError(
            f"A literal is a whole number other than 0, such as 2 or -2, not {value!r:.60}."
        )
    return int(value)


Connection = tuple[Route, Route]  # A primary and its backup.


def theorem3(clauses: Iterable[Iterable[int]]) -> Plan:
    """A plan of four slots, with room for s→d exactly when the formula can be satisfied.

    Clauses are as in DIMACS: ``[[1, -2], [2]]`` is (x1 or not x2) and x2. The new primary has to
    choose a value for each variable, and its backup has to pass a true literal of each clause.
    Rates and capacities are 1, interference is 1-hop, and links fail.

    A literal may repeat, and the variables' numbers may have gaps. An empty clause is false. A
    formula with no clauses is true, and its backup is a link from s to d.

    >>> import wgpviz as wgp
    >>> wgp.fit_disjoint(wgp.reductions.theorem3([[1, -2]]), "s", "d").slots
    4
    >>> wgp.fit_disjoint(wgp.reductions.theorem3([[1], [-1]]), "s", "d") is None
    True
    """
    formula = as_formula(clauses)
    return plan_of(network(formula), connections(formula))


def plan_from_assignment(
    clauses: Iterable[Iterable[int]], assignment: Mapping[int, bool] | Iterable[int]
) -> Plan:
    """Theorem 3, one way: the plan with s→d added, by an assignment that satisfies the formula.

    The assignment is ``{1: True, 2: False}``, or the true literals, ``[1, -2]``.

    >>> import wgpviz as wgp
    >>> plan = wgp.reductions.plan_from_assignment([[1, 2], [-2]], [1, -2])
    >>> plan.primary.routes[-1]
    <Route s–p0–p1–u2–v2–p2–d in slots 3, 4, 3, 4, 3, 4>
    >>> plan.backups[-1]
    <Route s–c1–q1–c3–d in slots 1, 2, 1, 2>
    """
    formula = as_formula(clauses)
    values, backup = as_assignment(formula, assignment), ["s"]
    for i, (gates, end) in enumerate(zip(numbered(formula), _junctions(formula)[1:], strict=False)):
        true = [k for k, literal in gates.items() if values[abs(literal)] == (literal > 0)]
        if not true:
            raise InputError(
                f"The assignment leaves clause {i + 1} ({written(*formula[i])}) false."
            )
        backup += [f"c{true[0]}", end]
    arrival = _route(primary_for(formula, values), 3, 4), _route(backup if formula else "sd", 1, 2)
    return plan_of(network(formula), [*connections(formula), arrival])


def assignment_from_plan(clauses: Iterable[Iterable[int]], plan: Plan) -> Assignment:
    """Theorem 3, the other way: the sides of the diamonds that the new primary takes.

    >>> import wgpviz as wgp
    >>> plan = wgp.fit_disjoint(wgp.reductions.theorem3([[-2]]), "s", "d")
    >>> wgp.reductions.assignment_from_plan([[-2]], plan)
    {2: False}
    """
    formula = as_formula(clauses)
    if not isinstance(plan, Plan) or plan.backups is None:
        raise InputError(f"Expected theorem3's plan with s→d added, not {plan!r:.60}.")
    routes = list(zip(plan.primary.routes, plan.backups, strict=True))
    if not routes or not (arrival := routes[-1][0]) or plan.problem.demands[-1][:2] != ("s", "d"):
        raise InputError('The plan does not carry s→d last. fit_disjoint(plan, "s", "d") adds it.')
    links = [set(map(frozenset, G.edges)) for G in (plan.problem.graph, network(formula))]
    if links[0] != links[1] or routes[:-1] != connections(formula):
        raise InputError("The plan is not the one that theorem3 makes of these clauses.")
    if plan.slots > 4:
        raise InputError(f"Only four slots force an assignment, and this takes {plan.slots}.")
    if not (verdict := verify(plan)):
        raise InputError(f"The plan is not valid: {verdict.violations[0]}.")
    return {x: tuple(side(formula, x, True)[:2]) in arrival.hops for x in variables(formula)}


def connections(formula: Formula) -> list[Connection]:
    """Two for each literal. Its own has a backup through the gate c, and a guard fills 3 and 4."""

    def route(letters: str, k: int, *slots: int) -> Route:
        return _route([f"{letter}{k}" for letter in letters], *slots)

    return [
        connection
        for gates in numbered(formula)
        for k in gates
        for connection in (
            (route("auvb", k, 1, 2), route("acb", k, 1, 2)),
            (route("yacbz", k, 3, 4), route("yz", k, 3)),
        )
    ]


def side(formula: Formula, x: int, value: bool) -> list[str]:
    """One side of a variable's diamond. It runs along u–v of each literal that it makes false."""
    i, false = variables(formula).index(x), -x if value else x
    passed = [k for gates in numbered(formula) for k in gates if gates[k] == false]
    return [f"p{i}", *(f"{letter}{k}" for k in passed for letter in "uv"), f"p{i + 1}"]


def primary_for(formula: Formula, values: Assignment) -> list[str]:
    """The way along the variable road that stands for an assignment."""
    sides = (side(formula, x, values[x]) for x in variables(formula))
    return ["s", "p0", *(node for path in sides for node in path[1:]), "d"]


def network(formula: Formula) -> Graph:
    """The variable road above, the clause road below, and the connections that tie them."""
    G, left = nx.Graph(), 1.0
    G.add_nodes_from([("s", {"pos": (0, -2)}), ("p0", {"pos": (left, 0)})])
    for x in variables(formula):
        sides = {0.6: side(formula, x, True), -0.6: side(formula, x, False)}
        width = max(map(len, sides.values())) - 1
        for height, path in sides.items():
            for i, node in enumerate(path[1:], 1):
                G.add_node(node, pos=(left + width * i / (len(path) - 1), height))
            nx.add_path(G, path)
        left += width
        G.nodes[path[-1]]["pos"] = (left, 0)
    G.add_node("d", pos=(left + 1, -2))
    G.add_edges_from([("s", "p0"), (f"p{len(variables(formula))}", "d")])
    if not formula:
        G.add_edge("s", "d")
    stops, step = _junctions(formula), (left + 1) / max(1, len(formula))
    G.add_nodes_from((q, {"pos": (i * step, -3)}) for i, q in enumerate(stops[1:-1], 1))
    for i, gates in enumerate(numbered(formula)):
        for row, k in enumerate(gates):
            across, up = (i + 0.5) * step, -3 + 1.3 * ((len(gates) - 1) / 2 - row)
            up -= 0.65 * max(0, len(gates) - 2)  # A tall clause grows downwards.
            G.add_node(f"c{k}", pos=(across, up))
            nx.add_path(G, [stops[i], f"c{k}", stops[i + 1]])
            places = {"a": (-0.7, 0.3), "b": (0.7, 0.3), "y": (-0.3, 0.6), "z": (0.3, 0.6)}
            G.add_nodes_from(
                (f"{n}{k}", {"pos": (across + x, up + y)}) for n, (x, y) in places.items()
            )
    G.add_edges_from(hop for pair in connections(formula) for route in pair for hop in route.hops)
    return G


def plan_of(G: Graph, given: Sequence[Connection]) -> Plan:
    """These connections in four slots, each on its backup just when its primary is broken."""
    primaries, backups = (tuple(pair[i] for pair in given) for i in (0, 1))
    problem = Problem.of(G, [(route.path[0], route.path[-1]) for route in primaries])
    after: dict[Any, list[Route]] = {}
    for i, primary in enumerate(primaries):
        for hop in primary.hops:
            after.setdefault(problem.link(hop), list(primaries))[i] = backups[i]
    recoveries = {link: tuple(routes) for link, routes in after.items()}
    # The method's name is what lets fit_disjoint and disjoint_protect add to a plan.
    return Plan.of(problem, 4, primaries, recoveries, "disjoint_protect", backups=backups)


def numbered(formula: Formula) -> list[dict[int, int]]:
    """For each clause, its literals by their numbers."""
    numbers = count(1)
    return [{next(numbers): literal for literal in clause} for clause in formula]


def _junctions(formula: Formula) -> list[str]:
    return ["s", *(f"q{i}" for i in range(1, len(formula))), "d"]


def _route(path: Sequence[Node], *slots: int) -> Route:
    hops = zip(pairwise(path), cycle(slots), strict=False)
    return Route(tuple(path), tuple((slot,) for _, slot in hops))
