"""The parts of the benchmark that run inside an installation."""

import datetime
import io

from django.test import Client

from accounts.models import User
from benchmarks.calculating import chemical_plant, kraft_mill
from benchmarks.measuring import peak_megabytes, seconds
from facilities import changes
from facilities.models import Event, Facility, Membership, Sample, TreatmentUnit, ZoneReading
from forms_engine.opening import open_study
from reports.submissions import agreements
from tests import factories
from tests.facilities.importing.large_files import lab_file, upload_and_preview
from tests.installations.records import answer_warnings


def signed_in(user: User) -> Client:
    client = Client(headers={"host": "localhost"})
    client.force_login(user)
    return client


def prepare_to_sign(plant: str, size: int) -> None:
    study = {"kraft_mill": kraft_mill, "chemical_plant": chemical_plant}[plant](size)
    facility = factories.make_facility(study.facility.name)
    evaluation, _ = open_study(facility, study, None)
    answer_warnings(evaluation)
    official = factories.make_member(facility, "official")
    agreements.agree(official, facility, "Manager")


def preview_import(rows: int) -> dict[str, float]:
    unit = factories.make_unit(zones=4)
    client = signed_in(factories.make_member(unit.facility, "preparer"))
    client.get(unit.get_absolute_url())  # imports the views
    file = io.BytesIO(lab_file(rows))
    time = seconds(lambda: upload_and_preview(client, unit, file))
    return {"seconds": time, "megabytes": peak_megabytes()}


def grow(facilities: int, days: int) -> None:
    """Adds facilities with the same people, and daily events before the kraft mill's first."""
    unit = TreatmentUnit.objects.filter(facility__name__contains="Kraft").earliest("pk")
    roles = list(unit.facility.memberships.all())
    for number in range(facilities - Facility.objects.count()):
        facility = factories.make_unit(factories.make_facility(f"Plant {number}"), zones=2).facility
        same = [Membership(facility=facility, user=each.user, role=each.role) for each in roles]
        changes.save_many(facility, same, None)

    first = unit.events.earliest("date")
    copies = [
        _copy(first, date=first.date - datetime.timedelta(day + 1))
        for day in range(days - unit.events.count())
    ]
    changes.save_many(unit.facility, copies, None)
    for model in (ZoneReading, Sample):
        parts = list(model.objects.filter(event=first))
        rows = [_copy(part, event_id=event.pk) for event in copies for part in parts]
        changes.save_many(unit.facility, rows, None)


def _copy(record: Event | ZoneReading | Sample, **changed: object) -> Event | ZoneReading | Sample:
    fields = (field.attname for field in record._meta.fields if not field.primary_key)
    return type(record)(**{name: getattr(record, name) for name in fields} | changed)
