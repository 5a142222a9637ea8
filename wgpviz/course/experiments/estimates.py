"""Sums a study up with 95% confidence intervals, beside the values that the paper states."""

import math
import warnings
from typing import TYPE_CHECKING, Any

from wgpviz.course.experiments.trial import MEASURED, Trial
from wgpviz.model import InputError
from wgpviz.model.network import counted, listed

if TYPE_CHECKING:
    import pandas as pd

SETUP = ["nodes", "demands", "interference"]
FRAMES = ["unprotected", "optimal", "minimum_protect", "disjoint_protect", "one_plus_one"]
_SHARES = ["loss", "wired_loss", "no_loss", "saving"]

# The paper's set-up, and every value that its text gives, in percent. "all" pools its degrees.
PAPER_SETUP = (25, 10, 1)
PAPER_DEGREES = [2.5, 3.5, 4.5, 5.5, 6.5]
PAPER: dict[str, tuple[str, dict[Any, float]]] = {
    "loss": ("Fig. 4", {2.5: 20, 3.5: 10, 6.5: 0}),
    "wired_loss": ("Fig. 4", {2.5: 37, 3.5: 32, 6.5: 11}),
    "no_loss": ("Fig. 4", {3.5: 20}),
    "saving": ("Table I", {2.5: 72, 3.5: 63, 4.5: 60, 5.5: 52, 6.5: 46}),
    "minimum_protect_gap": ("Fig. 6", {"all": 4.5}),
    "disjoint_protect_gap": ("Fig. 6", {"all": 10.1}),
}
# What a user's function cannot be called, as a column or a measure has that name already.
RESERVED = (*Trial._fields, *MEASURED, *PAPER)


def own_methods(table: "pd.DataFrame") -> list[str]:
    """The names of the user's functions in a study's table."""
    return [name for name in table.columns if f"{name}_error" in table.columns]


def warn_of_failures(table: "pd.DataFrame") -> None:
    """Say on how many graphs each of the user's functions had no valid plan, and why on one."""
    for name in own_methods(table):
        if len(failed := table[table[name].isna()]):
            why = failed[f"{name}_error"].iloc[0]
            warnings.warn(
                f"{name} has no valid plan on {len(failed)} of {counted(len(table), 'graph')}, "
                f"which its means leave out. Row {failed.index[0]}: {why}",
                stacklevel=3,
            )


def _measures(rows: "pd.DataFrame") -> dict[str, tuple["pd.Series[Any]", "pd.Series[Any]"]]:
    """Each measure is one total over another. Where the second counts graphs, it is a mean."""
    each = rows.optimal * 0 + 1
    own = {}
    for name in own_methods(rows):
        valid = rows[rows[name].notna()]
        own[name] = valid[name], each[valid.index]
        own[f"{name}_gap"] = 100 * (valid[name] - valid.optimal), valid.optimal
        own[f"{name}_valid"] = 100 * rows[name].notna(), each
    return {name: (rows[name], each) for name in FRAMES} | {
        "loss": (100 * (1 - rows.unprotected / rows.optimal), each),
        "wired_loss": (100 * (1 - rows.wired_after / rows.wired_before), each),
        "no_loss": (100 * (rows.unprotected == rows.optimal), each),
        "saving": (100 * (rows.one_plus_one - rows.optimal), rows.one_plus_one - rows.unprotected),
        "minimum_protect_gap": (100 * (rows.minimum_protect - rows.optimal), rows.optimal),
        "disjoint_protect_gap": (100 * (rows.disjoint_protect - rows.optimal), rows.optimal),
        **own,
    }


def ratio_of_totals(top: "pd.Series[Any]", bottom: "pd.Series[Any]") -> tuple[float, float, float]:
    """A ratio of totals, with Student's interval from the delta method. One graph gives none."""
    from scipy.special import stdtrit

    if not bottom.sum():
        return math.nan, math.nan, math.nan
    ratio, graphs = top.sum() / bottom.sum(), len(top)
    error = (top - ratio * bottom).std() / (math.sqrt(graphs) * bottom.mean())
    margin = float(stdtrit(graphs - 1, 0.975) * error)
    return ratio, ratio - margin, ratio + margin


def _share(percents: "pd.Series[Any]", each: "pd.Series[Any]") -> tuple[float, float, float]:
    """A share of the graphs, with Wilson's interval, which holds even near none or all."""
    z, graphs, share = 1.96, each.sum(), percents.mean() / 100
    middle = (share * graphs + z**2 / 2) / (graphs + z**2)
    margin = z * math.sqrt(graphs * share * (1 - share) + z**2 / 4) / (graphs + z**2)
    return 100 * share, 100 * (middle - margin), 100 * (middle + margin)


def summary(table: "pd.DataFrame") -> "pd.DataFrame":
    """Each measure at each degree: ``ours``, its 95% interval, and the value in the ``paper``.

    The methods' names measure their mean frames, in slots. The others are in percent:

    - ``loss``, ``wired_loss``: the throughput that protection costs, as a mean over graphs.
    - ``no_loss``: the graphs in which protection costs nothing.
    - ``saving``: of the slots that 1+1 adds to the unprotected frame, those the optimum saves.
    - ``minimum_protect_gap``, ``disjoint_protect_gap``: a heuristic's slots beyond the optimum.
    - ``f_gap``, ``f_valid``: the same for your function ``f``, and the graphs on which its plan is
      valid. Only those count towards ``f`` and ``f_gap``, and ``graphs`` says how many they are.

    The paper's values appear only for its own 25 nodes, 10 demands and 1-hop interference.

    >>> from wgpviz.course import experiments
    >>> experiments.summary(experiments.shipped()).query("measure == 'saving'").paper.tolist()
    [72.0, 63.0, 60.0, 52.0, 46.0]
    """
    return _summary(_checked(table), pooled=False)


def claims(table: "pd.DataFrame") -> "pd.DataFrame":
    """Each value that the paper states beside ours, in percent, and whether it ``reproduces``.

    "yes": the paper's value lies in our 95% interval. "nearly": it does once the interval is
    widened for the chance in the paper's own 100 graphs a degree. Otherwise "no".

    >>> from wgpviz.course import experiments
    >>> experiments.claims(experiments.shipped()).figure.unique().tolist()
    ['Fig. 4', 'Table I', 'Fig. 6']
    """
    found = _summary(_checked(table), pooled=True).dropna(subset="paper")
    found.insert(0, "figure", [PAPER[measure][0] for measure in found.measure])
    found["reproduces"] = [_verdict(row) for row in found.itertuples()]
    return found.drop(columns=SETUP).reset_index(drop=True)


def _verdict(row: Any) -> str:
    gap = abs(row.ours - row.paper)
    margin = row.high - row.ours if row.paper > row.ours else row.ours - row.low
    theirs = 100 * (len(PAPER_DEGREES) if row.degree == "all" else 1)
    if math.isnan(margin):
        return "too few graphs"
    if gap <= margin:
        return "yes"
    return "nearly" if gap <= margin * math.sqrt(1 + row.graphs / theirs) else "no"


def _summary(table: "pd.DataFrame", *, pooled: bool) -> "pd.DataFrame":
    import pandas as pd

    found, setup = [], tuple(table[SETUP].iloc[0])
    counts = ["no_loss", *(f"{name}_valid" for name in own_methods(table))]
    for reading, rows in table.groupby("reading", sort=False):
        groups: dict[Any, pd.DataFrame] = dict(iter(rows.groupby("degree")))
        if pooled and set(PAPER_DEGREES) <= set(groups):
            groups["all"] = rows[rows.degree.isin(PAPER_DEGREES)]
        measured = {degree: _measures(group) for degree, group in groups.items()}
        for measure in _measures(rows):
            stated = PAPER[measure][1] if measure in PAPER and setup == PAPER_SETUP else {}
            estimate = _share if measure in counts else ratio_of_totals
            for degree in groups:
                top, bottom = measured[degree][measure]
                ours, paper = estimate(top, bottom), stated.get(degree, math.nan)
                found.append((reading, *setup, measure, degree, len(top), *ours, float(paper)))
    columns = ["reading", *SETUP, "measure", "degree", "graphs", "ours", "low", "high", "paper"]
    result = pd.DataFrame(found, columns=columns)
    # With few graphs an interval can reach past what is possible.
    result["low"] = result.low.clip(lower=result.ours.clip(upper=0).fillna(0))
    shares = result.measure.isin([*_SHARES, *counts])
    result["high"] = result.high.mask(shares & (result.high > 100), 100)
    return result.round(dict.fromkeys(["ours", "low", "high"], 2))


def _checked(table: Any) -> "pd.DataFrame":
    columns = getattr(table, "columns", ())
    needed = ("reading", *SETUP, "degree", *MEASURED)
    if missing := [name for name in needed if name not in columns]:
        raise InputError(f"This is not a table from wgp.study: it lacks {listed(missing, 3)}.")
    if table.empty:
        raise InputError("The table has no rows.")
    if mixed := [name for name in SETUP if table[name].nunique() > 1]:
        raise InputError(f"The table mixes studies that differ in {listed(mixed)}. Take one.")
    if unproven := int(table.proven.eq(False).sum()):
        message = f"Time ran out on {counted(unproven, 'graph')}, whose frames may be too long."
        warnings.warn(message, stacklevel=3)
    checked: pd.DataFrame = table.reset_index(drop=True).infer_objects()
    return checked
