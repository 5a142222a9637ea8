"""Lemma 4, Theorem 1 and Theorem 2: disjoint paths, asked for as a schedule of two slots.

The Disjoint Connecting Paths Problem gives a graph and some pairs of nodes, and asks for a path
between each pair such that no two paths share a node. Each reduction returns a network of unit
links, with its unit demands in ``graph["demands"]``. Interference is 1-hop.
"""

from collections.abc import Iterable, Sequence
from itertools import count, pairwise
from typing import Any

import networkx as nx

from wgpviz.model import (
    Graph,
    InputError,
    Link,
    Node,
    Plan,
    Problem,
    Route,
    Schedule,
    as_demands,
    check_network,
    verify,
)
from wgpviz.model.layout import positions


def theorem1(G: Graph, pairs: Iterable[Any]) -> Graph:
    """The network whose demands fit into two slots exactly when the disjoint paths exist.

    It is G itself, with unit links and a demand for each pair. The pairs must not share a node.

    >>> import networkx as nx
    >>> import wgpviz as wgp
    >>> crossing = [(0, 2), (1, 3)]
    >>> network = wgp.reductions.theorem1(nx.cycle_graph(4), crossing)
    >>> wgp.schedule(network, network.graph["demands"]).slots > 2
    True
    """
    check_network(G)
    demands = as_demands(G, pairs)
    if any(demand.rate != 1 for demand in demands):
        raise InputError("The reductions need demands of rate 1: give pairs (source, target).")
    _check_apart([demand[:2] for demand in demands], "pairs")
    network = nx.Graph(demands=[demand[:2] for demand in demands])
    network.add_nodes_from((node, {"pos": pos}) for node, pos in positions(G).items())
    nx.set_node_attributes(network, nx.get_node_attributes(G, "label"), "label")
    network.add_edges_from((u, v) for u, v in G.edges if u != v)
    return network


def schedule_from_paths(G: Graph, paths: Iterable[Sequence[Node]]) -> Schedule:
    """Lemma 4, one way: along node-disjoint paths, slots 1 and 2 can simply alternate.

    >>> import networkx as nx
    >>> import wgpviz as wgp
    >>> wgp.reductions.schedule_from_paths(nx.cycle_graph(6), [[0, 1, 2], [3, 4]]).routes
    (<Route 0–1–2 in slots 1, 2>, <Route 3–4 in slots 1>)
    """
    found = _checked_paths(G, paths)
    network = theorem1(G, [(path[0], path[-1]) for path in found])
    return Schedule(Problem.of(network, network.graph["demands"]), _alternate(found), slots=2)


def paths_from_schedule(schedule: Schedule) -> list[list[Node]]:
    """Lemma 4, the other way: a relay is busy in both slots, so no other path can touch it.

    >>> import networkx as nx
    >>> import wgpviz as wgp
    >>> schedule = wgp.reductions.schedule_from_paths(nx.cycle_graph(6), [[0, 1, 2], [3, 4]])
    >>> wgp.reductions.paths_from_schedule(schedule)
    [[0, 1, 2], [3, 4]]
    """
    if not isinstance(schedule, Schedule):
        raise InputError(f"Expected a schedule, not {schedule!r}.")
    _check_apart([demand[:2] for demand in schedule.problem.demands], "pairs")
    if schedule.slots > 2:
        raise InputError(f"Only two slots force disjoint paths, and this takes {schedule.slots}.")
    if not (verdict := verify(schedule)):
        raise InputError(f"The schedule is not valid: {verdict.violations[0]}.")
    paths = [route.path if route else () for route in schedule.routes]
    return [list(path) for path in _checked_paths(schedule.problem.graph, paths)]


def theorem2(G: Graph, pairs: Iterable[Any]) -> Graph:
    """The network that two slots can protect exactly when the disjoint paths exist in G.

    Each link becomes two parallel two-link paths, so no single link failure changes which nodes
    can be joined by disjoint paths. A new node's ``replaces`` is the link that it stands in for.

    >>> import networkx as nx
    >>> import wgpviz as wgp
    >>> network = wgp.reductions.theorem2(nx.path_graph("sd"), [("s", "d")])
    >>> list(network), wgp.protect(network, network.graph["demands"]).slots
    (['s', 'd', 'm1', 'm2'], 2)
    """
    network = theorem1(G, pairs)
    links, taken = list(network.edges), set(map(str, G))
    names = (f"m{i}" for i in count(1) if f"m{i}" not in taken)
    network.remove_edges_from(links)
    for u, v in links:
        start, end = (complex(*network.nodes[node]["pos"]) for node in (u, v))
        for side in (0.18j, -0.18j):
            place, middle = start + (end - start) * (0.5 + side), next(names)
            network.add_node(middle, pos=(place.real, place.imag), replaces=(u, v))
            nx.add_path(network, [u, middle, v])
    return network


def plan_from_paths(G: Graph, paths: Iterable[Sequence[Node]]) -> Plan:
    """Theorem 2, one way: each path's backup takes the other side of every link, in the same slots.

    >>> import networkx as nx
    >>> import wgpviz as wgp
    >>> plan = wgp.reductions.plan_from_paths(nx.path_graph("sd"), ["sd"])
    >>> plan.primary.routes, plan.after(("m1", "d")).routes
    ((<Route s–m1–d in slots 1, 2>,), (<Route s–m2–d in slots 1, 2>,))
    """
    found = _checked_paths(G, paths)
    network = theorem2(G, [(path[0], path[-1]) for path in found])
    primaries, backups = (_alternate(_through(network, p, side) for p in found) for side in (0, 1))
    after: dict[Any, tuple[Route, ...]] = {
        link: (*primaries[:i], backups[i], *primaries[i + 1 :])
        for i, primary in enumerate(primaries)
        for link in primary.hops
    }
    problem = Problem.of(network, network.graph["demands"])
    # Every route has a relay, and a relay needs two slots.
    least = 2 if found else 0
    return Plan.of(problem, 2, primaries, after, "theorem2", lower_bound=least, backups=backups)


def paths_from_plan(plan: Plan) -> list[list[Node]]:
    """Theorem 2, the other way: the primaries are disjoint by Lemma 4, so drop the new nodes.

    >>> import networkx as nx
    >>> import wgpviz as wgp
    >>> plan = wgp.reductions.plan_from_paths(nx.cycle_graph(6), [[0, 1, 2], [3, 4]])
    >>> wgp.reductions.paths_from_plan(plan)
    [[0, 1, 2], [3, 4]]
    """
    if not isinstance(plan, Plan):
        raise InputError(f"Expected a plan, not {plan!r}.")
    nodes = plan.problem.graph.nodes
    paths = paths_from_schedule(plan.primary)
    return [[node for node in path if "replaces" not in nodes[node]] for path in paths]


def _alternate(paths: Iterable[Sequence[Node]]) -> tuple[Route, ...]:
    return tuple(Route(tuple(p), tuple((1 + i % 2,) for i in range(len(p) - 1))) for p in paths)


def _through(network: Graph, path: Sequence[Node], side: int) -> list[Node]:
    """A path of G, taken through one of the two new nodes of each link."""

    def middle(link: Link) -> Any:
        return [node for node in network[link[0]] if node in network[link[1]]][side]

    return [path[0], *(node for link in pairwise(path) for node in (middle(link), link[1]))]


def _checked_paths(G: Graph, paths: Iterable[Sequence[Node]]) -> list[list[Node]]:
    check_network(G)
    try:
        found = [list(path) for path in paths]
    except TypeError:
        raise InputError(f"Paths must be a list of lists of nodes, not {paths!r}.") from None
    for path in found:
        if len(path) < 2 or not nx.is_simple_path(G, path):
            raise InputError(f"{path!r} is not a path of the network.")
    _check_apart(found, "paths")
    return found


def _check_apart(groups: Iterable[Sequence[Node]], what: str) -> None:
    seen: set[Node] = set()
    for node in (node for group in groups for node in group):
        if node in seen:
            raise InputError(f"Lemma 4 needs node-disjoint {what}, but two share node {node!r}.")
        seen.add(node)
