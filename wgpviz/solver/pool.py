"""Runs functions in a kept-warm worker process, which can be killed where CBC cannot be stopped.

The worker is a plain subprocess, so scripts need no ``__main__`` guard, and daemonic processes
such as Dask's workers can start one.
"""

import atexit
import os
import pickle
import queue
import subprocess
import sys
import threading
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

from wgpviz.model import SolverError
from wgpviz.solver.watch import checkpoint

Result = TypeVar("Result")
_POLL_SECONDS = 0.02


class _Worker:
    def __init__(self) -> None:
        package_parent = str(Path(__file__).parents[2])
        # -P: a student's own mip.py or random.py in the working folder must not shadow ours.
        code = (
            f"import sys; sys.path += [{package_parent!r}]; from wgpviz.solver.worker import serve"
        )
        self.owner = os.getpid()
        self.process = subprocess.Popen(
            [sys.executable, "-P", "-c", f"{code}; serve()"],
            stdin=subprocess.PIPE,
            stdout=subprocess.PIPE,
            stderr=subprocess.DEVNULL,
            env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
            start_new_session=True,  # An interrupt is for the caller, who then kills the worker.
        )

    def call(self, request: bytes) -> tuple[bool, Any]:
        """Whether the call returned, and its result or exception."""
        replies: queue.SimpleQueue[tuple[bool, Any] | None] = queue.SimpleQueue()
        threading.Thread(target=self._exchange, args=(request, replies), daemon=True).start()
        while True:
            checkpoint()
            with suppress(queue.Empty):
                if (reply := replies.get(timeout=_POLL_SECONDS)) is not None:
                    return reply
                self.kill()
                raise SolverError(
                    f"The solver's process stopped unexpectedly (code {self.process.returncode})."
                    " Nothing else is affected, and the next solve starts a new one."
                )

    def _exchange(self, request: bytes, replies: "queue.SimpleQueue[Any]") -> None:
        assert self.process.stdin is not None and self.process.stdout is not None
        try:
            pickle.dump(request, self.process.stdin)
            self.process.stdin.flush()
            replies.put(pickle.load(self.process.stdout))
        except Exception:  # A dying process can cut the stream anywhere.
            replies.put(None)

    def usable(self) -> bool:
        return self.owner == os.getpid() and self.process.poll() is None

    def kill(self) -> None:
        if self.owner == os.getpid():  # A forked child must leave its parent's worker alone.
            self.process.kill()
            self.process.wait()
            for pipe in (self.process.stdin, self.process.stdout):
                with suppress(OSError):
                    assert pipe is not None
                    pipe.close()


# Solves in different threads each get a worker. One is kept for next time.
_idle: list[_Worker] = []


def _take() -> _Worker:
    with suppress(IndexError):
        while not (worker := _idle.pop()).usable():
            worker.kill()
        return worker
    return _Worker()


def _give_back(worker: _Worker) -> None:
    if _idle:
        worker.kill()
    else:
        _idle.append(worker)


def run(function: Callable[..., Result], *args: Any) -> Result:
    """Call a module-level function in the worker, and return its result or raise its error.

    A time limit, a cancelled Watch or an interrupt kills the worker at once.
    """
    checkpoint()
    request = pickle.dumps((function, args))
    worker = _take()
    try:
        returned, value = worker.call(request)
    except BaseException:
        worker.kill()
        raise
    _give_back(worker)
    if not returned:
        raise value
    result: Result = value
    return result


@atexit.register
def _stop() -> None:
    while _idle:
        _idle.pop().kill()
