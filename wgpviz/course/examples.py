"""The paper's figures, reconstructed from its text, and networks of any size.

Each is a plain networkx graph with a ``pos`` for every node. Where it has natural demands they
are in ``G.graph["demands"]``, which the explorer opens on.
"""

import math
import random
from itertools import combinations
from numbers import Real

from wgpviz.course.building import drawn_network
from wgpviz.model import Graph, InputError
from wgpviz.model.network import whole
from wgpviz.scenarios.defaults import fig1

__all__ = [
    "fig1",
    "fig2a",
    "fig2b",
    "fig2c",
    "fig3",
    "fig5",
    "grid",
    "line",
    "random_graph",
    "ring",
    "two_paths",
]


def two_paths(upper: int, lower: int) -> Graph:
    """s and d, joined by two disjoint paths with these numbers of links.

    >>> import networkx as nx
    >>> import wgpviz as wgp
    >>> sorted(map(len, nx.all_simple_edge_paths(wgp.examples.two_paths(2, 5), "s", "d")))
    [2, 5]
    """
    whole(upper, "The upper path's length", 1)
    whole(lower, "The lower path's length", 2 if upper == 1 else 1)
    letters, width = "abcefghijklmnopqrtuvwxyz", max(upper, lower, 3)
    names = (letters[i] if i < len(letters) else f"n{i}" for i in range(upper + lower))
    positions: dict[str, tuple[float, float]] = {"s": (0, 0)}
    paths = []
    for links, height in ((upper, 0.8), (lower, -0.8)):
        relays = {next(names): (width * i / links, height) for i in range(1, links)}
        positions |= relays
        paths.append(["s", *relays, "d"])
    return drawn_network(positions | {"d": (width, 0)}, paths, ("s", "d"))


def fig2a() -> Graph:
    """Fig. 2a: disjoint paths of 2 and 2 links."""
    return two_paths(2, 2)


def fig2b() -> Graph:
    """Fig. 2b: disjoint paths of 3 and 3 links."""
    return two_paths(3, 3)


def fig2c() -> Graph:
    """Fig. 2c: disjoint paths of 2 and 3 links."""
    return two_paths(2, 3)


def fig3() -> Graph:
    """A network for Fig. 3: two edge-disjoint paths meet at v, the node to be split."""
    positions = {"s": (0, 0), "a": (1, 0.8), "b": (1, -0.8), "v": (2, 0)}
    positions |= {"c": (3, 0.8), "e": (3, -0.8), "d": (4, 0)}
    return drawn_network(positions, ["savcd", "sbved"], ("s", "d"))


def fig5() -> Graph:
    """Fig. 5: demands a→d and g→i, whose backups share the link e–f."""
    positions = {"a": (0, 1), "b": (1, 1.3), "c": (2, 1.3), "d": (3, 1), "e": (1, 0.2)}
    more = {"f": (2, 0.2), "g": (0, -0.6), "h": (1.5, -0.9), "i": (3, -0.6)}
    return drawn_network(
        positions | more, ["abcd", "ghi", "aefd", "ge", "fi"], ("a", "d"), ("g", "i")
    )


def line(nodes: int = 5) -> Graph:
    """Nodes 0, 1, 2, … in a row."""
    whole(nodes, "The number of nodes", 2)
    return drawn_network({i: (i, 0) for i in range(nodes)}, [range(nodes)], (0, nodes - 1))


def ring(nodes: int = 6) -> Graph:
    """Nodes 0, 1, 2, … round a circle."""
    whole(nodes, "The number of nodes", 3)
    angle = 2 * math.pi / nodes
    positions = {i: (-math.cos(i * angle), math.sin(i * angle)) for i in range(nodes)}
    return drawn_network(positions, [[*range(nodes), 0]], (0, nodes // 2))


def grid(rows: int = 3, columns: int = 4) -> Graph:
    """A rectangular grid, its nodes numbered from 0 row by row."""
    whole(rows, "The number of rows", 1)
    whole(columns, "The number of columns", 2 if rows == 1 else 1)
    size = rows * columns
    positions = {i: (i % columns, -(i // columns)) for i in range(size)}
    across = [range(start, start + columns) for start in range(0, size, columns)]
    down = [range(start, size, columns) for start in range(columns)]
    return drawn_network(positions, across + down, (0, size - 1))


def random_graph(nodes: int = 25, degree: float = 4.5, seed: int = 0) -> Graph:
    """The paper's random network: uniform points in a square, linked within a radio range.

    The range is the one that gives this mean degree. The network need not be connected, so draw
    demands for it with ``wgp.random_demands``.

    >>> import wgpviz as wgp
    >>> wgp.examples.random_graph(25, degree=4, seed=1).number_of_edges()
    50
    """
    whole(nodes, "The number of nodes", 2)
    if not isinstance(degree, Real) or not 0 < degree <= nodes - 1:
        raise InputError(
            f"The mean degree must be above 0 and at most {nodes - 1}, not {degree!r}."
        )
    rng = random.Random(int(seed))
    positions = {i: (rng.random(), rng.random()) for i in range(nodes)}
    pairs = sorted(
        combinations(positions, 2), key=lambda p: math.dist(*map(positions.__getitem__, p))
    )
    return drawn_network(positions, sorted(pairs[: round(nodes * degree / 2)]))
