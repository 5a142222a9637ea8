"""The families of constraints by name and number, and the model that they make together."""

from collections.abc import Callable, Iterable, Mapping
from importlib import import_module
from typing import Any, TypeAlias

from wgpviz.model import InputError, Problem
from wgpviz.model.words import listed
from wgpviz.protection.milp.symbols import Symbols
from wgpviz.solver import checkpoint
from wgpviz.solver.worker import new_model

# Each function of the module `equations`, with its number in the paper.
NUMBERS = {
    "objective": "2",
    "flow_before": "3",
    "interference_before": "4",
    "one_at_a_time_before": "5",
    "capacity_before": "6",
    "slot_used_before": "6b",
    "flow_after": "7",
    "interference_after": "8",
    "one_at_a_time_after": "9",
    "capacity_after": "10",
    "slot_used_after": "10b",
    "slot_order": "ours",
    "cliques_before": "ours",
    "cliques_after": "ours",
}

# For some families, the function to use instead, or None to leave the family out.
Edits: TypeAlias = Mapping[str, Callable[[Symbols], Any] | None]


def named(family: str | int) -> list[str]:
    """The families that a name or an equation's number stands for.

    >>> named(4), named("capacity")
    (['interference_before'], ['capacity_before', 'capacity_after'])
    """
    key = str(getattr(family, "__name__", family)).strip("()")
    found = [
        name
        for name, number in NUMBERS.items()
        if key in (name, number, name.removesuffix("_before").removesuffix("_after"))
    ]
    if not found:
        raise InputError(
            f"The MILP has no family {family!r}. Give an equation's number, from 2 to 10, "
            f"or one of {listed(NUMBERS, len(NUMBERS))}."
        )
    return found


def build(problem: Problem, slots: int, edits: Edits) -> tuple[Symbols, dict[str, int]]:
    """The symbols, with the whole model in ``.model``, and the size of each family."""
    m = Symbols(new_model(), problem, slots)
    equations = import_module("wgpviz.protection.milp.equations")
    functions = {name: getattr(equations, name) for name in NUMBERS} | dict(edits)
    # Our cliques restate three of the paper's families, and would hide any change to those.
    for when in ("before", "after"):
        if any(
            f"{name}_{when}" in edits for name in ("interference", "one_at_a_time", "slot_used")
        ):
            functions[f"cliques_{when}"] = edits.get(f"cliques_{when}")
    if objective := functions.pop("objective"):
        m.model.objective = _linear(objective(m), "objective")
    return m, {name: _add(m, name, make(m) if make else ()) for name, make in functions.items()}


def _add(m: Symbols, family: str, constraints: Iterable[Any]) -> int:
    if not isinstance(constraints, Iterable):
        raise InputError(f"The function for {family} must yield its constraints, one by one.")
    count = 0
    for constraint in constraints:
        checkpoint()
        if not _linear(constraint, family).sense:
            raise InputError(f"The function for {family} gave a sum with no <=, >= or ==.")
        # A node with no links gives 0 == 0. CBC drops such a row, and Python-MIP loses count.
        if any(constraint.expr.values()):
            count += 1
            m.model.add_constr(constraint, f"{family}_{count}")
        elif not _holds(constraint):
            raise InputError(f"The function for {family} gave a constraint that nothing can meet.")
    return count


def _holds(constant: Any) -> bool:
    return bool(constant.const == 0 or constant.sense == ("<" if constant.const < 0 else ">"))


def _linear(given: Any, family: str) -> Any:
    if not isinstance(given, import_module("mip").LinExpr):
        raise InputError(
            f"The function for {family} gave {given!r}, "
            "which is not a linear expression in the model's variables."
        )
    return given
