"""What lesson 7 states, and the checks behind its exercises."""

import random
from itertools import permutations

import networkx as nx
import pytest

import wgpviz as wgp
from wgpviz.course.exercises import lesson07


@pytest.mark.parametrize("seed", range(10))
def test_the_sharing_rule_says_which_routes_are_on_air_together(seed):
    G = wgp.examples.random_graph(10, 4, seed)
    plan = wgp.disjoint_protect(G, wgp.random_demands(G, 5, seed))
    primaries, backups = plan.primary.routes, plan.backups
    together = {
        pair for link in G.edges for pair in permutations(enumerate(plan.after(link).routes), 2)
    }
    for i, j in permutations(range(5), 2):
        P, Q = ({frozenset(hop) for hop in primaries[k].hops} for k in (i, j))
        assert (((i, backups[i]), (j, primaries[j])) in together) == bool(P - Q)
        assert (((i, backups[i]), (j, backups[j])) in together) == bool(P & Q)


@pytest.mark.parametrize("seed", range(5))
def test_a_personal_arrival_fits_though_the_heuristic_adds_a_slot(seed):
    plan, s, d = lesson07.my_arrival(seed)
    exact = wgp.fit_disjoint(plan, s, d)
    assert wgp.disjoint_protect(plan, [(s, d)]).slots > plan.slots == exact.slots
    assert lesson07.fit_arrival.check((exact.primary.routes[-1].path, exact.backups[-1].path), seed)


@pytest.mark.parametrize("seed", range(12))
def test_the_check_passes_some_pair_of_paths_exactly_when_the_solver_finds_one(seed, monkeypatch):
    G = wgp.examples.grid(3, 3)
    *old, (s, d, _) = wgp.random_demands(G, random.Random(seed).randint(2, 3), seed)
    plan = wgp.disjoint_protect(G, old)
    monkeypatch.setattr(lesson07, "my_arrival", lambda seed: (plan, s, d))
    pairs = permutations(nx.all_simple_paths(G, s, d), 2)
    assert any(map(lesson07.fit_arrival.check, pairs)) == bool(wgp.fit_disjoint(plan, s, d))
