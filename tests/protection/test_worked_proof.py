"""The proof that docs/architecture.md works through, with its numbers recomputed."""

from pathlib import Path

import networkx as nx

import wgpviz as wgp
from tests.protection import brute
from wgpviz.model import Problem
from wgpviz.protection.core.instance import Instance
from wgpviz.protection.core.lower_bounds import Inequalities, cheapest_paths, lagrangian_bound

PAGE = " ".join((Path(__file__).parents[2] / "docs" / "architecture.md").read_text("utf-8").split())
G = nx.complete_bipartite_graph("ab", "pqrs")
DEMANDS = [("p", "q"), ("r", "s"), ("p", "r")]


def priced(nodes, failures="link", failed=()):
    instance = Instance(Problem.of(G, DEMANDS, 1, failures))
    inequalities, case = Inequalities(instance), instance.case(*instance.numbered(failed))
    price = [int(node in nodes) for node in instance.nodes]
    costs = [cost for *_, cost in cheapest_paths(instance, case, inequalities.per_link(price))]
    return inequalities, case, price, costs


def test_two_relays_prove_the_optimum_under_link_failures():
    inequalities, case, price, costs = priced("ab")
    (each,), total = set(costs), sum(costs)
    assert f"has {each} links, and the {len(costs)} demands cost {total} in all" in PAGE
    for slots in (2, 3, 4):
        a, b = (rhs for rhs, p in zip(inequalities.rhs(case, slots), price, strict=True) if p)
        verdict = f"Yes, {total} > {a + b}" if total > a + b else "No"
        assert a == b and f"| {slots} | {a} | {a + b} | {verdict} |" in PAGE
    bound, plan = lagrangian_bound(inequalities, case, price), wgp.protect(G, DEMANDS)
    assert bound == plan.slots == plan.lower_bound == brute.brute_force_slots(G, DEMANDS, 1, "link")
    assert (
        f"lower bound is {bound}. Without the rounding it would be {total // sum(price)}," in PAGE
    )
    assert f"a schedule of {plan.slots} slots" in PAGE


def test_one_relay_proves_it_under_node_failures():
    inequalities, case, price, _ = priced("b", "node", ["a"])
    bound = lagrangian_bound(inequalities, case, price)
    assert bound == brute.brute_force_slots(G, DEMANDS, 1, "node")
