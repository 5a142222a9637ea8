"""``explain``: the plainest argument that limits a result, and how far it reaches.

A frame is limited by a count, which ``counts`` finds, or by an argument of ``unsplittable``. One
demand's flow is limited by its source, by a relay on every path, or by an odd ring.
"""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from fractions import Fraction
from itertools import pairwise
from typing import Any, NamedTuple

import networkx as nx

from wgpviz.model import (
    Failure,
    Flow,
    Graph,
    InputError,
    Link,
    Node,
    Plan,
    Problem,
    Schedule,
    verify,
)
from wgpviz.model.network import Names, counted
from wgpviz.model.schedule import PngRepr
from wgpviz.protection.core.instance import Instance
from wgpviz.protection.core.lower_bounds import Inequalities
from wgpviz.scenarios.reasons.counts import Count, Search
from wgpviz.scenarios.reasons.sentences import (
    argument,
    busy_nodes,
    lettered_groups,
    live_links,
    opening,
    path_argument,
    relay_argument,
    spelt,
)
from wgpviz.scenarios.reasons.unsplittable import PathBound, RelayBound, UnsplittableSearch
from wgpviz.single import ProtectedFlow
from wgpviz.single.disjoint_paths import Paths, links_in, shortest_pair
from wgpviz.single.flows import measure
from wgpviz.single.pairs import block, even_from

# For each tuple of failed elements, a frame that is known to be enough.
Cases = dict[tuple[int, ...], int]


@dataclass(frozen=True, repr=False)
class Reason(PngRepr):
    """An argument that limits a frame or a flow. ``str`` gives it, and a notebook draws it.

    ``bound`` is what the argument itself forces: the fewest slots, or for one demand's flow the
    largest value. ``failure`` is the link or node that must fail for it, or None. ``nodes`` are
    the radios that are too busy, where that is the reason, and ``links`` those that it is about.
    """

    problem: Problem
    words: str
    bound: int | Fraction
    failure: Failure | None = None
    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()
    ends: tuple[Node, ...] = ()
    node_prices: Mapping[Node, int] = field(default_factory=dict, hash=False)
    groups: Mapping[str, tuple[Link, ...]] = field(default_factory=dict, hash=False)

    def __repr__(self) -> str:
        return self.words


def explain(result: Plan | Schedule | Flow | ProtectedFlow) -> Reason:
    """Why no shorter frame will do, or for one demand why no larger flow will.

    It gives the plainest argument that it finds. The argument is always true, but it may prove
    less than the result reaches, and its words then say so.

    For a frame of T slots, the arguments are these:

    - A radio sends or receives at most T times. So do links that all interfere, taken together.
    - The links among 2n + 1 nodes send at most nT times.
    - A relay must receive and send, so it uses slots in pairs, and an odd one is left over.
    - At higher rates, a demand's whole rate must pass through one relay.
    - Hops in a row that all interfere need different slots.
    - If nothing plainer will do, the busy places get prices, as in lesson 6.

    A demand that the failure cuts off, or that has no route, is not counted.

    One demand's flow is at most 1, and at most 1/2 if a relay is on every path. If its only two
    paths form an odd cycle, and the longer has n links, it is at most 1 - 1/(2n). Under the
    paper's rule of one pair and one slot a link, odd pairs carry at most 2/3. Where several odd
    cycles hold ``max_flow`` below 1, the argument proves only 1.

    Parameters
    ----------
    result
        A Plan, by any method. Or a Schedule or Flow, which is explained with nothing failed.
        Or a ProtectedFlow.

    Returns
    -------
    Reason
        ``str`` puts it in words, and a notebook or ``draw`` shows it as a picture.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> why = wgp.explain(wgp.schedule(wgp.examples.line(3), [(0, 2), (0, 1)]))
    >>> why.bound, why.failure, why.nodes
    (3, None, (1,))
    """
    if isinstance(result, Flow | ProtectedFlow):
        return explain_flow(result)
    if not isinstance(result, Plan | Schedule):
        raise InputError(
            f"explain takes a plan, schedule, flow or protected flow, not {type(result).__name__}. "
            "wgp.protect(G, demands) makes a plan."
        )
    result.check_readable()
    instance, is_valid = Instance(result.problem), bool(verify(result))
    primary = result.primary if isinstance(result, Plan) else result
    # A frame that breaks the rules does not show that so many slots are enough.
    plenty = sum(sum(need) for need in instance.need)
    cases: Cases = {(): primary.slots_used if is_valid else plenty}
    lost = set()
    if isinstance(result, Plan):
        # The failures that this plan finds hardest go first, in case the effort runs out.
        used = {failure: schedule.slots_used for failure, schedule in result.recoveries.items()}
        for element in sorted(
            instance.all_elements, key=lambda e: -used.get(instance.failure(e), 0)
        ):
            cases[element,] = used.get(instance.failure(element), cases[()]) if is_valid else plenty
    else:
        lost = {k for k, route in enumerate(result.routes) if route is None}
    why = _strongest(instance, cases, lost, result.lower_bound)
    if not why.bound:
        return why
    left_out = " The count leaves out the demands with no route." if lost else ""
    return replace(why, words=f"{why} {_reach(result, int(why.bound), is_valid)}{left_out}")


def explain_failure(plan: Plan, failed: tuple[Failure, ...], after: Schedule) -> Reason:
    """What these failures force, in a valid plan that answers them with the schedule ``after``."""
    instance = Instance(plan.problem)
    why = _strongest(instance, {tuple(instance.numbered(failed)): after.slots_used}, set(), 0)
    frame, bound = counted(after.slots, "slot"), int(why.bound)
    if failed[1:]:
        reach = "The frame has just that." if bound == after.slots else f"The frame has {frame}."
    elif bound == plan.slots or (worst := explain(plan)).bound <= bound:
        reach = _reach(plan, bound, is_valid=True)
    elif worst.failure == failed[0]:
        return worst
    else:
        its = () if worst.failure is None else (worst.failure,)
        other = opening(plan.problem, Names(plan.problem.graph), its)
        reach = (
            f"The plan has {frame}, as one frame must serve every case. "
            f"{other}, it needs at least {worst.bound:,}."
        )
    return replace(why, words=f"{why} {reach}")


def _strongest(instance: Instance, cases: Cases, lost: set[int], proven: int) -> Reason:
    """The plainest of the arguments that reach furthest. ``proven`` says where to look first."""
    enough = max(cases.values())
    count = Search(Inequalities(instance), list(cases), lost).best(min(proven, enough), enough)
    if count is None:
        return Reason(instance.problem, "No demand is carried, so no slot is needed.", 0)
    # Whole demands are plainer than prices, so they need only draw level with those.
    at_least = count.bound if count.kind == "prices" else count.bound + 1
    found = UnsplittableSearch(instance).best(cases.items(), lost, at_least) or count.trimmed()
    problem, names = instance.problem, Names(instance.problem.graph)
    failed = tuple(map(instance.failure, found.failed))
    demands: Iterable[int]
    shown: dict[str, Any]
    if isinstance(found, RelayBound):
        words, demands = relay_argument(found, instance, names), found.passes
        dead = instance.dead_links(found.failed)
        links = sorted({e for v in found.taken for e in instance.links_at[v]} - dead)
        shown = {
            "nodes": tuple(instance.nodes[v] for v in found.taken),
            "links": tuple(instance.links[e] for e in links),
        }
    elif isinstance(found, PathBound):
        words, demands = path_argument(found, instance, names), [found.demand]
        shown = {"links": tuple(instance.links[e] for e in found.run)}
    else:
        words, demands, shown = argument(found, names), found.paid, _counted_on(found)
    return Reason(
        problem,
        f"{opening(problem, names, failed)}, {words}",
        found.bound,
        failed[0] if len(failed) == 1 else None,
        ends=tuple(end for k in demands for end in problem.demands[k][:2]),
        **shown,
    )


def _counted_on(count: Count) -> dict[str, Any]:
    """The members of a count's reason that say where it is."""
    nodes, priced = count.inequalities.instance.nodes, count.kind == "prices"
    groups = lettered_groups(count)
    return {
        "nodes": tuple(busy_nodes(count)) if count.kind == "nodes" else (),
        "links": tuple(dict.fromkeys(link for g in count.prices for link in live_links(count, g))),
        "node_prices": {
            nodes[g]: p for g, p in count.prices.items() if priced and count.is_node(g)
        },
        "groups": {letter: tuple(live_links(count, g)) for letter, g in groups.items()},
    }


def _reach(result: Plan | Schedule, bound: int, is_valid: bool) -> str:
    """How the count compares with the result."""
    kind = "plan" if isinstance(result, Plan) else "schedule"
    has = f"This {kind} has {counted(result.slots, 'slot')}"
    if not is_valid:
        return f"{has}, but it breaks a rule, which wgp.verify names."
    if bound == result.slots:
        return f"This {kind} has just that, so it is optimal."
    if result.is_optimal:
        return (
            f"{has}, and no count was found that reaches so far. "
            f"Only the solver's search rules out {result.slots - 1:,}."
        )
    if result.lower_bound > bound:
        return (
            f"The solver's search raises that to {result.lower_bound:,}. "
            f"{has}, so it is at most {result.slots - result.lower_bound:,} above the optimum."
        )
    return (
        f"{has}, so it is at most {result.slots - bound:,} above the optimum. "
        "The count does not say whether a shorter one exists."
    )


_RULE = Fraction(2, 3)  # What the paper's rule gives an odd pair.


class _Limit(NamedTuple):
    words: str
    bound: Fraction
    nodes: tuple[Node, ...] = ()
    links: tuple[Link, ...] = ()
    best: Fraction | None = None  # The true maximum, where the words do not reach it.


def explain_flow(result: Flow | ProtectedFlow, failed: tuple[Failure, ...] = ()) -> Reason:
    """The limit on a flow after these failures, or on a protected flow after its worst."""
    flow = result if isinstance(result, Flow) else result.primary
    flow.check_readable()
    problem, value = flow.schedule.problem, flow.value
    if isinstance(result, ProtectedFlow) and result.value < value:
        value, failed = result.value, (result.worst[0],)
    H, names = problem.surviving(failed), Names(problem.graph)
    s, d = flow.source, flow.target
    limit = _limit(H, s, d, names, by_rule=flow.recovery_method != "max_flow")
    failure = failed[0] if len(failed) == 1 else None
    start = f"After these {len(failed)} failures" if failed[1:] else opening(problem, names, failed)
    words = f"{start}, {limit.words}"
    if not verify(flow):
        words += " This flow breaks a rule, which wgp.verify names."
    elif value < (best := limit.best or limit.bound):
        words += f" This flow carries {value}, where {best} can be reached."
    elif value:
        protected = "" if result is flow else ", and no failure leaves less"
        words += f" This flow carries {value}{protected}."
    links = tuple(map(problem.link, limit.links))
    return Reason(problem, words, limit.bound, failure, limit.nodes, links, ends=(s, d))


def _limit(H: Graph, s: Node, d: Node, names: Names, by_rule: bool) -> _Limit:
    ends = f"from {names[s]} to {names[d]}"
    if s not in H or d not in H or not nx.has_path(H, s, d):
        return _Limit(f"no path leads {ends}, so the flow is 0.", Fraction(0))
    if not H.has_edge(s, d):
        if not (pair := shortest_pair(H, s, d)):
            relays = nx.shortest_path(H, s, d)[1:-1]
            relay = next(v for v in relays if not nx.has_path(nx.restricted_view(H, [v], []), s, d))
            words = (
                f"every path {ends} passes through node {names[relay]}. It needs one slot to "
                "receive a packet and another to send it on, so the flow is at most 1/2."
            )
            return _Limit(words, Fraction(1, 2), (relay,), tuple(H.edges(relay)))
        if not even_from(H, pair):
            return _odd_ring(H, pair, names, by_rule)
    words = f"the source {names[s]} can send only one packet in a slot, so the flow is at most 1."
    return _Limit(words, Fraction(1), (s,), tuple(H.edges(s)))


def _odd_ring(H: Graph, pair: Paths, names: Names, by_rule: bool) -> _Limit:
    s, d, size = pair[0][0], pair[0][-1], links_in(pair)
    ring = tuple(hop for path in pair for hop in pairwise(path))
    short, long = sorted(len(path) - 1 for path in pair)
    alone = 1 - Fraction(1, 2 * long)
    odd = (
        f"every two disjoint paths from {names[s]} to {names[d]} form an odd ring, such as "
        f"{' with '.join(map(names.path, pair))}, of {spelt(size, 'link')}."
    )
    if by_rule:
        words = (
            f"{odd} Two slots cannot alternate round an odd ring, so two packets take three. "
            "By the paper's rule, of one pair and one slot for each link, the flow is at most 2/3 "
            f"(with several slots for a link, this ring carries {alone})."
        )
        return _Limit(words, _RULE, links=ring)
    if block(H, s, d).number_of_edges() == size:
        left = size // 2 - Fraction(short, 2)
        words = (
            f"the only two paths from {names[s]} to {names[d]} form a ring of "
            f"{spelt(size, 'link')}, of which {spelt(size // 2)} can be on air at a time. A relay "
            f"passes on at most 1/2, and the short path is the cheaper one to fill. Its "
            f"{spelt(short, 'link')} then take up {Fraction(short, 2)} of those {size // 2}, which "
            f"leaves {left} for the {spelt(long, 'link')} of the long path. "
            f"So the flow is at most 1/2 + {left / long} = {alone}."
        )
        return _Limit(words, alone, links=ring)
    best = measure(H, s, d, "max_flow")[0]
    words = f"{odd} That ring alone carries {alone}, but there are other paths. "
    words += f"The source {names[s]} sends one packet in a slot, so the flow is at most 1."
    if best < 1:
        words += f" That it stops at {best} rests on a linear program over the odd rings."
    return _Limit(words, Fraction(1), links=ring, best=best)
