"""Finding a table among rows: its header, its body, and the columns that are wanted."""

import re
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from fractions import Fraction
from numbers import Integral

from wgpviz.files.fields import Numbers, end_keys, is_number, key
from wgpviz.files.rows import Row, Sheet, is_header, usual_width
from wgpviz.files.source import about
from wgpviz.model import InputError
from wgpviz.model.network import positive
from wgpviz.model.words import counted, listed


@dataclass(frozen=True)
class Options:
    """What a caller says to settle an ambiguous table."""

    columns: Sequence[int | str] | None = None
    header: bool | None = None
    decimal: str | None = None
    sheet: str | None = None

    def __post_init__(self) -> None:
        columns = self.columns
        if columns is not None and not (
            isinstance(columns, list | tuple | range)
            and all(isinstance(c, str) or (isinstance(c, Integral) and int(c) >= 0) for c in columns)
            and len(set(columns)) == len(columns) in (2, 3)
        ):
            raise InputError(
                "columns must list two or three different columns, by title or by number from 0, "
                f"such as [3, 4], not {columns!r:.60}."
            )
        if self.decimal not in (None, ".", ","):
            raise InputError(f"decimal must be '.' or ',', not {self.decimal!r}.")
        if not isinstance(self.header, bool | None):
            raise InputError(f"header must be True or False, not {self.header!r}.")


def choose_sheet(sheets: list[Sheet], name: str | None, *tests: Callable[[Sheet], bool]) -> Sheet:
    """The sheet of this name, or else the only one to pass the first test that any passes."""
    if name is not None:
        tests = (lambda sheet: sheet.name.strip().casefold() == str(name).strip().casefold(),)
    elif len(sheets) == 1:
        return sheets[0]
    else:
        tests = (*tests, lambda sheet: usual_width(sheet.rows) > 1)
    found = next(filter(None, (list(filter(test, sheets)) for test in tests)), [])
    if len(found) != 1:
        names = listed((repr(sheet.name) for sheet in found or sheets), 10)
        raise InputError(f"Pass sheet= to choose among its sheets: {names}.")
    return found[0]


def header_keys(sheet: Sheet) -> list[str]:
    """The keys of a sheet's header, if it has one in words that are known."""
    found = (row.cells for row in sheet.rows[:30] if is_header(row.cells))
    return list(map(key, next(found, [])))


class Table:
    """A sheet's body, with its header and whatever stands above that taken off."""

    def __init__(
        self,
        sheet: Sheet,
        options: Options,
        notes: list[str],
        is_node: Callable[[str], bool] = lambda name: False,
    ) -> None:
        self.sheet, self.options, self.is_node = sheet, options, is_node
        self.titles: list[str] = []
        start = self._find_body()
        self.rows = [row for row in sheet.rows[start:] if row.cells != self.titles]
        self.keys = list(map(key, self.titles))
        for row in sheet.rows[: start - is_header(self.titles)]:
            text = " ".join(filter(None, row.cells))
            notes.append(f"Took line {row.line} for a title or header: {text!r:.60}.")
        if not self.rows:
            raise InputError("It has no rows of data.")
        self.used = sorted({i for row in self.rows for i, cell in enumerate(row.cells) if cell})
        self._check_widths()

    def _find_body(self) -> int:
        rows = self.sheet.rows
        wanted = {key(c) for c in self.options.columns or () if isinstance(c, str)}
        for i, row in enumerate(rows[:30] if self.options.header is not False else []):
            if wanted <= set(map(key, row.cells)) if wanted else self._is_known_header(i):
                self.titles = row.cells
                return i + 1
        start, width = 0, usual_width(rows)
        while start < min(len(rows) - 1, 30) and self._is_title(start, width):
            start += 1
        header = self.options.header
        if rows and (self._is_unknown_header(start) if header is None else header):
            self.titles = rows[start].cells
            return start + 1
        return start

    def _below(self, i: int, columns: Iterable[int]) -> set[str]:
        rows = [row for row in self.sheet.rows[i + 1 :] if row.cells != self.sheet.rows[i].cells]
        return {row.cell(column) for column in columns for row in rows} - {""}

    def _is_known_header(self, i: int) -> bool:
        rows, cells = self.sheet.rows, self.sheet.rows[i].cells
        if not is_header(cells):
            return False
        if any(is_header(row.cells) and len(row.cells) != len(cells) for row in rows[i : i + 3]):
            return False  # A title such as "Links from A to B", with the header below it.
        keys = list(map(key, cells))
        if ends := end_keys(keys):
            columns = [keys.index(end) for end in ends]
        else:  # x and y are titles only above numbers.
            below = self._below(i, range(len(cells)))
            return len(cells) > 2 or not below or any(map(is_number, below))
        names = self._below(i, columns) | {row.cell(c) for row in rows[:i] for c in columns[1:]}
        again = [cells[c] for c in columns if cells[c] in names]
        if again and self.options.header is None:
            if any(character.isdigit() for character in again[0]) or i > 0:
                return False  # node1, node2, node3...
            if ends != ("source", "target"):
                raise self._unsure(rows[i])
        return True

    def _is_title(self, i: int, width: int) -> bool:
        row = self.sheet.rows[i]
        filled = list(filter(None, row.cells))
        if len(filled) > 1 and (len(row.cells) == width or self.sheet.separator != " "):
            return False
        names = self._below(i, range(2))
        return not is_number(filled[0]) and filled[0] not in names and not self.is_node(filled[0])

    def _is_unknown_header(self, i: int) -> bool:
        """Whether a first row in no known words is a header. Its neighbours below tell."""
        row = self.sheet.rows[i]
        filled = [c for c, cell in enumerate(row.cells) if cell]
        given = [c for c in self.options.columns or () if not isinstance(c, str)]
        ends = (given or filled)[:2]
        names, below = [row.cell(c) for c in ends], self._below(i, ends)
        if not below or any(map(self.is_node, names)):
            return False
        # Some programs first write the numbers of nodes and links, and pandas numbers its columns.
        counts = [str(len(below)), str(len(self.sheet.rows) - i - 1)]
        if (names == counts and not below.issuperset(names)) or (
            names == ["0", "1"] and not any(map(is_number, below))
        ):
            raise self._unsure(row)
        if any(name in below for name in names) or all(map(is_number, names)):
            return False
        for column in given or filled:
            values = self._below(i, [column])
            if values and all(map(is_number, values)) and not is_number(row.cell(column)):
                return True
        shapes, own = set(map(_shape, below)), set(map(_shape, names))
        if all("9" in shape for shape in shapes) and not any("9" in shape for shape in own):
            return True
        if any(is_number(row.cell(c)) for c in filled) or (own <= shapes and "aa" not in own):
            return False
        raise self._unsure(row)

    def _unsure(self, row: Row) -> InputError:
        return InputError(
            f"Line {row.line} ({', '.join(row.cells):.60}) could be a header or data. "
            "Pass header=True or header=False."
        )

    def _check_widths(self) -> None:
        """Cells that have slipped would be read from the wrong column."""
        spaced = self.sheet.separator == " "
        width = len(self.titles) or usual_width(self.rows)
        for row in self.rows:
            extra = len(row.cells) - width
            if (extra != 0) if spaced else (extra > 0 and self.titles and self.sheet.separator):
                if self.options.columns and not spaced:
                    continue
                raise InputError(
                    f"Line {row.line} has {counted(len(row.cells), 'cell')}, where the table has "
                    f"{width}. Put quotes around a cell that holds {self.sheet.separator!r}."
                )

    def column(self, name: int | str) -> int:
        """The number of the column with this title or number."""
        if not isinstance(name, str):
            if name in self.used or name < len(self.titles):
                return int(name)
        elif self.keys.count(key(name)) == 1:
            return self.keys.index(key(name))
        elif key(name) in self.keys:
            raise self.ask(f"It has more than one column named {name!r}", "their numbers")
        raise self.ask(f"It has no column {name!r}", "those that it has")

    def ask(self, problem: str, wanted: str) -> InputError:
        """An error that shows the columns, and asks the caller to choose."""
        first = self.titles or self.rows[0].cells
        shown = listed((f"{i} ({cell:.20})" for i, cell in enumerate(first) if cell), 12)
        return InputError(f"{problem}. Pass columns= with {wanted}. Its columns are {shown}.")

    def names(self, column: int) -> list[str]:
        """A column of nodes."""
        for row in self.rows:
            name = row.cell(column)
            if not name:
                raise InputError(
                    f"Line {row.line} has no node in column {column}, counted from 0. "
                    "Fill it in, or delete the line."
                )
            if re.match(r"#(DATE!|N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)", name):
                raise InputError(
                    f"Line {row.line} has a spreadsheet's date or error for a node: {name}. "
                    "Format the column as text, and type the name again."
                )
            if "\n" in name:
                raise InputError(f"Line {row.line} has a line break or a stray quote in a name.")
        return [row.cell(column) for row in self.rows]

    def numbers(self, columns: Sequence[int], small: bool = False) -> Numbers:
        """The reader for these columns. Numbers known to be ``small`` have no thousands."""
        cells = [row.cell(column) for row in self.rows for column in columns]
        mark = "," if any("," in cell for cell in cells) else "."
        usual = "" if self.sheet.separator == ";" else "."
        return Numbers(cells, self.options.decimal or (mark if small else None), usual)

    def amounts(self, column: int, what: str) -> list[float | Fraction | None]:
        """A column of capacities or rates, in which a cell may be empty."""
        numbers = self.numbers([column])
        values: list[float | Fraction | None] = []
        for row in self.rows:
            with about(f"Line {row.line}"):
                values.append(numbers.read(row.cell(column)) if row.cell(column) else None)
                if values[-1] is not None:
                    positive(values[-1], what)
        return values


def _shape(name: str) -> str:
    """What kind of name this is: 9.9.9.9 for an address, a9 for n12, aa for any words."""
    if len(name) > 1 and not re.search(r"\d", name):
        return "aa"
    return re.sub(r"\d+", "9", re.sub(r"[^\W\d]+", "a", name))
