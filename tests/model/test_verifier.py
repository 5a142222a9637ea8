"""verify catches each kind of damage to a plan."""

import random
from dataclasses import replace
from fractions import Fraction
from itertools import combinations

import networkx as nx
import pytest

import wgpviz as wgp
from tests.protection import brute
from wgpviz.model import Problem


def with_route(schedule, k, route):
    return replace(schedule, routes=(*schedule.routes[:k], route, *schedule.routes[k + 1 :]))


def kinds(result):
    return {violation.kind for violation in wgp.verify(result).violations}


DAMAGE = {
    "lost": lambda r: None,
    "path": lambda r: replace(r, path=r.path[::-1]),
    "count": lambda r: replace(r, slots=r.slots[1:]),
    "capacity": lambda r: replace(r, slots=((), *r.slots[1:])),
    "frame": lambda r: replace(r, slots=((0,), *r.slots[1:])),
    "clash": lambda r: replace(r, slots=(r.slots[0] * 2, *r.slots[1:])),
}


@pytest.mark.parametrize("kind", DAMAGE)
@pytest.mark.parametrize("seed", range(4))
def test_damage_is_found_in_the_primary_and_in_any_recovery(kind, seed):
    plan, rng = wgp.protect(*brute.paper_sized(seed)), random.Random(seed)
    k, failure = rng.randrange(10), rng.choice(list(plan.recoveries))

    def damaged(schedule):
        return with_route(schedule, k, DAMAGE[kind](schedule.routes[k]))

    assert kind in kinds(replace(plan, primary=damaged(plan.primary)))
    bad = replace(plan, recoveries={**plan.recoveries, failure: damaged(plan.after(failure))})
    assert (kind, failure) in {(v.kind, v.failure) for v in wgp.verify(bad).violations}


@pytest.mark.parametrize("seed", range(60))
def test_a_moved_slot_is_a_clash_exactly_when_the_definition_says_so(seed):
    G, demands, options = brute.small_problem(seed)
    schedule, rng = wgp.schedule(G, demands, options["interference"]), random.Random(seed)
    route = schedule.routes[0]
    slots = (tuple(rng.sample(range(1, schedule.slots + 1), len(route.slots[0]))), *route.slots[1:])
    moved = with_route(schedule, 0, replace(route, slots=slots))
    on_air, clash = list(moved.transmissions()), brute.clash_test(G, options["interference"])
    truth = any(a != b and a[2] == b[2] and clash(a[1], b[1]) for a in on_air for b in on_air)
    assert kinds(moved) == ({"clash"} if truth else set())


@pytest.mark.parametrize("seed", range(60))
def test_one_slot_among_hundreds_is_a_clash_exactly_when_the_definition_says_so(seed):
    G, demands, options = brute.small_problem(seed)
    rng, clash = random.Random(seed), brute.clash_test(G, options["interference"])
    heavy = [(*demand[:2], rng.randint(20, 60)) for demand in demands]
    schedule = wgp.schedule(G, heavy, options["interference"], time_limit=0)
    for _ in range(10):
        k = rng.randrange(len(demands))
        slots = list(schedule.routes[k].slots)
        hop = rng.randrange(len(slots))
        extra = rng.choice([slots[hop][0] - 1, slots[hop][-1] + 1, rng.randint(1, schedule.slots)])
        slots[hop] = tuple(rng.choice([sorted, sorted, list])([*slots[hop], extra]))
        grown = with_route(schedule, k, replace(schedule.routes[k], slots=tuple(slots)))
        on_air = [link for _, link, slot in grown.transmissions() if slot == extra]
        truth = {("clash", extra) for e, f in combinations(on_air, 2) if e == f or clash(e, f)}
        truth |= set() if 1 <= extra <= schedule.slots else {("frame", extra)}
        assert {(v.kind, v.slot) for v in wgp.verify(grown).violations} == truth


@pytest.mark.parametrize(
    ("slots", "found"),
    [
        ((1, 2, 3, 4), set()),
        ((4, 3, 2, 1), set()),
        ((1, 3, 2, 4), set()),
        ((1, 2, 2, 4), {"capacity", "clash"}),
        ((1, 6, 3, 4), {"clash"}),
        ((1, 2, 3, 5.0), {"clash"}),
        ((1, 2.5, 3, 4), {"frame"}),
        ((1, "2", 3, 4), {"frame"}),
        ((-1, 1, 2, 3), {"frame"}),
        ((1, 2, 3, 10**18), {"frame"}),
    ],
)
def test_slots_that_only_look_like_a_run_are_read_one_by_one(slots, found):
    problem = Problem.of(nx.path_graph(3), [(0, 2, 4)])
    assert kinds(wgp.Schedule(problem, (wgp.Route((0, 1, 2), (slots, (5, 6, 7, 8))),), 8)) == found


@pytest.mark.parametrize("failures", ["link", "node"])
def test_a_missing_recovery_uses_the_failed_part(failures):
    plan = wgp.protect(wgp.examples.fig1(), [("s", "d")], failures=failures)
    assert kinds(replace(plan, recoveries={})) == {"failed"}


def test_a_route_over_no_link_or_round_a_loop_is_no_path():
    problem = Problem.of(nx.cycle_graph(4), [(0, 2)])
    for path in [(0, 2), (0, 1, 0, 3, 2)]:
        route = wgp.Route(path, tuple((i + 1,) for i in range(len(path) - 1)))
        assert kinds(wgp.Schedule(problem, (route,), 4)) == {"path"}


def test_best_effort_excuses_only_a_demand_that_is_really_cut_off():
    plan = wgp.protect(nx.lollipop_graph(3, 1), [(0, 3)], best_effort=True)
    assert kinds(replace(plan, best_effort=False)) == {"lost"}
    gave_up = {**plan.recoveries, (0, 2): with_route(plan.primary, 0, None)}
    assert kinds(replace(plan, recoveries=gave_up)) == {"lost"}


def test_the_claims_of_a_plan_or_flow_are_checked():
    G, demands = wgp.examples.fig5(), [("a", "d"), ("g", "i")]
    plan = wgp.disjoint_protect(G, demands)
    assert kinds(replace(plan, lower_bound=plan.slots + 1)) == {"bound"}
    assert kinds(replace(plan, backups=plan.primary.routes)) == {"backup"}
    assert kinds(replace(plan, method="one_plus_one")) == {"clash"}
    assert kinds(replace(wgp.pair_flow(G, "a", "d"), value=Fraction(2))) == {"value"}
