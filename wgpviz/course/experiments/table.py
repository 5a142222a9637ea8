"""A study's rows as a pandas table, and as a CSV file that grows while the study runs."""

import csv
import io
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING, Any

from wgpviz.course.experiments.trial import MEASURED, READINGS, Result, Trial
from wgpviz.course.experiments.user_methods import Score, UserMethod
from wgpviz.disk import write_atomically
from wgpviz.model import InputError
from wgpviz.model.network import listed

if TYPE_CHECKING:
    import pandas as pd

_TYPES = Trial.__annotations__ | {name: Result.__annotations__[name] for name in MEASURED}
_TRUTH = {"true": True, "false": False}


def as_table(
    rows: Mapping[Trial, Result], user_methods: Sequence[UserMethod] = ()
) -> "pd.DataFrame":
    """One row for each graph, by degree."""
    import pandas as pd

    values = [_values(trial, rows[trial]) for trial in sorted(rows)]
    table = pd.DataFrame(values, columns=_header(user_methods))
    return table.drop(columns=[user_method.columns[-1] for user_method in user_methods])


def _header(user_methods: Sequence[UserMethod]) -> list[str]:
    return [*_TYPES, *(column for user_method in user_methods for column in user_method.columns)]


def _values(trial: Trial, result: Result) -> list[object]:
    return [*trial, *result[:-1], *(value for score in result.own for value in score)]


def shipped(reading: str = "protectable") -> "pd.DataFrame":
    """The table of the study at the paper's full size, for one reading or for ``"all"``.

    ``wgp.study(reading=reading)`` computes the same table afresh.

    >>> from wgpviz.course import experiments
    >>> len(experiments.shipped())
    500
    """
    import pandas as pd

    if reading == "all":
        return pd.concat(map(shipped, READINGS), ignore_index=True)
    check_reading(reading)
    return as_table(read_rows(Path(__file__).with_name("data") / f"{reading}.csv"))


def check_reading(reading: str) -> None:
    """Raise an InputError unless this names one of the readings."""
    if not isinstance(reading, str) or reading not in READINGS:
        raise InputError(f"Unknown reading {reading!r}. The readings are {listed(READINGS)}.")


def read_rows(path: Path, user_methods: Sequence[UserMethod] = ()) -> dict[Trial, Result]:
    """The rows of a study's file. A last line that was cut short is left out."""
    try:
        text = path.read_text(encoding="utf-8-sig", errors="replace")
    except OSError as error:
        raise InputError(f"Cannot read {path}: {error.strerror}.") from None
    header, *lines = text.split("\n")
    if text and (found := _cells(header)) != _header(user_methods):
        what = "is not a study's table"
        if found[: len(_TYPES)] == list(_TYPES):
            what = f"holds a study with other methods ({listed(found[len(_TYPES) :: 3]) or 'none'})"
        raise InputError(f"{path} {what}, so it was left alone. Use another path.")
    rows, kinds = {}, [*_TYPES.values(), *[*Score.__annotations__.values()] * len(user_methods)]
    for number, line in enumerate(lines, 2):
        try:
            values = [_value(*pair) for pair in zip(kinds, _cells(line), strict=True)]
        except (ValueError, KeyError):
            if line.strip() and number <= len(lines):
                raise InputError(
                    f"Line {number} of {path} is damaged. Delete it to have that graph run again."
                ) from None
        else:
            cut, end = len(Trial._fields), len(_TYPES)
            own = tuple(Score(*values[i : i + 3]) for i in range(end, len(values), 3))
            rows[Trial(*values[:cut])] = Result(*values[cut:end])._replace(own=own)
    return rows


def write_rows(
    path: Path, rows: Mapping[Trial, Result], user_methods: Sequence[UserMethod] = ()
) -> None:
    """Replace the file with these rows, in order."""
    lines = [
        _line(_header(user_methods)),
        *(_line(_values(trial, rows[trial])) for trial in sorted(rows)),
    ]
    write_atomically(path, b"".join(lines))


def append_row(path: Path, trial: Trial, result: Result) -> None:
    """Add one row, so that it outlives whatever ends the study."""
    # On Windows a spreadsheet locks the file that it shows. All rows are written again at the end.
    with suppress(PermissionError), path.open("ab") as file:
        file.write(_line(_values(trial, result)))


def _line(values: Iterable[object]) -> bytes:
    csv.writer(text := io.StringIO(), lineterminator="\n").writerow(map(str, values))
    return text.getvalue().encode(errors="replace")


def _cells(line: str) -> list[str]:
    try:
        return next(csv.reader([line]), [])
    except csv.Error:
        return []


def _value(kind: type, cell: str) -> Any:
    return _TRUTH[cell.lower()] if kind is bool else kind(cell)
