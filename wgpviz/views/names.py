"""What a picture calls each node, and how much room a text takes."""

import unicodedata
from collections import Counter

from wgpviz.model import Graph, Link, Node, link_name

_LONGEST = 16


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


def shortened(name: str) -> str:
    """A name that fits on a node. Both ends stay, as addresses differ only at the last."""
    return name if len(name) <= _LONGEST else f"{name[:8]}…{name[-7:]}"


def text_width(text: str, size: float) -> float:
    """A safe guess at a text's width, since Python cannot measure the browser's font."""
    return size * sum(map(_em, text))


def _em(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter in "mwMW@%…→":
        return 1.0
    if letter in " .,:;'!|ijlI()/-ftr":
        return 0.37
    return 0.76 if letter.isupper() or letter in "<>=+" else 0.63
