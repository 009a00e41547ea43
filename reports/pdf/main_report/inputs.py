"""The unit and its operating conditions, as they were typed."""

from collections.abc import Sequence
from html import escape
from typing import Any

from forms_engine.core.results.record import FIELDS
from forms_engine.core.study.inputs import Study, Zone
from forms_engine.core.values.notation import markup
from forms_engine.methods.mass_transfer import wind
from measures.compounds import Compound
from measures.numbers import show
from measures.units import Quantity, pretty
from reports.pdf.main_report.diagram import diagram
from reports.pdf.sections import Section
from reports.pdf.tables import Cell, Column, Table, figures, grid, text, words

_ZONE_FIELDS = (
    *("name", "area", "depth", "volume", "fetch", "aerators", "aerator_power", "turbulent_area"),
    *("oxygen_rating", "impeller_diameter", "impeller_speed", "submerged_air", "backmix"),
    *("covered", "vent_rate"),
)
_READINGS = {
    field: FIELDS[field][0]
    for field in ("temperature", "biomass", "oxygen", "aerators_running", "submerged_air")
} | {"ph": "pH", "cod": "COD", "dissolved_solids": "Dissolved solids"}
_EVENT_FIELDS = ("recycle_flow", "wind", "production", "temperature", "biomass")
_COMPOUND_FIELDS = ("henry_25c", "henry_100c", "dw", "da")


def unit_section(study: Study) -> Section:
    section = Section("The treatment unit")
    section.add("", _unit(study), keep_together=True)
    caption = (
        "In flow order, wider for more area, and not to scale. ◆ marks a site that was sampled."
    )
    section.add("Plan of the unit", diagram(study), caption, keep_together=True)
    changes = study.unit.changes
    section.add(f"Zones before {changes[0].date}" if changes else "Zones", _zones(study.unit.zones))
    for change in changes:
        section.add(f"Zones from {change.date}", _zones(change.zones))
    section.add("Inlets", _inlets(study))
    section.add("Feed streams", _streams(study))
    return section


def conditions_section(study: Study, units: str) -> Section:
    section, events = Section("Operating conditions"), study.events
    dates = [words("Event", [event.date for event in events])]
    columns = [
        column
        for inlet in study.unit.inlet_numbers
        for column in _column(
            f"Flow of inlet {inlet}" if study.unit.inlets else FIELDS["flow"][0],
            [event.inlet_flow(inlet) for event in events],
        )
    ]
    columns += [
        column
        for field in _EVENT_FIELDS
        for column in _column(FIELDS[field][0], [getattr(event, field) for event in events])
    ]
    if units == "US" and any(event.flow and event.flow.unit != "MGD" for event in events):
        flows = [show(event.flow.to("MGD")) if event.flow else "" for event in events]
        name = "Flow of inlet 1" if study.unit.inlets else FIELDS["flow"][0]
        columns[:0] = figures(f"{name}<br>(MGD)", flows)
    conversion = ""
    if any(event.wind_height for event in events):
        conversion = f"A wind with a height is converted to 10 m. {wind.SOURCE}"
        columns += _column(wind.HEIGHT_LABEL, [event.wind_height for event in events])
    section.add("The whole unit", grid(dates, columns), conversion)
    readings = [
        column
        for field, label in _READINGS.items()
        for zone in range(1, len(study.unit.zones) + 1)
        for column in _column(
            f"{label}, zone {zone}", [getattr(e.reading(zone), field) for e in events]
        )
    ]
    section.add("Zone by zone", grid(dates, readings))
    notes = Table([62, 0])
    for event in events:
        if remarks := " ".join(filter(None, ("Unsafe to sample." * event.unsafe, event.note))):
            notes.rows.append([text(event.date), text(remarks)])
    section.add("Notes on the events", notes.html())
    return section


def compounds_table(compounds: Sequence[Compound]) -> str:
    """Each source has a number, and stands once under the table."""
    sources: dict[str, int] = {}
    columns: list[Column] = []
    for field in _COMPOUND_FIELDS:
        cells = [
            f"{_typed(figure)} [{sources.setdefault(each.source_of(field), len(sources) + 1)}]"
            if (figure := getattr(each, field)) is not None
            else ""
            for each in compounds
        ]
        label, unit = FIELDS[field]
        columns += figures(f"{markup(label)}<br>({escape(pretty(unit))})", cells)
    names = [
        words("Compound", [c.name for c in compounds]),
        words("CAS", [c.cas for c in compounds]),
    ]
    legend = " ".join(f"[{number}] {escape(source)}." for source, number in sources.items())
    return grid(names, columns) + f'<p class="f legend">{legend}</p>' if columns else ""


def _typed(item: Any) -> str:
    if isinstance(item, Quantity):
        return item.shown()
    if isinstance(item, bool):
        return "Yes" if item else ""
    return show(item, 7) if isinstance(item, int | float) else item or ""


def _column(head: str, items: Sequence[Any]) -> list[Column]:
    """A unit that the whole column shares moves to its heading."""
    units = {item.unit for item in items if isinstance(item, Quantity)}
    head = markup(head)
    if len(units) == 1:
        head, items = f"{head}<br>({escape(pretty(units.pop()))})", [i and i.number for i in items]
    return figures(head, [_typed(item) for item in items])


def _unit(study: Study) -> str:
    unit = study.unit
    facts = [
        ("Name", unit.name),
        ("Kind", unit.kind.replace("-", " ").capitalize()),
        ("Recycle stream", "Yes" if unit.has_recycle else "No"),
        ("Length", _typed(unit.length)),
        ("Width", _typed(unit.width)),
    ]
    return Table([90, 0], rows=[[text(name), text(fact)] for name, fact in facts if fact]).html()


def _zones(zones: Sequence[Zone]) -> str:
    columns = [
        column
        for field in _ZONE_FIELDS
        for column in _column(
            FIELDS[field][0] if field in FIELDS else field.capitalize(),
            [getattr(zone, field) for zone in zones],
        )
    ]
    return grid([words("Zone", range(1, len(zones) + 1))], columns)


def _inlets(study: Study) -> str:
    unit = study.unit
    asked = unit.has_different_feeds and study.facility.limit.is_subpart_s

    def carries(inlet: int) -> str:
        answer = unit.is_regulated(inlet) if asked else None
        return "" if answer is None else f". Carries {'no ' * (not answer)}regulated condensates"

    rows: list[Sequence[Cell]] = [[text("Inlet 1"), text(f"Enters zone 1{carries(1)}")]]
    for number, inlet in enumerate(unit.inlets, 2):
        feed = "the same feed as inlet 1" if inlet.same_feed else "a feed of its own"
        where = (
            f"Enters zone {unit.entry_zone(number) or '(not stated)'}, with {feed}{carries(number)}"
        )
        rows.append([text(f"Inlet {number}: {inlet.name}".removesuffix(": ")), text(where)])
    return Table([190, 0], rows=rows).html() if unit.inlets else ""


def _streams(study: Study) -> str:
    streams = study.unit.streams
    columns = [
        *figures("Group", [str(stream.group) for stream in streams]),
        *figures("Group 1 for Table 8", ["Yes" * stream.table_8 for stream in streams]),
        *figures("Treated before the unit", ["Yes" * stream.pretreated for stream in streams]),
        *_column("Flow", [stream.flow for stream in streams]),
        *figures("Compounds", [str(len(stream.concentrations)) for stream in streams]),
    ]
    return grid([words("Stream", [stream.name for stream in streams])], columns)
