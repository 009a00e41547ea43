import datetime
import re
from dataclasses import replace

import pytest

from compliance.next_test.carrying import sorted_out
from compliance.templatetags.next_test_panels import in_unit_of
from facilities import changes, zones
from facilities.importing.models import Upload
from forms_engine.core.study.inputs import Entry, SheetEntries
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.studies import build_study
from tests.compliance.quarterly import files_of, mill_with_a_test, set_clock, uploaded
from tests.facilities.importing.helpers import LAB, import_file
from tests.factories import make_member
from tests.forms_engine.helpers import example
from tests.forms_engine.web.helpers import EXAMPLE_NAMES, text_of

JULY = ["2025-07-13", "2025-07-14", "2025-07-15"]


@pytest.fixture
def mill(db, blank_pages, client, monkeypatch):
    set_clock(monkeypatch, "2025-07-20")
    found = mill_with_a_test(J=2.5)
    client.force_login(found.official)
    return found


def preview(client, mill, files):
    return client.post(mill.url(), {"file": uploaded(files)}, follow=True)


def ticked(page):
    return re.findall(r'name="day" value="([\d-]+)" id="day-\d+" checked', page.text)


def go_on(client, page, **more):
    """Presses the preview's button."""
    action = re.search(r'formaction="([^"]+)"', page.text)[1]
    fields = dict(re.findall(r'name="(fingerprint)" value="(\w+)"', page.text))
    return client.post(action, fields | {"day": ticked(page)} | more, follow=True)


def drafts():
    return Evaluation.objects.filter(submissions=None)


def test_two_files_become_a_test_like_the_last(client, mill):
    # What has become of the signed evaluation's draft is not what was signed.
    earlier = mill.signed.evaluation
    earlier.entries["kl-settings"]["lines"]["J"]["value"] = 4
    changes.save(earlier, None)
    page = preview(client, mill, files_of())
    assert "Oxygen transfer rating of the aerators: 2.5" in text_of(page.text)
    assert not mill.unit.events.filter(date__in=JULY)
    result = text_of(go_on(client, page).text)
    made = drafts().get()
    assert (made.title, made.procedure) == ("Quarterly test, 2025 Q3", "zone-concentrations")
    assert made.events == JULY
    assert made.entries == {"kl-settings": {"lines": {"J": {"value": 2.5}}}}
    same_days = replace(example("kraft-mill"), events=example("kraft-mill").events[11:14])
    by_hand = evaluate(replace(same_days, entries=build_study(made).entries)).fbio.number
    assert f"{by_hand:.4f} {mill.signed.fbio:.4f}" in result
    assert "under new dates" not in result
    assert "Carried over from it" in result and "Sampling for 2025 Q3 In time" in result

    go_on(client, page)  # Back, and the button again
    assert drafts().get() == made


def test_a_stale_preview_or_no_ticked_day_does_nothing(client, mill):
    page = preview(client, mill, files_of())
    for wrong, words in (
        ({"day": []}, "Tick at least one day"),
        ({"day": ["soon"]}, "Tick at least one day"),
        ({"day": ["2025-05-03"]}, "after the last signed test"),
        ({"fingerprint": "0"}, "Nothing was imported"),
    ):
        assert words in go_on(client, page, **wrong).text
    assert not drafts() and not Upload.objects.exclude(state="preview")


def test_files_without_a_new_test_say_so(client, mill):
    assert "there is no test to evaluate" in preview(client, mill, files_of("04")).text
    assert "there is no test" in preview(client, mill, {"log.csv": files_of()["log.csv"]}).text
    assert "Choose the laboratory" in client.post(mill.url()).text


def test_the_preview_names_the_operating_data_that_a_day_lacks(client, mill):
    files = files_of()
    assert 'id="lacking"' not in preview(client, mill, files).text
    lacks = "flow, wind, temperature, biomass, production, aerators running."
    only_lab = preview(client, mill, {"lab.csv": files["lab.csv"]})
    assert f"{', '.join(JULY)}: {lacks}" in text_of(only_lab.text)
    files["log.csv"] = re.sub(r"2025-07-14.*\n", "", files["log.csv"])
    assert f"you import. 2025-07-14: {lacks}" in text_of(preview(client, mill, files).text)


def test_a_preview_left_open_is_no_task_once_its_files_are_imported(client, mill):
    preview(client, mill, files_of())
    assert "2 files are uploaded, but not imported" in client.get("/").text
    go_on(client, preview(client, mill, files_of()))
    assert "not imported" not in client.get("/").text


def test_the_signer_is_told_of_the_last_tests_results_under_new_dates(client, mill):
    files = files_of()
    header, *rows = LAB.splitlines(True)
    again = [row.replace("06/02/", "07/13/") for row in rows if "06/02/" in row]
    others = [row for row in files["lab.csv"].splitlines(True)[1:] if "07/13/" not in row]
    files["lab.csv"] = "".join([header, *again, *others])
    page = text_of(go_on(client, preview(client, mill, files)).text)
    assert "under new dates. Results of 2025-05-02 and 2025-07-13 Beside the last" in page


def test_the_result_says_when_the_zones_have_changed(client, mill):
    page = go_on(client, preview(client, mill, files_of()))
    assert 'id="zones-changed"' not in page.text
    zone = mill.unit.zones.get(number=1)
    zone.aerators += 2
    zones.save_zone(zone, None, since=datetime.date(2025, 7, 1))
    assert 'id="zones-changed"' in client.get(page.request["PATH_INFO"]).text


@pytest.mark.parametrize(
    ("signed", "now", "converted"),
    [
        ("7.932 kg/Mg", "15.19 lb/ton", "15.86 lb/ton"),
        ("−0.6120 kg/Mg", "4.986 lb/ton", "−1.224 lb/ton"),
        ("14.78 lb/ton", "15.19 lb/ton", ""),
        ("0.9149 ", "0.9216 ", ""),
        ("3.310 %", "15.19 lb/ton", ""),
        ("2.832 kg/Mg", "", ""),
    ],
)
def test_a_last_test_in_other_units_is_converted(signed, now, converted):
    assert in_unit_of(signed, now) == converted


def test_a_day_without_its_zones_starts_unticked(client, mill):
    files = files_of()
    files["lab.csv"] = re.sub(r"Zone \d,07/15.*\n", "", files["lab.csv"])
    page = preview(client, mill, files)
    assert ticked(page) == JULY[:2]
    assert "2025-07-15 no results from the zones" in text_of(page.text)


def test_results_on_record_need_no_files(client, mill):
    for name, text in files_of().items():
        import_file(mill.unit, text, name)
    assert ticked(client.get(mill.url())) == JULY
    assert ticked(preview(client, mill, files_of())) == JULY
    client.force_login(make_member(mill.unit.facility, "preparer"))
    page = client.post(mill.url(), {"step": "recorded", "day": JULY}, follow=True)
    assert drafts().get().events == JULY and "Continue to the PDF" not in page.text


def test_days_recorded_before_the_results_take_them_later(client, mill, monkeypatch):
    set_clock(monkeypatch, "2025-08-20")
    assert "Overdue" in client.get("/").text
    for first, last, words in (
        ("2025-07-15", "2025-07-13", "ends before it starts"),
        ("2025-08-20", "2025-08-25", "has not come yet"),
        ("2025-05-04", "2025-05-06", "last signed test ended"),
        (JULY[0], JULY[2], "The days are recorded"),
    ):
        posted = {"step": "sampled", "first": first, "last": last}
        assert words in client.post(mill.url(), posted, follow=True).text
    home = text_of(client.get("/").text)
    assert "Overdue" not in home and "Due by 2025-09-13" in home
    begun = drafts().get()
    go_on(client, preview(client, mill, files_of()))
    assert drafts().get() == begun and drafts().get().events == JULY


def test_a_second_test_in_a_quarter_may_follow_an_excursion(client, mill):
    page = preview(client, mill, files_of("06"))
    assert "2025 Q2 has its signed test already" in page.text
    go_on(client, page, after_excursion="on")
    assert evaluate(build_study(drafts().get())).sheet("s-limit")["after_excursion"].plain is True


def test_without_a_signed_test_it_leads_to_a_new_evaluation(client, mill):
    mill.unit.determinations.update(retracted=True)
    assert client.get(mill.url()).url == mill.url("evaluations:new")


def test_answers_overrides_and_a_day_s_entries_stay_behind_and_are_named():
    entries = {
        "kl-settings": SheetEntries({"J": Entry(2.5), "model_listing": Entry("0" * 64)}),
        "s-limit": SheetEntries(
            {
                "confirmed": Entry(True),
                "after_excursion": Entry(True),
                "fbio": Entry(0.99, reason="From another model"),
            }
        ),
        "mz-7~2025-06-02~67-56-1~z1": SheetEntries({"3": Entry(20.0)}),
        "c-collection": SheetEntries({"suppressed": Entry(True)}),
    }
    study = replace(example("kraft-mill"), entries=entries, answers={"a": "Seen.", "b": "Seen."})
    last = sorted_out(None, study)
    assert last.carried() == {"kl-settings": SheetEntries({"J": Entry(2.5)})}
    assert [each.key for each in last.optional] == ["c-collection"]
    assert last.left_behind == [
        "2 answers to warnings",
        "1 override or entry with a reason",
        "1 entry for a single day or zone",
        "The file on “The model's input and output listing”",
        "“This test follows a monitoring parameter excursion”: yes",
    ]


# Neither an unsafe day nor a monitoring report is ever the last test.
@pytest.mark.parametrize("name", [n for n in EXAMPLE_NAMES if not re.search("unsafe|half-year", n)])
def test_nothing_dated_is_ever_carried_or_offered(name):
    last = sorted_out(None, example(name))
    assert not re.search(r"\d{4}-\d\d-\d\d", repr([last.carried(), last.optional]))
    assert last.procedure != "e-initial-test"


def test_back_and_start_again_opens_the_same_draft(client, mill):
    first = datetime.date(2025, 5, 2)
    posted = {"procedure": "zone-concentrations", "compounds": "67-56-1", "first": first}
    urls = [client.post(mill.url("evaluations:new"), posted).url for _ in range(2)]
    assert urls == [drafts().get().get_absolute_url()] * 2
    client.post(mill.url("evaluations:new"), posted | {"title": "Another"})
    assert drafts().count() == 2


@pytest.mark.parametrize("headers", [{}, {"HX-Request": "true"}])
def test_a_page_and_its_fragment_are_cached_apart(client, mill, headers):
    assert "HX-Request" in client.get(mill.url("evaluations:new"), headers=headers)["Vary"]
