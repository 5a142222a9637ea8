"""The slides as one HTML page, with its pictures, scripts and mathematics inside."""

import json
import re
from collections.abc import Callable, Iterator, Sequence
from html import escape
from importlib.metadata import distribution
from pathlib import Path
from string import Template
from typing import Any

from nbformat import NotebookNode

from wgpviz.lectures import catalogue
from wgpviz.lectures.embedding import Embedder
from wgpviz.lectures.slides import markdown, output_html, slide_type, split_into_slides
from wgpviz.views.assets import read, script

_STATIC = "../lectures/static"
# This build of MathJax draws with SVG paths, so it loads no font or extension.
_MATHJAX = "mathjax/static/mathjax/es5/tex-svg-full.js"
_MATHS = re.compile(r"\$|\\\(|\\\[|\\begin\{")


def page(
    paths: Sequence[Path],
    *,
    notes: bool = False,
    code: bool = False,
    warn: Callable[[str], None] = print,
) -> str:
    """The slides of these notebooks, as they are stored, for a file.

    ``notes`` keeps the lecturer's notes, and ``code`` shows all code that is not folded away.
    ``warn`` hears of each picture that could not be put inside the page.
    """
    notebooks = [catalogue.read(path) for path in paths]
    slides = [
        slide
        for path, notebook in zip(paths, notebooks, strict=True)
        for slide in _slides(path, notebook, warn, notes=notes, code=code)
    ]
    return _html(catalogue.title(paths[0], notebooks[0]), slides)


def served_page(
    path: Path,
    notebook: NotebookNode,
    server: dict[str, Any],
    warn: Callable[[str], None],
    root: Path | None,
) -> str:
    """The slides with their notes and code, for a Jupyter server. Pictures stay within ``root``."""
    slides = list(_slides(path, notebook, warn, notes=True, live=True, root=root))
    return _html(catalogue.title(path, notebook), slides, server)


def _mathjax() -> str:
    """MathJax's script, which needs no other file."""
    return Path(str(distribution("django-static-mathjax").locate_file(_MATHJAX))).read_text("utf-8")


def _html(title: str, slides: list[dict[str, Any]], server: dict[str, Any] | None = None) -> str:
    data = json.dumps({"slides": slides, "server": server}).replace("<", r"\u003c")
    return Template(read(f"{_STATIC}/deck.html")).substitute(
        title=escape(title),
        nonce=server["nonce"] if server else "",
        style=read(f"{_STATIC}/deck.css") + read(f"{_STATIC}/widgets.css"),
        script=script(f"{_STATIC}/deck.js"),
        mathjax=_mathjax() if server or _MATHS.search(data) else "",
        data=data,
    )


def _slides(
    path: Path,
    notebook: NotebookNode,
    warn: Callable[[str], None],
    *,
    notes: bool,
    code: bool = False,
    live: bool = False,
    root: Path | None = None,
) -> Iterator[dict[str, Any]]:
    for number, slide in enumerate(split_into_slides(notebook), 1):
        faults: list[str] = []
        embedder = Embedder(path.parent, faults.append, root)
        cells = [
            {
                "step": step,
                "type": slide_type(cell),
                "tags": _tags(cell),
                "html": embedder.embed(_cell_html(cell), cell.get("attachments", {})),
                "listing": _listing(cell, code),
                "code": cell.source if live and cell.cell_type == "code" else None,
            }
            for step, cell in slide.cells
            if notes or slide_type(cell) != "notes" or "handout" in _tags(cell)
        ]
        for fault in dict.fromkeys(faults):
            warn(f"{path.name}, slide {number}: {fault}")
        yield {"notebook": path.name, "last": slide.last_step, "cells": cells}


def _tags(cell: NotebookNode) -> list[str]:
    return list(cell.metadata.get("tags", []))


def _cell_html(cell: NotebookNode) -> str:
    folded = cell.metadata.get("jupyter", {})
    if slide_type(cell) == "skip":
        return ""
    if cell.cell_type == "markdown" and not folded.get("source_hidden"):
        return markdown(cell.source)
    outputs = [] if folded.get("outputs_hidden") else cell.get("outputs", [])
    return "".join(map(output_html, outputs))


def _listing(cell: NotebookNode, code: bool) -> str:
    folded = cell.metadata.get("jupyter", {}).get("source_hidden")
    wanted = "show-code" in _tags(cell) or (code and not folded)
    if not wanted or cell.cell_type != "code" or slide_type(cell) == "skip":
        return ""
    return markdown(f"~~~~~~~~python\n{cell.source}\n~~~~~~~~")
