"""One graph of a study: how it is drawn, and what is measured on it.

The paper does not say what it did with disconnected graphs, so there are several readings of its
set-up. Each takes a number of nodes, a mean degree and a seed. It returns a network and the
subgraph in which to draw demands, or None if this seed gives nothing to protect.
"""

import math
import random
from collections.abc import Callable
from itertools import combinations
from typing import Any, NamedTuple

import networkx as nx

from wgpviz.course.examples import random_graph
from wgpviz.course.experiments.user_methods import Score, UserMethod
from wgpviz.model import Graph, InputError, Link, protectable_core, random_demands
from wgpviz.protection import protect, schedule
from wgpviz.protection.wired import wired_protection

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


_ATTEMPTS = 200  # Graphs to draw before concluding that the degree is too low.


class Trial(NamedTuple):
    """All that decides a row of the table. ``graph`` counts from 0 within a degree."""

    reading: str
    nodes: int
    demands: int
    interference: int
    seed: int
    time_limit: float
    degree: float
    graph: int


class Result(NamedTuple):
    """The rest of the row: frame lengths in slots, and the wired network's concurrent flow."""

    links: int
    unprotected: int
    optimal: int
    minimum_protect: int
    disjoint_protect: int
    one_plus_one: int
    wired_before: float
    wired_after: float
    proven: bool
    own: tuple[Score, ...] = ()  # One for each of the user's functions.


MEASURED = Result._fields[:-1]


def network(row: Any) -> Graph:
    """The network behind a row of a study's table, with its demands in ``G.graph["demands"]``.

    >>> from wgpviz.course import experiments
    >>> G = experiments.network(experiments.shipped().iloc[0])
    >>> len(G), G.number_of_edges(), len(G.graph["demands"])
    (25, 31, 10)
    """
    # Seeded by the row alone, so it is the same whichever other rows are run, and in any order.
    rng = random.Random(f"{int(row.seed)} {float(row.degree)} {int(row.graph)}")
    for _ in range(_ATTEMPTS):
        if drawn := READINGS[row.reading](int(row.nodes), float(row.degree), rng.getrandbits(64)):
            G, subgraph = drawn
            G.graph["demands"] = random_demands(subgraph, int(row.demands), rng.getrandbits(64))
            return G
    raise InputError(
        f"None of {_ATTEMPTS} graphs with {row.nodes} nodes and mean degree {row.degree} had "
        f"demands to protect under the reading {row.reading!r}. Try a higher degree."
    )


def measure(trial: Trial, user_methods: tuple[UserMethod, ...] = ()) -> Result:
    """Draw the trial's network, and run every method on it."""
    G = network(trial)
    demands = G.graph["demands"]  # In random order, which is how the heuristics meet them.
    limit = None if math.isinf(trial.time_limit) else trial.time_limit
    options: dict[str, Any] = {"interference": trial.interference}
    unprotected = schedule(G, demands, time_limit=limit, **options)
    best = protect(G, demands, time_limit=limit, **options)
    both = protect(G, demands, method="one_plus_one", time_limit=limit, **options)
    wired = wired_protection(G, demands)
    return Result(
        links=G.number_of_edges(),
        # Should time run out, a protected plan may be the best unprotected schedule known.
        unprotected=min(unprotected.slots, best.slots),
        optimal=best.slots,
        minimum_protect=protect(G, demands, method="minimum_protect", **options).slots,
        disjoint_protect=protect(G, demands, method="disjoint_protect", **options).slots,
        one_plus_one=both.slots,
        # Not rounded: 0.333333 / 0.666667 would be a loss of more than half, which cannot happen.
        wired_before=float(wired.before),
        wired_after=float(wired.after),
        proven=unprotected.is_optimal and best.is_optimal and not both.cut_short_by,
        own=tuple(
            user_method.score(G, demands, trial.interference, limit) for user_method in user_methods
        ),
    )
