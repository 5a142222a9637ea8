"""The paper's plots from a study's table: ours with 95% intervals, the paper's values as stars.

As with ``wgp.draw``, each returns a new figure, or ``ax`` if it was given.
"""

from typing import TYPE_CHECKING, Any

from wgpviz.course.experiments.estimates import PAPER, claims, own_methods, summary
from wgpviz.course.experiments.sensitivity import definitions
from wgpviz.course.experiments.table import shipped
from wgpviz.model import InputError
from wgpviz.model.network import counted

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure

# Okabe and Ito's colours. Each line also has a marker of its own.
_STYLES = [("#0072B2", "o"), ("#D55E00", "s"), ("#009E73", "^"), ("#CC79A7", "D")]
_STYLES += [("#E69F00", "v"), ("#56B4E9", "P"), ("#000000", "X")]
_FONT = 13
# Below the axes, a legend can cover nothing, whatever the study found.
_BELOW: dict[str, Any] = {"loc": "upper center", "bbox_to_anchor": (0.5, -0.17), "frameon": False}
_BELOW |= {"columnspacing": 0.8, "fontsize": _FONT}


def plot_loss(table: "pd.DataFrame", *, ax: "Axes | None" = None) -> Any:
    """Fig. 4: the throughput that protection costs a wireless network, and a wired one."""
    lines = {"loss": "Wireless", "wired_loss": "Wired"}
    return _panel(table, ax, lines, "Fig. 4: the cost of protection", "Throughput lost (%)")


def plot_saving(table: "pd.DataFrame", *, ax: "Axes | None" = None) -> Any:
    """Table I: the share of wireless 1+1's protection slots that the optimum does without."""
    lines = {"saving": "Ours"}
    return _panel(table, ax, lines, "Table I: against 1+1", "Protection slots saved (%)")


def plot_slots(table: "pd.DataFrame", *, ax: "Axes | None" = None) -> Any:
    """Fig. 6: the frame that each heuristic needs, yours too, beside the optimum."""
    lines = {name: name for name in ("optimal", "minimum_protect", "disjoint_protect")}
    if not (overall := claims(table).query("degree == 'all'")).empty:
        for name, ours, paper in overall[["measure", "ours", "paper"]].to_numpy():
            lines[name.removesuffix("_gap")] += f": +{ours:.1f}% (paper: +{paper}%)"
    for name in own_methods(table):
        valid = table[table[name].notna()]
        # matplotlib reads $ as mathematics, and hides a label that starts with an underscore.
        lines[name] = (" " if name.startswith("_") else "") + name.replace("$", r"\$")
        if len(valid):
            lines[name] += f": {100 * (valid[name].sum() / valid.optimal.sum() - 1):+.1f}%"
        if len(valid) < len(table):
            lines[name] += f" (valid on only {len(valid)} of {len(table)})"
    return _panel(table, ax, lines, "Fig. 6: the heuristics", "Slots in the frame")


def plot(table: "pd.DataFrame") -> "Figure":
    """Fig. 4, Table I and Fig. 6, side by side.

    >>> from wgpviz.course import experiments
    >>> [ax.get_title().split(":")[0] for ax in experiments.plot(experiments.shipped()).axes]
    ['Fig. 4', 'Table I', 'Fig. 6']
    """
    figure, axes = _figure(1, 3, (14, 5.6))
    for draw, ax in zip((plot_loss, plot_saving, plot_slots), axes, strict=True):
        draw(table, ax=ax)
    figure.suptitle(_caption(table), fontsize=_FONT)
    return figure


def plot_readings(table: "pd.DataFrame") -> "Figure":
    """How far the results move between readings of the set-up, as in ``shipped("all")``."""
    found = summary(table)
    panels = {
        "loss": "Throughput lost, wireless",
        "wired_loss": "Throughput lost, wired",
        "no_loss": "Graphs with no loss",
        "saving": "Protection slots saved over 1+1",
        "minimum_protect_gap": "minimum_protect above optimal",
        "disjoint_protect_gap": "disjoint_protect above optimal",
    }
    figure, axes = _figure(2, 3, (14, 8.5))
    for (measure, title), ax in zip(panels.items(), axes, strict=True):
        rows = found[found.measure == measure]
        for i, (reading, group) in enumerate(rows.groupby("reading", sort=False)):
            _line(ax, group, str(reading), i, shift=0.05 * (i - (rows.reading.nunique() - 1) / 2))
        _stars(ax, rows, "The paper", "black")
        if pooled := PAPER[measure][1].get("all") if found.paper.notna().any() else None:
            ax.axhline(pooled, color="black", linestyle=":", label="The paper, over all degrees")
        _label(ax, rows, title, "%")
    entries = {
        name: h for ax in axes for h, name in zip(*ax.get_legend_handles_labels(), strict=True)
    }
    figure.legend(entries.values(), entries, loc="outside lower center", ncols=6, fontsize=_FONT)
    figure.suptitle(_caption(table), fontsize=_FONT)
    return figure


def plot_definitions(
    wired: str = "total",
    wireless: str = "optimum",
    *,
    reading: str = "protectable",
    ax: "Axes | None" = None,
) -> Any:
    """Fig. 4 for the shipped graphs, under the ``definitions`` that you choose.

    ``wired`` is "equal" or "total", and ``wireless`` is "optimum" or "shortest".
    """
    lines = {
        "wireless_optimum": "Wireless, against the unprotected optimum",
        "wireless_shortest": "Wireless, against shortest paths",
        "wired_equal": "Wired, equal rates",
        "wired_total": "Wired, greatest total",
    }
    chosen = [f"wireless_{wireless}", f"wired_{wired}"]
    if not set(chosen) <= set(lines):
        raise InputError('wired is "equal" or "total", and wireless is "optimum" or "shortest".')
    found, figure = _by_degree(reading), None
    if ax is None:
        figure, (ax,) = _figure(1, 1, (7.5, 5.4))
        figure.suptitle(_caption(shipped(reading)), fontsize=_FONT - 2)
    for i, name in enumerate(chosen):
        _line(ax, rows := found[found.measure == name], lines[name], i, shift=0.08 * (i - 0.5))
        _stars(ax, rows, "The paper", _STYLES[i][0])
    ax.set_ylim(top=50)  # The same for every choice, so that the plots can be compared.
    _label(ax, found, "Fig. 4, by other definitions", "Throughput lost (%)")
    handles, labels = ax.get_legend_handles_labels()
    order = [0, 2, 1, 3]  # A line beside its stars.
    ax.legend([handles[i] for i in order], [labels[i] for i in order], ncols=2, **_BELOW)
    return figure or ax


def plot_pairs(reading: str = "protectable", *, ax: "Axes | None" = None) -> Any:
    """Table I for the shipped graphs, under three ways for 1+1 to choose its pairs of paths."""
    lines = {
        "saving_first_found": "Shortest pairs, first found",
        "saving_balanced": "Shortest pairs, balanced",
        "saving_any_length": "Any pairs, balanced",
    }
    found, figure = _by_degree(reading), None
    if ax is None:
        figure, (ax,) = _figure(1, 1, (7.5, 5.4))
        figure.suptitle(_caption(shipped(reading)), fontsize=_FONT - 2)
    for i, (name, label) in enumerate(lines.items()):
        _line(ax, rows := found[found.measure == name], label, i, shift=0.06 * (i - 1))
    _stars(ax, rows, "The paper", "black")
    _label(ax, found, "Table I, as 1+1 chooses its pairs", "Protection slots saved (%)")
    ax.legend(ncols=2, **_BELOW)
    return figure or ax


def _by_degree(reading: str) -> "pd.DataFrame":
    found = definitions(reading).drop("all", level="degree").reset_index()
    return found.astype({"degree": float})


def _panel(table: "pd.DataFrame", ax: Any, lines: dict[str, str], title: str, ylabel: str) -> Any:
    found, figure = summary(table), None
    if found.reading.nunique() > 1:
        raise InputError("The table holds several readings. plot_readings compares them.")
    if ax is None:
        figure, (ax,) = _figure(1, 1, (7.5, 5.4))
        figure.suptitle(_caption(table), fontsize=_FONT - 2)
    apart = 0.06 if len(lines) > 2 else 0  # In degrees, so that error bars do not coincide.
    for i, (measure, label) in enumerate(lines.items()):
        rows = found[found.measure == measure]
        _line(ax, rows, label, i, shift=apart * (i - (len(lines) - 1) / 2))
        colour = _STYLES[i % len(_STYLES)][0]
        _stars(ax, rows, "The paper" if len(lines) == 1 else f"{label}, the paper", colour)
    _label(ax, found, title, ylabel)
    ax.legend(ncols=1 if len(lines) > 2 else len(lines), **_BELOW)
    return figure or ax


def _figure(rows: int, columns: int, size: tuple[float, float]) -> tuple["Figure", list["Axes"]]:
    import matplotlib.pyplot as plt

    from wgpviz.views.figure import Picture

    figure = plt.figure(figsize=size, FigureClass=Picture)
    figure.set_layout_engine("constrained", h_pad=0.1, w_pad=0.1)
    return figure, list(figure.subplots(rows, columns, squeeze=False).flat)


def _line(ax: "Axes", rows: "pd.DataFrame", label: str, style: int, shift: float = 0) -> None:
    colour, marker = _STYLES[style % len(_STYLES)]
    x, reach = rows.degree + shift, [rows.ours - rows.low, rows.high - rows.ours]
    ax.errorbar(x, rows.ours, reach, fmt="none", color=colour, capsize=4)
    ax.plot(x, rows.ours, color=colour, marker=marker, markersize=7, linewidth=2, label=label)


def _stars(ax: "Axes", rows: "pd.DataFrame", label: str, colour: str) -> None:
    if not (stated := rows.dropna(subset="paper")).empty:
        style: dict[str, Any] = {"color": colour, "markeredgecolor": "black", "markersize": 17}
        ax.plot(stated.degree, stated.paper, "*", label=label, clip_on=False, zorder=5, **style)


def _label(ax: "Axes", rows: "pd.DataFrame", title: str, ylabel: str) -> None:
    ax.set_title(title, fontsize=_FONT + 2)
    ax.set_xlabel("Mean node degree", fontsize=_FONT)
    ax.set_ylabel(ylabel, fontsize=_FONT)
    if rows.degree.nunique() <= 10:
        ax.set_xticks(rows.degree.unique())
    top = ax.get_ylim()[1]
    ax.set_ylim(-0.05 * top, 1.05 * top)  # Room for a star at zero.
    ax.tick_params(labelsize=_FONT)
    ax.spines[["top", "right"]].set_visible(False)
    ax.grid(axis="y", alpha=0.3)


def _caption(table: "pd.DataFrame") -> str:
    first, sizes = table.iloc[0], table.groupby(["reading", "degree"]).size()
    fewest = f"{sizes.min()} to " if sizes.min() < sizes.max() else ""
    graphs = fewest + counted(sizes.max(), "graph")
    return (
        f"{graphs} a degree, {first.nodes} nodes, {counted(first.demands, 'demand')}, "
        f"{first.interference}-hop interference; bars are 95% intervals"
    )
