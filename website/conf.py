"""Sphinx's settings. The pages are put in a temporary folder by ``python -m website``."""

from sphinx.application import Sphinx

project = html_title = "wgpviz"
extensions = ["myst_nb", "sphinx.ext.autodoc", "sphinx.ext.napoleon"]
extensions += ["website.links", "website.mathematics"]
exclude_patterns = ["_static", "_extra"]

nb_execution_mode = "off"
nb_merge_streams = True
nb_render_markdown_format = "myst"
myst_enable_extensions = ["amsmath", "dollarmath", "strikethrough"]
myst_dmath_double_inline = True
smartquotes_action = "De"  # No curly quotes: a quoted value in a docstring must be fit to copy.
myst_all_links_external = True  # links.py redirects and checks them.

add_module_names = False
autodoc_member_order = "bysource"
autodoc_typehints = "none"
napoleon_google_docstring = False
napoleon_attr_annotations = False
napoleon_use_param = napoleon_use_rtype = False
toc_object_entries_show_parents = "hide"

html_theme = "furo"
html_theme_options: dict[str, object] = {"top_of_page_buttons": []}
html_copy_source = html_show_copyright = html_show_sphinx = html_use_index = False
html_css_files = ["site.css"]
html_js_files = [(name, {"defer": "defer"}) for name in ("page.js", "replay.js")]
html_math_renderer = "mathml"
html_favicon = "static/icon.svg"
pygments_style = "github-light-high-contrast"
pygments_dark_style = "github-dark-high-contrast"


def _no_type(
    _: Sphinx, what: str, name: str, obj: object, options: object, lines: list[str]
) -> None:
    """Napoleon takes whatever stands before a property's first colon for its type."""
    if what in ("property", "attribute") and lines and lines[0]:
        lines[0] = f": {lines[0]}"


def setup(app: Sphinx) -> None:
    app.connect("autodoc-process-docstring", _no_type, priority=100)
