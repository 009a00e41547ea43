"""Facts of the record that the forms would pass over, and whose loss raises fbio."""

from collections.abc import Iterator

from forms_engine.core.results.book import Book
from forms_engine.core.study.inputs import Study, Zone
from forms_engine.methods.checks.doubts import Doubt, listed
from forms_engine.methods.checks.thresholds import VOLUME_APART
from forms_engine.methods.fbio.zone_concentrations.form import ZONE_CONCENTRATIONS
from measures.numbers import settle, show


def unused_equipment(study: Study) -> Iterator[Doubt]:
    for number, zone in enumerate(study.unit.zones, 1):
        if not zone.covered:
            yield from _idle(number, zone)
            yield from _air_not_used(study, number, zone)
    if study.unit.zones and not study.unit.has_recycle:
        yield from _recycle_not_used(study)


def _idle(number: int, zone: Zone) -> Iterator[Doubt]:
    about, at = f"Zone {number}", f"zone/{number}"
    if not zone.aerators and zone.aerator_power and zone.aerator_power.number:
        yield Doubt(
            "power-without-aerators",
            "The zone has an aerator power but no aerators, so its surface counts as quiescent.",
            "Enter their number, or clear the power.",
            about=about,
            places=(f"{at}/aerators",),
        )
    if zone.has_submerged_air and zone.submerged_air and not zone.submerged_air.number:
        yield Doubt(
            "no-air-rate",
            "The zone has submerged air, but its usual rate is zero, so the air strips nothing.",
            "Enter the rate, or say that the air was off.",
            about=about,
            places=(f"{at}/submerged_air",),
        )


def _air_not_used(study: Study, number: int, zone: Zone) -> Iterator[Doubt]:
    rates = {
        event.date: rate
        for event in study.events
        if (rate := event.reading(number).submerged_air) and rate.number
    }
    if rates and not zone.has_submerged_air:
        yield Doubt(
            "air-not-used",
            f"An air rate of {listed(rate.shown() for rate in rates.values())} is recorded, "
            "but the zone has neither submerged air nor a cover, so it is not in KL.",
            "Correct the zone, or clear the rate.",
            about=f"Zone {number}, {listed(rates)}",
            places=tuple(f"event/{date}/zone/{number}/submerged_air" for date in rates),
        )


def _recycle_not_used(study: Study) -> Iterator[Doubt]:
    dates = [
        event.date
        for event in study.events
        if event.recycle_flow is None
        and any(s.location == "recycle" and s.compound in study.evaluated for s in event.samples)
    ]
    if dates:
        yield Doubt(
            "recycle-not-used",
            "There are results for a recycle stream, but the unit has none on record, so they are not used.",
            "Record the recycle and its flow, or remove the results.",
            about=f"Event{'s' * (len(dates) > 1)} of {listed(dates)}",
            places=tuple(f"event/{date}/recycle_flow" for date in dates),
        )


def volumes(book: Book) -> Iterator[Doubt]:
    """Form 5 makes this check itself."""
    if not book.procedure.uses_zones or any(
        sheet.form is ZONE_CONCENTRATIONS for sheet in book.result.sheets
    ):
        return
    for number, zone in enumerate(book.study.unit.zones, 1):
        if not (zone.volume and zone.area and zone.depth):
            continue
        given, box = zone.volume.to("m3"), zone.area.to("m2") * zone.depth.to("m")
        if settle(abs(given - box)) > settle(VOLUME_APART.value * box):
            yield Doubt(
                "volume-differs",
                f"The zone's volume is {show(given)} m³, but its area times its depth is {show(box)} m³: "
                f"more than {show(100 * VOLUME_APART.value)} % apart.",
                "Check all three and their units.",
                about=f"Zone {number}",
                places=tuple(f"zone/{number}/{field}" for field in ("volume", "area", "depth")),
            )
