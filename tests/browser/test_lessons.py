"""Every lesson in real JupyterLab. The ``lab`` fixture fails a test on any console error."""

import pytest
from playwright.sync_api import expect

from tests.course.lessons import LESSONS
from wgpviz.jupyter import WIDGET_VIEW

OUR_WIDGETS = """(view) => window.jupyterapp.shell.currentWidget.model.toJSON().cells
    .flatMap((cell) => cell.outputs ?? [])
    .filter((output) => output.data?.[view] && output.metadata?.wgpviz).length"""


@pytest.mark.parametrize("path", LESSONS, ids=lambda path: path.stem)
def test_every_widget_of_a_lesson_renders(lab, path):
    notebook = lab.open(path)
    count = notebook.page.evaluate(OUR_WIDGETS, WIDGET_VIEW)
    assert count > 0
    for number in range(count):
        widget = notebook.widget(number)
        expect(widget.locator(".wgp-node:visible").first).to_be_visible()
        expect(widget.locator(".wgp-error:visible")).to_have_count(0)
    expect(notebook.page.locator("mjx-merror")).to_have_count(0)
