"""A daily log's own columns, for a caller that knows no unit.

They take a second reading, so that they change nothing in the file's results and conditions.
"""

from collections.abc import Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

from measures.errors import InputError
from readers.cells.figures import FIGURES, LOG_FIGURES
from readers.cells.names import Vocabulary
from readers.labs_and_logs.events import read_events
from readers.parsed import Condition, ParsedFile, Remark
from readers.tables.headings import read_heading

_LOGGED = {key: replace(figure, logged_as=key) for key, figure in LOG_FIGURES.items()}
_VOCABULARY = Vocabulary(figures=FIGURES | _LOGGED)


class Daily(NamedTuple):
    unused: list[str]  # the columns that neither reading took
    readings: Sequence[Condition] = ()
    remarks: Sequence[Remark] = ()  # on the cells that gave none


def read(
    data: bytes, answers: Mapping[str, str], layout: Mapping[str, Any] | None, first: ParsedFile
) -> Daily:
    unused = [place.column for place, meaning in first.columns if not meaning]
    if not any(read_heading(column, _VOCABULARY).figure in _LOGGED for column in unused):
        return Daily(unused)
    try:
        again = read_events(data, answers, _VOCABULARY, layout)
    except InputError:
        return Daily(unused)
    readings = [each for each in again.conditions if each.name in _LOGGED]
    labels = {each.place.column for each in readings}
    remarks = [each for each in (*again.problems, *again.skipped) if each.place.column in labels]
    # A cell's column is named with its letter, as `B (Operating hours)`.
    left = [c for c in unused if not any(label.endswith(f"({c[:60]})") for label in labels)]
    return Daily(left, readings, remarks)
