"""``explore`` and its widget: what Python can ask of it, then messages in and traits out."""

import json
from collections.abc import Mapping
from dataclasses import replace
from functools import cached_property, partial
from typing import Any

import networkx as nx
import traitlets

from wgpviz.model import Demand, Failure, Flow, Graph, InputError, Plan, Scenario, Schedule
from wgpviz.model.recapture import Recapture
from wgpviz.model.scenario import Method
from wgpviz.scenarios.defaults import fig1, initial_scenario
from wgpviz.scenarios.outcome import Outcome
from wgpviz.scenarios.state import Job, ScenarioState
from wgpviz.solver.time_limits import check_time_limit
from wgpviz.views.assets import script, style
from wgpviz.views.scene.marks import Scene
from wgpviz.views.scene.results import before_and_after
from wgpviz.views.scene.stage import Stage
from wgpviz.views.scene.status_text import silence
from wgpviz.views.widgets.base import error_message, json_trait
from wgpviz.views.widgets.explorer import display, transfer
from wgpviz.views.widgets.explorer.state import Actions, ExplorerState
from wgpviz.views.widgets.playback import Playable, PlaybackInput


def explore(
    G: Graph | Scenario | Plan | None = None,
    demands: Any = None,
    *,
    method: Method | None = None,
    interference: Any = None,
    failures: str | None = None,
    failed: Any = None,
    time_limit: float | None = 10,
    play: bool = False,
    highlight: Mapping[str, Any] | None = None,
) -> "Explorer":
    """A widget in which a click fails a link, and the schedule that follows is shown.

    Parameters
    ----------
    G
        A network, a scenario or a plan. By default, Fig. 1.
    demands
        By default ``G.graph["demands"]``, or else one demand that can be protected.
    method
        Any method of ``protect``, or for one demand ``"even_pair"``, ``"paper_even_pair"`` or
        ``"max_flow"``. Your own function is run again on each edit, and is measured against the
        optimum. By default the even pair for one unit demand, and else ``"optimal"``. The
        methods for one demand need 1-hop interference and links of capacity 1.
    interference, failures
        As for ``protect``. With ``failures="node"``, a click fails a node.
    failed
        A link or node, or a list of them, that has failed already.
    time_limit
        Seconds after which the best plan so far stands, as not proven. Or None. Your own
        function is stopped then, with an error.
    play
        Start with packets moving, as if Play had been pressed.
    highlight
        Paths to pick out and name, as for ``draw``. They show while the network and its failures
        are as they were given.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> explorer = wgp.explore()
    >>> explorer.fail(("s", "b"))
    >>> ["".join(route.path) for route in explorer.schedule.routes], str(explorer.flow.value)
    (['sad', 'scd'], '1')
    """
    check_time_limit(time_limit)
    choices = {"method": method, "interference": interference, "failures": failures}
    scenario, plan = initial_scenario(
        fig1() if G is None else G, failed, demands=demands, **choices
    )
    state = ExplorerState(scenario, plan, time_limit)
    state.highlight = highlight
    explorer = Explorer(state)
    explorer.playing = bool(play)
    return explorer


class Explorer(Playable):
    """What ``explore`` returns. Reading an answer waits until it is solved.

    A running solve stops when the widget leaves the page. It starts afresh when the widget is shown
    again, or its answer is read. Edits and finished answers stay in memory until ``close()``.
    """

    _esm = script("widgets/explorer/explorer.js")
    _css = style("widgets/explorer/explorer.css")
    _base_scene = json_trait()  # The other scenes travel as changes to this one.
    _scene = json_trait()
    _before = json_trait()
    _facts = traitlets.Dict().tag(sync=True)
    _settings = traitlets.Dict().tag(sync=True)

    def __init__(self, state: ExplorerState) -> None:
        super().__init__()
        self._state = state
        self._last_shown: tuple[Stage | None, ScenarioState | None] = None, None
        self._advance()

    @property
    def scenario(self) -> Scenario:
        """The network, demands, settings and failures on show, for ``save`` or ``explore``."""
        current = self._state.current
        return replace(current.scenario, failed=current.failed)

    def fail(self, part: Any) -> None:
        """Fail a link or node, or each of a list, as a click would."""
        with self._changing():
            self._state.current.fail(part)
            self._state.back_to_routes()

    def mend(self, part: Any) -> None:
        """Mend a link or node, or each of a list."""
        with self._changing():
            self._state.current.mend(part)
            self._state.back_to_routes()

    def reset(self) -> None:
        """Mend everything."""
        self._dispatch("reset", {})

    @property
    def graph(self) -> Graph:
        """A copy of the network, with any edits."""
        return nx.Graph(self._state.current.scenario.graph, demands=self.demands)

    @property
    def demands(self) -> list[Demand]:
        """The demands, with any edits."""
        return list(self._state.current.scenario.demands)

    @property
    def failed(self) -> tuple[Failure, ...]:
        """The links or nodes that have failed, in order."""
        return self._state.current.failed

    @property
    def method(self) -> Method:
        """The method in use: a name, or your function. Setting it solves again."""
        return self._state.current.scenario.method

    @method.setter
    def method(self, method: Method) -> None:
        with self._changing():
            method = (
                self._state.functions.get(method, method) if isinstance(method, str) else method
            )
            self._state.change(initial_scenario(self.scenario, method=method)[0])

    @property
    def view(self) -> str:
        """``"routes"``, ``"both"``, ``"costs"`` or ``"why"``. It can be set.

        ``"both"`` is Before and after, and ``"costs"`` is All failures. ``"why"`` shows the reason
        for the frame or flow, or the rules that your own plan breaks.
        """
        return self._state.view

    @view.setter
    def view(self, view: str) -> None:
        self._dispatch("view", {"view": view})

    @property
    def plan(self) -> Plan | None:
        """The plan, or None under a flow method or if there is no answer."""
        self.wait()
        return result if isinstance(result := self._state.current.result, Plan) else None

    @property
    def flow(self) -> Flow | None:
        """The flow after the failures, or None under a method that makes a plan."""
        outcome = self._outcome()
        return outcome.now if outcome and isinstance(outcome.now, Flow) else None

    @property
    def schedule(self) -> Schedule | None:
        """The schedule on air after the failures."""
        outcome = self._outcome()
        return outcome.after if outcome else None

    @property
    def recaptured(self) -> list[Recapture]:
        """Each ``(link, slot, freed_by)`` that is marked with a star."""
        outcome = self._outcome()
        return list(outcome.recaptured) if outcome else []

    @property
    def caption(self) -> str:
        """The sentence under the picture."""
        self.wait()
        return self._shown.caption

    def _outcome(self) -> Outcome | None:
        self.wait()
        return self._state.current.outcome

    def __repr__(self) -> str:
        return repr(self.scenario).replace("Scenario", "Explorer", 1)

    def _playback_input(self) -> PlaybackInput | None:
        outcome = self._state.current.outcome
        return PlaybackInput(outcome, self._state.stage) if outcome else None

    def _dispatch(self, action: str, options: dict[str, Any]) -> None:
        if not hasattr(Actions, action):
            return super()._dispatch(action, options)
        with self._changing():
            getattr(Actions(self._state), action)(**options)

    def _on_hover(self, names: list[str], asker: str) -> None:
        stage = self._state.stage
        link = stage.names.nodes.get(names[0]), stage.names.nodes.get(names[1])
        if link in stage.link_number:  # An edit may have removed it meanwhile.
            links, words = silence(stage, self._state.current.problem, link)
            self.send({"asker": asker, "silences": links, "names": names, "words": words})

    def _on_upload(
        self, kind: str, name: str, options: dict[str, str], asker: str, data: bytes = b""
    ) -> None:
        try:
            with self._changing():
                self._state.open(
                    *transfer.uploaded(self._state.requested, kind, name, data, options)
                )
        except Exception as error:  # It belongs in the upload form, beside the options it names.
            self.send({"asker": asker, "refusal": error_message(error)})
        else:
            self.send({"asker": asker, "notes": self._state.notes})

    def _on_save(self, kind: str, asker: str) -> None:
        if self.progress and self._state.current.outcome is None:
            raise InputError("Wait for the answer, or cancel it, and then save.")
        outcome, self.error = self._state.current.outcome, ""
        write = partial(transfer.download, kind, self.scenario, outcome, self._picture())

        def deliver(file: tuple[str, bytes], _: float) -> None:
            self.send({"asker": asker, "file": file[0]}, [file[1]])

        self._start(Job((), write, deliver, "export", "Preparing the file"))

    def _jobs(self) -> list[Job]:
        return self._state.jobs()

    def _job_stopped(self, reason: str, failed_job: Job | None = None) -> None:
        state, current = self._state, self._state.current
        if current.is_improving and (failed_job is None or failed_job.queue == "solve"):
            current.is_halted = True
            reason = reason if failed_job else ""  # The plan that stays says enough.
        if any(job.queue == "analysis" for job in state.jobs()) or current.result is None:
            state.back_to_routes()
        super()._job_stopped(reason)

    def _on_retry(self) -> None:
        self._state.current.is_halted = False
        super()._on_retry()

    def _is_presentable(self) -> bool:
        return self._state.current.is_improving

    def _update_traits(self) -> None:
        state, stage, solving = self._state, self._state.stage, bool(self.progress)
        if redrawn := stage is not self._last_shown[0]:
            self._bridges = [stage.link_number[link] for link in nx.bridges(stage.graph)]
            self._idle = stage.scene(rest="idle")
            self._base_scene = json.dumps({**self._idle.data(), "bridges": self._bridges})
        if state.current is not self._last_shown[1]:
            self._settings = display.settings(state, len(self._bridges))
        self._last_shown, self._shown = (stage, state.current), display.scene(state, solving)
        if state.view == "both":
            self._before = json.dumps(display.before(state).data(self._idle))
        self._scene = json.dumps(self._shown.data(self._idle))
        # The browser holds back an unsolved picture for a moment, in case the answer is quick.
        pending = state.current.outcome is None and solving and not redrawn
        self._facts = {**display.facts(state, solving), "pending": pending}

    @cached_property
    def _shown(self) -> Scene:
        return display.scene(self._state, bool(self.progress))

    def _release(self) -> None:
        super()._release()
        self._last_shown = None, None
        for name in ("_shown", "_idle"):
            self.__dict__.pop(name, None)
        snapshots = self._state.undo_stack + self._state.redo_stack
        for stage in (self._state.stage, *(stage for *_, stage in snapshots)):
            stage.clear_cache()

    def _picture(self) -> list[Scene]:
        outcome = self._state.current.outcome
        if (
            outcome is None
            or self._state.view in ("costs", "why")
            or display.has_highlight(self._state)
        ):
            return [self._shown]
        return before_and_after(outcome, self._state.stage)
