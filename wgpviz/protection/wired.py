"""The wired baseline: the same network without interference, and what one failure costs it.

It is the maximum concurrent flow (Shahrokhi and Matula, 1990), as an arc-flow linear program that
is solved again only for the failures that no flow found so far avoids.
"""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from fractions import Fraction
from functools import partial
from typing import Any

import networkx as nx

from wgpviz.model import Failure, Graph, InputError, Link, Node, NoPathError, Problem
from wgpviz.model.network import positive
from wgpviz.solver import Program, checkpoint, run
from wgpviz.solver.program import Cbc, conserve, require_feasible

_TOLERANCE = 1e-9


@dataclass(frozen=True, repr=False)
class WiredProtection:
    """The multiple of its rate that every demand can send, ``before`` and ``after`` a failure.

    ``worst`` is that failure, which leaves the least, or None if no failure costs anything.
    """

    before: Fraction
    after: Fraction
    worst: Failure | None

    @property
    def loss(self) -> Fraction:
        """The share of the flow that is given up to survive any one failure."""
        return 1 - self.after / self.before

    def __repr__(self) -> str:
        return (
            f"<Wired flow {self.before}, or {self.after} with protection: "
            f"{float(self.loss):.0%} lost>"
        )


def wired_flow(
    G: Graph, s: Node, d: Node, failed: Iterable[Any] = (), failures: str = "link"
) -> Fraction:
    """The maximum flow from s to d if links did not interfere, without the failed elements.

    >>> import wgpviz as wgp
    >>> print(wired_flow(wgp.examples.fig1(), "s", "d", [("s", "b")]))
    2
    """
    problem = Problem.of(G, [(s, d)], failures=failures)
    return _maximum_flows(problem, failed)[0]


def wired_protection(
    G: Graph, demands: Iterable[Any], *, failures: str = "link"
) -> WiredProtection:
    """What protection costs a wired network: the loss of maximum flow under the worst failure.

    Several demands share the links, and all send the same multiple of their rates: the maximum
    concurrent flow. Flows may split, and a link's two directions share its capacity. The
    fractions are read from a linear program, and are right to about one part in a million.
    The parameters are those of ``protect``.

    >>> import wgpviz as wgp
    >>> wgp.wired_protection(wgp.examples.fig1(), [("s", "d")])
    <Wired flow 3, or 2 with protection: 33% lost>
    """
    problem = Problem.of(G, demands, failures=failures)
    if not problem.demands:
        raise InputError("There are no demands, so there is no flow to protect.")
    alone = []
    for demand, flow in zip(problem.demands, _maximum_flows(problem, []), strict=True):
        if not flow:
            raise NoPathError(f"Demand {demand} has no path: its ends are not connected.")
        alone.append(flow / positive(demand.rate, "A rate"))
    # No demand sends more than it could alone. Measuring in that unit suits the LP's tolerances.
    unit = min(alone)
    before, after, worst = run(_before_and_after, *_concurrent_flow(problem, unit))
    first, last = (unit * Fraction(value).limit_denominator(10**6) for value in (before, after))
    return WiredProtection(first, last, problem.cases[worst] if last < first else None)


def _maximum_flows(problem: Problem, failed: Iterable[Any]) -> list[Fraction]:
    """Each demand's maximum flow, were it alone."""
    wires = problem.surviving(failed)
    for u, v, wire in wires.edges(data=True):
        exact = positive(problem.graph[u][v].get("capacity", 1), "A capacity")
        wire["capacity"] = int(exact) if exact.denominator == 1 else exact
    # Edmonds-Karp adds and subtracts only, so fractions stay exact.
    residual = nx.flow.build_residual_network(wires, "capacity")
    flows = []
    for s, d, _ in problem.demands:
        checkpoint()
        flows.append(
            Fraction(nx.flow.edmonds_karp(wires, s, d, residual=residual).graph["flow_value"])
        )
    return flows


# For each failure, the load of each link that it takes down, and the waiver of each demand that
# ends there. Both are variables.
_Cases = list[tuple[list[int], list[int]]]


def _concurrent_flow(problem: Problem, unit: Fraction) -> tuple[Program, _Cases]:
    """The LP, whose first variable is the multiple. Demands with one source travel as one flow."""
    program, total = Program(), sum(float(demand.rate) for demand in problem.demands)
    variable = partial(program.variable, integer=False)
    multiple = variable(1, cost=-1)
    waived = {variable(0): demand for demand in problem.demands}
    loads = {
        (u, v): variable(min(1.0, float(capacity) / float(unit) / total))
        for u, v, capacity in problem.graph.edges(data="capacity", default=1)
    }
    crossing: dict[Link, dict[int, float]] = {link: {load: -1} for link, load in loads.items()}
    for source in dict.fromkeys(demand.source for demand in problem.demands):
        # Links work both ways, so the targets can as well send to their source.
        arcs = {arc: variable() for e in loads if e[0] != e[1] for arc in (e[::-1], e)}
        sent: dict[Node, dict[int, float]] = defaultdict(lambda: defaultdict(float))
        for waiver, (s, d, rate) in waived.items():
            if s == source:
                sent[d][multiple] += float(rate) / total
                sent[d][waiver] -= float(rate) / total
        senders = dict.fromkeys(u for u, _ in arcs if u != source)
        conserve(program, arcs, varying=sent, at=senders)
        for arc, flow in arcs.items():
            crossing[problem.link(arc)][flow] = 1
    for terms in crossing.values():
        program.row(terms, "==", 0)
    if problem.failures == "link":
        return program, [([load], []) for load in loads.values()]
    return program, [
        ([loads[e] for e in loads if v in e], [x for x in waived if v in waived[x][:2]])
        for v in problem.graph
    ]


def _before_and_after(program: Program, cases: _Cases) -> tuple[float, float, int]:
    """The concurrent flow, its least value after a failure, and that failure's number."""
    cbc = Cbc(program)

    def solve(down: list[int], dropped: list[int]) -> list[float]:
        with cbc.upper_bounds(dict.fromkeys(down, 0) | dict.fromkeys(dropped, 1)):
            return require_feasible(cbc.solve()).values

    flow = solve([], [])
    before, after, worst, undecided = flow[0], flow[0], 0, list(range(len(cases)))
    while True:
        # A flow of at least `after` that does without some links shows that their loss is no worse.
        carried = {case: sum(flow[load] for load in cases[case][0]) for case in undecided}
        undecided = [case for case in undecided if carried[case] > _TOLERANCE]
        if not undecided or after < _TOLERANCE:
            return before, after, worst
        case = max(undecided, key=carried.__getitem__)
        undecided.remove(case)
        found = solve(*cases[case])
        if found[0] < after - _TOLERANCE:
            after, worst = found[0], case
        if not cases[case][1]:  # A flow that leaves a demand out says nothing of other failures.
            flow = found
