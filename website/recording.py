"""Works each widget as a visitor could, and keeps what it sends to the browser.

``static/replay.js`` plays a recording back. This module stands in for the browser, so it uses the
widgets' private side.
"""

import ast
import contextlib
import hashlib
import io
import json
import tempfile
from collections import deque
from collections.abc import Iterator, Sequence
from functools import cache
from itertools import product
from pathlib import Path
from typing import Any
from unittest import mock

from website import ROOT
from wgpviz.course.lessons.theorem3 import Chooser
from wgpviz.disk import write_atomically
from wgpviz.views.widgets.base import Widget
from wgpviz.views.widgets.comparison.widget import Comparison
from wgpviz.views.widgets.explorer.widget import Explorer
from wgpviz.views.widgets.playback import PlaybackInput
from wgpviz.views.widgets.stepper.widget import Stepper

Json = dict[str, Any]
Failed = tuple[int, ...]  # Links or nodes, numbered as in the picture.
WIDGETS = (Explorer, Comparison, Stepper, Chooser)

_TRAITS = ("_base_scene", "_scene", "_before", "_facts", "_settings", "_state", "error")
_TOTALS = ("time", "arrived", "lost")  # Kept as increments, so that a run can be a loop.
_MOST_SWITCHES = 3  # Clicks before the packets settle, where they move from the start. Else 1.
_MOST_FRAMES = 12  # In which the packets must repeat themselves.


def recordings(cells: Sequence[str], shown: Sequence[int], folder: Path) -> dict[int, Json]:
    """Run some code, and record the widgets in which the cells numbered ``shown`` end.

    The answer is kept in ``folder``, until that code or the package changes.
    """
    cells = cells[: max(shown, default=-1) + 1]
    digest = hashlib.sha256(json.dumps([_fingerprint(), cells, shown]).encode()).hexdigest()
    if not (path := folder / f"{digest}.json").exists():
        found = {i: record(w) for i, w in _run(cells) if i in shown and isinstance(w, WIDGETS)}
        folder.mkdir(parents=True, exist_ok=True)
        write_atomically(path, json.dumps(found).encode())
    return {int(i): recording for i, recording in json.loads(path.read_bytes()).items()}


@cache
def _fingerprint() -> str:
    paths = [Path(__file__), ROOT / "constraints.txt", *sorted(ROOT.glob("wgpviz/**/*.py"))]
    return hashlib.sha256(b"".join(path.read_bytes() for path in paths)).hexdigest()


def _run(cells: Sequence[str]) -> Iterator[tuple[int, object]]:
    """Each cell's number and last value. Nothing is displayed, which saves most of the time."""
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    names: Json = {"__name__": "__main__", "display": lambda *_, **__: None}
    with (
        tempfile.TemporaryDirectory(ignore_cleanup_errors=True) as folder,
        contextlib.chdir(folder),
        contextlib.redirect_stdout(io.StringIO()),
    ):
        for i, source in enumerate(cells):
            code, name = ast.parse(source), f"<cell {i + 1}>"
            last = code.body.pop() if code.body and isinstance(code.body[-1], ast.Expr) else None
            exec(compile(code, name, "exec"), names)
            if isinstance(last, ast.Expr):
                yield i, eval(compile(ast.Expression(last.value), name, "eval"), names)
            pyplot.close("all")


def record(widget: Explorer | Comparison | Stepper | Chooser) -> Json:
    """Every state that a visitor can reach. The first is the widget's own, to which it returns."""
    tape = _Tape(widget)
    if isinstance(widget, Explorer):
        _explorer(widget, tape)
    elif isinstance(widget, Comparison):
        parts, start = _parts(widget._stage, widget._problem, widget.failed)
        for failed in [*_single_failures(parts, start), start]:
            _fail(widget, parts, failed)
            tape.keep(failed=failed)
    elif isinstance(widget, Stepper):
        for step in [widget.step, *range(len(widget.steps)), widget.step]:
            widget.step = step
            tape.keep(step=step)
    else:
        given = dict(widget.assignment)
        for flips in [*product((False, True), repeat=len(given)), (False,) * len(given)]:
            flipped = sorted(x for x, flip in zip(given, flips, strict=True) if flip)
            widget.assignment.update({x: value != (x in flipped) for x, value in given.items()})
            tape.keep(flipped=flipped)
    return {
        "widget": type(widget).__name__,
        "states": list(tape.states.values()),
        "values": list(tape.values),
        **tape.extras,
    }


class _Tape:
    """A widget's states. Most share most of their traits, so each value is kept once."""

    def __init__(self, widget: Widget) -> None:
        self.widget = widget
        self.states: dict[str, Json] = {}
        self.values: dict[str, int] = {}
        self.extras: Json = {}

    def keep(self, **at: Any) -> Json:
        """Add the widget's state, once all is solved, under this description."""
        self.widget.wait()
        while jobs := [job for job in self.widget._jobs() if job.queue == "optional"]:
            jobs[0].on_result(*jobs[0].run())
        self.widget._update_traits()
        names = [name for name in _TRAITS if name in self.widget.keys]
        traits = {name: self.number(getattr(self.widget, name)) for name in names}
        return self.states.setdefault(json.dumps(at), {"at": at, "traits": traits})

    def number(self, value: Any) -> int:
        """The place of a value among those kept."""
        return self.values.setdefault(json.dumps(value), len(self.values))


def _parts(stage: Any, problem: Any, failed: Sequence[Any]) -> tuple[list[Any], Failed]:
    """What a click can fail, and the numbers of those that have failed."""
    parts = list(stage.links if problem.failures == "link" else stage.nodes)
    return parts, tuple(i for i, part in enumerate(parts) if problem.failure(part) in failed)


def _single_failures(parts: list[Any], start: Failed) -> list[Failed]:
    return list(dict.fromkeys([start, (), *((i,) for i in range(len(parts)))]))


def _fail(widget: Explorer | Comparison, parts: list[Any], failed: Failed) -> None:
    widget.reset()
    if failed:
        widget.fail([parts[i] for i in failed])


def _explorer(widget: Explorer, tape: _Tape) -> None:
    state, stage, view = widget._state, widget._state.stage, widget.view
    parts, start = _parts(stage, state.current.problem, widget.failed)
    links = [[stage.names[end] for end in link] for link in stage.links]
    by_link = state.current.problem.failures == "link"
    tape.extras = {
        "playing": widget.playing,
        "links": links,
        "parts": links if by_link else [[stage.names[node]] for node in parts],
        "hovers": [_reply(widget, "hover", names=names, asker="") for names in links],
        "packets": {},
    }
    tape.keep(method=widget._settings["method"], failed=start, view=view)
    # Lessons measure a plan against the optimum, so that method is recorded too.
    given = state.requested, state.current
    for method in dict.fromkeys(
        [widget._settings["method"], *(["optimal"] if widget.plan else [])]
    ):
        if method != widget._settings["method"]:
            widget.method = method
        inputs = {}
        for failed in _single_failures(parts, start):
            _fail(widget, parts, failed)
            for each in ("routes", "both", "why", "costs"):
                widget.view = each
                kept = tape.keep(method=method, failed=failed, view=each)
                kept["showsFailed"] = state.shows_failed
            if playable := widget._playback_input():
                inputs[failed] = playable
        tape.extras["packets"][method] = _Packets(widget, inputs, tape).record()
    state.load(given[0], None, stage)
    state.current = given[1]
    _fail(widget, parts, start)
    widget.view = view


def _reply(widget: Widget, action: str, **options: Any) -> Json:
    replies: list[Json] = []
    with mock.patch.object(widget, "send", replies.append):
        widget._dispatch(action, options)
    return replies[0]


class _Packets:
    """Play as a finite automaton: a node is a slot's report, and each run ends in a loop.

    A node also says where a click leads, so that packets are stranded as they are live. The nodes
    multiply with each click in a row, so after the last that is recorded, packets start afresh.
    """

    def __init__(self, widget: Explorer, inputs: dict[Failed, PlaybackInput], tape: _Tape) -> None:
        self.widget, self.inputs, self.tape = widget, inputs, tape
        self.nodes: list[Json] = []
        self.known: dict[tuple[Any, ...], int] = {}
        self.totals = dict.fromkeys(_TOTALS, 0)

    def record(self) -> Json:
        """The nodes, and the one at which each failure's run starts."""
        starts = {failed: self._run([(failed, 0)]) for failed in self.inputs}
        waiting = deque((node, [(failed, 0)]) for failed, node in starts.items())
        most = _MOST_SWITCHES if self.widget.playing else 1
        while waiting:
            number, history = waiting.popleft()
            node, failed = self.nodes[number], history[-1][0]
            if "switch" in node or sum(not slots for _, slots in history) > most:
                continue
            node["switch"] = {}
            waiting.appendleft((node["next"], [*history, (failed, 1)]))
            for other in self.inputs:
                if len(set(failed) ^ set(other)) == 1:
                    node["switch"][_key(other)] = after = self._run([*history, (other, 0)])
                    waiting.append((after, [*history, (other, 0)]))
        self.widget._simulators.clear()
        return {"nodes": self.nodes, "starts": {_key(f): node for f, node in starts.items()}}

    def _tick(self, failed: Failed, slots: int) -> int:
        report = self.widget._play("", slots, self.inputs[failed])
        increments = {name: report[name] - self.totals[name] for name in _TOTALS}
        self.totals = {name: report[name] for name in _TOTALS}
        return self.tape.number(report | increments)

    def _run(self, history: list[tuple[Failed, int]]) -> int:
        """The node for the last of these ticks. Nodes with the same future are one node."""
        self.widget._simulators.clear()
        self.totals, failed = dict.fromkeys(_TOTALS, 0), history[-1][0]
        reports = [self._tick(*tick) for tick in history][-1:]
        simulator = self.widget._simulators[""]
        while simulator.is_warming_up(1):
            reports.append(self._tick(failed, 1))
        for period in range(simulator.frame, simulator.frame * _MOST_FRAMES + 1, simulator.frame):
            reports += [self._tick(failed, 1) for _ in range(2 * period)]
            if reports[-period:] == reports[-2 * period : -period]:
                break
        else:
            raise RuntimeError(f"The packets of {self.widget!r} never repeat themselves.")
        node = self._loop(failed, reports[-period:])
        for report in reversed(reports[:-period]):
            if (failed, report, node) not in self.known:
                self.known[failed, report, node] = len(self.nodes)
                self.nodes.append({"report": report, "next": node})
            node = self.known[failed, report, node]
        return node

    def _loop(self, failed: Failed, reports: list[int]) -> int:
        if (failed, tuple(reports)) not in self.known:
            first = len(self.nodes)
            for i, report in enumerate(reports):
                following = first + (i + 1) % len(reports)
                self.nodes.append({"report": report, "next": following})
                self.known[failed, report, following] = first + i
                self.known[failed, (*reports[i:], *reports[:i])] = first + i
        return self.known[failed, tuple(reports)]


def _key(failed: Failed) -> str:
    return ",".join(map(str, failed))
