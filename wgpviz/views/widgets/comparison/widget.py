"""The comparison: several methods on one network, where one click fails a link in them all."""

import json
from collections.abc import Callable, Iterable
from dataclasses import replace
from typing import Any

from wgpviz.model import Failure, Flow, Graph, InputError, Plan, Scenario
from wgpviz.model.network import counted
from wgpviz.model.scenario import Method, MissingMethod, named_methods
from wgpviz.scenarios.defaults import initial_scenario
from wgpviz.scenarios.state import Job, ScenarioState
from wgpviz.solver.time_limits import check_time_limit
from wgpviz.views.assets import script, style
from wgpviz.views.scene import status_text
from wgpviz.views.scene.marks import Scene
from wgpviz.views.scene.results import network_scene, outcome_scene
from wgpviz.views.scene.stage import Stage
from wgpviz.views.widgets.base import Widget, json_trait

_SLOWNESS = {"one_plus_one": 1, "optimal": 2, "milp": 3}
_USUAL = ("optimal", "minimum_protect", "disjoint_protect", "one_plus_one")


def compare(
    G: Graph | Scenario | Plan,
    demands: Any = None,
    methods: Iterable[Method] | Method = _USUAL,
    *,
    interference: Any = None,
    failures: str | None = None,
    failed: Any = None,
    time_limit: float | None = 10,
) -> "Comparison":
    """A widget with a panel for each method. A click fails the link in all of them.

    ``methods`` are any that ``explore`` takes, and the other parameters are as they are there.
    The time limit holds for each method. Your own function gets a panel under its name, or under
    its key in a dict, and is measured against the optimum. So does your own plan, given as ``G``.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> comparison = wgp.compare(wgp.examples.fig5(), methods=["disjoint_protect", "one_plus_one"])
    >>> [plan.slots for plan in comparison.results.values()]
    [2, 4]
    """
    check_time_limit(time_limit)
    if not (named := named_methods(methods)):
        raise InputError("compare needs at least one method.")
    choices = {"demands": demands, "interference": interference, "failures": failures}
    scenario, plan = initial_scenario(G, failed, **choices)
    if callable(scenario.method) and methods is _USUAL:
        named = named_methods(["optimal", scenario.method])
    elif plan and plan.is_user_defined:
        named = named_methods([*named.values(), scenario.method])
    if not scenario.demands:
        raise InputError("compare needs at least one demand.")
    return Comparison(scenario, named, time_limit, plan)


def _priority(panel: ScenarioState) -> tuple[bool, int]:
    """Recoveries and quick methods go first, so that their panels are not kept waiting."""
    method = panel.scenario.method  # A user's function may never end, so it goes last.
    slowness = len(_SLOWNESS) + 1 if callable(method) else _SLOWNESS.get(method, 0)
    return panel.result is None, slowness


class Comparison(Widget):
    """What ``compare`` returns. Reading an answer waits until every method has finished."""

    _esm = script("widgets/comparison/comparison.js")
    _css = style("widgets/comparison/comparison.css")
    _base_scene = json_trait()
    _state = json_trait()

    def __init__(
        self, scenario: Scenario, methods: dict[str, Method], limit: float | None, plan: Plan | None
    ) -> None:
        super().__init__()
        self._problem, self._stage = scenario.problem, Stage(scenario.graph)
        self._idle: Scene | None = None
        self._panels = {
            name: ScenarioState(
                replace(scenario, method=m), limit, plan if isinstance(m, MissingMethod) else None
            )
            for name, m in methods.items()
        }
        self._errors: dict[Job, str] = {}
        self._advance()

    @property
    def results(self) -> dict[str, Plan | Flow]:
        """Each method's plan or flow. A method that refused is left out."""
        self.wait()
        return {name: p.result for name, p in self._panels.items() if p.result is not None}

    @property
    def failed(self) -> tuple[Failure, ...]:
        """The links or nodes that have failed, in order."""
        return next(iter(self._panels.values())).failed

    def fail(self, part: Any) -> None:
        """Fail a link or node, or each of a list, as a click would."""
        self._in_all(ScenarioState.fail, part)

    def reset(self) -> None:
        """Mend everything."""
        self._in_all(ScenarioState.set_failed, ())

    def _on_toggle(self, number: int) -> None:
        elements = self._stage.links if self._problem.failures == "link" else self._stage.nodes
        self._in_all(ScenarioState.toggle, elements[number])

    def _on_reset(self) -> None:
        self.reset()

    def _in_all(self, change: Callable[[ScenarioState, Any], None], elements: Any) -> None:
        with self._changing():
            for panel in self._panels.values():
                if panel.result is not None:  # A recovery that failed may be tried again.
                    for job in panel.jobs():
                        self._errors.pop(job, None)
                change(panel, elements)

    def _jobs(self) -> list[Job]:
        panels = sorted(self._panels.values(), key=_priority)
        jobs = [job for panel in panels for job in panel.jobs()]
        if "optimal" not in self._panels:  # A user's own plan is still measured against it.
            own = [p for p in self._panels.values() if callable(p.scenario.method) and p.outcome]
            if own and not any(panel.optimum for panel in own):
                jobs += own[0].jobs(optimum=True)
        return [job for job in jobs if job not in self._errors]

    def _job_stopped(self, reason: str, failed_job: Job | None = None) -> None:
        if failed_job is None:
            return super()._job_stopped(reason)
        self._errors[failed_job] = reason  # One method's refusal leaves the others standing.
        self._advance()

    def _is_presentable(self) -> bool:
        return any(panel.is_improving for panel in self._panels.values())

    def _error_of(self, panel: ScenarioState) -> str:
        return "".join(self._errors.get(job, "") for job in panel.jobs())

    def _scene(self, panel: ScenarioState) -> Scene:
        if panel.outcome is not None:
            return outcome_scene(panel.outcome, self._stage)
        words = self._error_of(panel)
        return network_scene(self._stage, self._problem, panel.failed, rest="idle", caption=words)

    def _release(self) -> None:
        super()._release()
        self._idle = None
        self._stage.clear_cache()

    def _update_traits(self) -> None:
        if self._idle is None:
            self._idle = self._stage.scene(rest="idle")
            self._base_scene = json.dumps(self._idle.data())
        panels = [
            {
                "name": status_text.method_label(method),
                "scene": self._scene(panel).data(self._idle),
                "refused": bool(self._error_of(panel)),
                "wrong": bool(panel.outcome and panel.outcome.faults),
                "measure": self._measure(panel),
                "proof": self._proof(method, panel),
            }
            for method, panel in self._panels.items()
        ]
        state = {"failures": self._problem.failures, "failed": len(self.failed), "panels": panels}
        self._state = json.dumps({**state, "stalled": bool(self._jobs()) and not self.progress})

    def _measure(self, panel: ScenarioState) -> str:
        outcome = panel.outcome
        if outcome is None:
            return (
                "no answer" if self._error_of(panel) else "solving…" if self.progress else "stopped"
            )
        if isinstance(outcome.result, Flow) and isinstance(outcome.now, Flow):
            change = f" → {outcome.now.value}" if outcome.failed else ""
            return f"flow {outcome.result.value}{change}"
        before, after = outcome.before.slots, outcome.after.slots
        return (f"{before} → " if before != after else "") + counted(after, "slot")

    def _verdict(self, panel: ScenarioState) -> str:
        wrong = panel.outcome is not None and bool(panel.outcome.faults)
        return self._measure(panel) + (" (not valid)" if wrong else "")

    def _proof(self, method: str, panel: ScenarioState) -> str:
        """The time taken, and how the answer stands to the best bound that any method proved."""
        result = panel.result
        if result is None:
            return ""
        took = status_text.duration(panel.seconds) if panel.seconds is not None else "as given"
        took = took if panel.is_final else "best so far"
        if isinstance(result, Flow):
            words = status_text.proof(panel.outcome)[1].lower() if panel.outcome else ""
            return f"{took} · {words}" if words else took
        found = (plan for p in self._panels.values() for plan in (p.result, p.optimum))
        words = status_text.optimality(result, (plan for plan in found if isinstance(plan, Plan)))
        late = panel.is_final and method in ("optimal", "milp") and not result.is_optimal
        return f"{'stopped at ' if late else ''}{took} · {words}"

    def _picture(self) -> list[Scene]:
        return [
            replace(
                self._scene(panel),
                title=f"{status_text.method_label(name)}: {self._verdict(panel)}",
            )
            for name, panel in self._panels.items()
        ]

    def __repr__(self) -> str:
        elements = (f"{method} {self._verdict(panel)}" for method, panel in self._panels.items())
        return f"<Comparison: {', '.join(elements)}>"
