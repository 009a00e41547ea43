"""A unit's events, and blank templates, as tables that read back in."""

import codecs
import csv
import datetime
import io
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain
from typing import Any

from facilities.event_edits import WATER_QUALITY
from facilities.importing import memory, stored
from facilities.models import Event, Inlet, Sample, TreatmentUnit, ZoneState, sampling_of
from facilities.zone_history import ZoneHistory
from measures.compounds import METHANOL
from measures.numbers import exact
from measures.units import Quantity
from readers.cells.figures import EVENT_FIGURES
from readers.cells.names import location_label
from readers.cells.table import FORMULA_STARTS

_RESULT_HEADER = (
    "Sample date", "Sample time", "Location", "Compound", "CAS number", "Result", "Units",
    "Qualifier", "Detected", "MDL", "Reporting limit", "Limit units", "Method", "Run", "Replicate",
)  # fmt: skip
# The unit of a column that has no values yet: (US, SI).
_USUAL_UNITS = {
    "flow": ("MGD", "m3/s"),
    "speed": ("mph", "m/s"),
    "production": ("ton/day", "Mg/day"),
    "temperature": ("°F", "°C"),
    "concentration": ("mg/L", "mg/L"),
    "gas flow": ("scfm", "m3/s"),
}


@dataclass(frozen=True, slots=True)
class Tab:
    name: str
    header: Sequence[str]
    rows: Iterable[Sequence[Any]]


def results_tab(unit: TreatmentUnit, *, blank: bool) -> Tab:
    vocabulary = memory.vocabulary_of(unit.facility, unit)
    samples = Sample.objects.filter(event__unit=unit)

    def names(location: str, key: str) -> list[str]:
        compound = vocabulary.compounds.get(key)
        return [
            location_label(location),
            *((compound.name, compound.cas) if compound else (key, "")),
        ]

    if blank:
        used = set(samples.order_by().values_list("location", "compound").distinct())
        keys = sorted({key for _, key in used}) or [METHANOL]
        rows = [
            [None, None, *names(location, key), None, "mg/m3" if "vent" in location else "mg/L"]
            for location in vocabulary.locations
            for key in keys
            if (location, key) in used or not any(location == place for place, _ in used)
        ]
        return Tab("Results", _RESULT_HEADER, rows)
    dates = dict(unit.events.values_list("pk", "date"))
    ordered = samples.order_by("event__date", "location", "compound", "run", "replicate")
    return Tab(
        "Results",
        _RESULT_HEADER,
        (
            [
                dates.get(s.event_id),
                s.sampled_at and s.sampled_at.time(),
                *names(s.location, s.compound),
                *_result_cells(s),
            ]
            for s in ordered.iterator(chunk_size=2000)
        ),
    )


def _result_cells(sample: Sample) -> list[Any]:
    limits = (sample.mdl, sample.reporting_limit)
    limit_unit = next((limit.unit for limit in limits if limit), "")
    return [
        (sample.value and sample.value.number) if sample.detected else "ND",
        sample.value.unit if sample.value else limit_unit,
        sample.qualifier,
        stored.shown(sample.detected),
        *(limit and limit.to(limit_unit) for limit in limits),
        limit_unit,
        sample.method,
        sample.run,
        sample.replicate,
    ]


def log_tab(unit: TreatmentUnit, *, blank: bool) -> Tab:
    events = [] if blank else list(unit.events.prefetch_related("zones", "inlets"))
    header, columns = ["Date"], []
    inlets = list(unit.inlets.all())
    for name, part, is_usual in _log_columns(unit, inlets):
        values = [_figure(event, name, part) for event in events]
        if not is_usual and all(map(stored.is_blank, values)):
            continue
        figure = EVENT_FIGURES[name]
        label = f"Zone {part.number} {figure.in_a_sentence}" if part else figure.label
        if name == "flow" and inlets:
            label = f"Inlet {part.number if part else 1} flow"
        if figure.kind in _USUAL_UNITS:
            usual = _USUAL_UNITS[figure.kind][unit.facility.preferred_units == "SI"]
            typed = Counter(value.unit for value in values if isinstance(value, Quantity))
            common = typed.most_common(1)[0][0] if typed else usual
            label, values = f"{label} ({common})", [v and v.to(common) for v in values]
        header.append(label)
        columns.append(["Yes" if v is True else None if v is False else v for v in values])
    if any(event.wind_height for event in events):
        header.append("Anemometer height")
        columns.append([event.wind_height and str(event.wind_height) for event in events])
    return Tab(
        "Operating log", header, zip([event.date for event in events], *columns, strict=True)
    )


def _log_columns(
    unit: TreatmentUnit, inlets: list[Inlet]
) -> Iterator[tuple[str, ZoneState | Inlet | None, bool]]:
    """Each figure, its zone or inlet, and whether its column is given even when it is empty."""
    for name, figure in EVENT_FIGURES.items():
        if figure.of_unit and name != "note":
            yield name, None, name != "recycle_flow" or unit.has_recycle
        if name == "flow":
            yield from ((name, inlet, True) for inlet in inlets)
    history, sampling = ZoneHistory(unit), sampling_of(unit)
    # An earlier zone's columns are given only where they hold something.
    gone = {zone.number: zone for zone in history.past if zone.number > len(history.present)}
    for zone in (*history.present, *(gone[number] for number in sorted(gone))):
        is_usual = {
            "aerators_running": zone.aerators > 0,
            "submerged_air": zone.has_submerged_air or zone.covered,
            "inaccessible": False,
            **dict.fromkeys(WATER_QUALITY, bool(sampling and sampling.water_quality)),
        }
        for name, figure in EVENT_FIGURES.items():
            if figure.of_zone:
                yield name, zone, is_usual.get(name, True) and zone.number not in gone
    yield "note", None, True


def _figure(event: Event, name: str, part: ZoneState | Inlet | None) -> Any:
    if isinstance(part, Inlet):
        return next((r.flow for r in event.inlets.all() if r.inlet == part.number), None)
    readings = (reading for reading in event.zones.all() if part and reading.zone == part.number)
    return getattr(next(readings, None) if part else event, name, None)


def as_csv(tab: Tab) -> bytes:
    return b"".join(csv_lines(tab))


def csv_lines(tab: Tab) -> Iterator[bytes]:
    yield codecs.BOM_UTF8  # without the mark, Excel garbles µ and °
    text = io.StringIO()
    writer = csv.writer(text)
    for row in chain([tab.header], tab.rows):
        writer.writerow([*map(_csv_cell, row), *[""] * (len(tab.header) - len(row))])
        yield text.getvalue().encode()
        text.seek(0)
        text.truncate()


def _csv_cell(value: Any) -> Any:
    if isinstance(value, str) and value.lstrip("' \t\r\n").startswith(FORMULA_STARTS):
        return f"'{value}"
    return exact(value) if isinstance(value, float) else value


def as_xlsx(tabs: Sequence[Tab]) -> bytes:
    import xlsxwriter

    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"constant_memory": True}) as book:
        heading = book.add_format(
            {"bold": True, "bg_color": "#E3F1F3", "text_wrap": True, "valign": "top"}
        )
        date = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
        time = book.add_format({"num_format": "hh:mm"})
        as_text = book.add_format({"num_format": "@"})
        for tab in tabs:
            page = book.add_worksheet(tab.name)
            page.freeze_panes(1, 1)
            for column, label in enumerate(tab.header):
                style = date if column == 0 else as_text if label == "CAS number" else None
                page.set_column(column, column, 32 if label in ("Compound", "Note") else 13, style)
                page.write_string(0, column, label, heading)
            for number, row in enumerate(tab.rows, 1):
                for column, value in enumerate(row):
                    if isinstance(value, datetime.date | datetime.time):
                        page.write_datetime(number, column, value, time if column else date)
                    elif isinstance(value, int | float):
                        page.write_number(number, column, value)
                    elif value:
                        page.write_string(number, column, value)  # never a formula or a link
    return output.getvalue()
