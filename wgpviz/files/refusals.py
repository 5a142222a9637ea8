"""Refusing a file: quote what does not fit, and advise an option only after trying it."""

from collections.abc import Callable, Iterator, Mapping
from typing import Any

from wgpviz.model import InputError

# What may be true of a file, as it reads after "If", and the options that say so.
Choices = Mapping[str, Mapping[str, Any]]
Attempt = Callable[[Mapping[str, Any]], object]

AS_LINKS: Choices = {"each row starts with a link's ends": {"format": "links"}}
AS_MATRIX: Choices = {"it is an adjacency matrix": {"format": "matrix"}}
AS_LISTS: Choices = {"it gives each node and then its neighbours": {"format": "adjlist"}}
# Any radius shows whether the positions can be read, and this one makes hardly a link.
AS_POSITIONS: Choices = {"it holds positions to link within a range": {"radius": 1e-9}}
WITH_HEADER: Choices = {"that line is a header": {"header": True}}
HEADER_OR_NOT: Choices = {**WITH_HEADER, "that line is data": {"header": False}}
ROW_OPTIONS = {"format", "columns", "header", "radius"}  # those that say what the rows hold
IF_HEADER = " If so, pass header=True."  # how a note on a doubtful first row ends

WHAT_IS_READ = (
    "What can be read is GraphML, GML, GEXF, Pajek, node-link JSON, adjacency matrices and lists, "
    "and tables of positions or of links, such as one link a row under the header source,target."
)


class FormatError(InputError):
    """A file that cannot be accounted for, with the options that might settle it."""

    def __init__(self, reason: str, *choices: Choices) -> None:
        super().__init__(reason)
        self.choices = {case: options for some in choices for case, options in some.items()}


class Ambiguity(FormatError):
    """A question that comes before the rows, such as the sheet or the decimal mark."""


class ForeignFormat(InputError):
    """A file in a format that can be named, and is not read."""

    def __init__(self, kind: str, reason: str) -> None:
        super().__init__(
            f"It looks like {kind}, which wgpviz does not read. {reason} {WHAT_IS_READ}"
        )


def quoted(line: str) -> str:
    """A line of a file as a message shows it."""
    line = " ".join(line[:500].split())
    return repr(line if len(line) <= 70 else f"{line[:69]}…")


def refusal(error: FormatError, attempt: Attempt, what_is_read: str) -> InputError:
    """The error, with a sentence for each of its choices with which ``attempt`` reads the file.

    >>> def attempt(options):
    ...     if options != {"format": "links"}:
    ...         raise InputError("It still does not fit.")
    >>> print(refusal(FormatError("It is unclear.", AS_MATRIX, AS_LINKS), attempt, ""))
    It is unclear. If each row starts with a link's ends, pass format='links'.
    """
    advice = " ".join(
        f"If {case}, pass {' and '.join(map(_as_keyword, options.items()))}."
        for case, options in _working(error.choices, attempt, {})
    )
    if not advice and isinstance(error, Ambiguity) and error.choices:
        case, options = next(iter(error.choices.items()))
        advice = f"Even if {case}, it cannot be read. {_failure(attempt, options)}"
    return InputError(f"{error} {advice or what_is_read}")


def with_working_advice(notes: list[str], attempt: Attempt) -> list[str]:
    """The notes, which name header=True only if the file can be read with it."""
    if any(note.endswith(IF_HEADER) for note in notes) and _failure(attempt, {"header": True}):
        return [note.removesuffix(IF_HEADER) for note in notes]
    return notes


def _failure(attempt: Attempt, options: Mapping[str, Any]) -> InputError | None:
    try:
        attempt(options)
    except InputError as error:
        return error
    return None


def _working(
    choices: Choices, attempt: Attempt, chosen: dict[str, Any]
) -> Iterator[tuple[str, dict[str, Any]]]:
    """The choices that work, by themselves or with the answers to further questions."""
    for case, options in choices.items():
        if chosen.keys() & options.keys():
            continue
        error = _failure(attempt, both := {**chosen, **options})
        if error is None:
            yield case, both
        elif isinstance(error, Ambiguity) or (
            isinstance(error, FormatError)
            and not chosen.keys() & ROW_OPTIONS
            and "radius" not in both
        ):
            for also, more in _working(error.choices, attempt, both):
                yield f"{case} and {also}", more


def _as_keyword(option: tuple[str, Any]) -> str:
    name, value = option
    return "radius=" if name == "radius" else f"{name}={value!r}"
