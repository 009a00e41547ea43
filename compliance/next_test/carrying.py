"""What a test takes over from the last signed one, and what it must not."""

import datetime
import json
import re
from collections.abc import Iterator, Mapping
from dataclasses import dataclass, field
from typing import Any

from compliance.trend import signed_results
from facilities.models import TreatmentUnit
from forms_engine.core.forms.form import Form
from forms_engine.core.forms.lines import Line
from forms_engine.core.study.inputs import Entry, SheetEntries, Study
from forms_engine.methods.catalog import all_forms
from forms_engine.methods.fbio.zone_concentrations.procedure import ZONE_SAMPLES
from forms_engine.methods.procedures import all_procedures
from measures.numbers import counts_in_words, exact
from measures.units import pretty
from reports.models import Contents, Submission
from reports.submissions.changed_records import signed_study

_INITIAL_TEST = "e-initial-test"
_MASS_TRANSFER = "kl-settings"
# By form, the lines that are settings. Those of `_MASS_TRANSFER` all are.
_SETTINGS = {"s-limit": ("factor",), "c-k1-source": ("route", "reacts", "reactor")}
# Names a day, or a zone by a number that may since have passed to another.
_DAY_OR_ZONE = re.compile(r"\d{4}-\d\d-\d\d|~z\d|\bZone \d")


@dataclass(frozen=True)
class Setting:
    sheet: str
    line: str
    entry: Entry
    label: str
    shown: str


@dataclass(frozen=True)
class OptionalSheet:
    """A study or statement that may still hold, such as a bench test's. It comes only if ticked."""

    key: str
    label: str
    entries: SheetEntries


@dataclass
class LastTest:
    submission: Submission
    study: Study  # as it was signed, whatever has become of its draft
    settings: list[Setting] = field(default_factory=list)
    optional: list[OptionalSheet] = field(default_factory=list)
    left_behind: list[str] = field(default_factory=list)

    @property
    def last_day(self) -> datetime.date:
        return self.study.events[-1].date

    @property
    def procedure(self) -> str:
        """Signing another initial test would replace the unit's characterization."""
        return ZONE_SAMPLES.id if self.study.procedure == _INITIAL_TEST else self.study.procedure

    @property
    def procedure_title(self) -> str:
        title = all_procedures()[self.procedure].title
        same = self.procedure == self.study.procedure
        return title if same else f"{title} (the initial test's, without a new fit of Ks)"

    @property
    def compound_names(self) -> str:
        return ", ".join(_name(self.study, key) for key in self.study.evaluated)

    @property
    def sampled_zones(self) -> bool:
        samples = (sample for event in self.study.events for sample in event.samples)
        return any(sample.location.startswith("zone-") for sample in samples)

    def carried(self) -> dict[str, SheetEntries]:
        lines: dict[str, dict[str, Entry]] = {}
        for each in self.settings:
            lines.setdefault(each.sheet, {})[each.line] = each.entry
        return {key: SheetEntries(entries) for key, entries in lines.items()}

    def brief(self) -> dict[str, Any]:
        contents = Contents.objects.filter(submission=self.submission)
        brief: dict[str, Any] = json.loads(contents.values_list("brief", flat=True).get())
        return brief


def last_test(unit: TreatmentUnit, before: datetime.date = datetime.date.max) -> LastTest | None:
    """The latest that was signed here, still stands, and ended before the day."""
    for each in reversed(signed_results(unit.determinations.filter(retracted=False))):
        if each.submission and not each.unsafe_day and each.outcome.last < before:
            return sorted_out(each.submission, signed_study(each.submission))
    return None


def sorted_out(submission: Submission, study: Study) -> LastTest:
    """Every entry of the study is a setting, part of an optional sheet, or named as left behind."""
    found = LastTest(submission, study)
    by_day, overrides = 0, 0
    for key, sheet in study.entries.items():
        form_id, *scope = key.split("~")
        form = all_forms().get(form_id)
        if form is None or (form_id.startswith("e-") and study.procedure == _INITIAL_TEST):
            continue  # the next test has no such form
        if _DAY_OR_ZONE.search(key):
            by_day += len(sheet.lines) + len(sheet.rows)
            continue
        title = ", ".join([form.title, *(_name(study, part) for part in scope)])
        rest = {}
        for name, entry in sheet.lines.items():
            line = form.line.get(name)
            if line is None or (form_id, name) == ("s-limit", "confirmed"):
                continue  # the facility holds that confirmation
            if line.kind == "file":
                found.left_behind.append(f"The file on “{line.label}”")
            elif form_id == _MASS_TRANSFER or name in _SETTINGS.get(form_id, ()):
                label = f"{line.label} ({', '.join(_name(study, p) for p in scope)})"
                label = label if scope else line.label
                found.settings.append(Setting(key, name, entry, label, _shown(line, entry)))
            elif entry.reason:
                overrides += 1
            elif _is_of_one_test(form_id, name):
                found.left_behind.append(f"“{line.label}”: {_shown(line, entry)}")
            else:
                rest[name] = entry
        rows = sheet.rows
        if rows and (form_id.endswith("-limit") or any(_is_tied(form, row) for row in rows)):
            found.left_behind.append(f"The table of “{title}”")
            rows = ()
        if rest or rows:
            label = f"{title}: {_summary(form, rest, len(rows))}"
            found.optional.append(OptionalSheet(key, label, SheetEntries(rest, rows)))
    found.left_behind[:0] = _counted(study, by_day, overrides)
    return found


def _is_of_one_test(form_id: str, line: str) -> bool:
    """An approved range of fbio outlasts the test; a typed r or an excursion does not."""
    lasting = ("has_range", "range_low", "range_high", "approval")
    return form_id == "s-limit" and line not in lasting


def _is_tied(form: Form, row: Mapping[str, Entry]) -> bool:
    """To a day or zone, or by an override."""
    return (form.table is not None and form.table.row_name in ("Event", "Zone")) or any(
        entry.reason or _DAY_OR_ZONE.search(str(entry.value)) for entry in row.values()
    )


def _summary(form: Form, lines: Mapping[str, Entry], rows: int) -> str:
    if len(lines) == 1 and not rows:
        ((name, entry),) = lines.items()
        return f"“{form.line[name].label}”, {_shown(form.line[name], entry)}"
    return counts_in_words({"line": len(lines), "row": rows})


def _counted(study: Study, by_day: int, overrides: int) -> Iterator[str]:
    files = sum("imported" not in file.holds for file in study.attachments if file.holds)
    for count, one, many in (
        (len(study.answers), "answer to a warning", "answers to warnings"),
        (overrides, "override or entry with a reason", "overrides or entries with a reason"),
        (by_day, "entry for a single day or zone", "entries for single days or zones"),
        (files, "attachment", "attachments"),
    ):
        if count:
            yield f"{count:,} {one if count == 1 else many}"


def _name(study: Study, key: str) -> str:
    compound = study.compound(key)
    return compound.name if compound else key.replace("-", " ")


def _shown(line: Line, entry: Entry) -> str:
    if isinstance(entry.value, bool):
        text = "yes" if entry.value else "no"
    elif isinstance(entry.value, str):
        text = line.choices.get(entry.value, entry.value)
    else:
        text = f"{exact(entry.value)} {pretty(entry.unit or line.unit)}".strip()
    return f"{text} (reason: {entry.reason})" if entry.reason else text
