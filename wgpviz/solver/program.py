"""A linear or integer program as plain data, solved by Python-MIP in the worker."""

import math
from collections.abc import Mapping
from dataclasses import dataclass, field

from wgpviz.model import SolverError
from wgpviz.solver.pool import run
from wgpviz.solver.worker import new_model

_TOLERANCE = 1e-5


@dataclass(frozen=True)
class Solution:
    """A proven minimum. ``duals`` has a price for each row, where no variable is an integer."""

    objective: float
    values: list[float]
    duals: list[float]


@dataclass
class Program:
    """Minimise a linear cost over non-negative variables, which are known by their numbers.

    >>> program = Program()
    >>> x, y = program.variable(cost=2), program.variable(cost=3)
    >>> _ = program.row({x: 2, y: 4}, ">=", 5)
    >>> program.solve().values
    [1, 1]
    """

    variables: list[tuple[float, float, bool]] = field(default_factory=list)
    rows: list[tuple[Mapping[int, float], str, float]] = field(default_factory=list)

    def variable(self, upper: float = math.inf, cost: float = 0, integer: bool = True) -> int:
        """Add a variable between 0 and ``upper``, and return its number."""
        self.variables.append((upper, cost, integer))
        return len(self.variables) - 1

    def row(self, terms: Mapping[int, float], sense: str, bound: float) -> int:
        """Add ``sum(coefficient * variable) sense bound``; sense is "<=", ">=" or "=="."""
        self.rows.append((terms, sense, bound))
        return len(self.rows) - 1

    def solve(self) -> Solution | None:
        """The minimum, checked against every row, or None if the program is infeasible."""
        # CBC's preprocessing is behind most reports of wrong verdicts. It is a second opinion.
        first = run(_optimise, self, False)
        if first is not None and self._holds(first.values):
            return first
        second = run(_optimise, self, True)
        if second is not None and self._holds(second.values):
            return second
        if first is None and second is None:
            return None
        raise SolverError("CBC returned an answer that breaks the model's own constraints.")

    def _holds(self, values: list[float]) -> bool:
        for terms, sense, bound in self.rows:
            excess = sum(values[i] * weight for i, weight in terms.items()) - bound
            slack = _TOLERANCE * (1 + abs(bound))
            if (sense != ">=" and excess > slack) or (sense != "<=" and excess < -slack):
                return False
        return True


def _optimise(program: Program, preprocess: bool) -> Solution | None:
    model = new_model()
    import mip

    model.preprocess = int(preprocess)
    model.max_mip_gap = 0
    xs = [
        model.add_var(ub=upper, obj=cost, var_type=mip.INTEGER if integer else mip.CONTINUOUS)
        for upper, cost, integer in program.variables
    ]
    # CBC drops an empty row, and aborts on a model with no rows.
    zero = model.add_var(ub=0)
    rows = [
        model.add_constr(
            mip.LinExpr([zero, *(xs[i] for i in terms)], [1, *terms.values()], -bound, sense[0])
        )
        for terms, sense, bound in program.rows or [({}, "<=", 0)]
    ]
    status = model.optimize()
    if status in (mip.OptimizationStatus.INFEASIBLE, mip.OptimizationStatus.INT_INFEASIBLE):
        return None
    if status != mip.OptimizationStatus.OPTIMAL:
        raise SolverError(f"CBC stopped without an answer (status {status.name}).")
    whole = [integer for _, _, integer in program.variables]
    values = [round(x.x) if integer else float(x.x) for x, integer in zip(xs, whole, strict=True)]
    duals = [] if any(whole) else [float(row.pi) for row in rows]
    return Solution(float(model.objective_value), values, duals)
