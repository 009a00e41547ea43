"""The task list: one row for each form, however many days and zones it is filled in for."""

from collections import Counter, defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from forms_engine.core.sheets.layout import Block
from forms_engine.core.sheets.sheet import Sheet
from forms_engine.pages.viewing import Viewing

MOST_LISTED = 48


@dataclass(frozen=True, slots=True)
class State:
    words: str
    tone: str


# The gravest first.
STATES = {
    "refused": State("Input refused", "tag-bad"),
    "stopped": State("Stopped", "tag-bad"),
    "incomplete": State("Incomplete", "tag-warn"),
    "needs an answer": State("Needs an answer", "tag-warn"),
    "complete": State("Complete", "tag-good"),
}
_RANK = list(STATES)


@dataclass(frozen=True, slots=True)
class Task:
    sheet: Sheet
    url: str  # of the copy that most needs attention
    state: State
    hint: str
    copies: list[tuple[str, str, State]]  # label, address, state; none for a single copy
    unlisted: int


def state_of(sheets: Iterable[Sheet]) -> str:
    return min((sheet.state for sheet in sheets), key=_RANK.index)


def _by_form(viewing: Viewing) -> list[list[Block]]:
    found: dict[str, list[Block]] = defaultdict(list)
    for block in viewing.blocks:
        found[block.first.form_id].append(block)
    return list(found.values())


def tasks(viewing: Viewing, compound: str = "") -> list[Task]:
    """Of many copies, the complete ones of other compounds are counted but not listed."""
    return [_task(viewing, copies, compound) for copies in _by_form(viewing)]


def about_another(sheet: Sheet, compound: str) -> bool:
    return bool(compound and sheet.scope.compound and sheet.scope.compound.key != compound)


def form_tabs(viewing: Viewing, current: Block) -> list[tuple[Sheet, State]]:
    """Of each form, the copy that is nearest to the current one: the same day and compound."""
    here = current.scope

    def likeness(block: Block) -> tuple[bool, ...]:
        scope = block.scope
        return (
            block is current,
            scope.compound == here.compound,
            scope.event == here.event,
            scope.zone == here.zone,
        )

    nearest = (max(copies, key=likeness) for copies in _by_form(viewing))
    return [(block.first, STATES[state_of(block.sheets)]) for block in nearest]


def _task(viewing: Viewing, blocks: list[Block], compound: str) -> Task:
    copies = [(block, state_of(block.sheets)) for block in blocks]
    by_urgency = sorted(
        copies, key=lambda copy: (_RANK.index(copy[1]), about_another(copy[0].first, compound))
    )
    worst, state = by_urgency[0]
    counts = Counter(each for _, each in by_urgency)
    hint = ", ".join(
        f"{count:,} {each.replace('needs', 'needing')}" for each, count in counts.items()
    )
    listed = copies
    if len(copies) > MOST_LISTED:
        listed = [
            (block, each)
            for block, each in by_urgency
            if each != "complete" or not about_another(block.first, compound)
        ][:MOST_LISTED]
    # What all copies have in common need not be said of each.
    parts = [block.scope.label.split(", ") for block, _ in copies]
    common = set(parts[0]).intersection(*parts)

    def label(block: Block) -> str:
        own = [part for part in block.scope.label.split(", ") if part not in common]
        return ", ".join(own) or block.scope.label or block.first.name

    return Task(
        sheet=worst.first,
        url=viewing.sheet_url(worst.first.key),
        state=STATES[state],
        hint=hint if len(copies) > 1 else worst.scope.label,
        copies=[
            (label(block), viewing.sheet_url(block.first.key), STATES[each])
            for block, each in listed
            if len(copies) > 1
        ],
        unlisted=len(copies) - len(listed),
    )
