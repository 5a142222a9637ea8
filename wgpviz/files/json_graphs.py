"""JSON networks: node-link, NetJSON, Freifunk's, topohub's, adjacency lists and DataFrames."""

import math
from collections.abc import Mapping
from dataclasses import replace
from itertools import filterfalse
from typing import Any

from wgpviz.files.decoding import check_limit, normalize_text
from wgpviz.files.fields import ID, any_axes, as_list, end_keys, first_of, key
from wgpviz.files.options import ReadOptions
from wgpviz.files.positions import is_on_globe
from wgpviz.files.raw_graph import Fields, RawGraph, flatten
from wgpviz.files.refusals import AS_LISTS, AS_POSITIONS, FormatError
from wgpviz.files.tables.adjacency_lists import is_symmetric
from wgpviz.files.tables.links import check_plausible
from wgpviz.files.tables.reader import read_sheet, read_unless_links
from wgpviz.files.tables.rows import Sheet, make_row
from wgpviz.model import InputError, Node
from wgpviz.model.network import listed

_WRAPPERS = ("batadv", "graph", "graphs", "elements", "collection", "network", "topology", "data")


def read_json(document: Any) -> RawGraph:
    """The network in a parsed JSON document."""
    raw = RawGraph()
    graphs = _graphs(document)
    if not graphs:
        keys = f" Its keys are {listed(document)}." if isinstance(document, Mapping) else ""
        raise FormatError(f"Its JSON has no list of links or edges.{keys if document else ''}")
    graph = raw.first_graph(graphs)
    if graph.get("links") and graph.get("edges") and graph["links"] != graph["edges"]:
        raise InputError("It has both links and edges, and they differ. Delete one of them.")
    nodes, links = graph.get("nodes") or [], graph.get("links") or graph.get("edges") or []
    if isinstance(nodes, Mapping):
        nodes = [{"id": n, **(v if isinstance(v, Mapping) else {})} for n, v in nodes.items()]
    if not links and (adjacency := graph.get("adjacency")) is not None:
        links = _from_adjacency(nodes, adjacency)
    links = list(links.values()) if isinstance(links, Mapping) else links
    if not isinstance(nodes, list) or not isinstance(links, list):
        raise InputError("Its nodes and links must be lists.")
    check_limit(len(nodes), "nodes")
    check_limit(len(links), "links")
    # Freifunk's graph.json has an entry for each interface of a router, and links go by place.
    freifunk = isinstance(document, Mapping) and "batadv" in document
    ends = _links(raw, links)
    if not nodes and {(type(u) is tuple, type(v) is tuple) for u, v, _ in ends} == {(False, True)}:
        raise InputError('Each link ends in a list. Write neighbours as {"a": ["b", "c"], ...}.')
    numbered = all(isinstance(end, int) for link in ends for end in link[:2])
    _add_nodes(raw, nodes, ["nodeid", "id"] if freifunk else ["id", "nodeid", "key"], numbered)
    named = _resolve_ends(raw, [end for link in ends for end in link[:2]], by_place=freifunk)
    raw.links = [(named.get(u, u), named.get(v, v), fields) for u, v, fields in ends]
    for *_, fields in raw.links if freifunk else ():
        if isinstance(tq := fields.get("tq"), int | float) and tq >= 1:
            fields["tq"] = 1 / tq  # It is written as a cost: 1 at best, and 2 for half the packets.
    _mark_topohub_degrees(raw)
    _add_demands(raw, graph)
    if not raw.links and not {"links", "edges", "adjacency"} & graph.keys():
        raw.without_links = _why_no_links(raw, graph)
    return raw


def _from_adjacency(nodes: Any, adjacency: Any) -> list[Any]:
    """The links in networkx's adjacency_data, which has a list of neighbours for each node."""
    lists = [as_list(others) for others in as_list(adjacency)]
    records = [other for others in lists for other in others]
    if len(lists) != len(as_list(nodes)) or not all(isinstance(r, Mapping) for r in records):
        raise InputError(
            "Its adjacency is not as networkx's adjacency_data writes it. Save that matrix or "
            "those lists alone, without the JSON around them."
        )
    pairs = zip(nodes, lists, strict=True)
    return [[node, other, other] for node, others in pairs for other in others]


def _why_no_links(raw: RawGraph, graph: Fields) -> FormatError:
    """radius= is advised only where there are positions, and nothing else that might be links."""
    records = [graph, *(fields for _, fields in raw.nodes)]
    lists = {
        k for fields in records for k, v in fields.items() if v and isinstance(v, list | Mapping)
    }
    if unread := sorted(lists - {"nodes", "id", "pos", "position", "coordinates", "graph"}):
        return FormatError(f"It has no list named links or edges, only {listed(unread)}.")
    return FormatError("It lists nodes but no links.", AS_POSITIONS)


def _graphs(document: Any) -> list[Fields]:
    """Each object with nodes or links, wherever a format wraps it."""
    if isinstance(document, list):
        if not document:
            return []
        check_limit(len(document), "links")
        if not isinstance(document[0], Mapping):
            return [{"links": _under_header(document)}]
        if any(map(_is_link, document)):  # Cytoscape puts its nodes in the same list.
            nodes, links = list(filter(_is_node, document)), filterfalse(_is_node, document)
            return [{"nodes": nodes, "links": list(links)}]
        inner = (item for item in document if isinstance(item, Mapping))
        return [graph for item in inner for graph in _graphs(item)] or [{"nodes": document}]
    if not isinstance(document, Mapping):
        return []
    fields = {key(str(name)): value for name, value in document.items()}
    if any(isinstance(fields.get(name), list | Mapping) for name in ("nodes", "links", "edges")):
        return [fields]
    inner_graphs = (graph for name in _WRAPPERS for graph in _graphs(fields.get(name)))
    return [graph for graph in inner_graphs if "links" in graph or "edges" in graph]


def _under_header(rows: list[Any]) -> list[Any]:
    """The rows as records, if the first is a header as in a spreadsheet, or else as they are."""
    if not all(isinstance(row, list) for row in rows):
        return rows
    titles, *body = rows
    if not end_keys([key(str(t)) for t in titles]) or any(t in row for row in body for t in titles):
        return rows
    return [dict(zip(map(str, titles), row, strict=False)) for row in body]


def _is_link(item: Any) -> bool:
    return isinstance(item, Mapping) and end_keys(flatten(item)) is not None


def _is_node(item: Any) -> bool:
    return isinstance(item, Mapping) and "data" in item and not _is_link(item)


def _name(value: Any) -> Node:
    """A node as JSON names it, or None. networkx writes a tuple as a list."""
    if isinstance(value, Mapping):  # d3 puts the node itself at a link's end
        fields = flatten(value)
        return _name(fields.get(first_of([*ID, "index"], fields) or ""))
    if isinstance(value, list | tuple):
        return tuple(map(_name, value))
    if isinstance(value, str):
        return normalize_text(value) or None
    if isinstance(value, float) and value.is_integer():
        return int(value)
    name: Node = None if isinstance(value, float) and not math.isfinite(value) else value
    return name


def _add_nodes(raw: RawGraph, records: list[Any], ids: list[str], numbered: bool) -> None:
    rows = [flatten(item) if isinstance(item, Mapping) else {"id": item} for item in records]
    # Without ids, names serve if every node has one, and else places in the list.
    shared = next((k for k in ID if all(_name(row.get(k)) is not None for row in rows)), None)
    if shared and numbered and len({_name(row[shared]) for row in rows}) < len(rows):
        shared = None
    keys = [k for k in ids if any(k in row for row in rows)] or ([shared] if shared else [])
    for i, row in enumerate(rows):
        names = (name for k in keys if (name := _name(row.get(k))) is not None)
        if (node := next(names, None if keys else i)) is None:
            raise InputError(f"Node number {i + 1} has no id: {records[i]!r:.80}.")
        raw.nodes.append((node, row))


def _link(record: Any) -> tuple[Node, Node, Fields]:
    if isinstance(record, Mapping):
        fields = flatten(record)
        ends = end_keys(fields) or (("u", "v") if "u" in fields else ("a", "b"))
        return _name(fields.get(ends[0])), _name(fields.get(ends[1])), fields
    if isinstance(record, list | tuple) and len(record) in (2, 3):
        extra = record[2] if len(record) == 3 else {}
        measured = any(isinstance(end, float) and end % 1 for end in record[:2])
        if isinstance(extra, Mapping | int | float) and not measured:
            fields = flatten(extra) if isinstance(extra, Mapping) else {"weight": extra}
            return _name(record[0]), _name(record[1]), fields
    raise FormatError(f"{record!r:.60} is not a link.", AS_POSITIONS)


def _links(raw: RawGraph, records: list[Any]) -> list[tuple[Node, Node, Fields]]:
    links = [_link(record) for record in records]
    broken = [f"number {i + 1}" for i, link in enumerate(links) if None in link[:2]]
    if links and len(broken) == len(links):
        raise FormatError(f"Its links have no source and target: {records[0]!r:.80}.")
    if len(links) == 3 and all(as_list(r)[2:] and {*map(str, r)} <= {*"01"} for r in records):
        raise InputError("Its links are an adjacency matrix. Save that alone, as a list of rows.")
    raw.note("Dropped", broken, "link", " with a missing end")
    return [link for link in links if None not in link[:2]]


def _resolve_ends(raw: RawGraph, ends: list[Node], by_place: bool) -> dict[Node, Node]:
    """The node that each end stands for: by id, by another name, or by its place in the list."""
    ids = {node: node for node, _ in raw.nodes}
    if not by_place and all(end in ids for end in ends):
        return ids
    texts = {str(node): node for node in ids}
    named = {end: texts[str(end)] for end in ends if str(end) in texts} | ids
    places: dict[Node, Node] = {i: node for i, (node, _) in enumerate(raw.nodes)}
    places |= {str(i): node for i, node in places.items()}
    if all(end in places for end in ends) and (by_place or any(e not in named for e in ends)):
        raw.notes.append("Read the links' ends as places in the list of nodes, counted from 0.")
        return places
    aliases: dict[Node, set[Node]] = {}
    for node, fields in raw.nodes:
        addresses = fields.get("localaddresses")  # NetJSON
        for alias in [*map(fields.get, [*ID, "mac"]), *as_list(addresses)]:
            aliases.setdefault(_name(alias), set()).add(node)
    named = {alias: nodes.pop() for alias, nodes in aliases.items() if len(nodes) == 1} | named
    if ids and not any(end in named for end in ends):
        raise InputError(f"Its links name none of its nodes: one end is {ends[0]!r:.40}.")
    return named


def _add_demands(raw: RawGraph, graph: Fields) -> None:
    demands = graph["graph"].get("demands") if isinstance(graph.get("graph"), Mapping) else None
    if isinstance(demands, list) and all(isinstance(d, list | tuple) for d in demands):
        raw.demands = [(*map(_name, demand[:2]), *demand[2:]) for demand in demands]
    elif demands or graph.get("demands"):
        raw.notes.append("Ignored the file's traffic matrix. Demands can come from a table.")


def _mark_topohub_degrees(raw: RawGraph) -> None:
    """topohub's pos is in degrees for real networks, where a link's length is in kilometres."""
    try:
        u, v, link = max(raw.links, key=lambda link: link[2]["dist"])
        points = {node: fields["pos"] for node, fields in raw.nodes}
        real = "ecmpfwd" in link and link["dist"] > 2 * math.dist(points[u], points[v])
        if real and all(is_on_globe(*point) for point in points.values()):
            for _, fields in raw.nodes:
                fields["longitude"], fields["latitude"] = fields.pop("pos")
    except (KeyError, TypeError, ValueError, OverflowError):
        return  # It is not from topohub.


_PARTS = {"nodes", "links", "edges"}


def read_document(document: Any, options: ReadOptions, positions: bool) -> RawGraph:
    """The network in parsed JSON of any shape."""
    raw, frame = RawGraph(), _dataframe_rows(document)
    if frame and end_keys([key(str(title)) for title in frame[0]]) and not options.columns:
        return read_json([dict(zip(frame[0], row, strict=False)) for row in frame[1:]])
    if frame:
        read_sheet(raw, _sheet(frame), replace(options, header=True), positions)
    elif _are_rows(document) and (positions or options.columns):
        read_sheet(raw, _sheet(document), options, positions)
    elif options.columns:
        raise InputError("It is JSON, not a table, so leave columns= out.")
    elif not _are_rows(document):
        return read_json(_as_node_link(document, options) or document)
    elif not read_unless_links(raw, sheet := _sheet(document), options, positions):
        raw = read_json(document)
        if not options.format and not any(isinstance(end, str) for end in document[0]):
            check_plausible(sheet.rows, [0, 1])
        return raw
    raw.convert_integer_names()
    return raw


def _is_scalar(value: Any) -> bool:
    return not isinstance(value, Mapping | list | tuple)


def _are_rows(value: Any) -> bool:
    rows = value if isinstance(value, list) else []
    return bool(rows) and all(isinstance(r, list) and all(map(_is_scalar, r)) for r in rows)


def _sheet(rows: list[list[Any]]) -> Sheet:
    check_limit(len(rows), "rows")
    texts = (["" if cell is None else str(cell) for cell in row] for row in rows)
    return Sheet([row for i, cells in enumerate(texts, 1) if (row := make_row(i, cells)).cells])


def _dataframe_rows(document: Any) -> list[list[Any]]:
    """The titles and rows of a DataFrame in one of pandas' orients, or else nothing."""
    if isinstance(document, Mapping) and {"schema", "data"} <= document.keys():
        document = document["data"]
    if isinstance(document, list) and document and all(isinstance(r, Mapping) for r in document):
        titles = list(document[0])
        square = len(titles) - ("index" in titles) == len(document) > 1
        numeric = all(isinstance(v, int | float) for k, v in document[0].items() if k != "index")
        keys = [key(str(title)) for title in titles]
        if end_keys(keys) or any_axes(keys) or not ((square and numeric) or {"0", "1"} <= {*keys}):
            return []
        rows = [[record.get(title) for title in titles] for record in document]
        return [["" if title == "index" else title for title in titles], *rows]
    if (
        not isinstance(document, Mapping)
        or not document
        or _PARTS & set(map(key, map(str, document)))
    ):
        return []
    columns, data, index = (document.get(name) for name in ("columns", "data", "index"))
    if isinstance(columns, list) and data and all(isinstance(row, list) for row in as_list(data)):
        if len(as_list(index)) == len(data := as_list(data)):
            return [["", *columns], *([i, *r] for i, r in zip(as_list(index), data, strict=True))]
        return [columns, *data]
    parts, has_ends = list(document.values()), end_keys([key(str(title)) for title in document])
    even = all(isinstance(part, list) and len(part) == len(parts[0]) for part in parts)
    if has_ends and even and not any(str(end) in document for part in parts for end in part):
        return [list(document), *map(list, zip(*parts, strict=True))]
    if not all(isinstance(part, Mapping) and part.keys() == parts[0].keys() for part in parts):
        return []
    inner = list(parts[0])
    if not inner or not (has_ends or all(_is_scalar(v) for part in parts for v in part.values())):
        return []
    keys = [key(str(name)) for name in inner]
    by_row = (
        end_keys(keys)
        or any_axes(keys)
        or (keys in (["0", "1"], ["0", "1", "2"]) and len(parts) > 3)
    )
    if by_row and not has_ends:
        return [["", *inner], *([name, *map(part.get, inner)] for name, part in document.items())]
    return [["", *document], *([name, *(part[name] for part in parts)] for name in inner)]


def _as_node_link(document: Any, options: ReadOptions) -> dict[str, Any] | None:
    """A dictionary from each node to its neighbours, as nodes and links."""
    if not isinstance(document, Mapping) or _PARTS & set(map(key, map(str, document))):
        return None
    if not document or not all(isinstance(part, list | Mapping) for part in document.values()):
        return None
    if not all(_is_scalar(other) for part in document.values() for other in part):
        return None
    if any(_PARTS & set(map(str, part)) for part in document.values()):
        return None
    lists = [
        (normalize_text(str(node)), [normalize_text(str(n)) for n in part])
        for node, part in document.items()
    ]
    heads, named = set(dict(lists)), {other for _, others in lists for other in others}
    pairs = all(isinstance(part, list) and len(part) == 2 for part in document.values())
    if options.format != "adjlist" and (not named <= heads or (pairs and not is_symmetric(lists))):
        if named & heads:
            raise FormatError("Its lists may or may not be each node's neighbours.", AS_LISTS)
        return None
    whole = all(
        name.isascii() and name.isdecimal() and str(int(name[:18])) == name
        for name in heads | named
    )
    name = int if whole else str
    links = [
        [name(node), name(other), _data(part[other]) if isinstance(part, Mapping) else {}]
        for node, part in document.items()
        for other in part
    ]
    return {"nodes": list(map(name, document)), "links": links}


def _data(value: Any) -> Mapping[str, Any]:
    return value if isinstance(value, Mapping) else {"weight": value}
