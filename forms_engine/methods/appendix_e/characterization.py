"""What a signed initial performance test establishes, and later days rely on."""

import datetime
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field

from forms_engine.core.results.book import Book
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.core.study.file import from_json, to_json
from forms_engine.core.study.inputs import Determination, Facility, SheetEntries, TreatmentUnit
from forms_engine.core.values.value import Value, absent
from forms_engine.methods.appendix_e.balance import Day, barred, recorded_backmix
from forms_engine.methods.appendix_e.unsafe_day_forms import (
    CHARACTERIZATION,
    UNIT_CONDITIONS,
    ZONE_CONDITIONS,
)
from forms_engine.methods.mass_transfer.defaults_form import MASS_TRANSFER_SETTINGS
from forms_engine.methods.mass_transfer.wind import wind_at_10_m
from forms_engine.methods.unit.geometry import zone_volume
from measures.errors import InputError

KIND = "characterization"
PLACE = "unit/determinations"
SETTINGS_KEY = MASS_TRANSFER_SETTINGS.ids[0]


@dataclass(frozen=True, slots=True)
class Span:
    low: float
    high: float


@dataclass(frozen=True, slots=True)
class CharacterizedZone:
    area: float  # m2
    volume: float  # m3
    backmix: float
    conditions: Mapping[str, Span] = field(default_factory=dict)  # as in ZONE_CONDITIONS
    aerator_power: float | None = None  # hp, of each


@dataclass(frozen=True, slots=True)
class Characterization:
    """The data of a `characterization` determination."""

    Ks: float  # g/m3
    first: datetime.date
    last: datetime.date
    zones: tuple[CharacterizedZone, ...]
    conditions: Mapping[str, Span] = field(default_factory=dict)  # as in UNIT_CONDITIONS
    kl_settings: SheetEntries = field(default_factory=SheetEntries)


def unit_conditions(day: Day) -> dict[str, Value]:
    wind = wind_at_10_m(day.book, day.event)
    return {"flow": day.total_flow(), "inlet": day.blended_inlet(), "wind": wind}


def zone_conditions(day: Day, zone: int) -> dict[str, Value]:
    built = day.book.study.unit.zones[zone - 1]

    def reading(name: str, applies: object = True, unit: str = "") -> Value:
        return day.book.record.reading(day.event, zone, name) if applies else absent(unit=unit)

    return {
        "temperature": reading("temperature"),
        "biomass": reading("biomass"),
        "aerators": reading("aerators_running", built.aerators),
        "air": reading("submerged_air", built.has_submerged_air, "m3/s"),
    }


def aerator_power(book: Book, zone: int) -> float | None:
    aerated = book.study.unit.zones[zone - 1].aerators
    return book.record.zone(zone, "aerator_power").number if aerated else None


def _spans(
    days: Sequence[Mapping[str, Value]], kinds: Mapping[str, tuple[str, str, str]]
) -> dict[str, Span]:
    found = {
        key: [day[key].plain_in(unit) for day in days if day[key].known]
        for key, (_, unit, _) in kinds.items()
    }
    return {key: Span(min(numbers), max(numbers)) for key, numbers in found.items() if numbers}


def characterize(book: Book, days: Sequence[Day], ks: float) -> None:
    """Leaves the characterization for signing to record."""
    zones = []
    for zone, backmix in zip(book.zones, recorded_backmix(book), strict=True):
        area, volume = book.record.zone(zone, "area"), zone_volume(book, zone)
        if area.number is None or volume.number is None or backmix.number is None:
            book.need(
                f"Area, depth and backmix ratio in the record of zone {zone}",
                f"zone/{zone}/backmix",
            )
            return
        spans = _spans([zone_conditions(day, zone) for day in days], ZONE_CONDITIONS)
        zones.append(
            CharacterizedZone(
                area.number, volume.number, backmix.number, spans, aerator_power(book, zone)
            )
        )
    found = Characterization(
        ks,
        days[0].event.date,
        days[-1].event.date,
        tuple(zones),
        _spans([unit_conditions(day) for day in days], UNIT_CONDITIONS),
        book.study.entries.get(SETTINGS_KEY) or SheetEntries(),
    )
    book.result.determinations.append(Determination(KIND, to_json(found), date=found.last))


def in_force(unit: TreatmentUnit, day: datetime.date) -> tuple[str, Characterization]:
    """The latest that was complete by the day, else the first, with its reference."""
    found: list[tuple[str, Characterization]] = [
        (each.reference, from_json(Characterization, each.data, "The unit's characterization"))
        for each in unit.determinations
        if each.kind == KIND
    ]
    if not found:
        raise InputError(
            "The unit has no characterization, and so no Ks. Complete and sign its Appendix E initial performance test first."
        )
    return next((pair for pair in reversed(found) if pair[1].last <= day), found[0])


def _zones_changed(unit: TreatmentUnit, found: Characterization) -> str:
    if len(found.zones) == len(unit.zones) > 0:
        return ""
    return (
        f"The unit was characterized with {len(found.zones)} zones and now has {len(unit.zones)}, so its Ks and backmix ratios do not apply. "
        "Restore the zones, or sign a new initial performance test."
    )


def why_unusable(facility: Facility, unit: TreatmentUnit, day: datetime.date) -> str:
    """Nothing when the unit's zone concentrations can be estimated for the day."""
    try:
        return barred(facility, unit) or _zones_changed(unit, in_force(unit, day)[1])
    except InputError as error:
        return str(error)


def carried_entries(unit: TreatmentUnit, day: datetime.date) -> dict[str, SheetEntries]:
    """The test's mass transfer settings, so that a later day's KL is worked out as the test's was."""
    settings = in_force(unit, day)[1].kl_settings
    lines = {key: entry for key, entry in settings.lines.items() if key != "model_listing"}
    return {SETTINGS_KEY: SheetEntries(lines)} if lines else {}


def cite(book: Book, day: datetime.date) -> tuple[Sheet, Characterization] | None:
    """The form that cites the characterization; None, after a stop, if there is none to use."""
    try:
        reference, found = in_force(book.study.unit, day)
    except InputError as error:
        book.say("stop", "no-characterization", str(error), place=PLACE)
        return None
    if changed := _zones_changed(book.study.unit, found):
        book.say("stop", "zones-changed", changed, place="unit/zones")
        return None
    cited = f"{reference or 'Initial performance test'} ({found.first} to {found.last})"

    def established(raw: float | str, unit: str, label: str) -> Value:
        return book.record.fact(raw, unit, f"{label}, characterization", PLACE, cited)

    rows = [
        {
            "backmix_then": established(then.backmix, "", f"Backmix ratio, zone {zone}"),
            "area_then": established(then.area, "m2", f"Surface area, zone {zone}"),
            "volume_then": established(then.volume, "m3", f"Volume, zone {zone}"),
            "backmix": backmix,
            "area": book.record.zone(zone, "area"),
            "volume": zone_volume(book, zone),
        }
        for zone, then, backmix in zip(book.zones, found.zones, recorded_backmix(book), strict=True)
    ]
    links = {
        "reference": established(cited, "", "Signed test"),
        "Ks": established(found.Ks, "g/m3", "Ks"),
    }
    return book.fill(CHARACTERIZATION, links=links, rows=rows), found
