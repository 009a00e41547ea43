"""Facts of the record that the forms would pass over, and whose loss raises fbio."""

from forms_engine.core.book import Book
from forms_engine.core.study import Event, Zone
from measures.numbers import settle, show

_VOLUME_TOLERANCE = 0.05  # that of Form 5's areas


def check_record(book: Book, *, volumes: bool) -> None:
    """`volumes` is for procedures without Form 5, which checks them itself."""
    for number, zone in enumerate(book.study.unit.zones, 1):
        _check_equipment(book, number, zone)
        if volumes:
            _check_volume(book, number, zone)
    for event in book.study.events:
        _check_air(book, event)
        _check_recycle(book, event)


def _check_equipment(book: Book, number: int, zone: Zone) -> None:
    if zone.covered:
        return
    about, place = f"Zone {number}", f"zone/{number}"
    if not zone.aerators and zone.aerator_power and zone.aerator_power.number:
        message = "The zone has an aerator power but no aerators, so its surface counts as quiescent. Enter their number, or clear the power."
        book.say(
            "warning", "power-without-aerators", message, about=about, place=f"{place}/aerators"
        )
    if zone.has_submerged_air and zone.submerged_air and not zone.submerged_air.number:
        message = "The zone has submerged air, but its usual rate is zero, so the air strips nothing. Enter the rate, or say that the air was off."
        book.say("warning", "no-air-rate", message, about=about, place=f"{place}/submerged_air")


def _check_volume(book: Book, number: int, zone: Zone) -> None:
    if not (zone.volume and zone.area and zone.depth):
        return
    given, box = zone.volume.to("m3"), zone.area.to("m2") * zone.depth.to("m")
    if settle(abs(given - box)) > settle(_VOLUME_TOLERANCE * box):
        message = f"The zone's volume is {show(given)} m³, but its area times its depth is {show(box)} m³: more than 5 % apart. Check all three and their units."
        place = f"zone/{number}/volume"
        book.say("warning", "volume-differs", message, about=f"Zone {number}", place=place)


def _check_air(book: Book, event: Event) -> None:
    for number, zone in enumerate(book.study.unit.zones, 1):
        rate = (
            None if zone.has_submerged_air or zone.covered else event.reading(number).submerged_air
        )
        if rate and rate.number:
            message = (
                f"An air rate of {rate.shown()} is recorded for this day, but the zone has neither submerged air nor a cover, "
                "so it is not in KL. Correct the zone, or clear the rate."
            )
            about, place = f"Zone {number}, {event.date}", f"event/{event.date}/zone/{number}"
            book.say(
                "warning", "air-not-used", message, about=about, place=f"{place}/submerged_air"
            )


def _check_recycle(book: Book, event: Event) -> None:
    if book.study.unit.has_recycle or event.recycle_flow is not None:
        return
    if any(s.location == "recycle" and s.compound in book.study.evaluated for s in event.samples):
        message = "This event has results for a recycle stream, but the unit has none on record, so they are not used. Record the recycle and its flow, or remove the results."
        about, place = f"Event of {event.date}", f"event/{event.date}/recycle_flow"
        book.say("warning", "recycle-not-used", message, about=about, place=place)
