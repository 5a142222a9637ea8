"""Reads an answer in the forms that a student might type it."""

import re
from collections.abc import Iterable
from fractions import Fraction
from itertools import pairwise
from typing import Any

from wgpviz.course.exercises.feedback import Wrong, marked
from wgpviz.course.exercises.questions import brief
from wgpviz.model import Graph, Link, Node, link_name


def as_number(answer: Any) -> Fraction:
    """An exact number. A float counts as the simple fraction that it was computed from.

    >>> as_number(2 / 3) == as_number("2/3") == Fraction(2, 3) != as_number(0.67)
    True
    """
    try:
        number = Fraction(str(answer).replace(" ", ""))
    except (ValueError, ZeroDivisionError):
        raise Wrong(f"Give a number, not {brief(answer)}.") from None
    simple = number.limit_denominator(10_000)
    return simple if abs(simple - number) < 1e-12 else number


def as_path(G: Graph, answer: Any, s: Node = None, d: Node = None) -> tuple[Node, ...]:
    """A path of G that visits no node twice, turned to run from s to d if those are given.

    >>> import networkx as nx
    >>> as_path(nx.path_graph("sad"), "d-a-s", "s", "d")
    ('s', 'a', 'd')
    """
    path = _nodes(G, answer, "a path as a list of nodes")
    if len(path) < 2:
        raise Wrong(f"A path has at least two nodes, and {brief(answer)} does not.")
    for hop in pairwise(path):
        if not G.has_edge(*hop):
            raise Wrong(f"There is no link {link_name(hop)}.", marked(G, nodes=hop))
    if twice := [node for node in path if path.count(node) > 1]:
        picture = marked(G, pairwise(path), twice)
        raise Wrong(f"That visits {twice[0]} twice: it is a walk, not a path.", picture)
    for way in (path, path[::-1]):
        if s in (None, way[0]) and d in (None, way[-1]):
            return way
    ends = f" from {s}" * (s is not None) + f" to {d}" * (d is not None)
    words = f"That runs from {path[0]} to {path[-1]}, and it should run{ends}."
    raise Wrong(words, marked(G, pairwise(path)))


def as_hop(G: Graph, answer: Any) -> Link:
    """A link, in the direction that it was given."""
    ends = _nodes(G, answer, "a link as a pair of nodes")
    if len(ends) != 2:
        raise Wrong(f"Give a link as a pair of nodes, not {brief(answer)}.")
    if not G.has_edge(*ends):
        raise Wrong(f"There is no link {link_name(ends)}.", marked(G, nodes=ends))
    return ends


def as_link(G: Graph, answer: Any) -> Link:
    """A link, in the direction that ``G.edges`` lists it."""
    hop = as_hop(G, answer)
    return next((u, v) for u, v in G.edges if hop in ((u, v), (v, u)))


def as_links(G: Graph, answer: Any) -> list[Link]:
    """Links of G, each once, in the direction that ``G.edges`` lists it.

    >>> import networkx as nx
    >>> as_links(nx.path_graph("sad"), [("a", "s"), "a–d", "sa"])
    [('s', 'a'), ('a', 'd')]
    """
    if isinstance(answer, str):
        answer = [part for part in re.split("[,;]", answer) if part.strip()]
    if not isinstance(answer, Iterable):
        raise Wrong(f"Give a list of links, not {brief(answer)}.")
    items = list(answer)
    if len(items) == 2 and all(item in G for item in items):  # One link, without its list.
        items = [items]
    return list(dict.fromkeys(as_link(G, item) for item in items))


def _nodes(G: Graph, answer: Any, what: str) -> tuple[Node, ...]:
    if isinstance(answer, str):
        names = {str(node): node for node in G}
        parts = re.findall(r"[^\s,>→–-]+", answer)
        letters = len(parts) == 1 and parts[0] not in names
        answer = [names.get(part, part) for part in (parts[0] if letters else parts)]
    if not isinstance(answer, Iterable):
        raise Wrong(f"Give {what}, not {brief(answer)}.")
    nodes = tuple(answer)
    for node in nodes:
        if node not in G:
            raise Wrong(f"Give {what}: {brief(node)} is not a node of this network.")
    return nodes
