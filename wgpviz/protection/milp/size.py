"""How large the paper's MILP is, counted without building it."""

from collections import Counter
from math import comb
from typing import NamedTuple

import networkx as nx

from wgpviz.model import InputError, Problem
from wgpviz.model.words import counted

MOST_VARIABLES = 30_000
MOST_CONSTRAINTS = 100_000


class Size(NamedTuple):
    """The variables, and the constraints of equations (3) to (10)."""

    variables: int
    constraints: int

    def __str__(self) -> str:
        return (
            f"{counted(self.variables, 'variable')} and {counted(self.constraints, 'constraint')}"
        )


def size(problem: Problem, slots: int) -> Size:
    """The size of the model over this many slots."""
    G, demands = nx.Graph(e for e in problem.graph.edges if e[0] != e[1]), len(problem.demands)
    links, variables, constraints = G.number_of_edges(), slots, 0
    for down in [[], *(problem.links_down([failure]) for failure in problem.cases)]:
        left, lost = links - len(down), Counter(end for link in down for end in link)
        linked = len(G) - sum(G.degree[node] == count for node, count in lost.items())
        variables += demands * left * (2 + slots)
        constraints += demands * (linked + left) + slots * (comb(left, 2) + left + demands * left)
    return Size(variables, constraints)


def check_size(problem: Problem, slots: int, *, or_more: bool = False) -> None:
    """Raise an InputError, with the size, if the model is too large to be of use.

    With ``or_more``, refuse only a model so large that no heuristic need be run to size the
    frame. A smaller one waits for that, so that its refusal can give the exact size.
    """
    found, margin = size(problem, slots), 30 if or_more else 1
    if found.variables > margin * MOST_VARIABLES or found.constraints > margin * MOST_CONSTRAINTS:
        frame = "even " * or_more + f"with {'one slot' if slots == 1 else counted(slots, 'slot')}"
        raise InputError(
            f"The paper's MILP is too large to solve here: {frame} it has {found}, and the "
            f'limit is {Size(MOST_VARIABLES, MOST_CONSTRAINTS)}. method="optimal" finds the same '
            "optimum another way, and far sooner."
        )
