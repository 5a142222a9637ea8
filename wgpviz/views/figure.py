"""Draws scenes with matplotlib: ``draw``, and the PNG that a result shows in a notebook."""

import io
import math
import threading
from collections.abc import Callable, Mapping
from dataclasses import replace
from functools import cache
from typing import Any

from matplotlib import font_manager, rcParams
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import PathCollection
from matplotlib.colors import to_rgba
from matplotlib.figure import Figure
from matplotlib.ft2font import FT2Font
from matplotlib.patches import PathPatch, Polygon
from matplotlib.path import Path

from wgpviz.model import InputError
from wgpviz.model.schedule import ALT
from wgpviz.views.scene.geometry import NODE_HEIGHT, Point
from wgpviz.views.scene.labels import CHIP, CHIP_FONT, CROSS, NOTE_FONT, SAMPLE, text_width
from wgpviz.views.scene.marks import (
    Box,
    Chip,
    Curve,
    Label,
    LinkMark,
    NodeMark,
    RouteMark,
    Scene,
    around,
    described,
)
from wgpviz.views.scene.palette import (
    BEFORE_OPACITY,
    CORE,
    FADED,
    LIGHT,
    NODE_ROLES,
    ROUTE_STROKES,
    ROUTE_STYLES,
    STROKES,
    slot_colours,
)
from wgpviz.views.scene.results import panels
from wgpviz.views.scene.stage import ARROW, NODE_FONT, RING

_FONT = "DejaVu Sans"  # It ships with matplotlib.
_MOST_NAMES = 400  # With more nodes than this, only those on a route are named.
_VEIL = 0.72  # The opacity of the paper that is laid over a faded label.


class Canvas(Artist):
    """Draws in scene units. Text and lines scale with the axes, so labels never collide."""

    zorder = -1  # It is drawn first, and sizes everything else.

    def __init__(self, ax: Axes) -> None:
        super().__init__()
        self._ax = ax
        self._sizers: list[Callable[[float], object]] = []
        self.set_in_layout(False)
        ax.add_artist(self)

    def draw(self, renderer: Any) -> None:
        """Give each text and line its size in points, now that the axes have theirs."""
        (x0, _), (x1, _) = self._ax.transData.transform([(0, 0), (1, 0)])
        for size in self._sizers:
            size(abs(x1 - x0) / renderer.points_to_pixels(1))

    def frame(self, box: Box) -> None:
        """Show just this box, with no axis lines."""
        left, top, width, height = box
        self._ax.set(xlim=(left, left + width), ylim=(top + height, top), aspect="equal")
        self._ax.set_axis_off()

    def scene(self, scene: Scene) -> None:
        """Draw links and routes, then nodes, then labels, and the first step."""
        won = [link for link in scene.links if any(c.kind == "recaptured" for c in link.cells)]
        self.lines([_curve(link.curve) for link in won if not link.faded], LIGHT["glow"], 14, z=0.5)
        self._links([link for link in scene.links if not link.routed])
        for route in scene.shown_routes:
            self._route(route)
        in_step = {i for route in scene.shown_routes if route.focused for i in route.nodes}
        for i, node in enumerate(scene.nodes):
            if i in in_step and node.state == "idle":
                node = replace(node, state="plain")
            self._node(node, len(scene.nodes) <= _MOST_NAMES or node.state not in ("idle", "plain"))
        for link in scene.links:
            if link.cross:
                self._cross(link.cross, CROSS, 3.5)
            if link.label:
                self._chips(link.label, link.faded)
        for node in scene.nodes:
            if node.label:
                self._chips(node.label)
        for step in scene.steps[:1]:
            for label in step.labels:
                self._chips(label)
            if step.arrow:
                self.lines([_shaft(step.arrow, (1,))], LIGHT["ink"], 5, z=3)
                self.lines([_shaft(step.arrow, (1,))], LIGHT["gold"], 3, z=3.2)
                head = Polygon(
                    _head(step.arrow, 1), facecolor=LIGHT["gold"], edgecolor=LIGHT["ink"]
                )
                self._patch(head, 1, 3.1)

    def _links(self, links: list[LinkMark]) -> None:
        faded = [link for link in links if link.faded]
        for state, stroke in STROKES.items():
            width = min(stroke.width, FADED.width)
            paths = [_curve(link.curve) for link in faded if link.state == state]
            self.lines(paths, LIGHT[FADED.role], width, stroke.dashes, 0.9)
            shown = [link for link in links if link.state == state and not link.faded]
            colours = [link.colour or LIGHT[stroke.role] for link in shown]
            paths = [_shaft(link.curve, link.arrows) for link in shown]
            self.lines(paths, colours, stroke.width, stroke.dashes)
            for link, colour in zip(shown, colours, strict=True):
                for way in link.arrows:
                    self._patch(Polygon(_head(link.curve, way), facecolor=colour), 0, 2)

    def _route(self, route: RouteMark) -> None:
        arrows = (1,) if route.state in ("used", "backup") else ()
        paths = [_shaft(curve, arrows) for curve in route.curves]
        self._route_lines(route, paths, 0.7 if route.state == "before" else 1.5)
        for curve in route.curves if arrows else ():
            self._patch(Polygon(_head(curve, 1), facecolor=LIGHT[route.style]), 0, 2)
        for label in route.labels:
            x, y, width, height = label.box
            self._leader(label)
            self._box(label.box, 3, LIGHT["paper"], LIGHT[route.style], 1)
            sample = Path([(x + 7, y + height / 2), (x + SAMPLE + 2, y + height / 2)])
            self._route_lines(route, [sample], 5, most=10)
            at = x + (SAMPLE + 4 + width) / 2, y + height / 2
            self.text(at, route.name, NOTE_FONT, LIGHT["ink"])

    def _route_lines(
        self, route: RouteMark, paths: list[Path], z: float, most: float = math.inf
    ) -> None:
        _, width, dashes = ROUTE_STROKES[route.state]
        colour = to_rgba(LIGHT[route.style], BEFORE_OPACITY if route.state == "before" else 1)
        self.lines(paths, [colour], min(width, most), dashes, z)
        if ROUTE_STYLES[route.style] and route.state in ("used", "backup", "reserve"):
            self.lines(paths, LIGHT["paper"], CORE * width, dashes, z)

    def text(self, at: Point, words: str, size: float, colour: str, **style: Any) -> None:
        """Write words exactly as they are: a dollar sign starts no formula."""
        style = {"ha": "center", "va": "center_baseline", "zorder": 6, **style}
        text = self._ax.text(
            *at, words, color=colour, family=_fonts(words), parse_math=False, usetex=False, **style
        )
        text.set_in_layout(False)
        self._sizers.append(lambda unit: text.set_fontsize(max(1, size * unit)))

    def lines(
        self,
        paths: list[Path],
        colours: Any,
        width: float,
        dashes: tuple[float, ...] = (),
        z: float = 1,
    ) -> None:
        """Stroke some paths."""
        if not paths:
            return
        style = (0, tuple(length / width for length in dashes)) if dashes else "solid"
        lines = PathCollection(
            paths,
            facecolors="none",
            edgecolors=colours,
            linestyles=[style],
            capstyle="round",
            zorder=z,
        )
        self._ax.add_collection(lines, autolim=False)
        self._sizers.append(lambda unit: lines.set_linewidth(width * max(unit, 0.25)))

    def chip(self, chip: Chip) -> None:
        """A slot's number on its colour, or a note."""
        x, y, width, height = chip.box
        centre = x + width / 2, y + height / 2
        fill, ink = slot_colours(chip.slot) if chip.slot else (LIGHT["soft"], LIGHT["paper"])
        if chip.kind == "note":
            self._box(chip.box, 5, LIGHT["paper"], LIGHT["rule"], 1)
            self.text(centre, chip.text, NOTE_FONT, LIGHT["ink"])
            return
        if chip.kind in ("stopped", "reserve", "free"):
            self._box(
                chip.box, 5, LIGHT["paper"], fill, 1.8, ":" if chip.kind == "reserve" else "-"
            )
            ink = LIGHT["soft" if chip.kind == "stopped" else "ink"]
        else:
            edge = {"clash": "red", "recaptured": "ink"}.get(chip.kind, "paper")
            self._box(chip.box, 5, fill, LIGHT[edge], 3 if chip.kind == "clash" else 1.2)
        self.text(centre, chip.text, CHIP_FONT - 1, ink, weight="bold")
        if chip.kind == "stopped":
            slash = Path([(x + 2, y + height - 2), (x + width - 2, y + 2)])
            self.lines([slash], LIGHT["faint"], 1.2, z=5)
        if chip.kind == "recaptured":
            corners = Path.unit_regular_star(5, 0.48).vertices * (6.5, -6.5) + (x + width - 1, y)  # type: ignore[operator]
            self._patch(Polygon(corners, facecolor=LIGHT["gold"], edgecolor=LIGHT["ink"]), 0.8, 8)

    def _leader(self, label: Label) -> None:
        if label.anchor:
            x, y, width, height = label.box
            self.lines(
                [Path([label.anchor, (x + width / 2, y + height / 2)])], LIGHT["soft"], 1, (1.5, 2)
            )

    def _chips(self, label: Label, faded: bool = False) -> None:
        self._leader(label)
        for chip in label.chips:
            self.chip(chip)
        if faded:
            veil = PathPatch(_rounded(around([label.box], 2), 5), facecolor=LIGHT["paper"])
            veil.set(alpha=_VEIL, edgecolor="none")
            self._patch(veil, 0, 9)

    def _node(self, node: NodeMark, named: bool) -> None:
        fill, edge, ink = (LIGHT[role] for role in NODE_ROLES["pale" if node.pale else node.state])
        box = node.box
        if node.state == "busy":
            ring = around([box], RING)
            self._box(ring, ring[3] / 2, LIGHT["paper"], edge, 2.5)
        self._box(box, NODE_HEIGHT / 2, node.colour or fill, edge, 1.8)
        if named:
            self.text((node.x, node.y), node.text, NODE_FONT, ink)
        if node.state == "failed":
            self._cross((box[0] + node.width - 2, box[1] + 2), 5.5, 3)

    def _cross(self, at: Point, arm: float, width: float) -> None:
        x, y = at
        arms = [Path([(x - arm, y - way), (x + arm, y + way)]) for way in (arm, -arm)]
        self.lines(arms, LIGHT["paper"], width + 3, z=7)
        self.lines(arms, LIGHT["red"], width, z=7)

    def _box(
        self, box: Box, radius: float, fill: str, edge: str, width: float, style: str = "-"
    ) -> None:
        patch = PathPatch(_rounded(box, radius), facecolor=fill, edgecolor=edge, linestyle=style)
        self._patch(patch, width, 4)

    def _patch(self, patch: Any, width: float, z: float) -> None:
        patch.set(zorder=z, in_layout=False, clip_on=False)
        self._ax.add_artist(patch)
        self._sizers.append(lambda unit: patch.set_linewidth(width * unit))


def _rounded(box: Box, radius: float) -> Path:
    x, y, width, height = box
    left, right, top, bottom = x + radius, x + width - radius, y + radius, y + height - radius
    corners = [(right, bottom), (left, bottom), (left, top), (right, top)]
    points = [
        (cx + radius * math.cos(angle), cy + radius * math.sin(angle))
        for quarter, (cx, cy) in enumerate(corners)
        for angle in (math.pi / 2 * (quarter + step / 8) for step in range(9))
    ]
    return Path([*points, points[0]], closed=True)


def _curve(curve: tuple[float, ...]) -> Path:
    return Path([curve[:2], curve[2:4], curve[4:]], [Path.MOVETO, Path.CURVE3, Path.CURVE3])


def _shaft(curve: Curve, arrows: tuple[int, ...]) -> Path:
    """A line, stopped short of its arrowheads so that their tips stay sharp."""
    ends = {-1: curve[:2], 1: curve[4:]}
    for way in arrows:
        _, left, right = _head(curve, way)
        ends[way] = (left[0] + right[0]) / 2, (left[1] + right[1]) / 2
    return _curve((*ends[-1], *curve[2:4], *ends[1]))


def _head(curve: tuple[float, ...], way: int) -> list[Point]:
    x, y = curve[4:] if way > 0 else curve[:2]
    angle = math.atan2(curve[3] - y, curve[2] - x)
    wings = [(math.cos(angle + turn), math.sin(angle + turn)) for turn in (0.45, -0.45)]
    return [(x, y), *((x + 1.1 * ARROW * dx, y + 1.1 * ARROW * dy) for dx, dy in wings)]


def _fonts(words: str) -> list[str]:
    return list(dict.fromkeys([_FONT, *(_font_with(c) for c in words if not c.isascii())]))


@cache
def _font_with(letter: str) -> str:
    """An installed font that has this letter. matplotlib's own has no Chinese or Japanese."""
    fonts = [font for font in font_manager.fontManager.ttflist if "Last Resort" not in font.name]
    for font in sorted(
        fonts, key=lambda f: (f.name != _FONT, "Sans" not in f.name, "Mono" in f.name, f.name)
    ):
        if ord(letter) in _letters(font.fname):
            return font.name
    return _FONT


@cache
def _letters(path: str) -> frozenset[int]:
    try:
        return frozenset(FT2Font(path).get_charmap())
    except (OSError, RuntimeError):  # The font was removed after matplotlib listed it.
        return frozenset()


FORMATS = ("png", "svg", "pdf")
_UNITS_PER_INCH, _MOST_INCHES = 80, 16
_MOST_MOVES = 6  # A longer list under the caption would dwarf the picture.
_NARROWEST = 440  # A caption needs this width, however narrow its network.
_FONT_SIZE, _LINE = 14.0, 21.0
_drawing = threading.Lock()  # matplotlib's text caches are shared between threads.


class Picture(Figure):
    """A figure that a notebook shows once, whether or not it ends its cell."""

    alt = ""  # What it shows, for a reader who cannot see it.

    def _ipython_display_(self) -> None:
        from IPython.display import display
        from matplotlib import pyplot

        display({"image/png": to_png(self), "text/plain": repr(self)}, raw=True)  # type: ignore[no-untyped-call]
        pyplot.close(self)


def draw(
    result: Any,
    *,
    ax: Axes | None = None,
    failed: Any = None,
    caption: str | None = None,
    highlight: Mapping[str, Any] | None = None,
) -> Any:
    """Draw a network or a result. Whatever ``verify`` finds wrong with it is shown in red.

    Nodes stand at their ``pos``, but are nudged apart or stretched to fit. A node's ``label``
    replaces its name. A name such as 東京 needs an installed font that has its letters.

    Parameters
    ----------
    result
        A networkx graph, Schedule, Flow, ProtectedFlow, Plan or Scenario, or what ``explain``
        returns.
    ax
        Axes to draw on. They get one panel: the network after any failure.
    failed
        A link or node, or a list of them. The figure then shows before and after.
    caption
        Words to stand in place of the computed sentence; ``""`` for none.
    highlight
        Paths to pick out and name, as in ``{"guard": ["s", "a", "d"]}``. The rest is faded. A
        path may be a Route, or a walk that repeats nodes. A name with "backup" in it is dotted.
        Up to six paths can be told apart.

    Returns
    -------
    A new matplotlib Figure, or ``ax`` if it was given.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> flow = wgp.pair_flow(wgp.examples.fig1(), "s", "d")
    >>> len(wgp.draw(flow, failed=("s", "b")).axes)
    2
    """
    scenes = panels(result, failed, highlight)
    if caption is not None:
        scenes[-1] = replace(scenes[-1], caption=caption)
    if ax is not None:
        if not isinstance(ax, Axes):
            raise InputError(f"ax must be one matplotlib Axes, not {type(ax).__name__}.")
        _on_axes(ax, scenes[-1] if len(scenes) == 1 else replace(scenes[-1], title=""))
        return ax
    from matplotlib import pyplot

    return _compose(pyplot.figure(FigureClass=Picture), scenes)


def to_png(result: Any) -> bytes:
    """The picture of anything that ``draw`` takes, of scenes or of a figure.

    It touches no pyplot state. The PNG holds its own alternative text, under the key ``ALT``.
    """
    return to_bytes(result, "png")


def to_bytes(result: Any, form: str, *, dpi: float | None = None) -> bytes:
    """The same picture in one of the ``FORMATS``, at ``savefig.dpi`` if that is a number."""
    if isinstance(result, Figure):
        return _encoded(result, form, dpi)
    scenes = panels(result)
    with _drawing:
        return _encoded(_compose(Picture(), scenes), form, dpi)


def _encoded(figure: Figure, form: str, dpi: float | None) -> bytes:
    file, chosen = io.BytesIO(), rcParams["savefig.dpi"]
    dpi = dpi or (100 if chosen == "figure" else chosen)
    words = {ALT: getattr(figure, "alt", "") or _chart_words(figure)} if form == "png" else None
    figure.savefig(file, format=form, dpi=dpi, facecolor=LIGHT["paper"], metadata=words)
    return file.getvalue()


def _chart_words(figure: Figure) -> str:
    """What a figure that holds no scene says of itself: its titles, axes and lines."""
    sentences = [figure.get_suptitle()]
    for ax in figure.axes:
        axes = " against ".join(filter(None, [ax.get_ylabel(), ax.get_xlabel()]))
        lines = "; ".join(ax.get_legend_handles_labels()[1])
        sentences += [ax.get_title(), axes and f"A chart of {axes}", lines and f"It shows: {lines}"]
    return " ".join(f"{' '.join(words.split()).rstrip('.')}." for words in sentences if words)


def _compose(figure: Any, scenes: list[Scene]) -> Any:
    """Panels of one size in rows. Words that only the last panel has run under them all."""
    columns = len(scenes) if len(scenes) <= 3 else 2 if len(scenes) == 4 else 3
    rows = math.ceil(len(scenes) / columns)
    shared = rows == 1 and not any(scene.caption for scene in scenes[:-1])
    bounds = around([scene.bounds for scene in scenes])
    canvases = []
    for i, scene in enumerate(scenes):
        ax = figure.add_axes(
            (i % columns / columns, 1 - (i // columns + 1) / rows, 1 / columns, 1 / rows)
        )
        if shared:  # The last panel's legend speaks for them all.
            legend = {kind: words for each in scenes for kind, words in each.legend.items()}
            scene = replace(scene, legend=legend if i == columns - 1 else {})
        # The same network stays in place from panel to panel. Another is centred by itself.
        same = scene.graph_nodes == scenes[0].graph_nodes == scenes[-1].graph_nodes
        shift = 0 if same else scene.bounds[0] - bounds[0] + (scene.bounds[2] - bounds[2]) / 2
        centred = replace(scene, bounds=(bounds[0] + shift, *bounds[1:]))
        canvas, box = _on_axes(ax, centred, columns if shared else 1)
        canvases.append((canvas, shift, (box[0] - shift, *box[1:])))
    x, y, width, height = around([box for *_, box in canvases])
    for canvas, shift, _ in canvases:
        canvas.frame((x + shift, y, width, height))
    inch = max(_UNITS_PER_INCH, columns * width / _MOST_INCHES, rows * height / _MOST_INCHES)
    figure.set_size_inches(columns * width / inch, rows * height / inch)
    figure.alt = described(scenes)
    return figure


def _on_axes(ax: Axes, scene: Scene, span: int = 1) -> tuple[Canvas, Box]:
    """Draw a scene. Its legend and caption are centred under this panel and ``span - 1`` before."""
    canvas = Canvas(ax)
    canvas.scene(scene)
    left, top, width, height = scene.bounds
    middle, bottom = left + width / 2, top + height
    width = max(width + 20, _NARROWEST / span if scene.caption or span > 1 else 0)
    width = max(width, text_width(scene.title, 19), sum(_legend_widths(scene.legend)) / span)
    size = max(1.0, width * span / 900)  # Words stay readable under a large network.
    if scene.title:
        top -= 30 * size
        canvas.text((middle, top + 18 * size), scene.title, 17 * size, LIGHT["ink"], weight="bold")
    centre = middle - (span - 1) * width / 2
    if len(scene.legend) > 1:
        _legend(canvas, scene.legend, centre, bottom + 4)
        bottom += CHIP + 14
    for line in _wrapped(scene.caption, (span * width - 24) / size):
        canvas.text((centre, bottom + _LINE * size / 2), line, _FONT_SIZE * size, LIGHT["ink"])
        bottom += _LINE * size
    for words in _moves(scene) if scene.caption else ():
        for line in _wrapped(words, (span * width - 24) / size):
            at = centre, bottom + _LINE * size / 2
            canvas.text(at, line, NOTE_FONT * size, LIGHT["soft"])
            bottom += _LINE * size
    box = middle - width / 2, top, width, bottom + 8 - top
    canvas.frame(box)
    return canvas, box


def _moves(scene: Scene) -> list[str]:
    """Where the demands went, since a still picture shows only one of them."""
    moves = [f"{move.name} before: {move.before}. Now: {move.now}." for move in scene.moves]
    more = len(moves) - _MOST_MOVES
    return [*moves[:_MOST_MOVES], f"And {more} more."] if more > 1 else moves


def _legend_widths(legend: dict[str, str]) -> list[float]:
    return [CHIP + 22 + text_width(words, 13) for words in legend.values()]


def _legend(canvas: Canvas, legend: dict[str, str], centre: float, top: float) -> None:
    widths = _legend_widths(legend)
    x = centre - sum(widths) / 2
    for (kind, words), width in zip(legend.items(), widths, strict=True):
        canvas.chip(Chip("1", kind, 1, (x, top, CHIP, CHIP)))
        canvas.text((x + CHIP + 8, top + CHIP / 2), words, 13, LIGHT["soft"], ha="left")
        x += width


def _wrapped(words: str, width: float) -> list[str]:
    """Lines of about one length, none wider than this."""
    whole = text_width(words, _FONT_SIZE)
    width = min(width, whole / max(1, math.ceil(whole / width)) + 8 * _FONT_SIZE)
    lines: list[str] = []
    for word in words.split():
        if lines and text_width(f"{lines[-1]} {word}", _FONT_SIZE) <= width:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines
