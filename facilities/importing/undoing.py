"""Taking an import back, without touching what anyone has changed since."""

from collections import defaultdict
from dataclasses import dataclass, field
from typing import Any, NamedTuple

from django.db.models import Model, Q, QuerySet

from accounts.models import User
from facilities import batches, changes
from facilities.event_edits import mark_edited
from facilities.importing import stored
from facilities.importing.committing import SOURCE_SEPARATOR, join_sources
from facilities.importing.models import Line, Upload, row_query
from facilities.models import Event, InletReading, LoggedDay, Record, Sample, ZoneReading
from measures.errors import InputError
from measures.numbers import counted
from readers.cells.figures import EVENT_FIGURES
from readers.parsed import Place


class Written(NamedTuple):
    """What undoing needs of a `Line`, which takes far longer to load."""

    pk: int
    outcome: str
    table: str
    row: int
    model: str
    record_key: int
    before: dict[str, Any] | None
    after: dict[str, Any] | None


@dataclass
class Reversal:
    reverted: list[tuple[Written, Record]] = field(default_factory=list)
    kept: list[Line] = field(default_factory=list)  # changed since, by a person or another import

    @property
    def summary(self) -> str:
        taken = f"{counted(len(self.reverted), 'value')} taken back"
        return f"{taken}, {len(self.kept):,} kept as changed since" if self.kept else taken


def plan_undo(upload: Upload) -> Reversal:
    reversal = Reversal()
    lines = _writes(upload)
    records = {
        name: model._default_manager.filter(pk__in=lines.filter(model=name).values("record_key"))
        for name, model in stored.MODELS.items()
    }
    found = {(name, r.pk): r for name, query in records.items() for r in query.order_by()}
    kept: list[int] = []
    for line in map(Written._make, lines.values_list(*Written._fields)):
        record = found.get((line.model, line.record_key))
        if record is None:
            continue
        if stored.as_json(stored.values_of(record, line.after or {})) == line.after:
            reversal.reverted.append((line, record))
        else:
            kept.append(line.pk)
    reversal.kept = [line for _, line in sorted(Line.objects.in_bulk(kept).items())]
    return reversal


def undo(upload: Upload, user: User | None) -> Reversal:
    facility = upload.unit.facility

    def prepare() -> tuple[Reversal, list[batches.Alteration | batches.Removal]]:
        upload.refresh_from_db(fields=["state", "summary"])
        if upload.state != Upload.State.IMPORTED:
            raise InputError("This import has been undone already.")
        reversal = plan_undo(upload)
        return reversal, _writes_back(reversal)

    reads: list[type[Model]] = [*stored.MODELS.values(), Upload]
    with batches.locked_after(prepare, facility.pk, reads) as (reversal, writes):
        upload.state = Upload.State.UNDONE
        upload.summary += f". Undone: {reversal.summary}"
        upload.save(update_fields=["state", "summary"])
        for batch in writes:
            batch.write(facility.pk, user)
        _hand_down(upload, reversal.kept)
        _tidy_events(upload, user)
        _restore_days(upload, reversal, user)
        changes.log(facility, user, "undid", upload, None, {"summary": reversal.summary})
    return reversal


def _writes_back(reversal: Reversal) -> list[batches.Alteration | batches.Removal]:
    restored: dict[str, dict[Record, changes.Values]] = {name: {} for name in stored.MODELS}
    for line, record in reversal.reverted:
        if line.before is not None and not isinstance(record, LoggedDay):
            if record not in restored[line.model]:
                restored[line.model][record] = changes.snapshot(record)
            stored.assign(record, line.before)
    created = [record for line, record in reversal.reverted if line.before is None]
    alterations = [batches.Alteration(each.items()) for each in restored.values()]
    return [*alterations, batches.Removal(created)]


def _writes(upload: Upload) -> QuerySet[Line]:
    return upload.lines.filter(record_key__isnull=False)


def _standing(upload: Upload) -> QuerySet[Line]:
    """What other imports, not undone, wrote to the same events and logged days."""
    ours = _writes(upload)
    same = Q(event_key__in=ours.values("event_key"))
    if (days := ours.filter(model="loggedday")).exists():
        same |= Q(model="loggedday", record_key__in=days.values("record_key"))
    return Line.objects.filter(same, upload__state=Upload.State.IMPORTED)


def _hand_down(upload: Upload, kept: list[Line]) -> None:
    """Undoing a later import must not bring back a value of this one."""
    if not kept:
        return
    ours: dict[object, list[Line]] = defaultdict(list)
    for line in kept:
        ours[line.model, line.record_key].append(line)
    for later in _standing(upload).filter(pk__gt=kept[0].pk, before__isnull=False):
        for line in ours.get((later.model, later.record_key), ()):
            # A wind that an earlier version imported has no height among its values.
            if later.before and line.after and line.after.items() <= later.before.items():
                later.before = line.before and later.before | line.before
                later.save(update_fields=["before"])
                break


def _tidy_events(upload: Upload, user: User | None) -> None:
    """Name the sources that remain, and remove what imports made and is now empty."""
    facility, keys = upload.unit.facility, _writes(upload).values("event_key")
    for name in ("zonereading", "inletreading"):
        written = _writes(upload).filter(model=name).values("record_key")
        readings = stored.MODELS[name]._default_manager.filter(pk__in=written)
        batches.Removal([each for each in readings if _is_empty(each)]).write(facility.pk, user)

    ours: dict[int | None, set[str]] = defaultdict(set)
    figures = _writes(upload).exclude(model="sample").order_by()
    for key, table, row in figures.values_list("event_key", "table", "row").distinct():
        ours[key].add(upload.source(Place(table, row)))
    others: dict[int | None, list[Line]] = defaultdict(list)
    for line in _standing(upload).exclude(model="sample").select_related("upload__unit"):
        others[line.event_key].append(line)
    events = list(upload.unit.events.filter(pk__in=keys))
    restated = [(event, changes.snapshot(event)) for event in events if event.pk in ours]
    for event, _ in restated:
        _restate_source(event, upload, ours[event.pk], others[event.pk])
    batches.Alteration(restated).write(facility.pk, user)

    made = set(
        Line.objects.filter(event_key__in=keys, made_event=True)
        .values_list("event_key", flat=True)
        .distinct()
        .order_by()
    )
    filled = {
        key
        for model in (Sample, ZoneReading, InletReading)
        for key in model.objects.filter(event__in=keys).values_list("event", flat=True)
    }
    unused = made - filled
    changes.delete_many(facility, [e for e in events if e.pk in unused and _is_empty(e)], user)


def _restore_days(upload: Upload, reversal: Reversal, user: User | None) -> None:
    """A logged day that is left with nothing is deleted."""
    days: dict[int | None, LoggedDay] = {}
    ours: dict[int | None, set[str]] = defaultdict(set)
    for written, record in reversal.reverted:
        if isinstance(record, LoggedDay):
            stored.assign(record, written.before or {})
            days[record.pk] = record
            source = upload.source(Place(written.table, written.row))
            ours[record.pk] |= {source, mark_edited(source)}
    if not days:
        return
    others: dict[int | None, list[Line]] = defaultdict(list)
    for line in _standing(upload).filter(model="loggedday").select_related("upload__unit"):
        others[line.record_key].append(line)
    kept = {key: day for key, day in days.items() if day.readings or day.hours is not None}
    for key, day in kept.items():
        _restate_source(day, upload, ours[key], others[key])
    changes.save_many(upload.unit.facility, kept.values(), user)
    changes.delete_many(upload.unit.facility, [days[key] for key in days if key not in kept], user)


def _restate_source(
    event: Event | LoggedDay, upload: Upload, ours: set[str], others: list[Line]
) -> None:
    remaining = [line.upload.source(line.place) for line in others]
    parts = [part for part in event.source.split(SOURCE_SEPARATOR) if part not in ours]
    is_still_named = any(
        part.startswith(f"{upload.name}, ") for part in set(parts) - set(remaining)
    )
    if event.source_url.startswith(upload.get_absolute_url()) and not is_still_named:
        event.source_url = (
            others[-1].upload.row_page() + row_query(others[-1].place) if others else ""
        )
        event.source_url = event.source_url if len(event.source_url) <= 200 else ""
    event.source = join_sources([*parts, *remaining]) if event.source else ""


def _is_empty(record: Record) -> bool:
    return all(stored.is_blank(getattr(record, name, None)) for name in EVENT_FIGURES)
