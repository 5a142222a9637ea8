"""Turns a stored lesson into one that is true of a web page, where no cell can be run."""

import base64
import gzip
import hashlib
import io
import json
import re
from dataclasses import dataclass
from html import escape
from pathlib import Path
from typing import Any

import nbformat
from nbformat import NotebookNode
from PIL import Image

from website.links import binder
from website.recording import recordings
from wgpviz.jupyter import STILL_NOTE, image_html

_COMMENT = re.compile(r"<!--.*?-->", re.DOTALL)
_PICTURE = re.compile(r'src="data:image/png;base64,([^"]+)"')
_NOTEBOOK_ONLY = re.compile(r' ?<span class="notebook-only">.*?</span>')
_NEEDS_PYTHON = re.compile(r'<span class="needs-python">(.*?)</span>')
_WIDEST = 800  # Pixels. A phone would shrink a wider picture too far, so it scrolls instead.


@dataclass
class Stage:
    """The folder from which Sphinx builds, and what the pages in it have in common."""

    folder: Path
    repository: str
    cache: Path

    def write(self, name: str, data: str | bytes) -> str:
        """Put a file in the folder, and return its name."""
        (path := self.folder / name).parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(data.encode() if isinstance(data, str) else data)
        return name

    def write_data(self, name: str, value: Any) -> None:
        """A file for replay.js. It is a script, since a page opened from disk cannot fetch."""
        data = base64.b64encode(gzip.compress(json.dumps(value).encode(), mtime=0)).decode()
        self.write(f"_static/recordings/{name}.js", f'document.currentScript.value = "{data}";')

    def with_picture_files(self, html: str) -> str:
        """The HTML of a top-level page, with each picture in a file that loads when it is near."""

        def as_file(match: re.Match[str]) -> str:
            png = base64.b64decode(match[1])
            name = self.write(f"_static/pictures/{hashlib.sha256(png).hexdigest()[:16]}.png", png)
            width, height = Image.open(io.BytesIO(png)).size
            wide = f' class="wide" style="--width: {width}px"' if width > _WIDEST else ""
            return f'src="{name}" width="{width}" height="{height}" loading="lazy"{wide}'

        return _PICTURE.sub(as_file, html)

    def player(self, name: str, recording: dict[str, Any], still: str, notebook: str) -> str:
        """A stored picture, which replay.js replaces by the widget."""
        self.write_data(name, recording)
        remedy = f"<template>{self.remedy(notebook)}</template>"
        return f'<div class="recorded" data-recording="{name}">{still}{remedy}</div>'

    def remedy(self, notebook: str) -> str:
        """How to get Python for this notebook, as a sentence in HTML."""
        if self.repository:
            return f'<a href="{self.address(notebook)}">Open the notebook on Binder</a>.'
        return (
            "In a copy of wgpviz, run <code>make lab</code>, or <code>pip install .</code> and "
            f"then <code>wgpviz lab</code>, and open <code>{escape(notebook)}</code>."
        )

    def address(self, notebook: str) -> str:
        """Binder, or else the install commands at the top of the lesson."""
        path = f"lab/tree/notebooks/{notebook}"
        return binder(self.repository, path) if self.repository else "#run"


def write_lesson(path: Path, stage: Stage) -> None:
    """Put the lesson on the stage, with its pictures and recordings."""
    notebook = nbformat.read(path, as_version=4)
    cells, address = notebook.cells, stage.address(path.name)
    remedy = f'<a href="{address}">Open the notebook</a>.'
    code = [cell.source if cell.cell_type == "code" else "" for cell in cells]
    shown = [i for i, cell in enumerate(cells) if any(map(_can_replay, cell.get("outputs", [])))]
    recorded = recordings(code, shown, stage.cache)
    for i, cell in enumerate(cells):
        cell.metadata = {}
        if cell.cell_type == "markdown":
            cell.source = for_the_web(cell.source, address)
        outputs = [o for o in cell.get("outputs", []) if _plain(o) != STILL_NOTE]
        for output in (o for o in outputs if "data" in o):
            html = stage.with_picture_files(_html(output))
            if i in recorded and output is outputs[-1]:
                html = stage.player(f"{path.stem}-{i}", recorded[i], html, path.name)
            elif "wgpviz" in output.metadata:
                what = "Painting" if _is_painter(output) else "This widget"
                html = f'<div class="still">{_note(f"{what} needs Python. {remedy}")}{html}</div>'
            elif _plain(output).startswith("Not answered yet"):
                html = _note(f"Answering and checking need Python. {remedy}")
            if html:
                output.data = {"text/html": html}
        if cell.cell_type == "code":
            cell.outputs = outputs
    if cells[-1].source.startswith(("Previous:", "Next:")):  # The theme has these links.
        cells.pop()
    words = f"Running or changing the code on this page needs Python. {stage.remedy(path.name)}"
    top = _note(words, ' id="run"')
    title, _, rest = cells[0].source.partition("\n")
    cells[0].source = f"{title}\n\n{top}\n{rest}"
    stage.write(path.name, nbformat.writes(notebook))


def for_the_web(markdown: str, address: str) -> str:
    """Obey the marks that docs/website.md describes, and drop the comments."""

    def in_the_notebook(match: re.Match[str]) -> str:
        words = match[1]
        if words.endswith("."):
            return f"[In the notebook]({address}), {words[0].lower()}{words[1:]}"
        return f"{words} [in the notebook]({address})"

    markdown = _NOTEBOOK_ONLY.sub("", _COMMENT.sub("", markdown))
    return _NEEDS_PYTHON.sub(in_the_notebook, markdown)


def _plain(output: NotebookNode) -> str:
    return str(output.get("data", {}).get("text/plain", ""))


def _is_painter(output: NotebookNode) -> bool:
    return _plain(output).startswith("<Painter")


def _can_replay(output: NotebookNode) -> bool:
    """A painter has too many states to record."""
    return "wgpviz" in output.get("metadata", {}) and not _is_painter(output)


def _html(output: NotebookNode) -> str:
    if "text/html" not in output.data and "image/png" in output.data:
        return image_html(output.data["image/png"], _plain(output))
    return str(output.data.get("text/html", ""))


def _note(html: str, attributes: str = "") -> str:
    return f'<p class="needs-python"{attributes}>{html}</p>'
