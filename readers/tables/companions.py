"""Which column of values each unit, flag and limit belongs to."""

import re
from collections import defaultdict
from collections.abc import Sequence

from readers.cells.names import Vocabulary
from readers.cells.table import fold, words
from readers.tables.columns import Layout, ValueColumn
from readers.tables.headings import Heading
from readers.tables.roles import COMPANIONS, FLAGS, LIMITS


def neighbours(
    repeated: Sequence[int], values: Sequence[int], headings: Sequence[Heading]
) -> dict[int, list[int]]:
    """For a column that is repeated beside the values: the value that each copy stands with.

    Copies that could as well lead as follow get both neighbours, and one in front of them all none.
    """
    results = [index for index in values if not headings[index].figure] or values
    leads, follows = repeated[0] < results[0], repeated[-1] > results[-1]
    found = {}
    for index in repeated:
        before = [value for value in values if value < index][-1:]
        after = [value for value in values if value > index][:1]
        found[index] = before if follows else after if leads else before + after
    return found


def attach_companions(layout: Layout, vocabulary: Vocabulary, data: list[list[str]]) -> None:
    """A companion goes with the columns that it is named for; among several, by where it stands."""
    attached = {index for column in layout.values for index in column.beside}
    alike: dict[object, list[int]] = defaultdict(list)
    for index, heading in sorted(enumerate(layout.headings), key=lambda pair: pair[1].rank):
        if heading.role in COMPANIONS and index not in attached:
            name = "" if heading.rank < 0 else fold(heading.name)
            if heading.rank < 0 and (owner := _named_in(heading.text, layout.values)):
                _attach(layout, index, [owner])
            else:
                alike[heading.role, name, _subject(heading, vocabulary)].append(index)
    for indexes in alike.values():
        heading = layout.headings[indexes[0]]
        wanted = _subject(heading, vocabulary)
        candidates = {
            column.index: column
            for column in layout.values
            if column.heading.figure != "note"
            and all(
                part in ("", own)
                for part, own in zip(wanted, _subject(column.heading, vocabulary), strict=True)
            )
        }
        for index, owners in _owners(layout, indexes, list(candidates), data).items():
            _attach(layout, index, [candidates[owner] for owner in owners])


def _named_in(text: str, values: list[ValueColumn]) -> ValueColumn | None:
    """The one column whose name a heading holds, as Inlet methanol code does."""
    named = [c for c in values if c.heading.name and set(words(c.heading.name)) <= set(words(text))]
    return named[0] if len(named) == 1 else None


def _subject(heading: Heading, vocabulary: Vocabulary) -> tuple[str, str, str]:
    return (
        heading.figure,
        vocabulary.compound_by_name(heading.analyte) or fold(heading.analyte),
        vocabulary.location(heading.location) or fold(heading.location),
    )


def _owners(
    layout: Layout, indexes: list[int], values: list[int], data: list[list[str]]
) -> dict[int, list[int]]:
    first, heading = indexes[0], layout.headings[indexes[0]]
    if len(values) > 1 and len(indexes) > 1:
        found = neighbours(indexes, values, layout.headings)
        keep = 2 if heading.role in FLAGS else 1
        return {index: owners[:keep] or values for index, owners in found.items()}
    is_remark = re.fullmatch(r"(?:note|comment|remark)s?", fold(heading.text))  # on the whole row
    if len(values) > 1 and heading.rank < 0 and heading.role in FLAGS and not is_remark:
        before = [value for value in values if value < first][-1:]
        after = [value for value in values if value > first][:1]
        leader = layout.headings[values[0] - 1]
        is_led_by_its_like = (
            values[0] and not leader.role and words(leader.text)[-1:] == words(heading.text)[-1:]
        )
        if not before or (is_led_by_its_like and after):
            return {first: after}
        if any(row[first : first + 1] == ["<"] for row in data):
            return {first: before + after}  # a sign is as often written before its number
        return {first: before}
    return dict.fromkeys(indexes, values)


def _attach(layout: Layout, index: int, owners: list[ValueColumn]) -> None:
    role = layout.headings[index].role
    if role in LIMITS and len({fold(column.heading.analyte) for column in owners} - {""}) > 1:
        layout.notes.append(
            f"Column {layout.label(index)} is not used: one limit cannot stand for several "
            "compounds. Name its compound in its heading."
        )
        return
    for column in owners:
        column.companions.setdefault(role, []).append(index)
