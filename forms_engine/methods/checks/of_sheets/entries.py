"""Numbers typed on forms: against the value that they override, and against their neighbours."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from statistics import median

from forms_engine.core.results.book import Book
from forms_engine.core.sheets.entries import is_blank
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Entry, SheetEntries, Study
from forms_engine.core.values.value import Origin, Value
from forms_engine.methods.checks.doubts import Correction, Doubt
from forms_engine.methods.checks.slips import CHECK_BOTH, Slip, explain
from forms_engine.methods.checks.thresholds import ENTRY_APART, OVERRIDE_APART, PEERS_AGREE
from forms_engine.methods.limits.subpart_g.series import by_compound
from forms_engine.methods.limits.subpart_g.series_forms import PROCESS_MASSES
from measures.numbers import show
from measures.units import Quantity, pretty

_TYPED = (Origin.ENTERED, Origin.OVERRIDDEN)
_Odd = tuple[Value, float]  # with what was expected, in the line's unit


def _typed_on(book: Book) -> list[Sheet]:
    return [sheet for sheet in book.result.sheets if sheet.key in book.study.entries]


def _is_amount(value: Value) -> bool:
    """A ratio means nothing for a temperature, which its likely range guards."""
    return value.origin in _TYPED and (value.number or 0) > 0 and value.unit != "°C"


def _apart(one: float, other: float) -> float:
    return max(one / other, other / one)


def overrides(book: Book) -> Iterator[Doubt]:
    odd = [
        (value, was)
        for sheet in _typed_on(book)
        for value in sheet.values()
        if value.origin is Origin.OVERRIDDEN and _is_amount(value)
        if value.replaced and value.replaced.number
        if (was := value.replaced.plain_in(value.unit)) > 0
        and _apart(value.plain_in(value.unit), was) > OVERRIDE_APART.value
    ]
    return _doubts("unlike-overridden-value", "the value that it overrides is", odd)


def against_neighbours(book: Book) -> Iterator[Doubt]:
    """A row against the other rows of its column, and a line against the other days' sheets."""
    odd: list[_Odd] = []
    by_day: dict[object, list[Value]] = defaultdict(list)
    for sheet in _typed_on(book):
        for column in _comparable(sheet):
            odd += _among_alike([v for v in column if _is_amount(v)]) or _spikes(column)
        if sheet.scope.event:
            but_for_day = replace(sheet.scope, event=None).sheet_key(sheet.form_id)
            for value in filter(_is_amount, sheet.values()):
                by_day[but_for_day, value.line and value.line.key, value.row].append(value)
    yield from _doubts("unlike-other-rows", "the rows around it suggest about", odd)
    odd = [each for values in by_day.values() for each in _among_alike(values)]
    yield from _doubts("unlike-other-days", "the other days have about", odd)


def _comparable(sheet: Sheet) -> list[Sequence[Value]]:
    """Each column; where one holds the runs of several compounds, each compound's part of it."""
    if sheet.form is PROCESS_MASSES:
        return [part for key in sheet.form.column for part in by_compound(sheet, key).values()]
    return [sheet.column(key) for key in sheet.form.column]


def _among_alike(values: Sequence[Value]) -> list[_Odd]:
    """Only where the others agree, since many columns are meant to span a range."""
    if len(values) < 3:
        return []
    numbers = {value: value.plain_in(value.unit) for value in values}
    middle = median(numbers.values())
    odd = [value for value in values if _apart(numbers[value], middle) > ENTRY_APART.value]
    rest = [number for value, number in numbers.items() if value not in odd]
    if len(rest) <= len(odd) or max(rest) > PEERS_AGREE.value * min(rest):
        return []
    return [(value, median(rest)) for value in odd]


def _spikes(column: Sequence[Value]) -> list[_Odd]:
    """A point of a curve that leaves both its neighbours, and the line between them, far behind."""
    odd = []
    for three in zip(column, column[1:], column[2:], strict=False):
        if all(map(_is_amount, three)):
            before, number, after = (value.plain_in(value.unit) for value in three)
            between = math.sqrt(before) * math.sqrt(after)
            if (
                _apart(before, after) <= ENTRY_APART.value
                and min(_apart(number, before), _apart(number, after)) > ENTRY_APART.value
            ):
                odd.append((three[1], between))
    return odd


def _as_typed(value: Value) -> Quantity:
    typed = value.source or value
    return Quantity(typed.plain_in(typed.unit), typed.unit)


def _doubts(code: str, peers: str, odd: Sequence[_Odd]) -> Iterator[Doubt]:
    """One for each line or column of a form, whatever the days and compounds."""
    groups: dict[object, list[_Odd]] = defaultdict(list)
    for value, expected in odd:
        assert value.sheet and value.line
        if not (value.row and _is_left_out(value.sheet, value.row)):
            groups[value.sheet.form_id, value.line.key].append((value, expected))
    for group in groups.values():
        (first, expected), values = group[0], [value for value, _ in group]
        slip = explain([(_as_typed(value), Quantity(usual, value.unit)) for value, usual in group])
        usual = f"{show(expected, 3)} {pretty(first.unit)}".strip()
        rest = "; ".join(f"{_as_typed(v).shown()} ({_spot(v)})" for v in values[1:4])
        more = f", and {len(values) - 4:,} more" if values[4:] else ""
        yield Doubt(
            code,
            f"“{first.label}” is {_as_typed(first).shown()}, where {peers} {usual}."
            + (rest and f" The same holds for {rest}{more}."),
            slip.cause(len(values) > 1) if slip else CHECK_BOTH,
            value=first,
            correction=_correction(values, slip) if slip else None,
        )


def _is_left_out(sheet: Sheet, row: int) -> bool:
    return not is_blank(sheet.entries.rows[row - 1].get("left_out"))


def _spot(value: Value) -> str:
    assert value.sheet
    return value.sheet.scope.qualify(value.sheet.cite(value))


def _correction(values: Sequence[Value], slip: Slip) -> Correction:
    def apply(study: Study) -> Study:
        entries = dict(study.entries)
        entries |= {v.sheet.key: v.sheet.entries for v in values if v.sheet}  # row for row
        for value in values:
            assert value.sheet and value.line
            was = entries[value.sheet.key]
            lines, rows = dict(was.lines), [dict(row) for row in was.rows]
            held, meant = rows[value.row - 1] if value.row else lines, slip.change(_as_typed(value))
            held[value.line.key] = Entry(meant.number, meant.unit, held[value.line.key].reason)
            entries[value.sheet.key] = SheetEntries(lines, tuple(rows))
        return replace(study, entries=entries)

    return Correction(slip.words([_as_typed(value) for value in values]), apply)
