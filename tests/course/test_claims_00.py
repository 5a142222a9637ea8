"""What lesson 0 says of Fig. 1, and of networks like it."""

from itertools import combinations

import pytest

import wgpviz as wgp
from wgpviz.course.exercises import lesson00


def test_every_failure_on_fig1_is_repaired_in_the_same_two_slots():
    G = wgp.examples.fig1()
    protected = wgp.protected_flow(G, "s", "d")
    for link in G.edges:
        after = protected.after(link)
        assert wgp.verify(after, [link])
        assert (after.value, after.schedule.slots) == (1, 2)


@pytest.mark.parametrize("seed", ["Ada", 1])
def test_the_saboteur_passes_just_when_one_failure_a_route_leaves_one_whole(seed):
    G = lesson00.my_network(seed)
    routes = len(G) - 2
    for broken in list(combinations(G.edges, routes - 1))[::11]:
        hit = {node for link in broken for node in link} - {"s", "d"}
        assert lesson00.sabotage.check(broken, seed=seed).passed == (len(hit) == routes - 1)
