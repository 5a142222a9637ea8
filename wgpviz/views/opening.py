"""What the explorer opens on: the caller's choices, with sensible ones for the rest."""

import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import networkx as nx

from wgpviz.model import Graph, InputError, Link, Node, Plan, Problem, Scenario, check_network
from wgpviz.model.layout import positions
from wgpviz.model.protectable import protectable_parts
from wgpviz.model.scenario import FLOW_METHODS, PLAN_METHODS
from wgpviz.views.outcome import as_failures, flow_obstacle

_AT_A_GLANCE = 60  # A network with more nodes is read by zooming, so a demand should be local.


def opening(subject: Any, failed: Any = None, **choices: Any) -> tuple[Scenario, Plan | None]:
    """The scenario for a network, scenario or plan, and the plan if the choices still fit it."""
    choices = {name: value for name, value in choices.items() if value is not None}
    plan = subject if isinstance(subject, Plan) and not choices else None
    if isinstance(subject, Plan):
        problem = subject.problem
        method = subject.method if subject.method in PLAN_METHODS else "optimal"
        rule, kind = problem.interference, problem.failures
        subject = Scenario(problem.graph, problem.demands, method, rule, kind)
    if isinstance(subject, Scenario):
        if choices.get("failures", subject.failures) != subject.failures:
            choices["failed"] = ()
        scenario = replace(subject, **choices)
    else:
        check_network(subject)
        if "demands" not in choices:
            choices["demands"] = default_demands(subject)
        scenario = Scenario(subject, **choices)
        if "method" not in choices:
            scenario = replace(scenario, method=default_method(scenario.problem))
    if choices.get("method") in FLOW_METHODS and (obstacle := flow_obstacle(scenario.problem)):
        raise InputError(f"The method {scenario.method!r} {obstacle}. Try method='optimal'.")
    if failed is not None:
        scenario = replace(scenario, failed=as_failures(scenario.problem, failed))
    return scenario, plan


def default_method(problem: Problem) -> str:
    """The even pair for one unit demand, as in Section III, and otherwise the optimum."""
    return "optimal" if flow_obstacle(problem) or problem.demands[0].rate != 1 else "even_pair"


def default_demands(G: Graph) -> list[Any]:
    """The network's own demands, or else one that has a way round its failures.

    >>> default_demands(nx.lollipop_graph(4, 3))[0] in nx.complete_graph(4).edges
    True
    """
    # A graph cut from a larger one keeps that one's demands.
    own = [demand for demand in G.graph.get("demands", ()) if all(n in G for n in demand[:2])]
    if own:
        return own
    parts = protectable_parts(G, "node")
    part = nx.Graph()
    part.add_nodes_from(parts[0] if parts else G)
    part.add_edges_from([(u, v) for u, v in G.edges if u in part and v in part and u != v])
    places = positions(G) if len(G) > _AT_A_GLANCE else None

    def appeal(candidate: list[Node]) -> tuple[float, ...]:
        # Three links at each end leave a third path to move to. Short links can be seen together.
        ends = candidate[0], candidate[-1]
        spare, hops = min(3, *(part.degree[end] for end in ends)), len(candidate) - 1
        if places is None:
            return hops > 1, spare if parts else 0, hops
        around = [places[n] for end in ends for n in (end, *part[end])]
        return hops > 1, spare, min(hops, 3), -max(math.dist(around[0], p) for p in around)

    best = max(_short_paths(part, 4 if places is None else 3), key=appeal, default=None)
    demands: list[Link] = [(best[0], best[-1])] if best else []
    return demands


def _short_paths(G: Graph, most_hops: int) -> Iterator[list[Node]]:
    for source in list(G)[:: len(G) // 100 + 1]:
        paths = list(nx.single_source_shortest_path(G, source, most_hops).values())
        yield from paths[1 :: len(paths) // 100 + 1]
