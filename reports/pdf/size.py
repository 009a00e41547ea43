"""The largest evaluation that is made into a PDF."""

from forms_engine.core.results.result import Result
from measures.errors import InputError

# Lines and table cells on all sheets. Time and memory grow in proportion to them.
MOST_VALUES = 150_000


def count_values(result: Result) -> int:
    return sum(len(sheet.lines) + sum(map(len, sheet.rows)) for sheet in result.sheets)


def refuse_if_too_large(result: Result) -> None:
    if (count := count_values(result)) > MOST_VALUES:
        raise InputError(
            f"This evaluation is too large for one PDF: its forms hold {count:,} values, and a PDF "
            f"takes at most {MOST_VALUES:,}. Divide its events among several evaluations."
        )
