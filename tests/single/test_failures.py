from fractions import Fraction

import networkx as nx
import pytest

import wgpviz as wgp
from tests.single.brute import disjoint_pairs, rule_value, sparse_case, total, true_value, without
from wgpviz.course.counterexamples import node_disjoint_miss
from wgpviz.model.scenario import FLOW_METHODS
from wgpviz.single import flow_after


def slots(flow):
    return {"".join(r.path): [slot for (slot,) in r.slots] for r in flow.schedule.routes}


def test_fig1_before_and_after():
    G = wgp.examples.fig1()
    assert slots(wgp.pair_flow(G, "s", "d")) == {"sad": [1, 2], "sbd": [2, 1]}
    assert slots(flow_after(G, "s", "d", [("b", "s")])) == {"sad": [1, 2], "scd": [2, 1]}
    moved = flow_after(G, "s", "d", [("s", "a")])
    assert list(slots(moved).items()) == [("scd", [1, 2]), ("sbd", [2, 1])]
    assert nx.utils.edges_equal(moved.schedule.problem.graph.edges, G.edges)


@pytest.mark.parametrize("method", FLOW_METHODS)
def test_links_fail_one_after_another_and_are_mended(method):
    G, flow, values = wgp.examples.fig1(), None, []
    for down in ["a", "ac", "abc", "bc", "b", ""]:
        failed = [("s", relay) for relay in down]
        flow = flow_after(G, "s", "d", failed, method=method, before=flow)
        assert wgp.verify(flow, failed)
        values.append(str(flow.value))
    assert values == ["1", "1/2", "0", "1/2", "1", "1"]


@pytest.mark.parametrize("failures", ["link", "node"])
@pytest.mark.parametrize("method", FLOW_METHODS)
def test_every_failure_gives_a_valid_flow_of_the_right_value(method, failures):
    for G, s, d in map(sparse_case, range(45)):
        result = wgp.protected_flow(G, s, d, method=method, failures=failures)
        assert list(result.values) == (
            list(G.edges) if failures == "link" else [v for v in G if v not in (s, d)]
        )
        for failure, value in result.values.items():
            flow, H = result.after(failure), without(G, failure, failures)
            assert wgp.verify(flow, [failure]) and flow.value == value
            assert (failure in result.worst) == (value == result.value) and value >= result.value
            if wgp.verify(result.primary, [failure]):
                assert flow == result.primary
            if method == "max_flow":
                assert value == pytest.approx(true_value(H, s, d))
            elif method == "even_pair":
                assert float(value) == rule_value(H, s, d)


def test_a_surviving_route_keeps_its_path_and_slots_wherever_the_value_allows():
    kept = 0
    for G, s, d in map(sparse_case, range(250)):
        before = wgp.pair_flow(G, s, d)
        routes = before.schedule.routes
        for broken, survivor in [routes, routes[::-1]] if len(routes) == 2 else []:
            for link in broken.hops:
                after = flow_after(G, s, d, [link]).schedule
                pairs = disjoint_pairs(without(G, link), s, d)
                best = [p for p in pairs if total(p) % 2 == 0] or pairs
                if not pairs or any(survivor.path in pair for pair in best):
                    assert survivor.path in [route.path for route in after.routes]
                    if max(survivor.slots)[0] <= after.slots:
                        assert survivor in after.routes
                        kept += 1
    assert kept > 300


def test_no_unused_link_changes_a_flow_that_the_papers_method_got_wrong():
    result = wgp.protected_flow(node_disjoint_miss(), 4, 9, method="paper_even_pair")
    unused = [link for link in result.values if wgp.verify(result.primary, [link])]
    assert unused and all(result.after(link) == result.primary for link in unused)


def test_a_flow_by_another_method_is_only_a_hint():
    G = wgp.examples.fig2c()
    rule, truth = wgp.pair_flow(G, "s", "d"), wgp.max_flow(G, "s", "d")
    assert flow_after(G, "s", "d", [], before=truth).value == Fraction(2, 3)
    assert flow_after(G, "s", "d", [], before=rule, method="max_flow").value == Fraction(5, 6)


def test_a_failed_end_is_excused():
    result = wgp.protected_flow(wgp.examples.fig1(), "s", "d", failures="node")
    assert result.value == 1 and result.after("s").value == 0


def test_the_worst_failures_are_named():
    G = wgp.examples.fig1()
    G.add_edge("d", "e")
    result = wgp.protected_flow(G, "s", "e")
    assert (result.value, result.worst) == (0, [("d", "e")]) and "link d–e" in repr(result)


@pytest.mark.parametrize(
    ("failed", "options", "message"),
    [
        ([("s", "d")], {}, "not a link"),
        (None, {}, "list of links"),
        (["z"], {"failures": "node"}, "Node 'z'"),
        ([], {"method": "optimal"}, "Unknown method"),
        ([], {"before": 3}, "before must be a flow"),
    ],
)
def test_bad_options_are_named(failed, options, message):
    with pytest.raises(wgp.InputError, match=message):
        flow_after(wgp.examples.fig1(), "s", "d", failed, **options)
