"""A column of results that lies below its own detection limits. One such result has its own warning."""

from collections import defaultdict
from collections.abc import Iterator

from forms_engine.core.study.inputs import Study
from forms_engine.methods.checks.doubts import Doubt
from forms_engine.methods.checks.facts import Fact, label, sample_place
from forms_engine.methods.checks.slips import Slip, about, the_rest
from measures.units import Quantity

_MISTAKEN, _MEANT = "µg/L", Slip("mg/L")
_SHARE_BELOW = 1 / 3  # strong compounds stay above their limits even when a thousand times too low


def columns_below_limits(study: Study) -> Iterator[Doubt]:
    columns: dict[str, list[tuple[Fact, Quantity | None]]] = defaultdict(list)
    for event in study.events:
        for s in event.samples:
            if s.detected and s.value and s.value.number and s.value.unit == _MISTAKEN:
                fact = Fact(
                    sample_place(event, s), "value", s.value, event.date, s.location, s.compound
                )
                columns[s.location].append((fact, s.mdl))
    below: list[tuple[Fact, Quantity]] = []
    doubted: list[Fact] = []
    for column in columns.values():
        low = [(f, mdl) for f, mdl in column if mdl and f.quantity.number < mdl.to(_MISTAKEN)]
        if len(low) >= _SHARE_BELOW * len(column):
            below += low
            doubted += (fact for fact, _ in column)
    if len(below) > 1:
        facts, (first, limit) = [fact for fact, _ in below], below[0]
        yield Doubt(
            "below-detection-limit",
            f"{label(study, first)} is {first.quantity.shown()}, below its own detection limit of {limit.shown()}."
            + the_rest(study, facts),
            f"{_MEANT.cause(several=True)} Check the unit of the limits too.",
            about=about(study, facts),
            places=tuple(fact.place for fact in (*facts, *doubted)),
            correction=_MEANT.correction(doubted),
        )
