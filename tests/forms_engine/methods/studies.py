"""Variations on the example mill."""

import datetime
from dataclasses import replace

import numpy as np
from scipy.optimize import fsolve

from forms_engine.core.study.inputs import Determination, Entry, Limit, Sample, SheetEntries
from forms_engine.methods.procedures import evaluate
from measures.compounds import METHANOL
from measures.units import Quantity
from tests.forms_engine.helpers import example

ZONES = ("zone-1", "zone-2", "zone-3", "zone-4")


def mill(name="kraft-mill", days=3, **limit):
    study = example(name)
    facility = replace(study.facility, limit=Limit(**limit)) if limit else study.facility
    return replace(study, events=study.events[:days], facility=facility)


def entering(study, sheet, **lines):
    before = study.entries.get(sheet, SheetEntries()).lines
    given = {
        key: value if isinstance(value, Entry) else Entry(value) for key, value in lines.items()
    }
    return replace(study, entries={**study.entries, sheet: SheetEntries({**before, **given})})


def with_unit(study, **fields):
    return replace(study, unit=replace(study.unit, **fields))


def with_zone(study, number, **fields):
    zones = list(study.unit.zones)
    zones[number - 1] = replace(zones[number - 1], **fields)
    return with_unit(study, zones=tuple(zones))


def with_events(study, **fields):
    return replace(study, events=tuple(replace(event, **fields) for event in study.events))


def with_methanol(study, index, results):
    """`results` has mg/L, or a whole Sample, by location."""
    event = study.events[index]
    kept = [s for s in event.samples if s.compound != METHANOL or s.location not in results]
    new = [
        found
        if isinstance(found, Sample)
        else Sample(location, METHANOL, Quantity(float(found), "mg/L"))
        for location, found in results.items()
    ]
    events = list(study.events)
    events[index] = replace(event, samples=(*kept, *new))
    return replace(study, events=tuple(events))


def methanol_only(study):
    events = (
        replace(e, samples=tuple(s for s in e.samples if s.compound == METHANOL))
        for e in study.events
    )
    return replace(study, events=tuple(events))


def non_detect(location, limit=0.5):
    return Sample(location, METHANOL, detected=False, mdl=Quantity(limit, "mg/L"))


def signed_test(day, reference="S-1, revision 1", **data):
    dates = {"first": day, "last": day}
    return Determination(
        "test", {"fbio": 0.9} | dates | data, reference, datetime.date.fromisoformat(day)
    )


def finding(result, code):
    return next(each for each in result.findings if each.code == code)


def steady_state(flow, inlet, k1, ks, zones):
    """All the zones' balances solved at once. A zone is (°C, g/m3, m3, KL × area, backmix)."""
    celsius, biomass, volume, stripping, back = (
        np.array(column) for column in zip(*zones, strict=True)
    )
    back_next = np.append(back[1:], 0)

    def imbalance(logs):
        c = np.exp(logs)
        entering = flow * ((1 + back) * np.append(inlet, c[:-1]) + back_next * np.append(c[1:], 0))
        degraded = k1 * 1.045 ** (celsius - 25) * biomass * volume * c / (ks + c)
        return np.log(entering / (flow * (1 + back + back_next) * c + stripping * c + degraded))

    logs = fsolve(imbalance, np.log(inlet) - np.arange(1, len(zones) + 1), xtol=1e-12)
    assert np.abs(imbalance(logs)).max() < 1e-9
    return np.exp(logs).tolist()


def zones_on(study, event, kl):
    return [
        (
            event.reading(number).temperature.to("°C"),
            event.biomass.to("g/m3"),
            zone.area.to("m2") * zone.depth.to("m"),
            each.number * zone.area.to("m2"),
            zone.backmix,
        )
        for number, (zone, each) in enumerate(zip(study.unit.zones, kl, strict=True), 1)
    ]


def simulated(study, constants):
    """The study with each event's zones as its (K1, Ks) would make them, from 120 mg/L."""
    result = evaluate(study)
    for index, (event, (k1, ks)) in enumerate(zip(study.events, constants, strict=True)):
        zones = zones_on(study, event, result.fate(METHANOL, event.date).kl)
        found = steady_state(event.flow.to("m3/s"), 120, k1, ks, zones)
        results = {"inlet": 120, **dict(zip(ZONES, found, strict=True)), "outlet": found[-1]}
        study = with_methanol(study, index, results)
    return study
