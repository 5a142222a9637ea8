"""Seeded cases of classroom size, and how soon `protect` proves each."""

import random
from collections.abc import Iterator
from functools import cache
from importlib.resources import files
from itertools import product
from statistics import median
from typing import Any, NamedTuple

import networkx as nx
import topohub

import wgpviz as wgp
from benchmarks.protection import timed
from wgpviz.model import Graph
from wgpviz.solver import run

CASES, SECONDS = 336, 10


class Case(NamedTuple):
    """One question for `protect`."""

    name: str
    G: Graph
    demands: list[tuple[Any, Any, int]]
    interference: int
    failures: str


def _geometric(rng: random.Random) -> Graph:
    return wgp.examples.random_graph(
        rng.randint(10, 50), rng.uniform(3.5, 6.5), rng.getrandbits(30)
    )


def _grid(rng: random.Random) -> Graph:
    return wgp.examples.grid(rng.randint(2, 7), rng.randint(3, 7))


def _ring(rng: random.Random) -> Graph:
    """A plain ring, or two that are joined by rungs."""
    nodes = rng.randint(6, 50)
    return nx.cycle_graph(nodes) if rng.random() < 0.5 else nx.circular_ladder_graph(nodes // 2)


def _real(rng: random.Random) -> Graph:
    return rng.choice(_real_networks(rng.choice(["sndlib", "topozoo"])))


@cache
def _real_networks(group: str) -> list[Graph]:
    """Those of 50 nodes at most, of which at least six stay joined when any node fails."""
    names = sorted(file.name for file in (files(topohub) / "data" / group).iterdir())
    graphs = (wgp.read_network(topohub.get(f"{group}/{n.removesuffix('.json')}")) for n in names)
    return [
        nx.Graph(G.edges)
        for G in graphs
        if len(G) <= 50 and max(map(len, nx.biconnected_components(G)), default=0) >= 6
    ]


FAMILIES = {"geometric": _geometric, "grid": _grid, "ring": _ring, "topohub": _real}
_SETTINGS = list(product(FAMILIES, (1, 2, 3), ("link", "node"), (1, 5)))


def case(seed: int) -> Case:
    """Seeds take the settings in turn: the family, K, what fails, and the highest rate."""
    family, hops, failures, most = _SETTINGS[seed % len(_SETTINGS)]
    rng = random.Random(seed)
    G = FAMILIES[family](rng)
    pairs = wgp.random_demands(G, rng.randint(1, 40), seed, failures)
    demands = [(s, d, rng.randint(1, most)) for s, d, _ in pairs]
    name = f"{seed}: {family} of {len(G)}, K={hops}, {failures}, {len(demands)} demands to {most}"
    return Case(name, G, demands, hops, failures)


def _proofs(seeds: range) -> Iterator[str]:
    run(abs, 0)
    seconds, gaps = [], {}
    for name, G, demands, hops, failures in map(case, seeds):
        plan, taken = timed(wgp.protect, G, demands, "optimal", hops, failures, SECONDS)
        seconds.append((taken, plan.is_optimal))
        if not plan.is_optimal:
            gaps[name] = plan.lower_bound, plan.slots
    for limit in (1, SECONDS):
        proven = sum(done and taken <= limit for taken, done in seconds)
        yield f"proven in {limit} s: {proven} of {len(seeds)}, {proven / len(seeds):.1%}"
    yield f"median {median(s for s, _ in seconds):.3f} s, slowest {max(seconds)[0]:.1f} s"
    for name, (bound, slots) in gaps.items():
        yield f"unproven, between {bound} and {slots} slots: seed {name}"


def classroom() -> Iterator[str]:
    """Proven optimum, up to 50 nodes and 40 demands, K of 1 to 3, rates up to 5"""
    return _proofs(range(CASES))


def overruns() -> Iterator[str]:
    """Time taken against the limit: the same cases, with 40 demands of rates up to 1,000"""
    run(abs, 0)
    for method, limit in product(("optimal", "one_plus_one"), (1, 3)):
        taken = []
        for seed in range(0, len(_SETTINGS), 2):
            _, G, _, hops, failures = case(seed)
            rng, pairs = random.Random(seed), wgp.random_demands(G, 40, seed, failures)
            demands = [(s, d, rng.randint(1, 1000)) for s, d, _ in pairs]
            taken.append(timed(wgp.protect, G, demands, method, hops, failures, limit)[1])
        ring = [(v, (v + 20) % 50, 1000) for v in range(40)]
        _, longest = timed(wgp.protect, nx.cycle_graph(50), ring, method, 2, "link", limit)
        yield (
            f"{method}, limit {limit} s: median {median(taken) / limit:.2f}×, slowest "
            f"{max(taken) / limit:.2f}×; a ring of 50 with every rate 1,000, {longest / limit:.2f}×"
        )


def unseen() -> Iterator[str]:
    """The same, on seeds that the solver was not tuned on"""
    return _proofs(range(10 * CASES, 11 * CASES))
