"""The pages that have no file of their own: the front page, the lectures and the reference."""

import base64
import inspect
import re
from functools import cached_property
from pathlib import Path
from string import Template
from types import FunctionType, ModuleType
from typing import Any

from traitlets import TraitType

import wgpviz as wgp
from website import ROOT
from website.lessons import Stage
from website.links import binder
from website.recording import record
from wgpviz.course import experiments
from wgpviz.jupyter import alt_text, image_html
from wgpviz.lectures import catalogue
from wgpviz.lectures.page import page
from wgpviz.views.figure import to_png

_TOPICS = {  # A page of the reference for each part of the package.
    "model": "Networks and results",
    "single": "One demand",
    "protection": "Many demands",
    "scenarios": "Reasons and packets",
    "views": "Pictures and widgets",
    "files": "Files",
}


def write_front(stage: Stage, lessons: list[Path]) -> None:
    """Fig. 1, the three ways in, and the navigation."""
    explorer = wgp.explore(wgp.examples.fig1(), play=True)
    png = base64.b64encode(to_png(explorer.flow)).decode()
    still = stage.with_picture_files(image_html(png, alt_text(png)))
    groups = {
        "Lessons": [path.stem for path in lessons],
        "Slides": ["lectures/index"],
        **manual(ROOT / "docs"),
        "Package": ["Overview <README>", "reference/index"],
    }
    text = Template((ROOT / "website" / "front.md").read_text("utf-8")).substitute(
        figure=stage.player("front", record(explorer), still, lessons[0].name),
        lessons=len(lessons),
        lectures=len(catalogue.lectures()),
        first=lessons[0].stem,
        navigation="\n".join(
            _toctree(pages, f":caption: {name}", ":hidden:") for name, pages in groups.items()
        ),
    )
    stage.write("index.md", text)


def manual(docs: Path) -> dict[str, list[str]]:
    """The manual's pages, under the headings by which its index lists them."""
    left = [path.relative_to(docs).with_suffix("").as_posix() for path in docs.rglob("*.md")]
    groups = {"Manual": ["index"]} if "index" in left else {}
    parts = (
        re.split(r"^## +(.+)", (docs / "index.md").read_text("utf-8"), flags=re.M) if groups else []
    )
    left = sorted(set(left) - {"index"})
    for heading, text in zip(parts[1::2], parts[2::2], strict=True):
        linked = dict.fromkeys(re.findall(r"\]\(([\w/-]+)\.md\b", text))
        groups[heading] = [name for name in linked if name in left]
        left = [name for name in left if name not in linked]
    groups["More" if groups else "Manual"] = left
    return {name: [f"docs/{each}" for each in pages] for name, pages in groups.items() if pages}


def write_lectures(stage: Stage) -> None:
    """Each lecture as the students' export, which has none of the lecturer's notes."""
    rows = []
    for number, path in catalogue.lectures().items():
        deck = page([path], warn=_refuse)
        deck = re.sub(r'(href=\\"[\w./-]+)\.ipynb', r"\1.html", deck)
        deck = re.sub(r'\\u003cspan class=\\"notebook-only\\">.*?\\u003c/span>', "", deck)
        stage.write(f"_extra/lectures/{path.stem}.html", deck)
        live = f" · [live on Binder]({binder(stage.repository, f'wgpviz/lecture/{number}')})"
        link = f"[{catalogue.title(path)}]({path.stem}.html)"
        rows.append(f"{number}. {link}{live if stage.repository else ''}")
    text = Template((ROOT / "website" / "lectures.md").read_text("utf-8"))
    stage.write("lectures/index.md", text.substitute(lectures="\n".join(rows)))


def _refuse(fault: str) -> None:
    raise SystemExit(fault)


def write_reference(stage: Stage) -> None:
    """What docs/api.md promises, in its order, for Sphinx's autodoc."""
    promises = (ROOT / "docs" / "api.md").read_text("utf-8")
    rows = re.findall(r"^\| `(\w+)(?:\(\))?` \|(.*)", promises, re.MULTILINE)
    members = {name: re.findall(r"`(\w+)`", row) for name, row in rows}
    public = {f"wgpviz.{name}": getattr(wgp, name) for name in _promised(wgp, promises)}
    pages: dict[str, tuple[str, dict[str, Any]]] = {}
    for part, title in _TOPICS.items():
        home = f"wgpviz.{part}."
        pages[part] = title, {k: v for k, v in public.items() if _home(v).startswith(home)}
    for module in (wgp.examples, wgp.counterexamples, wgp.reductions, experiments):
        part = module.__name__.rpartition(".")[2]
        # The two colons make `examples.fig1` a member of wgpviz, which is how it is reached.
        prefix = module.__name__ if module is experiments else f"wgpviz::{part}"
        listed = promises.partition(f".{part}`: ")[2].partition("\n-")[0]
        names = _promised(module, listed)
        pages[part] = part.capitalize(), {f"{prefix}.{n}": getattr(module, n) for n in names}
    for part, (title, entries) in pages.items():
        text = f"{title}\n{'=' * len(title)}\n\n"
        if part == "experiments":
            text += "These come with ``from wgpviz.course import experiments``. "
            text += "The first is also ``wgp.study``.\n\n"
        for name, value in entries.items():
            text += _entry(name, value, members.get(name.removeprefix("wgpviz."), []))
        stage.write(f"reference/{part}.rst", text)
    words = (
        "These pages hold the docstrings, as `help()` shows them. After `import wgpviz as wgp`, "
        "`protect` is `wgp.protect`, and `examples.fig1` is `wgp.examples.fig1`. A class that is "
        "shown with no arguments is not imported, but returned by the function above it. "
        "[The public interface](../docs/api.md) says which names later versions keep."
    )
    stage.write(
        "reference/index.md", f"# Reference\n\n{words}\n\n{_toctree(list(pages), ':maxdepth: 2')}"
    )


def _home(value: object) -> str:
    return value.__module__ if callable(value) else ""


def _promised(module: ModuleType, text: str) -> list[str]:
    return [name for name in dict.fromkeys(re.findall(r"`(\w+)`", text)) if name in dir(module)]


def _entry(name: str, value: Any, members: list[str]) -> str:
    """A name, with these members of it or of what it returns."""
    if isinstance(value, dict):
        items = (f"   ``{k}``\n      {v.__doc__.splitlines()[0]}" for k, v in value.items())
        return "\n\n".join([f".. data:: {name.rpartition('.')[2]}", *items, ""])
    if not inspect.isclass(value):
        text = f".. autofunction:: {name}\n\n"
        if members:
            result = value.__annotations__["return"]
            result = value.__globals__[result] if isinstance(result, str) else result
            text += _entry(f"{result.__module__}.{result.__name__}()", result, members)
        return text
    if issubclass(value, Exception):
        return f".. autoexception:: {name}\n   :show-inheritance:\n\n"
    # The class's own docstring describes its plain fields.
    kinds = (FunctionType, property, cached_property, TraitType)
    described = [each for each in members if isinstance(getattr(value, each, None), kinds)]
    option = f"   :members: {', '.join(described)}\n" if described else ""
    return f".. autoclass:: {name}\n{option}\n"


def _toctree(pages: list[str], *options: str) -> str:
    return "\n".join(["```{toctree}", *options, "", *pages, "```", ""])
