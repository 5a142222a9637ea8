"""Ways to read the paper's set-up, which does not say what it did with disconnected graphs.

Each takes a number of nodes, a mean degree and a seed. It returns a network, and the part of it
in which to draw demands, or None if this seed gives nothing to protect.
"""

import math
from collections.abc import Callable
from itertools import combinations

import networkx as nx

from wgpviz.course.examples import random_graph
from wgpviz.model import Graph, Link, protectable_core

Drawn = tuple[Graph, Graph] | None


def protectable(nodes: int, degree: float, seed: int) -> Drawn:
    """Each graph's range gives the exact mean degree. Demands join any protectable pair."""
    G = random_graph(nodes, degree, seed)
    return None if nx.is_forest(G) else (G, G)


def fixed_range(nodes: int, degree: float, seed: int) -> Drawn:
    """One range serves all graphs of a degree, so the mean degree is right only on average."""
    G, reach = random_graph(nodes, degree, seed), _range_for(degree / (nodes - 1))
    G.clear_edges()
    G.add_edges_from(pair for pair in combinations(G, 2) if _length(G, pair) <= reach)
    return None if nx.is_forest(G) else (G, G)


def largest_part(nodes: int, degree: float, seed: int) -> Drawn:
    """All demands lie in the largest part of the graph that no single failure splits."""
    G = random_graph(nodes, degree, seed)
    return None if nx.is_forest(G) else (G, protectable_core(G))


def connected(nodes: int, degree: float, seed: int) -> Drawn:
    """Every pair can be protected: a long link stays wherever two paths depend on it."""
    G = random_graph(nodes, degree, seed)
    links = G.number_of_edges()
    pairs = sorted(combinations(G, 2), key=lambda pair: _length(G, pair))
    for pair in pairs[links:]:
        if nx.is_k_edge_connected(G, 2):
            break
        G.add_edge(*pair)
    for pair in reversed(pairs[: G.number_of_edges()]):
        if G.number_of_edges() > links:
            G.remove_edge(*pair)
            if nx.has_bridges(G):
                G.add_edge(*pair)
    return (G, G) if G.number_of_edges() == links and nx.is_k_edge_connected(G, 2) else None


READINGS: dict[str, Callable[[int, float, int], Drawn]] = {
    reading.__name__: reading for reading in (protectable, fixed_range, largest_part, connected)
}


def _length(G: Graph, pair: Link) -> float:
    return math.dist(*(G.nodes[end]["pos"] for end in pair))


def _range_for(chance: float) -> float:
    """The distance within which two uniform points in the unit square fall with this chance."""
    from scipy.optimize import brentq

    def within(r: float) -> float:
        if r <= 1:
            return math.pi * r**2 - 8 * r**3 / 3 + r**4 / 2
        corners = 4 / 3 * (2 * r**2 + 1) * math.sqrt(r**2 - 1) - 4 * r**2 * math.acos(1 / r)
        return 1 / 3 + (math.pi - 2) * r**2 - r**4 / 2 + corners

    return 2 if chance > 1 - 1e-9 else brentq(lambda r: within(r) - chance, 0, math.sqrt(2))
