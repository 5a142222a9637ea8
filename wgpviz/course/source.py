"""Shows the package's own source in a lesson, so that what is read is what runs."""

import ast
import inspect
import textwrap
from typing import Any

from wgpviz.model import InputError


class Source:
    """Python source, which a notebook shows highlighted in its own theme."""

    def __init__(self, text: str) -> None:
        self.text = text

    def __repr__(self) -> str:
        return self.text

    def _repr_markdown_(self) -> str:
        return f"````python\n{self.text}\n````"


def show_source(*functions: Any) -> Source:
    '''The source of functions or classes, with each docstring cut to its first paragraph.

    >>> from wgpviz.model import link_name
    >>> show_source(link_name)
    def link_name(link: Link) -> str:
        """A link as the lessons write it."""
        return f"{link[0]}–{link[1]}"
    '''
    return Source("\n\n\n".join(map(_shortened, functions)))


def _shortened(function: Any) -> str:
    try:
        source = textwrap.dedent(inspect.getsource(function))
    except (OSError, TypeError):
        raise InputError(f"There is no Python source to show for {function!r}.") from None
    lines = source.splitlines()
    docstrings = [
        node.body[0]
        for node in ast.walk(ast.parse(source))
        if isinstance(node, ast.FunctionDef | ast.ClassDef) and ast.get_docstring(node)
    ]
    for docstring in sorted(docstrings, key=lambda node: -node.lineno):
        first, end = docstring.lineno - 1, docstring.end_lineno or 0
        gap = next((i for i in range(first, end) if not lines[i].strip()), None)
        if gap is not None:
            lines[gap - 1 : end] = [lines[gap - 1] + lines[end - 1].rstrip()[-3:]]
    return "\n".join(lines)
