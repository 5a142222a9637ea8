"""Solves the MILP in the worker process, where it can be stopped."""

import math
import time
from contextlib import suppress
from dataclasses import replace
from typing import Any

import networkx as nx

from wgpviz.model import Node, Plan, Problem, Route, SolverError, conflict_graph, verify
from wgpviz.model.plan import Routes
from wgpviz.model.words import counted
from wgpviz.protection.milp.families import build
from wgpviz.protection.milp.size import check_size, size
from wgpviz.protection.milp.solution import Reading, read
from wgpviz.solver import TimeUp, report, run, seconds_left


def solve_milp(problem: Problem, *, start: Plan) -> Plan:
    """The optimal plan, or when time runs out the best one so far, with the MILP's own bound.

    ``start`` is any valid plan. Its frame is the model's set of slots, and CBC is asked only for
    a shorter one: if there is none, that proves ``start`` optimal.
    """
    check_size(problem, start.slots)
    best = replace(start, method="milp", lower_bound=0, backups=None)
    if not start.slots:
        return best
    numbered = _numbered(problem)
    with suppress(TimeUp):
        report(f"Relaxing the MILP: {size(problem, start.slots)}")
        best = replace(best, lower_bound=run(_relaxed_bound, numbered, start.slots))
        if not best.is_optimal:
            report(f"Solving the MILP for fewer than {counted(start.slots, 'slot')}")
            found, proven = run(_shorter, numbered, start.slots, deadline())
            best = _improved(best, problem, found) if found else best
            best = replace(best, lower_bound=best.slots) if proven else best
    if not (verdict := verify(best)):
        raise SolverError(f"CBC returned a plan that is not valid: {verdict.violations[0]}.")
    return best


def deadline() -> float:
    """When CBC should stop, by the wall clock, to hand over its best before it is killed."""
    return time.time() + 0.85 * seconds_left() - 0.05


def optimise(model: Any, until: float) -> tuple[set[int] | None, bool]:
    """The numbers of the variables that are 1 (None: no solution), and whether that is final."""
    model.max_mip_gap = 0
    model.preprocess = 0  # It is behind most reports of wrong verdicts.
    status = model.optimize(max_seconds=max(0.01, until - time.time())).name
    if status in ("OPTIMAL", "FEASIBLE"):
        ones = {variable.idx for variable in model.vars if variable.x > 0.5}
    elif status in ("INFEASIBLE", "INT_INFEASIBLE", "CUTOFF", "NO_SOLUTION_FOUND"):
        ones = None
    else:
        raise SolverError(f"CBC stopped without an answer (status {status}).")
    # CBC can mistake a search that its clock cut short for one that is complete.
    return ones, status not in ("FEASIBLE", "NO_SOLUTION_FOUND") and time.time() < until


def _relaxed_bound(problem: Problem, slots: int) -> int:
    model = build(problem, slots, {})[0].model
    if (status := model.optimize(relax=True).name) != "OPTIMAL":
        raise SolverError(f"CBC could not solve the MILP's relaxation (status {status}).")
    return math.ceil(float(model.objective_value) - 1e-4)


def _shorter(problem: Problem, slots: int, until: float) -> tuple[Reading | None, bool]:
    m, _ = build(problem, slots, {})
    m.s[slots].ub = 0
    ones, final = optimise(m.model, until)
    return None if ones is None else read(m, ones), final


def _numbered(problem: Problem) -> Problem:
    """The problem with its nodes numbered, since a caller's own nodes may not pickle."""
    number = {node: i for i, node in enumerate(problem.graph)}
    G = nx.empty_graph(len(number))
    for u, v, capacity in problem.graph.edges(data="capacity", default=1):
        G.add_edge(number[u], number[v], capacity=capacity)
    conflicts = nx.relabel_nodes(
        conflict_graph(problem.graph, problem.interference), lambda e: (number[e[0]], number[e[1]])
    )
    demands = [(number[s], number[d], rate) for s, d, rate in problem.demands]
    return Problem.of(G, demands, conflicts, problem.failures)


def _improved(best: Plan, problem: Problem, found: Reading) -> Plan:
    nodes: dict[Node, Node] = dict(enumerate(problem.graph))

    def renamed(routes: Routes) -> Routes:
        return tuple(r and Route(tuple(nodes[i] for i in r.path), r.slots) for r in routes)

    after = dict(zip(problem.cases, map(renamed, found.after), strict=True))
    primary = renamed(found.primary)
    return Plan.of(problem, found.slots, primary, after, "milp", best.lower_bound, best.best_effort)
