"""Assembles the PDF's HTML."""

from pathlib import Path
from typing import Any

from forms_engine.core.results.result import ENGINE_VERSION, Result, Verdict
from forms_engine.core.study.inputs import Study
from forms_engine.core.values.notation import markup
from forms_engine.core.values.trace import method
from forms_engine.methods.departures.effects import Departures, departures_of, events_left_out
from forms_engine.methods.departures.outcomes import Effect
from forms_engine.methods.procedures import get_procedure
from reports.pdf.form_pages import basis_table, form_sections
from reports.pdf.inputs import inputs_section
from reports.pdf.outcome import figures_table, findings_section, results_section
from reports.pdf.sections import Section
from reports.pdf.stamp import CERTIFICATION, Stamp
from reports.pdf.tables import Cell, Table, text

TEMPLATES = Path(__file__).parent / "templates"
_FIGURES_ON_FIRST_PAGE = 6
_DEPARTURES_ON_FIRST_PAGE = 3


def document_html(study: Study, result: Result, stamp: Stamp | None) -> str:
    from django.template import Context, Engine

    in_use = (
        interpretation for sheet in result.sheets for interpretation in sheet.interpretations()
    )
    interpretations = {
        interpretation: number for number, interpretation in enumerate(dict.fromkeys(in_use), 1)
    }
    departures = departures_of(study, result)
    sections = [
        results_section(result, _FIGURES_ON_FIRST_PAGE),
        findings_section(result, departures),
        inputs_section(study),
        *form_sections(study, result, interpretations),
        _method_section(study, result, interpretations),
    ]
    context = {
        "study": study,
        "result": result,
        "title": study.title or result.title,
        "facts": _facts(study, result, stamp),
        "verdicts": [_verdict(verdict) for verdict in result.verdicts],
        "figures": figures_table(result, _FIGURES_ON_FIRST_PAGE),
        "more_figures": len(result.figures) > _FIGURES_ON_FIRST_PAGE,
        "statements": [markup(statement) for statement in result.statements],
        "attention": _attention(study, result),
        "departures": _departures_in_brief(departures),
        "stamp": stamp,
        "identity": f"{stamp.reference}, revision {stamp.revision}"
        if stamp
        else "Draft, not signed",
        "certification": CERTIFICATION,
        "engine": ENGINE_VERSION,
        "sections": [_section(n, s) for n, s in enumerate(sections) if s.parts],
    }
    # A stand-alone engine needs no settings as long as the template is given only text.
    template = Engine(dirs=[str(TEMPLATES)]).get_template("report.html")
    return template.render(Context(context, use_l10n=False, use_tz=False))


def _section(number: int, section: Section) -> dict[str, Any]:
    parts = [
        {"id": f"part-{number}-{n}", "heading": markup(part.heading), "part": part}
        for n, part in enumerate(section.parts)
    ]
    return {
        "id": f"section-{number}",
        "title": section.title,
        "chapter": section.chapter,
        "parts": parts,
    }


def _facts(study: Study, result: Result, stamp: Stamp | None) -> str:
    facility, events = study.facility, study.events
    dates = sorted(event.date for event in events)
    period = (
        f"{dates[0]} to {dates[-1]}, {len(dates)} events"
        if len(dates) > 1
        else "".join(map(str, dates))
    )
    facts = (
        (
            "Facility",
            ", ".join(filter(None, (facility.name, ", ".join(facility.address.splitlines())))),
        ),
        ("Permit", ", ".join(filter(None, (facility.permit, facility.agency)))),
        ("Treatment unit", study.unit.name),
        ("Procedure", f"{result.title} ({get_procedure(result.procedure).citation})"),
        ("Compounds", "; ".join(c.name for c in study.compounds if c.key in study.evaluated)),
        ("Sampling", period),
        ("Submission", f"{stamp.reference}, revision {stamp.revision}" if stamp else ""),
        ("This revision", stamp.note if stamp else ""),
    )
    return Table(
        [90, 0], rows=[[text(name, "u"), text(fact)] for name, fact in facts if fact]
    ).html()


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


def _departures_in_brief(departures: Departures) -> list[str]:
    """Those that decide the verdict come first."""
    ranked = sorted(departures.each, key=lambda d: not (d.effect and d.effect.changes_verdict))
    lines = []
    for departure in ranked[:_DEPARTURES_ON_FIRST_PAGE]:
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
    left_out = f", and leaves out {days} sampled day{'s' * (days > 1)}" if days else ""
    return ", ".join(f"{n or 'no'} {one if n == 1 else many}" for n, one, many in counts) + left_out


def _method_section(study: Study, result: Result, interpretations: dict[str, int]) -> Section:
    section = Section("Sources and interpretations")
    section.add("The forms used", basis_table(result))
    numbered = Table(
        [26, 0],
        rows=[
            [text(number, "k"), Cell(markup(interpretation))]
            for interpretation, number in interpretations.items()
        ],
    )
    section.add(
        "Interpretations",
        numbered.html(),
        "Where EPA's text is wrong, ambiguous or silent, and what was done there.",
    )
    section.add("Numerical methods", _methods(result))
    files = Table(
        [200, 0],
        [text("File"), text("SHA-256")],
        [[text(a.name), text(a.sha256, "f")] for a in study.attachments],
    )
    section.add("Attachments", files.html())
    return section


def _methods(result: Result) -> str:
    lines: dict[str, dict[str, None]] = {}
    for sheet in result.sheets:
        for value in sheet.values():
            if value.known and (how := method(value)):
                lines.setdefault(how, {})[f"{sheet.name}: {value.label}"] = None
    rows = [[Cell(markup(how)), Cell(markup("; ".join(used)), "f")] for how, used in lines.items()]
    return Table([0, 220], [text("Method"), text("Used for")], list(rows)).html()
