"""What pictures and timetables call each node."""

import unicodedata
from collections import Counter

from wgpviz.model.network import Graph, Link, Node, link_name


class Names(dict[Node, str]):
    """Each node's ``label`` if it has one, or else the node itself. No two read the same.

    >>> import networkx as nx
    >>> Names(nx.path_graph([1, "1", "a"]))
    {1: '1', '1': "'1'", 'a': 'a'}
    """

    def __init__(self, G: Graph) -> None:
        labels = {
            n: _plain(n if text is None else text) or _plain(n) for n, text in G.nodes("label")
        }
        uses = Counter(labels.values())
        self.nodes: dict[str, Node] = {}
        for node, name in labels.items():
            if uses[name] > 1 and name != _plain(node):
                name = f"{name} ({_plain(node)})"
            elif uses[name] > 1 and isinstance(node, str):
                name = f"'{name}'"
            while name in self.nodes:
                name += "′"
            self[node], self.nodes[name] = name, node

    def link(self, link: Link) -> str:
        """'s–b'."""
        return link_name((self[link[0]], self[link[1]]))

    def path(self, path: tuple[Node, ...]) -> str:
        """'s–c–d', with the middle of a long path left out."""
        names = [self[node] for node in path]
        return "–".join(names if len(names) <= 8 else [*names[:3], "…", *names[-3:]])

    def demand(self, demand: tuple[Node, ...]) -> str:
        """'s→d'."""
        return f"{self[demand[0]]}→{self[demand[1]]}"


def _plain(value: object) -> str:
    if isinstance(value, tuple):  # str() of a tuple would spell out np.int64(0).
        return f"({', '.join(map(_plain, value))})"
    return "".join(" " if unicodedata.category(c) in ("Cc", "Cs") else c for c in str(value))
