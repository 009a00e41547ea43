"""What a change of the unit does to evaluations and signed reports of earlier days."""

import datetime
from dataclasses import replace

import pytest

from facilities import changes, zones
from facilities.inlets import add_inlet
from facilities.models import Determination, Inlet, Recovery, Zone
from forms_engine.core.study.file import dump_study, load_study
from forms_engine.opening import open_study
from forms_engine.studies import build_study, plain_unit
from measures.compounds import METHANOL
from measures.units import Quantity
from reports.pdf.document import document_html
from reports.submissions import agreements, changed_records, submitting
from tests.compliance.helpers import UNSAFE_DAY, characterized_basin
from tests.facilities.test_zone_history import divide, edit, june
from tests.factories import make_event, make_facility, make_member
from tests.forms_engine.web.helpers import open_example, text_of
from tests.reports.helpers import add_day


def is_flagged(submission):
    changed_records.check_some()
    submission.refresh_from_db()
    return submission.data_changed


@pytest.mark.parametrize(("since", "flagged"), [(june(3), False), (june(2), True), (None, True)])
def test_only_a_change_to_its_own_days_flags_a_signed_report(mill, since, flagged):
    submission = mill.sign()
    edit(mill.evaluation.unit, 1, since, aerator_power=Quantity(100, "hp"))
    assert is_flagged(submission) is flagged
    assert (mill.result().fbio.number == submission.fbio) is not flagged


def test_a_new_division_leaves_an_earlier_study_as_it_was(mill):
    unit = mill.evaluation.unit
    add_inlet(Inlet(unit=unit, zone=2), None)
    places = ["zone-2", "inlet"]
    changes.save(
        Recovery(unit=unit, compound=METHANOL, method="GC", matrix="Water", locations=places), None
    )
    mill.edit(
        entries={"mz-7~2025-06-02~67-56-1~z2": {"lines": {"4": {"value": 4.0, "reason": "Survey"}}}}
    )
    before = dump_study(build_study(mill.evaluation))
    divide(unit, 5, june(3))
    zones.move_zone(unit.zones.get(number=1), 1, None)
    mill.evaluation.refresh_from_db()
    assert dump_study(build_study(mill.evaluation)) == before
    assert (unit.inlets.get().zone, unit.recoveries.get().locations) == (None, ["inlet"])


def test_a_finding_on_the_changed_unit_does_not_bar_an_earlier_evaluation(db):
    evaluation = open_example("chemical-plant-inlet-outlet")
    unit, before = evaluation.unit, dump_study(build_study(evaluation))
    since = unit.events.last().date + datetime.timedelta(400)
    divide(unit, 3, since)
    unmixed = Determination(unit=unit, kind="mixing", data={"thoroughly_mixed": False}, date=since)
    changes.save(unmixed, None)
    assert dump_study(build_study(evaluation)) == before
    assert plain_unit(unit).determination("mixing").date == since


def test_entries_for_a_zone_do_not_follow_an_evaluation_into_another_division(mill, client):
    unit, typed = mill.evaluation.unit, {"lines": {"1": {"value": 4.0}}}
    mill.edit(
        entries={"mz-8~67-56-1~z2": typed, "mz-7~2025-06-02~67-56-1~z2": typed, "mz-8": typed}
    )
    divide(unit, 3, june(3))
    add_day(unit, june(3))
    client.force_login(mill.preparer)
    url = f"{mill.evaluation.get_absolute_url()}edit/"
    chosen = {
        "procedure": "three-zones",
        "compounds": METHANOL,
        "seen": client.get(url).context["seen"],
    }
    assert "this one has 2" in client.post(url, chosen | {"first": june(2)}).text
    client.post(url, chosen | {"first": june(3)})
    mill.evaluation.refresh_from_db()
    assert set(mill.evaluation.entries) == {"mz-7~2025-06-02~67-56-1~z2", "mz-8"}


def test_a_report_without_events_is_of_the_day_of_its_signing(db, blank_pages):
    evaluation = open_example("chemical-plant-exemption")
    facility = evaluation.unit.facility
    assert not evaluation.events
    official = make_member(facility, "official")
    agreements.agree(official, facility, "Manager")
    submission = submitting.sign_now(evaluation, official)
    edit(evaluation.unit, 1, facility.today(), depth=Quantity(9, "m"))
    assert not is_flagged(submission)


def test_a_change_inside_a_test_is_signed_printed_and_opened_elsewhere(mill, client):
    unit = mill.evaluation.unit
    add_day(unit, june(3))
    edit(unit, 2, june(3), aerator_power=Quantity(100, "hp"))
    mill.edit(events=["2025-06-02", "2025-06-03"])
    mill.answer_warnings()
    study = load_study(mill.sign().contents.study)
    printed = text_of(document_html(study, mill.result(), None))
    assert "Zones before 2025-06-03" in printed and "Zones from 2025-06-03" in printed
    opened = build_study(open_study(make_facility(), study, None)[0])
    assert replace(opened.unit, determinations=()) == study.unit
    client.force_login(mill.preparer)
    assert "as it then was" in client.get(mill.evaluation.get_absolute_url()).text


def test_an_evaluation_across_a_new_division_stops(mill, client):
    unit = mill.evaluation.unit
    zones.add_zone(Zone(unit=unit), None, since=june(3))
    make_event(unit, june(3))
    mill.edit(events=["2025-06-02", "2025-06-03"])
    assert [f.code for f in mill.result().findings if f.level == "stop"] == ["divided-anew"]
    study = build_study(mill.evaluation)
    assert load_study(dump_study(study)) == study
    client.force_login(mill.preparer)
    for page in ("", "operating/"):
        assert client.get(mill.evaluation.get_absolute_url() + page).status_code == 200
    assert client.get(f"{unit.events.last().get_absolute_url()}checks/").status_code == 200


def test_unsafe_days_and_what_if_take_the_unit_of_their_day(db, blank_pages, client):
    basin = characterized_basin()
    client.force_login(basin.official)
    edit(basin.unit, 1, datetime.date(2025, 8, 13), aerators=12)
    assert "The unit changed on 2025-08-13" in client.get(basin.url("what_if")).text
    later = client.post(basin.url("unsafe_day"), UNSAFE_DAY | {"date": "2025-08-13"})
    assert "only 12 installed" in later.text
    assert client.post(basin.url("unsafe_day"), UNSAFE_DAY).status_code == 302
