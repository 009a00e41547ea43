"""The sampling checks of the multiple zones document, sections IV.F and IV.G."""

import datetime
import statistics
from collections import defaultdict
from collections.abc import Iterable, Iterator

from forms_engine.core.results.book import Book
from forms_engine.core.results.record import location_name
from forms_engine.core.sheets.findings import Finding
from forms_engine.core.study.inputs import Event, Sample, TreatmentUnit
from forms_engine.methods.checks.facts import sample_place
from measures.compounds import Compound
from measures.numbers import settle, show

_LONGEST_SET_HOURS = 24
_LEAST_OXYGEN, _LEAST_OXYGEN_IN_A_BASIN, _MOST_OXYGEN = 1.5, 0.5, 7
_PLACES_NAMED = 3


def check_sampling(book: Book) -> None:
    """Mixing and zone studies take only an event's flows and weather, so they are spared."""
    if book.procedure.group not in ("mixing", "zones"):
        for event in book.study.events:
            book.result.findings += sampling_findings(book.study.unit, event, book.compounds)


def sampling_findings(
    unit: TreatmentUnit, event: Event, compounds: Iterable[Compound]
) -> list[Finding]:
    names = {compound.key: compound.name for compound in compounds}
    samples = [sample for sample in event.samples if sample.compound in names]
    return [*_timing(event, samples), *_oxygen(unit, event), *_scatter(event, samples, names)]


def _timing(event: Event, samples: list[Sample]) -> Iterator[Finding]:
    runs: dict[int, list[tuple[datetime.datetime, Sample]]] = defaultdict(list)
    for sample in samples:
        if sample.sampled_at is not None:
            runs[sample.run].append((sample.sampled_at, sample))
    for run, timed in sorted(runs.items()):
        (start, first), (end, last) = (pick(timed, key=lambda t: t[0]) for pick in (min, max))
        hours = (end - start).total_seconds() / 3600
        if hours > _LONGEST_SET_HOURS:
            which = f"run {run}" if len(runs) > 1 else "this set"
            message = (
                f"The samples of {which} span {show(hours, 3, against=_LONGEST_SET_HOURS)} hours, from {location_name(first.location)} to "
                f"{location_name(last.location)}. EPA requires all samples of a set within the same 24 hours."
            )
            about = f"Event of {event.date}"
            yield Finding(
                "warning",
                "set-over-24-hours",
                message,
                about=about,
                place=sample_place(event, last),
            )


def _oxygen(unit: TreatmentUnit, event: Event) -> Iterator[Finding]:
    is_basin = unit.kind == "stabilization-basin"
    least = _LEAST_OXYGEN_IN_A_BASIN if is_basin else _LEAST_OXYGEN
    for reading in event.zones:
        if reading.oxygen is None:
            continue
        oxygen = settle(reading.oxygen.to("mg/L"))
        about = f"Zone {reading.zone}, {event.date}"
        place = f"event/{event.date}/zone/{reading.zone}/oxygen"
        if oxygen < least:
            message = (
                f"Dissolved oxygen is {show(oxygen, against=least)} mg/L, under the {least} mg/L that EPA expects"
                f"{' in a stabilization basin' * is_basin}. Biodegradation may be slower here than in other zones."
            )
            yield Finding("warning", "low-oxygen", message, about=about, place=place)
        elif oxygen > _MOST_OXYGEN:
            message = (
                f"Dissolved oxygen is {show(oxygen, against=_MOST_OXYGEN)} mg/L. Where biodegradation is active, "
                f"EPA expects it well below saturation, generally under {_MOST_OXYGEN} mg/L."
            )
            yield Finding("note", "high-oxygen", message, about=about, place=place)


def _samples_recommended(variation: float) -> int:
    """Between the rows of EPA's list, the higher."""
    return 3 if variation <= 10 else 4 if variation <= 15 else 5


def _scatter(event: Event, samples: list[Sample], names: dict[str, str]) -> Iterator[Finding]:
    """One note for the event. A single result, or a non-detect, has no scatter to judge by."""
    spots: dict[tuple[str, str], list[Sample]] = defaultdict(list)
    for sample in samples:
        spots[sample.compound, sample.location].append(sample)
    short = []
    for (compound, location), found in spots.items():
        results = [s.value.to("mg/L") for s in found if s.detected and s.value is not None]
        if len(results) < 2 or not all(0 < result < 1e100 for result in results):
            continue
        variation = settle(100 * statistics.stdev(results) / statistics.fmean(results))
        recommended = _samples_recommended(variation)
        if len(found) < recommended:
            words = f"{names[compound]} at {location_name(location)} has {len(found)} of {recommended} (coefficient of variation {show(variation, 3)} %)"
            short.append((words, found[0]))
    if short:
        listed = "; ".join(words for words, _ in short[:_PLACES_NAMED])
        others = len(short) - _PLACES_NAMED
        more = f"; and {others} more" if others > 0 else ""
        message = f"There are fewer samples than EPA recommends for their scatter: {listed}{more}."
        about = f"Event of {event.date}"
        yield Finding(
            "note", "few-samples", message, about=about, place=sample_place(event, short[0][1])
        )
