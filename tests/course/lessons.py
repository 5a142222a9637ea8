"""Reads a lesson's Markdown, and runs the notebook once with probes between its cells.

docs/writing-lessons.md describes the conventions that are read here.
"""

import json
import re
import shutil
import tempfile
from dataclasses import dataclass
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

import nbformat

from tools.notebooks import COURSE
from tools.refresh import executed

LESSONS = sorted(COURSE.glob("*.ipynb"))
_DETAILS = re.compile(r"<details[^>]*>\s*<summary>(.*?)</summary>(.*?)</details>", re.DOTALL)
_FENCE = re.compile(r"^```python\n(.*?)^```", re.DOTALL | re.MULTILINE)
_CODE = re.compile(r"^```.*?^```|`[^`\n]*`", re.DOTALL | re.MULTILINE)
_COMMENT = re.compile(r"<!--\s*(=|assert\b)(.*?)-->", re.DOTALL)
_LINK = re.compile(r"\]\(<?((?:[^()\s>]|\([^()\s]*\))+)>?(?:\s+\"[^\"]*\")?\)|href=\"([^\"]+)\"")


def read(path):
    return nbformat.read(path, as_version=4)


def prose(path):
    return [cell.source for cell in read(path).cells if cell.cell_type == "markdown"]


def folded(markdown, word):
    """The bodies of the <details> blocks that have this word in their summary."""
    return [body for summary, body in _DETAILS.findall(markdown) if word in summary.lower()]


def claims(markdown):
    """Each checked comment: its kind, its expression, and the words that lead up to it."""
    return [
        (found[1], found[2].strip(), _COMMENT.sub(" ", markdown[: found.start()])[-60:])
        for found in _COMMENT.finditer(markdown)
    ]


def anchors(path):
    """A notebook's headings as JupyterLab names them, or a page's as GitHub does."""
    text = "\n".join(prose(path)) if path.suffix == ".ipynb" else path.read_text(encoding="utf-8")
    text = re.sub(r"^```.*?^```|<!--.*?-->", "", text, flags=re.DOTALL | re.MULTILINE)
    titles = [re.sub("[`*]", "", title) for title in re.findall(r"^#+ +(.*?) *$", text, re.M)]
    if path.suffix != ".ipynb":
        titles = [re.sub(r"[^\w -]", "", title.lower()) for title in titles]
    return {title.replace(" ", "-") for title in titles} | {*re.findall(r'\bid="([^"]+)"', text)}


def local_links(path):
    """The file and anchor of each link that stays within the project."""
    text = "\n".join(_COMMENT.sub("", _CODE.sub("", markdown)) for markdown in prose(path))
    parts = (urlsplit(inline or tag) for inline, tag in _LINK.findall(text))
    return [
        ((path.parent / unquote(url.path or path.name)).resolve(), unquote(url.fragment))
        for url in parts
        if not url.scheme
    ]


def broken_links(path):
    return [
        f"{target.name}#{anchor}".rstrip("#")
        for target, anchor in local_links(path)
        if not target.exists() or (anchor and anchor not in anchors(target))
    ]


@dataclass
class Run:
    """What one Run All showed. Exercises are known by names such as "lesson02.ring_flow"."""

    cells: list  # The notebook's own cells, with fresh outputs.
    asked: dict  # The status of each exercise that those cells check.
    solved: dict  # For each exercise, how its worked solutions fared: [status, message] each.
    false_claims: list
    broken_solutions: list


@cache
def run(path):
    """Run All in a fresh kernel, with each claim and worked solution tried where it stands."""
    notebook, root = read(path), str(Path(__file__).parents[2])
    cells = [_probe(f"__import__('sys').path.append({root!r})\n{_PROBE}.start()")]
    for cell in notebook.cells:
        cells.append(cell)
        if cell.cell_type == "markdown":
            blocks = [
                code for body in folded(cell.source, "solution") for code in _FENCE.findall(body)
            ]
            if blocks or claims(cell.source):
                cells.append(
                    _probe(f"{_PROBE}.look(globals(), {blocks!r}, {claims(cell.source)!r})")
                )
    notebook.cells = [*cells, _probe(f"{_PROBE}.finish()")]
    with tempfile.TemporaryDirectory() as folder:
        shutil.copytree(
            path.parent, folder, ignore=shutil.ignore_patterns(".*", "*.ipynb"), dirs_exist_ok=True
        )
        nbformat.write(notebook, Path(folder) / path.name)
        cells = executed(Path(folder) / path.name).cells
    own = [cell for cell in cells if "probe" not in cell.metadata]
    return Run(own, **json.loads(cells[-1].outputs[-1].text))


_PROBE = "__import__('importlib').import_module('tests.course.probe')"


def _probe(code):
    return nbformat.v4.new_code_cell(code, metadata={"probe": True})
