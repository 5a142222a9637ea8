"""Turns FILE and the flags that ``solve``, ``export`` and ``app`` share into a scenario."""

import sys
from argparse import ArgumentParser, Namespace
from dataclasses import replace
from typing import Any

from wgpviz import files
from wgpviz.cli import flags
from wgpviz.course import examples
from wgpviz.files.demands import _Directory as Directory
from wgpviz.files.source import about, read_bytes
from wgpviz.model import Graph, InputError, Node, Plan, Scenario, random_demands
from wgpviz.model.scenario import FLOW_METHODS, PLAN_METHODS
from wgpviz.model.words import counted

RANDOM_DEMANDS = 5


def add_options(parser: ArgumentParser, *, without_file: str = "") -> None:
    words = "a network in any format that wgpviz reads, or a saved scenario or plan"
    parser.usage = f"%(prog)s {'[FILE]' if without_file else 'FILE'} [options]"
    parser.add_argument(
        "file",
        metavar="FILE",
        nargs="?" if without_file else None,
        help=f"{words} (default: {without_file})" if without_file else words,
    )
    group = parser.add_argument_group(
        "demands", "Without these, the file's own demands are used, or else some are drawn."
    )
    source = group.add_mutually_exclusive_group().add_argument
    repeated: dict[str, Any] = {"action": "append", "nargs": "+", "metavar": "NODE"}
    source("--demand", **repeated, help="a source, a target and perhaps a rate; repeat for more")
    source("--demands", metavar="TABLE", help="a table of source, target and perhaps rate")
    source("--random", type=int, metavar="N", help="draw N demands that can be protected")
    add = group.add_argument
    add("--seed", type=int, default=0, metavar="N", help="for drawn demands (default: 0)")
    add("--by", choices=("id", "label"), help="how nodes are named, where both could be meant")

    add = parser.add_argument_group("the problem", "These override a saved file's.").add_argument
    add(
        "--method",
        choices=PLAN_METHODS + FLOW_METHODS,
        metavar="NAME",
        help=f"{', '.join(PLAN_METHODS)}; for the flow of one demand, {', '.join(FLOW_METHODS)} "
        "(default: optimal)",
    )
    add("--interference", type=int, metavar="K", help="links within K hops interfere (default: 1)")
    add("--failures", choices=("link", "node"), help="what can fail (default: link)")
    add("--fail", **repeated, help="fail the link with these ends, or this node; repeat for more")
    flags.add_options(parser)


def note(message: str) -> None:
    """Tell the user what was assumed, apart from the output proper."""
    print(f"note: {flags.as_flags(message)}", file=sys.stderr)


def read(args: Namespace, *, draw_demands: bool = True) -> tuple[Scenario, Plan | Scenario | None]:
    """The scenario that the command line describes, and what FILE holds if it is a saved one."""
    scenario, saved = _open(args)
    G = scenario.graph
    settings = {name: getattr(args, name) for name in ("method", "interference", "failures")}
    if args.failures not in (None, scenario.failures):
        settings["failed"] = ()  # Failed links mean nothing once it is nodes that fail.
    scenario = replace(scenario, **{k: v for k, v in settings.items() if v is not None})

    if args.demand:
        scenario = replace(scenario, demands=[_demand(G, words, args) for words in args.demand])
    elif args.demands:
        with flags.naming_flags(flags.DEMANDS):
            options = flags.table_options(args, flags.DEMANDS)
            demands = files.read_demands(args.demands, G, by=args.by, **options)
        scenario = replace(scenario, demands=demands)
    elif args.random is not None or (draw_demands and not scenario.demands):
        scenario = _with_random_demands(scenario, args.random, args.seed)

    if args.fail:
        failed = [_failure(scenario, words, args) for words in args.fail]
        scenario = replace(scenario, failed=failed)
    return scenario, saved


def fitting_plan(saved: Plan | Scenario | None, scenario: Scenario) -> Plan | None:
    """The saved plan, unless the flags have changed the question that it answers."""
    question = scenario.problem, scenario.method
    return saved if isinstance(saved, Plan) and (saved.problem, saved.method) == question else None


def _open(args: Namespace) -> tuple[Scenario, Plan | Scenario | None]:
    if args.file is None:
        return Scenario(examples.fig1(), [("s", "d")], "even_pair"), None
    data = read_bytes(args.file)
    if files.is_saved(data) and args.radius is None:
        with about(args.file):
            saved = files.loads(data)
        if isinstance(saved, Scenario):
            return saved, saved
        it = saved.problem
        return Scenario(it.graph, it.demands, saved.method, it.interference, it.failures), saved
    G = files.parse_network(data, args.file, radius=args.radius, **flags.table_options(args))
    for message in G.graph.get("notes", []):
        note(message)
    return Scenario(G, G.graph.get("demands", ())), None


def _nodes(G: Graph, names: list[str], args: Namespace) -> list[Node]:
    directory = Directory(G, args.by)
    directory.settle(names)
    return [directory.find(name) for name in names]


def _demand(G: Graph, words: list[str], args: Namespace) -> tuple[Any, ...]:
    with about(f"--demand {' '.join(words)}"):
        if len(words) not in (2, 3):
            raise InputError("Give a source, a target and perhaps a rate, as in --demand s d 2.")
        try:
            rates = [int(word) if word.isdecimal() else float(word) for word in words[2:]]
        except ValueError:
            raise InputError(f"The rate must be a number such as 0.5, not {words[2]!r}.") from None
        return (*_nodes(G, words[:2], args), *rates)


def _failure(scenario: Scenario, words: list[str], args: Namespace) -> Any:
    by_link = scenario.failures == "link"
    with about(f"--fail {' '.join(words)}"):
        if len(words) != (2 if by_link else 1):
            raise InputError("Give a link's two ends or, with --failures node, one node.")
        nodes = _nodes(scenario.graph, words, args)
        return scenario.problem.failure(nodes if by_link else nodes[0])


def _with_random_demands(scenario: Scenario, count: int | None, seed: int) -> Scenario:
    if count is None:
        count = 1 if scenario.method in FLOW_METHODS else RANDOM_DEMANDS
    if count < 1:
        raise InputError(f"--random must be 1 or more, not {count}.")
    demands = random_demands(scenario.graph, count, seed, scenario.failures)
    note(
        f"Drew {counted(count, 'demand')} at random (seed {seed}) from the pairs that can be "
        "protected. To choose your own, use --demand or --demands."
    )
    return replace(scenario, demands=demands)
