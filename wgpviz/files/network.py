"""Reading a network from a file of any format."""

from collections.abc import Mapping, Sequence
from typing import Any

import networkx as nx

from wgpviz.disk import PathLike, as_path
from wgpviz.files.decoding import decode, decompress, error_context, parse_json, read_bytes
from wgpviz.files.formats import detect_format, foreign_format
from wgpviz.files.gml import read_gml
from wgpviz.files.json_graphs import read_document
from wgpviz.files.options import ReadOptions
from wgpviz.files.pajek import read_pajek
from wgpviz.files.positions import assign_positions, fill_missing_positions
from wgpviz.files.quality import check_min_quality, select_links
from wgpviz.files.raw_graph import RawGraph, merge_links, node_graph
from wgpviz.files.refusals import (
    ROW_OPTIONS,
    WHAT_IS_READ,
    ForeignFormat,
    FormatError,
    refusal,
    with_working_advice,
)
from wgpviz.files.saved import from_document, is_saved_document
from wgpviz.files.tables.reader import read_sheet
from wgpviz.files.tables.rows import text_sheet
from wgpviz.files.tables.workbook import is_workbook, read_workbook
from wgpviz.files.xml_graphs import read_xml
from wgpviz.model import Graph, InputError, Problem, as_demands

Content = bytes | Mapping[str, Any]  # a file's bytes, or parsed JSON


def read_network(
    path: PathLike | Mapping[str, Any],
    *,
    radius: float | None = None,
    columns: Sequence[int | str] | None = None,
    header: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    sheet: str | None = None,
    format: str | None = None,
    min_quality: float | None = None,
) -> Graph:
    """Read a network from GraphML, GML, GEXF, Pajek, JSON, a table, or a saved scenario or plan.

    The format is told from the content. A file is read only if all of it is accounted for.
    Otherwise an InputError quotes what does not fit, and names any option that would settle it.

    Parameters
    ----------
    path
        A file, or a node-link dictionary such as ``topohub.get`` returns.
    radius
        For a file of positions, link nodes at most this far apart. It is in metres if the
        file names its columns latitude and longitude, and otherwise in the file's own unit.
    columns
        A table's columns, by title or by number from 0: a link's two ends and perhaps its
        capacity or, with ``radius``, a node's name, x and y.
    header
        Whether a table's first row holds titles.
    decimal
        The decimal mark, "." or ",".
    encoding
        The text's encoding, such as "cp1250".
    sheet
        The name of a workbook's sheet.
    format
        What a table holds: "links" (one in each row), "matrix" (an adjacency matrix), "adjlist"
        (a node and its neighbours in each row) or "multiline" (networkx's multiline lists).
    min_quality
        Leave out links that deliver less than this share of packets, from 0 to 1, in either
        measured direction. The file may give shares or percentages.

    Returns
    -------
    networkx.Graph
        Every node has a ``pos``. ``G.graph["notes"]`` says what was merged, dropped or laid out.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> G = wgp.read_network({"links": [["s", "a"], ["a", "s"], ["a", "d"]]})
    >>> list(G.edges), G.graph["notes"][0]
    ([('s', 'a'), ('a', 'd')], 'Merged 1 link listed in both directions: s–a.')
    """
    table = ReadOptions(columns, header, decimal, encoding, sheet, format)
    options = vars(table) | {"radius": radius, "min_quality": min_quality}
    if isinstance(path, Mapping):
        return _read(path, "", options)
    return parse_network(read_bytes(path), as_path(path).name, **options)


def parse_network(data: bytes, name: str = "The file", **options: Any) -> Graph:
    """``read_network`` for a file's content. The name is used only in messages.

    >>> list(parse_network(b"From;To\\n007;NA\\n").edges)
    [('007', 'NA')]
    """
    with error_context(name):
        return _read(decompress(data), name, options)


def _read(content: Content, name: str, options: dict[str, Any]) -> Graph:
    def attempt(choice: Mapping[str, Any]) -> None:
        strict = bool(choice.keys() & ROW_OPTIONS)
        # Whether the file has qualities is a question of its own.
        _build(content, strict=strict, **{**options, "min_quality": None, **choice})

    try:
        G = _build(content, **options)
    except FormatError as error:
        if isinstance(content, bytes) and (kind := foreign_format(content, name)):
            raise ForeignFormat(kind, str(error)) from None
        raise refusal(error, attempt, WHAT_IS_READ) from None
    G.graph["notes"] = with_working_advice(
        G.graph["notes"], lambda choice: _build(content, **{**options, **choice})
    )
    fill_missing_positions(G, G.graph["notes"])
    return G


def _build(
    content: Content,
    *,
    strict: bool = False,
    radius: float | None = None,
    min_quality: float | None = None,
    **given: Any,
) -> Graph:
    """The network, not yet laid out. If ``strict``, a row unlike the others is refused."""
    check_min_quality(min_quality)
    options = ReadOptions(**given)
    notes: list[str] = []
    raw = _parse(content, options, radius is not None, notes)
    if isinstance(raw, Problem):
        if radius is not None or min_quality is not None:
            option = "min_quality" if radius is None else "radius"
            raise InputError(f"It is a saved scenario or plan, so leave {option}= out.")
        G, demands = nx.Graph(raw.graph), list(raw.demands)
    else:
        if raw.without_links and radius is None:
            raise raw.without_links
        if strict and raw.odd_rows:
            raise InputError(raw.odd_rows[0])
        G, demands = node_graph(raw), raw.demands
        select_links(raw, min_quality)
        merge_links(G, raw, options.decimal)
        assign_positions(G, raw, radius, options.decimal)
        notes += raw.odd_rows + raw.notes
    G.graph["notes"] = notes
    if demands:
        G.graph["demands"] = list(as_demands(G, demands))
    return G


def _parse(
    content: Content, options: ReadOptions, positions: bool, notes: list[str]
) -> RawGraph | Problem:
    """What the file lists or, if wgpviz saved it, its problem."""
    if isinstance(content, Mapping):
        return read_document(content, options, positions)
    if is_workbook(content):
        return read_workbook(content, options, positions)
    text = decode(content, options.encoding, notes)
    kind, text = detect_format(text, notes, refuse_exports=not options.columns)
    if options.sheet is not None:
        raise InputError("It is not a workbook, so leave sheet= out.")
    if kind == "table":
        sheet = text_sheet(text, ragged=options.format == "adjlist")
        read_sheet(raw := RawGraph(), sheet, options, positions)
        raw.convert_integer_names()
        return raw
    if kind == "json":
        if is_saved_document(document := parse_json(text)):
            return from_document(document).problem
        return read_document(document, options, positions)
    if options.columns or options.format:
        option = "columns" if options.columns else "format"
        raise InputError(f"It is {kind.upper()}, not a table, so leave {option}= out.")
    return {"xml": read_xml, "gml": read_gml, "pajek": read_pajek}[kind](text)
