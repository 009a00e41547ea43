"""A small mill whose evaluation can be signed, with one person in each role."""

from dataclasses import dataclass

from accounts.models import User
from facilities import changes
from facilities.models import Facility
from forms_engine.core.results.result_json import dump_result
from forms_engine.core.study.file import dump_study
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.studies import build_study
from measures.compounds import METHANOL
from measures.units import Quantity
from reports.submissions import agreements, submitting
from tests import factories
from tests.reports.signing.samples import blank_pdf


def render_blank(study, result, stamp, attachments, progress):
    """Skips the page layout, which takes seconds. The PDF still holds its study and result."""
    texts = {"study.json": dump_study(study), "result.json": dump_result(result)}
    return blank_pdf({name: text.encode() for name, text in texts.items()})


@dataclass
class Mill:
    facility: Facility
    evaluation: Evaluation
    preparer: User
    official: User
    viewer: User
    reviewer: User

    def sign(self, note=""):
        self.evaluation.refresh_from_db()
        return submitting.sign_now(self.evaluation, self.official, note)

    def set_wind(self, text):
        event = self.evaluation.unit.events.earliest("date")
        event.wind = Quantity.parse(text)
        changes.save(event, self.preparer)

    def edit(self, **fields):
        self.evaluation.refresh_from_db()
        for name, value in fields.items():
            setattr(self.evaluation, name, value)
        changes.save(self.evaluation, self.preparer)

    def result(self):
        return evaluate(build_study(self.evaluation))

    def answer_warnings(self, answer="Seen and accepted by the plant."):
        warnings = [finding for finding in self.result().findings if finding.level == "warning"]
        self.edit(answers={finding.key: answer for finding in warnings})


def add_day(unit, date=None):
    event = factories.make_event(unit, date)
    for zone in (1, 2):
        factories.make_reading(event, zone, aerators_running=10)
    results = {"inlet": 120, "zone-1": 9, "zone-2": 2, "outlet": 1.5}
    for location, level in results.items():
        factories.make_sample(event, location, f"{level} mg/L")
    return event


def make_mill(name="Example Mill", *, agreed=True, title="June test", **fields):
    fields = {"option": "permit", "minimum_fbio": 0.85} | fields
    facility = factories.make_facility(name, **fields)
    people = {
        role: factories.make_member(facility, role, job_title=f"Mill {role}")
        for role in ("preparer", "official", "viewer", "reviewer")
    }
    unit = factories.make_unit(facility, zones=2)
    evaluation = Evaluation(
        unit=unit,
        procedure="zone-concentrations",
        title=title,
        compounds=[METHANOL],
        events=[str(add_day(unit).date)],
    )
    mill = Mill(facility, changes.save(evaluation, people["preparer"]), **people)
    mill.answer_warnings()
    if agreed:
        agreements.agree(mill.official, facility, "Mill manager")
    return mill
