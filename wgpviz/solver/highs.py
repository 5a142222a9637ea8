"""HiGHS, by way of scipy. It proves the exact solver's programs far sooner than CBC."""

import time
from typing import TYPE_CHECKING, Any

from wgpviz.model import SolverError
from wgpviz.solver.checked import Arrays, Solution

if TYPE_CHECKING:
    from wgpviz.solver.program import Program


def search(program: "Program", seconds: float, until: float) -> Solution | None:
    """``Program.search``, on the worker's side."""
    try:
        from scipy.optimize import Bounds, LinearConstraint, milp
        from scipy.sparse import csc_array
    except ImportError as error:
        raise SolverError(f"scipy could not load the HiGHS solver ({error}).") from None
    arrays = Arrays(program)
    places = arrays.row.astype("int32"), arrays.column.astype("int32")
    matrix = csc_array((arrays.weight, places), shape=(len(arrays.least), len(arrays.cost)))
    options: Any = {"time_limit": max(0.01, min(seconds, until - time.time())), "mip_rel_gap": 0}
    result = milp(
        arrays.cost,
        integrality=arrays.whole,
        bounds=Bounds(arrays.lower, arrays.upper),
        constraints=LinearConstraint(matrix, arrays.least, arrays.most),
        options=options,
    )
    if result.status in (2, 3):
        raise SolverError("HiGHS found no minimum in a model that has one by design.")
    return None if result.x is None else arrays.checked("HiGHS", result.x, [], result.status == 0)
