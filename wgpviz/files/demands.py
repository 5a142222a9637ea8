"""Reading demands from a table or a traffic matrix, and matching names to a network's nodes."""

import re
import warnings
from collections.abc import Callable, Iterable, Mapping, Sequence
from difflib import get_close_matches
from typing import Any

from wgpviz.disk import PathLike, as_path
from wgpviz.files.decoding import decode, decompress, error_context, normalize_text, read_bytes
from wgpviz.files.fields import RATE, YES, NumberParser, end_keys, first_of, is_number, is_zero
from wgpviz.files.formats import detect_format
from wgpviz.files.options import ReadOptions
from wgpviz.files.refusals import WITH_HEADER, FormatError, refusal, with_working_advice
from wgpviz.files.saved import loads
from wgpviz.files.tables.matrix import (
    Matrix,
    are_sequential,
    find_matrix,
    has_known_header,
    matrices,
)
from wgpviz.files.tables.rows import Row, Sheet, text_sheet
from wgpviz.files.tables.table import Table
from wgpviz.files.tables.workbook import (
    choose_sheet,
    has_ends,
    is_demand_sheet,
    is_workbook,
    workbook_sheets,
)
from wgpviz.model import Demand, Graph, InputError, Node, as_demands, check_network
from wgpviz.model.network import counted, listed, positive

_ROW_NUMBERS = ("", "no", "nr", "number", "index")
_WHAT_IS_READ = "Demands are a row each under the header source,target,rate, or a traffic matrix."


def read_demands(
    path: PathLike,
    G: Graph,
    *,
    columns: Sequence[int | str] | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    by: str | None = None,
) -> list[Demand]:
    """Read demands on G from a table or a traffic matrix.

    A table has a source, a target and perhaps a rate in each row.

    A cell names a node by its id or its label, of whatever type. Where no other node could be
    meant, case, spaces and leading zeros do not matter. A warning tells of a row that was skipped
    or is in doubt, and of rates far below the links' capacities.

    Parameters
    ----------
    path
        A text table, a workbook, or a saved scenario or plan.
    G
        The network that the demands are for.
    columns, header, decimal, encoding, sheet
        As for ``read_network``. A third column is the rate.
    by
        "id" or "label", where one node's label is another's id.
    """
    data, name = read_bytes(path), as_path(path).name
    notes: list[str] = []
    with error_context(name):
        options = ReadOptions(columns, header, decimal, encoding, sheet)
        demands = parse_demands(data, G, notes, by=by, **vars(options))
    for note in notes + rounding_notes(G, demands):
        warnings.warn(f"{name}: {note}", stacklevel=2)
    return demands


def parse_demands(
    data: bytes, G: Graph, notes: list[str] | None = None, **options: Any
) -> list[Demand]:
    """``read_demands`` for a file's content. What was skipped or in doubt is added to ``notes``.

    >>> import networkx as nx
    >>> parse_demands(b"from;to;rate\\n0;2;0,5\\n", nx.path_graph(3))
    [Demand(source=0, target=2, rate=0.5)]
    """
    check_network(G)
    data = decompress(data)

    def attempt(choice: Mapping[str, Any]) -> None:
        _read(data, G, [], **{**options, **choice})

    found: list[str] = []
    try:
        demands = _read(data, G, found, **options)
    except FormatError as error:
        raise refusal(error, attempt, _WHAT_IS_READ) from None
    if notes is not None:
        notes += with_working_advice(found, attempt)
    return demands


def rounding_notes(G: Graph, demands: Sequence[Demand]) -> list[str]:
    """A note, if every rate is so far below every capacity that most of each slot stays unused."""
    rate = max((demand.rate for demand in demands), default=None)
    capacity = min((c for _, _, c in G.edges(data="capacity", default=1)), default=None)
    if rate is None or capacity is None or 2 * rate >= capacity:
        return []
    return [
        f"The largest rate is {float(rate):g}, and the least capacity {float(capacity):g}, so "
        "each demand rounds up to one slot a hop, and the rates make no difference to the plan. "
        "Check that rates and capacities are in the same unit."
    ]


def _read(
    data: bytes, G: Graph, notes: list[str], by: str | None = None, **given: Any
) -> list[Demand]:
    options = ReadOptions(**given)
    if by not in (None, "id", "label"):
        raise InputError(f"by must be 'id' or 'label', not {by!r}.")
    if is_workbook(data):
        sheets = workbook_sheets(data)
    else:
        kind, text = detect_format(decode(data, options.encoding, notes), notes)
        if kind != "table":
            with error_context("Demands come from a table, or from a saved scenario or plan"):
                saved = loads(text.encode())
            return list(as_demands(G, saved.problem.demands))
        sheets = [text_sheet(text)]
    nodes = NodeLookup(G, by)
    sheet = choose_sheet(sheets, options.sheet, is_demand_sheet, has_ends)
    matrix = None if options.columns else _traffic_matrix(sheet, G, nodes, options)
    if matrix:
        return list(as_demands(G, _from_matrix(matrix, sheet, G, nodes, options, notes)))
    table = Table(sheet, options, notes, is_node=lambda name: bool(nodes.matches(name)))
    source, target, *rate = _columns(table, nodes)
    rates = table.amounts(rate[0], "A rate", table.rows) if rate else [None] * len(table.rows)
    sources, targets = table.names(source), table.names(target)
    nodes.prefer_fitting_kind(sources + targets)
    doubt = table.first_row_doubt([source, target])
    if doubt and not (nodes.matches(sources[0]) and nodes.matches(targets[0])):
        raise table.rows[0].misfit("names a node that is not in the network", WITH_HEADER)
    notes += table.odd_rows + doubt
    demands = []
    for row, s, d, amount in zip(table.rows, sources, targets, rates, strict=True):
        with error_context(f"Line {row.line}"):
            demands.append(Demand(nodes.find(s), nodes.find(d), amount or 1))
            if demands[-1].source == demands[-1].target:
                as_demands(G, demands[-1:])  # It goes through all of G, so only to refuse.
    return list(as_demands(G, demands))


def _traffic_matrix(
    sheet: Sheet, G: Graph, nodes: "NodeLookup", options: ReadOptions
) -> Matrix | None:
    """The matrix that a sheet is, if it cannot be rows of source, target and rate."""

    def is_demand(cells: list[str]) -> bool:
        ends, rate = set(cells[:2]), cells[2:]
        rated = len(rate) < 2 and not any(map(is_zero, rate))
        return len(ends) == 2 and rated and all(map(nodes.matches, ends))

    def fits(m: Matrix) -> bool:
        whole = len(m.values) == len(G) and (m.has_no_loops or len(G) > 3)
        return all(map(nodes.matches, m.down + m.across)) and (whole or bool(m.down and m.across))

    rows = sheet.rows
    if has_known_header(rows) or all(is_demand(row.cells) for row in rows[1:]):
        return None
    # pandas numbers the rows and columns of a table just as it does those of a matrix.
    body = [row.cells for row in rows if row.cells[0]]
    indexed = are_sequential([cells[0] for cells in body]) and all(is_demand(c[1:]) for c in body)
    fitting = list(filter(fits, matrices(rows, options.header)))
    if indexed and not any(m.has_no_loops and len(m.values) == len(G) for m in fitting):
        return None
    if len(fitting) != 1 and (sure := find_matrix(rows, options, only_if_sure=True)):
        return sure  # Whatever in it does not fit the network is named next.
    return fitting[0] if fitting else None


def _from_matrix(
    matrix: Matrix,
    sheet: Sheet,
    G: Graph,
    nodes: "NodeLookup",
    options: ReadOptions,
    notes: list[str],
) -> list[Demand]:
    """A demand from each row's node to each column's, where the entry is not 0 or empty."""
    notes += map(Row.as_title, matrix.above)
    if matrix.down or matrix.across:
        down, across = matrix.names()
        nodes.prefer_fitting_kind(down + across)
        sources, targets = (list(map(nodes.find, side)) for side in (down, across))
    elif len(matrix.values) == len(G):
        numbered = all(str(node).isdecimal() for node in G)
        sources = targets = sorted(G, key=lambda node: int(str(node))) if numbered else list(G)
        if sources not in (list(range(len(G))), list(range(1, len(G) + 1))):
            notes.append(f"The matrix names no nodes, so they were taken as {listed(sources)}.")
    else:
        raise InputError(
            f"It is a matrix of {len(matrix.values)} rows, and the network has "
            f"{counted(len(G), 'node')}. Name the nodes above the matrix and beside it."
        )
    usual = "" if sheet.separator == ";" else "."
    numbers = NumberParser((c for row in matrix.cells for c in row), options.decimal, usual)
    demands, own = [], []
    for i, j in zip(*matrix.values.nonzero(), strict=True):
        if sources[i] == targets[j]:
            own.append(sources[i])
            continue
        with error_context(f"From {sources[i]} to {targets[j]}"):
            cell = matrix.cells[i][j]
            positive(rate := 1 if cell.lower() in YES else numbers.read(cell), "A rate")
        demands.append(Demand(sources[i], targets[j], rate))
    if own:
        notes.append(f"Left out the traffic from a node to itself, at {listed(own, 3)}.")
    if not demands:
        raise InputError("It is a matrix with no traffic between different nodes.")
    return demands


def _columns(table: Table, nodes: "NodeLookup") -> list[int]:
    if table.options.columns:
        return list(map(table.column, table.options.columns))
    ends = end_keys(table.keys)
    rate = first_of(RATE, table.keys) or next((k for k in table.keys if k.startswith("rate")), None)
    if ends and rate:
        return list(map(table.column, [*ends, rate]))
    used = table.without_row_numbers()
    if not ends and (
        len(used) == 2 or (len(used) == 3 and (not table.titles or table.keys[-1] in (rate, "2")))
    ):
        return used
    if len(used) > 3 and are_sequential(table.cells(used[0])):
        used = used[1:]
    of_nodes = [c for c in used if all(map(nodes.matches, set(table.cells(c))))]
    columns = list(map(table.column, ends)) if ends else of_nodes[:2]
    numeric = [
        c
        for c in used
        if c not in columns
        and table.key(c) != "id"
        and not (table.key(c) in _ROW_NUMBERS and c < max(columns, default=0))
        and any(map(is_number, table.cells(c)))
    ]
    if ends and not numeric:
        return columns
    choices = {f"column {c} is the rate": {"columns": [*columns, c]} for c in numeric[:3]}
    choices[f"columns {listed(columns)} are the ends and every rate is 1"] = {"columns": columns}
    problem = (
        f"Column {numeric[0]} may or may not be the rate"
        if ends
        else "It is not clear which columns hold a demand"
    )
    raise table.unclear(problem, choices if len(columns) == 2 else {})


def _canonical(name: str) -> str:
    """A name without what a spreadsheet or a typist may change: 007, 7 and 7.0 are one."""
    name = re.sub(r"np\.\w+|[\s'\"()\[\]]", "", name).casefold()
    return whole[1] if (whole := re.fullmatch(r"0*(\d+)([.,]0+)?", name)) else name


class NodeLookup:
    """Finds the node that a cell names."""

    def __init__(self, G: Graph, by: str | None) -> None:
        ids = [(normalize_text(str(node)), node) for node in G]
        labels = [
            (normalize_text(str(data.get("label", node))), node)
            for node, data in G.nodes(data=True)
        ]
        kinds = {"id": ids, "label": labels}
        self.kinds = [by] if by else list(kinds)
        self.exact = {kind: _index(pairs, str) for kind, pairs in kinds.items()}
        self.canonical = {kind: _index(pairs, _canonical) for kind, pairs in kinds.items()}

    def prefer_fitting_kind(self, names: list[str]) -> None:
        """Keep to ids, or to labels, if only that reading fits the whole table."""
        fitting = [k for k in self.kinds if all(name in self.exact[k] for name in names)]
        self.kinds = fitting or self.kinds

    def matches(self, name: str) -> list[Node]:
        for index, text in ((self.exact, name), (self.canonical, _canonical(name))):
            if found := [node for kind in self.kinds for node in index[kind].get(text, [])]:
                return list(dict.fromkeys(found))
        return []

    def find(self, name: str) -> Node:
        found = self.matches(name)
        if len(found) == 1:
            return found[0]
        if found:
            both = len(self.kinds) > 1 and all(name in self.exact[kind] for kind in self.kinds)
            mixed = both and self.exact["id"][name] != self.exact["label"][name]
            fix = "Pass by='id' or by='label'" if mixed else "Give each a name of its own"
            raise InputError(f"{name!r} could be any of nodes {listed(map(repr, found))}. {fix}.")
        known = [text for kind in self.kinds for text in self.exact[kind]]
        close = get_close_matches(name, known, n=1)
        hint = f"Did you mean {close[0]!r}?" if close else f"It has {listed(dict.fromkeys(known))}."
        raise InputError(f"Node {name!r} is not in the network. {hint}")


def _index(pairs: Iterable[tuple[str, Node]], form: Callable[[str], str]) -> dict[str, list[Node]]:
    index: dict[str, list[Node]] = {}
    for text, node in pairs:
        index.setdefault(form(text), []).append(node)
    return index
