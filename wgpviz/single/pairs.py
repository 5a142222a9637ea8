"""The exact even pair, and what paths carry under the paper's rule."""

from fractions import Fraction

import networkx as nx

from wgpviz.model import Graph, Node, as_demands, check_network
from wgpviz.model.network import bare
from wgpviz.single.disjoint_paths import Path, Paths, in_order, links_in, shortest_pair
from wgpviz.single.parity_paths import parity_pair


def check_ends(G: Graph, s: Node, d: Node) -> tuple[Graph, Node, Node]:
    """The network and ends to work on. Raises an InputError unless they can be used."""
    G = check_network(G)
    [(s, d, _)] = as_demands(G, [(s, d)])
    return G, s, d


def even_pair(G: Graph, s: Node, d: Node) -> tuple[list[Node], list[Node]] | None:
    """The shortest two node-disjoint paths from s to d with an even number of links in all.

    It uses random weights from a fixed seed. At 200 nodes, its chance of a miss is below 1e-20.

    Parameters
    ----------
    G
        The network.
    s, d
        The source and the destination. A link between them may be one of the two paths.

    Returns
    -------
    tuple or None
        Two lists of nodes, the shorter first, or None if there is no such pair.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> wgp.even_pair(wgp.examples.fig1(), "s", "d")
    (['s', 'a', 'd'], ['s', 'b', 'd'])
    >>> wgp.even_pair(wgp.examples.fig2c(), "s", "d") is None
    True
    """
    G, s, d = check_ends(G, s, d)
    pair = exact_even_pair(bare(G), s, d)
    return (list(pair[0]), list(pair[1])) if pair else None


def exact_even_pair(G: Graph, s: Node, d: Node) -> Paths:
    """``even_pair`` on a bare graph, with () for none."""
    return even_from(G, shortest_pair(G, s, d))


def even_from(G: Graph, shortest: Paths) -> Paths:
    """The shortest even pair, or (), given the shortest pair of either parity."""
    if links_in(shortest) % 2 == 0:
        return shortest
    s, d = shortest[0][0], shortest[0][-1]
    return in_order(G, parity_pair(block(G, s, d), s, d, parity=0))


def block(G: Graph, s: Node, d: Node) -> Graph:
    """The part of G that lies on cycles through s and d. There must be such a cycle."""
    nodes = next(
        component for component in nx.biconnected_components(G) if s in component and d in component
    )
    H = G.copy()
    H.remove_nodes_from([node for node in G if node not in nodes])
    return H


def pair_with(G: Graph, kept: Path, parity: int) -> Paths:
    """A path of two links or more, and its shortest partner for a total of this parity, or ()."""
    s, d = kept[0], kept[-1]
    other = one_path(nx.restricted_view(G, kept[1:-1], []), s, d)
    if not other:
        return ()
    if links_in([kept, *other]) % 2 == parity:
        return (kept, *other)
    return parity_pair(G, s, d, parity, kept)


def one_path(G: Graph, s: Node, d: Node) -> Paths:
    """A shortest path by itself, or ()."""
    paths = nx.single_source_shortest_path(G, s)
    return (tuple(paths[d]),) if d in paths else ()


def frame_for(paths: Paths) -> int:
    """The slots that these paths need, with one slot for each link."""
    if links_in(paths) <= 1:
        return 1
    return 3 if len(paths) == 2 and links_in(paths) % 2 else 2


def value_of(paths: Paths) -> Fraction:
    """The flow that these paths carry, with one slot for each link."""
    return Fraction(len(paths), frame_for(paths))
