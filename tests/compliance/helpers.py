"""The example mill once its initial test is signed."""

from dataclasses import dataclass, replace

from django.urls import reverse

from accounts.models import User
from facilities.models import TreatmentUnit
from forms_engine.opening import open_study
from reports.models import Submission
from reports.submissions import agreements, submitting
from tests.factories import make_facility, make_member
from tests.forms_engine.helpers import example

# August 12 in the mill's log and lab file.
UNSAFE_DAY = {
    "date": "2025-08-12",
    "reason": "High wind",
    "flow": "26.9 MGD",
    "production": "1450 ton/day",
    "wind": "20.6 mph",
    "biomass": "152 mg/L",
    **{f"zone-{n}-temperature": f"{t} °F" for n, t in enumerate((98, 95, 90, 86), 1)},
    **{f"zone-{n}-aerators_running": str(count) for n, count in enumerate((14, 9, 6), 1)},
    "inlet": "108 mg/L",
    "outlet": "1.14 mg/L",
    "acetaldehyde": "1.59 mg/L",
    "mek": "1.4 mg/L",
    "propionaldehyde": "1.12 mg/L",
}


@dataclass
class Basin:
    unit: TreatmentUnit
    official: User
    signed: Submission

    def url(self, name):
        return reverse(f"compliance:{name}", args=[self.unit.facility_id, self.unit.pk])


def characterized_basin():
    """June 13 to 15 are quick to evaluate, and have the median Ks of the whole test."""
    study = example("kraft-mill-ks")
    facility = make_facility(study.facility.name)
    evaluation = open_study(facility, replace(study, events=study.events[11:14]), None, [])[0]
    facility = evaluation.unit.facility
    official = make_member(facility, "official", job_title="Mill manager")
    agreements.agree(official, facility, "Mill manager")
    return Basin(evaluation.unit, official, submitting.sign_now(evaluation, official, ""))
