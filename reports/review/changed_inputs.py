"""What differs between the inputs of two studies, in words."""

import dataclasses
import datetime
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any

from forms_engine.core.results.result import Result
from forms_engine.core.sheets.entries import ROW_LABEL
from forms_engine.core.study.inputs import (
    EVENT_PARTS,
    FACTOR_CONFIRMATION,
    UNIT_PARTS,
    Attachment,
    Determination,
    Entry,
    Event,
    Study,
    TreatmentUnit,
)
from measures.numbers import exact, show
from measures.units import Quantity, pretty
from reports.completeness.checklist import held_in
from reports.review.changed_monitoring import monitoring_inputs

# The first name is a part of the study: one of those below, or an event's.
Place = tuple[str, ...]
Inputs = Iterator[tuple[Place, dict[str, str]]]

EVALUATION, FACILITY, UNIT, COMPOUNDS = "Evaluation", "Facility", "Unit", "Compounds"
FORMS = "Entries on forms"
DETERMINATIONS = "Established by other reports"
NOT_ENTERED = "not entered"
_LABELS = {
    "cas": "CAS number",
    "cod": "COD",
    "wind_height": "anemometer height",
    "da": "diffusivity in air",
    "dw": "diffusivity in water",
    "henry_25c": "Henry's constant at 25 °C",
    "henry_100c": "Henry's constant at 100 °C",
    "mdl": "method detection limit",
    "option": "rule and option",
    "oxygen": "dissolved oxygen",
    "ph": "pH",
    "table_8": "Group 1 for Table 8 compounds",
    "unsafe": "unsafe day",
    "value": "result",
}


@dataclass(frozen=True, slots=True)
class Difference:
    part: str
    what: str
    before: str
    after: str
    is_source: bool = False  # it tells only where a value came from


def differences(old: Study, new: Study, results: Sequence[Result] = ()) -> list[Difference]:
    """What people changed comes first. The results lend their names for sheets and lines."""
    names = _Names(results)
    before, after = dict(_inputs(old, names)), dict(_inputs(new, names))
    found: list[Difference] = []
    for place in {**after, **before}:
        if place[0] == FORMS or (place in before and place in after):
            found += _changed(place, before.get(place, {}), after.get(place, {}))
        elif len(place) == 1 or (place[:1] in before and place[:1] in after):
            found.append(_added_or_removed(place, before.get(place), after.get(place)))
    return [*found, *_determinations(old.unit, new.unit)]


def _determinations(old: TreatmentUnit, new: TreatmentUnit) -> Iterator[Difference]:
    """Each by its name: its figures were computed, and stand in the report that it names."""
    for kind, what in (
        ("mixing", "Mixing determination"),
        ("characterization", "Characterization"),
    ):
        pair = old.determination(kind), new.determination(kind)
        if _text(pair[0]) != _text(pair[1]):
            before, after = map(_cited, pair)
            other = ", with other figures" * (before == after)
            yield Difference(DETERMINATIONS, f"{what} in force", before, after + other)


def _cited(found: Determination | None) -> str:
    if found is None:
        return "none"
    ks, mixed = found.data.get("Ks"), found.data.get("thoroughly_mixed")
    facts = (
        found.date,
        isinstance(ks, float) and f"Ks {show(ks)} g/m³",
        isinstance(mixed, bool) and f"{'not ' * (not mixed)}thoroughly mixed",
    )
    return "; ".join(map(str, filter(None, (found.reference or "On record", *facts))))


def event_part(event: Event) -> str:
    return f"Event of {event.date}"


class _Names:
    def __init__(self, results: Sequence[Result]) -> None:
        self.sheets = {sheet.key: sheet for result in results for sheet in result.sheets}
        self.findings = {each.key: each for result in results for each in result.findings}

    def sheet(self, key: str) -> str:
        sheet = self.sheets.get(key)
        if sheet is None:
            return key
        return sheet.scope.qualify(sheet.name)

    def line(self, sheet_key: str, key: str) -> str:
        sheet = self.sheets.get(sheet_key)
        line = sheet and (sheet.form.line.get(key) or sheet.form.column.get(key))
        if not line:
            return f"line {key}"
        return f"line {key}, {line.label}" if key[0].isdigit() else line.label

    def finding(self, key: str) -> str:
        finding = self.findings.get(key)
        return f"“{finding.message}” {finding.where}".strip() if finding else key


def _changed(place: Place, old: dict[str, str], new: dict[str, str]) -> Iterator[Difference]:
    for what in {**new, **old}:
        if old.get(what) != new.get(what):
            before, after = (values.get(what, NOT_ENTERED) for values in (old, new))
            yield Difference(place[0], _sentence(*place[1:], what), before, after, what == "source")


def _added_or_removed(
    place: Place, old: dict[str, str] | None, new: dict[str, str] | None
) -> Difference:
    summary = "; ".join(f"{what} {text}" for what, text in (old or new or {}).items()) or "present"
    sides = ("none", summary) if old is None else (summary, "none")
    return Difference(place[0], _sentence(*place[1:]) or "The whole event", *sides)


def _sentence(*words: str) -> str:
    text = ", ".join(words)
    return text[:1].upper() + text[1:]


def _inputs(study: Study, names: _Names) -> Inputs:
    def compound(key: str) -> str:
        found = study.compound(key)
        return found.name if found else key

    evaluated = ", ".join(map(compound, study.evaluated))
    yield (EVALUATION,), _values(study, "procedure", "title") | {"compounds": evaluated}
    # A later confirmation of the factor changes nothing that was signed.
    own = _values(study.facility, but=("limit", *FACTOR_CONFIRMATION))
    yield (FACILITY,), own | _values(study.facility.limit)
    yield from _unit(study.unit, compound)
    yield (COMPOUNDS,), {}
    for each in study.compounds:
        yield (COMPOUNDS, each.name), _values(each, but=("key", "name"))
    for events, used in ((study.events, "yes"), (study.other_events, "no")):
        for event in events:
            yield from _event(event, used, compound)
    yield from monitoring_inputs(study, _values)
    for sheet, entries in study.entries.items():
        for number, row in enumerate((entries.lines, *entries.rows)):
            label = str(row[ROW_LABEL].value) if ROW_LABEL in row else f"row {number}"
            place = (FORMS, names.sheet(sheet), *([label] if number else []))
            yield (
                place,
                {names.line(sheet, key): _text(row[key]) for key in row if key != ROW_LABEL},
            )
    answers = {f"answer to {names.finding(key)}": text for key, text in study.answers.items()}
    files = {
        f"attachment (SHA-256 {file.sha256[:12]}…)": _attached(file) for file in study.attachments
    }
    yield (FORMS,), answers | files


def _attached(file: Attachment) -> str:
    return f"{file.name} ({held_in(file)})" if file.holds else file.name


def _unit(unit: TreatmentUnit, compound: Callable[[str], str]) -> Inputs:
    yield (UNIT,), _values(unit, but=UNIT_PARTS)
    for number, zone in enumerate(unit.zones, 1):
        yield (UNIT, f"zone {number}"), _values(zone)
    for before, change in zip(unit.periods, unit.changes, strict=False):
        for number, zone in enumerate(change.zones, 1):
            old = {} if change.new_division else _values(before[number - 1])
            new = dict.fromkeys(old, NOT_ENTERED) | _values(zone)
            if differing := {what: text for what, text in new.items() if old.get(what) != text}:
                yield (UNIT, f"zone {number} from {change.date}"), differing
    for number, inlet in enumerate(unit.inlets, 2):
        yield (UNIT, f"inlet {number}"), _values(inlet)
    for number, stream in enumerate(unit.streams, 1):
        levels = {compound(key): _text(level) for key, level in stream.concentrations.items()}
        yield (UNIT, f"stream {number}"), _values(stream, but=("concentrations",)) | levels
    for number, recovery in enumerate(unit.recoveries, 1):
        named = {"compound": compound(recovery.compound)}
        yield (UNIT, f"recovery study {number}"), _values(recovery) | named
    if unit.sampling:
        yield (UNIT, "sampling record"), _values(unit.sampling)


def _event(event: Event, used: str, compound: Callable[[str], str]) -> Inputs:
    day = event_part(event)
    yield (day,), {"in the evaluation": used} | _values(event, but=("date", *EVENT_PARTS))
    for entering in event.inlets:
        yield (day, f"inlet {entering.inlet}"), _values(entering, but=("inlet",))
    for reading in event.zones:
        yield (day, f"zone {reading.zone}"), _values(reading, but=("zone",))
    for sample in event.samples:
        what = f"{compound(sample.compound)} at {sample.location.replace('-', ' ')}"
        what += f", run {sample.run}" if sample.run > 1 else ""
        what += f", replicate {sample.replicate}" if sample.replicate > 1 else ""
        values = _values(sample, but=("location", "compound", "run", "replicate", "detected"))
        yield (day, what), values | ({} if sample.detected else {"result": "not detected"})


def _values(record: Any, *names: str, but: tuple[str, ...] = ()) -> dict[str, str]:
    names = names or tuple(each.name for each in dataclasses.fields(record) if each.name not in but)
    return {
        _LABELS.get(name, name.replace("_", " ")): _text(value)
        for name in names
        if (value := getattr(record, name)) not in (None, "", ())
    }


def _text(value: Any) -> str:
    """Every digit that was entered, so that two different values never look alike."""
    match value:
        case bool():
            return "yes" if value else "no"
        case float() | int():
            return exact(value)
        case Quantity():
            return f"{exact(value.number)} {pretty(value.unit)}"
        case Entry():
            entered = f"{_text(value.value)} {pretty(value.unit)}".strip()
            return f"{entered} (reason: {value.reason})" if value.reason else entered
        case datetime.datetime():
            return value.isoformat(" ").removesuffix(":00")
        case Mapping():
            return ", ".join(f"{key} {_text(value[key])}" for key in sorted(value))
        case tuple() | list():
            return "; ".join(map(_text, value))
    if dataclasses.is_dataclass(value):
        return _text(_values(value))
    return str(value)
