"""The first page: the verdict, whose it is, what it rests on, and all that departs from the usual."""

import datetime
from collections.abc import Sequence
from typing import Any

from forms_engine.core.results.result import Result, Verdict
from forms_engine.core.study.inputs import Determination, Limit, Study
from forms_engine.core.values.notation import markup
from forms_engine.methods.departures.effects import Departures, events_left_out
from forms_engine.methods.departures.outcomes import Effect
from forms_engine.methods.limits.comparing import UNSAFE_DAY_PROCEDURE
from forms_engine.methods.mixing.determination import is_enhanced, is_mixed
from forms_engine.methods.procedures import get_procedure
from reports.pdf.completeness import absence_in_a_line
from reports.pdf.main_report.outcome import figures_table, main_figures
from reports.pdf.stamp import Stamp
from reports.pdf.tables import Table, text

_MOST_FIGURES, _MOST_DEPARTURES, _MOST_COMPOUNDS = 5, 2, 5
_LONGEST_STATEMENTS = 700  # characters
_QUARTERS = ("first", "second", "third", "fourth")


def cover_context(
    study: Study, result: Result, departures: Departures, stamp: Stamp | None
) -> dict[str, Any]:
    figures, statements = main_figures(result), _statements(result.statements)
    return {
        "rule": rule_of(study.facility.limit),
        "facts": _facts(study, result, stamp),
        "verdicts": [_verdict(verdict) for verdict in result.shown_verdicts],
        "figures": figures_table(result, figures[:_MOST_FIGURES]),
        "statements": [markup(statement) for statement in statements],
        "more_results": len(figures) > _MOST_FIGURES or len(statements) < len(result.statements),
        "attention": _attention(study, result),
        "absent": absence_in_a_line(study),
        "departures": _departures(departures),
    }


def rule_of(limit: Limit) -> str:
    if limit.is_subpart_s:
        return "40 CFR part 63, subpart S"
    return "40 CFR part 63, subpart G" if limit.is_subpart_g else "40 CFR part 63"


def _statements(statements: Sequence[str]) -> list[str]:
    shown: list[str] = []
    for statement in statements:
        if shown and sum(map(len, (*shown, statement))) > _LONGEST_STATEMENTS:
            break
        shown.append(statement)
    return shown


def _facts(study: Study, result: Result, stamp: Stamp | None) -> str:
    facility, limit = study.facility, study.facility.limit
    compounds = [compound.name for compound in study.compounds if compound.key in study.evaluated]
    if len(compounds) > _MOST_COMPOUNDS:
        compounds = [f"{len(compounds)}, listed under Results"]
    revision = f"{stamp.reference}, revision {stamp.revision}. {stamp.note}" if stamp else ""
    facts = (
        ("Facility", facility.name),
        ("Address", ", ".join(facility.address.splitlines()) or "Not stated"),
        ("Permit", ", ".join(filter(None, (facility.permit or "Not stated", facility.agency)))),
        ("Rule", "; ".join(filter(None, (rule_of(limit), limit.permit_citation)))),
        ("Period", _period(sorted(event.date for event in study.events))),
        ("Treatment unit", study.unit.name),
        ("Procedure", f"{result.title} ({get_procedure(result.procedure).citation})"),
        ("Rests on", _grounds(study)),
        ("Compounds", "; ".join(compounds)),
        ("Submission", revision.removesuffix(". ")),
    )
    rows = [[text(name, "u"), text(fact)] for name, fact in facts if fact]
    return Table([78, 0], rows=list(rows)).html()


def _period(dates: Sequence[datetime.date]) -> str:
    if not dates:
        return ""
    ends = (dates[0], dates[-1])
    quarters = dict.fromkeys(f"{_QUARTERS[(d.month - 1) // 3]} quarter of {d.year}" for d in ends)
    days = f"{len(dates)} events, {ends[0]} to {ends[1]}" if len(dates) > 1 else str(ends[0])
    return f"{' to '.join(quarters).capitalize()}: {days}"


def _grounds(study: Study) -> str:
    """The earlier findings about the unit that decide which procedures it may use."""
    unit, procedure = study.unit, get_procedure(study.procedure)
    if procedure.group not in ("fbio", "appendix-e") and procedure.id != "g-exemption":
        return ""
    mixing, zones = unit.determination("mixing"), len(unit.zones)
    if mixing is None:
        taken = f"divided into {zones} zones" if zones > 1 else "taken as one zone"
        grounds = f"No mixing determination is on record; the unit is {taken}."
    elif is_mixed(unit):
        enhanced = "and" if is_enhanced(unit) else "but not"
        grounds = f"The unit was found thoroughly mixed, {enhanced} enhanced{_cited(mixing)}."
    else:
        grounds = f"The unit was not found thoroughly mixed{_cited(mixing)}."
    if procedure.id == UNSAFE_DAY_PROCEDURE and unit.determination("characterization"):
        grounds += " Its zones were characterized in an initial performance test."
    return grounds


def _cited(found: Determination) -> str:
    source = ", ".join(filter(None, (found.reference, str(found.date or ""))))
    return f" ({source})" if source else ""


def _verdict(verdict: Verdict) -> dict[str, str]:
    figures = ""
    if verdict.measure.known and verdict.limit.known:
        figures = f"{verdict.measure_shown} against a limit of {verdict.limit.shown_with_unit()}"
        figures += f"; margin {verdict.margin.shown_with_unit()}." if verdict.margin.known else "."
    return {
        "state": verdict.state,
        "words": markup(verdict.words),
        "title": markup(verdict.title),
        "detail": markup(" ".join(filter(None, (figures, verdict.explanation)))),
        "citation": verdict.citation,
    }


def _departures(departures: Departures) -> list[str]:
    """All that decide the verdict, and then others while there is room."""
    deciding = [
        each
        for each in (*departures.each, *departures.assumed)
        if each.effect and each.effect.changes_verdict
    ]
    ranked = deciding + [each for each in departures.each if each not in deciding]
    lines = []
    for departure in ranked[: max(_MOST_DEPARTURES, len(deciding))]:
        first, *others = departure.cases
        words = f"Left out: {first.words}" if departure.kind == "left-out" else first.words
        more = f", and {len(others)} more like it" if others else ""
        lines.append(f"{markup(words)}{more}. {_effect(departure.effect)}")
    return lines + ([_effect(departures.together)] if departures.together else [])


def _effect(effect: Effect | None) -> str:
    words = markup(effect.words if effect else "")
    return f"<b>{words}</b>" if effect and effect.changes_verdict else words


def _attention(study: Study, result: Result) -> str:
    counts = (
        (sum(finding.level == "warning" for finding in result.findings), "warning", "warnings"),
        (len(result.overrides), "override", "overrides"),
        (len(result.changed_defaults), "changed default", "changed defaults"),
        (len(result.left_out), "point left out", "points left out"),
        (len(result.non_detects), "non-detect", "non-detects"),
    )
    days = len(events_left_out(study))
    left_out = f", and leaves out {days} day{'s' * (days > 1)} of the period" if days else ""
    return ", ".join(f"{n or 'no'} {one if n == 1 else many}" for n, one, many in counts) + left_out
