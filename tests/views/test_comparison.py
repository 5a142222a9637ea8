"""The comparison gives each method's own answer, under the same failures."""

import json

import pytest

import wgpviz as wgp


def panels(comparison):
    comparison.wait()
    return json.loads(comparison._state)["panels"]


def test_each_panel_holds_what_its_method_gives():
    G = wgp.examples.fig5()
    comparison = wgp.compare(G)
    for method, plan in comparison.results.items():
        assert plan.primary == wgp.protect(G, G.graph["demands"], method).primary
    assert [panel["measure"] for panel in panels(comparison)] == ["2 slots"] * 3 + ["4 slots"]
    assert panels(comparison)[-1]["proof"].endswith("2 over the optimum")


def test_failures_made_while_solving_reach_every_panel():
    comparison = wgp.compare(wgp.examples.fig1(), methods=["optimal", "max_flow", "one_plus_one"])
    comparison.fail(("a", "s"))
    comparison.fail(("s", "b"))
    for panel in panels(comparison):
        assert panel["scene"]["caption"].startswith("Links s–a and s–b failed.")
    assert panels(comparison)[1]["measure"] == "flow 1 → 1/2"
    comparison.reset()
    assert not any("failed" in panel["scene"]["caption"] for panel in panels(comparison))


def test_a_refusal_stays_in_its_own_panel():
    G = wgp.examples.random_graph(25, seed=3)
    comparison = wgp.compare(G, wgp.random_demands(G, 6), ["milp", "even_pair", "disjoint_protect"])
    comparison.fail(next(iter(G.edges)))
    milp, pair, _ = (panel["scene"]["caption"] for panel in panels(comparison))
    assert "too large" in milp and "exactly one demand" in pair
    assert list(comparison.results) == ["disjoint_protect"] and not comparison.error


@pytest.mark.parametrize(
    "options", [{"methods": []}, {"methods": ["best"]}, {"demands": []}, {"failed": ("s", "d")}]
)
def test_bad_options_are_refused_at_once(options):
    with pytest.raises(wgp.InputError):
        wgp.compare(wgp.examples.fig1(), **options)
