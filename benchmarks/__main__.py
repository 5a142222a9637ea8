"""Runs the benchmarks, each in a process of its own so that its memory is its own."""

import argparse
import os
import platform
import subprocess
import sys
from collections.abc import Iterator
from statistics import median

import wgpviz as wgp
from benchmarks import classroom, protection, single_demand
from benchmarks.memory import PeakMemory


def importing() -> Iterator[str]:
    """Importing, median of 15 fresh processes"""
    script = "import time; t = time.perf_counter(); import {}; print(time.perf_counter() - t)"
    runs = [
        [
            float(subprocess.check_output([sys.executable, "-c", script.format(module)]))
            for module in ("wgpviz", "networkx")
        ]
        for _ in range(15)
    ]
    ours, theirs = map(median, zip(*runs, strict=True))
    yield f"wgpviz {ours:.3f} s, networkx {theirs:.3f} s, ratio {ours / theirs:.2f}"


def one_demand() -> Iterator[str]:
    """One demand, the slowest case of each kind"""
    for name, seconds in single_demand.measure().items():
        yield f"{name}: {seconds:.3f} s"


def clicking() -> Iterator[str]:
    """Click to repaint in JupyterLab"""
    from benchmarks.click import measure

    for row in measure():
        yield "{nodes} nodes: median {median_ms:.0f} ms, slowest {worst_ms:.0f} ms".format(**row)


def experiments() -> Iterator[str]:
    """The paper's experiments at full size"""
    table, seconds = protection.timed(wgp.study, progress=False)
    yield f"{len(table)} graphs in {seconds:.0f} s, {table.proven.sum()} proven"


PARTS = {
    "paper-size": protection.paper_size,
    "hundred": protection.hundred_nodes,
    "classroom": classroom.classroom,
    "grids": protection.grids,
    "large": protection.large,
    "heuristics": protection.heuristics,
    "milp": protection.printed_milp,
    "one-demand": one_demand,
    "import": importing,
    "click": clicking,
    "study": experiments,
}
EXTRA = {"unseen": classroom.unseen, "overruns": classroom.overruns}  # Run only when named.


def main() -> None:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("part", nargs="?", choices=PARTS | EXTRA, help="run only this one")
    if part := parser.parse_args().part:
        print(f"\n{(PARTS | EXTRA)[part].__doc__}", flush=True)
        with PeakMemory() as peak:
            for line in (PARTS | EXTRA)[part]():
                print(f"  {line}", flush=True)
        print(f"  peak memory: {peak.megabytes:.0f} MB")
        return
    print(
        f"Python {platform.python_version()}, {platform.machine()}, {os.cpu_count()} cores",
        flush=True,
    )
    failed = [name for name in PARTS if subprocess.call([sys.executable, "-m", "benchmarks", name])]
    sys.exit(f"Failed: {', '.join(failed)}" if failed else 0)


if __name__ == "__main__":
    main()
