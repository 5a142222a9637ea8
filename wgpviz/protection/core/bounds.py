"""Proofs that a frame is too short, checked in whole numbers.

Put any price on each group of links. Every demand pays at least the price of its cheapest path,
and the groups can collect no more than their prices times their room. If the demands owe more,
no routing fits. Where the prices came from is of no account, so a solver cannot mislead us.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from operator import mul
from typing import Any

from wgpviz.protection.core.frame import Legs, length
from wgpviz.protection.core.instance import Case, Instance, LinkPath, without
from wgpviz.protection.core.limits import Limits, LinkPaths


def cheapest(
    instance: Instance, case: Case, per_link: Sequence[Any]
) -> Iterator[tuple[int, LinkPath, int]]:
    """Each served demand, the shortest of its cheapest paths, and what that path pays."""
    costs: dict[int, list[float]] = {}
    for k in case.served:
        need, hops = instance.need[k], len(instance.nodes)
        if id(need) not in costs:
            costs[id(need)] = without(
                case.dead, [p * n * hops + 1 for p, n in zip(per_link, need, strict=True)]
            )
        path = instance.live_path(k, costs[id(need)])
        yield k, path, sum(per_link[e] * need[e] for e in path)


def least_frame(owed: int, per_slot: int, collected: Callable[[int], int]) -> int:
    """The shortest frame that collects what is owed, if a slot collects ``per_slot`` at most."""
    slots = owed // (per_slot or 1)
    while collected(slots) < owed:
        slots += 1
    return slots


def priced_bound(limits: Limits, case: Case, price: Sequence[int]) -> int:
    """The shortest frame that these prices do not rule out."""
    return least_frame(
        sum(paid for _, _, paid in cheapest(limits.instance, case, limits.per_link(price))),
        sum(map(mul, price, limits.share)),
        lambda slots: sum(map(mul, price, limits.room(case, slots))),
    )


def load_bound(limits: Limits, case: Case, paths: LinkPaths) -> int:
    """A bound from pricing the groups that these paths load most, or that their ends do."""
    load = limits.load(paths)
    at_ends = limits.load([path and (*path[:1], *path[1:][-1:]) for path in paths])
    groups = range(len(load))
    ranked = sorted(groups, key=lambda g: -load[g])
    choices = [ranked[:1], ranked[:3], ranked[:8], sorted(groups, key=lambda g: -at_ends[g])[:1]]
    priced = (priced_bound(limits, case, [int(g in some) for g in groups]) for some in choices)
    return max(*priced, _end_bound(limits.instance, case))


def _end_bound(instance: Instance, case: Case) -> int:
    """What one demand needs on its first or last hop. A sparse conflict graph prices less."""
    needs = (
        min(instance.need[k][e] for e in instance.links_at[end] if e not in case.dead)
        for k in case.served
        for end in instance.demands[k]
    )
    return max(needs, default=0)


def paths_of(legs: Legs) -> LinkPaths:
    """The routes without their slots."""
    return [leg and leg.path for leg in legs]


def quick_bound(instance: Instance, primary: Legs, after: Mapping[int, Legs]) -> int:
    """A true lower bound to report with a heuristic's plan, from its two telling cases."""
    limits = Limits(instance)
    bound = load_bound(limits, instance.case(), paths_of(primary))
    if after:
        worst = max(after, key=lambda part: length(after[part]))
        bound = max(bound, load_bound(limits, instance.case(worst), paths_of(after[worst])))
    return bound
