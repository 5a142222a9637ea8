"""A schedule as a CSV file for a spreadsheet."""

import csv
import io
import re
from collections.abc import Iterator
from dataclasses import replace

from wgpviz.files.atomic import write_atomically
from wgpviz.files.source import PathLike
from wgpviz.model import Flow, InputError, Node, Plan, Schedule


def export_timetable(result: Plan | Schedule | Flow, path: PathLike) -> None:
    """Write a CSV file with a row for each transmission: who sends to whom, in which slot.

    A plan lists its primary schedule, then the schedule after each failure that changes it.
    """
    write_atomically(path, timetable_csv(result).encode(errors="replace"))


def timetable_csv(result: Plan | Schedule | Flow) -> str:
    """The text that ``export_timetable`` writes. Its byte-order mark tells Excel it is UTF-8.

    >>> import networkx as nx
    >>> from wgpviz.model import Problem, Route
    >>> problem = Problem.of(nx.path_graph("sd"), [("s", "d")])
    >>> timetable_csv(Schedule(problem, (Route(("s", "d"), ((1,),)),), 1)).splitlines()[1]
    'none,1,s,d,s→d,1: s→d'
    """
    if isinstance(result, Plan):
        rows = list(_rows(result.primary, "none"))
        if result.method == "one_plus_one" and result.backups:  # Its backups are always on air.
            rows += _rows(replace(result.primary, routes=result.backups), "none", " (backup)")
        for failure, schedule in result.recoveries.items():
            rows += _rows(schedule, result.problem.failure_name(failure))
    elif isinstance(result, Schedule | Flow):
        rows = list(_rows(result.schedule if isinstance(result, Flow) else result, "none"))
    else:
        raise InputError(
            f"A timetable comes from a plan, a schedule or a flow, not {type(result).__name__}."
        )
    text = io.StringIO()
    writer = csv.writer(text)
    writer.writerow(["failure", "slot", "from", "to", "link", "demand"])
    writer.writerows(map(_inert, row) for row in rows)
    return "\ufeff" + text.getvalue()


def _rows(schedule: Schedule, failure: str, role: str = "") -> Iterator[list[Node]]:
    demands = [f"{i}: {demand}{role}" for i, demand in enumerate(schedule.problem.demands, 1)]
    for i, (u, v), slot in sorted(schedule.transmissions(), key=lambda sent: sent[2]):
        yield [failure, slot, u, v, f"{u}→{v}", demands[i]]
    for demand, route in zip(demands, schedule.routes, strict=True):
        if route is None:
            yield [failure, "", "", "", "no route", demand]


def _inert(cell: object) -> str:
    """Put an apostrophe before what a spreadsheet would run as a formula.

    Where Excel parts cells at semicolons, what follows one of those starts a cell too.
    """
    if isinstance(cell, int | float):
        return str(cell)
    return re.sub(r"(^|[;\t\r\n])(?=[\s\"]*[=+\-@＝＋－＠])", r"\1'", str(cell))
