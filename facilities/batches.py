"""Writes of thousands of records, with all that is slow done before the facility is locked.

They check, store and log what `facilities.changes` would, for records of one model whose values
are plain: events, zone readings and results.
"""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import repeat
from operator import attrgetter
from typing import Any, TypeVar

from django.db import DEFAULT_DB_ALIAS, connections, models
from django.db.models import Q
from django.db.models.base import ModelState

from accounts.models import User
from facilities import bulk, chain, changes
from facilities.models import ChainEnd, Change, Record, reference

T = TypeVar("T")
R = TypeVar("R", bound=Record)
_encode = json.JSONEncoder(default=str).encode


@contextmanager
def locked_after(
    prepare: Callable[[], T], facility_id: int, reads: Iterable[type[models.Model]]
) -> Iterator[T]:
    """Prepare, then lock. It prepares again if a model that it `reads` was written meanwhile."""
    mark = ChainEnd.objects.get(facility_id=facility_id).length
    prepared = prepare()
    written = Q.create([("record__startswith", reference(model, "")) for model in reads], Q.OR)
    with chain.locked(facility_id):
        if Change.objects.filter(written, facility_id=facility_id, sequence__gt=mark).exists():
            del prepared
            prepared = prepare()
        yield prepared


def maker(model: type[R]) -> Callable[[changes.Values], R]:
    """Makes unsaved records like the model's constructor, in a fifth of the time."""
    defaults = {name: value for name, value in vars(model()).items() if name != "_state"}
    relations = [field.name for field in model._meta.fields if field.is_relation]

    def make(values: changes.Values) -> R:
        record = model.__new__(model)
        record.__dict__ = {**defaults, **values, "_state": ModelState()}
        record._state.fields_cache = {name: record.__dict__.pop(name) for name in relations}
        return record

    return make


class Creation:
    """New records. What they belong to need not be saved until `write`."""

    def __init__(self, records: Sequence[Record]) -> None:
        self.records, self.fields = records, _fields(records)
        self.stored: dict[str, Iterable[Any]] = {"version": repeat(1, len(records))}
        self.logged: dict[str, list[str]] = {}
        for field in self.fields:
            if not field.is_relation:
                self._take(field, _column(records, field))
        for record in records:
            record.clean()
        self.labels = list(map(str, records))

    def _take(self, field: Any, values: list[Any]) -> None:
        self.stored[field.column] = _stored(field, values)
        self.logged[field.name] = _logged(field, values)

    def write(self, facility_id: int, user: User | None) -> None:
        if not self.records:
            return
        for field in self.fields:
            if field.is_relation:
                keys = list(map(attrgetter(f"{field.name}.pk"), self.records))
                for record, key in zip(self.records, keys, strict=True):
                    vars(record)[field.attname] = key  # setattr would forget the parent
                self._take(field, keys)
        rows = zip(*self.stored.values(), strict=True)
        keys = bulk.insert(type(self.records[0]), list(self.stored), rows, keys=True)
        for record, key in zip(self.records, keys, strict=True):
            record.pk, record._state.adding = key, False
        after = _objects(self.logged[name] for name in sorted(self.logged))
        texts = zip(self.labels, repeat("{}"), after)
        _log(facility_id, user, "created", self.records, texts)


class Alteration:
    """Stored records that were given other values, each with its `snapshot` from before."""

    def __init__(self, pairs: Iterable[tuple[Record, changes.Values]]) -> None:
        self.records: list[Record] = []
        self.texts: list[tuple[str, str, str]] = []
        names: set[str] = set()
        for record, before in pairs:
            after = changes.snapshot(record)
            if changed := sorted(name for name in after if before[name] != after[name]):
                record.clean()
                old, new = (_encode({n: values[n] for n in changed}) for values in (before, after))
                self.records.append(record)
                self.texts.append((str(record), old, new))
                names.update(changed)
        fields = [field for field in _fields(self.records) if field.name in names]
        self.stored = {f.column: _stored(f, _column(self.records, f)) for f in fields}

    def write(self, facility_id: int, user: User | None) -> None:
        if not self.records:
            return
        keys, versions = zip(*map(attrgetter("pk", "version"), self.records), strict=True)
        rows = zip(*self.stored.values(), keys, versions, strict=True)
        _expect(self.records, bulk.update(type(self.records[0]), list(self.stored), rows))
        for record in self.records:
            record.version += 1
        _log(facility_id, user, "changed", self.records, self.texts)


class Removal:
    """Stored records on which nothing depends."""

    def __init__(self, records: Sequence[Record]) -> None:
        assert not (records and records[0]._meta.related_objects)
        before = _objects(
            _logged(field, _column(records, field))
            for field in sorted(_fields(records), key=attrgetter("name"))
        )
        self.records, self.texts = records, list(zip(map(str, records), before, repeat("{}")))

    def write(self, facility_id: int, user: User | None) -> None:
        if self.records:
            rows = map(attrgetter("pk", "version"), self.records)
            _expect(self.records, bulk.delete(type(self.records[0]), rows))
            _log(facility_id, user, "deleted", self.records, self.texts)


def _fields(records: Sequence[Record]) -> list[Any]:
    return changes.logged_fields(type(records[0])) if records else []


def _column(records: Sequence[Record], field: Any) -> list[Any]:
    return list(map(attrgetter(field.attname), records))


def _once_each(work: Callable[[Any], T], values: list[Any]) -> list[T]:
    """Most columns hold a few values many times over."""
    return list(map(cache(work), values))


def _stored(field: Any, values: list[Any]) -> list[Any]:
    """The values, validated, as the database takes them."""
    connection = connections[DEFAULT_DB_ALIAS]

    def store(value: Any) -> Any:
        if not (field.is_relation or (field.blank and value in (None, ""))):
            value = field.clean(value, None)
        return field.get_db_prep_save(value, connection)

    is_free_text = type(field) is models.CharField and field.blank and not field.choices
    if is_free_text and len(field.validators) == 1:  # of its length
        store(max(values, key=len))
        return values
    return _once_each(store, values)


def _logged(field: Any, values: list[Any]) -> list[str]:
    """Each value as a member of a JSON object, or nothing for a blank."""
    name = f'"{field.name}": '

    def member(value: Any) -> str:
        if value is None or value == "":
            return ""
        return name + _encode(value if isinstance(value, (int, float)) else str(value))

    return _once_each(member, values)


def _objects(columns: Iterable[list[str]]) -> Iterator[str]:
    return (f"{{{', '.join(filter(None, parts))}}}" for parts in zip(*columns, strict=True))


def _expect(records: Sequence[Record], matched: int) -> None:
    if matched != len(records):
        raise changes.Conflict("Someone else has just changed one of these records. Try again.")


def _log(
    facility_id: int,
    user: User | None,
    action: str,
    records: Sequence[Record],
    texts: Iterable[tuple[str, str, str]],
) -> None:
    who, kind = changes.signature(user), reference(type(records[0]), "")
    entries = (
        (*who, action, f"{kind}{record.pk}", record.part_of(), *text)
        for record, text in zip(records, texts, strict=True)
    )
    chain.append(facility_id, entries)
