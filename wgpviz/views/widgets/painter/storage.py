"""Stores a painting in its notebook, and loads it when the cell is run again.

The painting travels as a text chunk of the PNG that the save hook stores, so it is there whenever
the picture is. The chunk and its key are a saved format, which must stay readable, so
nothing may re-encode the PNG.
"""

import json
import os
import struct
import threading
import time
import zlib
from base64 import b64decode
from collections.abc import Callable, Iterator
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

from wgpviz.model import InputError
from wgpviz.model.network import Names
from wgpviz.scenarios.painting import Painting, Task
from wgpviz.solver.time_limits import in_background
from wgpviz.views.widgets.base import late_picture

_CHUNK_START = b"tEXtwgpviz painting\0"
_HEADER = 33  # Bytes of a PNG's signature and first chunk.
_PNG = "iVBORw0KGgo"  # How every PNG begins, in base 64.
_DEBOUNCE = 0.7  # Seconds without a stroke before drawing, which would slow the next click.
_cache: dict[tuple[str, str], Any] = {}  # By cell and task. It is newer than the saved notebook.


class PaintingStore:
    """The painting of one task in one cell."""

    def __init__(self, task: Task, cell: str) -> None:
        problem, names = task.problem, Names(task.problem.graph)
        self._task, self._cell = task, cell
        self._links = {json.dumps(sorted(map(names.get, e))): e for e in problem.graph.edges}
        hops = problem.interference if isinstance(problem.interference, int) else 0
        demands = [(names.demand(demand), str(demand.rate)) for demand in problem.demands]
        left = sorted(name for name, link in self._links.items() if task.left.has_edge(*link))
        asked = [left, demands, hops, task.flow, task.slots, str(task.beat)]
        self._key = sha256(json.dumps([asked, self._serialised(task.start)]).encode()).hexdigest()[
            :16
        ]

    def cache(self, painting: Painting) -> None:
        """Keep a painting for as long as this kernel runs."""
        _cache[self._cell, self._key] = self._serialised(painting)

    def embed(self, png: bytes, painting: Painting) -> bytes:
        """The picture, with the painting inside it."""
        chunk = _CHUNK_START + json.dumps({self._key: self._serialised(painting)}).encode()
        whole = struct.pack(">I", len(chunk) - 4) + chunk + struct.pack(">I", zlib.crc32(chunk))
        return png[:_HEADER] + whole + png[_HEADER:]

    def load(self) -> Painting | None:
        """What was last painted here. A notebook that cannot be read has nothing to give."""
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError, InputError):
            written = _cache.get((self._cell, self._key))
            written = next(self._saved(), None) if written is None else written
            return self._task.read({self._links[name]: slots for name, slots in written.items()})  # type: ignore[union-attr]
        return None

    def _serialised(self, painting: Painting) -> dict[str, tuple[int, ...]]:
        return {name: painting[link] for name, link in self._links.items() if link in painting}

    def _saved(self) -> Iterator[Any]:
        # Jupyter tells a kernel its notebook, as it was called when the kernel started.
        name = Path(os.environ["JPY_SESSION_NAME"])
        path = name if name.is_file() else Path(name.name)
        renamed = not path.is_file()
        paths = sorted(Path().glob("*.ipynb"), key=os.path.getmtime)[-1:] if renamed else [path]
        cells = json.loads(paths[0].read_text(encoding="utf-8"))["cells"]
        # Old notebooks store no ids, and then the task alone must tell.
        for cell in (cell for cell in cells if cell.get("id", self._cell) == self._cell):
            for png in _pictures(cell.get("outputs", [])):
                if png[_HEADER + 4 :].startswith(_CHUNK_START):
                    end = _HEADER + 8 + int.from_bytes(png[_HEADER : _HEADER + 4], "big")
                    if self._key in (
                        kept := json.loads(png[_HEADER + 4 + len(_CHUNK_START) : end])
                    ):
                        yield kept[self._key]


def _pictures(value: Any) -> Iterator[bytes]:
    """Each PNG in some outputs. Where the save hook is off, ours is still in the metadata."""
    if isinstance(value, str) and value.startswith(_PNG):
        yield b64decode(value)
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _pictures(item)


class SavedPicture:
    """A painter's place in one cell. Make it just before the painter is displayed there."""

    def __init__(self, store: PaintingStore) -> None:
        self.store, self.png = store, b""
        self._send, self._lock, self._strokes = late_picture(), threading.Lock(), 0

    def update(self, painting: Painting, draw: Callable[[], bytes]) -> None:
        """Store a painting at once, under the old picture, and the new picture soon after."""
        with self._lock:
            self._strokes += 1
            self.store.cache(painting)
            self._send(self.store.embed(self.png, painting))
            in_background(self._redraw, self._strokes, painting, draw)

    def _redraw(self, stroke: int, painting: Painting, draw: Callable[[], bytes]) -> None:
        time.sleep(_DEBOUNCE)
        png = draw() if stroke == self._strokes else b""
        with self._lock:
            if stroke == self._strokes:
                self.png = png
                self._send(self.store.embed(png, painting))
