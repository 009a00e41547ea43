"""The operating data of an evaluation's events, beside each day's fbio."""

import re
from collections import Counter
from html import escape
from typing import Any

from django.core.paginator import Paginator
from django.http import QueryDict
from django.utils.safestring import SafeString

from facilities.grid.cells import Content
from facilities.inputs import usual_unit
from forms_engine.core.results.compound_rows import compound_rows
from forms_engine.core.study.inputs import Event, Study
from forms_engine.pages.findings import Shown, shown
from forms_engine.pages.viewing import Viewing
from measures.numbers import show as show_number
from measures.units import pretty

# field: (label, kind of unit)
_FIELDS = {
    "flow": ("Flow", "flow"),
    "recycle_flow": ("Recycle flow", "flow"),
    "wind": ("Wind", "speed"),
    "temperature": ("Water temperature", "temperature"),
    "biomass": ("Biomass", "concentration"),
    "production": ("Pulp production", "production"),
    "aerators_running": ("Aerators running", ""),
    "submerged_air": ("Air or vent rate", "gas flow"),
}
_BY_ZONE = ("temperature", "biomass", "aerators_running", "submerged_air")
_MOST_COMPOUNDS = 4
_PLACE = re.compile(r"event/(?P<date>[\d-]+)(?:/(?:zone|inlet)/(?P<zone>\d+))?/(?P<name>\w+)")


def operating_context(viewing: Viewing, asked: QueryDict, system: str) -> dict[str, Any]:
    """`asked` may name a `page`, and a field to `show` zone by zone."""
    study, result = viewing.study, viewing.result
    page = Paginator(study.events, 50).get_page(asked.get("page"))
    events = list(page)
    zones = study.unit.zones
    ever = (zone for period in study.unit.periods for zone in period)
    has_gas = any(zone.has_submerged_air or zone.covered for zone in ever)
    by_zone = [name for name in _BY_ZONE if zones and (name != "submerged_air" or has_gas)]
    show = asked.get("show", "")
    columns: list[tuple[str, int]]
    if show in by_zone:
        columns = [(show, zone) for zone in range(1, len(zones) + 1)]
    else:
        recycles = study.unit.has_recycle or any(event.recycle_flow for event in events)
        pulps = study.facility.limit.is_subpart_s or any(e.production for e in events)
        names = [
            "flow",
            *["recycle_flow"] * recycles,
            "wind",
            "temperature",
            "biomass",
            *["production"] * pulps,
        ]
        show, columns = "", [(name, 0) for name in names]
        columns[1:1] = [("flow", inlet) for inlet in study.unit.inlet_numbers[1:]]
    units = [_unit(events, name, zone, system) for name, zone in columns]
    fates = {(fate.compound.key, fate.event): fate for fate in result.fates}
    daily = list({f.compound.key: f.compound for f in result.fates if f.event}.values())
    compounds = daily
    if len(daily) > _MOST_COMPOUNDS:
        flows = {row.fate.compound.key: row.mass_flow.number for row in compound_rows(result)}
        compounds = sorted(daily, key=lambda each: -(flows.get(each.key) or 0))[:_MOST_COMPOUNDS]
    doubted, warnings = _warnings(viewing, events, columns)
    return {
        "viewing": viewing,
        "page": page,
        "show": show,
        "views": [("", "Whole unit"), *((name, f"{_FIELDS[name][0]} by zone") for name in by_zone)],
        "heads": [
            (_heading(study, name, zone), pretty(unit))
            for (name, zone), unit in zip(columns, units, strict=True)
        ],
        "compounds": compounds,
        "other_compounds": len(daily) - len(compounds),
        "span": 1 + len(columns) + len(compounds),
        "rows": [
            {
                "date": str(event.date),
                "url": viewing.place_url(f"event/{event.date}"),
                "cells": [
                    _cell(viewing, event, name, zone, unit, doubted)
                    for (name, zone), unit in zip(columns, units, strict=True)
                ],
                "warnings": warnings.get(str(event.date), ()),
                "fates": [fates.get((compound.key, event.date)) for compound in compounds],
            }
            for event in events
        ],
    }


def _heading(study: Study, name: str, zone: int) -> str:
    if name == "flow" and study.unit.inlets:
        return f"Flow of inlet {zone or 1}"
    return f"Zone {zone}" if zone else _FIELDS[name][0]


def _owner(name: str) -> str:
    """What the number beside a field counts."""
    return "inlet" if name == "flow" else "zone"


def _warnings(
    viewing: Viewing, events: list[Event], columns: list[tuple[str, int]]
) -> tuple[set[str], dict[str, list[Shown]]]:
    """The places that are in doubt, and each warning under the first day that it is about."""
    in_view = {_place(event, *column) for event in events for column in columns}
    days = {str(event.date) for event in events}
    doubted: set[str] = set()
    by_day: dict[str, list[Shown]] = {}
    for finding in viewing.result.findings:
        matches = [match for place in finding.all_places if (match := _PLACE.fullmatch(place))]
        matches = [match for match in matches if match["date"] in days and match["name"] in _FIELDS]
        if matches and finding.level != "note":
            doubted.update(match[0] for match in matches)
            first = min(matches, key=lambda match: (match[0] not in in_view, match["date"]))
            by_day.setdefault(first["date"], []).append(shown(viewing, [finding]))
    return doubted, by_day


def _place(event: Event, name: str, zone: int) -> str:
    return f"event/{event.date}/{f'{_owner(name)}/{zone}/' if zone else ''}{name}"


def record_field(study: Study, place: str) -> dict[str, str] | None:
    """What a trace needs to edit the operating value at a place, if that is one."""
    match = _PLACE.fullmatch(place)
    event = next((e for e in study.events if match and str(e.date) == match["date"]), None)
    if not (
        match and event and match["name"] in ((*_BY_ZONE, "flow") if match["zone"] else _FIELDS)
    ):
        return None
    name, zone = match["name"], int(match["zone"] or 0)
    content = Content.of(_value(event, name, zone))
    if _FIELDS[name][1] and not content.unit:
        return None
    return {
        "cell": _cell_name(event, name, zone),
        "seen": str(content),
        "text": content.text,
        "unit": content.unit,
    }


def _cell_name(event: Event, name: str, zone: int) -> str:
    return f"event/{event.date}/" + (f"{_owner(name)}/{zone}/{name}" if zone else f"event/{name}")


def _value(event: Event, name: str, zone: int) -> Any:
    if name == "flow":
        return event.inlet_flow(zone or 1)
    return getattr(event.reading(zone) if zone else event, name)


def _unit(events: list[Event], name: str, zone: int, system: str) -> str:
    kind = _FIELDS[name][1]
    if not kind:
        return ""
    used = Counter(value.unit for event in events if (value := _value(event, name, zone)))
    return used.most_common(1)[0][0] if used else usual_unit(kind, system)


def _cell(
    viewing: Viewing, event: Event, name: str, zone: int, unit: str, doubted: set[str]
) -> SafeString:
    value = _value(event, name, zone)
    content = Content.of(value)
    text = escape(content.text if content.unit == unit else str(content))
    mark = " doubted" * (_place(event, name, zone) in doubted)
    if not viewing.editable:
        return SafeString(f"<mark>{text}</mark>" if mark and text else text or "–")
    cell = _cell_name(event, name, zone)
    label = f"{_FIELDS[name][0]}, {f'{_owner(name)} {zone}, ' if zone else ''}{event.date}"
    html_id = f"{name}-{f'{zone}-' if zone else ''}{event.date}"
    hint = f' placeholder="{_stand_in(viewing.study, event, name, zone, unit)}"' if not text else ""
    return SafeString(
        f'<input class="entry entry-number{mark}" id="{html_id}" data-cell="{cell}" data-in="{escape(unit)}" '
        f'data-seen="{escape(str(content))}" value="{text}" aria-label="{label}"{hint} autocomplete="off">'
    )


def _stand_in(study: Study, event: Event, name: str, zone: int, unit: str) -> str:
    """What counts in place of a blank, so that it does not look like a gap."""
    if name not in ("temperature", "biomass"):
        return ""
    if zone:
        return show_number(whole.to(unit)) if (whole := _value(event, name, 0)) else ""
    zones = range(1, len(study.unit.zones) + 1)
    return "by zone" if zones and all(_value(event, name, each) for each in zones) else ""
