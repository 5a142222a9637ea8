"""Times even_pair at about 200 nodes, and max_flow at about 25 and 100.

The networks are awkward on purpose: except in the random ones, the shortest pair is odd.
"""

import time
from collections.abc import Callable
from functools import partial
from itertools import combinations, pairwise

import networkx as nx

import wgpviz as wgp
from wgpviz.model import Graph, Node

Case = tuple[Graph, Node, Node]


def ring_of_grids(grids: int, side: int) -> Case:
    """Grids of odd side, joined corner to corner. With an odd number of them, every pair is odd."""
    G = nx.Graph()
    for i in range(grids):
        G.add_edges_from(((i, *u), (i, *v)) for u, v in nx.grid_2d_graph(side, side).edges)
        G.add_edge((i, side - 1, side - 1), ((i + 1) % grids, 0, 0))
    return G, (0, 0, 0), (grids // 2, 0, 0)


def far_odd_cycle(rows: int, columns: int) -> Case:
    """An even pair must cross the whole grid to its one triangle, and come back."""
    G = nx.grid_2d_graph(rows, columns)
    G.add_edge((0, columns - 2), (1, columns - 1))
    nx.add_path(G, [(0, 0), "s", "a", "d", (1, 0)])
    return G, "s", "d"


def long_ring(nodes: int) -> Case:
    """An odd ring."""
    return nx.cycle_graph(nodes), 0, nodes // 2


def dense_detour(nodes: int) -> Case:
    """The only even pairs run along a chain of complete bipartite layers to a far triangle."""
    layers = [[(i, j) for j in range(8)] for i in range(nodes // 8)]
    G = nx.Graph((u, v) for one, other in pairwise(layers) for u in one for v in other)
    G.add_edge(*layers[-1][:2])
    nx.add_path(G, [layers[0][0], "s", "a", "d", layers[1][0]])
    return G, "s", "d"


def random_cases(nodes: int) -> list[Case]:
    """Pairs of nodes in the cores of the paper's random networks."""
    graphs = [wgp.examples.random_graph(nodes, 6.5, seed) for seed in range(3)]
    return [
        (G, *ends) for G in graphs for ends in combinations(list(wgp.protectable_core(G))[:5], 2)
    ]


def _slowest(function: Callable[..., object], cases: list[Case]) -> float:
    def seconds(case: Case) -> float:
        start = time.perf_counter()
        function(*case)
        return time.perf_counter() - start

    return max(map(seconds, cases))


def measure() -> dict[str, float]:
    """For each function and kind of network, the seconds that the slowest case took."""
    pair, flow = partial(_slowest, wgp.even_pair), partial(_slowest, wgp.max_flow)
    wgp.even_pair(*long_ring(5))  # The first call pays for imports.
    return {
        "even_pair, ring of 3 grids, 243 nodes": pair([ring_of_grids(3, 9)]),
        "even_pair, one far odd cycle, 199 nodes": pair([far_odd_cycle(14, 14)]),
        "even_pair, the same in a ladder, 203 nodes": pair([far_odd_cycle(2, 100)]),
        "even_pair, the same in dense layers, 203 nodes": pair([dense_detour(200)]),
        "even_pair, odd ring, 201 nodes": pair([long_ring(201)]),
        "even_pair, random, 200 nodes": pair(random_cases(200)),
        "max_flow, ring of 3 grids, 27 nodes": flow([ring_of_grids(3, 3)]),
        "max_flow, odd ring, 25 nodes": flow([long_ring(25)]),
        "max_flow, random, 25 nodes": flow(random_cases(25)),
        "max_flow, ring of 5 grids, 125 nodes": flow([ring_of_grids(5, 5)]),
        "max_flow, odd ring, 101 nodes": flow([long_ring(101)]),
        "max_flow, random, 100 nodes": flow(random_cases(100)),
    }
