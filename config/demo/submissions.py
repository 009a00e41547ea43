"""The demo's submissions, one in each state. Each costs a PDF, so they are few and short."""

from collections.abc import Mapping

from django.conf import settings

from accounts.models import User
from facilities import changes
from facilities.models import Determination, Role
from forms_engine.core.study_file import load_study, to_json
from forms_engine.models import Evaluation
from forms_engine.procedures import evaluate
from forms_engine.studies import build_study
from measures.units import Quantity
from reports import agreements, review
from reports.submitting import sign_now


def add_submissions(evaluations: Mapping[str, Evaluation], people: Mapping[str, User]) -> None:
    """The kraft mill's long tests are left for the visitor to sign."""
    official, reviewer = people[Role.OFFICIAL], people[Role.REVIEWER]
    test = evaluations["linerboard-mill"]
    agreements.agree(official, test.unit.facility, official.job_title)
    review.accept(sign_now(test, official), reviewer, "Both limits are met.")
    _characterize(evaluations["kraft-mill-unsafe-day"], people[Role.PREPARER])
    _corrected_once(evaluations["kraft-mill-unsafe-day"], people)
    review.return_to_plant(
        sign_now(evaluations["chemical-plant-zones-design"], official),
        reviewer,
        "Please name the drawing that shows the two baffle walls.",
    )
    review.withdraw(
        sign_now(evaluations["chemical-plant-zones-concentrations"], official),
        official,
        "Signed before the laboratory had issued its final report.",
    )


def _characterize(unsafe_day: Evaluation, user: User) -> None:
    """As an approval on paper, since the initial test's PDF would triple the first start."""
    example = load_study((settings.ASSETS_DIR / "examples/kraft-mill-unsafe-day.json").read_bytes())
    found = example.unit.determination("characterization")
    assert found
    approval = Determination(
        unit=unsafe_day.unit,
        kind=found.kind,
        data=to_json(found.data),
        date=found.date,
        reference="a made-up approval on paper",
    )
    changes.save(approval, user)


def _corrected_once(evaluation: Evaluation, people: Mapping[str, User]) -> None:
    """Revision 1 has the wrong wind, and is returned. Revision 2 awaits review."""
    preparer, official = people[Role.PREPARER], people[Role.OFFICIAL]
    event = evaluation.unit.events.get(date=evaluation.events[0])
    measured = event.wind
    event.wind = Quantity.parse("2 mph")
    changes.save(event, preparer)
    first = sign_now(evaluation, official)

    result = evaluate(build_study(evaluation))
    on_forms = (value for sheet in result.sheets for value in sheet.values())
    wind = next(value for value in on_forms if value.root().role == "wind")
    question = "This is very calm for a day on which high wind kept you off the basin."
    asked = review.comment(first, people[Role.REVIEWER], question, on=wind)
    review.return_to_plant(first, people[Role.REVIEWER], "Please check the wind speed.")
    review.comment(first, preparer, "It was copied from the wrong day of the log.", parent=asked)

    event.wind = measured
    changes.save(event, preparer)
    sign_now(evaluation, official, "The wind speed is corrected from the weather station's log.")
