"""Entries of the change log, in the words of the pages."""

import json
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.db import models
from django.db.models import Max
from django.utils.text import capfirst

from facilities.models import Change
from facilities.models.fields import QuantityField
from measures.units import pretty

_MOST_SHOWN = 6
_WRAPPERS = ("lines", "value")  # keys of a form's entries that tell a reader nothing


@dataclass(frozen=True, slots=True)
class Difference:
    what: str
    before: str
    after: str


@dataclass(frozen=True, slots=True)
class Entry:
    change: Change
    kind: str
    differences: list[Difference]
    within: str  # the name of the record that this one is part of

    @property
    def folded(self) -> bool:
        """A new record lists all its values, which would bury the changes around it."""
        return len(self.differences) > _MOST_SHOWN and not any(d.before for d in self.differences)


def readable(changes: Sequence[Change]) -> list[Entry]:
    wholes = Change.objects.filter(record__in={change.part_of for change in changes})
    latest = wholes.order_by().values("record").annotate(last=Max("pk")).values("last")
    names = dict(Change.objects.filter(pk__in=latest).values_list("record", "label"))
    return [_entry(change, names.get(change.part_of, "")) for change in changes]


def _entry(change: Change, within: str) -> Entry:
    """Never fails, even on a row that was tampered with."""
    try:
        model = apps.get_model(change.record.partition(":")[0])
        kind, fields = str(model._meta.verbose_name), {f.name: f for f in model._meta.fields}
    except (LookupError, ValueError):
        kind, fields = "record", {}
    before, after = _load(change.before), _load(change.after)
    differences: list[Difference] = []
    for name in dict.fromkeys([*fields, *before, *after]):
        field = fields.get(name)
        old, new = before.get(name), after.get(name)
        if (
            field
            and change.action in ("created", "deleted")
            and _goes_without_saying(field, old, new)
        ):
            continue
        label = capfirst(str(field.verbose_name) if field else name.replace("_", " "))
        differences += _differences(str(label), field, old, new)
    return Entry(change, kind, differences, within)


def _goes_without_saying(field: Any, old: Any, new: Any) -> bool:
    is_usual = field.has_default() and field.get_default() in (old, new) and not field.choices
    return field.is_relation or is_usual or field.name == "source_url"


def _load(text: str) -> dict[str, Any]:
    try:
        values = json.loads(text)
    except ValueError:
        values = None
    return values if isinstance(values, dict) else {"unreadable entry": text}


def _differences(label: str, field: Any, old: Any, new: Any) -> Iterator[Difference]:
    if isinstance(old or {}, dict) and isinstance(new or {}, dict) and (old or new):
        old, new = old or {}, new or {}
        for key in sorted(old | new):
            within = label if key in _WRAPPERS else f"{label} › {key}"
            yield from _differences(within, None, old.get(key), new.get(key))
    elif (before := worded(old, field)) != (after := worded(new, field)):
        yield Difference(label, before, after)


def worded(value: Any, field: "models.Field[Any, Any] | None" = None) -> str:
    if value is None:
        return ""
    if isinstance(value, bool):
        return "yes" if value else "no"
    if isinstance(value, list):
        return "; ".join(worded(item) for item in value)
    if isinstance(value, dict):
        return ", ".join(f"{key} {worded(item)}" for key, item in value.items())
    if isinstance(field, QuantityField):
        return pretty(str(value))
    return str(dict(field.flatchoices).get(value, value) if field else value)
