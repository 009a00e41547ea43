"""A change of the unit between an evaluation's first day and its last."""

from dataclasses import fields

from forms_engine.core.results.book import Book
from forms_engine.core.results.record import FIELDS
from forms_engine.core.study.inputs import TreatmentUnit, Zone, ZoneChange
from measures.numbers import show
from measures.units import Quantity

_LABELS = {"has_submerged_air": "submerged air", "covered": "cover"}


def stop_at_changes(book: Book) -> bool:
    """Whether the procedure cannot go on. If it can, the report says what changed."""
    unit, procedure = book.study.unit, book.procedure
    division = next((change for change in unit.changes if change.new_division), None)
    if division:
        message = (
            f"The unit was divided anew on {division.date}, so a zone before that day is not the zone of the same number after it. "
            "Evaluate the days before it and the days from it apart."
        )
        book.say("stop", "divided-anew", message, place="evaluation/events")
        return True
    for change in unit.changes:
        words = f"The unit changed on {change.date}: {_in_words(unit, change)}."
        if not procedure.follows_changes:
            message = (
                f"{words} This procedure describes one unit over all its days. "
                "Evaluate the days before the change and the days from it apart."
            )
            book.say("stop", "unit-changed", message, place="evaluation/events")
            return True
        book.result.statements.append(
            f"{words} Each day is evaluated with the unit as it then was."
        )
    return False


def _in_words(unit: TreatmentUnit, change: ZoneChange) -> str:
    before = unit.periods[unit.changes.index(change)]
    found = [
        f"zone {number}, {_LABELS.get(name) or FIELDS[name][0].lower()} from {_shown(old)} to {_shown(new)}"
        for number, pair in enumerate(zip(before, change.zones, strict=True), 1)
        for name in (field.name for field in fields(Zone))
        for old, new in [(getattr(pair[0], name), getattr(pair[1], name))]
        if old != new
    ]
    return "; ".join(found) or "no figure differs"


def _shown(value: object) -> str:
    if isinstance(value, Quantity):
        return value.shown()
    if isinstance(value, bool):
        return "yes" if value else "no"
    return show(value, 7) if isinstance(value, float | int) else str(value or "blank")
