"""Click to repaint in real JupyterLab, for a failure that the plan already covers.

Run it alone with ``python -m benchmarks.click``.
"""

import ast
import statistics
import tempfile
from typing import Any

from tests.browser.lab import chromium, click, jupyterlab, middle_of

SIZES = ((25, 10), (200, 40))  # Nodes and demands.

_CELL = """
import wgpviz as wgp
G = wgp.examples.random_graph({nodes}, degree=6.5, seed=0)
explorer = wgp.explore(G, wgp.random_demands(G, {demands}))
explorer.wait()
explorer
"""
_BUSY_LINKS = "[f'{u}–{v}' for u, v in explorer.plan.recoveries]"

# From the release of the button until the frame after the one that draws the new caption.
_STOPWATCH = """(widget) => {
    window.repainted = new Promise((resolve) => {
        let start;
        widget.addEventListener("pointerup", (event) => (start = event.timeStamp), { once: true });
        const observer = new MutationObserver(() => {
            observer.disconnect();
            requestAnimationFrame(() => setTimeout(() => resolve(performance.now() - start)));
        });
        observer.observe(widget.querySelector(".wgp-caption"), { childList: true, subtree: true });
    });
}"""


def measure(sizes: tuple[tuple[int, int], ...] = SIZES, clicks: int = 15) -> list[dict[str, float]]:
    """For each size: ``nodes``, ``demands``, ``clicks``, ``median_ms`` and ``worst_ms``.

    Each click fails a different link that carries traffic, so routes always move.
    """
    rows = []
    with (
        tempfile.TemporaryDirectory() as folder,
        chromium() as browser,
        jupyterlab(browser, folder) as lab,
    ):
        for nodes, demands in sizes:
            times = _times(lab.open([_CELL.format(nodes=nodes, demands=demands)]), clicks)
            lab.close_notebooks()
            figures = {"median_ms": statistics.median(times), "worst_ms": max(times)}
            rows.append({"nodes": nodes, "demands": demands, "clicks": len(times), **figures})
    return rows


def _times(notebook: Any, clicks: int) -> list[float]:
    widget, page, times = notebook.widget(), notebook.page, []
    widget.get_by_role("button", name="Show the whole network").click()
    for name in ast.literal_eval(notebook.python(_BUSY_LINKS)):
        if not _is_clear(widget, name):
            continue
        widget.evaluate(_STOPWATCH)
        click(widget, name)
        times.append(page.evaluate("window.repainted"))
        widget.get_by_role("button", name="Reset").click()
        widget.get_by_text("A frame of").wait_for()
        if len(times) == clicks:
            break
    return times


def _is_clear(widget: Any, name: str) -> bool:
    """Whether a click on the middle of this link would reach it, and not something on top."""
    widget.page.mouse.move(*middle_of(widget, name))
    widget.page.wait_for_timeout(200)
    return bool(widget.locator(f'.is-hovered[data-link="{name}"]').count())


if __name__ == "__main__":
    for row in measure():
        print(
            f"{row['nodes']} nodes, {row['demands']} demands: median {row['median_ms']:.0f} ms, "
            f"worst {row['worst_ms']:.0f} ms over {row['clicks']} clicks"
        )
