"""The cells of the results grid: one for each result, and a compound's method and limits."""

import re
from collections.abc import Iterable
from copy import copy
from typing import Any

from django.core.exceptions import ValidationError

from accounts.models import User
from facilities import changes
from facilities.event_edits import mark_edited
from facilities.grid.cells import Cell, Content, Grid, Waiting
from facilities.inputs import read_quantity
from facilities.models import Sample
from facilities.models.fields import check_quantity
from measures.compounds import Compound
from measures.units import Quantity
from readers.cells.values import typed_value

COLUMN_FIELDS = {"mdl": "Detection limit", "reporting_limit": "Reporting limit", "method": "Method"}
_QUALIFIER = re.compile(r"[A-Z]+|J[-+]")
_NOT_DETECTED = re.compile(r"n\.?\s?d\.?|bdl|not detected|non-?detect|<\s*(mdl|dl)", re.IGNORECASE)


def _concentration(text: str, unit: str, *, positive: bool) -> Quantity:
    quantity = read_quantity(text, unit, "concentration")
    check_quantity(quantity, "concentration", positive=positive)
    return quantity


def _without_qualifier(typed: Content) -> tuple[Content, str]:
    """Reads `1.2 J` and `0.5 U` as an import does, so that a lab's block can be pasted."""
    value = typed_value(typed.text)
    # In capitals only, so that an unfinished `1.2e-` or `120 u` is not taken for one.
    if not (value and _QUALIFIER.fullmatch(value.qualifier) and value.qualifier in typed.text):
        return typed, ""
    number = value.amount
    if not value.detected:
        number = f"<{number}" if value.number else "ND"
    qualifier = "" if _NOT_DETECTED.fullmatch(value.qualifier) else value.qualifier
    return Content(number, typed.unit), qualifier


def _values(samples: Iterable[Sample], field: str) -> set[Any]:
    return {getattr(sample, field) for sample in samples} - {None}


def _shared(samples: Iterable[Sample], field: str) -> Any:
    values = _values(samples, field)
    return values.pop() if len(values) == 1 else None


def _shown(grid: Grid, key: str, field: str) -> Any:
    """What the column shared before these edits, which is what their author could see."""
    return _shared(grid.samples_at_first.get(key, ()), field)


class ColumnCell(Cell):
    """The method or a limit that a compound's results share on the day."""

    def __init__(self, grid: Grid, compound: Compound, field: str) -> None:
        self.grid, self.field = grid, field
        self.samples = grid.samples.setdefault(compound.key, {})
        self.name = f"column/{compound.key}/{field}"
        self.html_id = f"{field}-{compound.key}"
        self.label = f"{COLUMN_FIELDS[field]}, {compound.name}"
        self._at_first = _shown(grid, compound.key, field)

    def shared(self) -> Any:
        return _shared(self.samples.values(), self.field)

    def read(self) -> Content:
        return Content.of(self.shared())

    def hint(self) -> str:
        return "varies" if len(_values(self.samples.values(), self.field)) > 1 else ""

    def write(self, typed: Content, user: User) -> None:
        value: Quantity | str | None = typed.text
        if self.field != "method":
            value = _concentration(typed.text, typed.unit, positive=True) if typed.text else None
        if value and not self.samples:
            raise Waiting
        edited = {slot: copy(each) for slot, each in self.samples.items() if self._follows(each)}
        if value and not edited and value != self.shared():
            raise ValidationError("Each non-detect here has its own limit. Change it in its cell.")
        for sample in edited.values():
            if getattr(sample, self.field) != value and self._is_counted_at(sample):
                if value is None:
                    raise ValidationError("A non-detect in this column counts at this limit.")
                sample.source = mark_edited(sample.source)
            setattr(sample, self.field, value)
        changes.save_many(self.grid.facility, edited.values(), user)
        self.samples.update(edited)

    def _is_counted_at(self, sample: Sample) -> bool:
        return not sample.detected and self.field == self.grid.facility.non_detect_level

    def _follows(self, sample: Sample) -> bool:
        """A non-detect with a limit of its own, such as a diluted sample's, keeps it."""
        return not self._is_counted_at(sample) or getattr(sample, self.field) in (
            None,
            self._at_first,
        )

    def logged_as(self) -> dict[str, str]:
        return {"after__contains": f'"{self.field}"'}


class ResultCell(Cell):
    field = "value"

    def __init__(
        self, grid: Grid, compound: Compound, location: str, run: int, replicate: int
    ) -> None:
        self.grid, self.compound, self.slot = grid, compound, (location, run, replicate)
        self.samples = grid.samples.setdefault(compound.key, {})
        self.name = f"result/{compound.key}/{location}/{run}/{replicate}"
        self.html_id = f"{location}-{compound.key}"
        self.label = f"{grid.label_of(location)}, {compound.name}"
        if (run, replicate) != (1, 1):
            self.html_id += f"_{run}_{replicate}"
            self.label += f", run {run}, replicate {replicate}"

    def read(self) -> Content:
        sample = self.samples.get(self.slot)
        if sample is None or sample.detected:
            return Content.of(sample.value if sample else None)
        limit = getattr(sample, self.grid.facility.non_detect_level)
        return Content.of(limit, "<") if limit else Content("ND")

    def hint(self) -> str:
        return self.samples[self.slot].qualifier if self.slot in self.samples else ""

    def write(self, typed: Content, user: User) -> None:
        stored = self.samples.get(self.slot)
        if not typed.text:
            if stored:
                changes.delete(self.samples.pop(self.slot), user)
            return
        sample = copy(stored) if stored else self._blank()
        typed, qualifier = _without_qualifier(typed)
        self._fill(sample, typed)
        if stored and sample.detected != stored.detected:
            sample.qualifier = ""
        sample.qualifier = qualifier or sample.qualifier
        if stored and changes.snapshot(sample) != changes.snapshot(stored):
            sample.source = mark_edited(sample.source)
        changes.save_many(self.grid.facility, [sample], user)
        self.samples[self.slot] = sample

    def _blank(self) -> Sample:
        """A new result, with the method and limits that the page shows for its column."""
        location, run, replicate = self.slot
        shared = {name: _shown(self.grid, self.compound.key, name) for name in COLUMN_FIELDS}
        return Sample(
            event=self.grid.event,
            location=location,
            compound=self.compound.key,
            run=run,
            replicate=replicate,
            **{name: value for name, value in shared.items() if value},
        )

    def _fill(self, sample: Sample, typed: Content) -> None:
        level = self.grid.facility.non_detect_level
        if _NOT_DETECTED.fullmatch(typed.text):
            sample.value, sample.detected = None, False
            limit = getattr(sample, level) or _shown(self.grid, self.compound.key, level)
            setattr(sample, level, limit)
        elif typed.text.startswith("<"):
            if not typed.text[1:].strip():
                raise ValidationError("Put the limit after the sign, as in <0.5.")
            sample.value, sample.detected = None, False
            setattr(sample, level, _concentration(typed.text[1:], typed.unit, positive=True))
        elif typed.text.startswith(">"):
            raise ValidationError("A result above the lab's range cannot be used. Ask for a value.")
        else:
            sample.value = _concentration(typed.text, typed.unit, positive=False)
            sample.detected = True

    def warning(self) -> str:
        sample = self.samples.get(self.slot)
        if sample is None:
            return ""
        level = self.grid.facility.non_detect_level
        if not sample.detected and getattr(sample, level) is None:
            return (
                f"A non-detect counts at the {COLUMN_FIELDS[level].lower()}: enter it, as in <0.5."
            )
        if sample.value is None:
            return ""
        if sample.value.number == 0:
            return "Zero is not a non-detect. If the lab found none, type <limit, as in <0.5."
        inlet = self.samples.get(("inlet", sample.run, 1))
        entering = inlet.value if inlet and sample.location == "outlet" else None
        if entering and not self.grid.inlets and sample.value.to(entering.unit) > entering.number:
            return "The outlet is above the inlet. Check both values and their units."
        return ""

    def logged_as(self) -> dict[str, str]:
        return {"label": str(self._blank())}
