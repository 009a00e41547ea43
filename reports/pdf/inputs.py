"""The plant's record, as it was typed."""

from collections.abc import Iterable, Sequence
from html import escape
from typing import Any

from forms_engine.core.results.record import FIELDS, location_name
from forms_engine.core.study.inputs import Event, Sample, Study
from forms_engine.core.values.notation import markup
from measures.compounds import Compound
from measures.numbers import show
from measures.units import Quantity, pretty
from reports.pdf.sections import Section
from reports.pdf.tables import Cell, Table, matrix, number, text

_ZONE_FIELDS = (
    *("name", "area", "depth", "volume", "fetch", "aerators", "aerator_power", "turbulent_area"),
    *(
        "oxygen_rating",
        "impeller_diameter",
        "impeller_speed",
        "submerged_air",
        "backmix",
        "covered",
        "vent_rate",
    ),
)
_EVENT_FIELDS = ("flow", "recycle_flow", "wind", "production", "temperature", "biomass")
_READING_FIELDS = ("temperature", "biomass", "oxygen", "aerators_running", "submerged_air")
_COMPOUND_FIELDS = ("henry_25c", "henry_100c", "dw", "da")
_LEVELS = {"mdl": "method detection limit", "reporting_limit": "reporting limit"}


def inputs_section(study: Study) -> Section:
    section = Section("Inputs")
    section.add("Treatment unit", _unit(study), keep_together=True)
    section.add("Zones, in flow order", _zones(study))
    section.add("Compounds", _compounds([c for c in study.compounds if c.key in study.evaluated]))
    events = study.events
    dates = [str(event.date) for event in events]
    section.add("Operating data", matrix("Event", dates, _event_columns(events)))
    section.add("Readings by zone", matrix("Event", dates, _reading_columns(study)))
    level = _LEVELS[study.facility.non_detect_level]
    for group in _result_groups(study):
        section.add(
            "Laboratory results"
            + (f": {group[0].name}" if len(group) == 1 else ": other compounds"),
            matrix(
                "Event",
                dates,
                [column for c in group for column in _result_columns(study, c, len(group) > 1)],
            ),
            f"Runs and replicates are listed together. “<” marks a non-detect, which counts at the {level} shown.",
        )
    notes = Table([62, 0])
    for event in events:
        if remarks := " ".join(filter(None, ("Unsafe to sample." * event.unsafe, event.note))):
            notes.rows.append([text(event.date), text(remarks)])
    section.add("Notes on the events", notes.html())
    return section


def _typed(item: Any) -> str:
    if isinstance(item, Quantity):
        return item.shown()
    if isinstance(item, bool):
        return "Yes" if item else ""
    return show(item, 7) if isinstance(item, int | float) else item or ""


def _column(head: str, items: Sequence[Any], unit: str = "") -> tuple[str, list[str]]:
    """A unit that the whole column shares moves to its heading."""
    units = {item.unit for item in items if isinstance(item, Quantity)}
    if len(units) == 1:
        unit, items = units.pop(), [item and item.number for item in items]
    elif units:
        unit = ""
    return markup(head) + (f"<br>({escape(pretty(unit))})" if unit else ""), [
        _typed(item) for item in items
    ]


def _unit(study: Study) -> str:
    unit = study.unit
    facts = [
        ("Name", unit.name),
        ("Kind", unit.kind.replace("-", " ").capitalize()),
        ("Description", unit.description),
        ("Recycle stream", "Yes" if unit.has_recycle else "No"),
        ("Length", _typed(unit.length)),
        ("Width", _typed(unit.width)),
    ]
    for kind in ("mixing", "characterization"):
        if found := unit.determination(kind):
            on_record = ", ".join(filter(None, (found.reference, str(found.date or ""))))
            facts.append((f"{kind.capitalize()} on record", on_record))
    return Table([130, 0], rows=[[text(name), text(fact)] for name, fact in facts if fact]).html()


def _zones(study: Study) -> str:
    zones = study.unit.zones
    fields = [
        field
        for field in _ZONE_FIELDS
        if any(getattr(zone, field) not in (None, "", False) for zone in zones)
    ]
    heads = [FIELDS[field][0] if field in FIELDS else field.capitalize() for field in fields]
    columns = [
        (f"Zone {n}", [_typed(getattr(zone, field)) for field in fields])
        for n, zone in enumerate(zones, 1)
    ]
    return matrix("", heads, columns, head_width=130)


def _compounds(compounds: Iterable[Compound]) -> str:
    table = Table(
        [130, 62, 72, 0], [text("Figure"), text("Value", "n"), text("Unit"), text("Source")]
    )
    for compound in compounds:
        table.rows.append(
            [text(compound.name + (f" (CAS {compound.cas})" if compound.cas else ""), "s", 4)]
        )
        for field in _COMPOUND_FIELDS:
            if (figure := getattr(compound, field)) is not None:
                label, unit = FIELDS[field]
                table.rows.append(
                    [
                        Cell(markup(label)),
                        number(_typed(figure)),
                        text(pretty(unit)),
                        text(compound.source_of(field), "f"),
                    ]
                )
    return table.html()


def _event_columns(events: Sequence[Event]) -> list[tuple[str, list[str]]]:
    return [
        _column(FIELDS[field][0], [getattr(event, field) for event in events])
        for field in _EVENT_FIELDS
    ]


def _reading_columns(study: Study) -> list[tuple[str, list[str]]]:
    return [
        _column(
            f"{FIELDS[field][0]}, zone {zone}",
            [getattr(e.reading(zone), field) for e in study.events],
        )
        for field in _READING_FIELDS
        for zone in range(1, len(study.unit.zones) + 1)
    ]


def _result_groups(study: Study) -> list[list[Compound]]:
    evaluated = [[c] for c in study.compounds if c.key in study.evaluated]
    others = [c for c in study.compounds if c.key not in study.evaluated]
    return [*evaluated, others] if others else evaluated


def _result_columns(study: Study, compound: Compound, named: bool) -> list[tuple[str, list[str]]]:
    zones = range(1, len(study.unit.zones) + 1)
    columns = []
    for location in (
        "inlet",
        "recycle",
        *(f"zone-{n}" for n in zones),
        "outlet",
        *(f"vent-{n}" for n in zones),
    ):
        by_event = [
            [s for s in event.samples if (s.location, s.compound) == (location, compound.key)]
            for event in study.events
        ]
        units = {
            amount.unit for samples in by_event for s in samples if (amount := _counted(study, s))
        }
        shared = units.pop() if len(units) == 1 else ""
        head = (
            f"{compound.name}, {location_name(location)}"
            if named
            else location_name(location).capitalize()
        )
        cells = [
            "; ".join(_result(study, sample, bool(shared)) for sample in samples)
            for samples in by_event
        ]
        columns.append(_column(head, cells, shared))
    return columns


def _counted(study: Study, sample: Sample) -> Quantity | None:
    return sample.value if sample.detected else getattr(sample, study.facility.non_detect_level)


def _result(study: Study, sample: Sample, unit_in_heading: bool) -> str:
    amount = _counted(study, sample)
    if amount is None:
        return "missing" if sample.detected else "ND"
    figure = _typed(amount.number if unit_in_heading else amount)
    return f"{'' if sample.detected else '<'}{figure} {sample.qualifier}".strip()
