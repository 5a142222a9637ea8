"""Saving and loading scenarios and plans, as versioned JSON.

Nodes, links, routes and schedules are referred to by number, and Python values keep their types.
docs/file-formats.md describes the format.
"""

import json
import math
import re
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from fractions import Fraction
from numbers import Real
from typing import Any, TypeVar

import networkx as nx
import numpy as np

from wgpviz.disk import PathLike, as_path, write_atomically
from wgpviz.files.decoding import (
    check_limit,
    decode,
    decompress,
    error_context,
    parse_json,
    read_bytes,
)
from wgpviz.files.fields import as_list
from wgpviz.files.formats import detect_format
from wgpviz.model import Graph, InputError, Link, Plan, Problem, Route, Scenario, Schedule, verify
from wgpviz.model.scenario import method_name

VERSION = 1

Json = dict[str, Any]
T = TypeVar("T")


def save(result: Scenario | Plan, path: PathLike) -> None:
    """Save a scenario or a plan. If that fails, a file already there is left as it was."""
    write_atomically(path, dumps(result).encode())


def load(path: PathLike) -> Scenario | Plan:
    """Load what ``save`` wrote. A plan is verified, unless it is yours and was saved as invalid."""
    data = read_bytes(path)
    with error_context(as_path(path).name):
        return loads(data)


def dumps(result: Scenario | Plan) -> str:
    """The text that ``save`` writes.

    >>> import networkx as nx
    >>> scenario = Scenario(nx.grid_2d_graph(2, 2), [((0, 0), (1, 1))])
    >>> loads(dumps(scenario).encode()) == scenario
    True
    """
    if not isinstance(result, Scenario | Plan):
        raise InputError(
            f"A scenario or a plan can be saved, not a {type(result).__name__}. The call is "
            "save(result, path), and wgp.Scenario(G) makes a scenario of a network."
        )
    if isinstance(result, Plan):
        result.check_readable()
    if isinstance(result, Plan) and not result.is_user_defined and not (verdict := verify(result)):
        raise InputError(f"The plan is not valid, so it is not saved: {verdict.violations[0]}.")
    entries = (f" {_line(name)}: {_entry(value)}" for name, value in write_document(result).items())
    text = "{\n" + ",\n".join(entries) + "\n}\n"
    with error_context("The file would not load again"):
        read_document(parse_json(decompress(text.encode()).decode()))
    return text


def _line(value: Any) -> str:
    # Half of a surrogate pair is not UTF-8, but JSON has an escape for it.
    return json.dumps(value, ensure_ascii=False).encode(errors="backslashreplace").decode()


def _entry(value: Any) -> str:
    """One node, link or route to a line, so that people can read and compare files."""
    if value and isinstance(value, list) and isinstance(value[0], dict):
        return "[\n  " + ",\n  ".join(map(_line, value)) + "\n ]"
    return _line(value)


def loads(data: bytes) -> Scenario | Plan:
    """``load`` for a file's content."""
    kind, text = detect_format(decode(decompress(data), "utf-8", []), [])
    return from_document(parse_json(text) if kind == "json" else None)


def is_saved(data: bytes) -> bool:
    """Whether this claims to be a saved scenario or plan, even a damaged or a newer one."""
    with suppress(InputError):
        text = decode(decompress(data), "latin-1", [])
        return bool(re.search(r'"format"\s*:\s*"wgpviz"', text))
    return False


def is_saved_document(parsed: Any) -> bool:
    """Whether parsed JSON claims to be a saved scenario or plan, or has the parts of one."""
    return isinstance(parsed, dict) and (
        parsed.get("format") == "wgpviz" or {"kind", "interference", "failures"} <= parsed.keys()
    )


def from_document(parsed: Any) -> Scenario | Plan:
    """The scenario or plan in parsed JSON."""
    if not is_saved_document(parsed):
        raise InputError("It is not a saved scenario or plan. wgp.read_network reads networks.")
    version = parsed.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(
            f"It is in version {version} of the format, from a newer wgpviz. This one reads up to "
            f"version {VERSION}: upgrade wgpviz to open it."
        )
    result = read_document(parsed)
    if isinstance(result, Plan) and result.is_user_defined and parsed.get("valid") is False:
        return replace(result, lower_bound=0)
    if isinstance(result, Plan) and not (verdict := verify(result)):
        raise InputError(f"It is damaged: its plan is not valid, as {verdict.violations[0]}.")
    return result


def write_document(result: Scenario | Plan) -> Json:
    """A scenario or a plan as plain JSON data."""
    problem, G = result.problem, result.problem.graph
    nodes = {node: i for i, node in enumerate(G)}
    links = {frozenset(link): i for i, link in enumerate(G.edges)}
    cases = {failure: i for i, failure in enumerate(problem.cases)}
    rule = problem.interference
    conflicts = [] if isinstance(rule, int) else [sorted(links[e] for e in pair) for pair in rule]
    common = {
        "format": "wgpviz",
        "version": VERSION,
        "kind": "plan" if isinstance(result, Plan) else "scenario",
        "method": "optimal" if callable(result.method) else result.method,
        "failures": problem.failures,
        "interference": rule if isinstance(rule, int) else sorted(conflicts),
        "nodes": [_write_node(node, data) for node, data in G.nodes(data=True)],
        "links": [
            {"ends": [nodes[u], nodes[v]]} | _optional(data, "capacity")
            for u, v, data in G.edges(data=True)
        ],
        "demands": [
            {"source": nodes[source], "target": nodes[target], "rate": to_json(rate)}
            for source, target, rate in problem.demands
        ],
    }
    if isinstance(result, Scenario):
        if callable(result.method):  # Only its name: a file never holds code.
            common["function"] = str(method_name(result.method))
        return common | {"failed": [cases[failure] for failure in result.failed]}
    if result.faults:  # Tells a plan that was wrong when it was saved from one damaged since.
        common["valid"] = False
    return common | _write_plan(result, nodes, cases)


def _optional(data: Json, name: str) -> Json:
    return {} if data.get(name) is None else {name: to_json(data[name])}


def _write_node(node: Any, data: Json) -> Json:
    record = {"id": to_json(node)} | _optional(data, "label")
    if (pos := data.get("pos")) is not None:
        if not _is_point(pos):
            raise InputError(f"The pos of node {node!r} must be (x, y), not {pos!r:.60}.")
        record["pos"] = [to_json(x.item() if hasattr(x, "item") else x) for x in pos]
    return record


def _is_point(pos: Any) -> bool:
    return isinstance(pos, tuple) and len(pos) > 1 and all(isinstance(x, Real) for x in pos)


def _write_plan(plan: Plan, nodes: dict[Any, int], cases: dict[Any, int]) -> Json:
    routes: dict[Route, int] = {}
    schedules: dict[tuple[int | None, ...], int] = {}

    def route_numbers(given: Sequence[Route | None]) -> tuple[int | None, ...]:
        return tuple(None if r is None else routes.setdefault(r, len(routes)) for r in given)

    def schedule_number(schedule: Schedule) -> int:
        return schedules.setdefault(route_numbers(schedule.routes), len(schedules))

    return {
        "slots": int(plan.slots),
        "lower_bound": int(plan.lower_bound),
        "best_effort": bool(plan.best_effort),
        "primary": schedule_number(plan.primary),
        "recoveries": [
            {"failure": cases[plan.problem.failure(failure)], "schedule": schedule_number(after)}
            for failure, after in plan.recoveries.items()
        ],
        "backups": None if plan.backups is None else route_numbers(plan.backups),
        "schedules": [{"routes": numbers} for numbers in schedules],
        "routes": [
            {
                "path": [nodes[node] for node in route.path],
                "slots": [[int(slot) for slot in hop] for hop in route.slots],
            }
            for route in routes
        ],
    }


def read_document(data: Json) -> Scenario | Plan:
    """The inverse of ``write_document``. Anything out of place is an InputError."""
    check_limit(len(as_list(data.get("nodes"))), "nodes")
    check_limit(len(as_list(data.get("links"))), "links")
    try:
        return _read(data)
    except KeyError as error:
        raise InputError(f"It is damaged: the entry {error} is missing.") from None
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError(f"It is damaged: {str(error).rstrip('.')}.") from None


def _expect_type(value: Any, kind: type[T]) -> T:
    if type(value) is not kind:
        raise ValueError(f"{value!r:.60} stands where a value of type {kind.__name__} belongs")
    return value


def _item(items: Sequence[T], number: Any, what: str) -> T:
    if not 0 <= _expect_type(number, int) < len(items):
        raise ValueError(f"there is no {what} number {number}")
    item: T = items[number]
    return item


def _records(data: Json, name: str, *allowed: str) -> list[Json]:
    records = [_expect_type(record, dict) for record in _expect_type(data[name], list)]
    for record in records:
        if unknown := [entry for entry in record if entry not in allowed]:
            raise ValueError(f"one of its {name} has the unknown entry {unknown[0]!r:.40}")
    return records


def _read(data: Json) -> Scenario | Plan:
    if data["format"] != "wgpviz" or _expect_type(data["version"], int) != VERSION:
        raise ValueError(f"there is no format {data['format']!r:.40}, version {data['version']}")
    G, links = _read_graph(data)
    nodes, rule = list(G), data["interference"]
    demands = [
        (_item(nodes, d["source"], "node"), _item(nodes, d["target"], "node"), from_json(d["rate"]))
        for d in _records(data, "demands", "source", "target", "rate")
    ]
    if type(rule) is not int:
        pairs = _expect_type(rule, list)
        rule = nx.Graph([(_item(links, e, "link"), _item(links, f, "link")) for e, f in pairs])
    problem = Problem.of(G, demands, rule, data["failures"])
    cases = links if problem.failures == "link" else nodes
    if data["kind"] == "plan":
        return _read_plan(data, problem, cases)
    if data["kind"] != "scenario":
        raise ValueError(f"its kind is {data['kind']!r:.40}, not scenario or plan")
    failed = [_item(cases, i, problem.failures) for i in _expect_type(data["failed"], list)]
    if "function" in data:
        G.graph["notes"] = [
            f"This was saved with the method {_expect_type(data['function'], str):.60}. A file "
            "holds no code, so it opens with the optimum. Give your function as the method to run "
            "it again."
        ]
    return Scenario(G, demands, data["method"], problem.interference, problem.failures, failed)


def _read_graph(data: Json) -> tuple[Graph, list[Link]]:
    G = nx.Graph()
    for record in _records(data, "nodes", "id", "label", "pos"):
        if (node := from_json(record["id"])) in G:
            raise ValueError(f"node {node!r:.40} is listed twice")
        G.add_node(node, **({"label": from_json(record["label"])} if "label" in record else {}))
        if "pos" in record:
            G.nodes[node]["pos"] = pos = tuple(map(from_json, _expect_type(record["pos"], list)))
            if not _is_point(pos):
                raise ValueError(f"{pos!r:.60} is not a position")
    nodes, links = list(G), []
    for record in _records(data, "links", "ends", "capacity"):
        u, v = (_item(nodes, end, "node") for end in _expect_type(record["ends"], list))
        if G.has_edge(u, v):
            raise ValueError(f"link {record['ends']} is listed twice")
        G.add_edge(u, v)
        if "capacity" in record:
            G.edges[u, v]["capacity"] = from_json(record["capacity"])
        links.append((u, v))
    return G, links


def _read_plan(data: Json, problem: Problem, cases: Sequence[Any]) -> Plan:
    nodes, slots = list(problem.graph), _expect_type(data["slots"], int)
    routes = [
        Route(
            tuple(_item(nodes, i, "node") for i in _expect_type(record["path"], list)),
            tuple(tuple(_expect_type(slot, int) for slot in hop) for hop in record["slots"]),
        )
        for record in _records(data, "routes", "path", "slots")
    ]

    def chosen(numbers: Any) -> tuple[Route | None, ...]:
        if len(_expect_type(numbers, list)) != len(problem.demands):
            raise ValueError(f"{numbers!r:.60} is not one route for each demand")
        return tuple(None if i is None else _item(routes, i, "route") for i in numbers)

    schedules = [
        Schedule(problem, chosen(record["routes"]), slots)
        for record in _records(data, "schedules", "routes")
    ]
    recoveries = {
        problem.failure(_item(cases, record["failure"], problem.failures)): _item(
            schedules, record["schedule"], "schedule"
        )
        for record in _records(data, "recoveries", "failure", "schedule")
    }
    if min(slots, _expect_type(data["lower_bound"], int)) < 0:
        raise ValueError("a number of slots is negative")
    return Plan(
        _item(schedules, data["primary"], "schedule"),
        recoveries,
        _expect_type(data["method"], str),
        data["lower_bound"],
        _expect_type(data["best_effort"], bool),
        None if data["backups"] is None else chosen(data["backups"]),
    )


_NUMPY_NAMES = "bool str int8 int16 int32 int64 uint8 uint16 uint32 uint64 float16 float32 float64"
_NUMPY = {name: np.dtype(name).type for name in _NUMPY_NAMES.split()}


def to_json(value: Any) -> Any:
    """A node or a number as JSON. Whatever JSON lacks is an object that names the type.

    >>> to_json((1, "1", Fraction(1, 3)))
    {'tuple': [1, '1', {'fraction': [1, 3]}]}
    """
    kind = type(value)
    if value is None or kind in (str, int, bool) or (kind is float and math.isfinite(value)):
        return value
    if kind is tuple:
        return {"tuple": [to_json(item) for item in value]}
    if kind is frozenset:
        return {"frozenset": sorted(map(to_json, value), key=json.dumps)}
    if kind is Fraction:
        return {"fraction": [int(value.numerator), int(value.denominator)]}
    if isinstance(value, np.generic):
        name = "str" if kind is np.str_ else value.dtype.name
        if name in _NUMPY:
            return {f"numpy.{name}": to_json(value.item())}
    raise InputError(
        f"{value!r:.60}, of type {kind.__name__}, cannot be saved. Text, finite numbers, and "
        "tuples or frozensets of them can: nx.relabel_nodes(G, str) turns nodes into text."
    )


def from_json(data: Any) -> Any:
    """The inverse of ``to_json``. Anything else is a ValueError."""
    match data:
        case None | str() | int():
            return data
        case float() if math.isfinite(data):
            return data
        case {"tuple": list(items)}:
            return tuple(map(from_json, items))
        case {"frozenset": list(items)}:
            return frozenset(map(from_json, items))
        case {"fraction": [int(numerator), int(denominator)]} if denominator:
            return Fraction(numerator, denominator)
        case dict() if len(data) == 1:
            ((tag, item),) = data.items()
            kind = _NUMPY.get(tag.removeprefix("numpy."))
            if kind and isinstance(item, str | int | float) and (value := kind(item)) == item:
                return value
    raise ValueError(f"{data!r:.60} is not a value")
