"""The painter: put slots on links by hand, and see at once what clashes and what is carried."""

import json
from typing import Any

from wgpviz.model import Flow, Graph, InputError, Plan, Scenario, Schedule, Verdict
from wgpviz.scenarios.outcome import Outcome
from wgpviz.scenarios.painting import MOST_SLOTS, Evaluation, Painting, Task
from wgpviz.scenarios.state import Job
from wgpviz.views.assets import script, style
from wgpviz.views.scene.marks import Scene
from wgpviz.views.scene.palette import slot_colours
from wgpviz.views.scene.stage import Stage
from wgpviz.views.widgets.base import json_trait
from wgpviz.views.widgets.painter.display import checklist, figures, painting_scene, task_words
from wgpviz.views.widgets.painter.storage import PaintingStore, SavedPicture
from wgpviz.views.widgets.playback import Playable, PlaybackInput


def paint(
    G: Graph | Scenario | Schedule | Flow | Plan,
    demands: Any = None,
    *,
    interference: Any = None,
    failures: str | None = None,
    failed: Any = None,
    flow: bool = False,
    slots: int | None = None,
    beat: Any = None,
    play: bool = False,
) -> "Painter":
    """A widget in which you paint slots on links, and try to match the optimum.

    The optimum stays hidden until you carry every demand, or with ``flow`` until you reach it.
    The button "Show the optimum" reveals it sooner.

    A saved notebook keeps what was painted by hand, but not a painting that was set from Python.
    To bring it back, the kernel must be able to read the notebook that ``JPY_SESSION_NAME`` names.

    Parameters
    ----------
    G
        A network or scenario. A schedule, flow or plan is there already when painting starts.
    demands, interference, failures
        As for ``explore``.
    failed
        A link or node, or a list of them, that the painting must do without.
    flow
        Carry as much of one demand as you can, over any paths and with any number of slots to
        a link. Otherwise, carry every demand in as few slots as you can.
    slots
        A fixed length for the frame, up to 99. By default it ends with the last slot painted.
    beat
        A flow or a number of slots. Anything better will do, in place of the optimum.
    play
        Start with packets moving, as if Play had been pressed.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> painter = wgp.paint(wgp.examples.fig1())
    >>> painter.painting = {("s", "a"): 1, ("a", "d"): 2}
    >>> painter.result.routes, painter.solved
    ((<Route s–a–d in slots 1, 2>,), True)
    """
    options: dict[str, Any] = {"interference": interference, "failures": failures, "failed": failed}
    painter = Painter(Task.of(G, demands, flow=flow, slots=slots, beat=beat, **options))
    painter.playing = bool(play)
    return painter


class Painter(Playable):
    """What ``paint`` returns."""

    _esm = script("widgets/painter/painter.js")
    _css = style("widgets/painter/painter.css")
    _state = json_trait()

    def __init__(self, task: Task, set_by: tuple[str, Any, Any] = ("", (), {})) -> None:
        super().__init__()
        self._task, self._stage = task, Stage(task.problem.graph)
        self._evaluation = Evaluation(task, task.start)
        self._history: list[Evaluation] = []
        self.set_by = set_by  # The exercise that made this painter, and its arguments.
        self._has_goal = self._revealed = False
        self._saved_pictures: dict[str, SavedPicture] = {}
        self._restored: Evaluation | None = None
        self._pending = [Job(("goal",), lambda: task.best, self._goal_found)]
        self._advance()

    @property
    def painting(self) -> Painting:
        """The slots on each painted link. It can be set, with one slot or several to a link."""
        return dict(self._evaluation.painting)

    @painting.setter
    def painting(self, painting: Any) -> None:
        with self._changing():
            evaluation = Evaluation(self._task, self._task.read(painting))
            if evaluation.painting != self._evaluation.painting:
                self._history.append(self._evaluation)
                self._evaluation = evaluation
                self._revealed |= (
                    bool(evaluation.verdict and evaluation.score) and not self._open_ended
                )

    @property
    def result(self) -> Schedule | Flow:
        """The routes that the painting carries. A demand with no painted path has None."""
        return self._evaluation.result

    @property
    def verdict(self) -> Verdict:
        """What ``verify`` says of the painting."""
        return self._evaluation.verdict

    @property
    def solved(self) -> bool:
        """Whether the painting is valid and reaches the goal."""
        self.wait()
        return self._evaluation.solved

    def _dispatch(self, action: str, options: dict[str, Any]) -> None:
        before = self._evaluation
        super()._dispatch(action, options)
        if self._evaluation is not before:  # What Python paints, it paints again when run.
            for saved in self._saved_pictures.values():
                saved.update(self.painting, super()._png)

    def _shown_in(self, cell: str) -> None:
        store = PaintingStore(self._task, cell)
        self._saved_pictures[cell] = SavedPicture(store)
        if not self._history and (kept := store.load()) not in (None, self.painting):
            with self._changing():
                self.painting = kept
                self._restored = self._evaluation

    def _png(self) -> bytes:
        png = embedded = super()._png()
        for saved in self._saved_pictures.values():
            saved.png = png
            if self._evaluation is self._restored:
                embedded = saved.store.embed(png, self.painting)
        return embedded

    def _send_picture_later(self) -> None:
        """The picture does not wait for the optimum."""

    def _playback_input(self) -> PlaybackInput:
        return PlaybackInput(
            Outcome(self.result, self.result), self._stage, self._evaluation.faults
        )

    def _on_reveal(self) -> None:
        with self._changing():
            self._revealed = True

    def _on_paint(self, link: int, slot: int) -> None:
        """Put a slot on a link, or take it off again. Slot 0 wipes the link."""
        ends = self._stage.links[link]
        if slot and not self._task.left.has_edge(*ends):
            raise InputError(f"{self._stage.names.link(ends)} is down, so it cannot be on air.")
        slots = set(self.painting.get(ends, ())) ^ {slot} if slot else set()
        self.painting = {**self.painting, ends: slots}

    def _on_undo(self) -> None:
        with self._changing():
            self._evaluation = self._history.pop() if self._history else self._evaluation

    def _on_restart(self) -> None:
        self.painting = self._task.start

    def _jobs(self) -> list[Job]:
        return self._pending

    def _goal_found(self, *_: object) -> None:
        self._has_goal, self._pending = True, []

    def _job_stopped(self, reason: str, failed_job: Job | None = None) -> None:
        self.error, self._pending = f"The optimum is not known. {reason}", []

    @property
    def _open_ended(self) -> bool:
        """A flow is valid from its first path, long before the reader has finished."""
        return self._task.flow and self._task.beat is None

    @property
    def _shows_optimum(self) -> bool:
        """The optimum answers a prediction, so it waits for a complete painting or a request."""
        return self._has_goal and (
            self._revealed or bool(self._history and self._evaluation.solved)
        )

    def _words(self) -> str:
        task, evaluation = self._task, self._evaluation
        words = evaluation.words if self._shows_optimum else evaluation.progress
        if not evaluation.painting:
            words = "Choose a slot above, then click the links that send in it."
        elif self._has_goal and self._open_ended and not self._shows_optimum and evaluation.score:
            words += " Can you send more?" if evaluation.verdict else ""
        best = task.best if self._shows_optimum else None
        if best and task.slots and not task.flow and task.slots < best.value:
            words += f" {'No' if best.proven else 'No known'} schedule fits this frame."
        return words

    def _release(self) -> None:
        super()._release()
        self._stage.clear_cache()

    def _update_traits(self) -> None:
        task, evaluation = self._task, self._evaluation
        brushes = task.slots or min(max(evaluation.last_slot + 2, 6), MOST_SLOTS)
        solved = self._shows_optimum and evaluation.solved
        back = "Your painting is back. " if evaluation is self._restored else ""
        state = {
            "scene": painting_scene(evaluation, self._stage, back + self._words()).data(),
            "task": task_words(task, self._stage.names),
            "brushes": {slot: slot_colours(slot) for slot in range(1, brushes + 1)},
            "status": "solved" if solved else "clash" if evaluation.faults else "open",
            "figures": figures(evaluation, task.best if self._shows_optimum else None),
            "canReveal": not (self._revealed or self._shows_optimum) and task.beat is None,
            "demands": checklist(evaluation, self._stage.names),
            "undo": bool(self._history),
            "restart": evaluation.painting != task.start,
        }
        self._state = json.dumps(state)

    def _picture(self) -> Scene:
        untouched = self._evaluation.painting == self._task.start
        words = task_words(self._task, self._stage.names) if untouched else self._words()
        return painting_scene(self._evaluation, self._stage, words)

    def __repr__(self) -> str:
        return f"<Painter: {self._evaluation.progress}>"
