"""Exercises whose answer is a function or a painting, and the instances that they are set on."""

import inspect
import io
import random
import time
from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import redirect_stdout
from copy import deepcopy
from dataclasses import dataclass
from functools import cache
from itertools import combinations, takewhile
from typing import Any

import networkx as nx

from wgpviz.course.exercises.checking import (
    Exercise,
    Right,
    Unanswered,
    Wrong,
    as_hop,
    brief,
    has_body,
    is_blank,
    marked,
)
from wgpviz.model import Graph, InputError, Node, Plan, Schedule, SolverError
from wgpviz.model.network import counted
from wgpviz.protection.user_method import (
    NONE_HINT,
    Stopped,
    call_interruptibly,
    error_text,
    is_interrupt,
    last_user_line,
    user_frames,
)
from wgpviz.scenarios.painting import Evaluation, Task
from wgpviz.views.widgets.painter.display import painting_scene

Case = tuple[Any, ...]
_SECONDS: float = 10  # Of computing, for one call on one small graph.
_WAITING = 6  # A call that mostly waits, or is on a busy machine, gets this many times as long.


def function_exercise(
    expects: str, cases: Callable[..., Iterable[Any]]
) -> Callable[[Callable[..., object]], Exercise]:
    """Make an exercise of ``judge(result, *case)``, which raises Wrong if one result is wrong.

    ``cases`` gives tuples of arguments, or bare graphs. It gets the seed, if ``check`` got one.
    The smallest case is tried first. A call is stopped after 10 s of computing, or 60 s in all,
    though a call into C must return first.

    >>> from wgpviz.course.exercises import small_graphs
    >>> @function_exercise("a function that counts links", small_graphs)
    ... def links(result, G):
    ...     if result != len(G.edges):
    ...         raise Wrong(f"It has {len(G.edges)} links.")
    >>> links.check(lambda G: len(G) - 1)  # doctest: +ELLIPSIS
    ✗ Not yet. On the network below, your function returns 2. It has 3 links. ...
    """

    def decorate(judge: Callable[..., object]) -> Exercise:
        def judge_all(function: Any, *args: Any, **options: Any) -> str:
            if not callable(function):
                hint = "Pass its name, with no brackets after it."
                raise Wrong(f"Give {expects}, not {brief(function)}. {hint}")
            given = (c if isinstance(c, tuple) else (c,) for c in cases(*args, **options))
            return _try_all(function, sorted(given, key=_size), judge, expects)

        return Exercise(judge.__name__, expects, judge_all)

    return decorate


def _patiently(function: Callable[..., Any], arguments: Case) -> Any:
    """Call a function, and raise Stopped in it if it takes too long."""
    computed, began = time.process_time(), time.monotonic()

    def call() -> Any:
        result = function(*arguments)
        return list(result) if isinstance(result, Iterator) else result

    def is_late() -> bool:
        return max(time.process_time() - computed, (time.monotonic() - began) / _WAITING) > _SECONDS

    return call_interruptibly(call, is_late)


@dataclass
class _Call:
    """One call of the student's function, on copies of its arguments."""

    result: Any = None
    error: BaseException | None = None
    printed: str = ""

    @classmethod
    def of(cls, function: Callable[..., Any], case: Case) -> "_Call":
        call, arguments = cls(), deepcopy(case)
        with redirect_stdout(io.StringIO()) as output:
            try:
                call.result = _patiently(function, arguments)
            except BaseException as error:
                if is_interrupt(error):
                    raise
                call.error = error
        call.printed = output.getvalue()
        return call

    @property
    def is_blank(self) -> bool:
        if self.error is not None:
            return isinstance(self.error, NotImplementedError)
        return is_blank(self.result)

    @property
    def is_silent(self) -> bool:
        return self.result is None and self.error is None


def _try_all(
    function: Callable[..., Any], cases: list[Case], judge: Callable[..., object], expects: str
) -> str:
    called = cache(lambda number: _Call.of(function, cases[number]))
    # None can be the right result for some graphs, so only a function with no other is a stub.
    if all(called(number).is_blank for number in range(len(cases))):
        if has_body(function) and all(called(number).is_silent for number in range(len(cases))):
            raise Wrong(
                "Your function runs, but hands nothing back: its result is None in every case. "
                f"Is a return or a yield missing? Printing is not enough. Give {expects}."
            )
        raise Unanswered
    for number, case in enumerate(cases):
        call = called(number)
        if isinstance(call.error, TypeError) and not user_frames(call.error):
            raise Wrong(f"Give {expects}. Yours could not be called: {call.error}.")
        if wrong := _fault(call, case, judge, expects):
            raise _in_context(wrong, call, case, function, f"{number + 1} of {len(cases)}")
    return f"Your function is right in all {counted(len(cases), 'case')}."


def _fault(call: _Call, case: Case, judge: Callable[..., object], expects: str) -> Wrong | None:
    if isinstance(call.error, Stopped):
        return Wrong(f"is still running after {_SECONDS} seconds. Does a loop never end?")
    if call.error is not None:
        hint = f" {NONE_HINT}" if "NoneType" in error_text(call.error) else ""
        return Wrong(f"raises {error_text(call.error)}.{hint}")
    returns = f"returns {brief(call.result)}."
    try:
        judge(call.result, *deepcopy(case))
    except Wrong as wrong:
        return Wrong(f"{returns} {wrong.message}", wrong.picture)
    except SolverError:
        raise
    except Exception as error:
        cause = f" {error}" if isinstance(error, InputError) else ""
        hint = f" {NONE_HINT}" if call.result is None else ""
        return Wrong(f"{returns} Give {expects}.{cause}{hint}")
    return None


def _in_context(wrong: Wrong, call: _Call, case: Case, function: Any, place: str) -> Wrong:
    """Add the case, the line that raised, and what the function printed."""
    G = _network(case)
    others = [(name, arg) for name, arg in _named(function, case) if not _network((arg,))]
    given = ", ".join(f"{name} = {brief(arg)}" for name, arg in others)
    where = "On the network below" + (f", with {given}" if given else "") if G else f"With {given}"
    lines = [f"{where}, your function {wrong.message} (Case {place}, smallest first.)"]
    if call.error is not None and (line := last_user_line(call.error)):
        lines.append(line)
    if call.printed:
        lines += ["It printed:", *(line[:200] for line in call.printed.splitlines()[-10:])]
    picture = wrong.picture
    if picture is None and G:
        results = [arg for arg in case if isinstance(arg, Plan | Schedule)]
        ends = [arg for name, arg in others if name in ("s", "d", "source", "target")]
        picture = results[0] if results else marked(G, nodes=ends, state="end")
    return Wrong("\n".join(lines), picture)


def _named(function: Any, case: Case) -> Iterable[tuple[str, Any]]:
    try:
        return inspect.signature(function).bind(*case).arguments.items()
    except (TypeError, ValueError):
        return [(f"argument {i + 1}", arg) for i, arg in enumerate(case)]


def _network(case: Case) -> Graph | None:
    for arg in case:
        if isinstance(arg, nx.Graph | Plan | Schedule):
            return arg if isinstance(arg, nx.Graph) else arg.problem.graph
    return None


def _size(case: Case) -> tuple[int, int]:
    G = _network(case)
    return (len(G), G.number_of_edges()) if G else (0, 0)


def rng_for(seed: Any) -> random.Random:
    """Random numbers that depend only on a number or a name, whatever its case and spacing.

    >>> rng_for("Ada Lovelace").random() == rng_for(" ada  lovelace").random()
    True
    """
    text = " ".join(str(0 if seed in (None, ...) else seed).casefold().split())
    return random.Random(text.encode(errors="replace"))


def small_graphs(seed: Any = 0, most_nodes: int = 8, count: int = 40) -> list[Graph]:
    """Every connected graph of 2 to 5 nodes, then ``count`` sparse, random, larger ones.

    >>> len(small_graphs(count=0))
    30
    """
    atlas = takewhile(lambda G: len(G) <= min(5, most_nodes), map(nx.graph_atlas, range(1253)))
    graphs = [nx.Graph(G.edges) for G in atlas if len(G) > 1 and nx.is_connected(G)]
    rng = rng_for(seed)
    for _ in range(count if most_nodes > 5 else 0):
        nodes = rng.randint(6, most_nodes)
        G = nx.Graph((rng.randrange(node), node) for node in range(1, nodes))
        G.add_edges_from(rng.sample(list(combinations(G, 2)), rng.randint(1, nodes)))
        graphs.append(G)
    return graphs


def with_ends(graphs: Iterable[Graph], pairs: int = 3) -> list[tuple[Graph, Node, Node]]:
    """Each graph with a few choices of s and d.

    >>> [case[1:] for case in with_ends([nx.path_graph(2)])]
    [(0, 1)]
    """
    rng, cases = random.Random(0), []
    for G in graphs:
        ends = list(combinations(G, 2))
        cases += [(G, s, d) for s, d in rng.sample(ends, min(pairs, len(ends)))]
    return cases


@dataclass(frozen=True, eq=False, repr=False)
class PaintingExercise(Exercise):
    """An exercise whose answer is its own painter, or a dict from links to slots."""

    task: Callable[..., Task]

    def paint(self, *args: Any, **options: Any) -> Any:
        """The widget to paint in. It takes the exercise's seed, if there is one."""
        from wgpviz.views.widgets.painter.widget import Painter

        return Painter(self.task(*args, **options), (self.name, args, options))


def painting_exercise(name: str, task: Callable[..., Task], praise: str = "") -> PaintingExercise:
    """Make an exercise of a function that gives a Task, perhaps from a seed.

    >>> import wgpviz as wgp
    >>> relay = painting_exercise("relay", lambda: Task.of(wgp.examples.line(3)))
    >>> relay.check({(0, 1): 1, (1, 2): 2})
    ✓ Correct. The demand is carried in 2 slots, with no clash. That is the optimum.
    """

    def judge(answer: Any, *args: Any, **options: Any) -> Right:
        from wgpviz.views.widgets.painter.widget import Painter

        if isinstance(answer, Painter):
            if answer.set_by[0] != name:
                raise Wrong(
                    f"That painter belongs to something else. Make one with {name}.paint()."
                )
            answer, (_, args, options) = answer.painting, answer.set_by
        posed = task(*args, **options)
        if isinstance(answer, Mapping):
            answer = {as_hop(posed.problem.graph, ends): slots for ends, slots in answer.items()}
        try:
            painting = posed.read(answer)
        except InputError as error:
            raise Wrong(str(error)) from None
        if not painting or painting == posed.start:
            raise Unanswered
        evaluation = Evaluation(posed, painting)
        if not evaluation.solved:
            raise Wrong(evaluation.words, painting_scene(evaluation))
        return Right(f"{evaluation.words} {praise}".strip(), painting_scene(evaluation))

    return PaintingExercise(name, "the painter, or a dict from links to slots", judge, task)
