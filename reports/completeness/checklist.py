"""The parts of a test report that only the plant can supply, after 40 CFR 63.455(h)(1)."""

import re
from dataclasses import dataclass

from forms_engine.core.study.inputs import Attachment, Holding, Study
from forms_engine.methods.monitoring.terms import REPORT

# By the field of the unit that holds each.
DESCRIPTIONS = {
    "purpose": "Purpose of the test",
    "process": "Process description",
    "description": "Unit description",
    "sampling_sites": "Sampling sites",
    "methods": "Sampling and analysis procedures",
    "quality_assurance": "Quality assurance procedures",
}
RECORDS: dict[Holding, str] = {
    "lab-report": "Laboratory's report and raw data",
    "chain-of-custody": "Chain of custody",
    "field-sheets": "Field sampling sheets",
    "calibrations": "Records of standards and calibrations",
}
HOLDINGS: dict[Holding, str] = RECORDS | {
    "imported": "Imported data",
    "other": "Other supporting information",
}
_FILE_NAME = re.compile(r"(.+?\.\w{2,5}), .*row \d|(.+), row \d")


@dataclass(frozen=True, slots=True)
class Item:
    title: str
    text: str = ""
    files: tuple[Attachment, ...] = ()

    @property
    def present(self) -> bool:
        return bool(self.text or self.files)


def checklist(study: Study) -> list[Item]:
    """It tells only that something was supplied, and cannot judge whether that is enough."""
    if study.procedure == REPORT:
        return []  # it is no test, and its own forms ask for what it needs
    items = [
        Item(title, getattr(study.unit, field).strip()) for field, title in DESCRIPTIONS.items()
    ]
    for holding, title in RECORDS.items():
        files = tuple(file for file in study.attachments if holding in file.holds)
        items.append(Item(title, files=files))
    return items


def absent(study: Study) -> list[str]:
    return [item.title for item in checklist(study) if not item.present]


def imports_not_attached(study: Study) -> list[str]:
    """The files that values name as their source, such as `lab.csv, row 12`, and the report lacks."""
    sources = {
        part
        for event in (*study.events, *study.other_events)
        for source in (event.source, *(sample.source for sample in event.samples))
        for part in source.split("; ")
    }
    attached = [f"{file.name.rpartition('; ')[2]}, " for file in study.attachments]
    lacking = (_FILE_NAME.match(each) for each in sources if not each.startswith(tuple(attached)))
    return sorted({found[1] or found[2] for found in lacking if found})


def basis(study: Study) -> str:
    """The list is subpart S's, so it is cited only to a facility under that rule."""
    if study.facility.limit.is_subpart_s:
        return "40 CFR 63.455(h)(1) asks for these in a complete test report."
    return "A reviewer usually expects these in a test report."


def held_in(file: Attachment) -> str:
    return "; ".join(HOLDINGS[holding] for holding in file.holds) or "Named on a form"
