"""Adjacency matrices: whether a table is one, and where its names are."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property, lru_cache

import numpy as np

from wgpviz.files.decoding import check_limit
from wgpviz.files.fields import NO, YES, is_number, is_zero, key
from wgpviz.files.options import ReadOptions
from wgpviz.files.raw_graph import Fields, RawGraph
from wgpviz.files.refusals import AS_LINKS, AS_MATRIX, HEADER_OR_NOT
from wgpviz.files.tables.rows import Row, is_header
from wgpviz.files.tables.table import TOTALS
from wgpviz.model import InputError

_MOST_TITLES = 6  # rows above a matrix
_ABSENT = {"", "-", "–", "—", ".", "nan", "na", "n/a", "none", "null", "inf", "-inf", "∞", *NO}


@lru_cache(maxsize=4096)
def _entry(cell: str) -> float:
    """What a cell of a matrix says: 0 for no link, and NaN if it cannot be one."""
    if is_number(number := cell.removesuffix("%").rstrip()):
        return float(number.replace(",", ".").replace("−", "-"))
    if re.fullmatch(r"\d{1,15}/[1-9]\d{0,14}", cell):
        return float(Fraction(cell))
    return 0 if cell.lower() in _ABSENT else 1 if cell.lower() in YES else math.nan


@dataclass
class Matrix:
    """One way to take rows for a matrix: with names across the top, down the side, or neither."""

    above: list[Row]
    corner: str | None
    across: list[str]
    down: list[str]
    cells: list[list[str]]
    values: np.ndarray
    ragged: bool  # Its rows stop short, as they do where a blank stands for 0.

    @property
    def is_square(self) -> bool:
        return bool(self.values.shape[0] == self.values.shape[1])

    @property
    def is_named_twice(self) -> bool:
        return bool(self.down) and set(self.down) == set(self.across)

    @cached_property
    def is_binary(self) -> bool:
        return bool(np.isin(self.values, (0, 1)).all())

    @cached_property
    def is_symmetric(self) -> bool:
        return self.is_square and bool((self.values == self.values.T).all())

    @property
    def has_no_loops(self) -> bool:
        return self.is_square and not self.values.diagonal().any()

    def zeros(self) -> set[tuple[str, str]]:
        """The row and column of each entry that is written as 0, and not left blank."""
        down, across = self.names()
        rows = zip(down, self.cells, strict=True)
        return {(u, across[j]) for u, row in rows for j, cell in enumerate(row) if is_zero(cell)}

    def names(self) -> tuple[list[str], list[str]]:
        """The nodes of the rows, and those of the columns."""
        numbers = list(map(str, range(len(self.values))))
        down, across = self.down or self.across or numbers, self.across or self.down or numbers
        if self.is_square and not set(down) & set(across):  # One edge may only count the other.
            if are_sequential(across):
                return down, down
            if are_sequential(down):
                return across, across
        return down, across


def are_sequential(names: list[str]) -> bool:
    """Whether a program has numbered these, as 0, 1, 2 or Var1, Var2, Var3."""
    numbers = [re.sub(r"^(Var|V|X|A|Column)(?=\d)", "", name) for name in names]
    return any(numbers == [str(i + first) for i in range(len(names))] for first in (0, 1))


def matrices(rows: list[Row], header: bool | None) -> Iterator[Matrix]:
    """Each way in which these rows are a matrix. Only one that is named twice may be oblong."""
    width = max((len(row.cells) for row in rows), default=0)
    if len(rows) > 20 * width + 30 or len(rows) * width > 6_000_000:
        return
    for start in range(min(len(rows), _MOST_TITLES)):
        above, (top, *rest) = rows[:start], rows[start:]
        margin = min(next(i for i, c in enumerate(row.cells) if c) for row in [top, *rest])
        first, *body = (row.cells[margin:] for row in [top, *rest])
        if header is not False and body:
            # R, and a table parted by spaces, have no cell in the corner.
            cornerless = bool(first[0]) and max(map(len, body)) > len(first)
            yield from _matrix(
                above, None if cornerless else first[0], first[not cornerless :], body, down=True
            )
            yield from _matrix(above, "", first, body, down=False)
        if not header:
            yield from _matrix(above, "", [], [first, *body], down=False)
            yield from _matrix(above, "", [], [first, *body], down=True)
        filled = list(filter(None, top.cells))
        if len(filled) > 1 and (len(top.cells) == width or any(map(is_number, filled[:1]))):
            return  # It is no title, so the matrix cannot start below it.


def _matrix(
    above: list[Row], corner: str | None, across: list[str], body: list[list[str]], down: bool
) -> Iterator[Matrix]:
    names = [cells[0] for cells in body] if down else []
    spelling = {name.casefold(): name for name in names}
    if len(spelling) == len(names):
        across = [spelling.get(name.casefold(), name) for name in across]
    wide = max(map(len, body)) - down
    size = len(across) or len(body)
    if any("" in side or len(set(side)) < len(side) for side in (across, names)):
        return
    # With names along only one edge or none, nothing but its shape shows it to be a matrix.
    if size < max(wide, 2) or not ((across and down) or len(body) == size <= wide + 1):
        return
    ragged = any(len(cells) - down < size for cells in body)
    values = np.zeros((len(body), size))
    for i, cells in enumerate(body):
        values[i, : len(cells) - down] = list(map(_entry, cells[down:]))
        if np.isnan(values[i]).any():
            return
    ragged = ragged and not any("" in cells for cells in body)
    yield Matrix(above, corner, across, names, [cells[down:] for cells in body], values, ragged)


def add_matrix(raw: RawGraph, matrix: Matrix) -> None:
    """A link for each entry that is not 0 or empty."""
    down, across = matrix.names()
    if extra := [n for n in (*down[-1:], *across[-1:]) if key(n) in (*TOTALS, "degree")]:
        raise InputError(f"It is a matrix with a row or column of totals, {extra[0]!r}. Delete it.")
    values = np.triu(matrix.values) if matrix.is_symmetric and down == across else matrix.values
    check_limit(int(np.count_nonzero(values)), "links")
    links = [(down[i], across[j], matrix.cells[i][j]) for i, j in np.argwhere(values)]
    entries = [_entry(cell) for u, v, cell in links if u != v]
    if min(entries, default=0) < 0 < max(entries, default=0):
        raise InputError(
            "It is a matrix with entries of both signs. Write 0 wherever there is no link, "
            "and 1 wherever there is one."
        )
    raw.weights = "Capacities come only from a list of links."
    raw.notes += map(Row.as_title, matrix.above)
    raw.nodes += [(node, {}) for node in dict.fromkeys(down + across)]
    # A 0 opposite an entry is a direction that was not heard, unless half the matrix is unused.
    directed = np.triu(values, 1).any() and np.tril(values, -1).any()
    unheard = matrix.zeros() if directed and not matrix.is_binary else set()
    for u, v, cell in links:
        fields: Fields = {} if matrix.is_binary else {"weight": cell}
        if (v, u) in unheard:
            fields["reversequality"] = 0
        raw.links.append((u, v, fields))
    lone = sorted(set(down) ^ set(across))
    raw.note("Found", lone, "node", " along only one edge of the matrix")
    counted = "" if matrix.down or matrix.across else ", and numbered its nodes from 0"
    raw.notes.append(f"Read it as an adjacency matrix{counted}.")
    full = np.count_nonzero(matrix.values) >= len(down) * (len(across) - 1)
    raw.is_full_matrix = bool(full) and not matrix.is_binary


def find_matrix(rows: list[Row], options: ReadOptions, only_if_sure: bool = False) -> Matrix | None:
    """The adjacency matrix that these rows are, if they are one."""
    if options.format != "matrix" and (options.format or has_known_header(rows)):
        return None
    found = sorted(matrices(rows, options.header), key=_rank, reverse=True)
    if not found and options.format:
        raise InputError(
            "It is no adjacency matrix, which has a row and a column of numbers for each node."
        )
    if not found or not (options.format or _confidence(found[0])):
        return None
    best = _with_or_without_names(found, rows[len(found[0].above)])
    if options.format:
        return best
    if only_if_sure or options.columns:
        large = len(best.values) > 3 or best.is_named_twice
        return best if large and _confidence(best) > 1 else None
    if _confidence(best) < 2:
        raise rows[len(best.above)].misfit("may start an adjacency matrix", AS_MATRIX, AS_LINKS)
    return best


def _with_or_without_names(found: list[Matrix], top: Row) -> Matrix:
    """The likeliest reading. Under a corner of 0, whole weights are much like nodes' numbers."""
    best = found[0]
    bare = next((m for m in found if not (m.across or m.down or m.ragged) and m.has_no_loops), None)
    if not (bare and best.is_named_twice and is_number(best.corner or "")):
        return best
    in_order = best.down == sorted(best.down, key=lambda name: (len(name), name))
    signs = in_order + best.is_binary + (len(best.down) > 2)
    if signs < 2 or bare.is_binary or not best.values.any() or (bare.values[0] % 1).any():
        return bare
    raise top.misfit("starts an adjacency matrix, and may name its nodes", HEADER_OR_NOT)


def has_known_header(rows: list[Row]) -> bool:
    """Whether titles such as source and target are at the top, and not nodes x, y or node1."""
    heads = {row.cells[0] for row in rows}
    tops = (row.cells for row in rows[:_MOST_TITLES] if is_header(row.cells))
    return any(not heads.issuperset(top[1:]) and "node3" not in map(key, top) for top in tops)


def _rank(m: Matrix) -> tuple[int, bool, bool, bool]:
    return _confidence(m), m.is_named_twice, not m.above, m.has_no_loops


def _confidence(m: Matrix) -> int:
    """2 for what is surely an adjacency matrix, 1 for what may be one, and 0 for the rest."""
    size, names = len(m.values), m.down + m.across
    worded = not all(map(is_number, names))
    usual = m.has_no_loops or (m.is_binary and m.is_square)
    if m.ragged:  # as an adjacency list is
        named = m.is_named_twice and (worded or m.corner == "")
        return 0 if not m.values.any() else 2 if named else int(m.is_binary and size > 3)
    if m.is_named_twice:
        return 2 * (usual or worded or size > 3)
    if m.down and m.across:
        counted = are_sequential(m.down) or are_sequential(m.across)
        return int(counted and m.has_no_loops and set(m.down).isdisjoint(m.across))
    if size == 2:  # Two nodes, or two links?
        if not m.has_no_loops or (m.across and not worded and not are_sequential(m.across)):
            return 0
        return 1 + bool((m.values % 1).any() or (m.is_binary and set(names) <= {"0", "1"}))
    if size == 3 and m.across and not worded:  # Three nodes, or four weighted links?
        return usual * (1 + (m.is_symmetric or m.is_binary or are_sequential(names)))
    return 2 * (usual or (m.is_symmetric and size > 3))
