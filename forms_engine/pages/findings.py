"""Findings as the pages show them, one at a time or as a group with one answer."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass

from forms_engine.core.results.record import FIELDS, location_name
from forms_engine.core.sheets.findings import LEVEL_WORDS, Finding
from forms_engine.core.study.inputs import Study
from forms_engine.methods.checks.facts import compound_name
from forms_engine.pages.viewing import Viewing

_MOST_LISTED = 60


@dataclass(frozen=True, slots=True)
class Shown:
    first: Finding
    words: str
    prefix: str
    occurrences: list[tuple[Finding, str]]  # each with the address of its place
    fields: list[tuple[str, str]]  # the label and address of each, where one cause touches several
    count: int
    html_id: str
    cell: str  # the name under which the answer is saved, for every occurrence

    @property
    def typed(self) -> str:
        return self.first.answer or self.first.outdated_answer

    @property
    def unlisted(self) -> int:
        return self.count - len(self.occurrences)


def shown(viewing: Viewing, group: Sequence[Finding], prefix: str = "") -> Shown:
    first = group[0]
    figures = {finding.key: finding.figures for finding in group}
    places = first.all_places[:_MOST_LISTED] if len(group) == 1 < len(first.all_places) else ()
    return Shown(
        first=first,
        words=LEVEL_WORDS[first.level],
        prefix=prefix,
        occurrences=[(finding, viewing.spot_url(finding)) for finding in group[:_MOST_LISTED]],
        fields=[(_label(viewing.study, p), url) for p in places if (url := viewing.place_url(p))],
        count=len(group),
        html_id="f-"
        + hashlib.sha256(f"{first.key} {first.sheet and first.sheet.key}".encode()).hexdigest()[
            :12
        ],
        cell=f"answer/{json.dumps(figures)}",
    )


def _label(study: Study, place: str) -> str:
    """`Wastewater flow, 2025-06-02`."""
    match place.split("/"):
        case ["event", date, "sample", location, key, *_]:
            return f"{compound_name(study, key)}, {location_name(location)}, {date}"
        case ["event", date, part, number, field]:
            owner = f"{part} {number}, {date}"
        case ["event", owner, field] | [owner, field]:
            pass
        case ["compound", key, field]:
            owner = compound_name(study, key)
        case [kind, number, field, *_]:
            owner = f"{kind} {number.replace('@', ', from ')}"
        case _:
            return place
    name = FIELDS[field][0] if field in FIELDS else field.replace("_", " ").capitalize()
    return f"{name}, {owner}"
