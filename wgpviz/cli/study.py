"""``wgpviz study``: the paper's experiments, with parameters of your own."""

import inspect
from argparse import SUPPRESS, ArgumentParser, Namespace
from pathlib import Path
from typing import Any

from wgpviz.cli.flags import seconds
from wgpviz.course import experiments

HELP = "rerun the paper's experiments on random networks"
EXAMPLES = """
  wgpviz study --graphs 10
  wgpviz study --nodes 40 --demands 15 --degrees 3.5 5.5 --output forty.csv

With --output, finished graphs are saved as the study goes. After an interrupt,
the same command goes on from there.
"""
_PARAMETERS = inspect.signature(experiments.study).parameters


def add_options(parser: ArgumentParser) -> None:
    def option(name: str, words: str, **details: Any) -> None:
        """An option that takes its name and its default from study()."""
        default = _PARAMETERS[name.replace("-", "_")].default
        if default is not None:
            shown = default if isinstance(default, tuple) else [default]
            words += f" (default: {' '.join(map(str, shown))})"
        parser.add_argument(f"--{name}", help=words, default=SUPPRESS, **details)

    option("nodes", "nodes in each graph", type=int, metavar="N")
    option("demands", "demands in each graph", type=int, metavar="N")
    option("degrees", "mean degrees", type=float, nargs="+", metavar="D")
    option("graphs", "graphs for each degree", type=int, metavar="N")
    option("interference", "K-hop interference", type=int, metavar="K")
    option("seed", "chooses the graphs and demands", type=int, metavar="N")
    option("reading", "how graphs and demands are drawn", choices=list(experiments.READINGS))
    option("time-limit", "for each exact solve (default: none)", type=seconds, metavar="SECONDS")
    option("workers", "processes (default: one for each core)", type=int, metavar="N")
    parser.add_argument(
        "-o", "--output", dest="path", type=Path, metavar="CSV", help="the table, one row a graph"
    )


def run(args: Namespace) -> None:
    table = experiments.study(**{k: v for k, v in vars(args).items() if k in _PARAMETERS})
    summary = experiments.summary(table)
    settings = ["reading", "nodes", "demands", "interference"]
    print(", ".join(f"{name}: {summary[name].iloc[0]}" for name in settings))
    print("A method's rows are mean slots, the others percent. Low to high is a 95% interval.\n")
    rest = summary.drop(columns=settings).dropna(axis="columns", how="all")
    print(rest.to_string(index=False, na_rep="", float_format="{:.2f}".format))
    if args.path:
        print(f"\nThe table is in {args.path}.")
