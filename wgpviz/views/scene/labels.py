"""Builds labels, and places them so that none covers another or a node.

Placement is greedy: each label takes the first free position from a list of candidates. A uniform
grid indexes what is taken. A label that cannot sit on its link gets a leader line.
"""

import math
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from itertools import count, groupby, islice

from wgpviz.views.scene.geometry import Point, point_at
from wgpviz.views.scene.marks import Box, Cell, Chip, Curve, Label

CHIP, CHIP_FONT, NOTE_FONT, CROSS = 20.0, 14.0, 13.0, 8.0
_SPACE = 2.0
_MOST_CHIPS = 8
_SHARES = (0.5, 0.42, 0.58, 0.34, 0.66, 0.26, 0.74, 0.18, 0.82)
_BESIDE = (0.5, 0.28, 0.72)
_OVERHANG = 10.0  # What a widget can show beyond a scene's bounds.
_CHOICES = 12  # Free places beside a link that are tried for one that covers no line.
_COMPASS = ((0, -1), (0, 1), (1, 0), (-1, 0), (0.7, -0.7), (-0.7, -0.7), (0.7, 0.7), (-0.7, 0.7))
_TILE = 64
SAMPLE = 20.0  # The length of the piece of line before a route's name.
_CLEAR = 5.0  # Round a failed link's line, and between a name and any line.
_GAPS = (4, 14, 26, 42)  # Between a name and its node. Further off, it would seem another's.
_NEAR = 14  # A name further off than this gets a leader line.
_DIRECTIONS = [  # Round the edge of a square.
    *((dx, dy) for dx in (-1, -0.6, 0, 0.6, 1) for dy in (-1, 1)),
    *((dx, dy) for dx in (-1, 1) for dy in (-0.5, 0, 0.5)),
]

Content = tuple[str, str, int, tuple[int, ...]]  # A chip's text, kind, slot and demands.
_Entry = tuple[float, float, float, float, object]  # Left, top, right, bottom and owner.
Rows = list[list[tuple[Content, float]]]  # Chips with their widths.


class _Grid(dict[tuple[int, int], tuple[_Entry, ...]]):
    """Boxes, filed by tile so that a look-up is local. The loops are plain for speed."""

    def add(self, box: Box, owner: object = None) -> None:
        left, top, right, bottom = box[0], box[1], box[0] + box[2], box[1] + box[3]
        entry = ((left, top, right, bottom, owner),)
        for column in range(int(left // _TILE), int(right // _TILE) + 1):
            for row in range(int(top // _TILE), int(bottom // _TILE) + 1):
                self[column, row] = self.get((column, row), ()) + entry

    def meets(self, box: Box, margin: float, but: object = ()) -> bool:
        left, top = box[0] - margin, box[1] - margin
        right, bottom = box[0] + box[2] + margin, box[1] + box[3] + margin
        for column in range(int(left // _TILE), int(right // _TILE) + 1):
            for row in range(int(top // _TILE), int(bottom // _TILE) + 1):
                for x0, y0, x1, y1, owner in self.get((column, row), ()):
                    if left < x1 and x0 < right and top < y1 and y0 < bottom and owner is not but:
                        return True
        return False


class LabelPlacer:
    """Knows the boxes that are taken so far, and the lines that stand out.

    Labels keep inside ``bounds`` if they can, so that a click does not resize the picture.
    """

    def __init__(self, bounds: Box = (-1e9, -1e9, 2e9, 2e9)) -> None:
        self.bounds, self._boxes, self._lines = bounds, _Grid(), _Grid()
        self._faint = _Grid()

    def copy(self) -> "LabelPlacer":
        """Another placer, for labels that are never shown together with this one's next."""
        other = LabelPlacer(self.bounds)
        other._boxes, other._lines = _Grid(self._boxes), _Grid(self._lines)
        other._faint = self._faint
        return other

    def take(self, box: Box) -> None:
        """Keep later labels off this box."""
        self._boxes.add(box)

    def keep_clear(self, curve: Curve) -> None:
        """Keep every label off a failed link and its cross."""
        for x, y in _points(curve):
            self.take((x - _CLEAR, y - _CLEAR, 2 * _CLEAR, 2 * _CLEAR))
        self.take(_centred((2 * CROSS + 4, 2 * CROSS + 4), point_at(curve, 0.5)))

    def avoid_line(self, curve: Curve, *, faint: bool = False) -> None:
        """Note a link that stands out. Another's label on it could be read as its own.

        A ``faint`` one is avoided only by a route's name, which is wide enough to hide it.
        """
        lines = self._faint if faint else self._lines
        for x, y in _points(curve)[1:-1]:
            tile = int(x // _TILE), int(y // _TILE)
            lines[tile] = (*lines.get(tile, ()), (x, y, x, y, curve))

    def is_free(self, box: Box) -> bool:
        """Whether the box keeps clear of all that is taken."""
        return not self._boxes.meets(box, _SPACE)

    def is_on_line(self, point: Point) -> bool:
        """Whether a point is on a line that stands out."""
        return self._lines.meets((*point, 0, 0), 2 * _CLEAR)

    def on_link(self, curve: Curve, content: list[Content], side: Box | None = None) -> Label:
        """Place a label on its link, or else as near as can be, and best towards ``side``."""
        steep = abs(curve[5] - curve[1]) > abs(curve[4] - curve[0])
        # A label that runs across its link hides less of it.
        rows = _rows(content, 3 if steep or len(content) > 4 else 2)
        size = _size(rows)
        spots = (_centred(size, point_at(curve, share)) for share in _SHARES)
        fallback = None
        for box in filter(self.is_free, spots):
            if not self._lines.meets(box, _SPACE, curve):
                return self._put(rows, box)
            fallback = fallback or box
        if fallback:
            return self._put(rows, fallback)
        return self._near([point_at(curve, share) for share in _BESIDE], rows, curve, side)

    def by_node(self, centre: Point, content: list[Content]) -> Label:
        """Place a label beside a node."""
        return self._near([centre], _rows(content, 4))

    def route_name(self, name: str, anchors: Sequence[tuple[Box, Point]]) -> Label:
        """Place a route's name off all lines, and inside the picture.

        An anchor is a box to stand beside, and a point of the route to be near.
        """
        width = round(text_width(name, NOTE_FONT) + SAMPLE + 12)
        rows: Rows = [[((name, "name", 0, ()), width)]]
        fallbacks: dict[bool, tuple[Box, Box | None]] = {}  # By whether they cover a line.
        on_faint: tuple[Box, Box | None] | None = None
        for box, leader in _name_places(width, anchors):
            if on_faint and leader:
                break  # It is better on a faint link than further off.
            inside = self._is_inside(box)
            if (inside or False not in fallbacks) and self.is_free(box):
                crossed = self._lines.meets(box, _CLEAR)
                if not inside or crossed:
                    fallbacks.setdefault(crossed, (box, leader))
                elif self._faint.meets(box, _SPACE):
                    on_faint = on_faint or (box, leader)
                else:
                    return self._put(rows, box, _facing(leader, box) if leader else None)
        if not (on_faint or fallbacks):
            return self._near([anchors[0][1]], rows)
        box, leader = on_faint or fallbacks[min(fallbacks)]
        return self._put(rows, box, _facing(leader, box) if leader else None)

    def _is_inside(self, box: Box) -> bool:
        left, top, width, height = self.bounds
        return (
            left - _OVERHANG <= box[0] <= left + width - box[2] + _OVERHANG
            and top - _OVERHANG <= box[1] <= top + height - box[3] + _OVERHANG
        )

    def _near(
        self, anchors: list[Point], rows: Rows, own: Curve = (), side: Box | None = None
    ) -> Label:
        size = _size(rows)
        spots = (
            (_centred(size, (x + 7 * ring * dx, y + 7 * ring * dy)), (x, y))
            for ring in count(2)
            for dx, dy in _COMPASS
            for x, y in anchors
        )
        choices = []
        for box, (x, y) in islice((spot for spot in spots if self.is_free(spot[0])), _CHOICES):
            faults = (
                self._lines.meets(box, _CLEAR, own),
                not self._is_inside(box),
                side is not None and _is_left(own, box) != _is_left(own, side),
            )
            choices.append((faults, box, (round(x, 1), round(y, 1))))
            if not any(faults):
                break
        return self._put(rows, *min(choices, key=lambda choice: choice[0])[1:])

    def _put(self, rows: Rows, box: Box, anchor: Point | None = None) -> Label:
        self.take(box)
        chips = []
        for i, row in enumerate(rows):
            x, y = box[0] + (box[2] - _size([row])[0]) / 2, box[1] + i * (CHIP + _SPACE)
            for (text, kind, slot, demands), width in row:
                chips.append(Chip(text, kind, slot, (x, y, width, CHIP), demands))
                x += width + _SPACE
        return Label(box, tuple(chips), anchor)


def _points(curve: Curve) -> list[Point]:
    """Points along a line, too close together for a label to fit between."""
    steps = min(int(math.dist(curve[:2], curve[4:]) // (3 * _CLEAR)) + 1, 100)
    return [point_at(curve, step / steps) for step in range(steps + 1)]


def _name_places(
    width: float, anchors: Sequence[tuple[Box, Point]]
) -> Iterator[tuple[Box, Box | None]]:
    """Boxes for a name, the nearest first, each with the box that its leader line leads to."""
    ways = []
    for beside, line in anchors:
        x, y = beside[0] + beside[2] / 2, beside[1] + beside[3] / 2
        dx, dy = line[0] - x, line[1] - y
        ways.append((beside, x, y, sorted(_DIRECTIONS, key=lambda d: -d[0] * dx - d[1] * dy)))
    for gap in _GAPS:
        for beside, x, y, directions in ways:
            room = gap if beside[2] else gap + 2 * _CLEAR  # A bare point is on its line.
            across, down = (beside[2] + width) / 2 + room, (beside[3] + CHIP) / 2 + room
            leader = beside if gap > _NEAR or not beside[2] else None
            for dx, dy in directions:
                yield _centred((width, CHIP), (x + across * dx, y + down * dy)), leader


def _is_left(curve: Curve, box: Box) -> bool:
    x, y = box[0] + box[2] / 2 - curve[0], box[1] + box[3] / 2 - curve[1]
    return (curve[4] - curve[0]) * y < (curve[5] - curve[1]) * x


def _facing(beside: Box, box: Box) -> Point:
    """The point of a node that faces a label."""
    x, y, radius = beside[0] + beside[2] / 2, beside[1] + beside[3] / 2, beside[3] / 2
    angle = math.atan2(box[1] + box[3] / 2 - y, box[0] + box[2] / 2 - x)
    return round(x + radius * math.cos(angle), 1), round(y + radius * math.sin(angle), 1)


def _size(rows: Rows) -> Point:
    width = max(sum(width + _SPACE for _, width in row) for row in rows)
    return width - _SPACE, len(rows) * (CHIP + _SPACE) - _SPACE


def _centred(size: Point, centre: Point) -> Box:
    return round(centre[0] - size[0] / 2), round(centre[1] - size[1] / 2), *size


def _rows(content: list[Content], across: int) -> Rows:
    sized = [(chip, max(CHIP, round(text_width(chip[0], CHIP_FONT) + 6.0))) for chip in content]
    slots = [item for item in sized if item[0][1] != "note"]
    rows = [slots[i : i + across] for i in range(0, len(slots), across)]
    return rows + [[item] for item in sized if item[0][1] == "note"]


def label_content(cells: Sequence[Cell], note: str = "") -> list[Content]:
    """A chip for each slot, then the note. Many slots are folded into runs.

    >>> [chip[0] for chip in label_content([Cell(slot) for slot in (*range(1, 12), 20)])]
    ['1–11', '20']
    """
    users: dict[tuple[str, int, int], list[int]] = {}
    for i, cell in enumerate(sorted(cells, key=lambda cell: (cell.kind == "stopped", cell.slot))):
        # Backups may share a slot, and a chip. A slot that is wrongly used twice shows twice.
        copy = i if cell.kind == "clash" else 0
        users.setdefault((cell.kind, cell.slot, copy), []).append(cell.demand or 0)
    chips = [(str(slot), kind, slot, tuple(who)) for (kind, slot, _), who in users.items()]
    if len(chips) > _MOST_CHIPS:
        runs = groupby(enumerate(chips), key=lambda item: (item[1][1], item[1][2] - item[0]))
        chips = [_folded([chip for _, chip in run]) for _, run in runs]
    if len(chips) > _MOST_CHIPS + 1:
        shown, rest = chips[:_MOST_CHIPS], chips[_MOST_CHIPS:]
        chips = [*shown, ("…", "on", 0, _demands(rest))]
    return [*chips, (note, "note", 0, ())] if note else chips


def _folded(run: list[Content]) -> Content:
    return (f"{run[0][0]}–{run[-1][0]}", run[0][1], 0, _demands(run)) if run[1:] else run[0]


def _demands(chips: Iterable[Content]) -> tuple[int, ...]:
    return tuple(sorted({demand for chip in chips for demand in chip[3]}))


def shortened(name: str) -> str:
    """A name that fits on a node. Both ends stay, as addresses differ only at the last."""
    return name if len(name) <= 16 else f"{name[:8]}…{name[-7:]}"


def text_width(text: str, size: float) -> float:
    """A safe guess at a text's width, since Python cannot measure the browser's font."""
    return size * sum(map(_em, text))


def _em(letter: str) -> float:
    if unicodedata.east_asian_width(letter) in "WF" or letter in "mwMW@%…→":
        return 1.0
    if letter in " .,:;'!|ijlI()/-ftr":
        return 0.37
    return 0.76 if letter.isupper() or letter in "<>=+" else 0.63
