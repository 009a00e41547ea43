"""Every write to a record: validated, checked against other people's edits, and logged."""

import json
from collections.abc import Iterable, Mapping, Sequence
from functools import cache
from itertools import groupby
from typing import Any, TypeVar

from django.db import IntegrityError, models, router, transaction
from django.db.models import ProtectedError, Q, QuerySet, RestrictedError
from django.db.models.deletion import Collector

from accounts.models import User
from facilities import chain
from facilities.models import Change, Facility, Record, reference
from measures.errors import InputError

R = TypeVar("R", bound=Record)
Values = Mapping[str, Any]


class Conflict(InputError):
    """Someone else got there first. `current` is the stored record, when there is one."""

    def __init__(self, message: str, current: Record | None = None) -> None:
        super().__init__(message)
        self.current = current


class InUse(InputError):
    """The record cannot be deleted, because something that must be kept depends on it."""


def save(record: R, user: User | None, expected_version: int | None = None) -> R:
    """Create or update. The expected version is the record's own unless one is given."""
    if expected_version is not None:
        record.version = expected_version
    if isinstance(record, Facility) and record.pk is None:
        validate(record)
        with transaction.atomic():
            record.save()
            log(record, user, "created", record, None, snapshot(record))
    else:
        _save(record.owning_facility_id(), [record], user)
    return record


def save_many(facility: Facility, records: Iterable[Record], user: User | None) -> None:
    """All or nothing. Give parents before their children, and each model's records together."""
    _save(facility.pk, records, user)


def delete(record: Record, user: User | None, expected_version: int | None = None) -> None:
    if expected_version is not None:
        record.version = expected_version
    _delete(record.owning_facility_id(), [record], user)


def delete_many(facility: Facility, records: Iterable[Record], user: User | None) -> None:
    _delete(facility.pk, records, user)


def log(
    facility: Facility,
    user: User | None,
    action: str,
    record: models.Model,
    before: Values | None = None,
    after: Values | None = None,
) -> None:
    """Log anything that is not a plain save. `action` is a past tense, such as `signed`."""
    with chain.locked(facility.pk):
        chain.append(facility.pk, [_entry(user, action, record, before, after)])


def history(record: models.Model) -> QuerySet[Change]:
    """The changes to a record and to its parts, newest first."""
    name = reference(type(record), record.pk)
    return Change.objects.filter(Q(record=name) | Q(part_of=name)).order_by("-sequence")


def last_editor(record: models.Model, field: str = "") -> str:
    entries = Change.objects.filter(record=reference(type(record), record.pk))
    if field:
        entries = entries.filter(after__contains=f'"{field}"')
    return entries.values_list("actor", flat=True).last() or "Someone else"


def validate(record: Record) -> None:
    """Raise ValidationError for an impossible value. The database checks keys and uniqueness."""
    record.clean_fields(exclude=_relations(type(record)))
    record.clean()


def snapshot(record: models.Model) -> dict[str, Any]:
    return {field.name: getattr(record, field.attname) for field in logged_fields(type(record))}


@cache
def _relations(model: type[models.Model]) -> frozenset[str]:
    return frozenset(field.name for field in model._meta.fields if field.is_relation)


@cache
def logged_fields(model: type[models.Model]) -> list[Any]:
    return [
        field
        for field in model._meta.fields
        if not (field.primary_key or field.name == "version" or getattr(field, "auto_now", False))
        and not isinstance(field, models.BinaryField)
    ]


def _save(facility_id: int, records: Iterable[Record], user: User | None) -> None:
    try:
        with chain.locked(facility_id):
            entries: list[chain.Entry] = []
            for _, group in groupby(records, type):
                batch = list(group)
                model = type(batch[0])
                for record in batch:
                    validate(record)
                old = [record for record in batch if record.pk is not None]
                new = [record for record in batch if record.pk is None]
                for record, stored in zip(old, _stored(model, old), strict=True):
                    entries += _update(record, stored, user)
                model._default_manager.bulk_create(new, batch_size=500)
                entries += [_entry(user, "created", each, None, _filled(each)) for each in new]
            if entries:
                chain.append(facility_id, entries)
    except IntegrityError as error:
        message = "Someone else has just added or removed this record. Reload to see their work."
        raise Conflict(message) from error


def _stored(model: type[Record], records: Sequence[Record]) -> list[Record]:
    """The database's copy of each record, which must still be at the record's version."""
    found = model._default_manager.in_bulk([record.pk for record in records])
    for record in records:
        stored = found.get(record.pk)
        if stored is None or stored.version != record.version:
            verb = "changed" if stored else "deleted"
            what = f"{model._meta.verbose_name} “{stored or record}”"
            raise Conflict(f"{last_editor(record)} has {verb} the {what} meanwhile.", stored)
    return [found[record.pk] for record in records]


def _update(record: Record, stored: Record, user: User | None) -> list[chain.Entry]:
    before, after = snapshot(stored), snapshot(record)
    changed = [name for name in after if before[name] != after[name]]
    if not changed:
        return []
    record.version += 1
    record.save(force_update=True)
    old, new = ({name: values[name] for name in changed} for values in (before, after))
    return [_entry(user, "changed", record, old, new)]


def _delete(facility_id: int, records: Iterable[Record], user: User | None) -> None:
    with chain.locked(facility_id):
        collector = Collector(router.db_for_write(Change))
        # Rows that Django would delete unseen must be loaded, to be logged.
        collector.can_fast_delete = lambda *_, **__: False  # type: ignore[method-assign]
        try:
            for model, group in groupby(records, type):
                collector.collect(_stored(model, list(group)))
        except (ProtectedError, RestrictedError) as error:
            kinds = sorted({str(kept._meta.verbose_name_plural) for kept in error.args[1]})
            raise InUse(f"This cannot be deleted: {' and '.join(kinds)} depend on it.") from error
        entries = [
            _entry(user, "deleted", record, _filled(record), None)
            for model, doomed in reversed(collector.data.items())
            if issubclass(model, Record)
            for record in _whole(model, doomed)
        ]
        collector.delete()
        chain.append(facility_id, entries)


def _whole(model: type[Record], rows: Iterable[models.Model]) -> Iterable[Record]:
    """The collector loads only the keys of the rows that it cascades to."""
    found = model._default_manager.in_bulk([row.pk for row in rows])
    return [found[pk] for pk in sorted(found)]


def _filled(record: Record) -> dict[str, Any]:
    return {name: value for name, value in snapshot(record).items() if value not in (None, "")}


def _entry(
    user: User | None,
    action: str,
    record: models.Model,
    before: Values | None,
    after: Values | None,
) -> chain.Entry:
    return (
        *signature(user),
        action,
        reference(type(record), record.pk),
        record.part_of() if hasattr(record, "part_of") else "",
        str(record),
        json.dumps(before or {}, sort_keys=True, default=str),
        json.dumps(after or {}, sort_keys=True, default=str),
    )


def signature(user: User | None) -> tuple[int | None, str]:
    """The user's key, and how the log names them."""
    if user is None:
        return None, "Fbio"
    name, address = str(user), user.get_username()
    return user.pk, name if address in name else f"{name} ({address})"
