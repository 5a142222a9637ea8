"""Telling a text file's format from its content."""

import re

from wgpviz.model import InputError

_STARTS = {
    "xml": r"<(\?xml|!--|!doctype|(\w+:)?(graphml|gexf|html|svg|graph|network|kml)[\s>])",
    "json": r"""\{\s*(["'}]|\w+\s*:|\Z)|\[\s*([\[{"'\]]|\d+\s*[,\]]|\Z)""",
    "gml": r'graph\s*\[|creator\s+"[^"]*"\s+(version|graph)\b',
    "Graphviz DOT": r"(strict\s+)?(di)?graph\b[^\n,;]{0,80}\s*\{(?!['}])",
    "Pajek": r"\*vertices\s+\d",
    "Matrix Market": r"%%matrixmarket",
    "SNDlib native": r"\?sndlib",
    "Git LFS pointer": r"version \S+git-lfs",
}
_ENDINGS = {"xml": (">",), "json": ("]", "}"), "gml": ("]",)}
_START = re.compile(
    "^[ \t]*(?:" + "|".join(f"(?P<f{i}>{start})" for i, start in enumerate(_STARTS.values())) + ")",
    re.IGNORECASE | re.MULTILINE,
)


def detect(text: str, notes: list[str]) -> tuple[str, str]:
    """The format (xml, json, gml or table), and the text without any fence or title around it."""
    if text.lstrip().startswith("```"):
        text = re.sub(r"(?m)^```.*", "", text)
    blank = len(text) - len(text.lstrip())
    found = _START.search(text[blank : blank + 5000])
    if not found or not found.lastgroup:
        return "table", text
    kind, start = list(_STARTS)[int(found.lastgroup[1:])], blank + found.start()
    above = [line for line in text[:start].split("\n") if line.strip()]
    above = [line for line in above if not line.lstrip().startswith(("#", "//"))]
    closed = text.rstrip().endswith(_ENDINGS.get(kind, ()))
    if above and kind != "gml" and (len(above) > 3 or not closed):
        return "table", text  # One of its rows happens to start like that.
    if kind not in _ENDINGS:
        raise InputError(f"It is a {kind} file, which wgpviz does not read.")
    if above:
        notes.append(f"Skipped the text above the network: {above[0]!r:.60}.")
    # Blank lines stand in for what was skipped, so that errors give true line numbers.
    return kind, "\n" * text.count("\n", 0, start) + text[start:]
