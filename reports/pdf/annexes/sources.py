"""Where the forms and figures come from, and how Fbio takes EPA's text."""

from collections.abc import Mapping

from forms_engine.core.forms.documents import DOCUMENTS, document_of
from forms_engine.core.results.result import Result
from forms_engine.core.values.notation import markup
from forms_engine.core.values.trace import method
from reports.pdf.main_report.inputs import compounds_table
from reports.pdf.sections import Section
from reports.pdf.tables import Cell, Table, text


def sources_section(result: Result, interpretations: Mapping[str, int]) -> Section:
    section = Section("Annex B. Sources and interpretations")
    section.add("The forms used", _forms(result))
    compounds = dict.fromkeys(sheet.scope.compound for sheet in result.sheets)
    section.add("Properties of the compounds", compounds_table([c for c in compounds if c]))
    rows = [[text(number, "k"), Cell(markup(words))] for words, number in interpretations.items()]
    section.add(
        "Interpretations",
        Table([25, 0], rows=list(rows)).html(),
        "Where EPA's text is wrong, ambiguous or silent, and what was done there.",
    )
    section.add("Numerical methods", _methods(result))
    return section


def _forms(result: Result) -> str:
    names: dict[tuple[str, str], list[str]] = {}
    for sheet in {sheet.form_id: sheet for sheet in result.sheets}.values():
        source = sheet.form.source or DOCUMENTS.get(document_of(sheet.form_id), "")
        names.setdefault((source, sheet.basis), []).append(sheet.name)
    table = Table([150, 190, 0], [text("Forms"), text("Source"), text("Basis")])
    for (source, basis), forms in names.items():
        table.rows.append([Cell(markup("; ".join(forms))), text(source), text(basis)])
    return table.html()


def _methods(result: Result) -> str:
    lines: dict[str, dict[str, None]] = {}
    for sheet in result.sheets:
        for value in sheet.values():
            if value.known and (how := method(value)):
                lines.setdefault(how, {})[f"{sheet.name}: {value.label}"] = None
    rows = [[Cell(markup(how)), Cell(markup("; ".join(used)))] for how, used in lines.items()]
    return Table([0, 220], [text("Method"), text("Used for")], list(rows)).html()
