"""Networks on which a claim of Section III needs care.

Each has a ``pos`` for every node, and its one demand in ``G.graph["demands"]``.
"""

from wgpviz.course.building import drawn_network
from wgpviz.model import Graph
from wgpviz.model.network import whole

__all__ = [
    "edge_disjoint_miss",
    "flow_without_even_pair",
    "ladder",
    "neighbours",
    "node_disjoint_miss",
    "triangle_walk",
]


def neighbours() -> Graph:
    """s and d share a link, which carries 1 by itself although the only pair is odd."""
    return drawn_network({"s": (0, 0), "a": (1, 1), "d": (2, 0)}, ["sd", "sad"], ("s", "d"))


def flow_without_even_pair() -> Graph:
    """Every disjoint pair from 0 to 2 has 5 links, yet splitting over 4 and 5 carries 1."""
    positions = {0: (0, 0), 1: (1.5, 1), 2: (3, 0), 3: (2.2, -0.8), 4: (1.2, -0.2), 5: (0.9, -1.3)}
    return drawn_network(positions, [[0, 1, 2], [0, 4, 3, 2], [0, 5, 3]], (0, 2))


def triangle_walk() -> Graph:
    """The only path from s to d is odd, so Equation 1 goes round the triangle: a walk."""
    positions = {"s": (0, 0), "a": (1, 0), "b": (2, 0), "d": (3, 0), "x": (0.5, 1), "y": (1.5, 1)}
    return drawn_network(positions, ["sabd", "axya"], ("s", "d"))


def edge_disjoint_miss() -> Graph:
    """Lemma 3's method misses the edge-disjoint even pair 4–3–2–0–5 and 4–0–1–6–3–7–5."""
    positions = {0: (2, 1.6), 1: (3, 0.4), 2: (1.6, 0), 3: (2, -1.6), 4: (0, 0), 5: (5, 0.6)}
    positions |= {6: (3.2, -0.7), 7: (4.4, -1.4)}
    return drawn_network(positions, [[4, 0, 1, 6, 3, 7, 5], [4, 3, 2, 0, 5], [1, 2]], (4, 5))


def node_disjoint_miss() -> Graph:
    """The paper's method misses the even pair 4–2–12–11–0–9 and 4–8–6–7–1–9."""
    positions = {0: (4.2, -1.2), 1: (3.4, 0.2), 2: (0.8, -1.2), 4: (0, 0.2), 6: (1.8, 1.5)}
    positions |= {7: (3, 1.4), 8: (0.6, 1.4), 9: (5, 0.2), 11: (3, -1.2), 12: (1.9, -1.2)}
    paths = [[4, 2, 12, 11, 0, 9], [4, 8, 6, 7, 1, 9], [4, 1, 0], [1, 11]]
    return drawn_network(positions, paths, (4, 9))


def ladder(rungs: int = 2) -> Graph:
    """Fig. 2c with a ladder hanging from its link b–c.

    Every pair is still odd. Each rung brings the maximum flow closer to 1, and makes the frame
    that carries it three times as long.

    >>> import wgpviz as wgp
    >>> ladders = map(wgp.counterexamples.ladder, range(3))
    >>> print(*(wgp.max_flow(G, "s", "d").value for G in ladders))
    5/6 17/18 53/54
    """
    whole(rungs, "The number of rungs", 0)
    left, right = ([side, *(f"{side}{i + 1}" for i in range(rungs))] for side in "bc")
    positions = {"s": (0, 0), "a": (1.5, 0.8), "d": (3, 0)}
    for x, rail in ((1, left), (2, right)):
        positions |= {node: (x, -0.8 - i) for i, node in enumerate(rail)}
    paths = ["sad", ["s", *left], ["d", *right], *zip(left, right, strict=True)]
    return drawn_network(positions, paths, ("s", "d"))
