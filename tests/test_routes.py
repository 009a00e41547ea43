"""Walks every route as every kind of person, and holds it to the rule that it states."""

import datetime
import re
from contextlib import contextmanager

import pytest
from django.db import transaction
from django.test import Client
from django.urls import URLResolver, get_resolver

from compliance.models import DowntimeNote, ExcursionNote, Malfunction, OperatingRange, Parameter
from facilities import changes
from facilities.access import Right
from facilities.importing.models import Answer, Layout
from facilities.models import Compound, Determination, Inlet, LoggedDay, PastZone, Recovery, Stream
from forms_engine.models import Attachment
from forms_engine.studies import build_study
from measures.compounds import METHANOL
from reports.jobs import rendering, worker
from reports.submissions import keyring, submitting
from reports.verification import stored_copy
from tests import factories
from tests.facilities.importing.helpers import send
from tests.reports.helpers import make_mill, render_blank

PLANT = {"preparer", "official", "viewer"}
MEMBERS = PLANT | {"reviewer"}
SIGNED_IN = MEMBERS | {"administrator", "outsider"}
# Written out, and not read from the product, so that a change there must be made here too.
ADMITS = {
    "public": SIGNED_IN | {"anonymous"},
    "signed_in": SIGNED_IN,
    "administrator": {"administrator"},
    Right.READ: PLANT,
    Right.EDIT: {"preparer", "official"},
    Right.SIGN: {"official"},
    Right.READ_SUBMITTED: MEMBERS,
    Right.REVIEW: {"reviewer"},
    Right.MANAGE: {"administrator"},
}
# Parameters that name nothing of a facility's own.
SHARED = {"facility_id", "user_id", "sheet_key", "sha256"}
PARAMETER = re.compile(r"<(?:\w+:)?(\w+)>")
EMPTY_JSON = {"data": {"edits": []}, "content_type": "application/json"}
FILE = b"model output"
SECRET = "Confidential"


def walk(patterns, prefix="/"):
    for pattern in patterns:
        if isinstance(pattern, URLResolver):
            yield from walk(pattern.url_patterns, prefix + str(pattern.pattern))
        else:
            yield prefix + str(pattern.pattern), getattr(pattern.callback, "access_rule", None)


ROUTES = dict(walk(get_resolver().url_patterns))


def furnish(mill):
    """One of everything that a route can name. A new kind of parameter needs a line here."""
    facility, evaluation, unit = mill.facility, mill.evaluation, mill.evaluation.unit

    def made(record):
        return changes.save(record, None).pk

    sha256 = stored_copy.sha256(FILE)
    made(Attachment(evaluation=evaluation, sha256=sha256, name="kl.txt", size=12, data=FILE))
    mill.sign()
    mill.set_wind("9 mph")
    submission = mill.sign("Corrected.")
    mill.set_wind("10 mph")
    draft = rendering.queue(evaluation, mill.official, build_study(evaluation))
    preview = submitting.request_preview(evaluation, mill.official, "Corrected again.")
    while worker.render_next():
        pass
    event, other_unit = unit.events.get(), factories.make_unit(facility, "Other basin")
    day = changes.save(LoggedDay(unit=unit, date=event.date, readings={"ph": "5"}), None).date
    log = "Date,Flow (MGD)\n2025-07-01,25\n"
    return {
        "facility_id": facility.pk,
        "unit_id": unit.pk,
        "zone_id": unit.zones.first().pk,
        "past_zone_id": made(PastZone(unit=unit, number=1, until=datetime.date(2020, 1, 1))),
        "event_id": event.pk,
        "sample_id": event.samples.first().pk,
        "inlet_id": made(Inlet(unit=unit, number=2, zone=1)),
        "stream_id": made(Stream(unit=unit, name="Stream")),
        "recovery_id": made(Recovery(unit=unit, compound=METHANOL, method="GC", matrix="Water")),
        "determination_id": made(
            Determination(unit=unit, kind="mixing", data={"thoroughly_mixed": False})
        ),
        "parameter_id": (parameter := made(Parameter(unit=unit, key="ph", name="pH"))),
        "range_id": made(OperatingRange(unit=unit, parameter_id=parameter, start=day, minimum=6)),
        "excursion_note_id": made(ExcursionNote(unit=unit, date=day, cause="process")),
        "downtime_note_id": made(DowntimeNote(unit=unit, first=day, last=day, cause="known")),
        "malfunction_id": made(
            Malfunction(unit=unit, date=day, hours=2, equipment="process", description="Leak")
        ),
        "compound_id": made(Compound(facility=facility, key="own", name="Own compound")),
        "upload_id": send(other_unit, log).pk,
        "answer_id": Answer.objects.create(
            facility=facility, key="compound:iron", subject="Iron", answer="skip"
        ).pk,
        "layout_id": made(
            Layout(facility=facility, name="log.csv", fingerprint="0", given={"columns": {}})
        ),
        "evaluation_id": evaluation.pk,
        "sheet_key": mill.result().sheets[-1].key,
        "sha256": sha256,
        "submission_id": submission.pk,
        "rendering_id": {"drafts": draft.pk, "previews": preview.pk},
        "user_id": mill.viewer.pk,
        "fingerprint": keyring.key_store().current().certificate.fingerprint,
        "form_id": "mz-7",
        "token": "no-such-token",
    }


def address(route, values):
    def value(match):
        found = values[match[1]]
        if isinstance(found, dict):
            found = next(pk for word, pk in found.items() if f"/{word}/" in route)
        return str(found)

    return PARAMETER.sub(value, route)


def client_of(user):
    client = Client(raise_request_exception=False)
    if user:
        client.force_login(user)
    return client


@contextmanager
def undone(client):
    cookies = {name: morsel.value for name, morsel in client.cookies.items()}
    with transaction.atomic():
        yield
        transaction.set_rollback(True)
    client.cookies.clear()
    client.cookies.load(cookies)


def responses(client, url):
    """To a page, a fragment and an empty post. None leaves a trace for the next."""
    for method, headers in (("get", {}), ("get", {"HX-Request": "true"}), ("post", {})):
        body = EMPTY_JSON if method == "post" and url.endswith("/cells/") else {}
        with undone(client):
            response = getattr(client, method)(url, headers=headers, **body)
        yield f"{method} {url}{' (fragment)' * bool(headers)}", response


def sent_to_sign_in(response):
    return response.status_code == 401 or "/sign-in/?next=" in response.get("Location", "")


@pytest.fixture
def world(db, monkeypatch):
    monkeypatch.setattr("reports.jobs.rendering.render_pdf", render_blank)
    mill = make_mill(f"{SECRET} Mill", title=f"{SECRET} test")
    return mill, furnish(mill)


def test_every_route_states_its_rule():
    assert len(ROUTES) > 100
    assert [route for route, rule in ROUTES.items() if rule not in ADMITS] == []


def test_a_facility_s_routes_have_a_facility_s_rule_and_no_others_name_its_records():
    for route, rule in ROUTES.items():
        assert route.startswith("/facilities/<int:facility_id>/") == isinstance(rule, Right), route
        if not isinstance(rule, Right):
            assert set(PARAMETER.findall(route)) <= {"user_id", "token", "form_id", "fingerprint"}


def test_the_reviewer_s_routes_are_all_of_submissions():
    for route, rule in ROUTES.items():
        if rule in (Right.READ_SUBMITTED, Right.REVIEW):
            # The download gives a reviewer the submissions alone, which its own test shows.
            assert "/submissions/<int:submission_id>/" in route or route.endswith("/inspection/")


@pytest.mark.parametrize("who", sorted(ADMITS["public"]))
def test_each_person_gets_what_the_rule_says(world, who):
    mill, values = world
    user = {
        "anonymous": lambda: None,
        "administrator": lambda: factories.make_user("administrator", is_administrator=True),
        "outsider": lambda: factories.make_member(factories.make_facility(), *PLANT),
    }.get(who, lambda: getattr(mill, who))()
    client, wrong = client_of(user), []
    for route, rule in ROUTES.items():
        answers = dict(responses(client, address(route, values)))
        for request, response in answers.items():
            status = response.status_code
            if who in ADMITS[rule]:
                right = status < 500 and status != 403 and not sent_to_sign_in(response)
            elif who == "anonymous":
                right = sent_to_sign_in(response)
            else:
                right = status == (404 if who == "outsider" and isinstance(rule, Right) else 403)
            if who in ("anonymous", "outsider") and SECRET.encode() in response.getvalue():
                right = False
            if not right:
                wrong.append(f"{request}: {status}")
        # Otherwise a 404 for an outsider would prove nothing.
        found = any(response.status_code != 404 for response in answers.values())
        if who in ADMITS[rule] and isinstance(rule, Right) and not found:
            wrong.append(f"{route} was not found")
    assert wrong == []


def test_a_facility_s_records_cannot_be_reached_through_another_facility(world):
    _, theirs = world
    mill = make_mill("Own Mill")
    own, wrong = furnish(mill), []
    people = {
        "official": mill.official,
        "reviewer": mill.reviewer,
        "administrator": factories.make_user("administrator", is_administrator=True),
    }
    clients = {who: client_of(user) for who, user in people.items()}
    for route, rule in ROUTES.items():
        client = next(clients[who] for who in clients if who in ADMITS[rule])
        owned = set(PARAMETER.findall(route)) - SHARED if isinstance(rule, Right) else set()
        for swapped in {frozenset(owned), *(frozenset({name}) for name in owned)} - {frozenset()}:
            url = address(route, own | {name: theirs[name] for name in swapped})
            wrong += [
                f"{request}: {response.status_code}"
                for request, response in responses(client, url)
                if response.status_code not in (404, 405)
            ]
    assert wrong == []
