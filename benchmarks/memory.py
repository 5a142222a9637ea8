"""The peak memory of this process together with the kernels and solver workers under it."""

import threading
from contextlib import suppress

import psutil

# Browsers, servers and the CP-SAT baseline are not part of what a student's kernel holds.
_COUNTED = ("wgpviz.solver.worker", "ipykernel_launcher", "wgpviz.course.experiments")


class PeakMemory(threading.Thread):
    """Samples resident memory twice a second, while its ``with`` block runs."""

    def __init__(self) -> None:
        super().__init__(daemon=True)
        self.megabytes, self._done = 0.0, threading.Event()

    def __enter__(self) -> "PeakMemory":
        self.start()
        return self

    def __exit__(self, *error: object) -> None:
        self._done.set()
        self.join()

    def run(self) -> None:
        me = psutil.Process()
        while True:
            total = me.memory_info().rss
            for child in me.children(recursive=True):
                with suppress(psutil.Error):
                    if any(word in " ".join(child.cmdline()) for word in _COUNTED):
                        total += child.memory_info().rss
            self.megabytes = max(self.megabytes, total / 1e6)
            if self._done.wait(0.5):
                return
