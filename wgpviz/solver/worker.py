"""The worker process: reads calls from standard input and writes their results back."""

import os
import pickle
import queue
import sys
import threading
from contextlib import suppress
from typing import Any

from wgpviz.model import SolverError


def new_model() -> Any:
    """An empty, quiet ``mip.Model`` that uses CBC, or a SolverError if CBC will not load."""
    try:
        import mip

        model = mip.Model(solver_name=mip.CBC)
        # cffi looks a function up under a lock. If the first lookup of this one comes from the
        # garbage collector while cffi holds that lock, the process hangs for ever.
        _ = sys.modules["mip.cbc"].cbclib.Cbc_deleteModel
    except Exception as error:
        raise SolverError(
            f"Python-MIP could not load the CBC solver ({type(error).__name__}: {error}). "
            "Drawing and the heuristics work without it."
        ) from None
    model.verbose = 0
    model.threads = 1
    return model


def _listen(requests: "queue.SimpleQueue[bytes]") -> None:
    # Reading in a thread notices the caller's death even in the middle of a solve.
    try:
        with open(sys.stdin.fileno(), "rb", closefd=False) as pipe:
            while True:
                requests.put(pickle.load(pipe))
    finally:
        os._exit(0)


def serve() -> None:
    """Answer calls until the caller closes the pipe."""
    replies = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # CBC prints whatever `verbose` says.
    with suppress(SolverError):  # Loads CBC ahead of the first call, which reports any failure.
        new_model()
    requests: queue.SimpleQueue[bytes] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(requests,), daemon=True).start()
    while True:
        try:
            function, args = pickle.loads(requests.get())
            reply = pickle.dumps((True, function(*args)))
        except Exception as error:
            reply = pickle.dumps((False, error))
        replies.write(reply)
        replies.flush()
