"""Runs inside an installation that a release's backup was restored to."""

import datetime

from facilities import zones
from forms_engine.methods.procedures import evaluate
from forms_engine.studies import build_study
from reports.models import Submission
from reports.submissions import changed_records


def remove_aerators_after_the_signed_test():
    """The plant's clock; then whether the report is flagged and has its fbio, before and after."""
    submission = Submission.objects.earliest("pk")
    signed = changed_records.signed_study(submission)

    def standing():
        study = build_study(submission.evaluation)
        is_same = abs(evaluate(study).fbio.number - submission.fbio) < 1e-12
        return {"flagged": changed_records.has_changed(signed, study), "same fbio": is_same}

    before, zone = standing(), submission.evaluation.unit.zones.first()
    zone.aerators -= 2
    zones.save_zone(zone, None, since=submission.last_date + datetime.timedelta(1))
    return [str(submission.facility.clock), before, standing()]
