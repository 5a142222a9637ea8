"""A Jupyter server extension that saves each wgpviz widget as its picture, with alt text.

A widget lives in the kernel. Saved as it is, it reopens as "model not found", or looks live and
answers no click. Installing wgpviz switches this extension on, through ``etc/wgpviz.json``.

The picture shows the widget's first answer, or the bare network if that had not yet come. Other
save hooks and other packages' widgets are left alone. With Save Widget State on, a wgpviz widget
inside an ipywidgets box keeps its state, but answers no click until its cell is run.
"""

import base64
import io
from collections.abc import Iterator
from html import escape
from typing import Any

from wgpviz.model.schedule import ALT
from wgpviz.solver.time_limits import STATUS_KEY
from wgpviz.views.widgets import LATE_PICTURE

WIDGET_VIEW = "application/vnd.jupyter.widget-view+json"
WIDGET_STATE = "application/vnd.jupyter.widget-state+json"
STILL_NOTE = "A still picture. Run the cell to make it live."


def strip_widgets(notebook: dict[str, Any]) -> None:
    """Replace each wgpviz widget in a notebook by its picture and a note that says so.

    Our widgets are the outputs with ``"wgpviz"`` in their metadata. Others are left as they are.

    >>> data = {WIDGET_VIEW: {"model_id": "1"}, "image/png": "..."}
    >>> output = {"data": data, "metadata": {"wgpviz": {}}}
    >>> strip_widgets({"cells": [{"outputs": [output]}]})
    >>> list(output["data"])
    ['image/png']
    """
    for cell in notebook.get("cells", []):
        if "outputs" in cell:
            cell["outputs"] = list(_as_stills(cell["outputs"]))
    _forget_models(notebook)


def _as_stills(outputs: list[dict[str, Any]]) -> Iterator[dict[str, Any]]:
    late = ""
    for output in outputs:
        data, metadata = output.get("data", {}), output.get("metadata", {})
        if STATUS_KEY in metadata:  # A progress line, which means nothing later.
            continue
        if LATE_PICTURE in metadata:
            late = metadata[LATE_PICTURE]
            continue
        if "wgpviz" in metadata and WIDGET_VIEW in data:
            del data[WIDGET_VIEW]
            if late:
                data["image/png"], late = late, ""
            # The note goes first: under a tall picture it would be off the screen.
            note = {"text/markdown": f"*{STILL_NOTE}*", "text/plain": STILL_NOTE}
            yield {"output_type": "display_data", "data": note, "metadata": {}}
        yield output


def _forget_models(notebook: dict[str, Any]) -> None:
    """Drop our widgets from what "Save Widget State" keeps, unless something there needs them."""
    models = notebook.get("metadata", {}).get("widgets", {}).get(WIDGET_STATE, {}).get("state")
    if not models:
        return
    unused = set()
    for model_id, model in models.items():
        state = model.get("state", {})
        if model.get("model_name") == "OutputModel" and "outputs" in state:
            state["outputs"] = list(_as_stills(state["outputs"]))
        if str(state.get("_anywidget_id")).startswith("wgpviz."):
            unused |= {model_id, *_references(state.get("layout"))}
    kept = [notebook.get("cells"), *(models[key] for key in models.keys() - unused)]
    while needed := unused.intersection(_references(kept)):
        unused -= needed
        kept = [models.get(key) for key in needed]
    for key in unused:
        models.pop(key, None)
    if not models:
        del notebook["metadata"]["widgets"]


def _references(value: Any) -> Iterator[str]:
    """Every string in some JSON data, as the id of the model that it might refer to."""
    if isinstance(value, str):
        yield value.removeprefix("IPY_MODEL_").removeprefix("anywidget:")
    elif isinstance(value, dict | list):
        for item in value.values() if isinstance(value, dict) else value:
            yield from _references(item)


def describe_pictures(notebook: dict[str, Any]) -> None:
    """Give each wgpviz picture in a notebook the alternative text that its PNG holds.

    JupyterLab gives a PNG output no ``alt``, whatever its metadata says, so it is offered the
    picture as HTML too. The PNG stays for the exporters that read no HTML.
    """
    for output in (out for cell in notebook.get("cells", []) for out in cell.get("outputs", [])):
        data = output.get("data", {})
        png = "".join("".join(data.get("image/png", "")).split())
        if png and "text/html" not in data and (alt := alt_text(png)):
            output.setdefault("metadata", {}).setdefault("image/png", {})["alt"] = alt
            data["text/html"] = image_html(png, alt)


def image_html(png: str, alt: str) -> str:
    """An ``img`` element for a PNG in base 64."""
    return f'<img alt="{escape(alt)}" src="data:image/png;base64,{escape(png)}">'


def alt_text(png: str) -> str:
    """The alternative text that a PNG in base 64 holds, if it is one of ours."""
    from PIL import Image

    try:
        return str(Image.open(io.BytesIO(base64.b64decode(png)), formats=["png"]).info.get(ALT, ""))
    except Exception:  # No picture, however broken, may stop a notebook from being saved.
        return ""


def pre_save_hook(model: dict[str, Any], **_: Any) -> None:
    """Strip a notebook that the server is about to write. The open page keeps its widgets."""
    if model.get("type") == "notebook" and model.get("content"):
        strip_widgets(model["content"])
        describe_pictures(model["content"])


def _jupyter_server_extension_points() -> list[dict[str, str]]:
    return [{"module": __name__}]


def _load_jupyter_server_extension(server: Any) -> None:
    # Registering adds to the hooks that are there, where setting pre_save_hook would replace one.
    server.contents_manager.register_pre_save_hook(pre_save_hook)
