"""What a study file must satisfy beyond its types, so that nothing in it is silently ignored."""

import datetime
import re
from collections.abc import Sequence

from forms_engine.core.study.inputs import MAX_INLETS, MAX_ZONES, Event, Study, Zone, inlet_location
from forms_engine.core.study.monitoring_rules import check_monitoring
from forms_engine.core.study.repeats import check_once
from measures.errors import InputError


def _check_zones(zones: Sequence[Zone]) -> None:
    if len(zones) > MAX_ZONES:
        raise InputError(f"The unit has {len(zones)} zones; the forms hold at most {MAX_ZONES}.")
    for number, zone in enumerate(zones, 1):
        if zone.aerators < 0:
            raise InputError(f"Zone {number} cannot have a negative number of aerators.")
        if zone.submerged_air and not zone.has_submerged_air and not zone.covered:
            raise InputError(
                f"Zone {number} has an air rate, so its has_submerged_air must be true."
            )


def _check_changes(study: Study) -> None:
    days = sorted(event.date for event in study.events)
    before, count = days[0] if days else datetime.date.max, len(study.unit.zones)
    for change in study.unit.changes:
        if not (before < change.date <= days[-1]):
            raise InputError(
                f"The change of {change.date} must come after the first event and any earlier change, and not after the last event."
            )
        if len(change.zones) != count and not change.new_division:
            raise InputError(
                f"The change of {change.date} has {len(change.zones)} zones in place of {count}, so its new_division must be true."
            )
        _check_zones(change.zones)
        before, count = change.date, len(change.zones)


def check_study(study: Study) -> None:
    if study.monitoring:
        check_monitoring(study.monitoring)
    _check_zones(study.unit.zones)
    _check_changes(study)
    _check_inlets(study)
    keys = [compound.key for compound in study.compounds]
    for key in keys:
        if not re.fullmatch(r"[A-Za-z0-9_-]+", key):
            raise InputError(
                f"The compound key “{key[:40]}” may hold only letters, digits and hyphens."
            )
    check_once(keys, "The compound")
    check_once(study.evaluated, "The evaluated compound")
    for key in study.evaluated:
        if key not in keys:
            raise InputError(
                f"The evaluated compound “{key[:40]}” is not among the study's compounds."
            )
    events = (*study.events, *study.other_events)
    check_once((str(event.date) for event in events), "The event of")
    for event in events:
        _check_event(study, event, keys)


def _check_inlets(study: Study) -> None:
    unit = study.unit
    if len(unit.inlet_numbers) > MAX_INLETS:
        raise InputError(
            f"The unit has {len(unit.inlet_numbers)} inlets; the most is {MAX_INLETS}."
        )
    for number, inlet in enumerate(unit.inlets, 2):
        if inlet.zone is not None and not 1 <= inlet.zone <= len(unit.zones):
            raise InputError(f"Inlet {number} enters zone {inlet.zone}, which the unit lacks.")
    for event in (*study.events, *study.other_events):
        check_once((reading.inlet for reading in event.inlets), f"On {event.date}, inlet")
        for reading in event.inlets:
            if reading.inlet == 1:
                raise InputError(f"On {event.date}, give inlet 1's flow as the event's own “flow”.")
            if reading.inlet not in unit.inlet_numbers:
                raise InputError(
                    f"The event of {event.date} has a flow for inlet {reading.inlet}, which the unit lacks."
                )


def _check_event(study: Study, event: Event, compounds: list[str]) -> None:
    zones = study.unit.on(event.date).zones
    numbers = range(1, len(zones) + 1)
    if event.wind_height and event.wind_height.number <= 0:
        raise InputError(f"On {event.date}, the anemometer's height must be above zero.")
    check_once((reading.zone for reading in event.zones), f"On {event.date}, zone")
    for reading in event.zones:
        if reading.zone not in numbers:
            raise InputError(
                f"The event of {event.date} has readings for zone {reading.zone}, which the unit lacks."
            )
    locations = {
        *map(inlet_location, study.unit.inlet_numbers),
        "recycle",
        "outlet",
        *(f"{kind}-{n}" for kind in ("zone", "vent") for n in numbers),
    }
    for sample in event.samples:
        if sample.location not in locations:
            raise InputError(
                f"The event of {event.date} has a result at “{sample.location[:40]}”, which the unit lacks."
            )
        if sample.compound not in compounds:
            raise InputError(
                f"The event of {event.date} has a result for “{sample.compound[:40]}”, which is not among the study's compounds."
            )
    spots = (
        f"{s.compound} at {s.location}, run {s.run}, replicate {s.replicate},"
        for s in event.samples
    )
    check_once(spots, f"On {event.date}, the result for")
