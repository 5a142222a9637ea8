"""A sensitivity analysis: how far the paper's figures move when only a definition changes.

The study's graphs are measured again under other definitions that the paper's text allows. One is
a wired network's greatest total flow: a multicommodity flow, with failures added as they bind.
"""

import math
from collections import defaultdict
from collections.abc import Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any

import networkx as nx

from wgpviz.course.experiments.balancing import balanced_pairs
from wgpviz.course.experiments.estimates import PAPER, ratio_of_totals
from wgpviz.course.experiments.table import shipped
from wgpviz.course.experiments.trial import network
from wgpviz.model import Graph, InputError, Link, Node, Problem
from wgpviz.protection.core.frame import Frame, elements_used
from wgpviz.protection.core.instance import Case, Instance
from wgpviz.protection.hand_built import make_schedule
from wgpviz.protection.heuristics.find_path import attempts
from wgpviz.protection.wired import wired_protection
from wgpviz.solver import Program, run
from wgpviz.solver.program import Cbc, conserve, require_feasible

if TYPE_CHECKING:
    import pandas as pd

_READINGS = ("protectable", "connected")
_IN_THE_PAPER = {
    "wired_equal": "wired_loss",
    "wired_total": "wired_loss",
    "wireless_optimum": "loss",
    "wireless_shortest": "loss",
    "wireless_shortest_net": "loss",
    "saving_first_found": "saving",
    "saving_balanced": "saving",
    "saving_any_length": "saving",
    "gap_handed_back": "minimum_protect_gap",
    "gap_kept": "minimum_protect_gap",
}


def with_alternatives(reading: str = "protectable") -> "pd.DataFrame":
    """A shipped table, with the columns that ``alternatives`` computed for it."""
    import pandas as pd

    if reading not in _READINGS:
        raise InputError(f"Only {' and '.join(_READINGS)} were measured again, not {reading!r}.")
    more = pd.read_csv(Path(__file__).with_name("data") / f"{reading}-alternatives.csv")
    return shipped(reading).join(more)


def definitions(reading: str = "protectable") -> "pd.DataFrame":
    """The shipped graphs under each definition: percentages with 95% intervals, by degree.

    - ``wired_equal``, ``wired_total``: the wired loss, with equal rates or the greatest total.
    - ``wireless_optimum``, ``wireless_shortest``: the wireless loss, against the unprotected
      optimum or against shortest paths. A gain counts as no loss, but in ``wireless_shortest_net``
      as a negative one.
    - ``advantage_equal``, ``advantage_total``: each wired loss less ``wireless_optimum``, graph by
      graph. Above zero, wireless loses less.
    - ``saving_first_found``, ``saving_balanced``, ``saving_any_length``: the saving over 1+1, as it
      takes the first shortest pairs that it finds, the best of the shortest, or the best of all.
    - ``gap_handed_back``, ``gap_kept``: ``minimum_protect``'s slots beyond the optimum, as
      ``find_path`` hands back an empty slot or keeps it.

    >>> from wgpviz.course import experiments
    >>> experiments.definitions().loc["wired_total"].paper.dropna().tolist()
    [37.0, 32.0, 11.0]
    """
    import pandas as pd

    table = with_alternatives(reading)
    groups: dict[Any, pd.DataFrame] = dict(iter(table.groupby("degree")))
    measured = {degree: _measures(rows) for degree, rows in (groups | {"all": table}).items()}
    found = []
    for name in measured["all"]:
        stated = PAPER[_IN_THE_PAPER[name]][1] if name in _IN_THE_PAPER else {}
        for degree, measures in measured.items():
            ours = ratio_of_totals(*measures[name])
            found.append((name, degree, *ours, float(stated.get(degree, math.nan))))
    columns = ["measure", "degree", "ours", "low", "high", "paper"]
    return pd.DataFrame(found, columns=columns).set_index(columns[:2])


def _measures(rows: "pd.DataFrame") -> dict[str, tuple["pd.Series[Any]", "pd.Series[Any]"]]:
    equal, total = (
        1 - rows.wired_after / rows.wired_before,
        1 - rows.total_after / rows.total_before,
    )
    optimum, shortest = 1 - rows.unprotected / rows.optimal, 1 - rows.shortest_paths / rows.optimal
    shares = {
        "wired_equal": equal,
        "wired_total": total,
        "wireless_optimum": optimum,
        "wireless_shortest": shortest.clip(lower=0),
        "wireless_shortest_net": shortest,
        "advantage_equal": equal - optimum,
        "advantage_total": total - optimum,
    }
    rivals = {
        "saving_first_found": rows.one_plus_one,
        "saving_balanced": rows.pairs_balanced,
        "saving_any_length": rows.pairs_any_length,
    }
    return {
        **{name: (100 * share, rows.optimal * 0 + 1) for name, share in shares.items()},
        **{name: (100 * (B - rows.optimal), B - rows.unprotected) for name, B in rivals.items()},
        "gap_handed_back": (100 * (rows.minimum_protect - rows.optimal), rows.optimal),
        "gap_kept": (100 * (rows.slots_kept - rows.optimal), rows.optimal),
    }


ALTERNATIVES = ["total_before", "total_after", "shortest_paths", "slots_kept"]
ALTERNATIVES += ["pairs_balanced", "pairs_any_length"]


def alternatives(table: "pd.DataFrame") -> "pd.DataFrame":
    """Six more columns for a study's table, computed now. ``definitions`` sums them up.

    - ``total_before``, ``total_after``: the wired network's greatest total flow, without
      protection and with it.
    - ``shortest_paths``: the shortest frame with each demand on a shortest path, unprotected.
    - ``slots_kept``: ``minimum_protect``'s frame, if ``find_path`` keeps every slot that it adds.
    - ``pairs_balanced``, ``pairs_any_length``: the frame of 1+1, if its pairs are chosen together
      to lower the busiest node's load: from the shortest pairs, or from pairs of any length.

    >>> from wgpviz.course import experiments
    >>> table = experiments.alternatives(experiments.shipped().head(1))
    >>> table[["total_before", "total_after"]].to_numpy().tolist()
    [[15.0, 11.5]]
    """
    import pandas as pd

    found = [_measured(network(row), row.interference) for row in table.itertuples()]
    return pd.DataFrame(found, columns=ALTERNATIVES, index=table.index)


def _measured(G: Graph, interference: Any) -> tuple[float, ...]:
    demands = G.graph["demands"]
    paths = [nx.shortest_path(G, *demand[:2]) for demand in demands]
    direct = make_schedule(G, demands, paths, interference=interference)
    pairs = (balanced_pairs(G, demands, interference, shortest=x).slots for x in (True, False))
    return *total_flow(G, demands), direct.slots, slots_kept(G, demands, interference), *pairs


def slots_kept(G: Graph, demands: Sequence[Any], interference: Any = 1) -> int:
    """The frame of ``minimum_protect`` if a slot that ``find_path`` leaves empty stays in it.

    One hop needs two free slots to pass the paper's test, and then uses only one:

    >>> slots_kept(nx.cycle_graph(3), [(0, 1)])
    2
    """
    instance = Instance(Problem.of(G, demands, interference))

    def in_turn(case: Case) -> tuple[int, Frame]:
        slots, frame = 0, Frame(instance, [])
        for k in case.served:
            *_, (slots, leg) = attempts(frame, k, slots, case.dead)
            assert leg is not None
            frame.add(k, leg)
        return slots, frame

    slots, primary = in_turn(instance.case())
    elements = elements_used(instance, tuple(primary.routes))
    return max([slots, *(in_turn(instance.case(element))[0] for element in elements)])


Pair = tuple[Node, Node]
_TOLERANCE = 1e-5


def total_flow(G: Graph, demands: Sequence[Any]) -> tuple[float, float]:
    """The greatest sum of the demands' rates, without protection and with it.

    Links carry 1 and do not interfere, and flows may split. With protection, each demand must keep
    its own rate after any one link fails. A demand may get nothing, and no bridge may cut one off.

    >>> import wgpviz as wgp
    >>> total_flow(wgp.examples.fig1(), [("s", "d")])
    (3.0, 2.0)
    """
    pairs = [(demand[0], demand[1]) for demand in demands]
    before = sum(_best_rates(G, pairs, [None], spare=0))
    failures: list[Link | None] = []
    while True:  # Few failures matter, so plan for one more only when the rates do not survive it.
        rates = _best_rates(G, pairs, failures or [None], spare=1)
        sent = [(*pair, r) for pair, r in zip(pairs, rates, strict=True) if r > _TOLERANCE]
        wired = wired_protection(G, sent)
        if wired.after > 1 - _TOLERANCE:
            return _as_fraction(before), _as_fraction(sum(rates))
        failures.append(wired.worst)  # type: ignore[arg-type]


def _as_fraction(flow: float) -> float:
    """A linear program's value without its noise. Decimals would put some losses above half."""
    return float(Fraction(flow).limit_denominator(10_000))


def _best_rates(
    G: Graph, pairs: list[Pair], failures: list[Link | None], spare: int
) -> list[float]:
    """The rates of greatest sum that can be routed after each of these failures."""
    program = Program()
    rates = [program.variable(len(G), cost=-1, integer=False) for _ in pairs]
    for node in {end for pair in pairs for end in pair}:  # What a node's links allow, less a spare.
        ending = {rate: 1 for rate, pair in zip(rates, pairs, strict=True) if node in pair}
        program.row(ending, "<=", G.degree[node] - spare)
    for failed in failures:
        links = [link for link in G.edges if set(link) != set(failed or ())]
        loads: dict[frozenset[Node], dict[int, float]] = defaultdict(dict)
        for rate, (s, d) in zip(rates, pairs, strict=True):
            arcs = {arc: program.variable(integer=False) for e in links for arc in (e, e[::-1])}
            conserve(program, arcs, varying={s: {rate: 1}}, at=[v for v in G if v != d and G[v]])
            for arc, flow in arcs.items():
                loads[frozenset(arc)][flow] = 1
        for load in loads.values():
            program.row(load, "<=", 1)
    return run(_solved, program)[: len(pairs)]


def _solved(program: Program) -> list[float]:
    return require_feasible(Cbc(program).solve()).values
