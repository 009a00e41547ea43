"""A mill with its second-quarter test of 2025 signed, and the files of later tests."""

import datetime
from dataclasses import dataclass, replace

from django.core.files.uploadedfile import SimpleUploadedFile
from django.urls import reverse

from accounts.models import User
from facilities.models import TreatmentUnit
from forms_engine.core.study.inputs import Entry, SheetEntries
from forms_engine.opening import open_study
from reports.models import Submission
from reports.submissions import agreements, submitting
from tests.facilities.importing.helpers import LAB, LOG
from tests.factories import make_facility, make_member
from tests.forms_engine.helpers import example


@dataclass
class Mill:
    unit: TreatmentUnit
    official: User
    signed: Submission

    def url(self, name="compliance:next_test"):
        return reverse(name, args=[self.unit.facility_id, self.unit.pk])


def set_clock(monkeypatch, day):
    """Of the plants alone, since a signature needs the real time."""
    today = datetime.date.fromisoformat(day)
    monkeypatch.setattr("facilities.models.Facility.today", lambda _: today)


def mill_with_a_test(name="Example Kraft Mill", **lines):
    """Sampled on May 2 to 4, with the example's first three days. `lines` are KL settings."""
    study = example("kraft-mill")
    events = tuple(replace(e, date=e.date.replace(month=5)) for e in study.events[:3])
    entries = dict(study.entries)
    if lines:
        entries["kl-settings"] = SheetEntries({key: Entry(value) for key, value in lines.items()})
    study = replace(study, events=events, entries=entries, title="Quarterly test, 2025 Q2")
    evaluation = open_study(make_facility(name, date_convention="month-first"), study, None, [])[0]
    facility = evaluation.unit.facility
    official = make_member(facility, "official", job_title="Mill manager")
    make_member(facility, "reviewer")
    agreements.agree(official, facility, "Mill manager")
    return Mill(evaluation.unit, official, submitting.sign_now(evaluation, official, ""))


def files_of(month="07"):
    """The example's days 13 to 15, in that month of 2025."""

    def kept(text, days, old, new):
        header, *rows = text.splitlines(True)
        chosen = [row.replace(old, new) for row in rows if any(day in row for day in days)]
        return header + "".join(chosen)

    days = (13, 14, 15)
    return {
        "lab.csv": kept(LAB, [f"06/{day}/" for day in days], ",06/", f",{month}/"),
        "log.csv": kept(LOG, [f"-06-{day}" for day in days], "-06-", f"-{month}-"),
    }


def uploaded(files):
    return [SimpleUploadedFile(name, text.encode()) for name, text in files.items()]
