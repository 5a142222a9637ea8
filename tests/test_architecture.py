"""The package keeps the shape that docs/architecture.md gives it."""

import ast
import re
import subprocess
import sys
from pathlib import Path

import networkx as nx
import pytest

ROOT = Path(__file__).parents[1]
PAGE = (ROOT / "docs" / "architecture.md").read_text("utf-8")
MODULES = sorted((ROOT / "wgpviz").rglob("*.py"))
ALLOWED = {  # What each package may import, in the order of the page's table.
    "model": "",
    "disk": "model",
    "solver": "model",
    "single": "model solver",
    "protection.core": "model solver",
    "protection.heuristics": "model solver single protection.core",
    "protection.exact": "model solver protection.core protection.heuristics",
    "protection.milp": "model disk solver protection.core protection.heuristics",
    "protection": "model solver",
    "files": "model disk",
    "scenarios": "model solver single protection",
    "views": "model disk solver single protection files scenarios",
    "jupyter": "model solver views",
    "course": "model disk solver single protection files scenarios views jupyter",
    "lectures": "model disk solver scenarios views jupyter",
    "cli": "model disk solver single protection files scenarios views course lectures wgpviz",
}


def within(module, package):
    return f"{module}.".startswith(f"{package}.")


def imports(source):
    """Every name of ours that the source imports, inside functions too, without ``wgpviz.``."""
    for node in ast.walk(ast.parse(source)):
        names = []
        if isinstance(node, ast.ImportFrom):
            assert not node.level, "Imports are absolute."
            names = [f"{node.module}.{alias.name}" for alias in node.names]
        elif isinstance(node, ast.Import):
            names = [alias.name for alias in node.names]
        yield from (name.removeprefix("wgpviz.") for name in names if within(name, "wgpviz"))


def forbidden(module, source):
    row = max((row for row in ALLOWED if within(module, row)), key=len)
    allowed = [row, *ALLOWED[row].split()]
    return [
        name
        for name in imports(source)
        if name != "__version__"
        and ("._" in name or not any(within(name, other) for other in allowed))
    ]


def test_the_page_lists_each_package_below_those_that_it_imports():
    listed = re.findall(r"^\| `([\w.]+)` \|", PAGE.partition("\n## ")[0], re.MULTILINE)
    assert listed == list(ALLOWED)
    for place, package in enumerate(listed):
        assert set(ALLOWED[package].split()) - {"wgpviz"} <= set(listed[:place])


def test_imports_point_the_way_that_the_table_says():
    found = {}
    for path in MODULES:
        module = ".".join(path.relative_to(ROOT / "wgpviz").with_suffix("").parts)
        if module not in ("__init__", "__main__", "public"):
            found[module] = forbidden(module, path.read_text("utf-8"))
    assert {module: names for module, names in found.items() if names} == {}


@pytest.mark.parametrize(
    ("module", "source"),
    [
        ("model.plan", "def f():\n    from wgpviz.views import assets"),
        ("model.plan", "import wgpviz as wgp"),
        ("protection.heuristics.minimum", "from wgpviz.protection import exact"),
        ("views.assets", "import wgpviz.course.examples"),
        ("course.arrivals", "from wgpviz.course.examples import _network"),
    ],
)
def test_a_wrong_import_would_be_found(module, source):
    assert forbidden(module, source)


def import_circles(sources):
    """The groups of modules that import each other. ``sources`` has each module's text by name."""
    graph = nx.DiGraph()
    for module, source in sources.items():
        for name in imports(source):
            homes = [other for other in sources if within(name, other)]
            graph.add_edges_from((module, home) for home in sorted(homes, key=len)[-1:])
    return [sorted(group) for group in nx.strongly_connected_components(graph) if len(group) > 1]


def test_no_modules_import_each_other_in_a_circle():
    names = (".".join(path.relative_to(ROOT / "wgpviz").with_suffix("").parts) for path in MODULES)
    sources = {
        name.removesuffix(".__init__"): path.read_text("utf-8")
        for name, path in zip(names, MODULES, strict=True)
    }
    assert import_circles(sources) == []


@pytest.mark.parametrize("hidden", ["def f():", "if TYPE_CHECKING:"])
def test_a_hidden_circle_would_be_found(hidden):
    sources = {"a": "from wgpviz.a.b import x", "a.b": f"{hidden}\n    from wgpviz.a import y"}
    assert import_circles(sources) == [["a", "a.b"]]


def test_the_files_that_the_page_names_exist():
    named = re.findall(r"`([\w/]+/\w+\.py)`", PAGE)
    assert len(named) >= 8
    assert [name for name in named if not (ROOT / "wgpviz" / name).exists()] == []


def test_a_type_checker_sees_the_public_names(tmp_path):
    pytest.importorskip("mypy")
    script = tmp_path / "script.py"
    script.write_text(
        "import wgpviz as wgp\n"
        "slots: int = wgp.protect(wgp.examples.fig1(), []).slots\n"
        "wgp.protcet(nonsense=4)\n"
        "wgp.protect(wgp.examples.fig1(), [], nonsense=4)\n"
    )
    # The libraries' own types play no part, and take most of the time to read.
    options = ["--no-site-packages", "--ignore-missing-imports", "--follow-imports=silent"]
    command = [sys.executable, "-m", "mypy", *options, f"--cache-dir={tmp_path}", script]
    said = subprocess.run(command, cwd=ROOT, capture_output=True, text=True).stdout
    assert re.findall(r"script.py:(\d): error", said) == ["3", "4"], said
