"""The plant's descriptions, and what the report holds and lacks."""

from html import escape

from forms_engine.core.study.inputs import Study
from reports.completeness.checklist import (
    DESCRIPTIONS,
    absent,
    basis,
    checklist,
    held_in,
    imports_not_attached,
)
from reports.pdf.embedded import embedded_name
from reports.pdf.sections import Section
from reports.pdf.stamp import Stamp
from reports.pdf.tables import Cell, Table, text


def description_section(study: Study) -> Section:
    section = Section("Description of the test")
    for field, title in DESCRIPTIONS.items():
        lines = filter(str.strip, getattr(study.unit, field).splitlines())
        section.add(title, "".join(f"<p>{escape(line)}</p>" for line in lines))
    return section


def contents_section(study: Study, stamp: Stamp | None = None) -> Section:
    section = Section("Completeness and attachments")
    numbers = {file: number for number, file in enumerate(study.attachments, 1)}
    items = Table([220, 0], [text("Part"), text("Where it is")])
    for item in checklist(study):
        attached = ", ".join(str(numbers[file]) for file in item.files)
        where = "Description of the test" if item.text else f"Attachment {attached}"
        items.rows.append([text(item.title), text(where) if item.present else text("Absent", "b")])
    section.add("What the facility supplied", items.html(), basis(study), keep_together=True)
    files = Table([20, 0, 150], [text("No."), text("File and its SHA-256"), text("Holds")])
    for file, number in numbers.items():
        name = f"{escape(file.name)}<br>{escape(file.sha256)}"
        files.rows.append([text(number, "k"), Cell(name), text(held_in(file))])
    if study.attachments:
        first = embedded_name(1, study.attachments[0])
        note = f"The PDF reader lists them under names such as {first}. They are not printed."
        note += (
            "" if stamp else " A draft that was made from a study file alone does not hold them."
        )
        section.add("Attachments", files.html(), note)
    if lacking := imports_not_attached(study):
        words = f"Values were imported from these files, which were left out or are too large to attach: {'; '.join(lacking)}."
        section.add("Imported files that are not attached", f"<p>{escape(words)}</p>")
    return section


def absence_in_a_line(study: Study) -> str:
    """For the cover. Empty when nothing is absent."""
    parts = [title[0].lower() + title[1:] for title in absent(study)]
    if files := len(imports_not_attached(study)):
        parts.append(f"{files} imported file{'s' * (files > 1)}")
    lacking = "; ".join(parts)
    return lacking and f"Absent from this report: {lacking}."
