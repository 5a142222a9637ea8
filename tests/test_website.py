"""The website's links and wording. tests/browser/test_website.py builds it and clicks it."""

import nbformat
import pytest

from website import ROOT, links, pages
from website.lessons import Stage, for_the_web, write_lesson

pytestmark = pytest.mark.slow
PYTHON, ONLY = '<span class="needs-python">', '<span class="notebook-only">'


@pytest.mark.parametrize(
    "address",
    [
        "https://github.com/a-b/c.d",
        "https://github.com/a-b/c.d.git",
        "https://user:secret@github.com/a-b/c.d/",
        "git@github.com:a-b/c.d.git",
        "ssh://git@github.com/a-b/c.d.git",
    ],
)
def test_each_form_of_address_gives_the_repository(address):
    assert links.repository(address) == "a-b/c.d"


def test_another_address_is_refused():
    with pytest.raises(SystemExit, match="OWNER/NAME"):
        links.repository("/home/me/wgpviz")


@pytest.mark.parametrize(
    ("written", "shown"),
    [
        (f"Look. {ONLY}Press **Shift+Enter**.</span> Click s–b.", "Look. Click s–b."),
        (f"{PYTHON}Paint it.</span> Run it.", "[In the notebook](#), paint it. Run it."),
        (f"**{PYTHON}Try it</span>.** Use `f`.", "**Try it [in the notebook](#).** Use `f`."),
        ("It is 1<!-- = flow.value -->. We run it twice.", "It is 1. We run it twice."),
    ],
)
def test_directions_for_jupyter_are_marked_or_dropped(written, shown):
    assert for_the_web(written, "#") == shown


@pytest.mark.parametrize("path", sorted(ROOT.glob("notebooks/*.ipynb")), ids=lambda path: path.stem)
def test_each_painter_and_each_name_to_change_has_a_marked_direction(path):
    cells = nbformat.read(path, as_version=4).cells
    for i, cell in enumerate(cells):
        if "<Painter" in str(cell.get("outputs")) or 'name = "your name"' in cell.source:
            assert any(PYTHON in above.source for above in cells[i - 2 : i]), cell.source


def test_with_no_address_a_lesson_gives_the_install_commands(tmp_path):
    cell = nbformat.v4.new_markdown_cell(f"# Title\n\n{PYTHON}Put your name here.</span>")
    nbformat.write(nbformat.v4.new_notebook(cells=[cell]), tmp_path / "a.ipynb")
    write_lesson(tmp_path / "a.ipynb", Stage(tmp_path / "stage", "", tmp_path / "cache"))
    (cell,) = nbformat.read(tmp_path / "stage" / "a.ipynb", as_version=4).cells
    assert "make lab" in cell.source and "binder" not in cell.source.lower()
    assert 'id="run"' in cell.source and "(#run)" in cell.source


def test_broken_links_and_outside_requests_are_found(tmp_path):
    bad = ["gone.html", "a.html#gone", "/a.html"]
    good = ["a.html", "#here", "https://example.invalid/"]
    anchors = "".join(f'<a id="here" href="{address}"></a>' for address in bad + good)
    (tmp_path / "a.html").write_text(f'{anchors}<img src="https://example.invalid/a.png">')
    assert links.faults(tmp_path) == [
        f"a.html: {address}" for address in [*bad, "https://example.invalid/a.png"]
    ]


def test_the_navigation_follows_the_index_and_leaves_no_page_out(tmp_path):
    for name in "abc":
        (tmp_path / f"{name}.md").touch()
    (tmp_path / "index.md").write_text("# M\n## One\n[b](b.md#x)\n## Two\n[b](b.md) [a](a.md)\n")
    assert pages.manual(tmp_path) == {
        "Manual": ["docs/index"],
        "One": ["docs/b"],
        "Two": ["docs/a"],
        "More": ["docs/c"],
    }
