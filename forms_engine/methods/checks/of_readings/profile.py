"""One day's results along the unit: they fall from inlet to outlet, and its last three places agree."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping
from dataclasses import replace
from itertools import combinations
from statistics import geometric_mean
from typing import NamedTuple

from forms_engine.core.results.record import location_name
from forms_engine.core.study.inputs import Event, Sample, Study, inlet_location
from forms_engine.methods.checks.doubts import Correction, Doubt, listed
from forms_engine.methods.checks.facts import compound_name, results, sample_place, total_flow
from forms_engine.methods.checks.of_readings.outliers import day_against_day
from forms_engine.methods.checks.slips import explain
from forms_engine.methods.checks.thresholds import (
    FALL_TO_OUTLET,
    RECYCLE_BELOW_OUTLET,
    RISE_ALONG_UNIT,
)
from measures.numbers import show
from measures.units import Quantity

Moves = tuple[tuple[str, str], ...]  # (where a result is recorded, where it belongs)


class Level(NamedTuple):
    """The mean of a location's results, with a non-detect at its limit."""

    mg_l: float
    detected: bool

    def __str__(self) -> str:
        return f"{show(self.mg_l)} mg/L"


Profile = Mapping[str, Level]


class Conflict(NamedTuple):
    """`low` holds too little to go with `high`."""

    code: str
    low: str
    high: str


class Case(NamedTuple):
    event: Event
    compound: str
    profile: Profile
    conflict: Conflict
    alone: str  # the location that disagrees with all the others

    def places(self, locations: list[str]) -> Iterator[str]:
        return (sample_place(self.event, Sample(at, self.compound)) for at in locations)


def levels(study: Study, event: Event) -> dict[str, dict[str, Level]]:
    """By compound and location. Several inlets stand as one, with their flow-weighted mean."""
    means: dict[str, dict[str, Level]] = defaultdict(dict)
    settings = study.facility.non_detect_level, study.unit.has_recycle
    for compound, location, level in event.derived(_means, *settings):
        means[compound][location] = level
    for profile in means.values() if study.unit.inlets else ():
        _blend_inlets(study, event, profile)
    return means


def _means(
    event: Event, non_detect_level: str, has_recycle: bool
) -> tuple[tuple[str, str, Level], ...]:
    found: dict[tuple[str, str], list[float]] = defaultdict(list)
    detected = set()
    for s in event.samples:
        quantity = s.value if s.detected else getattr(s, non_detect_level)
        mg_l = quantity.to("mg/L") if quantity else 0
        # A zero, a result under its own limit and a recycle that is not used have their own warnings.
        unused = s.location == "recycle" and not (has_recycle or event.recycle_flow)
        if mg_l > 0 and not unused and not (s.mdl and mg_l < s.mdl.to("mg/L")):
            found[s.compound, s.location].append(mg_l)
            if s.detected:
                detected.add((s.compound, s.location))
    return tuple(
        (*spot, Level(sum(alike) / len(alike), spot in detected)) for spot, alike in found.items()
    )


def _blend_inlets(study: Study, event: Event, profile: dict[str, Level]) -> None:
    unit, total = study.unit, total_flow(study, event)
    own = {inlet: profile.pop(inlet_location(inlet), None) for inlet in unit.inlet_numbers}
    parts = []
    for inlet, level in own.items():
        level = level or (own[1] if unit.shares_feed(inlet) else None)
        if total and (flow := event.inlet_flow(inlet)) and flow.number:
            if level is None:
                return
            parts.append((flow.to(total.unit) / total.number, level))
    if parts:
        mg_l = sum(share * level.mg_l for share, level in parts)
        profile["inlet"] = Level(mg_l, any(level.detected for _, level in parts))


def along_the_unit(study: Study) -> Iterator[Doubt]:
    for (moves, _), cases in _by_cause(study).items():
        yield _doubt(study, _zones(study), cases, moves)


def swapped_on_a_day(study: Study) -> Iterator[Doubt]:
    """Where both samples also stand out from the other days, the swap is the one cause."""
    swaps = [(moves, cases) for (moves, _), cases in _by_cause(study).items() if moves]
    odd = {place for doubt in day_against_day(study) for place in doubt.places} if swaps else set()
    for moves, cases in swaps:
        if any(len(odd.intersection(c.places([at for at, _ in moves]))) > 1 for c in cases):
            yield _doubt(study, _zones(study), cases, moves)


def _zones(study: Study) -> list[str]:
    """Before the last inlet has entered, the concentration may rise."""
    return [f"zone-{n}" for n in range(study.unit.last_entry_zone, len(study.unit.zones) + 1)]


def _by_cause(study: Study) -> dict[tuple[Moves, object], list[Case]]:
    zones = _zones(study)
    causes: dict[tuple[Moves, object], list[Case]] = defaultdict(list)
    for event in study.events:
        for compound, profile in levels(study, event).items():
            if conflict := _conflict(profile, zones):
                missed = conflict.code == "false-non-detect"
                blended = study.unit.inlets and "inlet" in conflict
                moves = () if missed or blended else _moves_that_mend(profile, zones, conflict)
                alone = "" if missed or moves else _alone_at_odds(profile, zones, conflict)
                cause = (moves, None) if moves else ((), alone or conflict)
                causes[cause].append(Case(event, compound, profile, conflict, alone))
    return causes


def _alone_at_odds(profile: Profile, zones: list[str], conflict: Conflict) -> str:
    """The one location after the inlet without which all the others agree, if there is one."""
    found = [
        at
        for at in (conflict.low, conflict.high)
        if _conflict({k: level for k, level in profile.items() if k != at}, zones) is None
    ]
    return found[0] if len(found) == 1 and found != ["inlet"] else ""


def _conflict(profile: Profile, zones: list[str]) -> Conflict | None:
    def exceeds(high: str, low: str, factor: float) -> bool:
        both = high in profile and low in profile
        return both and profile[high].detected and profile[high].mg_l > factor * profile[low].mg_l

    path = [at for at in ("inlet", *zones, "outlet") if at in profile]
    tests = [("rises-along-unit", up, down, RISE_ALONG_UNIT) for up, down in combinations(path, 2)]
    tests.append(("recycle-differs", "outlet", "recycle", RISE_ALONG_UNIT))
    tests += [("outlet-below-last-zone", "outlet", last, FALL_TO_OUTLET) for last in zones[-1:]]
    if "recycle" in profile and profile["recycle"].detected:
        tests.append(("recycle-differs", "recycle", "outlet", RECYCLE_BELOW_OUTLET))
    for code, low, high, threshold in tests:
        if exceeds(high, low, threshold.value):
            return Conflict(code if profile[low].detected else "false-non-detect", low, high)
    return None


def _moves_that_mend(profile: Profile, zones: list[str], conflict: Conflict) -> Moves:
    """The zones in reverse, or else one swap, if that leaves nothing in conflict."""
    at_odds = {conflict.low, conflict.high}
    candidates: list[Moves] = [
        tuple((a, b) for a, b in zip(zones, zones[::-1], strict=True) if a != b)
    ]
    candidates += [
        ((a, b), (b, a))
        for a, b in combinations(sorted(profile), 2)
        if at_odds & {a, b} and ("recycle" in at_odds or "recycle" not in (a, b))
    ]
    for moves in candidates:
        if moves and all(at in profile for at, _ in moves):
            moved = {**profile, **{to: profile[at] for at, to in moves}}
            if _conflict(moved, zones) is None:
                return moves
    return ()


def _doubt(study: Study, zones: list[str], cases: list[Case], moves: Moves) -> Doubt:
    first = cases[0]
    code, low, high = first.conflict
    locations = [at for at, _ in moves] or ([low] if code == "false-non-detect" else [low, high])
    names = listed(compound_name(study, case.compound) for case in cases)
    dates = listed(case.event.date for case in cases)
    disagreement = _disagreement(study, first)
    if len(cases) > 1:
        disagreement += f" The same is seen in {len(cases) - 1} more of the results."
    cause, correction = _CAUSES[code], None
    if study.unit.inlets and "inlet" in locations:
        disagreement += " The inlet's figure is the flow-weighted mean of all the inlets."
        cause = "Check these results and the flow of each inlet, and their units."
        locations += map(inlet_location, study.unit.inlet_numbers[1:])
    if len(moves) > 2:
        cause = "The zones read as if they had been sampled or numbered from the outlet end."
        correction = _moving("With the zones in reverse order", cases, moves)
    elif moves:
        cause = f"The samples of {listed(map(_at, locations))} may have been swapped, or one result may be in the wrong unit."
        correction = _moving("With the two swapped", cases, moves)
    elif code == "false-non-detect":
        correction = _filling_in(cases, zones)
    elif first.alone and (mend := _rescaling(cases, zones)):
        cause, correction = mend
    return Doubt(
        code,
        disagreement,
        cause,
        about=f"{names}, {dates}",
        places=tuple(place for case in cases for place in case.places(locations)),
        correction=correction,
    )


_CAUSES = {
    "false-non-detect": "It may have been marked as a non-detect by mistake, or the sample may have been lost or spoiled.",
    "rises-along-unit": "Check both results and their units, or say where the compound forms or enters on the way.",
    "recycle-differs": "Check both results, their units and where they were taken.",
    "outlet-below-last-zone": "Check both results and their units, and that the outlet was sampled before any dilution or further treatment.",
}


def _at(location: str) -> str:
    return location_name(location) if location.startswith("zone") else f"the {location}"


def _disagreement(study: Study, case: Case) -> str:
    code, low, high = case.conflict
    name, less, more = compound_name(study, case.compound), case.profile[low], case.profile[high]
    opening = f"{name} on {case.event.date}"
    match code:
        case "false-non-detect":
            return f"{opening} is a non-detect at {_at(low)}, under {less}, but {_at(high)} holds {more}."
        case "rises-along-unit":
            return f"{opening} rises from {less} at {_at(low)} to {more} at {_at(high)}, though it should fall towards the outlet."
    return f"{opening} is {less} at {_at(low)} but {more} at {_at(high)}, though both hold the water that leaves the unit."


def _moving(words: str, cases: list[Case], moves: Moves) -> Correction:
    to = dict(moves)
    return _changing(words, cases, lambda s, _: replace(s, location=to.get(s.location, s.location)))


def _rescaling(cases: list[Case], zones: list[str]) -> tuple[str, Correction] | None:
    """A zone should lie between its neighbours, and the outlet and the recycle go with the last."""
    at, path = cases[0].alone, ["inlet", *zones, "outlet", "recycle"]
    facts, pairs = [], []
    for case in cases:
        known = [each for each in path if each in case.profile]
        spot = known.index(at)
        around = known[max(spot - 1, 0) : spot + 2]
        beside = [
            case.profile[each].mg_l
            for each in around
            if each != at and (at in zones or each != "inlet")
        ]
        for fact in results(case.event) if beside else ():
            if (fact.location, fact.compound) == (at, case.compound):
                facts.append(fact)
                pairs.append((fact.quantity, Quantity(geometric_mean(beside), "mg/L")))
    slip = explain(pairs, "value") if pairs else None
    if slip is None:
        return None
    several = len(facts) > 1
    return slip.cause(several, f"The result{'s' * several} at {_at(at)}"), slip.correction(facts)


def _filling_in(cases: list[Case], zones: list[str]) -> Correction:
    """A zone gets the geometric mean of its neighbours, as first-order removal would give it."""
    _, low, high = cases[0].conflict
    path = ["inlet", *zones]
    before = path[path.index(low) - 1] if low in zones else ""
    between = high != "outlet" and all(
        before in c.profile and c.profile[before].detected for c in cases
    )
    sources = (before, high) if between else (high,)

    def filled(sample: Sample, case: Case) -> Sample:
        if sample.location != low:
            return sample
        level = geometric_mean(case.profile[at].mg_l for at in sources)
        return replace(sample, detected=True, value=Quantity(level, "mg/L"))

    words = (
        f"With {_at(low)} between {_at(before)} and"
        if between
        else f"With as much at {_at(low)} as at"
    )
    return _changing(f"{words} {_at(high)}", cases, filled)


def _changing(
    words: str, cases: list[Case], change: Callable[[Sample, Case], Sample]
) -> Correction:
    chosen = {(case.event.date, case.compound): case for case in cases}

    def mended(event: Event) -> Event:
        samples = (
            change(s, case) if (case := chosen.get((event.date, s.compound))) else s
            for s in event.samples
        )
        return replace(event, samples=tuple(samples))

    return Correction(words, lambda study: replace(study, events=tuple(map(mended, study.events))))
