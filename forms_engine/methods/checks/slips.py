"""From values that stand out to a doubt that names the slip which would explain them."""

import math
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass
from statistics import median
from typing import NamedTuple

from forms_engine.core.study.inputs import Study
from forms_engine.methods.checks.doubts import Correction, Doubt, listed
from forms_engine.methods.checks.facts import Change, Fact, correcting, label, read_as, times
from measures.likely import LIKELY
from measures.numbers import show
from measures.units import KINDS, Quantity, kind_of, pretty

CHECK_BOTH = "Check the value and its unit."
_POWERS = {10: "ten", 100: "a hundred", 1000: "a thousand"}
# Units that a plant seldom writes, and which would only make a far-fetched cause.
_RARE = {"K", "g/m3", "kg/m3", "mg/m3", "ng/L", "L/hr", "mL/min", "mL", "knots", "ft/s"}
# How near a slip must bring a value to what was expected, in `distance`.
_NEAR = 1.4
# Of two slips that fit about as well, the commoner is named: tenfold, then a thousandfold unit.
_HANDICAP = 0.15
_DEGREES_PER_STEP = 10


class Odd(NamedTuple):
    fact: Fact
    expected: Quantity  # what its peers suggest


@dataclass(frozen=True, slots=True)
class Slip:
    """The number was meant in `unit`, or else is to be multiplied by `factor`."""

    unit: str = ""
    factor: float = 1

    @property
    def change(self) -> Change:
        return read_as(self.unit) if self.unit else times(self.factor)

    def cause(self, several: bool, subject: str = "") -> str:
        seems = f"{subject or 'They'} seem" if several else f"{subject or 'It'} seems"
        if self.unit:
            return f"{seems} to be in {pretty(self.unit)}."
        power, side = _POWERS[round(max(self.factor, 1 / self.factor))], self.factor < 1
        return f"{seems} {power} times too {'high' if side else 'low'}, as from a misplaced decimal point."

    def words(self, quantities: Sequence[Quantity]) -> str:
        if len(set(quantities)) == 1:
            return f"With {self.change(quantities[0]).shown()}"
        return f"In {pretty(self.unit)}" if self.unit else "With the decimal point moved"

    def correction(self, facts: Sequence[Fact]) -> Correction:
        # Replicates share a place, and only the odd ones are to change.
        odd, change = {fact.quantity for fact in facts}, self.change
        words = self.words([fact.quantity for fact in facts])
        return correcting(words, (f.place for f in facts), lambda q: change(q) if q in odd else q)


def distance(quantity: Quantity, expected: Quantity) -> float:
    """Signed: the logarithm of the ratio or, for temperatures, tens of degrees."""
    if kind_of(expected.unit) == "temperature":
        return (quantity.to("°C") - expected.to("°C")) / _DEGREES_PER_STEP
    number = quantity.to(expected.unit)
    if not (0 < number < math.inf and 0 < expected.number < math.inf):
        return math.inf
    return math.log(number) - math.log(expected.number)


def other_units(unit: str, field: str = "") -> list[str]:
    kind = LIKELY[field].kind if field in LIKELY else kind_of(unit)
    return [u.name for u in KINDS.get(kind or "", ()) if u.name not in _RARE and u.name != unit]


def explain(pairs: Sequence[tuple[Quantity, Quantity]], field: str = "") -> Slip | None:
    """The one slip that brings each quantity nearest to what was expected, if any comes near."""
    typed, expected = pairs[0]
    if any(quantity.unit != typed.unit for quantity, _ in pairs):
        return None
    options = {Slip(unit): _HANDICAP for unit in other_units(typed.unit, field)}
    if Slip(expected.unit) in options:  # the unit that its peers were typed in
        options[Slip(expected.unit)] = -_NEAR / 2
    for power in _POWERS:
        handicap = 0 if power == 10 else 2 * _HANDICAP
        options |= {Slip(factor=power): handicap, Slip(factor=1 / power): handicap}

    def misfit(slip: Slip) -> float:
        return abs(median(distance(slip.change(q), wanted) for q, wanted in pairs))

    best = min(options, key=lambda slip: misfit(slip) + options[slip])
    return best if misfit(best) < min(_NEAR, misfit(Slip()) / 2) else None


def about(study: Study, facts: Sequence[Fact]) -> str:
    first = label(study, facts[0])
    return first if len(facts) == 1 else f"{first}, and {len(facts) - 1:,} more"


def the_rest(study: Study, facts: Sequence[Fact]) -> str:
    """A sentence on all but the first, with the figures that an answer has to stand by."""
    if len(facts) == 1:
        return ""
    if len(facts) == 2:
        return f" The same holds for {facts[1].quantity.shown()} ({label(study, facts[1])})."
    rest, unit = facts[1:], facts[0].quantity.unit
    ordered = sorted((fact.quantity for fact in rest), key=lambda quantity: quantity.to(unit))
    span = " to ".join(dict.fromkeys((ordered[0].shown(), ordered[-1].shown())))
    dates = listed(sorted(fact.date for fact in rest if fact.date))
    return f" The same holds for {len(rest):,} more values of {span}{dates and f', on {dates}'}."


def doubts_of(study: Study, code: str, peers: str, odd: Iterable[Odd]) -> Iterator[Doubt]:
    """One doubt for each field and slip. `peers` completes "where ... about 950 gpm"."""
    together: dict[object, list[Odd]] = defaultdict(list)
    for each in odd:
        fact, high = each.fact, distance(each.fact.quantity, each.expected) > 0
        together[fact.field, fact.date, fact.quantity.unit, high].append(each)
    by_slip: dict[tuple[str, Slip | None], list[Odd]] = defaultdict(list)
    for group in together.values():
        field = group[0].fact.field
        by_slip[field, explain([(o.fact.quantity, o.expected) for o in group], field)] += group
    for (_, slip), group in by_slip.items():
        facts, expected = [each.fact for each in group], group[0].expected
        usual = f"{show(expected.number, 3)} {pretty(expected.unit)}".strip()
        yield Doubt(
            code,
            f"{label(study, facts[0])} is {facts[0].quantity.shown()}, where {peers} about {usual}."
            + the_rest(study, facts),
            slip.cause(len(facts) > 1) if slip else CHECK_BOTH,
            about=about(study, facts),
            places=tuple(fact.place for fact in facts),
            correction=slip.correction(facts) if slip else None,
        )
