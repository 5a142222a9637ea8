"""``schedule`` and ``protect``: the shortest frame without protection, and with it."""

import warnings
from collections.abc import Iterable
from typing import Any

from wgpviz.model import Graph, Plan, Problem, Schedule
from wgpviz.model.scenario import PLAN_METHODS, Method, check_method
from wgpviz.protection.core.checks import check_protectable, verified
from wgpviz.protection.core.frame import Translator
from wgpviz.protection.core.instance import Instance
from wgpviz.protection.exact.incumbents import INTACT, publishing_plans, publishing_schedules
from wgpviz.protection.exact.least_change import direct_primary, least_change_plan
from wgpviz.protection.exact.search import Search
from wgpviz.protection.heuristics.disjoint_protect import disjoint_protect
from wgpviz.protection.heuristics.minimum_protect import minimum_protect
from wgpviz.protection.heuristics.one_plus_one import one_plus_one
from wgpviz.protection.milp.model import check_size, heuristic_plan, solve_milp
from wgpviz.protection.user_method import run_user_method
from wgpviz.solver.time_limits import current_monitor, limited, seconds_left, status_line, unlimited


def schedule(
    G: Graph, demands: Iterable[Any], interference: Any = 1, *, time_limit: float | None = None
) -> Schedule:
    """The shortest schedule that carries the demands, one path each, with no protection.

    The parameters are those of ``protect``.

    >>> import wgpviz as wgp
    >>> wgp.schedule(wgp.examples.line(4), [(0, 3)]).routes
    (<Route 0–1–2–3 in slots 1, 2, 1>,)
    """
    with limited(time_limit), status_line():
        problem = Problem.of(G, demands, interference)
        check_protectable(problem, routes_only=True)
        instance = Instance(problem)
        search = Search(instance, instance.case())
        with publishing_schedules(search):
            search.run()
            routes = direct_primary(search)
    return verified(Translator(instance).schedule(routes, lower_bound=search.bound))


def protect(
    G: Graph,
    demands: Iterable[Any],
    method: Method = "optimal",
    interference: Any = 1,
    failures: str = "link",
    time_limit: float | None = None,
    best_effort: bool = False,
) -> Plan:
    """Plan routes and slots that carry every demand before and after any one failure.

    Parameters
    ----------
    G
        An undirected networkx graph, which is not changed. A link's ``capacity`` is 1 unless
        given, and self loops are ignored.
    demands
        A list of ``(source, target)`` or ``(source, target, rate)``. A hop takes rate / capacity
        slots, rounded up, and 1,000 at most.
    method
        "optimal" (the shortest frame), "milp" (the same, by the paper's model, for small
        networks), "minimum_protect", "disjoint_protect" or "one_plus_one". Or your own function
        ``f(G, demands)``, which returns ``make_plan``'s plan. It gets a copy of G, and
        ``interference`` and ``failures`` if it takes them. ``verify`` says if its plan is right.
    interference
        K: links interfere when an end of one is fewer than K hops from an end of the other, in
        the intact network. Or a conflict graph, whose nodes are links. Or the paper's matrix,
        with 1 where two links may be on air together: an array in the order of ``G.edges``, a
        pandas table labelled by links, or a dict keyed by pairs of links.
    failures
        "link" or "node". A demand whose own end fails is cut off, which breaks no rule.
    time_limit
        Seconds, after which the best plan so far is returned with its ``lower_bound``. The two
        heuristics have no plan until they end, so they run on, and warn. Your own function is
        stopped with an error, though never in its first two seconds.
    best_effort
        Protect what can be protected: a route is None wherever it is cut off (``plan.cut_off``).
        Otherwise such a demand raises NoPathError or UnprotectableError.

    Notes
    -----
    "optimal" also tries ``minimum_protect``'s schedules, so under a time limit it is no worse,
    unless time runs out for those too.

    Your own function's copy of G may list neighbours in another order, so ties can fall
    differently than in a direct call. Its plan is proven optimal only if the load at the busiest
    places proves that. Its exceptions pass through, but SystemExit and its kin become an
    InputError. A time limit stops an endless loop, but not one call that blocks, such as ``sleep``.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> plan = wgp.protect(wgp.examples.fig1(), [("s", "d")])
    >>> plan
    <Plan (optimal): 1 demand in 2 slots, proven optimal>
    >>> plan.primary.routes, plan.after(("a", "s")).routes
    ((<Route s–a–d in slots 1, 2>,), (<Route s–b–d in slots 1, 2>,))
    """
    if callable(method):
        with limited(time_limit), status_line():
            problem = Problem.of(G, demands, interference, failures)
            if not best_effort:
                check_protectable(problem)
            return run_user_method(method, problem)
    check_method(method, PLAN_METHODS)
    attended = current_monitor() is None
    with limited(time_limit), status_line():
        problem = Problem.of(G, demands, interference, failures)
        if method in ("minimum_protect", "disjoint_protect"):
            heuristic = minimum_protect if method == "minimum_protect" else disjoint_protect
            with unlimited():
                plan = heuristic(problem, (), best_effort=best_effort)
            _admit_overrun(method, time_limit, attended)
            return plan
        if not best_effort:
            check_protectable(problem)
        if method == "one_plus_one":
            return one_plus_one(problem, best_effort)
        instance = Instance(problem)
        search = Search(instance, instance.case(), instance.all_elements)
        if method == "milp":
            check_size(problem, max(search.bound, 1), or_more=True)
            bound = Search(instance, instance.case(), instance.all_elements).first_bound()
            _adopt(search, solve_milp(problem, start=heuristic_plan(problem), proven_bound=bound))
            plan = verified(least_change_plan(search, method, best_effort))
            # A solver's error is raised, so only the time limit leaves the MILP unproven.
            return plan.annotated(cut_short_by=None if plan.is_optimal else "time limit")
        with publishing_plans(search, method, best_effort):
            search.run()
            plan = verified(least_change_plan(search, method, best_effort))
            return plan.annotated(cut_short_by=None if plan.is_optimal else search.cut_short_by)


def _admit_overrun(method: str, time_limit: float | None, attended: bool) -> None:
    """Warn of a limit that has passed. Whoever watches a solve sees that, and can cancel."""
    if attended and time_limit is not None and not seconds_left():
        warnings.warn(
            f"{method} ran past time_limit={time_limit}: it has no plan to give until it ends.",
            stacklevel=3,
        )


def _adopt(search: Search, plan: Plan) -> None:
    """Make a plan the search's result, so that it is tidied like any other."""
    instance, translator = search.instance, Translator(search.instance)
    search.bound = plan.lower_bound
    search.offer(INTACT, translator.indexed(plan.primary.routes))
    for element in instance.all_elements:
        search.offer(element, translator.indexed(plan.after(instance.failure(element)).routes))
