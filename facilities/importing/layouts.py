"""Layouts that people gave by hand: keeping them, and finding the one that a later file has."""

from typing import Any

from django.db.models import Q, QuerySet

from accounts.models import User
from facilities import chain, changes, zones
from facilities.importing.models import Layout, Upload
from facilities.models import TreatmentUnit
from measures.units import pretty
from readers.cells.names import Vocabulary
from readers.tables import by_hand
from readers.tables.column_kinds import ColumnKind, column_kinds

Given = dict[str, Any]

# The question whether a file is of a remembered layout, where its header does not tell.
SAME_AS_BEFORE = "layout"


def _usable_by(unit: TreatmentUnit) -> QuerySet[Layout]:
    return unit.facility.import_layouts.filter(Q(unit=unit) | Q(unit=None))


def remembered_for(upload: Upload) -> Layout | None:
    known = sorted(_usable_by(upload.unit), key=lambda each: each.unit_id is None)
    at = by_hand.known_layout(upload.content(), [each.given for each in known]) if known else None
    return None if at is None else known[at]


def layout_for(upload: Upload) -> Given | None:
    """The one given for this very file, or else a remembered one that fits it."""
    if upload.layout or upload.state != Upload.State.PREVIEW:
        return upload.layout
    known = remembered_for(upload)
    return known.given | {"unconfirmed": True} if known else None


def give(
    upload: Upload, layout: Given, headings: dict[str, str], user: User | None, *, remember: bool
) -> None:
    """`layout` has been checked. To remember it replaces the one that the file fitted before."""
    unit, outdated = upload.unit, remembered_for(upload) if remember else None
    with chain.locked(unit.facility_id):
        _set(upload, layout)
        if not remember:
            return
        # A location means something else in another unit.
        owner = unit if any("location" in each for each in layout["columns"].values()) else None
        identity = {"facility": unit.facility, "unit": owner, "fingerprint": layout["fingerprint"]}
        known = Layout.objects.filter(**identity).first() or Layout(**identity)
        if outdated and outdated != known and (owner is None or outdated.unit_id):
            changes.delete(outdated, user)
        known.name, known.given = upload.name, layout
        known.headings = {letter: headings.get(letter, "") for letter in layout["columns"]}
        changes.save(known, user)
        for other in Upload.objects.filter(
            unit__facility=unit.facility, state=Upload.State.PREVIEW, answers__has_key=SAME_AS_BEFORE
        ):  # fmt: skip
            del other.answers[SAME_AS_BEFORE]  # it was said of the layout as it was
            other.save(update_fields=["answers"])


def withdraw(upload: Upload, user: User | None) -> None:
    """Leave the file, and later ones like it, to be recognized."""
    known = remembered_for(upload)
    with chain.locked(upload.unit.facility_id):
        _set(upload, None)
        if known:
            changes.delete(known, user)


def _set(upload: Upload, layout: Given | None) -> None:
    now = Upload.objects.filter(pk=upload.pk, state=Upload.State.PREVIEW).first()
    if now is None:
        raise changes.Conflict("This file has been imported or discarded meanwhile.")
    # What was said of a column by its letter, or of a whole tab, gives way to the layout.
    lapsed = ("unnamed:", "sheet:")
    upload.answers = {k: v for k, v in now.answers.items() if not k.startswith(lapsed)}
    upload.answers.pop(SAME_AS_BEFORE, None)
    upload.layout = layout
    upload.save(update_fields=["answers", "layout"])


def meanings(layout: Given, vocabulary: Vocabulary) -> dict[str, str]:
    """What each column is said to hold, in words, by its letter."""
    kinds = {kind.key: kind for kind in column_kinds(vocabulary)}
    found = {}
    for letter, column in layout["columns"].items():
        kind = kinds.get(column["is"]) or ColumnKind(column["is"], column["is"])
        compound, location = column.get("compound", ""), column.get("location", "")
        parts = (
            kind.label + (f" of column {column['of']}" if "of" in column else ""),
            dict(kind.compounds).get(compound, compound),
            dict(kind.locations).get(location, location),
            pretty(column.get("unit", "")),
        )
        found[letter] = ", ".join(filter(None, parts))
    return dict(sorted(found.items(), key=lambda pair: (len(pair[0]), pair[0])))


def follow_zones(unit: TreatmentUnit, renumbering: zones.Renumbering, user: User | None) -> None:
    """A column goes on meaning the same zone. A layout that names a removed zone is forgotten."""
    for known in unit.facility.import_layouts.filter(unit=unit):
        if moved := _moved(known.given, renumbering):
            known.given = moved
            changes.save(known, user)
        else:
            changes.delete(known, user)
    for upload in unit.uploads.filter(state=Upload.State.PREVIEW, layout__isnull=False):
        upload.layout = upload.layout and _moved(upload.layout, renumbering)
        upload.save(update_fields=["layout"])


def _moved(layout: Given, renumbering: zones.Renumbering) -> Given | None:
    columns = {letter: dict(column) for letter, column in layout["columns"].items()}
    for column in columns.values():
        if "location" in column:
            column["location"] = zones.moved_location(column["location"], renumbering)
            if column["location"] is None:
                return None
    return layout | {"columns": columns}
