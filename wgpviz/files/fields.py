"""The names that people and programs give to columns and attributes, and their numbers."""

import math
import re
import unicodedata
from collections.abc import Collection, Iterable
from fractions import Fraction
from functools import lru_cache
from typing import Any

from wgpviz.files.refusals import Ambiguity
from wgpviz.model import InputError


def _title_pairs(
    pairs: str, forms: str = "{} {}id {}node {}nodeid node{} {}name"
) -> list[tuple[str, str]]:
    words = (pair.split("/") for pair in pairs.split())
    return [(form.format(a), form.format(b)) for a, b in words for form in forms.split()]


# The surest come first: start and end may be dates, and tx and rx may count bytes.
ENDS = [
    *_title_pairs("source/target source/destination source/dest src/dst src/dest src/tgt src/trg"),
    *_title_pairs("1/2 a/b", "node{} nodeid{} id{} site{} vertex{} end{} endpoint{} router{} v{}"),
    ("endnodes1", "endnodes2"),  # MATLAB
    *_title_pairs("origin/destination sender/receiver transmitter/receiver from/to tail/head"),
    *_title_pairs("quelle/ziel von/nach origen/destino source/cible tx/rx start/end"),
]
_AXIS_FORMS = "{} {}m {}km {}pos pos{} {}position position{} {}location {}loc {}coord {}coordinate"
X = [*(form.format("x") for form in _AXIS_FORMS.split()), "easting", "east"]
Y = [*(form.format("y") for form in _AXIS_FORMS.split()), "northing", "north"]
LONGITUDE = ["longitude", "lon", "lng", "long", "longitudedeg", "londeg"]
LATITUDE = ["latitude", "lat", "latitudedeg", "latdeg"]
ID = ["nodeid", "id", "key", "moteid", "node", "name", "hostname", "label"]
LABEL = ["label", "hostname", "name"]
NEIGHBOURS = re.compile(
    "neighbo|adjacen(cy|tto|tnodes)|nachbar|peers|(connect|link)(s|ed)(to|with)"
)
RATE = ["rate", "demand", "traffic", "volume", "load", "weight", "value"]
_DELIVERY = [
    *("pdr", "meanpdr", "avgpdr", "prr", "deliveryratio", "packetdeliveryratio", "deliveryrate"),
]
# Fields in which 0 says that there is no link.
PRESENT = [
    *("connected", "isconnected", "linked", "haslink", "linkexists", "exists", "adjacent"),
    *_DELIVERY,
]
# The share of packets that a link delivers, and that of its other direction, in OLSR's and
# meshviewer's words too.
QUALITY = [
    name + suffix
    for name in (
        *_DELIVERY,
        *("delivery", "deliveryprobability", "packetreceptionratio", "successrate", "reliability"),
        *("quality", "linkquality", "lq", "sourcetq", "tq"),
    )
    for suffix in ("", "percent", "pct", "ab", "fwd", "forward")
]
REVERSE_QUALITY = [
    *("nlq", "neighborlinkquality", "neighbourlinkquality", "targettq"),
    *("reversepdr", "reversequality"),
    *(name + way for name in ("pdr", "prr", "quality") for way in ("ba", "rev", "reverse", "back")),
]
UNCALCULATED = "#FORMULA!"  # what a workbook's formula reads as, if it has no value
NO_VALUE = "A formula has no value yet. Open the workbook in a spreadsheet program, and save it."
YES, NO = ("true", "yes", "y", "x", "✓", "wahr"), ("false", "no", "n", "falsch")


@lru_cache(maxsize=4096)
def key(title: str) -> str:
    """A title without its case, spaces, punctuation or unit.

    >>> key(" Source_Node "), key("X (m)")
    ('sourcenode', 'x')
    """
    return re.sub(r"[(\[].*|[\W_]", "", unicodedata.normalize("NFKC", title).casefold())


def first_of(names: Iterable[str], keys: Collection[str]) -> str | None:
    """The first of these names that is among the keys."""
    return next((name for name in names if name in keys), None)


def end_keys(keys: Collection[str]) -> tuple[str, str] | None:
    """The two keys that name a link's ends."""
    return next(((a, b) for a, b in ENDS if a in keys and b in keys), None)


def axis_keys(keys: Collection[str], *, globe: bool) -> tuple[str, str] | None:
    """The keys of longitude and latitude, or else of x and y."""
    across, up = (LONGITUDE, LATITUDE) if globe else (X, Y)
    x, y = first_of(across, keys), first_of(up, keys)
    return (x, y) if x and y else None


def any_axes(keys: Collection[str]) -> tuple[str, str] | None:
    """The keys of a position of either kind."""
    return axis_keys(keys, globe=True) or axis_keys(keys, globe=False)


def as_list(value: Any) -> list[Any]:
    """A field that should be a list, or no items if it is anything else."""
    return value if isinstance(value, list) else []


def is_number(text: str) -> bool:
    """Whether the text is a number, with a decimal point or comma."""
    return bool(re.fullmatch(r"[-+−]?(\d+([.,]\d*)?|[.,]\d+)([eE][-+]?\d+)?", text))


def is_decimal(text: str) -> bool:
    """Whether the text is a number with a fraction, and so hardly a name."""
    return is_number(text) and bool(re.search(r"[.,]\d*[1-9]", text))


def is_zero(value: Any) -> bool:
    """Whether a field says 0 or no, however that is written."""
    text = _unwrapped(str(value)).lower()
    return text in NO or bool(re.fullmatch(r"-?(0+[.,]?0*|\.0+)(e[-+]?\d+)? ?%?", text))


def _unwrapped(text: str) -> str:
    """A number without the type that Python prints around it, as in np.float64(2.5)."""
    if found := re.fullmatch(r"Fraction\((\d+), ?(\d+)\)", text):
        return f"{found[1]}/{found[2]}"
    found = re.fullmatch(r"(?:(?:np|numpy)\.\w+|Decimal|array)\('?([^()']*)'?\)|np\.(\w+)_", text)
    return found[1] or found[2] or "" if found else text


class NumberParser:
    """Reads one file's numbers. Together they usually show whether 1,234 is above a thousand.

    >>> NumberParser(["1,234", "0,5"]).read("1,234"), NumberParser([], ".").read("1,234")
    (1.234, 1234)
    """

    _EITHER = re.compile(r"[-+−]?[1-9]\d{0,2}[.,]\d{3}")

    def __init__(self, values: Iterable[Any], decimal: str | None = None, usual: str = ".") -> None:
        texts = (value.strip() for value in values if isinstance(value, str))
        plain = (text for text in texts if not self._EITHER.fullmatch(text))
        marks = {found[1] for text in plain if (found := re.search(r"([.,])\d+$", text))}
        self.stated = decimal
        self.shown = marks.pop() if len(marks) == 1 else "" if marks else usual

    def read(self, value: Any) -> float | Fraction:
        """The number that a cell or an attribute holds."""
        text = _unwrapped(unicodedata.normalize("NFKC", str(value)).strip().replace("−", "-"))
        if text == UNCALCULATED:
            raise AmbiguousNumber(NO_VALUE)
        if parts := re.fullmatch(r"(\d{1,15})/([1-9]\d{0,14})", text):
            return Fraction(int(parts[1]), int(parts[2]))
        if isinstance(value, str):
            text = self._with_point(text)
        if not is_number(text) or not math.isfinite(number := float(text.replace(",", "."))):
            raise InputError(f"{value!r:.40} is not a number." if text else "A number is missing.")
        return int(number) if number.is_integer() and isinstance(value, str | int) else number

    def _with_point(self, text: str) -> str:
        if self._EITHER.fullmatch(text):
            mark = text[-4]
            if not self.stated and mark != self.shown:
                raise AmbiguousNumber(
                    f"{text} could be {text.replace(mark, '')} or a number with three decimals.",
                    {"the decimal mark is a comma": {"decimal": ","}},
                    {"the decimal mark is a point": {"decimal": "."}},
                )
            return text if mark == (self.stated or self.shown) else text.replace(mark, "")
        grouped = re.fullmatch(r"[-+]?\d{1,3}([ ,.'])\d{3}(\1\d{3})*((?!\1)[.,]\d+)?", text)
        if grouped and not is_number(text):
            return text.replace(grouped[1], "")
        return text


class AmbiguousNumber(Ambiguity):
    """A number that has two readings, or none yet, as against text that is no number at all."""
