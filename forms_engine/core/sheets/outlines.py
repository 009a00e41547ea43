"""The numbers of a sheet, remembered under everything that they were worked out from.

An outline cannot go stale or be altered: `_work_out` sees nothing but its arguments, which are
its key, and returns nothing that can be changed. No Value and no Sheet is ever kept.
"""

from collections.abc import Collection, Mapping, Sequence
from functools import cache, lru_cache
from types import MappingProxyType
from typing import NamedTuple

from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Check
from forms_engine.core.formulas.formula import Plain
from forms_engine.core.formulas.gaps import BARRED, MISSING
from forms_engine.core.sheets.filling import Links, fill
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.values.value import Origin, Value

# Together these bound the memory. The outline used longest ago makes way.
MOST_OUTLINES = 16_384
MOST_LINKS = 48

# Key, number, unit and whether it is estimated. The type and the text of a zero follow, because
# Python holds True equal to 1.0, and -0.0 to 0.0.
_Given = tuple[tuple[str, Plain, str, bool, type, str | bool], ...]


class Outline(NamedTuple):
    """Of a sheet that is complete, and says nothing that quotes a figure."""

    places: Mapping[str, int]  # of each line's key in `lines`
    lines: tuple[Plain, ...]
    rows: tuple[tuple[Plain, ...], ...]  # each in the order of the form's columns
    fixed_rows: bool
    said: tuple[Check, ...]


def outline_of(
    sheet: Sheet, links: Links, rows: Sequence[Links] | None, only: Collection[str] | None
) -> Outline | None:
    """For a sheet on which nothing was entered. None if it has to be filled in whole."""
    if len(links) + sum(map(len, rows or ())) > MOST_LINKS:
        return None
    return _work_out(
        sheet.form,
        sheet.form_id,
        _given(links),
        None if rows is None else tuple([_given(row) for row in rows]),
        None if only is None else frozenset(only),
    )


def numbers_of(sheet: Sheet) -> tuple[tuple[Plain, ...], tuple[tuple[Plain, ...], ...]]:
    lines, *rows = (
        tuple([value.plain for value in part.values()]) for part in (sheet.lines, *sheet.rows)
    )
    return lines, tuple(rows)


def _given(links: Links) -> _Given:
    return tuple(
        [
            (key, plain := link.plain, link.unit, link.estimated, type(plain), plain == 0 and str(plain))
            for key, link in links.items()
        ]
    )  # fmt: skip


def _bare(given: _Given) -> Links:
    links = {}
    for key, plain, unit, estimated, _, _ in given:
        links[key] = Value(plain, unit, "", Origin.CONSTANT)
        if estimated:
            links[key].estimated = True
    return links


@lru_cache(maxsize=MOST_OUTLINES)
def _work_out(
    form: Form,
    form_id: str,
    links: _Given,
    rows: tuple[_Given, ...] | None,
    only: frozenset[str] | None,
) -> Outline | None:
    if any(line.solve for line in form.lines):
        return None
    row_links = None if rows is None else [_bare(row) for row in rows]
    sheet = fill(Sheet(form, form_id), links=_bare(links), row_links=row_links, only=only)
    outline = _outline(sheet)
    vars(sheet).clear()  # its values point back at it, which would leave them to the collector
    return outline


def _outline(sheet: Sheet) -> Outline | None:
    if sheet.shortfalls or len(sheet.rows) > MOST_LINKS:
        return None
    if any(v.plain is MISSING or v.plain is BARRED or v.estimated for v in sheet.values()):
        return None
    fixed = {
        (check.level, check.code, check.message, check.line): check
        for check in sheet.form.checks
        if not check.each_row and "{" not in check.message
    }
    said = []
    for finding in sheet.findings:
        line = finding.value and finding.value.line
        check = fixed.get((finding.level, finding.code, finding.message, line.key if line else ""))
        if check is None or (check.line and check.line not in sheet.lines):
            return None
        said.append(check)
    return Outline(_places(tuple(sheet.lines)), *numbers_of(sheet), sheet.fixed_rows, tuple(said))


@cache
def _places(keys: tuple[str, ...]) -> Mapping[str, int]:
    return MappingProxyType({key: place for place, key in enumerate(keys)})
