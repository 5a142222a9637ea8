"""The examples in the README, the docs and the answers run, and their links lead somewhere."""

import doctest
import os
import re
import subprocess
import sys
from pathlib import Path
from urllib.parse import unquote

import pytest

import wgpviz as wgp
from wgpviz.course import experiments

ROOT = Path(__file__).parents[1]
ANSWERS = sorted(ROOT.glob("answers/*.md"))
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md")), *ANSWERS]
FENCE = re.compile(r"^( *)(`{3,})(\w*).*\n((?:.*\n)*?) *\2 *$", re.MULTILINE)


def name(page):
    return page.relative_to(ROOT).as_posix()


def program(text):
    """A page's Python fences, each on its own lines, so that a traceback points into the page."""
    code = ""
    for fence in FENCE.finditer(text):
        if fence[3] == "python":
            code += "\n" * (text.count("\n", 0, fence.start(4)) - code.count("\n"))
            code += "".join(line.removeprefix(fence[1]) for line in fence[4].splitlines(True))
    return code


def anchors(page):
    """The fragments that GitHub makes of a page's headings."""
    headings = re.findall(r"^#+ (.*)", FENCE.sub("", page.read_text("utf-8")), re.MULTILINE)
    return {re.sub(r"[^\w\- ]", "", heading.lower()).replace(" ", "-") for heading in headings}


def broken_links(page):
    prose = re.sub(r"`[^`\n]*`", "", FENCE.sub("", page.read_text("utf-8")))
    links = re.findall(r"""(?:\]\(|^\[[^\]^]+\]: |\b(?:src|href)=")([^\s)"]+)""", prose, re.M)
    broken = []
    for link in links:
        path, _, fragment = unquote(link).partition("#")
        target = page.parent / path if path else page
        if not re.match(r"\w+:", link) and (
            not target.exists()
            or (fragment and target.suffix == ".md" and fragment not in anchors(target))
        ):
            broken.append(link)
    return broken


@pytest.mark.slow
@pytest.mark.parametrize("page", [p for p in PAGES if program(p.read_text("utf-8"))], ids=name)
def test_the_examples_run_top_to_bottom(page, tmp_path):
    script, folder = tmp_path / f"page_{page.name}.py", tmp_path / "empty"
    script.write_text(program(page.read_text("utf-8")), "utf-8")
    folder.mkdir()
    # As in a notebook, the code is not in a __main__ file that other processes would import.
    code = f"exec(compile(open({str(script)!r}, 'rb').read(), {str(script)!r}, 'exec'))"
    environment = {**os.environ, "MPLBACKEND": "agg", "PYTHONUTF8": "1"}
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=folder, env=environment, capture_output=True, timeout=600
    )
    assert done.returncode == 0, done.stderr.decode(errors="replace")


@pytest.mark.parametrize(
    "module", [wgp, wgp.examples, wgp.counterexamples, wgp.reductions, experiments]
)
def test_a_public_docstrings_example_imports_all_that_it_uses(module):
    promised = set(re.findall(r"`(\w+)`", (ROOT / "docs/api.md").read_text("utf-8")))
    values = [getattr(module, each) for each in sorted(promised & set(dir(module)))]
    examples = [
        doctest.DocTestParser().get_doctest(value.__doc__, {}, value.__name__, None, None)
        for value in filter(callable, values)
    ]
    results = {each.name: doctest.DocTestRunner().run(each) for each in examples}
    assert any(result.attempted for result in results.values())
    assert [name for name, result in results.items() if result.failed] == []


@pytest.mark.parametrize("page", PAGES, ids=name)
def test_relative_links_resolve(page):
    assert broken_links(page) == []


@pytest.mark.slow
def test_the_command_line_page_shows_what_the_command_prints(tmp_path):
    text = (ROOT / "docs/command-line.md").read_text("utf-8")
    fence = FENCE.search(text)
    links = re.findall(r"(\w)–(\w)", text[: fence.start()])
    (tmp_path / "links.csv").write_text("\n".join(map(",".join, [("source", "target"), *links])))
    command, _, shown = fence[4].removeprefix("$ ").partition("\n")
    printed = subprocess.check_output(
        [sys.executable, "-X", "utf8", "-m", *command.split()], cwd=tmp_path, encoding="utf-8"
    )
    assert printed.split() == shown.split()


def test_each_page_of_answers_is_named_after_a_lesson():
    lessons = {path.stem for path in ROOT.glob("notebooks/*.ipynb")}
    assert {page.stem for page in ANSWERS} - lessons <= {"README"}


def test_the_index_lists_every_page():
    listed = set(re.findall(r"\]\(([\w-]+\.md)\)", (ROOT / "docs/index.md").read_text("utf-8")))
    assert listed == {page.name for page in ROOT.glob("docs/*.md")} - {"index.md"}


@pytest.mark.parametrize("lesson", sorted(ROOT.glob("notebooks/*.ipynb")), ids=name)
def test_a_lesson_is_listed_with_the_time_that_it_states(lesson):
    text = lesson.read_text("utf-8")
    title = re.search(r'"# (\d+\. .*?)(?:\\n)?"', text)[1]
    minutes = re.search(r"about (\d+) minutes", text)[1]
    row = rf"\[{re.escape(title)}\]\({name(lesson)}\) \|[^|]+\| {minutes}\b"
    assert re.search(row, (ROOT / "README.md").read_text("utf-8"))


def test_the_teaching_page_lists_the_exercises_that_depend_on_a_name():
    found = []
    for lesson in sorted(ROOT.glob("notebooks/*.ipynb")):
        parts = re.split(r"### Exercise ([\d.]+)", lesson.read_text("utf-8"))
        found += [
            n for n, text in zip(parts[1::2], parts[2::2], strict=True) if "seed=name" in text
        ]
    page = (ROOT / "docs/teaching.md").read_text("utf-8")
    assert re.findall(r"\d+\.\d", re.search(r"name or number: (.*?)\.\s", page, re.S)[1]) == found


def test_these_checks_find_what_they_look_for(tmp_path):
    page = tmp_path / "page.md"
    page.write_text(
        "# A `title`\n[a](#a-title) [b](#other) ![c](gone.png) [d](page.md) `[e](code)`\n"
        "- item\n  ```python\n  x = [1][0](2)\n  ```\n```sh\nls\n```\n```python\ny = 2\n```\n"
    )
    assert broken_links(page) == ["#other", "gone.png"]
    lines = program(page.read_text()).splitlines()
    assert {i: line for i, line in enumerate(lines, 1) if line} == {
        5: "x = [1][0](2)",
        11: "y = 2",
    }
