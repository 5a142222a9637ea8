"""Splitting text into rows of cells, at a separator or at arrows and colons."""

import csv
import re
from collections import Counter
from contextlib import suppress
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from wgpviz.files.decoding import check_limit, normalize_text
from wgpviz.files.fields import any_axes, end_keys, is_number, key
from wgpviz.files.refusals import Choices, FormatError, quoted
from wgpviz.model import InputError

# How numpy and MATLAB write every number, unless told otherwise.
_SCIENTIFIC = re.compile(r"-?\d[.,]\d{4,}[eE][-+]\d{2,3}")


class Row(NamedTuple):
    """A row that is not empty, without the empty cells at its end."""

    line: int
    cells: list[str]
    width: int  # with those empty cells
    text: str  # as it was typed

    def cell(self, column: int) -> str:
        return self.cells[column] if column < len(self.cells) else ""

    def says(self, what: str) -> str:
        """A sentence about this row, which quotes it."""
        return f"Line {self.line} {what}: {quoted(self.text)}."

    def as_title(self) -> str:
        return self.says("was taken for a title or header")

    def misfit(self, what: str, *choices: Choices) -> FormatError:
        return FormatError(self.says(what), *choices)


@dataclass
class Sheet:
    """A text table, or one sheet of a workbook (which has no separator)."""

    rows: list[Row]
    separator: str = ""
    name: str = ""
    comments: dict[int, str] = field(default_factory=dict)
    by_networkx: bool = False

    @property
    def separators(self) -> str:
        """What stands between cells, in a word."""
        words = {" ": "spaces", "\t": "tabs", ",": "commas", ";": "semicolons", "->": "arrows"}
        return words.get(self.separator, "separators")


def is_header(cells: list[str]) -> bool:
    """Whether these are the titles of a table of links, demands or positions."""
    keys = set(map(key, cells))
    return bool(end_keys(keys) or any_axes(keys))


def words_of(text: str) -> list[str]:
    """The text cut at spaces and at every separator."""
    return re.findall(r"[^\s,;|]+", text)


def usual_width(rows: list[Row]) -> int:
    """The number of cells that most rows have. Later rows win a tie, since titles come first."""
    widths = Counter(len(row.cells) for row in reversed(rows))
    return max(widths, key=widths.__getitem__, default=0)


def make_row(line: int, written: list[str], text: str = "") -> Row:
    """A row with its cells normalized."""
    cells = [_plain(c) if _SCIENTIFIC.fullmatch(c) else c for c in map(normalize_text, written)]
    while cells and not cells[-1]:
        cells.pop()
    return Row(line, cells, len(written), text or ", ".join(cells))


def _plain(cell: str) -> str:
    number = float(cell.replace(",", "."))
    return str(int(number)) if number.is_integer() and abs(number) < 1e18 else cell


_COMMENT = re.compile(r"\s*(?:[#%]+|//)")
# The three comments with which networkx starts an adjacency list.
_NETWORKX = re.compile(r"\s*#.*\n+#\sGMT\s.*\n+#.*")
# A cell among spaces: quoted, a tuple, list or dict as networkx writes them, or a word.
_SPACED_CELL = re.compile(r'"([^"]*)"(?!\S)|(\{.*|\([^()]*\)(?!\S)|\[[^\[\]]*\]$|\S+)')
ARROW = re.compile(r"<?[-=]{1,3}>|<-{1,2}|[→←↔⇒⟷⟶]|(?<![-|])-{2,3}(?![-|])")
_MARKS = {"->": ARROW, ":": re.compile(r"(?<!:):(?:\s|$)"), "-": re.compile(r"\s[-–—]\s|–")}
_SEPARATORS = ("->", ":", "\t", ";", ",", "|", "-", " ")  # Where several fit, the first wins.
_LABELLED_ARROW = re.compile(r"(?<![<-])--(?![->]).*(->|---)|==[^>=].*=>|--[ox]\s")  # Mermaid's
WITH_WEIGHT = re.compile(r"(.*?[^\s:,;=])[\s:,;=]+([-+]?[\d.]+(?:e[-+]?\d+)?|[\[{(].*)")
_MOST_LINES = 0.6  # The share that a separator must part. The rest may be titles.


def text_sheet(text: str, *, ragged: bool = False) -> Sheet:
    """The rows of a text. If it is ``ragged``, as adjacency lists are, most may have one cell."""
    check_limit(text.count("\n"), "rows")
    check_limit(sum(map(text.count, ",;\t| ")), "values")
    if signed := _NETWORKX.match(text):
        text = "\n" * signed[0].count("\n") + text[signed.end() :]
    lines = text.split("\n")
    if hint := re.fullmatch(r'"?sep=([^"\w])"?\W*', lines[0], re.IGNORECASE):  # for Excel
        lines[0] = ""
    filled = [line for line in lines if line.strip(' \t,;"')]
    plain = [line for line in filled if not _COMMENT.match(line)] or filled
    separator = hint[1] if hint else _separator(plain[:200], ragged or bool(signed))
    for mark in ";,":  # A spreadsheet that expects the other separator pads every line with it.
        if mark != separator and all(line.rstrip().endswith(mark) for line in plain):
            lines = [line.rstrip().rstrip(mark) for line in lines]
    comments = _comments(lines, separator)
    rows = _split(["" if i in comments else line for i, line in enumerate(lines, 1)], separator)
    if not rows:
        return Sheet([])
    if separator in ("->", "-"):
        return Sheet(_links_between_arrows(rows), "->")
    last = max((line for line in comments if line < rows[0].line), default=0)
    titles = _cells(comments.get(last, ""), separator)
    if is_header(titles) and len(titles) == usual_width(rows) and not is_header(rows[0].cells):
        rows.insert(0, make_row(last, titles))  # SNAP and numpy write the header as a comment.
    return Sheet(rows, separator, comments=comments, by_networkx=bool(signed))


def _separator(lines: list[str], ragged: bool) -> str:
    """Of the separators that part most lines, one that reveals a header, or else a network."""
    # networkx's data for a link, and tabs that line up a comma, are no evidence.
    lines = [re.sub(r"(?<=\{)'.*|(?<=[,;])\t+|\t+(?=[,;])", "", line) for line in lines]
    tables = {mark: [_cells(line, mark) for line in lines] for mark in _SEPARATORS}
    if all(map(_commas_are_inside, tables[" "])):
        del tables[","]
    spaced, tabbed = (set(map(len, tables[mark])) for mark in " \t")
    if len(spaced) == 1 and 1 in tabbed and tabbed - {1} <= spaced:
        del tables["\t"]  # Tabs and spaces are mixed.
    fits = {mark: _fit(mark, rows, ragged) for mark, rows in tables.items()}
    return max(fits, key=fits.__getitem__)


def _fit(mark: str, rows: list[list[str]], ragged: bool) -> tuple[float, bool, bool]:
    """A score for the rows that a separator gives, to be compared in this order.

    It is the share of lines that are parted (1 if enough are), then whether a known header shows,
    and then whether some row's second cell names the start of another.
    """
    if not any(any(cells[1:]) for cells in rows):
        return 0, mark == " ", False  # If nothing parts any line, spaces win.
    parted = [cells for cells in rows if len(cells) > 1]
    share = len(parted) / len(rows)
    starts = [cells[0] for cells in parted]
    if mark in _MARKS and (
        len(parted) <= sum(len(cells) == 1 for cells in rows[1:])
        or any(re.search(r"[,;|\t{]", re.sub(r"\(.*\)", "", start)) for start in starts)
        or (mark == ":" and len(set(starts)) < len(starts))
    ):
        return 0, False, False  # The mark is only part of a cell.
    heads = {cells[0] for cells in rows if cells}
    titled = len({len(cells) for cells in parted[:2]}) > 1
    seconds = {cells[1] for cells in parted[titled:]}
    recur = any(c in heads or heads.issuperset(re.split(r"[,;|] ?", c)) for c in seconds)
    if share >= _MOST_LINES or recur or (parted and (ragged or mark in _MARKS)):
        return 1, any(map(is_header, rows[:30])), recur
    return share, False, False


def _commas_are_inside(cells: list[str]) -> bool:
    """Whether the only commas among these spaced cells are decimal marks, or within brackets."""
    return len(cells) > 1 and all(
        (is_number(cell) and len(cells) > 2) or re.fullmatch(r"\([^()]*\)|\[.*\]", cell)
        for cell in cells
        if "," in cell
    )


def _comments(lines: list[str], separator: str) -> dict[int, str]:
    """The comments' words by their line, as against rows that start with a name such as #1."""
    marked = {i: found for i, line in enumerate(lines, 1) if (found := _COMMENT.match(line))}
    if not marked:
        return {}
    rows = [cells for line in lines[:5000] if (cells := _cells(line, separator))]
    widths = {len(cells) for cells in rows if not _COMMENT.match(cells[0])} or set(map(len, rows))
    names_have_marks = any(re.match(r"[#%]\w", cell) for cells in rows for cell in cells[1:2])
    comments = {}
    for i, mark in marked.items():
        cells, words = _cells(mark.string, separator), mark.string[mark.end() :]
        if not words[:1].strip() or len(cells) not in widths:
            comments[i] = words.strip(" \t,;")
        elif not names_have_marks and not is_header(cells):
            raise make_row(i, cells, mark.string).misfit(
                f"could be a comment, with no space after its {mark[0].strip()}, or a row"
            )
    return comments


def _cells(line: str, separator: str) -> list[str]:
    """One line split by itself, with any empty cells at its end."""
    with suppress(InputError):
        for row in _split([line], separator):
            return list(map(row.cell, range(row.width)))
    return []


def _split(lines: list[str], separator: str) -> list[Row]:
    if separator != " " and separator not in _MARKS:
        return _split_as_csv(lines, separator)
    rows = []
    for i, line in enumerate(lines, 1):
        bare = line.partition(" # ")[0]
        if separator == " ":
            cells = list(map("".join, _SPACED_CELL.findall(bare)))
        else:
            parts = _MARKS[separator].split(bare.rstrip(" \t;,"), maxsplit=separator == ":")
            cells = [re.sub(r'^"([^"]*)"$', r"\1", part.strip()) for part in parts]
        rows.append(make_row(i, cells, line))
    return [row for row in rows if row.cells]


def _split_as_csv(lines: list[str], separator: str) -> list[Row]:
    after_quote = re.compile(f'" +(?={re.escape(separator)}|$)')
    trimmed = (after_quote.sub('"', line) + "\n" for line in lines)
    reader = csv.reader(trimmed, delimiter=separator, skipinitialspace=True, strict=True)
    rows = []
    try:
        for cells in reader:
            if i := next((i for i, cell in enumerate(cells) if cell.startswith("{'")), 0):
                # networkx does not quote a link's data.
                cells[i:] = [", ".join(cells[i:])]
            rows.append(make_row(reader.line_num, cells, lines[reader.line_num - 1]))
    except csv.Error:
        i = rows[-1].line if rows else 0
        raise make_row(i + 1, [], lines[i]).misfit("has a stray quote or an endless cell") from None
    return [row for row in rows if row.cells]


def _links_between_arrows(paths: list[Row]) -> list[Row]:
    """A row for each link of lines such as ``a -> b -> c``, with the weight if each has one."""
    rows = []
    for path in paths:
        numbered = list(map(is_number, path.cells)) == [False, True, False]
        if numbered or _LABELLED_ARROW.search(path.text.partition(" # ")[0]):
            raise path.misfit("has a label or a shape within its arrow")
        if _has_several_links(path.text):
            raise path.misfit("has several links side by side")
        rows += [make_row(path.line, [u, v], path.text) for u, v in pairwise(path.cells)] or [path]
    links = [row.cells for row in rows if len(row.cells) == 2]
    starts = {u for u, _ in links}
    weighted = [found for _, v in links if v not in starts and (found := WITH_WEIGHT.fullmatch(v))]
    if len(weighted) == len(links) and any(found[1] in starts for found in weighted):
        for cells, found in zip(links, weighted, strict=True):
            cells[1:] = found.groups()
    return [row for row in rows if row.cells]


def _has_several_links(text: str) -> bool:
    """Whether a line is like ``a--b a--c b--c``, and so no path through names of two words."""
    words = [ARROW.split(word) for word in text.split()]
    ends = [end for pair in words if len(pair) == 2 and all(pair) for end in pair]
    return len(words[-1]) == 2 and len(set(ends)) < len(ends) > 2
