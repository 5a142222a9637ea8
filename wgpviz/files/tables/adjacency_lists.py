"""Adjacency lists: a node's neighbours along its row, in one cell, or on the lines below it."""

import re
from collections import Counter

import networkx as nx

from wgpviz.files.decoding import check_limit
from wgpviz.files.fields import ID, NEIGHBOURS, any_axes, end_keys, first_of, is_decimal, is_number
from wgpviz.files.raw_graph import RawGraph, parse_edge_data
from wgpviz.files.refusals import AS_LINKS, AS_LISTS, Choices
from wgpviz.files.tables.names import check_ends
from wgpviz.files.tables.rows import Row, words_of
from wgpviz.files.tables.table import Table, shape_of_name
from wgpviz.model import InputError

Lists = list[tuple[str, list[str]]]


def lists_in_rows(rows: list[Row]) -> Lists:
    """Each row's first cell, and its others."""
    filled = (list(filter(None, row.cells)) for row in rows)
    return [(cells[0], cells[1:]) for cells in filled]


def is_closed(lists: Lists) -> bool:
    """Whether every node that is named has exactly one list, in which no name comes twice."""
    heads = {node for node, _ in lists}
    return len(heads) == len(lists) and all(
        heads.issuperset(others) and len(set(others)) == len(others) for _, others in lists
    )


def is_symmetric(lists: Lists) -> bool:
    """Whether each link is listed from both its ends."""
    pairs = {(node, other) for node, others in lists for other in others}
    return bool(pairs) and all(u != v and (v, u) in pairs for u, v in pairs)


def count_titles(rows: list[Row], header: bool | None) -> int:
    """How many rows at the top are words found nowhere else, and unlike the nodes' names."""
    if header is not None:
        return int(header)
    times = Counter(cell for row in rows for cell in set(row.cells))
    shapes = {shape_of_name(row.cells[0]) for row in rows[len(rows) // 2 :]} - {"aa"}
    for i, row in enumerate(rows[:-1]):
        filled = list(filter(None, row.cells))
        listed = all(times[word] > (word in filled) for word in words_of(filled[-1]))
        if listed or any(times[cell] > 1 for cell in filled) or shape_of_name(filled[0]) in shapes:
            return i
    return 0


def may_be_lists(lists: Lists, *, spaced: bool) -> bool:
    """Whether rows of different lengths could be neighbours, and not links with odd weights."""
    counted = len(lists) > 3 and len(lists[0][1]) == 1  # The first row may be a pair of counts.
    sizes = {len(others) for _, others in lists[counted:]}
    ends = {name for node, others in lists for name in (node, *others[:1])}
    later = {name for _, others in lists for name in others[1:]}
    if len(sizes) < 2 or len(dict(lists)) < len(lists) or any(map(is_decimal, later)):
        return False
    alike = len(set(map(is_number, ends | later))) == 1
    return alike and (
        is_closed(lists) or bool(later and (spaced or max(sizes) > 2 or later & ends))
    )


def as_lists(lists: Lists) -> Choices:
    """The choice to read lists, if some neighbour has a list of its own."""
    heads = {node for node, _ in lists}
    firsts = {name for _, others in lists for name in others[:1]}
    keyword = len(firsts) == 1 and not firsts & heads  # as in "a via b"
    listed = any(heads.intersection(others) - {node} for node, others in lists)
    return AS_LISTS if listed and not keyword else {}


def add_lists(raw: RawGraph, lists: Lists, rows: list[Row]) -> None:
    """A link from each node to each of its neighbours."""
    check_limit(sum(len(others) for _, others in lists), "links")
    listed = zip(rows, lists, strict=True)
    named = [(row, node, other) for row, (node, others) in listed for other in others or [node]]
    raw.notes += check_ends(named)
    raw.nodes = raw.nodes or [(node, {}) for node in dict.fromkeys(n for n, _ in lists)]
    raw.links += [(node, other, {}) for node, others in lists for other in others]
    raw.notes.append("Read it as an adjacency list: each node, and then its neighbours.")
    linked = {end for link in raw.links for end in link[:2]}
    raw.note("Kept", [node for node, _ in lists if node not in linked], "node", " with no link")


def multiline_graph(rows: list[Row]) -> "nx.MultiDiGraph[str] | None":
    """The rows as networkx reads a multiline adjacency list, if they are one."""
    check_limit(len(rows) // 2, "links")
    split = (row.cells if len(row.cells) < 3 else _rejoin_name(row.cells) for row in rows)
    try:  # With edgetype=str, networkx hands over a link's data without evaluating it.
        G: nx.MultiDiGraph[str] = nx.parse_multiline_adjlist(
            ("\0".join(cells) for cells in split), "\r", "\0", nx.MultiDiGraph, edgetype=str
        )
    except TypeError:
        return None
    # Each node has one line of its own, and each link another.
    return G if len(G) + G.number_of_edges() >= len(rows) else None


def _rejoin_name(cells: list[str]) -> list[str]:
    """A name that was cut at its spaces, and the count or the data after it."""
    last = cells[-1].startswith("{") or is_number(cells[-1])
    return [" ".join(cells[:-1]), cells[-1]] if last else [" ".join(cells)]


def add_multiline(raw: RawGraph, rows: list[Row]) -> None:
    """The nodes and links of a multiline adjacency list."""
    if (G := multiline_graph(rows)) is None:
        raise InputError(
            "As a multiline adjacency list, it is damaged or cut short: each node needs a line "
            "with its number of neighbours, and then a line for each of them."
        )
    raw.nodes += [(node, {}) for node in G]
    for u, v, text in G.edges(data="weight"):
        raw.links.append((u, v, {"weight": text} if is_number(text) else parse_edge_data(text)))
    raw.notes.append("Read it as a multiline adjacency list.")


def lists_after_colons(rows: list[Row], *, sure: bool) -> Lists:
    """The lists in lines such as ``a: b c``, which could also give positions or other things."""
    lists = _lists([row.cells[0] for row in rows], [row.cell(1) for row in rows])
    heads = {node for node, _ in lists}
    for row, (_, others) in zip(rows, lists, strict=True):
        if not sure and not heads.issuperset(others):
            raise row.misfit(
                "has more after its colon than nodes that start other lines", as_lists(lists)
            )
    return lists


def lists_in_cells(raw: RawGraph, table: Table) -> Lists:
    """Each node's neighbours, if a column holds lists of them. Other columns describe the node."""
    given, keys = table.options, table.keys
    titled = [c for c in table.used[1:] if NEIGHBOURS.search(table.key(c))]
    titled = [c for c in titled if not re.search("count|num|degree", table.key(c))]
    columns = list(map(table.column, given.columns or end_keys(keys) or ()))
    if not columns and len(titled) == 1:
        columns = [keys.index(name) if (name := first_of(ID, keys)) else table.used[0], *titled]
    if given.format == "links" or not (columns or len(table.used) == 2):
        return []
    node, column, *_ = columns or table.used
    cells = table.cells(column)
    lists = _lists(table.names(node), cells)
    heads = {node for node, _ in lists}
    one_each = len(heads) == len(lists)
    varied = any(len(others) != 1 for _, others in lists) or any_axes(keys)
    if given.format or (column in titled and varied and one_each) or _are_lists(lists, cells):
        if one_each and len(keys) > 2:
            rows = zip(lists, table.rows, strict=True)
            raw.nodes = [(n, dict(zip(keys, row.cells, strict=False))) for (n, _), row in rows]
        if "capacity" in keys:
            raw.notes.append("Ignored the column of capacities: give each link its own row.")
        return lists
    if one_each and not re.search("[;|]", "".join(heads)):
        for row, (head, others), cell in zip(table.rows, lists, cells, strict=True):
            if re.search("[;|]", cell) or (others[1:] and heads & (set(others) - {head})):
                raise row.misfit("has more in one cell than a node's name", AS_LISTS, AS_LINKS)
    return []


def _are_lists(lists: Lists, cells: list[str]) -> bool:
    heads = {node for node, _ in lists}
    if all(cell[:1] == "[" for cell in cells) and not any(node[0] == "[" for node in heads):
        return True
    several = [others for _, others in lists if len(others) > 1]
    known = heads | {others[0] for _, others in lists if len(others) == 1}
    numeric = all(map(is_number, heads.union(*several))) and not any(map(is_decimal, cells))
    return any(numeric or known.issuperset(others) for others in several)


def _lists(names: list[str], cells: list[str]) -> Lists:
    nodes, spaced = set(names), not any(" " in name for name in names)
    return [(name, _split(cell, nodes, spaced)) for name, cell in zip(names, cells, strict=True)]


def _split(cell: str, nodes: set[str], spaced: bool) -> list[str]:
    """The names in a cell such as ``2 3``, ``a; b`` or ``['a', 'b']``."""
    if cell in nodes or re.fullmatch(r"\w+ \([^(),;|]*\)", cell):  # Roof (north) is one name.
        return [cell]
    bare = re.sub(r"np\.\w+\(([^()]*)\)", r"\1", cell)
    tuples = bare[:1] == "(" and any(node[:1] == "(" for node in nodes)
    if bare[:1] + bare[-1:] in ("[]", "{}", "()") and not tuples:
        bare, spaced = bare[1:-1], spaced or "' '" in bare
    mark = next((m for m in ";|,\n" if m in bare), " " if spaced else "\n")
    found = re.findall(rf"""\s*(?:'([^']*)'|"([^"]*)"|(\([^()]*\)|[^{mark}]+))""", bare)
    return [name for parts in found if (name := "".join(parts).strip()) not in ("", "-", "set()")]
