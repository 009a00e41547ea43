"""Subpart G's streams set the limit and the inlet earns the credit, so the two must be one wastewater."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import replace
from math import inf
from typing import NamedTuple

from forms_engine.core.results.book import Book
from forms_engine.core.study.inputs import Stream, Study
from forms_engine.methods.checks.doubts import Correction, Doubt, listed
from forms_engine.methods.checks.facts import (
    Change,
    Fact,
    compound_name,
    daily_facts,
    read_as,
    total_flow,
)
from forms_engine.methods.checks.of_plant.series import (
    Loads,
    are_apart,
    carried_by_streams,
    let_through,
)
from forms_engine.methods.checks.of_readings.profile import levels
from forms_engine.methods.checks.slips import Slip
from forms_engine.methods.checks.thresholds import STREAM_FLOW_APART, STREAM_LOAD_APART
from forms_engine.methods.limits.subpart_g.verdict import limit_sheets
from measures.numbers import settle, show
from measures.units import pretty

_NEAR = 1.25  # how well a correction must make the two agree, to be suggested
_ALL_STREAMS = "a stream may be missing: the required removal is worked out from the streams alone."
_IF_TREATED = " If a stream is treated before it reaches the unit, say so on the stream's page."

Pair = tuple[float, float]  # at the inlet, in the streams


class Guess(NamedTuple):
    cause: str
    correction: Correction


def stream_flows(study: Study) -> Iterator[Doubt]:
    flows = _flows(study) if study.evaluated else None
    if flows is None or not are_apart(flows, STREAM_FLOW_APART.value):
        return
    unit = next(event.flow.unit for event in study.events if event.flow)

    def changing(change: Change) -> Callable[[Stream], Stream]:
        return lambda stream: replace(stream, flow=stream.flow and change(stream.flow))

    days = [fact for fact in daily_facts(study.events) if fact.field == "flow"]
    guesses = (
        *_in_the_streams(study, "flow", unit, changing),
        *_in_the_days("The days' flows", days, (s.flow.unit for s in study.unit.streams if s.flow)),
    )
    guess = _likeliest(study, guesses, lambda mended: [_flows(mended)])
    inlet, streams = (f"{show(flow)} {pretty(unit)}" for flow in flows)
    yield Doubt(
        _code(flows),
        f"The wastewater flow averages {inlet}, but the streams on record add up to {streams}.",
        _cause("A flow", guess),
        about="Flow of the streams",
        places=(*_places(study, "flow"), *(f"event/{event.date}/flow" for event in study.events)),
        suspects=_odd_days(study, "flow", _flows, STREAM_FLOW_APART.value),
        correction=guess.correction if guess else None,
    )


def stream_loads(book: Book) -> Iterator[Doubt]:
    """Takes the whole study, since a compound sets the limit whether it is evaluated or not."""
    study = book.study
    if not limit_sheets(book) or any(stream_flows(study)):
        return
    passing = let_through(book)
    loads = {
        k: pair
        for k, pair in _loads(study, passing).items()
        if are_apart(pair, STREAM_LOAD_APART.value)
    }
    for code in sorted(set(map(_code, loads.values()))):
        yield _loads_differ(
            study, code, {k: v for k, v in loads.items() if _code(v) == code}, passing
        )
    if not loads:
        yield from _met_by_surplus(book)


def _loads_differ(study: Study, code: str, loads: dict[str, Pair], passing: Loads) -> Doubt:
    key, (inlet, streams) = max(loads.items(), key=lambda item: max(item[1]))
    results = [s for e in study.events for s in e.samples if s.location.startswith("inlet")]
    unit = next(s.value.unit for s in results if s.compound == key and s.value)

    def changing(change: Change) -> Callable[[Stream], Stream]:
        def changed(stream: Stream) -> Stream:
            held = {k: change(q) if k in loads else q for k, q in stream.concentrations.items()}
            return replace(stream, concentrations=held)

        return changed

    def remaining(mended: Study) -> list[Pair | None]:
        return [pair for k, pair in _loads(mended, passing).items() if k in loads]

    def of_first(part: Study) -> Pair | None:
        return _loads(part, passing).get(key)

    days = [f for f in daily_facts(study.events) if f.location == "inlet" and f.compound in loads]
    units = (q.unit for stream in study.unit.streams for q in stream.concentrations.values())
    guesses = [
        *_in_the_streams(study, "concentrations", unit, changing),
        *_in_the_days("The inlet's results", days, units),
    ]
    # Where either side's unit would do, it is the side that is not in mg/L.
    guess = _likeliest(study, guesses if unit == "mg/L" else guesses[::-1], remaining)
    treated = key in carried_by_streams(study, pretreated=True)
    bound = "" if key in passing else "at most " if inlet > streams else "at least "
    carry = (
        f"carry {bound}{show(streams)} kg/hr after their treatment"
        if treated
        else f"carry {show(streams)} kg/hr"
    )
    others = [compound_name(study, other) for other in loads if other != key]
    at_inlet = (f"event/{event.date}/sample/inlet/{k}" for k in loads for event in study.events)
    return Doubt(
        code,
        f"The inlet carries {show(inlet)} kg/hr of {compound_name(study, key)}, but the streams on record {carry}."
        + f" The same is seen for {listed(others)}." * bool(others),
        _cause("A concentration", guess) + _IF_TREATED * (inlet < streams and not treated),
        about="Concentrations of the streams",
        places=(*_places(study, "concentrations"), *at_inlet),
        suspects=_odd_days(study, f"sample/inlet/{key}", of_first, STREAM_LOAD_APART.value),
        correction=guess.correction if guess else None,
    )


def _met_by_surplus(book: Book) -> Iterator[Doubt]:
    """Even a small surplus at the inlet lets a lower Fbio pass for 95 %."""
    for sheet in limit_sheets(book) if book.study.facility.limit.option == "g-95" else ():
        in_series = "share" in sheet.lines
        share = sheet["share" if in_series else "Fbio"].number
        name, reached = ("The share removed", "series") if in_series else ("Fbio", "unit")
        if sheet["met"].plain is True and share is not None and settle(share) < 0.95:
            yield Doubt(
                "inlet-above-streams",
                f"{name} is {show(share, against=0.95)}, and the 95 % limit is met only because more reaches the {reached} than its streams on record carry. "
                "Every Group 1 and Group 2 stream must be included (63.138(g)). Add those that are missing, or say where the rest comes from.",
                value=sheet["inlet"],
            )


def _flows(study: Study) -> Pair | None:
    days = [flow for event in study.events if (flow := total_flow(study, event))]
    streams = [stream.flow for stream in study.unit.streams if stream.flow]
    complete = days and streams and len(streams) == len(study.unit.streams)
    if not (complete and study.facility.limit.is_subpart_g):
        return None
    unit = days[0].unit
    return sum(day.to(unit) for day in days) / len(days), sum(stream.to(unit) for stream in streams)


def _loads(study: Study, passing: Loads) -> dict[str, Pair]:
    """In kg/hr, of the compounds that are detected at the inlet and recorded in a stream.

    Treated streams bring what is `passing`; unmeasured, that is anything from none to all of their load.
    """
    if _flows(study) is None:
        return {}
    days: dict[str, list[float]] = {}
    for event in study.events:
        flow = total_flow(study, event)
        for key, profile in levels(study, event).items():
            if flow and "inlet" in profile and profile["inlet"].detected:
                days.setdefault(key, []).append(flow.to("m3/hr") * profile["inlet"].mg_l)
    direct, treated = (carried_by_streams(study, pretreated=each) for each in (False, True))
    loads = {}
    for key, grams in days.items():
        if key in direct or key in treated:
            inlet, least = sum(grams) / len(grams) / 1000, direct.get(key, 0)
            loads[key] = (
                inlet,
                least + passing.get(key, min(max(inlet - least, 0), treated.get(key, 0))),
            )
    return loads


def _code(pair: Pair) -> str:
    return "inlet-above-streams" if pair[0] > pair[1] else "inlet-below-streams"


def _places(study: Study, field: str) -> Iterator[str]:
    return (f"stream/{number}/{field}" for number in range(1, len(study.unit.streams) + 1))


def _odd_days(
    study: Study, place: str, pair_of: Callable[[Study], Pair | None], factor: float
) -> tuple[tuple[str, ...], ...]:
    """Where other days agree with the streams, a warning on those that do not is enough."""
    odd = tuple(
        f"event/{event.date}/{place}"
        for event in study.events
        if (pair := pair_of(replace(study, events=(event,)))) and are_apart(pair, factor)
    )
    return (odd,) if len(odd) < len(study.events) else ()


def _in_the_streams(
    study: Study, field: str, unit: str, changing: Callable[[Change], Callable[[Stream], Stream]]
) -> Iterator[Guess]:
    """The streams read in the inlet's unit, or one stream out by ten."""

    def correction(words: str, change: Change, chosen: tuple[Stream, ...]) -> Correction:
        streams = tuple(changing(change)(s) if s in chosen else s for s in study.unit.streams)
        return Correction(words, lambda s: replace(s, unit=replace(s.unit, streams=streams)))

    several, streams = field.endswith("s"), study.unit.streams
    typed = {s.name: s.concentrations.values() if several else [s.flow] for s in streams}
    others = [(name, q) for name, held in typed.items() for q in held if q and q.unit != unit]
    if others:
        name, first = others[0]
        words = f"With the streams' {field.removesuffix('s')}s in {pretty(unit)}"
        yield Guess(
            f"“{name}” has {first.shown()}, which seems to be in {pretty(unit)}.",
            correction(words, read_as(unit), streams),
        )
    for stream in streams:
        for share, slip in (("ten times", Slip(factor=10)), ("a tenth of", Slip(factor=0.1))):
            yield Guess(
                slip.cause(several, f"The {field} in “{stream.name}”"),
                correction(f"With {share} the {field} in “{stream.name}”", slip.change, (stream,)),
            )


def _in_the_days(subject: str, facts: list[Fact], units: Iterable[str]) -> Iterator[Guess]:
    """Every day's value in a unit of the streams, or out by ten."""
    for slip in (*map(Slip, sorted(set(units))), Slip(factor=10), Slip(factor=0.1)):
        if facts:
            yield Guess(slip.cause(True, subject), slip.correction(facts))


def _likeliest(
    study: Study, guesses: Iterable[Guess], pairs: Callable[[Study], list[Pair | None]]
) -> Guess | None:
    """The one that brings the closest agreement; of equals, the first."""

    def misfit(guess: Guess) -> float:
        left = filter(None, pairs(guess.correction.apply(study)))
        return round(max((max(p) / min(p) if min(p) > 0 else inf for p in left), default=inf), 6)

    best = min(guesses, key=misfit, default=None)
    return best if best and misfit(best) <= _NEAR else None


def _cause(what: str, guess: Guess | None) -> str:
    if guess:
        return f"{guess.cause} If that is not it, {_ALL_STREAMS}"
    return f"{what} may be in the wrong unit or have a slipped decimal point, or {_ALL_STREAMS}"
