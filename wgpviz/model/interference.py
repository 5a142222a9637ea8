"""Which links cannot be on air together."""

from collections.abc import Iterator, Mapping
from itertools import combinations
from numbers import Integral
from typing import TYPE_CHECKING, Any, TypeAlias

import networkx as nx

from wgpviz.model.errors import InputError
from wgpviz.model.network import Graph, Link, Node, check_network, link_name

if TYPE_CHECKING:
    import pandas as pd

# K hops, or the pairs of links that conflict, each link as the set of its ends.
Interference: TypeAlias = int | frozenset[frozenset[frozenset[Node]]]


def as_interference(G: Graph, given: Any) -> Interference:
    """Check K, a conflict graph or an interference matrix against the network.

    ``protect`` describes each form. A matrix's diagonal is ignored.
    """
    if isinstance(given, Integral) and not isinstance(given, bool):
        if int(given) < 1:
            raise InputError(f"K-hop interference needs K of 1 or more, not {given}.")
        return int(given)
    if isinstance(given, nx.Graph):
        for link in given:
            _ends(G, link)
        pairs = given.edges()
    else:
        pairs = given if isinstance(given, frozenset) else _matrix_conflicts(G, given)
    conflicts = (frozenset(_ends(G, link) for link in pair) for pair in pairs)
    # A link's conflict with itself says nothing, and a self loop is never on air.
    return frozenset(pair for pair in conflicts if list(map(len, pair)) == [2, 2])


def _ends(G: Graph, link: Any) -> frozenset[Node]:
    if not (isinstance(link, tuple | frozenset) and len(link) == 2 and G.has_edge(*link)):
        raise InputError(f"The interference names {link!r}, which is not a link of the network.")
    return frozenset(link)


def _matrix_conflicts(G: Graph, matrix: Any) -> Iterator[tuple[Link, Link]]:
    links = {frozenset(link): link for link in G.edges if link[0] != link[1]}
    entries = {
        (_ends(G, e), _ends(G, f)): value
        for e, f, value in _matrix_entries(G, matrix)
        if frozenset(e) != frozenset(f) and len(set(e)) == len(set(f)) == 2
    }
    for e, f in combinations(links, 2):
        values = [entries[key] for key in ((e, f), (f, e)) if key in entries]
        if not values or values[0] != values[-1] or values[0] not in (0, 1):
            raise InputError(
                "An interference matrix is symmetric and holds 1 (may be on air together) or 0 "
                f"(interfere) for every two links, but for {link_name(links[e])} and "
                f"{link_name(links[f])} it holds {' and '.join(map(str, values)) or 'nothing'}."
            )
        if values[0] == 0:
            yield links[e], links[f]


def _matrix_entries(G: Graph, matrix: Any) -> list[tuple[Link, Link, Any]]:
    rows = columns = list(G.edges)
    try:
        if isinstance(matrix, Mapping):
            return [(tuple(e), tuple(f), value) for (e, f), value in matrix.items()]
        if hasattr(matrix, "columns"):
            if all(isinstance(label, tuple) for label in [*matrix.index, *matrix.columns]):
                rows, columns = list(matrix.index), list(matrix.columns)
            matrix = matrix.to_numpy()
        return [
            (e, f, value)
            for e, row in zip(rows, matrix, strict=True)
            for f, value in zip(columns, row, strict=True)
        ]
    except (TypeError, ValueError):
        raise InputError(
            "interference must be a whole number of hops, a conflict graph, or a "
            f"{len(rows)} × {len(rows)} matrix with a row for each link, not {matrix!r:.60}."
        ) from None


def conflict_graph(G: Graph, interference: Any = 1) -> Graph:
    """The graph whose nodes are G's links, joined where they cannot be on air together.

    Under K-hop interference two links conflict when an end of one is fewer than K hops from an
    end of the other.

    >>> import networkx as nx
    >>> import wgpviz as wgp
    >>> sorted(wgp.conflict_graph(nx.path_graph(4))[0, 1])
    [(1, 2)]
    >>> sorted(wgp.conflict_graph(nx.path_graph(4), 2)[0, 1])
    [(1, 2), (2, 3)]
    """
    G = check_network(G)
    rule = as_interference(G, interference)
    links = [(u, v) for u, v in G.edges if u != v]
    number = {frozenset(link): i for i, link in enumerate(links)}
    if isinstance(rule, int):
        heard = {
            node: {number[frozenset(e)] for e in G.edges(near) if e[0] != e[1]}
            for node, near in nx.all_pairs_shortest_path_length(G, cutoff=rule - 1)
        }
        pairs = [(i, j) for i, (u, v) in enumerate(links) for j in heard[u] | heard[v] if i < j]
    else:
        pairs = [(min(number[e], number[f]), max(number[e], number[f])) for e, f in rule]
    conflicts = nx.Graph()
    conflicts.add_nodes_from(links)
    conflicts.add_edges_from((links[i], links[j]) for i, j in sorted(pairs))
    return conflicts


def interference_matrix(G: Graph, interference: Any = 1) -> "pd.DataFrame":
    """The paper's matrix I, labelled by links: 1 where two links may be on air together.

    >>> import networkx as nx
    >>> import wgpviz as wgp
    >>> wgp.interference_matrix(nx.path_graph(4)).to_numpy().tolist()
    [[0, 0, 1], [0, 0, 0], [1, 0, 0]]
    """
    import pandas as pd

    conflicts = conflict_graph(G, interference)
    labels = pd.Index(list(conflicts), tupleize_cols=False)
    rows = [[int(e != f and f not in conflicts[e]) for f in conflicts] for e in conflicts]
    return pd.DataFrame(rows, index=labels, columns=labels)
