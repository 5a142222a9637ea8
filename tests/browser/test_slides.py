"""Lectures in a browser with outside requests blocked: live, with the kernel dead, and exported."""

import re
import shutil
import time
from pathlib import Path
from urllib.parse import quote

import nbformat
import pytest
from nbformat.sign import NotebookNotary
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook, new_output
from PIL import Image
from playwright.sync_api import expect

from tests.browser.axe import violations
from tests.browser.hall import SIZES, faults, go_to, lecturing, place, presses, wait_for_kernel
from tests.browser.lab import PATIENCE, click, serving
from tools import refresh, slides
from wgpviz.cli import main
from wgpviz.lectures import catalogue
from wgpviz.lectures.slides import split_into_slides

expect.set_options(timeout=30_000)
LECTURES = catalogue.lectures()
OWN = "my talk #1 東京.ipynb"
CELLS = [
    ("skip", "import wgpviz as wgp\nG = wgp.examples.fig1()"),
    ("slide", "# One `</script>`\nWhat is left of $x_1 < \\boldsymbol{y}$?"),
    ("-", "net = wgp.explore(G)\nnet"),
    ("notes", "# Ask for a vote"),
    ("fragment", "# All of it"),
    ("-", "net.fail(('s', 'b'))\nnet"),
    ("slide", "G = wgp.examples.fig2a()\nwgp.step_through(wgp.paper_even_pair, G, 's', 'd')"),
    ("slide", "import os\nprint('<b>Kernel</b>', os.getpid())"),
]
BYTES_WIDGET = """import anywidget, traitlets
class Bytes(anywidget.AnyWidget):
    _esm = '''export default { render({ model, el }) {
        const words = el.appendChild(document.createElement("p"));
        const draw = () => { words.textContent = `${model.get("data").byteLength} bytes`; };
        model.on("change:data", draw);
        draw();
        return () => { window.cleanedUp = true; };
    } }'''
    data = traitlets.Bytes(b"abc").tag(sync=True)
(held := Bytes())"""
ORDINARY = [
    ("skip", "import asyncio, ipywidgets, wgpviz as wgp\nG, runs = wgp.examples.fig1(), []"),
    ("slide", "# Changed objects"),
    ("-", "G.remove_node('c')\nruns.append(1)\nnet = wgp.explore(G)\nnet"),
    ("fragment", "net.fail(('s', 'b'))"),
    ("slide", "# Interact"),
    ("-", "@ipywidgets.interact(n=(1, 9))\ndef square(n=3):\n    print('Square', n * n)"),
    ("slide", "# Binary"),
    ("-", BYTES_WIDGET),
    ("fragment", "held.data = b'abcde'\nheld"),
    ("slide", "# Outputs"),
    ("-", "out = ipywidgets.Output()\nwith out:\n    print('one')\n    print('two')\nout"),
    ("-", "line = display('early', display_id=True)"),
    ("fragment", "with out:\n    print('three')\nline.update('late')"),
    ("slide", "# Nested"),
    ("-", "box = ipywidgets.Output()\nwith box:\n    display(wgp.explore())\nbox"),
    ("slide", "# Await"),
    ("-", "await asyncio.sleep(0)\nprint('Ran', len(runs), 'time')"),
    ("-", "from IPython.display import HTML\nHTML('<img alt=Dot src=dot.png>')"),
    ("skip", "1 / 0"),
]


def write(path, rows):
    cells = []
    for slide_type, source, *tags in rows:
        new = new_markdown_cell if source.startswith(("#", "![", "<")) else new_code_cell
        cells.append(new(source, metadata={"slideshow": {"slide_type": slide_type}, "tags": tags}))
    nbformat.write(new_notebook(cells=cells), path)
    return path


def open_export(page, path):
    assert main(["lecture", str(path), "--export", str(path.with_suffix(".html"))]) == 0
    page.goto("about:blank")
    page.goto(path.with_suffix(".html").as_uri())
    wait_for_kernel(page, "none")


@pytest.fixture(scope="module")
def own(tmp_path_factory):
    """A lecturer's own notebook, with its pictures stored."""
    path = write(tmp_path_factory.mktemp("talks") / OWN, CELLS)
    refresh.refresh(path)
    return path


@pytest.fixture(scope="module")
def address(browser, own):
    with lecturing(own, own.parent) as address:
        yield address


def in_sight(page, selector):
    return page.locator(f".slide.current {selector}").locator("visible=true")


def press(page, *keys):
    for key in keys:
        page.keyboard.press(key)


@pytest.mark.parametrize("number", LECTURES)
def test_every_step_of_a_lecture_fits_and_a_link_answers_a_click(page, address, number):
    page.goto(f"{address}/wgpviz/lecture/{number}?token=test")
    wait_for_kernel(page)
    found, clicked = {}, False
    for size in SIZES:
        page.set_viewport_size(size)
        press(page, "Home")
        for now in presses(page):
            found[*now, size["width"]] = faults(page)
            link = in_sight(page, ".wgp-explorer").locator(".wgp-link[aria-pressed=false]").last
            if not clicked and link.count():
                clicked = link.get_attribute("data-link")
                click(widget := in_sight(page, ".wgp"), clicked)
                expect(widget.locator(f'.is-failed[data-link="{clicked}"]').last).to_be_attached()
                press(page, "r")
                expect(widget.locator(f'.is-failed[data-link="{clicked}"]')).to_have_count(0)
    steps = sum(
        slide.last_step + 1 for slide in split_into_slides(catalogue.read(LECTURES[number]))
    )
    assert len(found) == steps * len(SIZES)
    assert clicked or "wgp.explore(" not in LECTURES[number].read_text("utf-8")
    assert {where: wrong for where, wrong in found.items() if wrong} == {}


def test_a_demonstration_plays_by_pressing_on_or_by_hand(page, address):
    page.set_viewport_size(SIZES[1])  # Magnified, so a click must allow for that.
    page.goto(f"{address}/?token=test")
    wait_for_kernel(page)
    widget, failed = in_sight(page, ".wgp"), in_sight(page, ".wgp").locator(".wgp-link.is-failed")
    expect(in_sight(page, "mjx-container > svg")).to_be_visible()
    expect(page.get_by_role("heading", name="All of it")).to_be_hidden()
    assert page.title() == "One </script>" and "wgp." not in page.locator("body").inner_text()

    click(widget, "s–a")
    expect(failed).to_have_attribute("data-link", "s–a")
    assert violations(page.locator("html")) == []
    press(page, "PageDown")
    expect(failed).to_have_attribute("data-link", "s–b")
    expect(page.get_by_role("heading", name="All of it")).to_be_visible()

    # A stepper has its own use for these keys, and must not get them.
    press(page, "PageDown")
    widget.get_by_label("Forward").click()
    expect(widget).to_contain_text("Step 2 of")
    press(page, "ArrowRight", "PageUp")
    expect(widget).to_contain_text("Step 2 of")
    press(page, "PageUp", "ArrowLeft")
    expect(failed).to_have_attribute("data-link", "s–a")

    # G has another meaning by the end of the notebook.
    press(page, "r")
    expect(failed).to_have_count(0)
    expect(widget.get_by_label("Link s–c", exact=True)).to_be_attached()

    with page.expect_popup() as popup:
        press(page, "n")
    expect(popup.value.locator(".now")).to_have_text("Ask for a vote")
    assert violations(popup.value.locator("html")) == []
    assert "Ask for a vote" not in page.locator("body").inner_text()
    press(popup.value, "PageDown")
    expect(failed).to_have_attribute("data-link", "s–b")

    # T's tools could give an answer away, so they last for one step.
    tools = page.get_by_role("button", name="T tools")
    press(page, "t")
    expect(widget.get_by_role("button", name="More")).to_be_visible()
    press(page, "PageUp")
    expect(tools).to_have_attribute("aria-pressed", "false")
    expect(widget.get_by_role("button", name="More")).to_be_hidden()


def test_the_slides_outlive_their_kernel_and_revive(page, address):
    import psutil

    page.goto(f"{address}/wgpviz/lecture/{quote(OWN)}?token=test#3")
    wait_for_kernel(page)
    words, pid = in_sight(page, "pre").inner_text().split()
    assert words == "<b>Kernel</b>"
    psutil.Process(int(pid)).kill()
    expect(page.locator("#status")).to_contain_text("Press L")
    press(page, "Home")
    question = in_sight(page, "img").get_attribute("src")
    press(page, "PageDown")
    assert in_sight(page, "img").get_attribute("src") != question

    press(page, "l")
    wait_for_kernel(page)
    click(widget := in_sight(page, ".wgp"), "s–a")
    expect(widget.locator(".wgp-link.is-failed")).to_have_count(2)
    assert place(page) == (1, 1) and page.locator("#status").inner_text() == ""


def test_an_ordinary_notebook_runs_once_and_each_step_keeps_its_state(page, address, own):
    Image.new("RGB", (7, 7)).save(own.with_name("dot.png"))
    write(own.with_name("ordinary.ipynb"), ORDINARY)
    page.goto(f"{address}/wgpviz/lecture/ordinary.ipynb?token=test")
    page.get_by_role("button", name="Run it").click()
    wait_for_kernel(page)
    slide, failed = page.locator(".slide.current"), in_sight(page, ".wgp").locator(".is-failed")
    expect(page.locator("#status")).to_contain_text("ZeroDivisionError")
    expect(slide.get_by_label("Link s–b", exact=True)).to_be_attached()
    expect(failed).to_have_count(0)
    press(page, "PageDown")
    expect(failed.first).to_be_attached()
    press(page, "PageUp")
    expect(failed).to_have_count(0)

    go_to(page, 2)
    expect(slide).to_contain_text("Square 9")
    press(page, "Tab")
    slide.get_by_role("slider").press("ArrowRight")
    expect(slide).to_contain_text("Square 16")
    press(page, "r")
    expect(slide).to_contain_text("Square 9")

    for key, words in [("PageDown", "3 bytes"), ("PageDown", "5 bytes"), ("PageUp", "3 bytes")]:
        press(page, key)
        expect(in_sight(page, "p")).to_have_text(words)
    assert not page.evaluate("window.cleanedUp")
    press(page, "r")
    page.wait_for_function("window.cleanedUp")

    for step, words in [(1, "one two three 'late'"), (0, "one two 'early'")]:
        go_to(page, 4, step)
        expect(slide).to_have_text(re.compile(words.replace(" ", r"\s*")))
    go_to(page, 5)
    expect(in_sight(page, ".wgp-link").first).to_be_attached()
    click(in_sight(page, ".wgp"), "s–b")
    expect(failed.first).to_be_attached()
    press(page, "r")
    expect(slide.get_by_label("Link s–b", exact=True)).to_have_attribute("aria-pressed", "false")
    press(page, "End")
    expect(slide).to_contain_text("Ran 1 time")
    expect(slide.get_by_alt_text("Dot")).to_have_js_property("naturalWidth", 7)


def test_a_link_runs_nothing_until_the_reader_agrees(page, address, own):
    path = write(own.with_name("stranger.ipynb"), [("slide", "open('ran', 'w').close()")])
    notebook = nbformat.read(path, 4)
    stored = '<style>dialog{display:none}</style><img src="data:," onerror="ran=1">Old'
    notebook.cells[0].outputs = [new_output("display_data", {"text/html": stored})]
    nbformat.write(notebook, path)
    requests = []
    page.on("request", lambda request: requests.append(request.method))
    page.goto(link := f"{address}/wgpviz/lecture/stranger.ipynb?token=test")
    page.get_by_role("button", name="Keep the stored pictures").click()
    expect(page.locator(".slide.current")).to_have_text("Old")
    assert "POST" not in requests and not page.evaluate("window.ran")
    assert all("Content Security Policy" in error for error in page.errors)
    page.errors.clear()

    def asks():
        return '"unapproved": "' in page.request.get(link).text()

    # Consent is to the notebook that was on show, and Jupyter's own trust needs none.
    assert asks() and not own.with_name("ran").exists()
    with page.expect_navigation():
        press(page, "l")
        page.get_by_role("button", name="Run it").click()
    page.goto("about:blank")
    page.errors.clear()
    assert not asks()
    notebook.cells[0].source = "print('Changed')"
    nbformat.write(notebook, path)
    assert asks()
    NotebookNotary(data_dir=str(own.parent / ".jupyter/jupyter_data_dir")).sign(notebook)
    assert not asks()


def test_binders_link_works_under_a_base_url(page, own, tmp_path):
    (tmp_path / "talks").mkdir()
    shutil.copy(own, tmp_path / "talks" / "mine.ipynb")
    shutil.copy(
        Path(__file__).parents[2] / "etc/wgpviz.json", tmp_path / "jupyter_server_config.json"
    )
    options = ["--ip=127.0.0.1", "--allow-root", "--ServerApp.base_url=/user/a-b/"]
    environment = {"JUPYTER_TOKEN": "test", "JUPYTER_CONFIG_DIR": str(tmp_path)}
    with serving("jupyterlab", options, tmp_path, environment=environment) as address:
        page.goto(f"{address}/user/a-b/wgpviz/lecture/talks/mine.ipynb?token=test")
        page.get_by_role("button", name="Run it").click()
        wait_for_kernel(page)
        click(widget := in_sight(page, ".wgp"), "s–a")
        expect(widget.locator(".wgp-link.is-failed")).to_have_count(1)

        # Leaving the page ends its kernel, which a visitor's 1 GB could not spare.
        kernels = f"{address}/user/a-b/api/kernels"
        assert len(page.request.get(kernels).json()) == 1
        page.goto("about:blank")
        deadline = time.monotonic() + PATIENCE
        while page.request.get(kernels).json():
            assert time.monotonic() < deadline


def test_the_server_wants_its_token_and_shows_only_notebooks(page, address, own):
    shutil.copy(own, own.with_name(".hidden.ipynb"))
    own.with_name("broken.ipynb").write_text("{")

    def status(name, query="?token=test"):
        return page.request.get(f"{address}/wgpviz/lecture/{name}{query}", max_redirects=0).status

    assert status("1", query="") == 302
    assert [status(name) for name in ("99", ".hidden.ipynb", "broken.ipynb")] == [404, 404, 400]


def test_the_path_that_is_checked_is_the_one_that_is_opened(page, address, own, tmp_path):
    (tmp_path / "inner").mkdir()
    write(tmp_path / "twin.ipynb", [("slide", "# Outside")])
    write(own.with_name("twin.ipynb"), [("slide", "# Inside")])
    own.with_name("link").symlink_to(tmp_path / "inner")

    def get(name):  # With its slashes escaped, the client leaves ".." alone.
        return page.request.get(f"{address}/wgpviz/lecture/{quote(name, safe='')}?token=test")

    for name in ("link/../twin.ipynb", "nosuch/../twin.ipynb"):
        assert "<title>Inside</title>" in get(name).text()
    assert [get(name).status for name in ("../twin.ipynb", "a\0.ipynb", "link")] == [404, 404, 400]


@pytest.fixture
def talk(tmp_path):
    """Slides that need no kernel."""
    for name, width in [("five", 5), ("four", 4)]:
        Image.new("RGB", (width, 3)).save(tmp_path / f"{name}.png")
    rows = [
        ("slide", "# A talk"),
        ("slide", "## Slots\nFive slots."),
        ("-", "![Five](five.png)"),
        ("fragment", "### Fewer?"),
        ("fragment", "### Four slots."),
        ("-", "![Four](four.png)"),
        ("notes", "### Whisper"),
        ("notes", "### Proof\nCount $x_1$.", "handout"),
        ("slide", "## The end"),
    ]
    return write(tmp_path / "talk.ipynb", rows)


def test_an_export_prints_each_picture_with_its_own_words_and_then_the_handout(page, talk):
    open_export(page, talk)
    assert "Whisper" not in page.content()
    page.evaluate("onbeforeprint()")
    printed = [
        (sheet.inner_text().split(), [i.get_attribute("alt") for i in sheet.locator("img").all()])
        for sheet in page.locator("#paper > section").all()
    ]
    page.evaluate("onafterprint()")
    assert printed[1:3] == [
        (["Slots", "Five", "slots.", "Fewer?"], ["Five"]),
        (["Slots", "Four", "slots."], ["Four"]),
    ]
    assert "Proof" in printed[3][0]
    pages = re.findall(rb"/Type /Page\b", page.pdf(prefer_css_page_size=True))
    assert len(pages) == len(printed) == 5
    press(page, "PageDown", "h")
    expect(page.get_by_role("dialog").locator("mjx-container > svg")).to_be_visible()


def test_an_exported_lecture_fits_and_needs_no_server(page, tmp_path):
    open_export(page, Path(shutil.copy(LECTURES["1"], tmp_path)))
    assert [now for now in presses(page) if faults(page)] == []


def test_the_keys_the_overview_and_a_blank_screen(page, talk):
    open_export(page, talk)
    press(page, "?")
    expect(page.get_by_role("dialog")).to_contain_text("Blank the screen")
    press(page, "Escape", "o")
    page.get_by_role("dialog").get_by_role("button", name="The end").click()
    assert place(page) == (3, 0)
    press(page, "o", "ArrowLeft", "Enter")
    expect(page.locator("[aria-live]")).to_have_text(re.compile("Slide 2 of 3.*Five slots", re.S))

    press(page, ".")
    expect(page.locator("main")).to_have_css("opacity", "0")
    press(page, "PageDown")
    expect(page.locator("main")).to_have_css("opacity", "1")
    assert place(page) == (2, 0)


def test_axe_finds_nothing_wrong_with_a_slide_or_a_dialog(page, talk):
    open_export(page, talk)
    for keys in (["PageDown"], ["?"], ["Escape", "o"], ["Escape", "h"]):
        press(page, *keys)
        assert violations(page.locator("html")) == [], keys


def test_a_reload_keeps_the_notes_and_the_clock(page, address, own, talk):
    shutil.copytree(talk.parent, own.with_name("talk"))
    page.goto(f"{address}/wgpviz/lecture/talk/talk.ipynb?token=test#2.2")
    page.get_by_role("button", name="Keep the stored pictures").click()
    page.evaluate("() => { const now = Date.now(); Date.now = () => now - 20 * 60_000; }")
    with page.expect_popup() as popup:
        press(page, "n")
    page.reload()
    page.get_by_role("button", name="Keep the stored pictures").click()
    expect(popup.value.get_by_role("button")).to_have_text(re.compile(r"^2\d:"))
    press(popup.value, "PageDown")
    expect(popup.value.locator("header")).to_contain_text("Slide 3 of 3")


def test_words_shrink_only_as_far_as_it_helps(page, tmp_path):
    def size(source):
        open_export(page, write(tmp_path / "a.ipynb", [("slide", source)]))
        return float(page.locator(".current").evaluate("s => s.style.getPropertyValue('--fit')"))

    # At full size an em is 30 pixels, and a slide has room for a little over 24 of them.
    assert size('<div style="height: 23em">Fits</div>') == 1
    assert 0.9 < size('<div style="height: 25em">Slightly too tall</div>') < 1
    assert size('<div style="height: 800px">Too tall at any size</div>') == 1


def test_a_phone_breaks_no_path_and_keeps_the_words_size_and_the_codes_nesting(page, tmp_path):
    def lefts(selector):
        """Where each line of each element's text begins."""
        return page.locator(selector).evaluate_all(
            """(all) => all.map((el) => {
              const range = new Range(), lines = new Map();
              range.selectNodeContents(el);
              for (const { top, left } of range.getClientRects())
                if (!lines.has(top)) lines.set(top, left);
              return [...lines.values()];
            })"""
        )

    prose, formula = "Take s–a–b–c–d now. " * 6, " + ".join("x" * 20)
    source = f"## A\n\n{prose}\n\n$${formula}$$\n\n```text\nloop:\n    {'a step ' * 9}\n```"
    page.set_viewport_size({"width": 390, "height": 780})
    open_export(page, write(tmp_path / "a.ipynb", [("slide", source)]))
    assert [len(lines) for lines in lefts(".unbroken")] == [1] * 6
    assert page.locator(".current").evaluate("s => s.style.getPropertyValue('--fit')") == "1"
    assert page.locator(".current").evaluate("s => s.scrollWidth <= s.clientWidth")
    first, wrapped = lefts(".highlight .line")[1]
    assert wrapped > first


def test_lessons_make_a_deck_too_with_their_code_links_and_mathematics(page, tmp_path):
    slides.main(["00", "01", "--output", str(tmp_path / "deck.html")])
    page.goto((tmp_path / "deck.html").as_uri())
    expect(page.locator(".highlight", has_text="wgp.explore").first).to_be_attached()
    assert page.locator("mjx-container").count() > 0
    assert page.locator("[data-mjx-error]").count() == 0
    page.locator(".slide a", has_text="Slots and interference").first.evaluate("a => a.click()")
    expect(in_sight(page, "h1")).to_contain_text("Slots and interference")
