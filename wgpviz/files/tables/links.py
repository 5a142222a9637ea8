"""Tables of links and tables of positions, and which columns hold what."""

import math
import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice, pairwise
from operator import eq

import networkx as nx

from wgpviz.files.decoding import check_limit, error_context
from wgpviz.files.fields import (
    ID,
    LABEL,
    PRESENT,
    QUALITY,
    RATE,
    any_axes,
    axis_keys,
    end_keys,
    first_of,
    is_decimal,
    is_number,
)
from wgpviz.files.positions import is_on_globe
from wgpviz.files.quality import absent_by, measured_columns, measured_fields
from wgpviz.files.raw_graph import Fields, RawGraph
from wgpviz.files.refusals import AS_LINKS, AS_POSITIONS, Choices
from wgpviz.files.tables.matrix import are_sequential
from wgpviz.files.tables.names import Named, check_ends, check_name
from wgpviz.files.tables.rows import Row, is_header
from wgpviz.files.tables.table import Table, are_initials, shape_of_name
from wgpviz.model import InputError
from wgpviz.model.network import listed

MEASURES = [*RATE, *PRESENT, *QUALITY, "capacity", "cost", "distance", "length", "etx", "2", "var3"]
_LEAST_SHARED = 0.25  # of the names in two columns, for them to pass as the ends of links
_JOINING = re.compile(r"[-–—<>=~→←↔]+|to|and|pp|link|edge|(connect|link)(s|ed)?_?(to|with)?", re.I)


def _link_columns(table: Table, notes: list[str]) -> list[int]:
    """The columns of the two ends, and of the capacity if there is one."""
    names = table.options.columns or end_keys(table.keys)
    columns = list(map(table.column, names or ()))
    if any_axes(list(map(table.key, columns)) or table.keys):
        raise table.unclear("It has coordinates, and no links", AS_POSITIONS)
    columns = columns or _guess_ends(table, notes)
    if len(columns) == 2 and "capacity" in table.keys:
        columns.append(table.column("capacity"))
    return columns


def _guess_ends(table: Table, notes: list[str]) -> list[int]:
    used = table.without_row_numbers()
    if len(used) < 2:
        raise table.sheet.rows[0].misfit("does not start a table of two columns or more")
    if len(used) > 2 and all(map(_JOINING.fullmatch, set(table.cells(used[1])))):
        del used[1]
    if table.options.format == "links" or (table.sheet.separator == "->" and len(used) == 2):
        return used[:2]
    if not _starts_with_ends(table, used):
        check_name(table.rows[0], table.rows[0].cell(used[0]))
        parted = f" between its {table.sheet.separators}" if table.sheet.separator else ""
        problem = f"It is not clear which cells{parted} hold the ends of a link"
        raise table.unclear(problem, table.header_choice(), *_other_readings(table, used))
    # A third column that has a title, or words, is no coordinate.
    if len(used) == 2 or (not table.titles and any(map(is_number, table.cells(used[2])))):
        if not are_initials(table.keys):
            check_plausible(table.rows, used[:2], table.header_choice())
    elif table.sheet.separator == " " and not table.titles:
        apart = set(table.cells(used[0])).isdisjoint(table.cells(used[1]))
        if apart and "{" not in table.rows[0].text:  # It may be "a feeds b", or "hub Old Mill".
            notes.append(table.rows[0].says("was read as a link between its first two cells"))
    return used[:2]


def _other_readings(table: Table, used: list[int]) -> Iterator[Choices]:
    """The options for which a table with unclear ends gives some evidence."""
    cells = {c: table.cells(c) for c in used}
    numeric = [c for c in used if all(map(is_number, cells[c]))]
    distinct = len(used) == 2 or len(set(cells[used[0]])) == len(table.rows)
    if len(used) < 4 and numeric[-2:] == used[-2:] and distinct:
        yield AS_POSITIONS
    if used[0] not in numeric and len({*cells[used[0]]} & {*table.sheet.rows[0].cells}) > 2:
        return  # Its rows and columns have the same names, so it is some matrix.
    names = [c for c in used if all(cells[c]) and not any(map(is_decimal, cells[c]))]
    if len(used) == 3 and numeric in (used, used[2:]) and names[:2] == used[:2]:
        if _has_few_loops(cells[used[0]], cells[used[1]]):
            yield AS_LINKS
        del names[0]
    if len(used) > 3 and are_sequential(cells[used[0]]):
        del names[0]  # row numbers
    # One word may stand between two numbers, as in "1 hears 2".
    for c, d in pairwise(c for c in names if c - 1 not in numeric or len(set(cells[c])) > 1):
        sources, targets = set(cells[c]), set(cells[d])
        joined = 2 < len(sources | targets) <= len(sources & targets) / _LEAST_SHARED
        if joined and _has_few_loops(cells[c], cells[d]):
            yield {f"columns {c} and {d} are the ends": {"columns": [c, d]}}
            return


def _has_few_loops(sources: list[str], targets: list[str]) -> bool:
    return sum(map(eq, sources, targets)) <= len(sources) // 10


def _starts_with_ends(table: Table, used: list[int]) -> bool:
    """Whether a table with no known header can only be a list of links, perhaps weighted."""
    if len(used) > 3:
        return False
    first, second, *rest = (set(table.cells(c)) for c in used)
    ends, count = first | second, len(table.rows)
    if any(map(is_decimal, ends)) or (first_of(ID, table.keys) and not first & second):
        return False
    if not rest or all(cell.startswith("{") for cell in rest[0]):
        return True
    if table.titles:
        return table.keys[-1] in MEASURES
    if not all(map(is_number, second)):  # The third cell must be no node, unlike in "a feeds b".
        return not rest[0] & second and (bool(first & second) or not rest[0] & first)
    # A column in which nothing repeats may number the rows or the nodes, unless it is a chain.
    chain = len(second) == count and len(second - first) <= 1
    weights = len(rest[0] & second) < len(first & second) or rest[0] <= {"1"}
    return bool(first & second) and weights and (len(first) < count or chain)


def check_plausible(rows: list[Row], ends: list[int], *choices: Choices) -> None:
    """Refuse what can be read as links, but makes a graph that no one would have meant."""
    pairs = [(row.cell(ends[0]), row.cell(ends[1])) for row in rows]
    names = {end for pair in pairs for end in pair}
    if all(re.fullmatch(r"-?\d{1,15}(\.0+)?", name) for name in names):
        if _are_points([(int(float(u)), int(float(v))) for u, v in pairs]):
            what = "starts rows that hardly join up as links"
            raise rows[0].misfit(what, *choices, AS_POSITIONS, AS_LINKS)
    elif all(re.fullmatch(r"\(\d+, ?\d+\)", u) and is_number(v) for u, v in pairs):
        raise rows[0].misfit("is an entry of a sparse matrix as printed")
    elif len(names) == 2 * len(pairs) > 2:
        left, right = (set(map(shape_of_name, side)) for side in zip(*pairs, strict=True))
        if not left & right and "aa" in left | right:
            raise rows[0].misfit("starts rows in which no node comes twice", AS_LINKS)


def _are_points(pairs: list[tuple[int, int]]) -> bool:
    """Whether pairs of whole numbers are likelier x and y than the ends of links."""
    G, count = nx.Graph(pairs), len(set(pairs))
    xs, ys = (set(side) for side in zip(*pairs, strict=True))
    loops = nx.number_of_selfloops(G)
    if (loops > 1 and count == len(xs) * len(ys)) or (loops and math.gcd(*G) >= 5):
        return True  # a grid
    if min(G) < -1 and max(G) > 0:
        return True  # around an origin
    if count < 2 or len(G) > 0.9 * (max(G) - min(G) + 1):
        return False  # Nodes are numbered one after another.
    # Programs write a link's lower end first, or list the links node by node.
    starts = [u for u, _ in pairs]
    ordered = len({u < v for u, v in pairs}) == 1 or (len(xs) < count and starts == sorted(starts))
    pieces = list(map(len, nx.connected_components(G)))
    scattered = len(pieces) > 2 - bool(loops) and 3 * max(pieces) <= 2 * len(G)
    return len(G) == 2 * count or (scattered and not ordered and count < 0.9 * len(G))


_THIRD_COLUMN = "A third entry in columns= is a capacity."
_MOST_KINDS = 5  # A column with more words than this holds names, and no keywords.
_SWITCHES = [{"0", "1"}, {"true", "false"}, {"yes", "no"}, {"up", "down"}]
_CAPACITY_LIKE = re.compile(r"capacit|bandwidth|^cap$", re.IGNORECASE)


def add_links(raw: RawGraph, table: Table) -> None:
    """A link for each row, from the columns of its ends and any capacity."""
    check_limit(len(table.rows), "links")
    source, target, *capacity = columns = _link_columns(table, raw.notes)
    ends = list(zip(table.rows, table.names(source), table.names(target), strict=True))
    raw.notes += check_ends(ends, table.sheet.separator == "->", titled=is_header(table.titles))
    raw.odd_rows += table.odd_rows + _rows_of_other_kinds(table, source, target)
    # If the first row is listed again, it makes no difference to the graph.
    repeated = any({u, v} == set(ends[0][1:]) for _, u, v in ends[1:])
    doubt = [] if repeated else table.first_row_doubt([source, target])
    raw.notes += doubt or islice(_titles_read_as_links(ends, bool(table.titles)), _MOST_KINDS)
    if end_keys([k for c, k in enumerate(table.keys) if c not in (source, target)]):
        raw.notes.append(
            f"Took the links' ends from columns {source} and {target}, counted from 0. "
            "For others, pass columns=."
        )
    kept = measured_columns(table, columns)
    records = measured_fields(table, kept)
    if capacity:  # A row that is no link may well have a capacity of 0.
        linked = [(r, f) for r, f in zip(table.rows, records, strict=True) if not absent_by(f)]
        amounts = table.amounts(capacity[0], "A capacity", [row for row, _ in linked])
        for (_, fields), amount in zip(linked, amounts, strict=True):
            fields["capacity"] = amount
    elif "weight" in kept:
        raw.weights = _THIRD_COLUMN if len(table.used) < 5 else ""
    raw.links += [(u, v, fields) for (_, u, v), fields in zip(ends, records, strict=True)]
    for c, title in enumerate(table.titles):
        if c in (*columns, *kept.values()):
            continue
        if not capacity and _CAPACITY_LIKE.search(title):
            raw.notes.append(f"Ignored the column {title!r}. {_THIRD_COLUMN}")
        elif table.key(c) not in ("", "id") and set(map(str.lower, table.cells(c))) in _SWITCHES:
            raw.notes.append(f"Ignored the column {title!r}, whatever it says of a link.")


def _rows_of_other_kinds(table: Table, source: int, target: int) -> list[str]:
    """A note, if a keyword before the ends sorts the rows into kinds, such as node and link."""
    for c in range(min(source, target)):
        kinds = {row.cell(c): row for row in reversed(table.rows)}
        keywords = 1 < len(kinds) <= _MOST_KINDS and all(re.fullmatch(r"\D+", k) for k in kinds)
        if keywords and table.key(c) in ("", "type", "kind", "record", "tag"):
            examples = " ".join(row.says("is one") for row in sorted(kinds.values()))
            return [f"Read {len(kinds)} kinds of row as links. {examples}"]
    return []


def _titles_read_as_links(links: Named, titled: bool) -> Iterator[str]:
    """Notes on words among numbered nodes, or in a first or last link that touches no other."""
    uses = Counter(end for _, *ends in links for end in ends)
    words = {name for name in uses if uses[name] == 1 and not is_number(name)}
    numbered = sum(uses[name] for name in uses if not is_number(name)) * 2 < len(links)
    for i, (row, u, v) in enumerate(links if len(links) > 2 else ()):
        apart = uses[u] == uses[v] == 1
        footer, title = apart and i == len(links) - 1, numbered or (apart and i == 0)
        if (footer or (title and not titled)) and {u, v} & words:
            yield row.says("was read as a link, but may be a title or a footer")


def _position_columns(table: Table) -> list[int]:
    """The columns of the name if there is one, then of x and y, or longitude and latitude."""
    if table.options.columns:
        columns = list(map(table.column, table.options.columns))
        keys = list(map(table.key, columns))
        if axes := any_axes(keys):
            pair = [columns[keys.index(axis)] for axis in axes]
            return [c for c in columns if c not in pair] + pair
        return columns
    if axes := any_axes(table.keys):
        pair = list(map(table.column, axes))
        name = first_of(ID, table.keys) or next((k for k in table.keys if k.endswith("id")), None)
        rest = [c for c in table.used if c not in pair and table.key(c) != "z"]
        if name or len(rest) <= 1:
            return ([table.column(name)] if name else rest) + pair
    elif end_keys(table.keys):
        raise InputError("It lists its own links, so leave radius= out.")
    elif not table.titles and len(table.used) in (2, 3):
        names = [row.cell(c) for row in table.rows for c in table.used[:-2]]
        if not any(map(is_decimal, names)):
            return table.used
    numeric = [c for c in table.used[1:] if all(map(is_number, table.cells(c)))]
    likely = [table.used[0], *(pair if axes else numeric[:2])]
    choice = {f"columns {listed(likely)} are a name, x and y": {"columns": likely}}
    problem = "It is not clear which columns hold a node and its position"
    raise table.unclear(problem, choice if len(likely) == 3 else {})


def add_positions(raw: RawGraph, table: Table, required: bool = True) -> None:
    """A node for each row, with its position."""
    *name, x, y = _position_columns(table)
    names = table.names(name[0]) if name else [str(i + 1) for i in range(len(table.rows))]
    check_limit(len(set(names)), "nodes")
    raw.odd_rows += table.odd_rows
    if table.rows[0].cells[:2] == ["0", "1"]:
        raw.notes += table.first_row_doubt([x, y])
    globe = axis_keys([table.key(x), table.key(y)], globe=True) is not None
    numbers = table.numbers([x, y], small=globe)
    label = first_of(LABEL, table.keys)
    seen: dict[str, list[float]] = {}
    for node, row in zip(names, table.rows, strict=True):
        fields: Fields = {"label": row.cell(table.keys.index(label))} if label else {}
        if required or row.cell(x) or row.cell(y):
            with error_context(f"Line {row.line}"):
                point = [float(numbers.read(row.cell(column))) for column in (x, y)]
                if globe and not is_on_globe(*point):
                    raise InputError(f"No place has longitude {point[0]}, latitude {point[1]}.")
                if seen.setdefault(node, point) != point:
                    raise InputError(f"Node {node} is given a second, different position.")
            fields |= zip(("longitude", "latitude") if globe else "xy", point, strict=True)
        raw.nodes.append((node, fields))
    if "z" in table.keys:
        raw.notes.append("Ignored the column z: distances are measured on the flat.")
