"""Wireless 1+1 with its pairs chosen together, so that the busiest node carries least.

The built-in ``one_plus_one`` takes whichever shortest pair it finds first, one demand at a time.
Here an integer program chooses them all. Odd-set inequalities join it as cutting planes, which
settles ties between equal loads in favour of the shorter frame. Where the frame meets the program's
bound, no other choice of pairs has a shorter one. Every shipped frame does, but for three
``connected`` graphs that are one slot above it.
"""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

import networkx as nx

from wgpviz.model import Graph, Link, Node, Problem, Schedule
from wgpviz.protection.core.frame import Translator, length
from wgpviz.protection.core.instance import Instance
from wgpviz.protection.core.lower_bounds import Inequalities, LinkPaths
from wgpviz.protection.heuristics.one_plus_one import tightest
from wgpviz.single.disjoint_paths import shortest_pair
from wgpviz.solver import Program
from wgpviz.solver.program import conserve, path_taken, require_feasible


def balanced_pairs(
    G: Graph, demands: Sequence[Any], interference: Any = 1, *, shortest: bool = True
) -> Schedule:
    """Two link-disjoint paths for each unit demand, all on air. Each demand is listed twice.

    With ``shortest``, only pairs of the least total length are allowed. Otherwise any pair is.

    >>> G, demands = nx.complete_graph(4), [(0, 1)]
    >>> balanced_pairs(G, demands).slots, balanced_pairs(G, demands, shortest=False).slots
    (3, 2)
    """
    ends = [demand[:2] for demand in demands]
    instance = Instance(Problem.of(G, [pair for pair in ends for _ in range(2)], interference))
    inequalities, program = Inequalities(instance), Program()
    frame = program.variable(cost=1)
    flows = [_two_paths(program, G, s, d, shortest) for s, d in ends]
    on_link = defaultdict(list)
    for arcs in flows:
        for arc, variable in arcs.items():
            on_link[instance.link_number[arc]].append(variable)
    # Under 1-hop interference every node's load is even. Saying so spares the solver a long search.
    half = program.variable()
    program.row({half: 2, frame: -1}, "<=", 0)
    known = 0
    while True:
        for g in range(known, len(inequalities.groups)):
            is_node = instance.one_hop and g < len(instance.cliques)
            limit = {half: -2} if is_node else {frame: -inequalities.rhs_per_slot[g]}
            program.row({x: 1 for e in inequalities.groups[g] for x in on_link[e]} | limit, "<=", 0)
        known = len(inequalities.groups)
        values = require_feasible(program.search()).values
        paths: LinkPaths = [
            instance.links_along(path)
            for arcs, (s, d) in zip(flows, ends, strict=True)
            for path in _paths_taken(arcs, values, s, d)
        ]
        if not inequalities.separate(paths, round(values[frame])):
            routes, _ = tightest(instance, paths)
            named, bound = Translator(instance).routes(routes), round(values[frame])
            return Schedule(instance.problem, named, length(routes), lower_bound=bound)


def _two_paths(program: Program, G: Graph, s: Node, d: Node, shortest: bool) -> dict[Link, int]:
    """A 0-1 variable for each arc that the demand may use, and rows that make them a flow of 2."""
    arcs = [(u, v) for link in G.edges for u, v in (link, link[::-1]) if u != d and v != s]
    from_s, to_d = (nx.single_source_shortest_path_length(G, end) for end in (s, d))
    hops = sum(len(path) - 1 for path in shortest_pair(G, s, d, "edge"))
    longest = hops - from_s[d] if shortest else len(G)  # The other path takes from_s[d] at least.
    near = [(u, v) for u, v in arcs if u in from_s and from_s[u] + to_d[v] < longest]
    flow = {arc: program.variable(1) for arc in near}
    # A link that is used both ways cancels out, so an arc's limit of 1 keeps the paths disjoint.
    conserve(program, flow, {s: 2, d: -2})
    if shortest:
        program.row(dict.fromkeys(flow.values(), 1), "<=", hops)
    return flow


def _paths_taken(
    arcs: dict[Link, int], values: list[float], s: Node, d: Node
) -> tuple[tuple[Node, ...], ...]:
    """A flow of 2 as two paths with no link in common."""
    net = {(u, v): x for (u, v), x in arcs.items() if (v, u) not in arcs or not values[arcs[v, u]]}
    first = path_taken(net, values, s, d)
    for arc in nx.utils.pairwise(first):
        del net[arc]
    return first, path_taken(net, values, s, d)
