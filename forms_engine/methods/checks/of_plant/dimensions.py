"""A unit's length and width against its area, in the record and on the dispersion forms."""

from collections.abc import Iterator
from dataclasses import replace
from math import prod

from forms_engine.core.results.book import Book
from forms_engine.core.study.inputs import Study
from forms_engine.core.values.value import Origin, Value
from forms_engine.methods.checks.doubts import Correction, Doubt
from forms_engine.methods.checks.facts import correcting, read_as
from forms_engine.methods.checks.thresholds import DIMENSIONS_APART
from forms_engine.methods.mixing.dispersion_forms import DISPERSION_NUMBER, EDDY_DIFFUSIVITY
from forms_engine.methods.mixing.stripping_time_forms import SAMPLING_DISTANCE
from forms_engine.methods.zones.choice_form import ZONES_WAY
from measures.numbers import show
from measures.units import Quantity, pretty

_OTHER_UNIT = {"ft": "m", "m": "ft", "ft3": "m3", "m3": "ft3"}
_SIZE_LINES = {
    ZONES_WAY: ("volume", "length"),
    EDDY_DIFFUSIVITY: ("1", "2", "3"),
    DISPERSION_NUMBER: ("1", "4"),
    SAMPLING_DISTANCE: ("2", "5"),
}


def outline(study: Study) -> Iterator[Doubt]:
    unit = study.unit
    area = _area(study)
    if not (unit.length and unit.width and area):
        return
    sides = {"unit/length": unit.length, "unit/width": unit.width}
    box = unit.length.to("m") * unit.width.to("m")
    if _agree(box, area):
        return
    areas = tuple(f"zone/{number}/area" for number in range(1, len(unit.zones) + 1))
    cause, correction = "Check the three and their units.", None
    other = _OTHER_UNIT.get(unit.length.unit)
    if other and _agree(prod(read_as(other)(side).to("m") for side in sides.values()), area):
        cause = f"They would agree if the length and width were in {other}."
        if {zone.area.unit for zone in unit.zones if zone.area} == {f"{other}2"}:
            cause = f"{cause[:-1]}, or the area in {pretty(f'{unit.length.unit}2')}."
        correction = correcting(f"In {other}", sides, read_as(other))
    yield Doubt(
        "outline-differs",
        f"The unit's length and width, {unit.length.shown()} by {unit.width.shown()}, make {show(box)} m², "
        f"but its surface area is {show(area)} m².",
        cause,
        about="Length and width",
        places=(*sides, *areas),
        correction=correction,
    )


def entered_sizes(book: Book) -> Iterator[Doubt]:
    """Only the first is doubted, since the later forms take their sizes from the earlier."""
    values = [
        sheet[key]
        for form, keys in _SIZE_LINES.items()
        if (sheet := book.filled(form))
        for key in keys
    ]
    for value in values:
        if not value.number or value.origin not in (Origin.ENTERED, Origin.OVERRIDDEN):
            continue
        expected, source = _expected(book, value)
        if expected and not _agree(value.number, expected) and not _is_across(book, value):
            yield _doubt(value, expected, source)
            return


def _expected(book: Book, value: Value) -> tuple[float | None, str]:
    """What the record gives for the line, or what the other side and the area leave for it."""
    if value.replaced is not None and value.replaced.known:
        return value.replaced.plain_in(value.unit), "the record gives"
    eddy, way = book.filled(EDDY_DIFFUSIVITY), book.filled(ZONES_WAY)
    area, width = _area(book.study), book.study.unit.width
    if eddy and value is eddy["2"]:
        volume, depth, length = way and way["volume"].number, eddy["1"].number, eddy["3"].number
        area = area or (volume / depth if volume and depth else None)
        return area / length if area and length else None, "the unit's area over its length is"
    if way and value is way["length"] and area and width:
        return area / width.to("m"), "the unit's area over its width is"
    return None, ""


def _is_across(book: Book, value: Value) -> bool:
    """Where the flow crosses the tank, its length and width rightly change places."""
    unit = book.study.unit
    sides = [side.to("m") for side in (unit.length, unit.width) if side]
    is_depth = value.sheet is book.filled(EDDY_DIFFUSIVITY) and value.key.endswith(":1")
    is_side = value.unit == "m" and not is_depth and len(sides) == 2
    return is_side and any(abs((value.number or 0) - side) < 0.01 * side for side in sides)


def _doubt(value: Value, expected: float, source: str) -> Doubt:
    assert value.sheet and value.line
    typed, sheet, key = value.root(), value.sheet.key, value.line.key
    other = _OTHER_UNIT.get(typed.unit)
    words = f"“{value.label}” is {typed.shown_with_unit()}, but {source} {show(expected)} {pretty(value.unit)}."
    if not (other and _agree(Quantity(typed.number or 0, other).to(value.unit), expected)):
        return Doubt("size-differs", words, "Check it and its unit.", value=value)

    def apply(study: Study) -> Study:
        old = study.entries[sheet]
        new = replace(old, lines={**old.lines, key: replace(old.lines[key], unit=other)})
        return replace(study, entries={**study.entries, sheet: new})

    cause, correction = (
        f"It seems to be in {pretty(other)}.",
        Correction(f"In {pretty(other)}", apply),
    )
    return Doubt("size-differs", words, cause, value=value, correction=correction)


def _area(study: Study) -> float | None:
    areas = [zone.area.to("m2") if zone.area else 0 for zone in study.unit.zones]
    return sum(areas) if areas and all(areas) else None


def _agree(one: float, other: float) -> bool:
    return max(one, other) <= DIMENSIONS_APART.value * min(one, other)
