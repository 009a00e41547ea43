"""Sheets and results as plain text."""

from collections.abc import Sequence

from forms_engine.core.results.result import Result
from forms_engine.core.sheets.findings import Finding, Need
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Study
from forms_engine.methods.departures.effects import Departures, departures_of
from measures.units import pretty


def columns(rows: Sequence[Sequence[str]]) -> str:
    widths = [max(len(cell) for cell in column) for column in zip(*rows, strict=True)]
    return "\n".join("  ".join(map(str.ljust, row, widths)).rstrip() for row in rows)


def _remarks(groups: Sequence[Sequence[Finding]], needs: Sequence[Need]) -> str:
    remarks = []
    for first, *others in groups:
        places = first.where + (f" and {len(others)} more" if others else "")
        remarks.append(
            f"{first.level.capitalize()}{f' at {places}' if places else ''}: {first.message}"
        )
        remarks += [f"  Answer: {first.answer}"] if first.answer else []
    return "\n".join([*remarks, *(f"Missing: {need.label}" for need in needs)])


def sheet_text(sheet: Sheet, needs: Sequence[Need]) -> str:
    lines = [
        [key, value.label, value.shown(6) or "-", pretty(value.unit) if value.known else ""]
        for key, value in sheet.lines.items()
        if value.line and not value.line.hidden
    ]
    shown = [column for column in sheet.form.column.values() if not column.hidden]
    table = [["", *(f"{c.key} ({pretty(c.unit)})" if c.unit else c.key for c in shown)]]
    table += [
        [sheet.row_label(n), *(row[c.key].shown(6) or "-" for c in shown)]
        for n, row in enumerate(sheet.rows, 1)
    ]
    remarks = _remarks([[finding] for finding in sheet.findings], needs)
    parts = (
        f"{sheet.heading}\n{sheet.basis}",
        columns(lines),
        columns(table) if sheet.rows else "",
        remarks,
    )
    return "\n\n".join(part for part in parts if part)


def _departures(departures: Departures) -> str:
    lines = []
    for title, found in departures.by_title():
        lines.append(f"{title}:")
        for departure in found:
            lines += [
                f"  {case.words}" + (f" ({case.reason})" if case.reason else "")
                for case in departure.cases
            ]
            lines += [f"    {departure.effect.words}"] if departure.effect else []
    return "\n".join(lines + ([departures.together.words] if departures.together else []))


def result_text(study: Study, result: Result) -> str:
    made_up = " (made-up example data)" if study.facility.made_up else ""
    parts = [f"{study.facility.name}, {study.unit.name}{made_up}\n{study.title or result.title}"]
    for verdict in result.verdicts:
        against = (
            f"{verdict.measure_shown} against {verdict.limit.shown_with_unit()}, "
            if verdict.measure.known
            else ""
        )
        parts.append(
            f"{verdict.words}: {verdict.title} ({against}{verdict.citation})\n{verdict.explanation}".strip()
        )
    parts.append(
        columns(
            [[f.label, result.shown(f.value) or "-", pretty(f.value.unit)] for f in result.figures]
        )
    )
    parts += result.statements
    parts.append(_departures(departures_of(study, result)))
    days = [
        [
            str(fate.event),
            fate.compound.name,
            fate.fbio.shown() or "-",
            fate.fe.shown() or "-",
            "  ".join(kl.shown() or "-" for kl in fate.kl),
        ]
        for fate in result.fates
        if fate.event
    ]
    parts.append(
        columns([["Event", "Compound", "fbio", "fe", "KL by zone (m/s)"], *days]) if days else ""
    )
    parts.append(_remarks(result.grouped_findings(), result.missing))
    parts.append(f"Not ready to sign: {'; '.join(result.obstacles)}." if result.obstacles else "")
    return "\n\n".join(part for part in parts if part)
