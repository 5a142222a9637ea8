"""Link qualities: the share of packets that each direction delivers, and which links to keep.

A plan uses every link both ways, so a link is as good as its worse measured direction.
"""

import re
from collections import defaultdict
from contextlib import suppress
from numbers import Real
from statistics import fmean
from typing import Any

from wgpviz.files.fields import (
    NO_VALUE,
    PRESENT,
    QUALITY,
    REVERSE_QUALITY,
    UNCALCULATED,
    NumberParser,
    is_number,
    is_zero,
)
from wgpviz.files.raw_graph import Fields, RawGraph, parse_edge_data
from wgpviz.files.tables.table import Table
from wgpviz.model import InputError, Link, Node, link_name

WEAK = 0.5  # A link below this loses more packets than it delivers.
LARGEST_SHARE = 1.5  # Counting duplicates can give a little over 1. No mesh peaks at 1.5 percent.
BEST_PERCENTAGE = 50  # Weights that stay below this are likelier costs than percentages.
BEST_RATING = 10  # A "quality" that stays within this is likelier marks out of 5 or 10.
ROUNDING = 1e-9  # So that 57.3% is not less than 0.573.

Pair = frozenset[Node]


def absent_by(fields: Fields) -> str | None:
    """The field, if there is one, which says that this link does not exist."""
    return next((name for name in fields if name in PRESENT and is_zero(fields[name])), None)


def measured_columns(table: Table, taken: list[int]) -> dict[str, int]:
    """The columns that say whether a link exists and how well it delivers, and any weight."""
    names = {"weight", *PRESENT, *QUALITY, *REVERSE_QUALITY}
    found = {k: c for c, k in enumerate(table.keys) if k in names and c not in taken[:2]}
    untitled = [c for c in table.used if c > max(taken) and table.key(c) in ("", "2", "var3")]
    if len(untitled) > 1:  # Of several measurements, only a share can be told by its values.
        untitled = [c for c in untitled if _are_shares(table.cells(c))]
    if len(untitled) == 1 and any(is_number(x.rstrip("% ")) for x in table.cells(untitled[0])):
        found["weight"] = untitled[0]
    return found


def _are_shares(cells: list[str]) -> bool:
    shares = (re.fullmatch(r"0?[.,]\d+|0|1([.,]0+)?|[\d.]+(e-\d+| ?%)|", cell) for cell in cells)
    return all(shares) and not {*cells} <= {"0", "1", ""}


def measured_fields(table: Table, columns: dict[str, int]) -> list[Fields]:
    """Each row's cells in these columns, and any data that networkx wrote at its end."""
    records: list[Fields] = [{} for _ in table.rows]
    for name, column in columns.items():
        title = "".join(table.titles[column : column + 1])
        unit = "%" if re.search("(?i)%|percent|pct", title) else ""
        for fields, cell in zip(records, table.cells(column), strict=True):
            if cell == UNCALCULATED and name in PRESENT:
                raise InputError(NO_VALUE)
            if cell:
                fields[name] = cell + unit if is_number(cell) else cell
    return [f | parse_edge_data(row.cells[-1]) for f, row in zip(records, table.rows, strict=True)]


def check_min_quality(value: Any) -> None:
    """Raise an InputError unless this is a share, or None."""
    if value is not None and (
        isinstance(value, bool) or not isinstance(value, Real) or not 0 <= float(value) <= 1
    ):
        raise InputError(
            f"min_quality= takes a share from 0 to 1, such as 0.5 for 50%, not {value!r:.40}."
        )


def select_links(raw: RawGraph, min_quality: float | None) -> None:
    """Leave out the links that are absent or below ``min_quality``, and note the weak that stay."""
    shares = _shares_by_direction(raw, asked=min_quality is not None)
    _drop_absent(raw)
    links = _distinct([(u, v) for u, v, _ in raw.links])
    worse = {pair: min(shares[pair].values()) for pair in links if pair in shares}
    least = WEAK if min_quality is None else float(min_quality)
    weak = {pair: links[pair] for pair, share in worse.items() if share < least - ROUNDING}
    names = list(map(link_name, weak.values()))
    below = f" whose worse direction delivers under {100 * least:.10g}%"
    if min_quality is None:
        raw.note("Kept", names, "weak link", below, f"To leave such out, pass min_quality={WEAK}.")
    else:
        raw.note("Left out", names, "link", below)
        raw.links = [link for link in raw.links if frozenset(link[:2]) not in weak]
        links = {pair: link for pair, link in links.items() if pair not in weak}
        unmeasured = [link_name(link) for pair, link in links.items() if pair not in shares]
        raw.note("Kept", unmeasured, "link", " with no measured quality")
    # A file that never gives both directions lists undirected links.
    if any(len(directions) == 2 for directions in shares.values()):
        heard = {pair: sum(share > 0 for share in shares[pair].values()) for pair in worse}
        raw.note(
            "Kept",
            [link_name(link) for pair, link in links.items() if heard.get(pair) == 1],
            "one-way link",
            " whose other direction is 0 or not listed",
            "A plan may use either direction, and min_quality= judges only those listed.",
        )


def _distinct(links: list[Link]) -> dict[Pair, Link]:
    """Each pair of different nodes, as it is first written."""
    found: dict[Pair, Link] = {}
    for u, v in links:
        if u != v:
            found.setdefault(frozenset((u, v)), (u, v))
    return found


def _drop_absent(raw: RawGraph) -> None:
    absent: dict[str, list[Link]] = defaultdict(list)
    listed, raw.links = raw.links, []
    for u, v, fields in listed:
        if name := absent_by(fields):
            absent[name].append((u, v))
        else:
            raw.links.append((u, v, fields))
    kept = {frozenset(link[:2]) for link in raw.links} if absent else set()
    for name, links in absent.items():
        names = {pair: link_name(link) for pair, link in _distinct(links).items()}
        gone = [text for pair, text in names.items() if pair not in kept]
        raw.note("Left out", gone, "link", f" whose {name} is 0")
        if name not in QUALITY:  # Of a quality, the notes on weak and one-way links tell.
            disputed = [text for pair, text in names.items() if pair in kept]
            raw.note("Found", disputed, "link", f" whose {name} is 0 in only some rows")


def _shares_by_direction(raw: RawGraph, asked: bool) -> dict[Pair, dict[Node, float]]:
    """For each measured link, the share that it delivers from each sender that is listed."""
    samples: dict[Pair, dict[Node, list[float]]] = defaultdict(lambda: defaultdict(list))
    two_way: dict[Pair, list[dict[Node, float]]] = defaultdict(list)
    for (u, v, _), (forward, back) in zip(raw.links, _shares(raw, asked), strict=False):
        measured = {node: share for node, share in ((u, forward), (v, back)) if share is not None}
        if len(measured) == 2:
            two_way[frozenset((u, v))].append(measured)
        elif u != v:
            for sender, share in measured.items():
                samples[frozenset((u, v))][sender].append(share)
    if any(len(values) > 1 for senders in samples.values() for values in senders.values()):
        raw.notes.append("Took the mean quality of each direction that is listed more than once.")
    means = {pair: {n: fmean(values) for n, values in s.items()} for pair, s in samples.items()}
    # Records that each give both directions are parallel links, of which a mesh uses the best.
    return means | {
        pair: max(found, key=lambda m: min(m.values())) for pair, found in two_way.items()
    }


def _shares(raw: RawGraph, asked: bool) -> list[list[float | None]]:
    """Each record's share from its source and from its target. Weights count only if ``asked``."""
    present = {name for _, _, fields in raw.links for name in fields}
    reverse = next((name for name in REVERSE_QUALITY if name in present), "")
    for name in [*QUALITY, "weight"] if asked else QUALITY:
        if name not in present:
            continue
        cells = [[fields.get(name), fields.get(reverse)] for _, _, fields in raw.links]
        if scale := _scale(name, [cell for both in cells for cell in both]):
            if name == "weight":
                raw.weights = ""
            if scale != 1 or name == "weight":
                unit = {1: "shares", 100: "percentages"}.get(scale, f"parts of {scale}")
                raw.notes.append(f"Read the links' {name} values as {unit} of packets delivered.")
            return [[_share(cell, scale) for cell in both] for both in cells]
    if asked:
        raise InputError(
            "min_quality= needs the share of packets that each link delivers, from 0 to 1 or in "
            "percent, under a name such as pdr or quality. This file has none: a cost, an ETX or "
            "a signal strength is no share."
        )
    return []


def _scale(name: str, cells: list[Any]) -> int | None:
    """The number that stands for every packet, or None if these cannot be shares."""
    numbers = [share for cell in cells if (share := _share(cell, 1)) is not None]
    if not numbers or min(numbers) < 0:
        return None
    if (largest := max(numbers)) <= (1 if name == "weight" else LARGEST_SHARE):
        return 1
    if name == "tq" and largest <= 255:  # as batman-adv counts
        return 255 if largest > 100 else 100
    rating = name == "quality" and largest <= BEST_RATING
    cost = name == "weight" and largest < BEST_PERCENTAGE
    return 100 if largest <= 100 and not (rating or cost) else None


_PARSER = NumberParser([], ".")


def _share(cell: Any, scale: int) -> float | None:
    if cell is not None:
        text = str(cell).strip().replace(",", ".")
        with suppress(InputError):
            return float(_PARSER.read(text.rstrip("% "))) / (100 if "%" in text else scale)
    return None
