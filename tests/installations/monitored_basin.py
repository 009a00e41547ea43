"""Runs inside an installation, and gives it a row in each table that 1.0.0 did not have."""

from django.apps import apps

from accounts.models import User
from compliance.models import DowntimeNote, ExcursionMail, ExcursionNote, Malfunction
from facilities import changes, zones
from facilities.importing.models import Layout
from facilities.models import Facility, FormerDivision, Inlet, InletReading, PastZone
from tests import factories
from tests.compliance.daily.helpers import LOG, add_ranges, day
from tests.facilities.importing.helpers import import_file


def add():
    """The names of the tables that hold a row."""
    facility, upset = Facility.objects.get(), day("2025-09-10")
    unit = factories.make_unit(facility, "Monitored basin", zones=2)
    import_file(unit, LOG, "log.csv")
    add_ranges(unit)
    event = factories.make_event(unit)
    zone = unit.zones.first()
    zone.aerators -= 2
    zones.save_zone(zone, None, since=upset)
    former = changes.save(FormerDivision(unit=unit, until=day("2024-01-01")), None)
    size = {"area": "32000 m2", "depth": "4.5 m"}
    for record in (
        PastZone(unit=unit, number=1, until=former.until, division=former, **size),
        Inlet(unit=unit, number=2, name="Hard pipe", zone=2),
        InletReading(event=event, inlet=2, flow="900 gpm"),
        ExcursionNote(unit=unit, date=upset, cause="process", explanation="Spill at 60 °C"),
        DowntimeNote(unit=unit, first=upset, last=upset, cause="calibration"),
        Malfunction(unit=unit, date=upset, hours=6.5, equipment="process", description="Seal"),
        Layout(facility=facility, name="log.csv", fingerprint="0" * 64, given={"header": 2}),
    ):
        changes.save(record, None)
    ExcursionMail.objects.create(unit=unit, user=User.objects.first(), first=upset, last=upset)
    return [model.__name__ for model in apps.get_models() if model._base_manager.exists()]
