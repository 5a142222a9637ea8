"""Deciding what a table is, before it is read: links, a matrix, neighbours or positions."""

from itertools import product

from wgpviz.files.decoding import LIMITS
from wgpviz.files.fields import key
from wgpviz.files.options import ReadOptions
from wgpviz.files.raw_graph import RawGraph
from wgpviz.files.refusals import AS_LINKS, HEADER_OR_NOT
from wgpviz.files.tables import adjacency_lists as adjacency
from wgpviz.files.tables.adjacency_lists import add_lists, is_closed, is_symmetric, lists_in_rows
from wgpviz.files.tables.links import MEASURES, add_links, add_positions
from wgpviz.files.tables.matrix import add_matrix, find_matrix
from wgpviz.files.tables.rows import Row, Sheet, is_header
from wgpviz.files.tables.table import Table, check_nodes_then_links
from wgpviz.model import InputError

_MOST_ROWS_TRIED = 1000  # More pairs are not parsed twice, unless they end in a degree of 0.


def read_sheet(raw: RawGraph, sheet: Sheet, options: ReadOptions, positions: bool) -> None:
    """Add what the sheet holds. The shapes with the surest signs are tried first."""
    if read_unless_links(raw, sheet, options, positions):
        return
    table = Table(sheet, options, raw.notes)
    if positions:
        add_positions(raw, table)
    elif lists := adjacency.lists_in_cells(raw, table):
        add_lists(raw, lists, table.rows)
    elif options.format == "adjlist":
        add_lists(raw, lists_in_rows(table.rows), table.rows)
    else:
        add_links(raw, table)


def read_unless_links(raw: RawGraph, sheet: Sheet, options: ReadOptions, positions: bool) -> bool:
    """Add a matrix or an adjacency list, if the sheet is one, and say whether it was."""
    rows, given = sheet.rows, options.format
    if not rows or given == "links":
        return False
    if given == "multiline" or (not given and _is_multiline(sheet)):
        adjacency.add_multiline(raw, rows)
    elif sheet.separator == ":" and not positions:
        add_lists(raw, adjacency.lists_after_colons(rows, sure=bool(given)), rows)
    elif sheet.separator == "->" and (len(rows[-1].cells) > 1 or not given):
        return False
    elif not sheet.by_networkx and (matrix := find_matrix(rows, options, positions)):
        add_matrix(raw, matrix)
    elif options.columns or (positions and not sheet.by_networkx):
        return False
    elif (start := _start_of_lists(sheet, options, raw.notes)) is not None:
        raw.notes += map(Row.as_title, rows[:start])
        add_lists(raw, lists_in_rows(rows[start:]), rows[start:])
    else:
        return False
    if options.columns:
        raise InputError("It is a matrix or an adjacency list, so leave columns= out.")
    return True


def _is_multiline(sheet: Sheet) -> bool:
    """Whether each node has a line with its degree, and then a line for each neighbour."""
    rows = sheet.rows
    if len(rows[0].cells) < 2 or not rows[0].cells[-1].isdecimal():
        return False
    if any(row.cells[-1].startswith("{") for row in rows[1:]):
        return len(rows[0].cells) == 2 or adjacency.multiline_graph(rows) is not None
    if sheet.by_networkx:
        return all(row.cells[1:] == ["0"] for row in rows)
    bare = sum(len(row.cells) == 1 for row in rows)  # neighbours with no weight
    if not bare and rows[-1].cells[-1] != "0" and len(rows) > _MOST_ROWS_TRIED:
        return False
    if any(row.cells[2:] for row in rows) or is_closed(lists_in_rows(rows)):
        return False
    G = adjacency.multiline_graph(rows)
    if G and not bare and len(G) + len(G.edges) == len(rows) > max(len(G), 5):
        multiline = {"it is a multiline adjacency list": {"format": "multiline"}}
        raise rows[0].misfit("could be a link, or a node and its degree", multiline, AS_LINKS)
    return G is not None and len(G.edges) == bare > 0


def _start_of_lists(sheet: Sheet, options: ReadOptions, notes: list[str]) -> int | None:
    """The first row of an adjacency list, if each row is a node and then its neighbours."""
    rows = sheet.rows
    start = 0 if sheet.by_networkx else adjacency.count_titles(rows, options.header)
    lists = lists_in_rows(rows[start:])
    sizes = {len(others) for _, others in lists}
    if options.format:  # With one cell after the node, that cell may hold the list.
        return start if max(sizes, default=0) > 1 or sheet.separator == " " else None
    if sheet.by_networkx and sizes != {1}:
        if not is_closed(lists):
            raise rows[0].misfit(
                "starts an adjacency list that is cut short, or has spaces in names"
            )
        return 0
    _refuse_lists_by_place(rows)
    check_nodes_then_links(sheet, notes)
    if sizes in ({0}, {1}) or any(is_header(row.cells) for row in rows[: start + 1]):
        return None
    named = {other for _, others in lists for other in others}
    ended = any(node in named for node, others in lists if not others)
    if is_closed(lists) and (ended or is_symmetric(lists)):
        if start and options.header is None and not rows[start - 1].cells[1:]:
            raise rows[start - 1].misfit("could be a title, or a node with no link", HEADER_OR_NOT)
        return start
    measured = start and key(rows[start - 1].cells[-1]) in MEASURES
    if adjacency.may_be_lists(lists, spaced=sheet.separator == " ") and not measured:
        odd = next((r for r in rows[start:] if len(r.cells) != len(rows[start].cells)), rows[-1])
        what = f"has another number of cells between {sheet.separators}"
        raise odd.misfit(what, adjacency.as_lists(lists), AS_LINKS)
    return None


def _refuse_lists_by_place(rows: list[Row]) -> None:
    """Refuse rows of neighbours that leave out whose they are, perhaps under a row of counts."""
    for body, first in product((rows, rows[1:]), (0, 1)):
        lists = [(str(i), row.cells) for i, row in enumerate(body[: LIMITS["nodes"]], first)]
        if (len(body) > 3 or len({len(row.cells) for row in body}) > 1) and is_symmetric(lists):
            raise body[0].misfit("lists neighbours without their node, as METIS does")
