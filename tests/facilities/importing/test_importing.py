import datetime

import pytest

from facilities import chain, changes
from facilities.event_edits import set_event_field
from facilities.importing import committing, previews, undoing
from facilities.importing.models import Line
from facilities.models import Sample, ZoneReading
from measures.errors import InputError
from measures.units import Quantity
from tests.facilities.importing.helpers import HEADER, LAB, LOG, import_file, plan_of, send
from tests.factories import make_event, make_member, make_sample

JUNE_2 = datetime.date(2025, 6, 2)


def inlet(*values, header=HEADER, location="Inlet"):
    return "\n".join([header, *(f"{location},2025-06-02,Methanol,{v},mg/L" for v in values)])


def flow(number):
    return f"Date,Flow (MGD)\n2025-06-02,{number}"


def replicates():
    return [(s.replicate, s.value and s.value.number) for s in Sample.objects.all()]


def test_both_files_make_one_set_of_events(unit):
    import_file(unit, LAB)
    import_file(unit, LOG, "operations.csv")
    assert (unit.events.count(), Sample.objects.count(), ZoneReading.objects.count()) == (
        16,
        140,
        64,
    )
    event = unit.events.get(date="2025-06-03")
    assert (event.flow, event.source) == (Quantity(24.3, "MGD"), "operations.csv, row 3")
    absent = event.samples.get(compound="123-38-6")
    assert (absent.value, absent.detected, absent.qualifier) == (None, False, "U")
    assert (absent.mdl, absent.source) == (Quantity(1, "mg/L"), "lab.csv, row 14")
    assert chain.verify(unit.facility).intact


def test_a_preview_writes_nothing(unit):
    assert plan_of(unit, LAB).counts == {"created": 140}
    assert not unit.events.exists()


def test_the_same_values_again_add_nothing(unit):
    import_file(unit, inlet(100, 104, 104))
    assert plan_of(unit, inlet(104, 100, 104)).counts == {"unchanged": 3}
    assert plan_of(unit, inlet(100000).replace("mg/L", "ug/L")).counts == {"unchanged": 1}
    with pytest.raises(InputError, match="nothing new"):
        import_file(unit, inlet(100, 104, 104))
    assert replicates() == [(1, 100), (2, 104), (3, 104)]


@pytest.mark.parametrize(
    ("choice", "expected"),
    [("replace", [(1, 100), (2, 110)]), ("add", [(1, 100), (2, 104), (3, 110)])],
)
def test_a_differing_result(unit, choice, expected):
    import_file(unit, inlet(100, 104))
    assert plan_of(unit, inlet(110, 100), existing="keep").counts == {"skipped": 1, "unchanged": 1}
    import_file(unit, inlet(110, 100), existing=choice)
    assert replicates() == expected


@pytest.mark.parametrize("order", [("Inlet", "Inlet DUP"), ("Inlet DUP", "Inlet")])
def test_a_field_duplicate_in_another_file_replaces_nothing(unit, order):
    for location in order:
        import_file(unit, inlet(104 if "DUP" in location else 100, location=location))
    assert replicates() == [(1, 100), (2, 104)]


def test_a_sample_taken_at_another_time_replaces_nothing(unit):
    for value, time in ((100, "08:00"), (104, "16:00")):
        import_file(unit, inlet(value, header=f"{HEADER},Time") + f",{time}")
    assert replicates() == [(1, 100), (2, 104)]


def test_a_detection_that_replaces_a_non_detect_drops_its_qualifier(unit):
    import_file(unit, inlet("0.5 U"))
    import_file(unit, inlet(3))
    sample = Sample.objects.get()
    assert (sample.detected, sample.qualifier, sample.value.number) == (True, "", 3)


def test_impossible_figures_stop_the_import_unless_left_out(unit):
    upload = send(
        unit, "Date,Flow (MGD),Temp (C),Zone 3 aerators,Wind (mph)\n2025-06-02,0,140,7,60"
    )
    plan = previews.preview(upload).plan
    assert plan.counts == {"problem": 3, "created": 1}
    with pytest.raises(InputError, match="cannot be read"):
        committing.commit(upload, plan.fingerprint(), None)
    assert not unit.events.exists()
    committing.commit(upload, plan.fingerprint(), None, skip_problems=True)
    assert (unit.events.get().flow, unit.events.get().wind.number) == (None, 60)


def test_a_stale_preview_is_refused(unit):
    event = make_event(unit, JUNE_2, flow="20 MGD")
    upload = send(unit, flow(25))
    fingerprint = previews.preview(upload).plan.fingerprint()
    set_event_field(event, "flow", Quantity(21, "MGD"), None)
    with pytest.raises(committing.StalePreview):
        committing.commit(upload, fingerprint, None)
    assert unit.events.get().flow.number == 21


def test_a_failure_half_way_leaves_nothing(unit, monkeypatch):
    def fail(*_):
        raise OSError("disk full")

    monkeypatch.setattr(committing, "summarize", fail)
    with pytest.raises(OSError, match="disk full"):
        import_file(unit, LAB)
    assert (unit.events.count(), Line.objects.count(), unit.uploads.get().state) == (
        0,
        0,
        "preview",
    )


@pytest.mark.parametrize("step", [1, -1])
def test_undoing_both_files_in_either_order_empties_the_unit(unit, step):
    for upload in [import_file(unit, LAB), import_file(unit, LOG, "log.csv")][::step]:
        undoing.undo(upload, None)
    assert not unit.events.exists()
    assert chain.verify(unit.facility).intact
    with pytest.raises(InputError, match="already"):
        undoing.undo(upload, None)


def test_undo_puts_back_what_was_replaced(unit):
    event = make_event(unit, JUNE_2, flow="20 MGD")
    make_sample(event, "inlet", "90 mg/L", mdl="1 mg/L")
    for content in (flow(25), inlet("ND")):
        undoing.undo(import_file(unit, content), None)
    event, sample = unit.events.get(), Sample.objects.get()
    assert (event.flow.number, event.source, event.source_url) == (20, "", "")
    assert (sample.value.number, sample.detected, sample.mdl.number, sample.source) == (
        90,
        True,
        1,
        "",
    )


def test_undo_keeps_later_edits(unit):
    lab, log = import_file(unit, LAB), import_file(unit, LOG, "log.csv")
    event = unit.events.get(date=JUNE_2)
    set_event_field(event, "wind", Quantity(3, "mph"), None)
    set_event_field(event, "oxygen", Quantity(2, "mg/L"), None, zone=1)
    sample = event.samples.get(location="outlet")
    sample.value = Quantity(2, "mg/L")
    changes.save(sample, None)
    assert [len(undoing.undo(upload, None).kept) for upload in (lab, log)] == [1, 1]
    event = unit.events.get()
    assert (event.flow, event.wind.number, event.samples.get().value.number) == (None, 3, 2)
    assert (event.zones.get().temperature, event.zones.get().oxygen.number) == (None, 2)


@pytest.mark.parametrize("content", [flow, inlet])
def test_an_undone_value_does_not_come_back_with_a_later_undo(unit, content):
    first, second = import_file(unit, content(25), "a.csv"), import_file(unit, content(26), "b.csv")
    assert len(undoing.undo(first, None).kept) == 1
    holder = unit.events.get() if content is flow else Sample.objects.get()
    assert holder.source == "b.csv, row 2"
    undoing.undo(second, None)
    assert not unit.events.exists()


def test_a_non_detect_gets_the_limit_at_which_the_facility_counts_it(unit):
    unit.facility.non_detect_level = "reporting_limit"
    changes.save(unit.facility, None)
    assert plan_of(unit, inlet("ND", header=f"{HEADER},MDL") + ",0.1").counts["note"] == 1
    import_file(unit, inlet("<0.5"))
    assert Sample.objects.get().reporting_limit == Quantity(0.5, "mg/L")


def test_a_log_that_differs_is_not_offered_replicates(client, unit):
    import_file(unit, flow(25))
    client.force_login(make_member(unit.facility, "official"))
    page = client.get(send(unit, flow(26)).get_absolute_url()).text
    assert "Keep them, and skip" in page and "as replicates" not in page
