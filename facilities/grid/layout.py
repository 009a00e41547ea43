"""Which cells the event page shows, and in which unit."""

from collections import Counter
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from typing import Any

from django.http import QueryDict

from facilities.compounds import compounds_for
from facilities.event_edits import READING_FIELDS, WATER_QUALITY
from facilities.grid.cells import Cell, Content, FieldCell, Grid, InletFlowCell
from facilities.grid.results import COLUMN_FIELDS, ColumnCell, ResultCell
from facilities.models import Sample, sampling_of
from facilities.models.event import MAX_REPEATS
from measures import units
from measures.compounds import METHANOL, Compound

# Methanol, acetaldehyde, methyl ethyl ketone and propionaldehyde: 40 CFR 63.457(l).
_SUBPART_S = (METHANOL, "75-07-0", "78-93-3", "123-38-6")


@dataclass(frozen=True, slots=True)
class UnitChoice:
    """A select box that gives its unit to the bare numbers of one field or one column."""

    html_id: str
    label: str
    options: list[tuple[str, str]]
    chosen: str


@dataclass(frozen=True, slots=True)
class Box:
    """A cell as the page shows it."""

    cell: Cell
    content: Content
    choice: UnitChoice | None

    @property
    def text(self) -> str:
        in_chosen_unit = self.choice and self.choice.chosen == self.content.unit
        return self.content.text if in_chosen_unit else str(self.content)


def compounds_of(grid: Grid) -> dict[str, Compound]:
    """The facility's compounds. A result whose compound is unknown stays visible, by its key."""
    return {key: Compound(key, key) for key in grid.samples} | compounds_for(grid.facility)


def locations_of(grid: Grid) -> list[str]:
    """In flow order: those that the unit has, and any other that has a result."""
    usual = ["inlet", *(inlet.location for inlet in grid.inlets.values() if not inlet.same_feed)]
    usual += ["recycle"] * grid.unit.has_recycle
    usual += [f"zone-{number}" for number in grid.zones]
    usual += ["outlet", *(f"vent-{zone.number}" for zone in grid.zones.values() if zone.covered)]
    sampled = {location for column in grid.samples.values() for location, *_ in column}
    return usual + sorted(sampled - set(usual))


def conditions(grid: Grid) -> list[Box]:
    fields = ["flow", "wind", "wind_height", "production", "temperature", "biomass"]
    if grid.unit.has_recycle or grid.event.recycle_flow:
        fields.insert(1, "recycle_flow")
    cells = [FieldCell(grid, field) for field in fields]
    cells[1:1] = [InletFlowCell(grid, inlet) for inlet in grid.inlets]
    return [Box(cell, cell.read(), _field_choice([cell], cell.html_id)) for cell in cells]


def plain_box(grid: Grid, field: str) -> Box:
    cell = FieldCell(grid, field)
    return Box(cell, cell.read(), None)


def readings(grid: Grid) -> dict[str, Any]:
    headings, columns = [], []
    for field in _reading_fields(grid):
        cells = [FieldCell(grid, field, number) for number in grid.zones]
        if shown := [cell for cell in cells if _applies(cell)]:
            choice = _field_choice(shown, f"zones-{field}")
            headings.append({"title": shown[0].title, "choice": choice})
            columns.append([Box(c, c.read(), choice) if c in shown else None for c in cells])
    rows = zip(grid.zones.values(), zip(*columns, strict=True), strict=True)
    return {"headings": headings, "rows": list(rows)}


def _reading_fields(grid: Grid) -> list[str]:
    """Water quality shows where the unit's sampling record asks for it, or the day has some."""
    sampling = sampling_of(grid.unit)
    typed = (getattr(each, field) for each in grid.readings.values() for field in WATER_QUALITY)
    if (sampling and sampling.water_quality) or any(value is not None for value in typed):
        return list(READING_FIELDS)
    return [field for field in READING_FIELDS if field not in WATER_QUALITY]


def _applies(cell: FieldCell) -> bool:
    zone = cell.grid.zones[cell.zone or 0]
    has_gas = zone.has_submerged_air or zone.covered
    return cell.field != "submerged_air" or has_gas or cell.value() is not None


def _field_choice(cells: list[FieldCell], html_id: str) -> UnitChoice | None:
    first = cells[0]
    if not first.kind:
        return None
    chosen = _commonest(cell.read().unit for cell in cells) or first.usual_unit()
    label = f"{first.title}{' of the zones' if first.zone else ''}: unit"
    return UnitChoice(f"{html_id}_unit", label, units.choices(first.kind), chosen)


def _commonest(names: Iterable[str]) -> str:
    counts = Counter(filter(None, names))
    return counts.most_common(1)[0][0] if counts else ""


def results(grid: Grid, compounds: Mapping[str, Compound], asked: QueryDict) -> dict[str, Any]:
    """The grid. `asked` holds the empty rows and columns that the user has added."""
    locations = locations_of(grid)
    runs, replicates = _repeats(grid, locations, asked)
    slots = [(at, run, copy) for run in runs for at in locations for copy in replicates[at]]
    headings, columns, shared = [], [], []
    for key in _compound_keys(grid, compounds, asked):
        compound = compounds[key]
        cells = [ResultCell(grid, compound, *slot) for slot in slots]
        chosen = _commonest(cell.read().unit for cell in cells) or "mg/L"
        options = units.choices("concentration")
        choice = UnitChoice(f"{key}_unit", f"{compound.name}: unit", options, chosen)
        headings.append({"title": compound.name, "key": key, "choice": choice})
        columns.append([Box(cell, cell.read(), choice) for cell in cells])
        footer = [ColumnCell(grid, compound, field) for field in COLUMN_FIELDS]
        shared.append([Box(c, c.read(), None if c.field == "method" else choice) for c in footer])
    labels = [
        {
            "location": grid.label_of(location),
            "run": run if len(runs) > 1 else None,
            "replicate": replicate if len(replicates[location]) > 1 else None,
            "starts_run": (location, replicate) == ("inlet", 1) and run != runs[0],
        }
        for location, run, replicate in slots
    ]
    return {
        "headings": headings,
        "rows": list(zip(labels, zip(*columns, strict=True), strict=False)),
        "shared": list(zip(COLUMN_FIELDS.values(), zip(*shared, strict=True), strict=False)),
        "runs": runs,
        "replicates": [f"{at}:{copy}" for at in locations for copy in replicates[at] if copy > 1],
        "locations": [(location, grid.label_of(location)) for location in locations],
    }


def _compound_keys(grid: Grid, compounds: Mapping[str, Compound], asked: QueryDict) -> list[str]:
    """The day's compounds; on an empty day, those of the last sampled one, or of the rule."""
    sampled = {key for key, samples in grid.samples.items() if samples}
    if not sampled:
        others = grid.unit.events.filter(samples__isnull=False).order_by("-date").values("pk")
        sampled = set(Sample.objects.filter(event=others[:1]).values_list("compound", flat=True))
    if grid.facility.is_subpart_s:
        sampled |= set(_SUBPART_S)
    usual = sorted(sampled & set(compounds), key=lambda k: (k != METHANOL, compounds[k].name))
    shown = asked.getlist("column") or usual
    added = asked.getlist("compound") if asked.get("add", "compound") == "compound" else []
    stored = [key for key in usual if grid.samples.get(key)]
    return [key for key in dict.fromkeys([*shown, *stored, *added]) if key in compounds]


def _repeats(
    grid: Grid, locations: list[str], asked: QueryDict
) -> tuple[list[int], dict[str, list[int]]]:
    runs = {1} | _counts(asked.getlist("run"))
    replicates = {
        location: {1} | _counts(text.removeprefix(f"{location}:") for text in asked.getlist("row"))
        for location in locations
    }
    for column in grid.samples.values():
        for location, run, replicate in column:
            runs.add(run)
            replicates[location].add(replicate)
    if asked.get("add") == "run":
        runs.add(min(max(runs) + 1, MAX_REPEATS))
    if asked.get("add") == "replicate" and (at := asked.get("location", "")) in replicates:
        replicates[at].add(min(max(replicates[at]) + 1, MAX_REPEATS))
    return sorted(runs), {location: sorted(each) for location, each in replicates.items()}


def _counts(texts: Iterable[str]) -> set[int]:
    return {int(text) for text in texts if text.isdecimal() and len(text) <= 3} - {0}
