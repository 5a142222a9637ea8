"""``study``: many random graphs in parallel, each saved as it finishes.

It runs on this machine's cores from a notebook, or from a script with no main guard.
"""

import math
import os
import queue
import sys
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Executor, Future, ThreadPoolExecutor
from contextlib import AbstractContextManager, contextmanager, nullcontext, suppress
from functools import partial
from numbers import Real
from os import PathLike
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wgpviz.course.experiments.estimates import RESERVED, warn_of_failures
from wgpviz.course.experiments.table import (
    append_row,
    as_table,
    check_reading,
    read_rows,
    write_rows,
)
from wgpviz.course.experiments.trial import Result, Trial, measure
from wgpviz.course.experiments.user_methods import UserMethod, check_unchanged, user_methods_of
from wgpviz.disk import as_path
from wgpviz.model import InputError
from wgpviz.model.network import whole
from wgpviz.solver import checkpoint
from wgpviz.solver.time_limits import Monitor, check_time_limit, monitored
from wgpviz.solver.worker_pool import Pool, working_folder

if TYPE_CHECKING:
    import pandas as pd

Submit = Callable[[Trial], "Future[Result]"]

# What the last interrupted study had finished, so that a notebook can resume without a file.
_unfinished: dict[Trial, Result] = {}


def study(
    *,
    nodes: int = 25,
    demands: int = 10,
    degrees: float | Iterable[float] = (2.5, 3.5, 4.5, 5.5, 6.5),
    graphs: int = 100,
    interference: int = 1,
    seed: int = 0,
    reading: str = "protectable",
    methods: Any = (),
    path: str | PathLike[str] | None = None,
    time_limit: float | None = None,
    workers: int | None = None,
    executor: Executor | None = None,
    progress: bool = True,
) -> "pd.DataFrame":
    """Run the paper's simulations, and return a table with a row for each random graph.

    The defaults are the paper's. After an interrupt, the same call carries on where it stopped.

    Parameters
    ----------
    nodes, demands
        The size of each graph, and its number of unit demands.
    degrees, graphs
        The mean degrees to try, and the number of graphs for each.
    interference
        K, for K-hop interference.
    seed
        With the degree and the graph's number, this decides each graph and its demands.
    reading
        How graphs and demands are drawn: a key of ``experiments.READINGS``.
    methods
        Your own functions, as for ``protect``: one, a list, or a dict by name. The built-in
        methods always run. Each function ``f`` adds the column ``f``, its frame, and ``f_error``.
        Where it raised or its plan is not valid, the first is NaN and the second says why.
    path
        A CSV file that gets each row as it finishes. Rows already there are not run again, so
        a call with more graphs or degrees extends it. A file with any other rows is refused.
    time_limit
        Seconds for each exact solve. A row that runs out of time has ``proven`` false. It
        also stops a function of your own.
    workers
        How many graphs to run at once on this machine. By default, one for each core.
    executor
        Any ``concurrent.futures`` executor to use instead, such as Dask's
        ``client.get_executor()``. It is left running.
    progress
        Whether to show a progress bar.

    Returns
    -------
    pandas.DataFrame
        The settings, ``degree`` and ``graph`` decide a row, and ``links`` counts its links.
        ``unprotected``, ``optimal``, ``minimum_protect``, ``disjoint_protect`` and
        ``one_plus_one`` are frames, in slots. ``wired_before`` and ``wired_after`` are the wired
        network's concurrent flow.

    Notes
    -----
    Without ``path``, an interrupted study resumes for as long as the kernel lives. A script needs
    no ``__main__`` guard.

    Workers run your function in the folder and environment that the study began in, except that
    an ``executor``'s keep their own. They import your modules afresh, so set a module's variables
    in its file.

    The file's column ``f_code`` is a digest of ``f``, and of your functions and values that it
    names. A file is not resumed once that has changed. The digest does not see the files that
    ``f`` reads, or changes to installed packages.

    Examples
    --------
    >>> import wgpviz as wgp
    >>> table = wgp.study(nodes=8, demands=2, degrees=[3], graphs=2, workers=1, progress=False)
    >>> len(table), bool((table.unprotected <= table.optimal).all())
    (2, True)
    """
    check_reading(reading)
    check_time_limit(time_limit)
    setup = Trial(
        reading,
        whole(nodes, "nodes", 3),
        whole(demands, "demands", 1),
        whole(interference, "interference", 1),
        whole(seed, "seed", 0),
        math.inf if time_limit is None else float(time_limit),
        degree=0,
        graph=0,
    )
    trials = _trials(setup, degrees, graphs)
    user_methods = user_methods_of(methods, RESERVED)
    pool = _pool(executor, workers, user_methods)
    codes = [user_method.code for user_method in user_methods]
    kept = {t: row for t, row in _unfinished.items() if [score.code for score in row.own] == codes}
    rows = {trial: kept[trial] for trial in trials if trial in kept}
    if file := None if path is None else as_path(path).absolute():
        rows |= _rows_in(file, trials, user_methods)
        write_rows(file, rows, user_methods)
    try:
        with _progress_bar(len(rows), len(trials), progress) as bar, pool as submit:

            def keep(trial: Trial, result: Result) -> None:
                rows[trial] = result
                if file:
                    append_row(file, trial, result)
                bar.update()

            _run([trial for trial in trials if trial not in rows], submit, keep)
    finally:
        _unfinished.clear()
        _unfinished.update(rows)  # Until they are safe: the file may be locked, or the disk full.
        if file:
            write_rows(file, rows, user_methods)
        if file or len(rows) == len(trials):
            _unfinished.clear()
    table = as_table(rows, user_methods)
    warn_of_failures(table)
    return table


def _run(trials: list[Trial], submit: Submit, keep: Callable[[Trial, Result], None]) -> None:
    pending: dict[Future[Result], Trial] = {}
    finished: queue.SimpleQueue[Future[Result]] = queue.SimpleQueue()
    try:
        for trial in trials:
            pending[future := submit(trial)] = trial
            future.add_done_callback(finished.put)
        while pending:
            checkpoint()
            with suppress(queue.Empty):  # Waits are short, or Windows would not hear Ctrl-C.
                future = finished.get(timeout=0.1)
                if error := future.exception():
                    error.add_note(f"This happened in {pending[future]}.")
                    raise error
                keep(pending[future], future.result())
                del pending[future]
    finally:
        for future, trial in pending.items():
            if not future.cancel() and future.done() and not future.exception():
                keep(trial, future.result())


def _trials(setup: Trial, degrees: Any, graphs: int) -> list[Trial]:
    """The set-up at each degree, once for each graph."""
    most = setup.nodes - 1
    given = list(degrees) if isinstance(degrees, Iterable) else [degrees]
    if not given or not all(isinstance(x, Real) and 0 < float(x) <= most for x in given):
        raise InputError(f"degrees must be numbers above 0 and at most {most}, not {degrees!r}.")
    # Degrees take turns, so the progress bar's estimate holds and a part of the study is a study.
    return [
        setup._replace(degree=degree, graph=graph)
        for graph in range(whole(graphs, "graphs", 1))
        for degree in dict.fromkeys(map(float, given))
    ]


def _pool(
    executor: Any, workers: int | None, user_methods: tuple[UserMethod, ...]
) -> AbstractContextManager[Submit]:
    if executor is None:
        count = usable_cores() if workers is None else whole(workers, "workers", 1)
        return local_workers(count, user_methods)
    if workers is not None:
        raise InputError("Give workers or executor, not both: an executor has its own workers.")
    if hasattr(executor, "get_executor"):  # A Dask client, whose own futures are of another kind.
        executor = executor.get_executor()
    if not hasattr(executor, "submit"):
        raise InputError(f"executor must be a concurrent.futures executor, not {executor!r}.")
    return nullcontext(partial(executor.submit, _task(user_methods)))


def _rows_in(
    file: Path, trials: list[Trial], user_methods: tuple[UserMethod, ...]
) -> dict[Trial, Result]:
    """The file's rows, all of which must belong to this study."""
    rows, wanted = read_rows(file, user_methods) if file.exists() else {}, set(trials)
    if foreign := [trial for trial in rows if trial not in wanted]:
        name, value = next(
            (name, value)
            for name, value in max(foreign)._asdict().items()
            if all(getattr(trial, name) != value for trial in trials)
        )
        found = f"graphs={value + 1}" if name == "graph" else f"{name}={value!r}"
        raise InputError(
            f"{file} holds a study with other parameters ({found}), so it was left alone. "
            "Use those parameters to resume it, or another path."
        )
    check_unchanged(user_methods, [row.own for row in rows.values()], file)
    return rows


def _progress_bar(done: int, total: int, shown: bool) -> Any:
    from tqdm import tqdm

    # A text bar still shows in a saved notebook, and Jupyter tints stderr like an error.
    stream = sys.stdout if "ipykernel" in sys.modules else sys.stderr
    return tqdm(initial=done, total=total, unit="graph", disable=not shown, file=stream)


def usable_cores() -> int:
    """The cores that this process may use. A container such as Binder's sees far more."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    limits = [cores or 1]
    with suppress(OSError, ValueError):
        quota, period = Path("/sys/fs/cgroup/cpu.max").read_text().split()
        limits.append(math.ceil(int(quota) / int(period)))
    with suppress(KeyError, ValueError):  # JupyterHub sets this.
        limits.append(math.ceil(float(os.environ["CPU_LIMIT"])))
    return max(1, min(limits))


def _task(user_methods: tuple[UserMethod, ...]) -> Callable[[Trial], Result]:
    """What to call on each trial, in whichever process."""
    return partial(measure, user_methods=user_methods) if user_methods else measure


@contextmanager
def local_workers(workers: int, user_methods: tuple[UserMethod, ...] = ()) -> Iterator[Submit]:
    """A way to submit trials. Leaving the block stops those that are still running.

    Each thread hands its trials to a process. The study has its own, so widgets need not wait,
    and a user's function finds this moment's working folder and environment there.
    """
    monitor, pool = Monitor(), Pool(workers, working_folder())
    task = _task(user_methods)

    def work(trial: Trial) -> Result:
        with monitored(monitor):
            return pool.run(task, trial) if workers > 1 else task(trial)

    threads = ThreadPoolExecutor(workers)
    try:
        yield lambda trial: threads.submit(work, trial)
    finally:
        monitor.cancel()
        threads.shutdown(cancel_futures=True)
        pool.stop()
