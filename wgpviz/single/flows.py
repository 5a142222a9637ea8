"""Flows for one demand, over unit links under 1-hop interference, before and after failures.

``flow_after`` picks the paths and gives them slots, as near to an earlier flow's as can be.
``protected_flow`` is the flow that the demand can count on, whichever link or node fails.
"""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from fractions import Fraction
from itertools import combinations, pairwise, product
from typing import Any

import networkx as nx

from wgpviz.model import (
    Failure,
    Flow,
    Graph,
    InputError,
    Link,
    Node,
    Problem,
    Route,
    Schedule,
    verify,
)
from wgpviz.model.network import listed, short_path_name
from wgpviz.model.scenario import FLOW_METHODS, check_method
from wgpviz.model.schedule import PngRepr
from wgpviz.single.disjoint_paths import Path, Paths, links_in, shortest_pair
from wgpviz.single.even_pair_paper import paper_even_pair
from wgpviz.single.fractional_flow import best_combination, nodes_of, path_rates, schedule_rates
from wgpviz.single.pairs import (
    block,
    even_from,
    exact_even_pair,
    frame_for,
    one_path,
    pair_with,
    value_of,
)
from wgpviz.solver import checkpoint


def pair_flow(G: Graph, s: Node, d: Node) -> Flow:
    """The flow by the paper's rule, which gives each link one slot.

    An even pair carries 1, an odd pair 2/3, and one path 1/2. A link from s to d carries 1 by
    itself, and with no path the flow is 0. Interference is 1-hop, and every link has capacity 1,
    whatever G says.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> wgp.pair_flow(wgp.examples.fig1(), "s", "d").schedule.routes
    (<Route s–a–d in slots 1, 2>, <Route s–b–d in slots 2, 1>)
    >>> wgp.pair_flow(wgp.examples.fig2c(), "s", "d")
    <Flow 2/3 from s to d: 2 paths in 3 slots>
    """
    return flow_after(G, s, d, ())


def max_flow(G: Graph, s: Node, d: Node) -> Flow:
    """The true maximum flow, when a link may have several slots and the flow may split.

    The value is exact. It is that of ``pair_flow`` unless that is 2/3, and then it is from
    5/6 to 1. Interference is 1-hop, and every link has capacity 1, whatever G says.

    Raises
    ------
    InputError
        If the schedule takes more than 100,000 slots. The message gives the exact value.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> wgp.max_flow(wgp.examples.fig2c(), "s", "d")
    <Flow 5/6 from s to d: 2 paths in 6 slots>
    """
    return flow_after(G, s, d, (), method="max_flow")


def flow_after(
    G: Graph,
    s: Node,
    d: Node,
    failed: Iterable[Any],
    *,
    method: str = "even_pair",
    failures: str = "link",
    before: Flow | None = None,
) -> Flow:
    """The flow once these links or nodes have failed, changed as little as its value allows.

    ``before`` is the flow whose routes and slots to keep: by default, that of the intact network
    G. The other options are those of ``protected_flow``.

    >>> import wgpviz as wgp
    >>> flow_after(wgp.examples.fig1(), "s", "d", [("s", "b")]).schedule.routes
    (<Route s–a–d in slots 1, 2>, <Route s–c–d in slots 2, 1>)
    """
    check_method(method, FLOW_METHODS)
    problem = Problem.of(G, [(s, d)], failures=failures)
    for _, _, link in problem.graph.edges(data=True):  # The problem has its own copy of G.
        link.pop("capacity", None)
    s, d, _ = problem.demands[0]
    H = problem.surviving(failed)
    if before is None:
        before = _solve(problem, problem.surviving(), method, [])
        if survives(before, H):
            return before
    elif not isinstance(before, Flow) or (before.source, before.target) != (s, d):
        raise InputError(f"before must be a flow from {s} to {d}, not {before!r}.")
    elif survives(before, H) and _is_still_best(problem, H, method, before):
        return _flow(problem, _routes(before), before.schedule.slots, method)
    # A hand-built flow may hold routes that nothing can be built on.
    sound = [
        route
        for route in _routes(before)
        if route.path[:1] + route.path[-1:] == (s, d)
        and len(route.path) == len(set(route.path)) == len(route.slots) + 1
    ]
    return _solve(problem, H, method, sound)


def paper_miss(flow: Flow, failed: Iterable[Any] = ()) -> str:
    """A sentence on the even pair that a flow by the paper's method has missed, or ""."""
    H = flow.schedule.problem.surviving(failed)
    if flow.value == 1 or not (pair := exact_even_pair(H, flow.source, flow.target)):
        return ""
    return (
        f"The paper's method misses the even pair {' and '.join(map(short_path_name, pair))}, "
        f"so it reports {flow.value} where 1 can be reached."
    )


def survives(flow: Flow, H: Graph) -> bool:
    """Whether H has every link that the flow uses."""
    return all(nx.is_path(H, route.path) for route in _routes(flow))


def measure(H: Graph, s: Node, d: Node, method: str) -> tuple[Fraction, Paths]:
    """The method's flow on a bare graph, and the paths that it uses, without a schedule."""
    paths = _method_paths(H, s, d, method)
    if not _needs_combination(paths, method):
        return value_of(paths), paths
    rates = path_rates(best_combination(block(H, s, d), s, d, [paths]))
    return sum(rates.values(), Fraction(0)), tuple(rates)


def _method_paths(H: Graph, s: Node, d: Node, method: str) -> Paths:
    """The paper's rule: an even pair, or else an odd pair, or else one path."""
    if H.has_edge(s, d):
        return ((s, d),)
    if not (shortest := shortest_pair(H, s, d)):
        return one_path(H, s, d)
    if method == "paper_even_pair":
        return tuple(map(tuple, paper_even_pair(H, s, d).pair or shortest))
    return even_from(H, shortest) or shortest


def _needs_combination(paths: Paths, method: str) -> bool:
    # 1 is the most that s can send, and 1/2 the most that a relay on every path can pass on.
    return method == "max_flow" and value_of(paths) == Fraction(2, 3)


def _routes(flow: Flow) -> list[Route]:
    return [route for route in flow.schedule.routes if route is not None]


def _is_still_best(problem: Problem, H: Graph, method: str, before: Flow) -> bool:
    """Whether to leave a working flow alone. It may date from before a link was mended."""
    if not verify(before) or (method != "max_flow" and before.recovery_method == "max_flow"):
        return False
    # The paper's method can do better on less, but a failure elsewhere must change nothing.
    networks = [H, problem.surviving()] if method == "paper_even_pair" else [H]
    return before.value == 1 or any(
        before.value >= measure(network, before.source, before.target, method)[0]
        for network in networks
    )


def _solve(problem: Problem, H: Graph, method: str, before: list[Route]) -> Flow:
    s, d, _ = problem.demands[0]
    paths = _method_paths(H, s, d, method)
    kept = tuple(route.path for route in before if nx.is_path(H, route.path))
    options = _options_keeping(kept, H, like=paths)
    if _needs_combination(paths, method):
        combination = best_combination(block(H, s, d), s, d, [*options, paths])
        odd_sets = [nodes_of(option) for option in combination if len(option) == 2]
        routes, frame = schedule_rates(path_rates(combination), odd_sets)
        return _flow(problem, renumber(routes, frame, before), frame, method)
    paths = options[0] if options else paths
    if any(route.path == path for route, path in zip(before, paths[::-1], strict=False)):
        paths = paths[::-1]  # A route keeps its place in the list, and so its look in a picture.
    return _flow(problem, one_slot_each(paths, before), frame_for(paths), method)


def _options_keeping(kept: Paths, H: Graph, like: Paths) -> list[Paths]:
    """Paths that carry as much as ``like`` and include kept ones, those that keep most first."""
    if len(like) < 2:
        return [(path,) for path in kept if value_of((path,)) == value_of(like)]
    parity = links_in(like) % 2
    both = [
        (one, other)
        for one, other in combinations(kept, 2)
        if set(one[1:-1]).isdisjoint(other) and links_in([one, other]) % 2 == parity
    ]
    return [*both, *filter(None, (pair_with(H, path, parity) for path in kept))]


def _flow(problem: Problem, routes: list[Route], frame: int, method: str) -> Flow:
    s, d, _ = problem.demands[0]
    schedule = Schedule(replace(problem, demands=problem.demands * len(routes)), (*routes,), frame)
    value = Fraction(sum(min(map(len, route.slots)) for route in routes), frame)
    return Flow(s, d, value, schedule, method)


# How many of the earlier slots a choice keeps, negated so that the least is best, and its slots.
_Choice = tuple[int, tuple[int, ...]]


def one_slot_each(paths: Paths, before: list[Route]) -> list[Route]:
    """Give each link the lowest slot that works, keeping the slots of ``before`` where possible.

    >>> one_slot_each((tuple("sad"), tuple("sbcd")), [])
    [<Route s–a–d in slots 1, 2>, <Route s–b–c–d in slots 2, 1, 3>]
    """
    reward: Counter[tuple[Link, int]] = Counter()
    for route in before:
        # One slot of a route that survives whole outweighs all those of a broken route.
        weight = sum(map(len, paths)) if route.path in paths else 1
        for hop, slots in zip(route.hops, route.slots, strict=True):
            reward.update({(hop, slot): weight for slot in slots})
    options = product(*(_slot_choices(path, frame_for(paths), reward) for path in paths))
    best = min(filter(_ends_differ, options), key=lambda o: (sum(c[0] for c in o), o))
    return [
        Route(path, tuple((slot,) for slot in slots))
        for path, (_, slots) in zip(paths, best, strict=True)
    ]


def _slot_choices(path: Path, frame: int, reward: Counter[tuple[Link, int]]) -> list[_Choice]:
    """The best slots along a path, for each way to choose its first slot and its last."""
    choices: list[_Choice] = [(0, ())]
    for hop in pairwise(path):
        longer = [
            (loss - reward[hop, slot], (*slots, slot))
            for loss, slots in choices
            for slot in range(1, frame + 1)
            if slots[-1:] != (slot,)
        ]
        # Later entries overwrite earlier ones, so the best goes last.
        choices = list({(c[1][0], c[1][-1]): c for c in sorted(longer, reverse=True)}.values())
    return choices


def _ends_differ(option: tuple[_Choice, ...]) -> bool:
    return all(len({slots[end] for _, slots in option}) == len(option) for end in (0, -1))


def renumber(routes: list[Route], frame: int, before: list[Route]) -> list[Route]:
    """The same schedule with its slots reordered, so that many links keep their earlier slots."""
    earlier = {route.path: route.slots for route in before}
    votes = Counter(
        pair
        for route in routes
        for new, old in zip(route.slots, earlier.get(route.path, ()), strict=False)
        # Long frames would make this quadratic, and nobody follows a slot through those.
        for pair in product(new[:50], old[:50])
    )
    moved: dict[int, int] = {}
    free = dict.fromkeys(range(1, frame + 1))
    for (new, old), _ in votes.most_common():
        if new not in moved and old in free:
            moved[new] = old
            del free[old]
    moved |= zip([slot for slot in range(1, frame + 1) if slot not in moved], free, strict=True)
    return [
        Route(route.path, tuple(tuple(sorted(moved[slot] for slot in hop)) for hop in route.slots))
        for route in routes
    ]


@dataclass(frozen=True, repr=False)
class ProtectedFlow:
    """The ``primary`` flow, and in ``values`` the flow that is left after each single failure.

    Where nodes fail, ``values`` leaves out s and d, since no flow survives losing either.
    """

    primary: Flow
    values: Mapping[Failure, Fraction]
    method: str

    @property
    def value(self) -> Fraction:
        """The least flow over all single failures."""
        return min(self.values.values(), default=self.primary.value)

    @property
    def worst(self) -> list[Failure]:
        """Every failure that leaves only ``value``."""
        least = self.value
        return [failure for failure, value in self.values.items() if value == least]

    def after(self, failure: Any) -> Flow:
        """The flow, with its schedule, once this link or node has failed.

        A surviving route keeps its path and slots where the new value allows. In a frame of more
        than 3 slots, that is attempted but not guaranteed.
        """
        flow, problem = self.primary, self.primary.schedule.problem
        return flow_after(
            problem.graph,
            flow.source,
            flow.target,
            [failure],
            method=self.method,
            failures=problem.failures,
            before=flow,
        )

    def __repr__(self) -> str:
        flow = self.primary
        start = f"<Protected flow {self.value} from {flow.source} to {flow.target}"
        if self.value >= flow.value:
            return f"{start}: no single failure costs anything>"
        worst = listed(map(flow.schedule.problem.failure_name, self.worst), most=3)
        return f"{start}: {flow.value} with nothing failed, least without {worst}>"

    def _repr_png_(self) -> bytes:
        return PngRepr.render(self.primary)


def protected_flow(
    G: Graph, s: Node, d: Node, *, method: str = "even_pair", failures: str = "link"
) -> ProtectedFlow:
    """The least flow from s to d over all single failures, and the failures that cause it.

    Interference is 1-hop, and every link has capacity 1, whatever G says.

    Parameters
    ----------
    G, s, d
        The network, the source and the destination.
    method
        ``"even_pair"`` (as in ``pair_flow``), ``"paper_even_pair"`` or ``"max_flow"``.
    failures
        ``"link"`` or ``"node"``.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> wgp.protected_flow(wgp.examples.fig1(), "s", "d")
    <Protected flow 1 from s to d: no single failure costs anything>
    >>> print(wgp.protected_flow(wgp.examples.fig2a(), "s", "d").value)
    1/2
    """
    primary = flow_after(G, s, d, (), method=method, failures=failures)
    problem, s, d = primary.schedule.problem, primary.source, primary.target
    # A failure costs nothing if it spares some flow that is as large as the primary.
    full = [_elements_on(tuple(route.path for route in primary.schedule.routes if route), failures)]
    values = {}
    for failure in problem.cases:
        checkpoint()
        if failures == "node" and failure in (s, d):
            continue
        values[failure] = primary.value
        if all(failure in elements for elements in full):
            values[failure], paths = measure(problem.surviving([failure]), s, d, method)
            # The paper's method might not find these paths again after another failure.
            if values[failure] == primary.value and method != "paper_even_pair":
                full.append(_elements_on(paths, failures))
    return ProtectedFlow(primary, values, method)


def _elements_on(paths: Paths, failures: str) -> set[Failure]:
    """The failures that would break one of these paths."""
    if failures == "node":
        return {node for path in paths for node in path}
    return {link for path in paths for hop in pairwise(path) for link in (hop, hop[::-1])}
