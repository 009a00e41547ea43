"""Table 8: the compounds that can make a stream Group 1 at a new source only."""

from typing import Literal

from forms_engine.core.study.inputs import Study
from measures.compounds import Compound

RuleTable = Literal[8, 9]

FR = 0.99  # of every one of them: 63.138(e)(2)
# Table 8 misprints hexane's number as 100543.
_CAS_NUMBERS = frozenset((
    "107-05-1", "71-43-2", "106-99-0", "75-15-0", "56-23-5", "98-82-8", "100-41-4", "75-00-3",
    "75-34-3", "87-68-3", "67-72-1", "110-54-3", "74-83-9", "74-87-3", "75-44-5", "127-18-4",
    "108-88-3", "71-55-6", "79-01-6", "540-84-1", "75-01-4", "75-35-4", "108-38-3", "106-42-3",
))  # fmt: skip


def on_table_8(compound: Compound) -> bool:
    return (compound.cas or compound.key) in _CAS_NUMBERS


def tables_to_show(study: Study) -> tuple[RuleTable, ...]:
    """A stream that is Group 1 for both tables needs only Table 9's demonstration (63.145(g))."""
    streams = study.unit.streams
    if not any(stream.table_8 and stream.group == 2 for stream in streams):
        return (9,)
    if all(stream.group == 2 for stream in streams):
        return (8,)
    # 63.145(f)(4) adds the streams' required removals. 63.138(g) asks 95 % of each table.
    return (9, 8) if study.facility.limit.option == "g-95" else (9,)
