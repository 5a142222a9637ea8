"""Telling nodes' names from the syntax of some other format, such as ``{1`` or ``B & C``."""

import re
from collections.abc import Container, Iterable, Iterator
from itertools import chain, pairwise

import networkx as nx

from wgpviz.files.fields import NO_VALUE, UNCALCULATED, is_decimal, is_number
from wgpviz.files.tables.rows import WITH_WEIGHT, Row
from wgpviz.model import InputError

Named = list[tuple[Row, str, str]]  # each link's row, and its two ends

_SPREADSHEET_ERROR = re.compile(r"#(DATE!|N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)")
# Punctuation alone, key=value, a separator left over, an arrow, a remark, or half of <a, b>.
_SYNTAX = re.compile(
    r"\{'|^[!-/:-@\[-`{-~]+$|\w=[-\w\"']|[,;]$|[^:]:$|->|→|\s//|\.\w+\+\+|^<[^>]*$|^[^<]*>$"
)
# What diagram languages put beside arrows: lists, labels, styles, bullets and more arrow.
_BESIDE_ARROWS = re.compile(
    r"[,;|{}=<>\"]|:\s|\s:|:::|\(\(|[\w-]\[\D|^([-*+]|\d+[.)])\s|\s[-.~]\S*$|\d ?dB"
)
_TUPLE = re.compile(r"^\([^()]*\)$")
# A name with brackets or a remark after it. An index, as in gw[1], is neither.
_SUFFIXED = re.compile(r"(.*?\w)(?![\[(]\d+.$)( ?[\[({].*[\])}]| #\D.*|\?)")
_LABEL = re.compile(r"\w[\[{]")  # gw[Gateway]
_MEASURED = re.compile(r" \(.*[\d?]|=")  # as in b (12 ms) and b [weight=2]
_MOST_NOTES = 3


def first_rows(names: Iterable[tuple[str, Row]]) -> dict[str, Row]:
    """Each name, in order, with the first row that has it."""
    rows: dict[str, Row] = {}
    for name, row in names:
        rows.setdefault(name, row)
    return rows


def check_name(row: Row, name: str) -> None:
    """Refuse what is no node's name, whatever the table's header says."""
    if name == UNCALCULATED:
        raise InputError(f"Line {row.line}: {NO_VALUE}")
    if _SPREADSHEET_ERROR.match(name):
        raise InputError(
            f"Line {row.line} has a spreadsheet's date or error for a node: {name}. "
            "Format the column as text, and type the name again."
        )
    if "\n" in name:
        raise row.misfit("has a line break or a stray quote in a name")
    if _depth(name) and any(a > 0 > b for a, b in pairwise(filter(None, map(_depth, row.cells)))):
        raise row.misfit(f"is cut inside brackets or quotes, which leaves {name!r:.40} for a name")


def _depth(text: str) -> int:
    """How many more brackets it opens than it closes. A quote at only one end counts too."""
    quotes = text.startswith("'") - text.endswith("'")
    return sum(map(text.count, "([{")) - sum(map(text.count, ")]}")) + quotes


def check_ends(links: Named, arrows: bool = False, *, titled: bool = False) -> list[str]:
    """Refuse ends that are unparsed syntax, and note those that may be one node written twice.

    Under a known header, a name is refused only if it is another with a label.
    """
    rows = first_rows((name, row) for row, *ends in links for name in ends)
    # Names that are another node's with more after it: gw[Gateway], but also Roof (north).
    twins = {name: m[1] for name in rows if (m := _SUFFIXED.fullmatch(name)) and m[1] in rows}
    found = set(filter(_LABEL.search, twins))
    if not titled:
        found.update(_syntax(rows, twins, links, arrows))
    for name, row in rows.items():
        if name in found and f'"{name}"' not in row.text:
            raise row.misfit(f"has {name!r:.40} where only a node's name should be")
    linked = {frozenset(ends) for _, *ends in links} if twins else set()
    return [
        rows[name].says(f"has {name!r:.40}, which was read as another node than {twin!r:.40}")
        for name, twin in twins.items()
        if not titled and {name, twin} not in linked
    ][:_MOST_NOTES]


def _syntax(
    rows: dict[str, Row], twins: Container[str], links: Named, arrows: bool
) -> Iterator[str]:
    """The names that are likelier a piece of some other format."""
    yield from (name for name in rows if _SYNTAX.search(name) or _depth(name.strip("'")))
    if not all(map(is_decimal, filter(is_number, rows))):
        yield from filter(is_decimal, rows)  # measurements among nodes' numbers
    suffixed = chain(_with_port_or_key(links, arrows), _with_measurement(links) if arrows else ())
    yield from (name for name in suffixed if name not in twins or _MEASURED.search(name))
    # What starts one line and follows an arrow in another is a whole name, unless it is B & C.
    whole = _line_starts(links) & {v for _, _, v in links}
    for name, row in rows.items() if arrows else ():
        if " & " in name or (name not in whole and _BESIDE_ARROWS.search(_TUPLE.sub("", name))):
            yield name
        elif re.search("--[->]", row.text):  # Mermaid has a(Label) and a&b.
            labelled = name in twins and re.search(r"\w\(", name)
            if labelled or ("&" in name and rows.keys() & name.split("&")):
                yield name


def _line_starts(links: Named) -> set[str]:
    return set({row.line: u for row, u, _ in reversed(links)}.values())


def _with_measurement(links: Named) -> Iterator[str]:
    """Names after an arrow that end in a number or brackets, unlike those that start lines."""
    starts = _line_starts(links)
    names = {name for _, *ends in links for name in ends}
    usual = any(map(WITH_WEIGHT.fullmatch, starts))
    for name in names - starts:
        found = WITH_WEIGHT.fullmatch(name)
        if found and (found[1] in names or (not usual and re.search(r"\d", found[2]))):
            yield name


def _with_port_or_key(links: Named, arrows: bool) -> Iterator[str]:
    """Names such as R1:eth0 or src:7, if the links only join up once that part is cut off."""
    pairs = [(u, v) for _, u, v in links]
    sources, targets = {u for u, _ in pairs}, {v for _, v in pairs}
    if sources & targets:
        return
    G, space = nx.Graph(pairs), r"\s" if arrows else ""
    for part in (
        r"([^\W\d][\w-]*)(?!\(\d)[:./(][^:]*",
        rf"(?:[^\W\d]+:|.*[={space}])([^:]+)",
    ):
        cut = {name: found[1] for name in G if (found := re.fullmatch(part, name))}
        if not (cut.keys() >= sources or cut.keys() >= targets):
            continue
        H = nx.relabel_nodes(G, cut)
        joined = nx.number_connected_components(H) < nx.number_connected_components(G)
        if joined and nx.number_of_selfloops(H) == nx.number_of_selfloops(G):
            yield from cut
