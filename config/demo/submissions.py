"""The demo's submissions, some in each state. Each costs a PDF, so they are few and short."""

from collections.abc import Mapping
from pathlib import Path

from django.db.models import Q

from accounts.models import User
from config.demo import kraft_mill
from config.demo.dates import SIGNED_QUARTERS, Calendar
from facilities import changes
from facilities.models import Determination, Role
from forms_engine.methods.monitoring.periods import due_date
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.studies import build_study
from measures.units import Quantity
from reports.models import Notification, Status
from reports.review import decisions
from reports.submissions import agreements
from reports.submissions.submitting import sign_now


def add_submissions(
    evaluations: Mapping[str, Evaluation],
    people: Mapping[str, User],
    folder: Path,
    calendar: Calendar,
) -> None:
    official, reviewer = people[Role.OFFICIAL], people[Role.REVIEWER]
    test = evaluations["linerboard-mill"]
    agreements.agree(official, test.unit.facility, official.job_title)
    decisions.accept(sign_now(test, official), reviewer, "Both limits are met.")
    _a_year_at_the_kraft_mill(evaluations, people, folder, calendar)
    decisions.return_to_plant(
        sign_now(evaluations["chemical-plant-zones-design"], official),
        reviewer,
        "Please name the drawing that shows the two baffle walls.",
    )
    decisions.withdraw(
        sign_now(evaluations["chemical-plant-zones-concentrations"], official),
        official,
        "Signed before the laboratory had issued its final report.",
    )
    # Each person starts with the news that asks something of them.
    asking = Q(submission__status=Status.SUBMITTED, user=reviewer) | (
        Q(submission__status=Status.RETURNED, subject__endswith="returned")
    )
    Notification.objects.exclude(asking).update(read=True)


def _a_year_at_the_kraft_mill(
    evaluations: Mapping[str, Evaluation],
    people: Mapping[str, User],
    folder: Path,
    calendar: Calendar,
) -> None:
    """Its two long evaluations are left for the visitor to sign, as is a report that is not late."""
    preparer, unit = people[Role.PREPARER], evaluations["kraft-mill-ks"].unit
    kraft_mill.describe(unit, preparer, calendar.today)
    _approve_on_paper(evaluations["kraft-mill-ks"], preparer)
    for number, before in enumerate(range(SIGNED_QUARTERS, 0, -1)):
        first = calendar.earlier_test(before)
        if (first - calendar.unsafe_day).days == 1:
            _corrected_once(evaluations["kraft-mill-unsafe-day"], people)
        test = kraft_mill.add_test(unit, folder, number, first, preparer)
        signed = sign_now(test, people[Role.OFFICIAL])
        decisions.accept(signed, people[Role.REVIEWER], "The limit is met.")
    if calendar.today > due_date(calendar.last_half_year.last, subpart_g=False):
        signed = sign_now(evaluations["kraft-mill-half-year"], people[Role.OFFICIAL])
        decisions.accept(signed, people[Role.REVIEWER], "The report is complete.")
    kraft_mill.leave_waiting(unit, folder, SIGNED_QUARTERS, calendar.waiting_test, preparer)


def _approve_on_paper(initial_test: Evaluation, user: User) -> None:
    """What signing it would establish, without the PDF that would triple the first start."""
    for found in evaluate(build_study(initial_test)).determinations:
        approval = Determination(
            unit=initial_test.unit,
            kind=found.kind,
            data=dict(found.data),
            date=found.date or initial_test.events[-1],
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
    calm = "The wind is lighter than on any day of the test. KL is worked out for this day."
    on_the_storm = _answer_again(evaluation, calm, preparer)
    first = sign_now(evaluation, official)

    result = evaluate(build_study(evaluation))
    on_forms = (value for sheet in result.sheets for value in sheet.values())
    wind = next(value for value in on_forms if value.root().role == "wind")
    question = "This is very calm for a day on which high wind kept you off the basin."
    asked = decisions.comment(first, people[Role.REVIEWER], question, on=wind)
    decisions.return_to_plant(first, people[Role.REVIEWER], "Please check the wind speed.")
    decisions.comment(first, preparer, "It was copied from the wrong day of the log.", parent=asked)

    event.wind = measured
    changes.save(event, preparer)
    _answer_again(evaluation, on_the_storm, preparer)
    sign_now(evaluation, official, "The wind speed is corrected from the weather station's log.")


def _answer_again(evaluation: Evaluation, answer: str, user: User) -> str:
    """Answers the one warning whose figures have changed, and returns its earlier answer."""
    (warning,) = (f for f in evaluate(build_study(evaluation)).findings if f.outdated_answer)
    evaluation.answers[warning.key] = answer
    evaluation.answered_figures[warning.key] = warning.figures
    changes.save(evaluation, user)
    return warning.outdated_answer
