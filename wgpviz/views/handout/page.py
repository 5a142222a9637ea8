"""The handout: one HTML file, through pyvis, that holds every recovery and needs no Python."""

import json
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from wgpviz.disk import PathLike, write_atomically
from wgpviz.model import Failure, Flow, Graph, InputError, Plan, Scenario
from wgpviz.model.scenario import MissingMethod
from wgpviz.scenarios.defaults import initial_scenario, scenario_of
from wgpviz.scenarios.outcome import Outcome, as_failures
from wgpviz.scenarios.solving import outcome_of, solve
from wgpviz.single import ProtectedFlow
from wgpviz.solver import checkpoint, report
from wgpviz.views.assets import read, script, style
from wgpviz.views.scene import palette, status_text
from wgpviz.views.scene.captions import caption
from wgpviz.views.scene.geometry import point_at
from wgpviz.views.scene.marks import Scene
from wgpviz.views.scene.results import outcome_scene
from wgpviz.views.scene.stage import NODE_FONT, Stage

_MANY_LINKS = 100  # Beyond this, an idle link's failure reuses the intact picture.
_VIS_OPTIONS = {
    "physics": {"enabled": False},
    "layout": {"improvedLayout": False},
    "interaction": {"dragNodes": False, "selectable": False},
    "nodes": {"borderWidth": 1.8, "chosen": False, "font": {"size": NODE_FONT}},
    "edges": {"smooth": False, "chosen": False, "arrowStrikethrough": False},
}


def export_html(subject: Any, path: PathLike, demands: Any = None, **options: Any) -> None:
    """Write a page in which a click on a link shows its recovery. It works offline.

    Parameters
    ----------
    subject
        A plan, flow, scenario or explorer, or a network to be solved.
    path
        The file. It is replaced whole, or not at all.
    demands, **options
        As for ``explore``: ``method``, ``interference``, ``failures``, ``failed`` and
        ``time_limit``. The page opens with ``failed`` shown.

    Examples
    --------
    >>> import tempfile, wgpviz as wgp
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     wgp.export_html(wgp.examples.fig5(), f"{folder}/fig5.html", method="disjoint_protect")
    """
    write_atomically(path, handout_html(subject, demands, **options).encode())


def handout_html(
    subject: Any,
    demands: Any = None,
    *,
    method: Any = None,
    interference: Any = None,
    failures: str | None = None,
    failed: Any = None,
    time_limit: float | None = 10,
) -> str:
    """The page that ``export_html`` writes."""
    choices = {"demands": demands, "interference": interference, "failures": failures}
    scenario, result = _solved(subject, failed, time_limit, method=method, **choices)
    problem, stage = scenario.problem, Stage(scenario.graph)
    by_link = problem.failures == "link"
    # Case 0 is the intact network, and case i + 1 is the failure of link or node i.
    cases: list[tuple[Failure, ...]] = [()]
    cases += [(problem.failure(element),) for element in (stage.links if by_link else stage.nodes)]
    cases += [] if scenario.failed in cases else [scenario.failed]
    proof = status_text.proof(Outcome(result, result))[1]
    by_hand = isinstance(result, Flow) and result.method is None
    label = "Your flow" if by_hand else status_text.method_label(scenario.method)
    data = _packed(_scenes(scenario, result, stage, cases[1:], time_limit)) | {
        "failures": problem.failures,
        "opening": cases.index(scenario.failed),
        "method": f"{label} · {proof}",
        "strokes": {**palette.STROKES, "faded": palette.FADED},
        "roles": palette.NODE_ROLES,
    }
    return _page(stage.scene(), data)


def _solved(
    subject: Any, failed: Any, time_limit: float | None, **choices: Any
) -> tuple[Scenario, Plan | Flow]:
    if hasattr(subject, "scenario"):  # An explorer, with its edits.
        explorer, subject = subject, subject.scenario
        if isinstance(subject.method, MissingMethod):
            subject, failed = explorer.plan, list(subject.failed) if failed is None else failed
    flow = subject.primary if isinstance(subject, ProtectedFlow) else subject
    if isinstance(flow, Flow):
        subject = scenario_of(flow, flow.recovery_method)
        if all(choice is None for choice in choices.values()):
            return replace(subject, failed=as_failures(subject.problem, failed)), flow
    if not isinstance(subject, Graph | Scenario | Plan):
        raise InputError(
            "A handout shows recoveries, so it takes a plan, flow, scenario or network, "
            f"not {type(subject).__name__}."
        )
    scenario, plan = initial_scenario(subject, failed, **choices)
    if not scenario.demands:
        raise InputError("A handout needs at least one demand.")
    return scenario, plan or solve(scenario, time_limit)


def _scenes(
    scenario: Scenario,
    result: Plan | Flow,
    stage: Stage,
    cases: list[tuple[Any, ...]],
    time_limit: float | None,
) -> Iterator[Scene]:
    """The intact network, and then each case."""
    whole = outcome_of(result)
    yield (intact := outcome_scene(whole, stage))
    changing = result.recoveries if isinstance(result, Plan) else {}
    busy = {
        link for link, mark in zip(stage.links, intact.links, strict=True) if mark.state != "idle"
    }
    used = busy if scenario.failures == "link" else {end for link in busy for end in link}
    for done, case in enumerate(cases):
        checkpoint()
        report(f"Drawing failure {done + 1} of {len(cases)}")
        # Most of a large network is idle, and its failure needs no solver and no new labels.
        idle = not (case[1:] or case[0] in used or case[0] in changing or whole.faults)
        if len(stage.links) > _MANY_LINKS and idle:
            yield _crossed_out(intact, Outcome(result, result, case), stage)
        else:
            yield outcome_scene(outcome_of(result, case, time_limit=time_limit), stage)


def _crossed_out(scene: Scene, outcome: Outcome, stage: Stage) -> Scene:
    nodes, links, element = list(scene.nodes), list(scene.links), outcome.failed[0]
    if outcome.before.problem.failures == "node":
        i = stage.node_number[element]
        nodes[i] = replace(nodes[i], state="failed")
    else:
        i = stage.link_number[outcome.before.problem.link(element)]
        links[i] = replace(links[i], state="failed", cross=point_at(links[i].curve, 0.5))
    words = caption(outcome, stage.names)
    return replace(scene, nodes=tuple(nodes), links=tuple(links), caption=words)


def _packed(scenes: Iterator[Scene]) -> dict[str, Any]:
    """The first scene whole, and the others as changes to it. Each changed mark is kept once."""
    first = next(scenes)
    whole = first.data()
    marks: dict[str, int] = {}
    cases: list[dict[str, Any]] = [{}]
    for scene in scenes:
        data = scene.data(first)
        whole["colours"] |= data.pop("colours")
        for kind in ("nodes", "links"):
            data[kind] = {
                i: marks.setdefault(json.dumps(mark), len(marks))
                for i, mark in enumerate(data[kind])
                if mark and mark != whole[kind][i]
            }
        data = {key: [] for key in ("rows", "routes")} | data  # Empty must replace what was there.
        cases.append({key: value for key, value in data.items() if value != whole.get(key)})
    return {"intact": whole, "cases": cases, "marks": list(map(json.loads, marks))}


def _page(scene: Scene, data: dict[str, Any]) -> str:
    """pyvis's own template asks the internet for Bootstrap, so it fills in ours."""
    from pyvis.network import Network

    network = Network(cdn_resources="in_line")
    network.set_options(json.dumps(_VIS_OPTIONS))
    for i, node in enumerate(scene.nodes):
        network.add_node(i, label=node.text or " ", shape="box", x=node.x, y=node.y)
    for i, link in enumerate(scene.links):
        network.add_edge(*link.ends, id=i)
    environment = network.templateEnv
    environment.policies["json.dumps_kwargs"] = {"separators": (",", ":")}
    # The tojson filter escapes <, > and &, so that no name can end its script element.
    template = read("handout/handout.html")
    ours = {
        "data": data,
        "library": max(n for n in environment.list_templates() if n.endswith("network.min.js")),
        "script": script("handout/handout.js"),
        "style": style("handout/handout.css"),
    }
    network.template = environment.from_string(template, globals=ours)
    return str(network.generate_html(notebook=True))
