"""Overrides, changed defaults and points left out, each with what the result would be without it.

An effect costs an evaluation, so nothing here runs while a user types.
"""

from collections.abc import Callable, Hashable, Iterator, Sequence
from dataclasses import asdict, dataclass, replace
from typing import Any, Literal

from forms_engine.core.results.result import Result
from forms_engine.core.study.inputs import Event, SheetEntries, Study
from forms_engine.core.values.trace import where
from forms_engine.core.values.value import Value
from forms_engine.methods.departures.fetch import other_fetches
from forms_engine.methods.departures.outcomes import Effect, effect_of
from forms_engine.methods.departures.recorded_choices import with_default
from forms_engine.methods.procedures import evaluate_unchecked
from measures.numbers import show

Kind = Literal["override", "default", "left-out", "assumed"]

# Effects are worked out for at most this many departures, and this many forms in all.
MOST_EFFECTS = 12
MOST_SHEETS = 3000
_OPENINGS = {
    "override": "Without the override",
    "default": "With the default",
    "left-out": "With every point",
}
TITLES: dict[Kind, str] = {
    "assumed": "Fetch that was not measured",
    "default": "Changed defaults",
    "override": "Overrides",
    "left-out": "Points left out of fits",
}
_UNCOUNTED = Effect("Its own effect is not worked out in an evaluation with so many departures.")


@dataclass(frozen=True, slots=True)
class Case:
    value: Value
    what: str
    shown: str
    replaced: str
    reason: str

    @property
    def words(self) -> str:
        return f"{self.what}: {self.shown} in place of {self.replaced}" if self.shown else self.what


@dataclass(frozen=True, slots=True)
class Departure:
    """One line or setting, on every form or in every zone where it departs."""

    kind: Kind
    cases: tuple[Case, ...]
    effect: Effect | None = None


@dataclass(frozen=True, slots=True)
class Departures:
    each: tuple[Departure, ...]
    together: Effect | None = None  # of undoing them all, where there are several
    assumed: tuple[Departure, ...] = ()  # defaults that stand, each with another way to take it

    def of_kind(self, kind: Kind) -> list[Departure]:
        return [departure for departure in (*self.each, *self.assumed) if departure.kind == kind]

    def by_title(self) -> list[tuple[str, list[Departure]]]:
        return [(title, found) for kind, title in TITLES.items() if (found := self.of_kind(kind))]

    def effects_json(self) -> list[dict[str, Any]]:
        undone = [([one], one.effect) for one in self.each]
        undone.append(([d for d in self.each if d.effect and d.effect.has_result], self.together))
        return [
            {"keys": [case.value.key for one in some for case in one.cases], **asdict(effect)}
            for some, effect in undone
            if effect
        ]


def departures_of(
    study: Study, result: Result, *, effects: bool = True, reuse: bool = False
) -> Departures:
    kinds: dict[Kind, list[Value]] = {
        "default": result.changed_defaults,
        "override": result.overrides,
        "left-out": result.left_out,
    }
    found = [
        Departure(kind, tuple(_case(kind, value) for value in alike))
        for kind, values in kinds.items()
        for alike in _grouped(values, _subject)
    ]
    effects = effects and any(figure.value.known for figure in result.figures)
    assumed = tuple(_assumed_fetch(study, result, effects, reuse))
    if not (effects and found):
        return Departures(tuple(found), assumed=assumed)

    def undoing(departures: Sequence[Departure], opening: str) -> Effect:
        values = [case.value for each in departures for case in each.cases]
        return effect_of(result, evaluate_unchecked(without(study, values), reuse=reuse), opening)

    most = max(1, min(MOST_EFFECTS, MOST_SHEETS // max(1, len(result.sheets))))
    each = [
        replace(one, effect=undoing([one], _OPENINGS[one.kind]) if n < most else _UNCOUNTED)
        for n, one in enumerate(found)
    ]
    undone = [one for one in each if one.effect and one.effect.has_result]
    which = "these departures" if undone == each else "the departures that can be undone"
    together = undoing(undone, f"With none of {which}") if len(undone) > 1 else None
    return Departures(tuple(each), together, assumed)


def _assumed_fetch(study: Study, result: Result, effects: bool, reuse: bool) -> Iterator[Departure]:
    for other in other_fetches(study, result):
        sizes = " to ".join(
            dict.fromkeys(show(end(other.metres.values()), 3) for end in (min, max))
        )
        case = Case(
            other.line,
            "Fetch",
            "The effective diameter",
            f"each zone's {other.side}, {sizes} m",
            "",
        )
        opening = f"With the {other.side} as the fetch"
        effect = None
        if effects:
            effect = effect_of(result, evaluate_unchecked(other.study, reuse=reuse), opening)
        yield Departure("assumed", (case,), effect)


def without(study: Study, values: Sequence[Value]) -> Study:
    """The study as if none of the values had been entered."""
    changed: dict[str, SheetEntries] = {}
    for value in values:
        if value.sheet is None or value.line is None:
            study = with_default(study, value)
            continue
        entries = changed.get(value.sheet.key, value.sheet.entries)
        lines, rows = dict(entries.lines), list(entries.rows)
        if value.row:
            rows[value.row - 1] = {
                key: entry for key, entry in rows[value.row - 1].items() if key != value.line.key
            }
        else:
            del lines[value.line.key]
        changed[value.sheet.key] = SheetEntries(lines, tuple(rows))
    return replace(study, entries={**study.entries, **changed})


def events_left_out(study: Study) -> list[Event]:
    """The unit's days that fall within the test, but are not part of it."""
    dates = [event.date for event in study.events]
    return [e for e in study.other_events if dates and min(dates) < e.date < max(dates)]


def describe(value: Value) -> str:
    place = where(value)
    return f"{place}: {value.label}" if place and value.label not in place else place or value.label


def _grouped(values: Sequence[Value], key: Callable[[Value], Hashable]) -> list[list[Value]]:
    groups: dict[Hashable, list[Value]] = {}
    for value in values:
        groups.setdefault(key(value), []).append(value)
    return list(groups.values())


def _subject(value: Value) -> Hashable:
    if value.sheet and value.line:
        return value.sheet.form, value.line.key
    return value.place.rpartition("/")[2]


def _case(kind: Kind, value: Value) -> Case:
    if kind == "left-out":
        assert value.sheet and value.row
        point = f"{value.sheet.name}, {value.sheet.row_label(value.row)}"
        return Case(value, value.sheet.scope.qualify(point), "", "", value.shown())
    shown = f"“{value.shown()}”" if isinstance(value.plain, str) else value.shown_with_unit()
    return Case(value, describe(value), shown, _replaced(value), value.note)


def _replaced(value: Value) -> str:
    replaced, line = value.replaced or value.default, value.line
    if replaced is not None and replaced.known:
        if isinstance(replaced.plain, str):
            words = line.choices.get(replaced.plain, replaced.plain) if line else replaced.plain
            return f"“{words}”" if isinstance(value.plain, str) else words
        return replaced.to(value.unit).shown_with_unit()
    if line is None or value.replaced is not None:
        return "no value"
    return line.instead_of or ("the solved value" if line.solve else "the default formula")
