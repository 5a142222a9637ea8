"""The paper's Even Shortest Pair of Edge-Disjoint and of Node-Disjoint Paths.

It yields each step as plain data with a sentence, which the functions at the end word.
"""

from collections import Counter
from collections.abc import Generator, Iterator
from dataclasses import dataclass
from itertools import pairwise

import networkx as nx

from wgpviz.model import Graph, InputError, Node
from wgpviz.model.network import counted, short_path_name
from wgpviz.single.disjoint_paths import (
    Path,
    Paths,
    SplitNode,
    both_ways,
    cancel_opposite_arcs,
    in_order,
    links_in,
    residual,
    split_nodes,
    unsplit,
)
from wgpviz.single.equation1 import even_shortest_path, odd_shortest_path
from wgpviz.single.pairs import check_ends


@dataclass(frozen=True, repr=False)
class Step:
    """One step: what happened, the graph that it happened on, and the paths so far.

    ``kind`` is one of: start, split, path, none, walk, residual, pair, invalid, result.
    The nodes of ``graph`` and ``paths`` are ``SplitNode``s. An arc's ``cost`` is 1 for a link,
    -1 for a link turned round, and 0 inside a split node. ``marked`` are nodes visited twice.
    """

    kind: str
    sentence: str
    graph: nx.DiGraph
    paths: Paths = ()
    marked: tuple[Node, ...] = ()

    @property
    def is_fault(self) -> bool:
        """Whether the method has produced a walk or an invalid pair."""
        return self.kind in ("walk", "invalid")

    def __repr__(self) -> str:
        return self.sentence


@dataclass(frozen=True, repr=False)
class Attempt:
    """What the paper's method found, and the ``steps`` that it took."""

    steps: tuple[Step, ...]

    @property
    def pair(self) -> tuple[list[Node], list[Node]] | None:
        """The even pair, in the form that ``even_pair`` gives, or None if none was found."""
        paths = [list(unsplit(path)) for path in self.steps[-1].paths]
        return (paths[0], paths[1]) if paths else None

    @property
    def faults(self) -> list[str]:
        """A sentence for each walk or invalid pair that the method produced on the way."""
        return [step.sentence for step in self.steps if step.is_fault]

    def __repr__(self) -> str:
        return "\n".join([self.steps[-1].sentence, *(f"- {fault}" for fault in self.faults)])


def paper_even_pair(G: Graph, s: Node, d: Node, *, disjoint: str = "node") -> Attempt:
    """Look for the shortest even pair as Section III-B does. It can miss; ``even_pair`` does not.

    Parameters
    ----------
    G
        The network.
    s, d
        The source and the destination.
    disjoint
        ``"node"``, or ``"edge"`` for paths that may share nodes but no link.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> wgp.paper_even_pair(wgp.examples.fig2b(), "s", "d")
    The method finds the even pair s–a–b–d and s–c–e–d, with 6 links in all.
    """
    return Attempt(tuple(paper_even_pair_steps(G, s, d, disjoint=disjoint)))


def paper_even_pair_steps(G: Graph, s: Node, d: Node, *, disjoint: str = "node") -> Iterator[Step]:
    """Two even paths or two odd paths make an even pair: try both, and keep the shorter."""
    G, s, d = check_ends(G, s, d)
    if disjoint not in ("node", "edge"):
        raise InputError(f"disjoint must be 'node' or 'edge', not {disjoint!r}.")
    D = network = both_ways(G)
    yield _start_step(network, s, d, disjoint)
    if disjoint == "node":
        D = split_nodes(G, s, d)
        yield _split_step(D)
    even = yield from successive_shortest_paths(D, SplitNode(s), SplitNode(d), "even")
    odd = yield from successive_shortest_paths(D, SplitNode(s), SplitNode(d), "odd")
    pairs = [in_order(G, map(unsplit, pair)) for pair in (even, odd) if pair]
    yield _result_step(network, min(pairs, key=links_in, default=()))


def successive_shortest_paths(
    D: nx.DiGraph, s: SplitNode, d: SplitNode, parity: str
) -> Generator[Step, None, Paths]:
    """Send two units from s to d, each by ESP or each by OSP. Return the pair, or ()."""
    shortest_path = even_shortest_path if parity == "even" else odd_shortest_path
    first = shortest_path(D, s, d)
    yield _search_step(D, parity, first)
    if not first or not nx.is_simple_path(D, first):
        return ()
    R = residual(D, first)
    yield _residual_step(R, first)
    second = shortest_path(R, s, d)
    yield _search_step(R, parity, second, after=first)
    if not second or not nx.is_simple_path(R, second):
        return ()
    pair = cancel_opposite_arcs(first, second)
    yield (step := pair_step(D, pair, first, second))
    return () if step.is_fault else pair


def _repeated(*walks: Path) -> tuple[Node, ...]:
    return tuple(node for walk in walks for node, visits in Counter(walk).items() if visits > 1)


def _start_step(D: nx.DiGraph, s: Node, d: Node, disjoint: str) -> Step:
    """The task."""
    sentence = (
        f"Wanted: two {disjoint}-disjoint paths from {s} to {d} with an even number of links in "
        "all. Either both paths are even or both are odd."
    )
    return Step("start", sentence, D)


def _split_step(D: nx.DiGraph) -> Step:
    """The nodes have been split."""
    sentence = (
        "Split each relay into an in-node and an out-node. Only one path can take the arc between "
        "them, which costs 0 and does not count as a link."
    )
    return Step("split", sentence, D)


def _search_step(D: nx.DiGraph, parity: str, found: Path | None, after: Path = ()) -> Step:
    """ESP or OSP has run: on the residual graph, if it comes ``after`` a first path."""
    who = ("In the residual graph, " if after else "") + ("ESP" if parity == "even" else "OSP")
    earlier = (after,) if after else ()
    if found is None:
        return Step("none", f"{who} finds no {parity} path.", D, earlier)
    name, paths = short_path_name(unsplit(found)), (*earlier, found)
    if twice := _repeated(found):
        sentence = (
            f"{who} returns {name}, which comes back to {unsplit(twice[:1])[0]}: "
            "a walk, not a path. This attempt fails."
        )
        return Step("walk", sentence, D, paths, twice)
    links = counted(links_in([unsplit(found)]), "link")
    return Step("path", f"{who} finds the {parity} path {name}, of {links}.", D, paths)


def _residual_step(R: nx.DiGraph, first: Path) -> Step:
    """The residual graph has been built."""
    sentence = (
        f"Send one unit along {short_path_name(unsplit(first))} and turn its arcs round. In this "
        "residual graph a second path can undo one of those links, at a cost of −1."
    )
    return Step("residual", sentence, R, (first,))


def pair_step(D: nx.DiGraph, pair: Paths, first: Path, second: Path) -> Step:
    """The two paths have been combined, which can leave a cycle in them or beside them."""
    paths = [unsplit(path) for path in pair]
    undone = len(set(pairwise(unsplit(first))) & set(pairwise(unsplit(second)[::-1])))
    cancel = (
        f"Cancel the {counted(undone, 'link')} taken both ways" if undone else "Nothing cancels"
    )
    sentence = f"{cancel}. That leaves {' and '.join(map(short_path_name, paths))}, "
    if twice := _repeated(*pair):
        sentence += f"an invalid pair: one of them comes back to {unsplit(twice[:1])[0]}."
    elif links_in(paths) % 2:
        sentence += f"an invalid pair: it has {links_in(paths)} links, as an odd cycle came off."
    else:
        return Step("pair", f"{sentence}an even pair of {links_in(paths)} links.", D, pair)
    return Step("invalid", sentence, D, pair, twice)


def _result_step(D: nx.DiGraph, pair: Paths) -> Step:
    """The answer, given in the network's own nodes."""
    if not pair:
        return Step("result", "The method finds no even pair.", D)
    names = " and ".join(map(short_path_name, pair))
    sentence = f"The method finds the even pair {names}, with {links_in(pair)} links in all."
    return Step("result", sentence, D, tuple(tuple(map(SplitNode, path)) for path in pair))
