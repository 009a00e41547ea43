"""Plain helpers that make records the way the product does. Quantities may be text: "25 MGD"."""

import datetime
from itertools import count

from accounts.models import User
from facilities import changes
from facilities.models import Event, Facility, Membership, Sample, TreatmentUnit, Zone, ZoneReading
from measures.compounds import METHANOL
from tests.conftest import PASSWORD

_serial = count(1)


def make_user(label="person", **fields):
    fields.setdefault("email", f"{label}-{next(_serial)}@example.org")
    fields.setdefault("full_name", label.capitalize())
    return User.objects.create_user(password=PASSWORD, **fields)


def make_facility(name="Example Mill", **fields):
    return changes.save(Facility(name=name, **fields), None)


def make_member(facility, *roles, **fields):
    user = make_user(roles[0], **fields)
    for role in roles:
        changes.save(Membership(facility=facility, user=user, role=role), None)
    return user


def make_unit(facility=None, name="Basin", *, zones=0, **fields):
    unit = changes.save(
        TreatmentUnit(facility=facility or make_facility(), name=name, **fields), None
    )
    for _ in range(zones):
        make_zone(unit)
    return unit


def make_zone(unit, **fields):
    usual = {"area": "16000 m2", "depth": "4.5 m", "aerators": 10, "aerator_power": "75 hp"}
    return changes.save(Zone(unit=unit, number=unit.zones.count() + 1, **usual | fields), None)


def make_event(unit, date=None, **fields):
    date = date or datetime.date(2025, 6, 2) + datetime.timedelta(unit.events.count())
    usual = {"flow": "25 MGD", "wind": "8 mph", "temperature": "30 °C", "biomass": "150 mg/L"}
    return changes.save(Event(unit=unit, date=date, **usual | fields), None)


def make_reading(event, zone, **fields):
    return changes.save(ZoneReading(event=event, zone=zone, **fields), None)


def make_sample(event, location, value=None, compound=METHANOL, **fields):
    sample = Sample(event=event, location=location, compound=compound, value=value, **fields)
    return changes.save(sample, None)
