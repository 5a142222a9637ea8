"""The shipped tables, their summaries and their plots."""

import random
from pathlib import Path

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from scipy import stats

from wgpviz.course import experiments
from wgpviz.course.experiments.estimates import FRAMES
from wgpviz.course.experiments.trial import MEASURED, Result, Trial, measure
from wgpviz.model import InputError

PAGE = Path(__file__).parents[2] / "docs" / "experiments.md"


@pytest.fixture(scope="module")
def table():
    return experiments.shipped()


@pytest.fixture(autouse=True)
def close_figures():
    yield
    plt.close("all")


def estimate(table, name, degree=2.5):
    found = experiments.summary(table)
    return found[(found.measure == name) & (found.degree == degree)].iloc[0]


@pytest.mark.parametrize("reading", experiments.READINGS)
def test_a_shipped_table_is_whole_and_a_sample_of_it_recomputes(reading):
    table, rng = experiments.shipped(reading), random.Random(reading)
    assert table.proven.all() and set(table.reading) == {reading}
    assert table.groupby("degree").graph.nunique().to_dict() == dict.fromkeys(
        [2.5, 3.5, 4.5, 5.5, 6.5], 100
    )
    assert (table.unprotected <= table.optimal).all()
    assert (table.optimal == table[FRAMES[1:]].min(axis=1)).all()
    for _, rows in table.groupby("degree"):
        for row in rng.sample(rows.to_dict("records"), 2 if reading == "protectable" else 1):
            trial = Trial(*(row[name] for name in Trial._fields))
            assert measure(trial) == Result(*(row[name] for name in MEASURED)), trial


def test_a_mean_has_students_interval(table):
    rows = table[table.degree == 2.5]
    losses = 100 * (1 - rows.unprotected / rows.optimal)
    expected = (losses.mean(), *stats.ttest_1samp(losses, 0).confidence_interval())
    found = estimate(table, "loss")
    assert (found.ours, found.low, found.high) == pytest.approx(expected, abs=0.01)


def test_a_share_has_wilsons_interval(table):
    rows = table[table.degree == 2.5]
    free = int((rows.unprotected == rows.optimal).sum())
    expected = np.array(stats.binomtest(free, len(rows)).proportion_ci(method="wilson")) * 100
    found = estimate(table, "no_loss")
    assert [found.low, found.high] == pytest.approx(expected, abs=0.01)


def test_a_ratios_interval_agrees_with_the_bootstrap(table):
    rows = table[table.degree == 2.5]
    ours, theirs = (
        (rows[name] - rows.unprotected).to_numpy() for name in ("optimal", "one_plus_one")
    )
    picks = np.random.default_rng(0).integers(len(rows), size=(4000, len(rows)))
    savings = 100 * (1 - ours[picks].sum(axis=1) / theirs[picks].sum(axis=1))
    found = estimate(table, "saving")
    assert found.ours == pytest.approx(100 * (1 - ours.sum() / theirs.sum()), abs=0.01)
    assert [found.low, found.high] == pytest.approx(np.percentile(savings, [2.5, 97.5]), abs=0.5)


@pytest.mark.parametrize(("mean", "verdict"), [(21, "yes"), (22.5, "nearly"), (16, "no")])
def test_a_claim_is_judged_by_the_interval(table, mean, verdict):
    # The paper says 20, and losses of mean ± 10 over 100 graphs give an interval of ± 2.
    rows = table[table.degree == 2.5].assign(
        optimal=1000, unprotected=[900 - 10 * mean, 1100 - 10 * mean] * 50
    )
    assert experiments.claims(rows).query("measure == 'loss'").reproduces.tolist() == [verdict]


def test_the_papers_values_stay_out_of_other_setups(table):
    other = table.assign(interference=2)
    assert experiments.summary(other).paper.isna().all() and experiments.claims(other).empty
    assert not [
        line for line in experiments.plot_loss(other).axes[0].lines if line.get_marker() == "*"
    ]
    with pytest.raises(InputError, match="differ in interference"):
        experiments.plot(pd.concat([table, other]))


def test_a_plot_shows_our_means_their_intervals_and_the_papers_values(table):
    ax = plt.figure().add_subplot()
    assert experiments.plot_saving(table, ax=ax) is ax
    lines = {line.get_label(): list(line.get_ydata()) for line in ax.lines}
    expected = experiments.summary(table).query("measure == 'saving'")
    assert lines["Ours"] == expected.ours.tolist() and lines["The paper"] == [72, 63, 60, 52, 46]
    bars = np.array(ax.collections[0].get_segments())[:, :, 1]
    assert bars == pytest.approx(expected[["low", "high"]].to_numpy())


def test_every_reading_is_plotted():
    figure = experiments.plot_readings(experiments.shipped("all"))
    assert {text.get_text() for text in figure.legends[0].texts} > set(experiments.READINGS)


def test_one_graph_has_a_mean_but_no_interval(table):
    one = table.iloc[:1]
    assert experiments.summary(one).query("measure == 'optimal'").ours.item() == one.optimal.item()
    assert experiments.claims(one).reproduces[0] == "too few graphs"
    assert len(experiments.plot(one).axes) == 3


def test_other_tables_are_refused(table):
    for other, message in [(table.iloc[:0], "no rows"), (experiments.summary(table), "it lacks")]:
        with pytest.raises(InputError, match=message):
            experiments.summary(other)


def test_the_manual_quotes_the_shipped_tables(table):
    page = PAGE.read_text(encoding="utf-8")
    for row in experiments.claims(table).itertuples():
        degree = "" if row.degree == "all" else f"degree {row.degree}"
        ours = f"{row.ours:.1f} ± {row.high - row.ours:.1f}"
        # Wilson's interval is not symmetric, and a rounded ± would seem to cover the paper's gap.
        if row.measure == "no_loss" or row.degree == "all":
            ours = f"{row.ours:.1f} ({row.low:.1f} to {row.high:.1f})"
        assert f"{degree} | {row.paper:g} | {ours} | {row.reproduces.capitalize()} |" in page
