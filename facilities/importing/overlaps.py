"""Files that are sent together and give the same value: it is taken once, or the user says whose counts."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import replace
from itertools import combinations
from typing import Any

from facilities.importing import stored
from facilities.importing.models import Upload
from measures.units import Quantity
from readers.cells.names import Vocabulary, location_label
from readers.cells.table import quoted
from readers.parsed import Condition, ParsedFile, Remark, Result

File = tuple[Upload, ParsedFile]
_Groups = dict[tuple[Any, ...], list[Any]]  # by day and field; a result may have replicates


def settle(files: Sequence[File], vocabulary: Vocabulary) -> list[File]:
    """Copies of the parsed files, in which no two fill one field. Questions go to the later file."""
    if len(files) < 2:
        return list(files)
    copies = [(upload, replace(each, skipped=list(each.skipped))) for upload, each in files]
    groups = [_groups(parsed) for _, parsed in copies]
    for first, second in combinations(zip(copies, groups, strict=True), 2):
        _settle_pair(*first, *second, vocabulary)
    for (_, parsed), kept in zip(copies, groups, strict=True):
        items = [item for group in kept.values() for item in group]
        parsed.results = [item for item in items if isinstance(item, Result)]
        parsed.conditions = [item for item in items if isinstance(item, Condition)]
    return copies


def _groups(parsed: ParsedFile) -> _Groups:
    groups: _Groups = defaultdict(list)
    for c in parsed.conditions:
        groups[c.date, c.series].append(c)
    for r in parsed.results:
        groups[r.date, r.location, r.compound, r.run].append(r)
    return groups


def _settle_pair(
    first: File, ours: _Groups, second: File, theirs: _Groups, vocabulary: Vocabulary
) -> None:
    for key in [key for key in theirs if key in ours]:
        earlier, later = ours[key], theirs[key]
        if _are_other_samples(earlier, later):
            answer: str | None = "both"
        elif _holds_all(earlier, later):
            _skip(second[1], theirs.pop(key), f"{first[0].name} gives the same.")
            continue
        elif _holds_all(later, earlier):
            _skip(first[1], ours.pop(key), f"{second[0].name} gives the same.")
            continue
        else:
            answer = _ask(first[0], second, earlier[0], later[0], vocabulary)
        if answer == "first":
            _skip(second[1], theirs.pop(key), f"That of {first[0].name} is used instead.")
        elif answer == "second":
            _skip(first[1], ours.pop(key), f"That of {second[0].name} is used instead.")
        elif answer == "both":  # each file numbered its own replicates from 1
            theirs[key] = [replace(result, replicate=None) for result in later]


def _skip(parsed: ParsedFile, items: list[Any], reason: str) -> None:
    parsed.skipped += [Remark(item.place, reason) for item in items]


def _are_other_samples(earlier: list[Any], later: list[Any]) -> bool:
    times = [[getattr(item, "time", None) for item in items] for items in (earlier, later)]
    return all(times[0] + times[1]) and set(times[0]).isdisjoint(times[1])


def _facts(item: Condition | Result) -> tuple[object, ...]:
    if isinstance(item, Condition):
        return item.value, item.height
    if item.value is None:
        return None, item.mdl, item.reporting_limit
    return Quantity(item.value, item.unit), None, None


def _holds_all(whole: list[Any], part: list[Any]) -> bool:
    left = list(map(_facts, whole))
    for facts in map(_facts, part):
        same = next((other for other in left if all(map(stored.same, facts, other))), None)
        if same is None:
            return False
        left.remove(same)
    return True


def _ask(first: Upload, second: File, one: Any, other: Any, vocabulary: Vocabulary) -> str | None:
    """Once for each figure, since one file may have the better wind and the other the flow."""
    upload, parsed = second
    names = [quoted(each.name) for each in (first, upload)]
    if names[0] == names[1]:
        names = [f"the first {names[0]}", f"the second {names[1]}"]
    choices = [("first", f"Use those of {names[0]}"), ("second", f"Use those of {names[1]}")]
    if isinstance(one, Condition):
        topic, subject = one.name, vocabulary.figures[one.name].label
        what = f"{subject}{f' in zone {one.zone}' if one.zone else ''}"
        what += f" of inlet {one.inlet}" if one.inlet else ""
    else:
        topic, subject = "results", "Results"
        what = f"{vocabulary.compounds[one.compound].name} at {location_label(one.location)}"
        choices.append(("both", "Keep both, as replicates"))
    values = [stored.shown(_facts(item)[0]) or "a non-detect" for item in (one, other)]
    text = (
        f"{what} on {one.date} is {values[0][:40]} in {names[0]}, {one.place}, and {values[1][:40]} "
        f"in {names[1]}, {other.place}. Where the two differ like this, which values count?"
    )
    key = f"overlap:{first.pk}:{topic}"
    return parsed.interview.ask(key, f"{subject} also in {first.name}", text, choices)
