"""A preparer hands a finished evaluation over to the facility's signing officials."""

from accounts.models import User
from facilities import chain, changes
from facilities.access import Right, people_with
from forms_engine.models import Evaluation
from forms_engine.studies import build_study
from measures.errors import InputError
from reports.jobs import notifications
from reports.submissions import submitting


def ask_for_signature(evaluation: Evaluation, preparer: User) -> list[User]:
    """Returns the officials. One who has not yet read an earlier request is not told again."""
    facility = evaluation.unit.facility
    officials = list(people_with(facility, Right.SIGN).exclude(pk=preparer.pk))
    if not officials:
        raise InputError("There is no signing official to ask. An administrator can name one.")
    submitting.require_ready(evaluation, build_study(evaluation))
    with chain.locked(facility.pk):
        if not Evaluation.objects.filter(pk=evaluation.pk).exists():
            raise changes.Conflict("Someone has deleted this evaluation.")
        waiting = set(notifications.signature_requests(evaluation).values_list("user", flat=True))
        if untold := [official for official in officials if official.pk not in waiting]:
            notifications.tell(
                untold,
                evaluation,
                f"{preparer} asks you to review and sign",
                "The evaluation is complete. Nothing is submitted until you sign it.",
            )
            changes.log(facility, preparer, "asked for a signature on", evaluation)
    return officials
