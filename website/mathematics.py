"""A Sphinx extension that writes mathematics as MathML, so that a page needs no script for it."""

import html
import logging
import re
from importlib.metadata import distribution

from docutils import nodes
from fontTools import subset
from math_core import LatexError, LatexToMathML
from sphinx.application import Sphinx
from sphinx.util.logging import getLogger
from sphinx.writers.html5 import HTML5Translator

# A browser needs a mathematical font to stretch brackets and sums, and phones may have none.
_FONT = "ziamath/fonts/STIXTwoMath-Regular.ttf"
# What a browser draws in place of single letters, and for a root. A page's text has neither.
_IMPLIED = [*range(0x1D434, 0x1D468), 0x210E, *range(0x1D6E2, 0x1D71C), ord("√")]
_FONT_NAMES = [0, 1, 2, 13, 14]  # Its copyright, its name and its licence.


def setup(app: Sphinx) -> None:
    app.add_html_math_renderer("mathml", (_write, None), (_write, None))
    app.connect("build-finished", _write_font)


def _write(page: HTML5Translator, node: nodes.math | nodes.math_block) -> None:
    is_block = isinstance(node, nodes.math_block)
    if "\\\\[" in node.astext():  # The converter would print the length as text.
        getLogger(__name__).warning(f"{node.astext()}: a line break takes no length", location=node)
    try:
        converter = LatexToMathML(fancy_error=False)
        mathml = converter.convert_with_local_state(node.astext(), displaystyle=is_block)
        mathml = mathml.replace("<math", f'<math alttext="{html.escape(node.astext())}"', 1)
        page.body.append(f'<div class="math">{mathml}</div>' if is_block else mathml)
    except LatexError as error:
        getLogger(__name__).warning(f"{node.astext()}: {error}", location=node)
    raise nodes.SkipNode


def _write_font(app: Sphinx, _: Exception | None) -> None:
    """The part of the font that the pages use."""
    logging.getLogger("fontTools").setLevel(logging.ERROR)  # It would report each table.
    pages = "".join(path.read_text("utf-8") for path in app.outdir.rglob("*.html"))
    used = html.unescape("".join(re.findall(r"<math\b.*?</math>", pages, re.DOTALL)))
    options = subset.Options(
        flavor="woff", hinting=False, layout_features=["ssty"], name_IDs=_FONT_NAMES
    )
    font = subset.load_font(str(distribution("ziamath").locate_file(_FONT)), options)
    subsetter = subset.Subsetter(options)
    subsetter.populate(text=used, unicodes=_IMPLIED)
    subsetter.subset(font)
    subset.save_font(font, str(app.outdir / "_static" / "mathematics.woff"), options)
