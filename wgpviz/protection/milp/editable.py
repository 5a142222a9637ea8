"""The MILP as a thing to study: count it, take it apart, solve what is left, write it out."""

import sys
import tempfile
from collections.abc import Callable, Iterable
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wgpviz.disk import PathLike, as_path, write_atomically
from wgpviz.model import Graph, InputError, Plan, Problem, SolverError
from wgpviz.model.network import counted, listed, whole
from wgpviz.protection.core.checks import check_protectable, verified
from wgpviz.protection.milp.model import (
    NUMBERS,
    Edits,
    Size,
    build,
    check_size,
    heuristic_plan,
    named,
    read,
    size,
    solve_milp,
)
from wgpviz.protection.milp.symbols import Symbols
from wgpviz.solver import Program, TimeUp, limited

if TYPE_CHECKING:
    import pandas as pd


class _Unproven(Plan):
    """What a changed model gives. Even a frame of no slots proves nothing."""

    @property
    def is_optimal(self) -> bool:
        return False


class Milp:
    """The paper's MILP for one problem. ``build_milp`` makes one.

    Attributes
    ----------
    model
        The ``mip.Model``. Whatever is added to it counts in ``solve`` and ``write``.
    symbols
        Its sets and variables, such as ``symbols.x[0, "s", "a"]``.
    """

    def __init__(self, start: Plan, slots: int, edits: Edits) -> None:
        self._start, self._edits = start, edits
        self.symbols, self._counts = build(start.problem, slots, edits)
        self.model = self.symbols.model
        self._paper = None if edits else Program.of(self.model)

    @property
    def sizes(self) -> "pd.DataFrame":
        """The number of constraints in each family."""
        import pandas as pd

        rows = [(name, NUMBERS[name], count) for name, count in self._counts.items()]
        return pd.DataFrame(rows, columns=["family", "equation", "constraints"]).set_index("family")

    def without(self, *families: str | int) -> "Milp":
        """A new model that lacks these families, given by name or by equation number.

        A name such as ``"interference"`` means both ``"interference_before"``, which is
        equation 4, and ``"interference_after"``, which is equation 8. ``"ours"`` means the
        families that we add to the paper's, which change no optimum but let CBC prove it sooner.
        Our cliques go whenever a family that they restate is dropped or replaced.

        The new model lacks anything that was added straight to ``model``.
        """
        return self._edited({name: None for family in families for name in named(family)})

    def replacing(self, family: str | int, function: Callable[[Symbols], Any]) -> "Milp":
        """A new model in which this function, written like those in ``equations``, is used.

        As with ``without``, it lacks anything that was added straight to ``model``.
        """
        if len(names := named(family)) > 1:
            raise InputError(f"{family!r} stands for {listed(names)}. Replace one at a time.")
        if not callable(function):
            raise InputError(f"Pass the function itself, not {function!r}.")
        return self._edited({names[0]: function})

    def _edited(self, edits: Edits) -> "Milp":
        return Milp(self._start, len(self.symbols.T), {**self._edits, **edits})

    def solve(self, *, time_limit: float | None = None) -> Plan:
        """The plan that the model's best solution describes, or its best within the time limit.

        Once the model has been changed the plan may break the rules, as ``wgp.verify`` and
        ``wgp.draw`` will show, and it claims no lower bound. Unlike ``model.optimize()``, this
        runs in another process, so it can be interrupted.
        """
        m, start, program = self.symbols, self._start, Program.of(self.model)
        unchanged = program == self._paper
        with limited(time_limit):
            if unchanged and start.slots <= len(m.T):
                return solve_milp(m.problem, start=start)
            try:
                found = program.solve(anytime=True)
            except TimeUp:
                raise SolverError(
                    "CBC found no solution to this model within the time limit."
                ) from None
        if found is None:
            raise InputError(
                f"This model has no solution in {counted(len(m.T), 'slot')}. "
                "build_milp(..., slots=...) gives it more."
            )
        plan = read(m, found.values, start.best_effort, keep_spare=any(self._edits.values()))
        if unchanged:
            verified(plan)
            if found.proven:
                return plan.annotated(lower_bound=plan.slots)
        return _Unproven(plan.primary, plan.recoveries, plan.method, best_effort=plan.best_effort)

    def write(self, path: PathLike) -> None:
        """Write the model as an LP file, which people and other solvers can read."""
        if as_path(path).suffix.lower() != ".lp":
            raise InputError(f"An LP file's name ends in .lp, and {str(path)!r} does not.")
        # CBC ends the whole process if it cannot open a file, so it never sees the caller's path.
        with tempfile.TemporaryDirectory() as folder:
            draft = Path(folder, "model.lp")
            if sys.platform == "win32" and not str(draft).isascii():
                raise InputError(f"CBC cannot write in {folder}. Set TMP to a plain ASCII folder.")
            self.model.write(str(draft))
            write_atomically(path, draft.read_bytes())

    def __repr__(self) -> str:
        total = Size(self.model.num_cols, self.model.num_rows)
        dropped = [name for name, function in self._edits.items() if function is None]
        replaced = [name for name in self._edits if name not in dropped]
        notes = f", without {listed(dropped)}" if dropped else ""
        notes += f", with another {listed(replaced)}" if replaced else ""
        return f"<MILP over {counted(len(self.symbols.T), 'slot')}: {total}{notes}>"


def build_milp(
    G: Graph,
    demands: Iterable[Any],
    *,
    interference: Any = 1,
    failures: str = "link",
    best_effort: bool = False,
    slots: int | None = None,
) -> Milp:
    """Equations (2) to (10) as a Python-MIP model, to look into, change and solve.

    ``slots`` is how many slots the model may use: by default, as many as ``minimum_protect``
    needs. The other parameters are those of ``protect``. A model too large to be of use raises an
    InputError that gives its size.

    >>> import wgpviz as wgp
    >>> milp = wgp.build_milp(wgp.examples.fig1(), [("s", "d")])
    >>> milp.solve()
    <Plan (milp): 1 demand in 2 slots, proven optimal>
    >>> {violation.kind for violation in wgp.verify(milp.without(4, 8).solve()).violations}
    {'clash'}
    """
    problem = Problem.of(G, demands, interference, failures)
    if not problem.demands:
        raise InputError("There are no demands, so the MILP has nothing to schedule.")
    if not best_effort:
        check_protectable(problem)
    slots = None if slots is None else whole(slots, "slots", 1)
    check_size(problem, slots or 1, or_more=not slots)
    start = heuristic_plan(problem)
    slots = slots or start.slots or 1
    check_size(problem, slots)
    return Milp(replace(start, best_effort=bool(best_effort)), slots, {})


def milp_size(
    G: Graph,
    demands: Iterable[Any],
    *,
    interference: Any = 1,
    failures: str = "link",
    slots: int | None = None,
) -> Size:
    """The variables and constraints of equations (2) to (10), counted without building them.

    >>> import wgpviz as wgp
    >>> milp_size(wgp.examples.fig1(), [("s", "d")], slots=2)
    Size(variables=146, constraints=365)
    """
    problem = Problem.of(G, demands, interference, failures)
    frame = heuristic_plan(problem).slots if slots is None else whole(slots, "slots", 1)
    return size(problem, frame)
