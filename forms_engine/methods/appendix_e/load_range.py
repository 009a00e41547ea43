"""The loads at which a prediction meets its limits, found by running its own formulas again."""

from collections.abc import Sequence
from dataclasses import dataclass

from forms_engine.core.values.value import Value
from forms_engine.methods.appendix_e.balance import Day
from forms_engine.methods.limits.subpart_s.verdict import OTHER_HAP, listed
from forms_engine.methods.unit.concentrations import concentration

REACH = 1000  # loads are tried from a thousandth to a thousand times the scenario's
_STEPS = 300


@dataclass(frozen=True, slots=True)
class Load:
    mass_flow: float  # g/s of methanol into the unit
    inlet: float  # mg/L, at the scenario's flow
    production: float  # Mg/day; NaN where it is not recorded
    fbio: float


@dataclass(frozen=True, slots=True)
class LoadRange:
    """An end is None where the limits are still met at the end of the search."""

    met_anywhere: bool
    lowest: Load | None = None
    highest: Load | None = None


def load_range(day: Day, *, production_in_step: bool) -> LoadRange | None:
    """Varies the inlet concentrations at a fixed flow. None while there is no verdict."""
    verdicts = day.book.result.verdicts
    if not verdicts or not all(verdict.met.known for verdict in verdicts):
        return None
    factors = _between(1 / REACH, REACH)
    tried = _try(day, factors, production_in_step)
    meeting = [index for index, load in enumerate(tried) if load]
    if not meeting:
        return LoadRange(False)

    def edge(inside: int, outside: int) -> Load | None:
        if not 0 <= outside < len(factors):
            return None
        closer = _try(day, _between(factors[outside], factors[inside]), production_in_step)
        return next((load for load in closer if load), tried[inside])

    return LoadRange(True, edge(meeting[0], meeting[0] - 1), edge(meeting[-1], meeting[-1] + 1))


def _between(start: float, end: float) -> list[float]:
    return [start * (end / start) ** (step / _STEPS) for step in range(_STEPS + 1)]


def _try(day: Day, factors: Sequence[float], production_in_step: bool) -> list[Load | None]:
    """For each multiple of the load, what it comes to if every limit is met there."""
    from forms_engine.core.values.replay import replay

    book, event = day.book, day.event
    inlet, production = day.at("inlet"), book.record.event(event, "production")
    others = [concentration(book, event, "inlet", listed(book, key)) for key in OTHER_HAP.values()]
    scaled = [inlet, *others, *[production] * production_in_step]
    changes = {v: [v.number * factor for factor in factors] for v in scaled if v.number is not None}
    fate = book.result.fates[0]
    assert fate.load is not None
    shown: list[Value] = [fate.load, inlet, production, fate.fbio]
    answers = [verdict.met for verdict in book.result.verdicts]
    outcome = replay(shown + answers, changes)
    rows = zip(*(outcome[value].tolist() for value in shown), strict=True)
    met = zip(*(outcome[answer] == 1 for answer in answers), ~outcome.stopped, strict=True)
    return [Load(*row) if all(tests) else None for row, tests in zip(rows, met, strict=True)]
