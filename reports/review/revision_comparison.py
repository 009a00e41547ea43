"""Two revisions side by side: their figures, the inputs that changed, and what each change did."""

import json
from dataclasses import dataclass, replace
from typing import Any

from forms_engine.core.results.result import Result
from forms_engine.core.study.inputs import Event, Study
from forms_engine.methods.procedures import evaluate
from measures.errors import InputError
from measures.numbers import settle, show
from reports.models import Contents
from reports.review import changed_inputs as parts
from reports.review.changed_inputs import Difference, differences, event_part
from reports.verification.recomputing import recompute_stored

# Each takes one more evaluation.
MOST_EFFECTS = 8


@dataclass(frozen=True, slots=True)
class Row:
    label: str
    before: str
    after: str
    change: str


@dataclass(frozen=True, slots=True)
class ChangedPart:
    name: str
    differences: list[Difference]
    effect: str = ""  # on fbio, had only this part changed

    @property
    def values(self) -> list[Difference]:
        return [each for each in self.differences if not each.is_source]

    @property
    def sources(self) -> list[Difference]:
        return [each for each in self.differences if each.is_source]


@dataclass(frozen=True, slots=True)
class Comparison:
    figures: list[Row]
    days: list[Row]
    parts: list[ChangedPart] | None  # none when a study cannot be read

    @property
    def has_several_effects(self) -> bool:
        return sum(bool(part.effect) for part in self.parts or []) > 1


def compare(old: Contents, new: Contents) -> Comparison:
    then, now = (recompute_stored(each.study, each.result) for each in (old, new))
    changed = None
    if then.study and then.result and now.study and now.result:
        changed = changed_parts(then.study, now.study, [then.result, now.result])
        if then.agrees and now.agrees and len(changed) <= MOST_EFFECTS:
            changed = [
                replace(part, effect=_effect(then.result, result))
                for part in changed
                for result in [_alone(then.study, now.study, part) if changed[1:] else now.result]
            ]
    figures, days = (_rows(read(old), read(new)) for read in (_figures, _days))
    return Comparison(figures, days, changed)


def changed_parts(old: Study, new: Study, results: list[Result]) -> list[ChangedPart]:
    grouped: dict[str, list[Difference]] = {}
    for difference in differences(old, new, results):
        grouped.setdefault(difference.part, []).append(difference)
    return [ChangedPart(name, found) for name, found in grouped.items()]


def _alone(old: Study, new: Study, part: ChangedPart) -> Result | None:
    """The result of the old study with one part taken from the new."""

    def mixed(before: tuple[Event, ...], after: tuple[Event, ...]) -> tuple[Event, ...]:
        events = [event for event in before if event_part(event) != part.name]
        events += [event for event in after if event_part(event) == part.name]
        return tuple(sorted(events, key=lambda event: event.date))

    names = {
        parts.EVALUATION: ("procedure", "evaluated"),
        parts.FACILITY: ("facility",),
        parts.FORMS: ("entries", "answers", "answered_figures", "attachments"),
    }.get(part.name, ())
    lists = (new, old) if part.name == parts.COMPOUNDS else (old, new)
    compounds = {each.key: each for study in reversed(lists) for each in study.compounds}
    study = replace(
        old,
        events=mixed(old.events, new.events),
        other_events=mixed(old.other_events, new.other_events),
        compounds=tuple(compounds.values()),
        unit=replace(
            (new if part.name == parts.UNIT else old).unit,
            determinations=(new if part.name == parts.DETERMINATIONS else old).unit.determinations,
        ),
        **{name: getattr(new, name) for name in names},
    )
    try:
        return evaluate(study)
    except InputError:
        return None  # this change makes sense only together with another


def _effect(before: Result, after: Result | None) -> str:
    if not (after and before.fbio and after.fbio):
        return ""
    return _change(before.fbio.number, after.fbio.number)


def _change(before: Any, after: Any) -> str:
    if not (isinstance(before, float) and isinstance(after, float)):
        return ""
    step = settle(after) - settle(before)
    return "no change" if step == 0 else ("+" if step > 0 else "") + show(step, 3)


Figures = dict[str, tuple[str, Any]]  # by label: as shown, and the number


def _rows(old: Figures, new: Figures) -> list[Row]:
    rows = []
    for label in {**new, **old}:
        (before, first), (after, second) = (side.get(label, ("none", None)) for side in (old, new))
        rows.append(Row(label, before, after, _change(first, second)))
    return rows


def _figures(contents: Contents) -> Figures:
    brief, result = json.loads(contents.brief), json.loads(contents.result)
    numbers = {figure["label"]: figure["value"] for figure in result["figures"]}
    found: Figures = {
        figure["label"]: (f"{figure['shown']} {figure['unit']}".strip(), numbers[figure["label"]])
        for figure in brief["figures"]
    }
    for verdict, exact in zip(brief["verdicts"], result["verdicts"], strict=True):
        found[verdict["title"]] = (verdict["words"], None)
        found[f"{verdict['title']}: margin"] = (verdict["margin"], exact["margin"])
    return found


def _days(contents: Contents) -> Figures:
    result = json.loads(contents.result)
    names = {compound["compound"]: compound["name"] for compound in result["compounds"]}
    return {
        f"{day['date']}, {names.get(day['compound'], day['compound'])}": (
            show(day["fbio"], 5),
            day["fbio"],
        )
        for day in result["days"]
        if day["fbio"] is not None
    }
