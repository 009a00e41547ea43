"""Each recorded value against what is physically likely."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from statistics import median_low

from forms_engine.core.study.inputs import Study
from forms_engine.methods.checks.doubts import Doubt
from forms_engine.methods.checks.facts import Fact, daily_facts, label, standing_facts
from forms_engine.methods.checks.slips import (
    CHECK_BOTH,
    Slip,
    about,
    distance,
    explain,
    other_units,
    the_rest,
)
from forms_engine.methods.checks.thresholds import COLD_IN_FAHRENHEIT
from measures.compounds import listed_compounds
from measures.likely import LIKELY
from measures.units import Quantity

_ALIKE = 0.7  # in `distance`: values this close to an unlikely one share its slip


def unlikely_values(study: Study) -> Iterator[Doubt]:
    by_field: dict[str, list[Fact]] = defaultdict(list)
    for fact in (*standing_facts(study), *daily_facts(study.events)):
        if fact.field in LIKELY and not _as_listed(fact):
            by_field[fact.field].append(fact)
    for field, facts in by_field.items():
        likely = LIKELY[field]
        if field == "temperature" and (doubt := _all_cold_in_fahrenheit(study, facts)):
            yield doubt
            continue
        # The objection names the bound and the unit, so values that share it share a cause.
        groups: dict[str, list[Fact]] = defaultdict(list)
        for fact in facts:
            if not likely.admits(fact.quantity):
                groups[likely.objection(fact.quantity)].append(fact)
        for objection, odd in groups.items():
            yield _doubt(study, objection, odd, _slip(odd, facts))


def _doubt(study: Study, objection: str, odd: Sequence[Fact], slip: Slip | None) -> Doubt:
    return Doubt(
        "unlikely",
        f"{objection} {label(study, odd[0])} is {odd[0].quantity.shown()}.{the_rest(study, odd)}",
        slip.cause(len(odd) > 1) if slip else CHECK_BOTH,
        about=about(study, odd),
        places=tuple(fact.place for fact in odd),
        correction=slip.correction(odd) if slip else None,
    )


def _all_cold_in_fahrenheit(study: Study, facts: Sequence[Fact]) -> Doubt | None:
    """A mill's 45 °C under a °F heading is 7 °C, which one value alone would not give away."""
    column = [fact for fact in facts if fact.quantity.unit == "°F"]
    low, high = LIKELY["temperature"].low, COLD_IN_FAHRENHEIT.value
    if not column or not all(low <= fact.quantity.number <= high for fact in column):
        return None
    return _doubt(study, "A working basin is seldom this near freezing.", column, Slip("°C"))


def _slip(odd: Sequence[Fact], facts: Sequence[Fact]) -> Slip | None:
    """By the likely values of the same kind or, without any, the only unit that makes sense."""
    first = odd[0]
    likely = LIKELY[first.field]
    peers = [
        fact.quantity
        for fact in facts
        if fact.compound == first.compound
        and (fact.field not in ("value", "flow") or fact.location == first.location)
        and likely.admits(fact.quantity)
        and abs(distance(fact.quantity, first.quantity)) > _ALIKE
    ]
    if peers:
        middle = median_low((peer.to(likely.unit), index) for index, peer in enumerate(peers))
        alike = (fact for fact in odd if fact.field != "value" or fact.series == first.series)
        return explain([(fact.quantity, peers[middle[1]]) for fact in alike], first.field)
    fitting = [
        unit
        for unit in other_units(first.quantity.unit, first.field)
        if all(likely.admits(Quantity(fact.quantity.number, unit)) for fact in odd)
    ]
    if first.quantity.unit == "MGD" and "gpm" in fitting:  # a plant that writes one writes both
        return Slip("gpm")
    return Slip(fitting[0]) if len(fitting) == 1 else None


def _as_listed(fact: Fact) -> bool:
    listed = listed_compounds().get(fact.compound)
    return getattr(listed, fact.field, None) == fact.quantity.number
