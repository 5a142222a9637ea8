"""The website, built once and served under a sub-path, against the widgets that it stands for."""

import json
import random
import re
import threading
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer

import nbformat
import pytest
from playwright.sync_api import expect

import wgpviz as wgp
from tests.browser.axe import violations
from tests.browser.lab import click, new_page
from website import ROOT, recording
from website.__main__ import build
from wgpviz.course.lessons.the_milp import hexagon
from wgpviz.lectures.slides import slide_type

LESSONS = sorted(ROOT.glob("notebooks/*.ipynb"))
LECTURES = sorted(ROOT.glob("notebooks/lectures/*.ipynb"))
BINDER = "https://mybinder.org/v2/gh/owner/name/HEAD?urlpath=lab/tree/notebooks/"
# Sphinx raises these against itself, and by looking at every attribute of a widget.
pytestmark = pytest.mark.filterwarnings("ignore:The mapping interface", "ignore:Widget.")
PHONE = {"viewport": {"width": 375, "height": 740}, "color_scheme": "dark"}
ANSWER = """(el, message) => {
    el.model.answer(message);
    return Object.fromEntries(Object.keys(el.model.state.traits).map((n) => [n, el.model.get(n)]));
}"""
CLIPPED = """async (el) => {
    await new Promise((resolve) => requestAnimationFrame(() => setTimeout(resolve)));
    return [...el.querySelectorAll(".wgp-canvas :is(.wgp-name, .wgp-chip) > rect")].filter((r) => {
        const [a, b] = [r, r.ownerSVGElement].map((each) => each.getBoundingClientRect());
        return Math.max(b.left - a.left, b.top - a.top, a.right - b.right, a.bottom - b.bottom) > 1;
    }).map((rect) => rect.parentNode.textContent);
}"""


class Quiet(SimpleHTTPRequestHandler):
    def log_message(self, *_):
        pass


@pytest.fixture(scope="module")
def folder(browser, tmp_path_factory):
    folder = tmp_path_factory.mktemp("server") / "a" / "course"
    build(folder, "owner/name")
    return folder


@pytest.fixture(scope="module")
def site(folder):
    handler = partial(Quiet, directory=folder.parents[1])
    with ThreadingHTTPServer(("127.0.0.1", 0), handler) as server:
        threading.Thread(target=server.serve_forever, daemon=True).start()
        yield f"http://127.0.0.1:{server.server_port}/a/course"
        server.shutdown()


def visit(page, address):
    """Open a page, and return its widgets once all have loaded."""
    page.goto(address)
    players = page.locator(".recorded").all()
    for player in players:
        player.evaluate("el => el.scrollIntoView({ behavior: 'instant' })")
        player.locator(".wgp").wait_for()
    return players


def press(widget, name):
    widget.get_by_role("button", name=name, exact=True).click()


def test_the_front_page_shows_what_jupyterlab_does(site, page, lab):
    live = lab.open(["import wgpviz as wgp; wgp.explore()"]).widget()
    (recorded,) = visit(page, f"{site}/index.html")
    expect(recorded.locator(".wgp-packet").first).to_be_visible()
    for act, words in [
        (partial(click, name="s–b"), "Link s–b failed"),
        (lambda widget: widget.locator(".wgp-proof button").click(), "No schedule carries"),
        (partial(press, name="Reset"), "A flow of 1 runs"),
        (partial(click, name="a–d"), "Link a–d failed"),
    ]:
        for widget in (live, recorded):
            act(widget)
            expect(widget.locator(".wgp-caption")).to_contain_text(words)
        for part in (".wgp-caption", ".wgp-flows", ".wgp-why", ".wgp-timetable tbody"):
            expect(recorded.locator(part)).to_have_text(live.locator(part).text_content())


def any_message(widget, rng):
    """What a visitor might send, short of a second failure."""
    if hasattr(widget, "steps"):
        return {"action": "go", "step": rng.randrange(len(widget.steps))}
    if hasattr(widget, "assignment"):
        return {"action": "flip", "variable": rng.choice(list(widget.assignment))}
    explorer = getattr(widget, "view", None) and widget._state
    if explorer and rng.random() < 0.5:
        return {"action": "view", "view": rng.choice(["routes", "both", "why", "costs"])}
    if rng.random() < 0.1:
        return {"action": "reset"}
    stage = explorer.stage if explorer else widget._stage
    problem = explorer.current.problem if explorer else widget._problem
    parts, failed = recording._parts(stage, problem, widget.failed)
    is_free = not failed or (explorer and not explorer.shows_failed)
    number = rng.randrange(len(parts)) if is_free else failed[0]
    ends = parts[number] if problem.failures == "link" else [parts[number]]
    names = [stage.names[end] for end in ends]
    return {"action": "toggle", **({"names": names} if explorer else {"number": number})}


def pictures(traits):
    """The scenes, without what stands round them, which includes the time that a solve took."""
    state = json.loads(traits.get("_scene") or traits["_state"])
    if traits.get("_facts", {}).get("view") == "both":
        return state, traits["_before"]
    return [(p["scene"], p["measure"]) for p in state["panels"]] if "panels" in state else state


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_each_recording_answers_as_its_live_widget_does(path, site, page):
    cells = nbformat.read(path, as_version=4).cells
    players = {
        int(player.get_attribute("data-recording").rpartition("-")[2]): player
        for player in visit(page, f"{site}/{path.stem}.html")
    }
    expect(page.get_by_text("This widget needs Python")).to_have_count(0)
    code = [cell.source if cell.cell_type == "code" else "" for cell in cells]
    rng, compared = random.Random(0), set()
    for i, widget in recording._run(code[: max(players, default=-1) + 1]):
        for _ in range(12 if i in players else 0):
            message = any_message(widget, rng)
            recorded = players[i].evaluate(ANSWER, message)
            widget._receive(None, message, [])
            recording._Tape(widget).keep()
            assert pictures(recorded) == pictures(widget.get_state()), (i, message)
            assert players[i].evaluate(CLIPPED) == [], (i, message)
            compared.add(i)
    assert compared == set(players)


def tick_both(explorer, player, slots, restart=False):
    options = {"slots": slots, "restart": restart}
    live = recording._reply(explorer, "tick", view="", **options)["packets"]
    recorded = player.evaluate("(el, options) => el.model.tick(options)", options)
    assert recorded == json.loads(json.dumps(live))
    return live


@pytest.mark.parametrize("seed", range(2))
def test_recorded_packets_are_the_simulators_through_failures_and_repairs(site, page, seed):
    page.emulate_media(reduced_motion="reduce")  # So that the page plays no slot by itself.
    (player,) = visit(page, f"{site}/index.html")
    explorer, rng = wgp.explore(), random.Random(seed)

    tick = partial(tick_both, explorer, player)
    explorer.wait()
    tick(1, restart=True)
    for names in rng.sample(list(explorer.graph.edges), 6):
        for least in (12, 0):
            for _ in range(least + rng.randrange(4)):
                tick(1)
            player.evaluate(ANSWER, message := {"action": "toggle", "names": list(names)})
            explorer._receive(None, message, [])
            explorer.wait()
            report = tick(0)
    assert report["arrived"] > 50 and report["lost"]


def test_packets_that_a_visitor_starts_carry_on_through_a_failure(site, page):
    (player,) = visit(page, f"{site}/06-how-do-we-know.html")
    explorer = wgp.explore(hexagon(), [("a", "p"), ("b", "c")], method="optimal")
    explorer.wait()
    for _ in range(9):
        tick_both(explorer, player, 1)
    player.evaluate(ANSWER, {"action": "toggle", "names": ["b", "c"]})
    explorer.fail(("b", "c"))
    explorer.wait()
    assert [tick_both(explorer, player, n) for n in (0, *[1] * 12)][-1]["time"] == 21


def test_what_needs_python_says_so_and_links_to_the_notebook(site, page):
    widget = visit(page, f"{site}/{LESSONS[0].stem}.html")[0]
    widget.scroll_into_view_if_needed()
    notice, method = widget.locator(".notice"), widget.get_by_label("Method")
    click(widget, "s–b")
    expect(widget.locator(".wgp-caption")).to_contain_text("Link s–b failed")
    for act, words in [
        (partial(click, widget, "a–d"), "Two failures at once need Python"),
        (partial(press, widget, "Edit"), "Editing needs Python"),
        (partial(press, widget, "More"), "saving need Python"),
        (partial(method.select_option, "milp"), "This method needs Python"),
    ]:
        act()
        expect(notice).to_contain_text(words)
        expect(notice.get_by_role("link")).to_have_attribute("href", BINDER + LESSONS[0].name)
        press(notice, "Close")
    expect(method).to_have_value("even_pair")
    expect(widget.locator(".wgp-caption")).to_contain_text("Link s–b failed")
    expect(widget.locator(".wgp-kernel-notice")).to_have_text("")
    for words in ("Painting needs Python", "Answering and checking need Python"):
        link = page.get_by_text(words).first.get_by_role("link")
        expect(link).to_have_attribute("href", BINDER + LESSONS[0].name)


@pytest.mark.parametrize("options", [{}, PHONE], ids=["laptop", "dark phone"])
@pytest.mark.parametrize(
    "name",
    ["index", "04-*", "06-*", "11-*", "lectures/index", "docs/website", "reference/protection"],
)
def test_pages_fit_the_screen_and_pass_axe(name, options, site, folder, browser):
    (path,) = folder.glob(f"{name}.html")
    page = new_page(browser, reduced_motion="reduce", **options)
    visit(page, f"{site}/{path.relative_to(folder).as_posix()}")
    page.evaluate("for (const fold of document.querySelectorAll('details')) fold.open = true")
    assert page.evaluate("document.documentElement.scrollWidth <= innerWidth")
    assert page.locator(".wgp-dark").count() == (options is PHONE)
    assert violations(page.locator("html")) + page.errors + page.outside == []
    page.context.close()


def test_mathematics_and_search_work_offline(site, page):
    page.goto(f"{site}/05-the-milp.html")
    expect(page.locator("math[display=block] munder").first).to_contain_text("∑")
    fonts = "document.fonts.ready.then((fonts) => [...fonts].map((f) => [f.family, f.status]))"
    assert page.evaluate(fonts) == [["Mathematics", "loaded"]]
    page.goto(f"{site}/search.html?q=saboteur")
    page.locator("ul.search").get_by_role("link", name="Start here").click()
    expect(page.locator("h1")).to_contain_text("Start here")


def test_the_site_works_from_disk(folder, page):
    (widget,) = visit(page, (folder / "index.html").as_uri())
    click(widget, "s–b")
    expect(widget.locator(".wgp-caption")).to_contain_text("Link s–b failed")


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_a_first_visit_to_a_lesson_loads_under_a_megabyte(path, site, page):
    responses = []
    page.on("response", lambda response: responses.append(response))
    visit(page, f"{site}/{path.stem}.html")
    page.evaluate("for (const fold of document.querySelectorAll('details')) fold.open = true")
    page.evaluate("for (const image of document.images) image.loading = 'eager'")
    page.evaluate("Promise.all([...document.images].map((image) => image.decode()))")
    page.evaluate("document.fonts.ready")
    sizes = [int(each.headers["content-length"]) for each in responses if each.url.startswith(site)]
    print(f"{path.stem}: {sum(sizes):,} bytes")
    assert 100_000 < sum(sizes) < 1_000_000


def test_no_lesson_or_slide_speaks_of_jupyters_keys(folder):
    words = r"still picture|Shift\+Enter|Not answered yet|Run All|cells above|notebook-only"
    for path in [*folder.glob("[0-9]*.html"), *folder.glob("lectures/*.html")]:
        assert re.findall(words, path.read_text("utf-8")) == [], path.name


def test_on_a_phone_slides_and_wide_pictures_need_no_pinching(site, browser):
    page = new_page(browser, has_touch=True, **PHONE)
    page.goto(f"{site}/lectures/{LECTURES[0].stem}.html")
    page.get_by_role("button", name="Next").tap()
    expect(page.locator("#count")).to_contain_text("2 /")
    for button in page.locator("footer button:visible").all():
        box = button.bounding_box()
        assert min(box["width"], box["height"]) >= 44 and box["x"] + box["width"] <= 375
    spills = (
        "(all) => all.filter((el) => el.scrollWidth > el.clientWidth).map((el) => el.innerText)"
    )
    for path in LESSONS:
        page.goto(f"{site}/{path.stem}.html")
        page.evaluate("document.fonts.ready")
        assert page.locator("div.math").evaluate_all(spills) == []
    page.goto(f"{site}/11-the-experiments.html")
    assert page.locator("img.wide").first.bounding_box()["width"] > 700
    # The line that says to scroll goes when a widget takes the place of a wide picture.
    page.goto(f"{site}/08-fast-protection.html")
    output = page.locator(".output:has(.recorded)").first
    output.scroll_into_view_if_needed()
    expect(output.locator(".wgp")).to_be_visible()
    expect(output).not_to_have_attribute("tabindex", "0")
    expect(page.locator(".output[tabindex]:has(img.wide)").first).to_be_attached()
    page.context.close()


def test_the_reference_has_what_the_manual_promises_and_no_more(folder):
    html = "".join(path.read_text("utf-8") for path in folder.glob("reference/*.html"))
    assert [
        name for name in wgp.__all__ if not re.search(rf'id="wgpviz[\w.]*\.{name}\b', html)
    ] == []
    promises = (ROOT / "docs" / "api.md").read_text("utf-8").partition("lectures also import")[0]
    promised = set(re.findall(r"`(\w+)`", promises)) - {"wgpviz"}
    assert [name for name in promised if f">{name}<" not in html] == []
    entries = re.findall(r'<dl class="py (?!class)\w+">\s*<dt[^>]* id="(?:[\w.]+\.)?(\w+)"', html)
    assert {"protect", "cut_off", "playing"} <= set(entries) <= promised


def test_neither_answers_nor_lecturers_notes_are_published(folder):
    def phrases(text):
        """Runs of plain words, which no markup can have changed."""
        return set(re.findall(r"[a-z]+(?: [a-z]+){7}", text))

    private = [path.read_text("utf-8") for path in ROOT.glob("answers/[0-9]*.md")]
    public = [path.read_text("utf-8") for path in [*LESSONS, *ROOT.glob("docs/*.md")]]
    for path in LECTURES:
        assert (folder / "lectures" / f"{path.stem}.html").is_file()
        for cell in nbformat.read(path, as_version=4).cells:
            is_note = slide_type(cell) == "notes" and "handout" not in cell.metadata.get("tags", [])
            (private if is_note else public).append(json.dumps(cell))
    files = [p for p in folder.rglob("*") if p.suffix in (".html", ".txt", ".md", ".ipynb")]
    published = "\n".join(re.findall(r"[a-z ]{30,}", "".join(p.read_text("utf-8") for p in files)))
    allowed = "".join(public)
    for text in private:  # One phrase may recur by chance, in a docstring say.
        own = [phrase for phrase in phrases(text) if phrase not in allowed]
        assert sum(phrase in published for phrase in own) <= 1, text
    assert len(phrases("".join(private))) > 20
