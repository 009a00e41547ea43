"""What the tests put into an installation and read back. These run inside it."""

import hashlib
import json

from django.apps import apps
from django.urls import reverse

from accounts.models import User
from facilities import chain, changes
from facilities.models import Change, Event, Facility
from forms_engine.methods.procedures import evaluate
from forms_engine.studies import build_study
from reports.submissions import agreements, submitting
from tests import factories
from tests.accounts.helpers import give_second_factor
from tests.forms_engine.web.helpers import open_example


def kraft_mill(days=2, preparers=1):
    """The made-up mill, with an evaluation of its first days and a person in each role."""
    evaluation = open_example("kraft-mill")
    evaluation.events = evaluation.events[:days]
    answer_warnings(evaluation)
    facility = evaluation.unit.facility
    factories.make_user("administrator", email="administrator@example.org", is_administrator=True)
    factories.make_member(facility, "official", email="official@example.org", job_title="Manager")
    give_second_factor(factories.make_member(facility, "reviewer", email="reviewer@example.org"))
    for number in range(preparers):
        factories.make_member(facility, "preparer", email=f"preparer-{number}@example.org")
    return {
        "evaluation": evaluation.get_absolute_url(),
        "events": [event.get_absolute_url() for event in evaluation.unit.events.all()],
    }


def answer_warnings(evaluation):
    findings = evaluate(build_study(evaluation)).findings
    warnings = [finding.key for finding in findings if finding.level == "warning"]
    evaluation.answers = dict.fromkeys(warnings, "Made-up data, for trying the product.")
    changes.save(evaluation, None)


def sign_first_evaluation():
    official = User.objects.get(email="official@example.org")
    evaluation = apps.get_model("forms_engine.Evaluation").objects.earliest("pk")
    agreements.agree(official, evaluation.unit.facility, official.job_title)
    submission = submitting.sign_now(evaluation, official, "Made-up data: 30 °C, 5 µg/L.")
    return {
        "submission": submission.get_absolute_url(),
        "pdf": reverse("reports:pdf", args=[submission.facility_id, submission.pk]),
    }


def add_and_delete_event():
    """The id that it had."""
    event = factories.make_event(Event.objects.first().unit)
    event_id = event.pk
    changes.delete(event, None)
    return event_id


def digests():
    """Of each table's rows, as the product's own models read them."""

    def plain(value):
        return bytes(value).hex() if isinstance(value, bytes | memoryview) else repr(value)

    found = {}
    for model in apps.get_models():
        if model._meta.label not in ("sessions.Session", "accounts.CacheEntry"):
            rows = list(model._base_manager.order_by("pk").values())
            text = json.dumps(rows, default=plain, sort_keys=True)
            found[model._meta.label] = hashlib.sha256(text.encode()).hexdigest()
    return found


def notes():
    """Each event's note, the notes that the log tells of, and whether the log verifies."""
    logged = (json.loads(after) for after in Change.objects.values_list("after", flat=True))
    return {
        "stored": {event.get_absolute_url(): event.note for event in Event.objects.all()},
        "logged": [entry["note"] for entry in logged if entry.get("note")],
        "intact": all(chain.verify(facility).intact for facility in Facility.objects.all()),
    }
