"""A table's header and body, and its columns as names or as numbers."""

import re
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import dataclass
from fractions import Fraction
from itertools import pairwise, permutations

from wgpviz.files.decoding import error_context
from wgpviz.files.fields import (
    NEIGHBOURS,
    NumberParser,
    end_keys,
    is_number,
    key,
)
from wgpviz.files.options import ReadOptions
from wgpviz.files.refusals import (
    HEADER_OR_NOT,
    IF_HEADER,
    WITH_HEADER,
    Choices,
    FormatError,
    quoted,
)
from wgpviz.files.tables.names import check_name, first_rows
from wgpviz.files.tables.rows import Row, Sheet, is_header, usual_width, words_of
from wgpviz.model import InputError
from wgpviz.model.network import counted, listed, positive

TOTALS = ("total", "totals", "grandtotal", "sum", "summe", "average", "mean")
_UNSURE = "could be a header or data"
_MOST_TITLES = 30  # rows above a table
_RULE = re.compile(r"[-=:]{6,}")  # a ruled line, as in Markdown


@dataclass
class HeaderDetector:
    """A sheet's rows, with what the caller has said of them and any nodes that are known."""

    sheet: Sheet
    options: ReadOptions
    is_node: Callable[[str], bool]

    def find(self) -> tuple[list[str], int]:
        """The header's cells, if there is one, and the place of the first row of data."""
        rows, header = self.sheet.rows, self.options.header
        wanted = {key(c) for c in self.options.columns or () if isinstance(c, str)}
        for i, row in enumerate(rows[:_MOST_TITLES] if header is not False else []):
            if wanted <= set(map(key, row.cells)) if wanted else self._is_known_header(i):
                return row.cells, i + 1
        start, width = 0, usual_width(rows)
        while start < min(len(rows) - 1, _MOST_TITLES) and self._is_title(start, width):
            start += 1
        if self._is_unknown_header(start) if header is None else header:
            with suppress(InputError):  # It was a title, if the next row is surely a header.
                start += start + 1 < len(rows) and self._is_unknown_header(start + 1)
            return rows[start].cells, start + 1
        return [], start

    def _below(self, i: int, columns: Iterable[int]) -> set[str]:
        rows = [row for row in self.sheet.rows[i + 1 :] if row.cells != self.sheet.rows[i].cells]
        return {row.cell(column) for column in columns for row in rows} - {""}

    def _is_known_header(self, i: int) -> bool:
        row, *following = self.sheet.rows[i : i + 3]
        if not is_header(row.cells):
            return False
        if any(is_header(r.cells) and len(r.cells) != len(row.cells) for r in following):
            return False  # A title such as "Links from A to B", with the header below it.
        keys = list(map(key, row.cells))
        if not (ends := end_keys(keys)):  # x and y are titles only above numbers.
            return any(map(is_number, self._below(i, range(len(keys)))))
        alike = [r for r in self.sheet.rows if len(r.cells) == len(keys) and r.cells != row.cells]
        u, v = map(keys.index, ends)
        names = {r.cells[c] for r in alike for c in (u, v)} & {row.cells[u], row.cells[v]}
        if names and self.options.header is None and ends != ("source", "target"):
            if i or re.search(r"\d", ends[0]):
                return False  # node1, node2, node3...
            raise row.misfit(_UNSURE, HEADER_OR_NOT)
        return True

    def _is_title(self, i: int, width: int) -> bool:
        """Whether a row has another shape than the table's, and words that are mostly its own."""
        row = self.sheet.rows[i]
        first, *more = filter(None, row.cells)
        if more and (len(row.cells) == width or self.sheet.separator != " "):
            return False
        words = words_of(row.text)
        names = self._below(i, range(min(width, 3)))
        known = sum(word in names or is_number(word) for word in words)
        return 2 * known <= len(words) and first not in names and not self.is_node(first)

    def _is_unknown_header(self, i: int) -> bool:
        """Whether a first row in no known words is a header. The rows below it tell."""
        rows, row = self.sheet.rows, self.sheet.rows[i]
        filled = [c for c, cell in enumerate(row.cells) if cell]
        given = [c for c in self.options.columns or () if not isinstance(c, str)] or filled
        names, below = list(map(row.cell, given[:2])), self._below(i, given[:2])
        numbered = _are_column_numbers(list(map(row.cell, filled)))
        if below and numbered and not row.cells[0] and all(r.cells[0] for r in rows[i + 1 :]):
            return True  # pandas numbers the columns and the rows.
        if not below or self.sheet.separator == "->" or any(map(self.is_node, names)):
            return False
        last = self._below(i, filled[-1:])
        measured = all(re.fullmatch(r"\d+\.\d+|\{.*", cell) for cell in last)
        if numbered and (measured or not any(map(is_number, below))):
            return True
        if key(row.cell(2)) in ("capacity", "weight"):
            return row.cell(2) not in last
        if names == [str(len(below)), str(len(rows) - i - 1)] and not below.issuperset(names):
            raise row.misfit(_UNSURE, HEADER_OR_NOT)  # It may count the nodes and the links.
        if below.intersection(names) or all(map(is_number, names)):
            return False
        if below.issuperset(words_of(names[-1])):
            return False  # a node and its neighbours
        if are_initials(names) or any(NEIGHBOURS.search(key(cell)) for cell in row.cells):
            return True
        for column in (filled[0], *given):  # A word above numbers is a title.
            numeric = set(map(is_number, self._below(i, [column]))) == {True}
            if numeric and not re.fullmatch(r"[-+\d\s.,;|\[\]]+", row.cell(column)):
                return True
        own = set(map(shape_of_name, names))
        if all(re.search(r"\d", name) for name in below) and "9" not in "".join(own):
            return True
        if any(map(is_number, row.cells)) or own <= set(map(shape_of_name, below)) - {"aa"}:
            return False
        raise row.misfit(_UNSURE, HEADER_OR_NOT)


def are_initials(titles: list[str]) -> bool:
    """Whether the first two titles are letters that commonly stand for a link's ends."""
    return "".join(titles[:2]).lower() in ("uv", "ij", "sd", "st")


def _are_column_numbers(cells: list[str]) -> bool:
    """Whether these are 0, 1, 2..., which pandas writes above untitled columns."""
    return cells == list(map(str, range(len(cells))))


def shape_of_name(name: str) -> str:
    """What kind of name this is: 9.9.9.9 for an address, a9 for n12, aa for any words."""
    if len(name) > 1 and not re.search(r"\d", name):
        return "aa"
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", name))


class Table:
    """A sheet's body, with its header and whatever stands above that taken off."""

    def __init__(
        self,
        sheet: Sheet,
        options: ReadOptions,
        notes: list[str],
        is_node: Callable[[str], bool] = lambda name: False,
    ) -> None:
        self.sheet, self.options = sheet, options
        if not sheet.rows:
            raise FormatError("It has no rows of data.")
        self.titles, start = HeaderDetector(sheet, options, is_node).find()
        above, body = sheet.rows[:start], sheet.rows[start:]
        sure = self.titles and (options.header or is_header(self.titles))
        notes += map(Row.as_title, above[:-1] if sure else above)
        numeric = all(map(is_number, self.titles))  # Below a header 0,1, that row is a link.
        again = [row for row in body if row.cells == self.titles and not numeric]
        if again:
            notes.append(again[0].says("repeats the header, and was skipped, as any like it"))
        kept = (row for row in body if numeric or row.cells != self.titles)
        self.rows = [row for row in kept if not _RULE.fullmatch("".join(row.cells))]
        if not self.rows:
            raise FormatError("It has no rows of data.")
        if numeric and not _are_column_numbers(self.titles[: len(self.rows[0].cells)]):
            self.titles = []  # A line of counts, which titles no column.
        self.keys = list(map(key, self.titles))
        self.used = sorted({i for row in self.rows for i, cell in enumerate(row.cells) if cell})
        if options.format != "links":
            _refuse_second_table(sheet, self.titles, start)
        self.odd_rows = self._check_widths()

    def without_row_numbers(self) -> list[int]:
        """The columns in use, less an untitled first one, in which pandas and R number the rows."""
        numbered = len(self.used) > 2 and self.titles[:1] == [""]
        return [c for c in self.used if c or not numbered]

    def _check_widths(self) -> list[str]:
        """Refuse cells that may have slipped to another column. Other odd widths get a note."""
        spaced, rows = self.sheet.separator == " ", self.rows
        width = len(self.titles) or usual_width(rows)
        written = Counter(row.width for row in rows).most_common(1)[0][0]
        odd = []
        for row in rows if self.sheet.separator else ():
            extra = len(row.cells) - width
            if extra and (spaced or (extra > 0 if self.titles else row.width != written)):
                cells = counted(len(row.cells), "cell")
                what = f"has {cells} between {self.sheet.separators}, where the table has {width}"
                if spaced or len(row.cells) < 2 or (self.titles and not self.options.columns):
                    raise row.misfit(what, self.header_choice())
                odd.append(row.says(what))
        return [f"{odd[0]} In all, {len(odd):,} lines differ."] if odd[1:] else odd

    def first_row_doubt(self, ends: Sequence[int]) -> list[str]:
        """A note, if a first row that reads as data may be pandas' column numbers, or counts."""
        first, separator = self.rows[0], self.sheet.separator
        if self.options.header is not None or self.titles or separator == "->":
            return []
        pairs = [frozenset(map(row.cell, ends)) for row in self.rows]
        numbered = first.line == 1 and _are_column_numbers(first.cells) and "." not in first.text
        if numbered and not _starts_with_link(pairs, spaced=separator == " "):
            may_be = "the column numbers that pandas writes"
        elif _are_counts(first.cells, pairs[1:]):
            may_be = "counts of nodes and links"
        else:
            return []
        return [first.says(f"was read as data, but may be {may_be}") + IF_HEADER]

    def header_choice(self) -> Choices:
        """For a refusal: the choice to skip the first row, if that row is in doubt."""
        return WITH_HEADER if self.first_row_doubt([0, 1]) else {}

    def column(self, name: int | str) -> int:
        """The number of the column with this title or number."""
        if not isinstance(name, str):
            if name in self.used or name < len(self.titles):
                return int(name)
        elif self.keys.count(key(name)) == 1:
            return self.keys.index(key(name))
        many = isinstance(name, str) and key(name) in self.keys
        raise self.unclear(f"It has {'more than one' if many else 'no'} column {name!r}")

    def key(self, column: int) -> str:
        """The key of a column's title, or "" if it has none."""
        return self.keys[column] if column < len(self.keys) else ""

    def cells(self, column: int) -> list[str]:
        """A column's cells, one for each row."""
        return [row.cell(column) for row in self.rows]

    def unclear(self, problem: str, *choices: Choices) -> FormatError:
        """A refusal that shows the columns, with their numbers."""
        first = self.titles or self.rows[0].cells
        shown = listed((f"{i} ({cell:.20})" for i, cell in enumerate(first) if cell), 12)
        where = "Its columns are" if self.titles else f"Line {self.rows[0].line} has the columns"
        return FormatError(f"{problem}. {where} {shown}.", *choices)

    def names(self, column: int) -> list[str]:
        """A column of nodes."""
        names = self.cells(column)
        for name, row in first_rows(zip(names, self.rows, strict=True)).items():
            if not name:
                raise row.misfit(f"has no node in column {column}, counted from 0")
            check_name(row, name)
        if key(names[-1]) in TOTALS and names.count(names[-1]) == 1:
            raise self.rows[-1].misfit("looks like a row of totals")
        return names

    def numbers(self, columns: Sequence[int], small: bool = False) -> NumberParser:
        """The reader for these columns. Numbers known to be ``small`` have no thousands."""
        cells = [row.cell(column) for row in self.rows for column in columns]
        mark = "," if any("," in cell for cell in cells) else "."
        usual = "" if self.sheet.separator == ";" else "."
        return NumberParser(cells, self.options.decimal or (mark if small else None), usual)

    def amounts(self, column: int, what: str, rows: list[Row]) -> list[float | Fraction | None]:
        """A column of capacities or rates, in which a cell may be empty."""
        numbers = self.numbers([column])
        values: list[float | Fraction | None] = []
        for row in rows:
            with error_context(f"Line {row.line}"):
                values.append(numbers.read(row.cell(column)) if row.cell(column) else None)
                if values[-1] is not None:
                    positive(values[-1], what)
        return values


def _starts_with_link(pairs: list[frozenset[str]], spaced: bool) -> bool:
    """Whether a first row of 0 and 1 surely belongs with the links below it."""
    path = [{str(i), str(i + 1)} for i in range(len(pairs))]
    closing = {"0", str(len(pairs) - 1)}
    if pairs in ([*path[:-1], closing], [path[0], closing, *path[1:-1]]):
        return True  # a ring, as people write it or as networkx does
    # Few tell pandas to write spaces, so there it is enough that the next rows go on from it.
    goes_on = any(pair & {"0", "1"} for pair in pairs[1:2]) and any("0" in p for p in pairs[1:])
    return spaced and (pairs == path or goes_on)


def _are_counts(cells: list[str], links: list[frozenset[str]]) -> bool:
    """Whether these cells hold the number of the links below them, of their nodes, or both."""
    if len(links) < 2 or not all(re.fullmatch(r"\d{1,9}", cell) for cell in cells):
        return False
    names = frozenset[str]().union(*links)
    highest = max((int(name) for name in names if re.fullmatch(r"\d{1,9}", name)), default=0)
    counts = {len(links), len(set(links))}
    if len(cells) == 1:
        return int(cells[0]) in {len(names), highest, highest + 1, *counts}
    # Nodes with no link may be counted too, and a few rows may match by chance.
    return any(
        m in counts and (n >= max(highest, len(names)) or n == len(names) > 4)
        for n, m in permutations(map(int, cells[:3]), 2)
    )


def check_nodes_then_links(sheet: Sheet, notes: list[str]) -> None:
    """Refuse a list of nodes above a list of links between them, as in TGF, or note a doubt."""
    rows, nodes = sheet.rows, set[str]()
    while (i := len(nodes)) < len(rows) and rows[i].cells[0] not in nodes:
        nodes.add(rows[i].cells[0])
    above, links = rows[:i], rows[i:]
    if i < 2 or not links or not all(nodes >= {row.cell(0), row.cell(1)} for row in links):
        return
    # A label is no node and is not repeated, unlike the far end of a link.
    labels = [row.cells[1] for row in above if len(row.cells) == len({*row.cells}) == 2]
    if len(set(labels) - nodes) < len(labels) or is_header(above[-1].cells):
        return
    gap = range(above[-1].line + 1, links[0].line)
    if "" in map(sheet.comments.get, gap) or _layout(links[0]) not in map(_layout, above):
        raise links[0].misfit("starts a second table, of links under a table of nodes")
    if gap:
        notes.append(above[0].says("was read as a link, but may be a node and its label"))


def _layout(row: Row) -> list[bool]:
    return list(map(is_number, row.cells))


def _refuse_second_table(sheet: Sheet, titles: list[str], start: int) -> None:
    """Refuse a table, whose data begins at row ``start``, if another is above it or below."""
    rows = sheet.rows
    times = Counter(cell for row in rows if row.cells != titles for cell in set(row.cells) if cell)
    above = [row for row in rows[:start] if row.cell(1) and row.cells != titles]
    if above[1:] and times[above[-1].cells[0]] > 1:  # A title would not start with a node.
        raise rows[start - 1].misfit("starts a second table")
    spacing = min((b.line - a.line for a, b in pairwise(rows)), default=1)
    for before, row, after in zip(rows[start:], rows[start + 1 :], rows[start + 2 :], strict=False):
        gap = row.line - before.line > spacing
        cells = list(filter(None, row.cells))
        own = all(times[cell] == 1 and shape_of_name(cell) == "aa" for cell in cells)
        if (row.cells == titles and (gap or len(before.cells) == 1)) or (
            own and (is_header(cells) or (gap and max(times[c] for c in after.cells[:2]) > 1))
        ):
            raise row.misfit("starts a second table")
    for line, words in sheet.comments.items():
        if line > rows[start].line and key(words) in ("demands", "traffic"):
            raise FormatError(f"Line {line} starts a second table: {quoted(words)}.")
