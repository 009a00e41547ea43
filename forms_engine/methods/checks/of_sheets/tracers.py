"""A tracer's residence time against volume over flow. The forms warn; this finds the correction."""

from collections.abc import Iterator
from dataclasses import replace

from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import SheetEntries, Study
from forms_engine.core.values.value import Value
from forms_engine.methods.checks.doubts import Correction, Doubt
from forms_engine.methods.checks.thresholds import RESIDENCE_APART
from forms_engine.methods.mixing.mixing_time_forms import TRACER_SUMMARY
from forms_engine.methods.tracers.curve_forms import MOMENTS, PULSE, STEP
from forms_engine.methods.zones.by_tracer_forms import BY_SHAPE, ONE_PASS
from measures.units import Quantity

_SHARE_LINES = {TRACER_SUMMARY: "mean_share", ONE_PASS: "time_ratio"}
_TIME_UNITS = {"s": "seconds", "min": "minutes", "hr": "hours", "day": "days"}


def time_units(book: Book) -> Iterator[Doubt]:
    """The forms' warnings become doubts, so that those which the right unit would end are dropped."""
    curve = next((sheet for form in (PULSE, STEP, MOMENTS) if (sheet := book.filled(form))), None)
    if curve is None:
        return
    doubted = False
    for sheet in filter(None, map(book.filled, (*_SHARE_LINES, BY_SHAPE))):
        for warning in [finding for finding in sheet.findings if finding.level == "warning"]:
            # The curve's shape is scaled by the time and the mass that are already in doubt.
            if doubted and (sheet.form is BY_SHAPE or _follows_the_time(sheet, warning.code)):
                warning.level = "note"
                continue
            doubted = sheet.form is ONE_PASS
            sheet.findings.remove(warning)
            doubt = Doubt(warning.code, warning.message, value=warning.value)
            if warning.code == "tracer-recovery":
                doubt = replace(doubt, cause=_thousandfold(sheet["recovery"]))
            is_time = warning.code == "residence-times-differ"
            if is_time and (unit := _fitting_unit(curve, sheet[_SHARE_LINES[sheet.form]])):
                words = _TIME_UNITS[unit]
                correction = _read_in(curve.key, unit, f"In {words}")
                doubt = replace(
                    doubt, cause=f"The times would fit if they were {words}.", correction=correction
                )
            yield doubt


def _follows_the_time(sheet: Sheet, code: str) -> bool:
    """Times that are too long make the area under the curve too large by as much."""
    if code != "tracer-recovery":
        return False
    recovery, time = (sheet[key].number or 0 for key in ("recovery", "time_ratio"))
    return abs(recovery - time) <= RESIDENCE_APART.value * time


def _thousandfold(recovery: Value) -> str:
    shares = ((recovery.number or 0) / 100 * factor for factor in (1e-3, 1e3))
    fits = any(abs(share - 1) <= RESIDENCE_APART.value for share in shares)
    return "It is a thousand times off, as when g and kg, or µg/L and mg/L, are mistaken." * fits


def _fitting_unit(curve: Sheet, percent: Value) -> str:
    typed = {row["time"].unit or "s" for row in curve.entries.rows if "time" in row}
    if len(typed) != 1:
        return ""
    share = (percent.number or 0) / 100
    now = Quantity(1, typed.pop()).to("s")
    shares = {unit: share * Quantity(1, unit).to("s") / now for unit in _TIME_UNITS}
    return next((u for u, then in shares.items() if abs(then - 1) <= RESIDENCE_APART.value), "")


def _read_in(key: str, unit: str, words: str) -> Correction:
    def apply(study: Study) -> Study:
        old = study.entries[key]
        rows = tuple(
            {**row, "time": replace(row["time"], unit=unit)} if "time" in row else row
            for row in old.rows
        )
        lines = dict(old.lines)
        typed = {row["time"].unit for row in old.rows if "time" in row}
        if "long_time" in lines and lines["long_time"].unit in typed:
            lines["long_time"] = replace(lines["long_time"], unit=unit)
        return replace(study, entries={**study.entries, key: SheetEntries(lines, rows)})

    return Correction(words, apply)
