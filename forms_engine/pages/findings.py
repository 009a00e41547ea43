"""Findings as the pages show them, one at a time or as a group with one answer."""

import hashlib
import json
from collections.abc import Sequence
from dataclasses import dataclass

from forms_engine.core.findings import Finding
from forms_engine.pages.viewing import Viewing

LEVEL_WORDS = {"error": "Refused", "stop": "Stop", "warning": "Warning", "note": "Note"}
_MOST_LISTED = 60


@dataclass(frozen=True, slots=True)
class Shown:
    first: Finding
    words: str
    prefix: str
    occurrences: list[tuple[Finding, str]]  # each with the address of its place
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
    return Shown(
        first=first,
        words=LEVEL_WORDS[first.level],
        prefix=prefix,
        occurrences=[(finding, viewing.spot_url(finding)) for finding in group[:_MOST_LISTED]],
        count=len(group),
        html_id="f-"
        + hashlib.sha256(f"{first.key} {first.sheet and first.sheet.key}".encode()).hexdigest()[
            :12
        ],
        cell=f"answer/{json.dumps(figures)}",
    )
