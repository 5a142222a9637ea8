"""The other definitions of the paper's figures, against plainer ways to compute them."""

from collections import Counter
from dataclasses import replace
from itertools import combinations, pairwise, product
from pathlib import Path

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from scipy import optimize, stats

import wgpviz as wgp
from wgpviz.course import experiments
from wgpviz.course.experiments.balancing import balanced_pairs
from wgpviz.course.experiments.sensitivity import (
    ALTERNATIVES,
    slots_kept,
    total_flow,
    with_alternatives,
)
from wgpviz.protection.heuristics.steps import find_path_steps

PAGE = Path(__file__).parents[2] / "docs" / "experiments.md"


def small(seed):
    G = wgp.examples.random_graph(8, 3.2, seed)
    return G, wgp.random_demands(G, 4, seed)


def total_over_paths(G, demands, failures):
    """One linear program, with a variable for every simple path under every failure."""
    paths = [
        (case, k, set(map(frozenset, pairwise(path))))
        for case, failed in enumerate(failures)
        for k, demand in enumerate(demands)
        for path in nx.all_simple_paths(nx.restricted_view(G, [], failed), *demand[:2])
    ]
    rates, cases = np.eye(len(demands)), range(len(failures))
    loads = [
        [0] * len(rates) + [c == case and frozenset(link) in links for c, _, links in paths]
        for case in cases
        for link in G.edges
    ]
    sent = [
        [*-rate, *((c, j) == (case, k) for c, j, _ in paths)]
        for case in cases
        for k, rate in enumerate(rates)
    ]
    cost = [-1] * len(rates) + [0] * len(paths)
    return -optimize.linprog(cost, loads, np.ones(len(loads)), sent, np.zeros(len(sent))).fun


@pytest.mark.parametrize("seed", range(8))
def test_the_total_flow_is_that_of_every_path_under_every_failure(seed):
    G, demands = small(seed)
    expected = [total_over_paths(G, demands, cases) for cases in ([[]], [[e] for e in G.edges])]
    assert total_flow(G, demands) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize("seed", range(6))
def test_kept_slots_are_the_last_that_find_path_tried(seed):
    G, demands = small(seed)
    frames = []
    for failed in [[], *([link] for link in G.edges)]:
        so_far = G.copy()
        so_far.remove_edges_from(failed)
        for s, d, *_ in demands:
            *_, tried, routed = find_path_steps(so_far, s, d)
            so_far = replace(routed.schedule, slots=tried.schedule.slots)
        frames.append(so_far.slots)
    assert slots_kept(G, demands) == max(frames)


def disjoint_pairs(G, s, d, shortest):
    links = {tuple(p): set(map(frozenset, pairwise(p))) for p in nx.all_simple_paths(G, s, d)}
    pairs = [(p, q) for p, q in combinations(links, 2) if links[p].isdisjoint(links[q])]
    least = min(len(p + q) for p, q in pairs)
    return [(p, q) for p, q in pairs if len(p + q) == least or not shortest]


@pytest.mark.parametrize("shortest", [True, False])
@pytest.mark.parametrize("seed", range(5))
def test_balanced_pairs_have_the_shortest_frame_of_any_choice(seed, shortest):
    G = wgp.examples.random_graph(6, 2.7, seed)
    demands = [demand[:2] for demand in wgp.random_demands(G, 2, seed)]
    choices = [disjoint_pairs(G, *demand, shortest) for demand in demands]
    twice = [demand for demand in demands for _ in range(2)]
    found = balanced_pairs(G, demands, shortest=shortest)
    paths = [route.path for route in found.routes]
    assert wgp.verify(found)
    for k, pairs in enumerate(choices):
        assert {*paths[2 * k : 2 * k + 2]} in map(set, pairs)
    frames = (wgp.make_schedule(G, twice, [*p, *q]).slots for p, q in product(*choices))
    assert found.slots == min(frames)


@pytest.mark.parametrize("reading", ["protectable", "connected"])
def test_a_shipped_table_is_whole_and_a_sample_of_it_recomputes(reading):
    table = with_alternatives(reading)
    assert table[ALTERNATIVES].notna().all(axis=None)
    assert (table.unprotected <= table.shortest_paths).all()
    assert (table.optimal <= table.slots_kept).all()
    assert (table.optimal <= table.pairs_any_length).all()
    assert (table.pairs_any_length <= table.pairs_balanced).all()
    assert (table.pairs_balanced <= table.one_plus_one).all()
    # Equal rates are one way to share out the total.
    assert (table.demands * table.wired_before <= table.total_before + 1e-3).all()
    assert (table.demands * table.wired_after <= table.total_after + 1e-3).all()
    rows = table.iloc[[7, 207, 407]]
    found = experiments.alternatives(rows)
    assert found.to_numpy() == pytest.approx(rows[ALTERNATIVES].to_numpy(), abs=1e-3)
    for row in table.iloc[::25].itertuples():  # A frame is between the load and half as much again.
        G = experiments.network(row)
        paths = [nx.shortest_path(G, *demand[:2]) for demand in G.graph["demands"]]
        load = max(Counter(v for path in paths for hop in pairwise(path) for v in hop).values())
        assert load <= row.shortest_paths <= 1.5 * load


def test_the_advantage_has_the_paired_interval():
    rows = with_alternatives().query("degree == 6.5")
    wired, wireless = 1 - rows.total_after / rows.total_before, 1 - rows.unprotected / rows.optimal
    expected = stats.ttest_rel(100 * wired, 100 * wireless).confidence_interval()
    found = experiments.definitions().loc["advantage_total", 6.5]
    assert (found.low, found.high) == pytest.approx(expected)


def test_the_plot_shows_the_chosen_definitions():
    ax = experiments.plot_definitions("equal", "shortest", ax=plt.figure().add_subplot())
    lines = {line.get_label(): list(line.get_ydata()) for line in ax.lines}
    plt.close("all")
    found = experiments.definitions().ours
    assert lines["Wired, equal rates"] == found["wired_equal"].tolist()[:-1]
    assert lines["Wireless, against shortest paths"] == found["wireless_shortest"].tolist()[:-1]


def test_the_plot_of_the_pairs_shows_each_saving_of_the_totals():
    ax = experiments.plot_pairs(ax=plt.figure().add_subplot())
    lines = {line.get_label(): list(line.get_ydata()) for line in ax.lines}
    plt.close("all")
    totals = with_alternatives().groupby("degree").sum(numeric_only=True)
    for label, column in [
        ("Shortest pairs, first found", "one_plus_one"),
        ("Shortest pairs, balanced", "pairs_balanced"),
        ("Any pairs, balanced", "pairs_any_length"),
    ]:
        left = (totals.optimal - totals.unprotected) / (totals[column] - totals.unprotected)
        assert lines[label] == pytest.approx((100 * (1 - left)).tolist())
    assert lines["The paper"] == [72, 63, 60, 52, 46]


def test_unknown_choices_are_refused():
    with pytest.raises(wgp.InputError, match='"equal" or "total"'):
        experiments.plot_definitions("shortest")
    with pytest.raises(wgp.InputError, match="measured again"):
        experiments.definitions("fixed_range")


def test_the_manual_quotes_the_shipped_tables():
    page, found = PAGE.read_text(encoding="utf-8"), experiments.definitions()

    def cell(name, degree):
        row = found.loc[name, degree]
        return f"{row.ours:.1f} ± {row.high - row.ours:.1f}"

    for name in ("wired_total", "wireless_shortest", "saving_balanced", "saving_any_length"):
        assert f"| {cell(name, 2.5)} | {cell(name, 6.5)} |" in page
    assert f"`minimum_protect` is {cell('gap_kept', 'all')}." in page
