"""Settings of the plant's record that stand in place of a default, and the study without each."""

import datetime
import math
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from forms_engine.core.results.book import Book
from forms_engine.core.results.record import FIELDS, location_name
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.inputs import Study, Zone
from forms_engine.core.values.value import Origin, Value, constant
from forms_engine.methods.mass_transfer.aerated_form import AERATED, TABLE_HORSEPOWER
from forms_engine.methods.mass_transfer.defaults_form import MASS_TRANSFER_SETTINGS
from forms_engine.methods.mass_transfer.quiescent_form import QUIESCENT
from forms_engine.methods.mass_transfer.zone_kl import AERATOR_FIELDS
from forms_engine.methods.recovery.form import RECOVERY
from measures.compounds import SOURCES, listed_compounds

# A figure within this of its default is the default, rounded or in another unit.
_SAME = 0.005
_NON_DETECT_LEVEL = "facility/non_detect_level"
_RECOVERIES = "unit/recoveries"


def note_recorded_choices(book: Book) -> None:
    book.result.recorded_choices = [
        *_non_detect_level(book),
        *_of_zones(book),
        *_of_compounds(book),
        *_recoveries(book),
    ]


def with_default(study: Study, choice: Value) -> Study:
    if choice.place == _NON_DETECT_LEVEL:
        return replace(study, facility=replace(study.facility, non_detect_level="mdl"))
    if choice.place == _RECOVERIES:
        unused = tuple(replace(each, locations=()) for each in study.unit.recoveries)
        return replace(study, unit=replace(study.unit, recoveries=unused))
    owner, key, field = choice.place.split("/")
    if owner == "compound":
        listed = {field: getattr(listed_compounds()[key], field)}
        compounds = (replace(c, **listed) if c.key == key else c for c in study.compounds)
        return replace(study, compounds=tuple(compounds))
    unit, (number, _, since) = study.unit, key.partition("@")
    blank: dict[str, Any] = {field: None}

    def without(zones: tuple[Zone, ...], day: datetime.date) -> tuple[Zone, ...]:
        if str(unit.changed_on(int(number), field, day) or "") != since:
            return zones
        return tuple(replace(z, **blank) if n == int(number) else z for n, z in enumerate(zones, 1))

    changes = tuple(replace(c, zones=without(c.zones, c.date)) for c in unit.changes)
    zones = without(unit.zones, datetime.date.min)
    return replace(study, unit=replace(unit, zones=zones, changes=changes))


def _choice(label: str, place: str, chosen: str, default: str) -> Value:
    choice = Value(chosen, "", label, Origin.RECORDED)
    choice.place, choice.replaced = place, constant(default)
    return choice


def _instead(fact: Value, default: Value | str) -> Iterator[Value]:
    """The fact as it was typed, unless it comes to the default."""
    typed = fact.root()
    if isinstance(default, str):
        default = constant(default, typed.unit)
    elif (
        default.number is None
        or typed.number is None
        or math.isclose(typed.plain_in(default.unit), default.number, rel_tol=_SAME)
    ):
        return
    else:
        default = constant(float(f"{default.plain_in(typed.unit):.4g}"), typed.unit)
    choice = Value(typed.plain, typed.unit, typed.label, Origin.RECORDED)
    choice.place, choice.replaced = typed.place, default
    yield choice


def _non_detect_level(book: Book) -> Iterator[Value]:
    if book.study.facility.non_detect_level != "mdl" and book.procedure.uses_events:
        yield _choice(
            "A non-detect counts at",
            _NON_DETECT_LEVEL,
            "The reporting limit",
            "The method detection limit",
        )


def _of_zones(book: Book) -> list[Value]:
    """Once for each value that a field has had."""
    found: dict[str, Value] = {}
    for day in (datetime.date.min, *(change.date for change in book.study.unit.changes)):
        then = book.on(day)
        own = [
            s for s in book.result.sheets if s.scope.zone and book.on(s.scope.event or day) is then
        ]
        for zone in book.zones:
            for choice in _of_zone(then, zone, own):
                found.setdefault(choice.place, choice)
    return list(found.values())


def _of_zone(book: Book, number: int, filled: list[Sheet]) -> Iterator[Value]:
    zone, record = book.study.unit.zones[number - 1], book.record
    if book.procedure.uses_zones and zone.volume and zone.area and zone.depth:
        prism = constant(zone.area.to("m2") * zone.depth.to("m"), "m3")
        yield from _instead(record.zone(number, "volume"), prism)
    sheets = {sheet.form: sheet for sheet in filled if sheet.scope.zone == number}
    if zone.fetch and QUIESCENT in sheets:
        yield from _instead(record.zone(number, "fetch"), sheets[QUIESCENT]["26"])
    settings = book.filled(MASS_TRANSFER_SETTINGS)
    if AERATED not in sheets or settings is None:
        return
    for key, field in AERATOR_FIELDS.items():
        if getattr(zone, field) is not None:
            yield from _instead(record.zone(number, field), settings[key])
    power = record.zone(number, "aerator_power").number or 0
    if zone.turbulent_area and TABLE_HORSEPOWER[0] <= power <= TABLE_HORSEPOWER[-1]:
        yield from _instead(record.zone(number, "turbulent_area"), "the area in EPA's table")


def _of_compounds(book: Book) -> Iterator[Value]:
    """Only a study file can hold a figure other than the table's."""
    for compound in book.study.compounds:
        listed = listed_compounds().get(compound.key)
        if listed is None or listed == compound:
            continue
        for field in SOURCES:
            own, default = getattr(compound, field), getattr(listed, field)
            if own is not None and default is not None:
                fact = book.record.compound(compound, field)
                yield from _instead(fact, constant(default, FIELDS[field][1]))


def _recoveries(book: Book) -> Iterator[Value]:
    used = {
        s.scope.compound.key for s in book.result.sheets if s.form is RECOVERY and s.scope.compound
    }
    applied = [r for r in book.study.unit.recoveries if r.locations and r.compound in used]
    if applied and book.procedure.uses_events:
        places = dict.fromkeys(location_name(at) for each in applied for at in each.locations)
        fm = ", and multiplied by Fm" if any(each.apply_fm for each in applied) else ""
        corrected = f"Corrected for recovery ({', '.join(places)}){fm}"
        yield _choice("Laboratory results", _RECOVERIES, corrected, "As reported")
