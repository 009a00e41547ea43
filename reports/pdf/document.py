"""Assembles the PDF's HTML: a cover, a short main report, and annexes that hold every value."""

from pathlib import Path
from typing import Any

from forms_engine.core.results.result import ENGINE_VERSION, Result
from forms_engine.core.study.inputs import Study
from forms_engine.core.values.notation import markup
from forms_engine.methods.departures.effects import Departures, departures_of
from forms_engine.methods.monitoring.terms import REPORT
from reports.pdf.annexes.form_pages import form_sections
from reports.pdf.annexes.lines import Wording
from reports.pdf.annexes.sources import sources_section
from reports.pdf.checking import checking_section
from reports.pdf.completeness import contents_section, description_section
from reports.pdf.main_report.cover import cover_context
from reports.pdf.main_report.inputs import conditions_section, unit_section
from reports.pdf.main_report.laboratory import laboratory_sections
from reports.pdf.main_report.outcome import findings_section, results_section
from reports.pdf.main_report.worked_example import worked_example
from reports.pdf.monitoring.details import detail_sections
from reports.pdf.monitoring.summary import front_context
from reports.pdf.sections import Section
from reports.pdf.stamp import CERTIFICATION, Stamp

TEMPLATES = Path(__file__).parent / "templates"


def document_html(study: Study, result: Result, stamp: Stamp | None) -> str:
    from django.template import Context, Engine

    departures = departures_of(study, result)
    if study.procedure == REPORT:
        layout, front = "monitoring.html", front_context(study, result, stamp)
        sections = detail_sections(study, result, departures, stamp)
    else:
        layout, front = "report.html", cover_context(study, result, departures, stamp)
        sections = _sections(study, result, departures, stamp)
    sections = [each for each in sections if each.parts]
    context = {
        "study": study,
        "result": result,
        "title": study.title or result.title,
        **front,
        "where": f"{_shortened(study.facility.name, 34)}, {_shortened(study.unit.name, 28)}",
        "stamp": stamp,
        "identity": f"{stamp.reference}, revision {stamp.revision}"
        if stamp
        else "Draft, not signed",
        "certification": CERTIFICATION,
        "engine": ENGINE_VERSION,
        "sections": [_section(number, section) for number, section in enumerate(sections, 1)],
    }
    # A stand-alone engine needs no settings as long as the template is given only text.
    template = Engine(dirs=[str(TEMPLATES)]).get_template(layout)
    return template.render(Context(context, use_l10n=False, use_tz=False))


def _sections(
    study: Study, result: Result, departures: Departures, stamp: Stamp | None
) -> list[Section]:
    """After the results, the main report follows the list in 40 CFR 63.455(h)(1)."""
    in_use = (
        interpretation for sheet in result.sheets for interpretation in sheet.interpretations()
    )
    interpretations = {words: number for number, words in enumerate(dict.fromkeys(in_use), 1)}
    wording = Wording(interpretations, {file.sha256: file.name for file in study.attachments})
    laboratory, all_results = laboratory_sections(study)
    main = [
        results_section(result),
        findings_section(result, departures),
        description_section(study),
        unit_section(study),
        conditions_section(study, result.units),
        laboratory,
        worked_example(result),
        contents_section(study, stamp),
        checking_section(stamp),
    ]
    for number, section in enumerate((each for each in main if each.parts), 1):
        section.title = f"{number}. {section.title}"
    sources = sources_section(result, interpretations)
    return [*main, *form_sections(result, wording), sources, all_results]


def _shortened(words: str, most: int) -> str:
    """The two running heads share one line."""
    return words if len(words) <= most else f"{words[: most - 1].rstrip()}…"


def _section(number: int, section: Section) -> dict[str, Any]:
    return {
        "id": f"section-{number}",
        "title": markup(section.title),
        "head": _shortened(section.title, 60),
        "chapter": section.chapter,
        "parts": [{"heading": markup(part.heading), "part": part} for part in section.parts],
    }
