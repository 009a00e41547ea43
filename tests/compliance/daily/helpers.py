import csv
import datetime
import io
from dataclasses import dataclass
from pathlib import Path

from django.test import Client

from accounts.models import User
from compliance.daily_log.pages import url_of
from compliance.models import OperatingRange
from facilities import changes
from facilities.models import TreatmentUnit
from tests.facilities.importing.helpers import import_file
from tests.forms_engine.web.helpers import text_of

TODAY = datetime.date(2026, 1, 3)
HALF_YEAR = Path(__file__).parents[2] / "cases" / "half-year"
LOG = (HALF_YEAR / "daily-log.csv").read_text()
day = datetime.date.fromisoformat


def rows_of(data):
    return list(csv.reader(io.StringIO(data.decode("utf-8-sig"))))


def add_ranges(unit, start="2025-07-01"):
    """Those of the half-year's case."""
    for key, limits in (
        ("bod", {"maximum": 45}),
        ("bod", {"maximum": 30, "averaging": "month"}),
        ("biomass", {"minimum": 120}),
        ("power", {"minimum": 1950}),
    ):
        parameter = unit.parameters.get(key=key)
        approved = OperatingRange(unit=unit, parameter=parameter, start=day(start), **limits)
        changes.save(approved, None)


@dataclass
class Plant:
    unit: TreatmentUnit
    preparer: User
    client: Client

    def url(self, name, *more):
        return url_of(self.unit, name, *more)

    def text(self, name, **query):
        response = self.client.get(self.url(name), query)
        assert response.status_code == 200
        return text_of(response.text)

    def with_half_year(self):
        import_file(self.unit, LOG, "log.csv")
        add_ranges(self.unit)
        return self

    def readings(self):
        return {str(each.date): each.readings for each in self.unit.logged_days.all()}

    def type_in(self, date, key, text, seen=""):
        """What the server says of the cell, and how it then describes it."""
        name, month = f"log/{date}/{key}", f"?month={date[:7]}"
        basis = self.client.get(self.url("log") + month).context["grid"].basis
        body = {"basis": basis, "edits": [{"cell": name, "text": text, "unit": "", "seen": seen}]}
        answer = self.client.post(self.url("save_log") + month, body, "application/json").json()
        return answer["outcomes"][name], answer["cells"].get(name)
