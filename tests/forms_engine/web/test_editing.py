"""Saving what is typed on an evaluation's pages."""

import json

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from hypothesis import given
from hypothesis import strategies as st

from facilities import chain, changes, zones
from forms_engine.attachments import attachment_bytes
from forms_engine.core.forms.lines import Line
from forms_engine.core.sheets.findings import Finding
from forms_engine.core.study.inputs import Entry
from forms_engine.editing.texts import entry_text, typed_entry, units_for
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.opening import open_study
from forms_engine.studies import build_study
from measures.units import Quantity
from tests.factories import make_facility, make_member
from tests.forms_engine.web.helpers import LivePage, attribute, open_example, text_of

FORM_7 = "mz-7~2025-06-02~67-56-1~z1"
FLOW = Line("4", "Flow", "m3/s")


def page_of(client, evaluation, sheet):
    return LivePage(client, f"{evaluation.get_absolute_url()}forms/{sheet}/")


def result_of(evaluation):
    evaluation.refresh_from_db()
    return evaluate(build_study(evaluation))


@pytest.mark.parametrize(
    ("text", "unit", "entry"),
    [
        (" 1,250 ", "gpm", Entry(1250.0, "gpm")),
        ("3.6 x 10^-6", "m3/s", Entry(3.6e-6)),
        ("25 mgd", "gpm", Entry(25.0, "MGD")),
        ("25mgd", "gpm", Entry(25.0, "MGD")),
        ("40 scfm", "", Entry(40.0, "scfm")),
        ("25 ft", "gpm", Entry("25 ft", "gpm")),
        ("1e22", "", Entry("1e+22")),
        ("", "MGD", Entry("", "MGD")),
        ("", "m3/s", None),
    ],
)
def test_what_is_typed_becomes_an_entry(text, unit, entry):
    assert typed_entry(FLOW, text, unit) == entry


@given(st.one_of(st.text(max_size=12), st.floats().map(repr)), st.sampled_from(units_for("m3/s")))
def test_an_entry_reads_back_from_its_own_field(text, unit):
    entry = typed_entry(FLOW, text, unit)
    assert typed_entry(FLOW, entry_text(entry), entry.unit if entry else "") == entry


def test_a_value_in_another_unit_is_converted_kept_as_typed_and_logged(client, mill):
    page = page_of(client, mill, FORM_7)
    assert page.type(f"entry/{FORM_7}:3", "500", "ft") == {"state": "saved", "seen": "500 ft"}
    assert result_of(mill).sheet(FORM_7)["3"].plain == pytest.approx(152.4)
    assert "= 152.4 m" in page.text
    (label, text), *others = json.loads(changes.history(mill).first().after).items()
    assert (text, others) == ("500 ft", []) and label.startswith("Form 7 (2025-06-02")
    assert chain.verify(mill.unit.facility).intact


def test_text_in_a_number_field_stays_and_bars_the_result(client, mill):
    page_of(client, mill, FORM_7).type(f"entry/{FORM_7}:3", "wide")
    page = page_of(client, mill, FORM_7)
    assert 'value="wide"' in page.html and "Zone 1: “wide” is not a number" in page.text
    assert result_of(mill).fbio.state == "barred"


def test_one_answer_serves_a_whole_group_of_warnings(client, mill):
    LivePage(client, f"{mill.get_absolute_url()}operating/").type(
        "event/2025-06-02/event/wind", "60", "mph"
    )
    LivePage(client, f"{mill.get_absolute_url()}operating/").type(
        "event/2025-06-03/event/wind", "31", "m/s"
    )
    page = LivePage(client, mill.get_absolute_url())
    assert "Your answer, for all 2" in page.text
    cell = attribute(page.html, "data-cell", "unlikely@")
    assert page.type(cell, "A storm.")["state"] == "saved"
    assert [f.answer for f in result_of(mill).findings if f.code == "unlikely"] == ["A storm."] * 2
    assert page.type(cell, "No storm.")["state"] == "conflict"


def test_a_warnings_figures_keep_their_signs_and_exponents():
    warning = Finding("warning", "x", "KL is −3.6×10⁻⁶ m/s on 12,346 m², not 0.5.")
    assert warning.numbers == ["−3.6×10⁻⁶", "12,346", "0.5"]


def blow(client, mill, mph, day="2025-06-02"):
    """Sets the wind, and returns the overview with the name of the answer to its warning."""
    operating = LivePage(client, f"{mill.get_absolute_url()}operating/")
    assert operating.type(f"event/{day}/event/wind", mph, "mph")["state"] == "saved"
    page = LivePage(client, mill.get_absolute_url())
    return page, attribute(page.html, "data-cell", "unlikely@")


def test_an_answer_lapses_when_the_warnings_figures_change(client, mill):
    page, cell = blow(client, mill, "60")
    page.type(cell, "A storm.")
    assert result_of(mill).obstacles == []

    blow(client, mill, "9", day="2025-06-03")
    assert result_of(mill).obstacles == []

    page, cell = blow(client, mill, "62")
    assert result_of(mill).obstacles == ["1 answer needs confirming"]
    assert "A storm. The warning's figures have changed" in page.text

    assert page.send(action="confirm", target=cell, seen="A storm.")["problem"] == ""
    assert result_of(mill).obstacles == []
    assert "figures have changed" not in page.text


def test_an_answer_from_a_page_with_old_figures_does_not_count(client, mill):
    old_page, old_cell = blow(client, mill, "60")
    blow(client, mill, "62")
    assert old_page.type(old_cell, "A storm.")["state"] == "saved"
    assert result_of(mill).obstacles == ["1 answer needs confirming"]


def test_answers_from_a_study_file_lapse_too(db):
    evaluation = open_example("kraft-mill-unsafe-day")
    evaluation.answered_figures = {}
    bare = open_study(make_facility("Another"), build_study(evaluation), None, [])[0]
    assert result_of(bare).obstacles == []
    event = bare.unit.events.get(date="2025-08-12")
    event.wind = Quantity(event.wind.number + 5, event.wind.unit)
    changes.save(event, None)
    assert result_of(bare).obstacles == ["1 answer needs confirming"]


def test_a_page_from_before_the_zones_moved_cannot_save(client, mill):
    page = page_of(client, mill, FORM_7)
    zones.move_zone(mill.unit.zones.first(), 1, None)
    page.send(edits=json.dumps([{"cell": f"entry/{FORM_7}:3", "text": "5", "seen": ""}]))
    assert page.response.status_code == 409
    assert FORM_7 not in Evaluation.objects.get().entries


def test_rows_are_not_removed_or_written_behind_someones_back(client, enter):
    evaluation, sheet = enter(open_example("chemical-plant-batch-tests")), "c-batch~67-56-1"
    rows = len(evaluation.entries[sheet]["rows"])
    mine, theirs, stale = (page_of(client, evaluation, sheet) for _ in range(3))

    def remove_first(page):
        seen = attribute(page.html, "data-seen", 'id="form-table"')
        return page.send(action="remove-row", target=sheet, number="1", seen=seen)["problem"]

    theirs.type(f"entry/{sheet}:left_out.1", "Spilled")
    assert "has just changed this table" in remove_first(mine)
    assert remove_first(mine) == ""
    assert len(result_of(evaluation).sheet(sheet).rows) == rows - 1
    stale.send(
        edits=json.dumps([{"cell": f"entry/{sheet}:left_out.3", "text": "Late", "seen": ""}])
    )
    assert stale.response.status_code == 409


@pytest.mark.parametrize(
    "edit",
    [
        {"cell": "entry/mz-7:30"},
        {"cell": "entry/no-such-form:1"},
        {"cell": "entry/mz-5:C.11"},
        {"cell": "entry/kl-settings:model_listing"},
        {"cell": "entry/kl-settings:d", "unit": "mph"},
        {"cell": "entry/kl-settings:model_name", "text": "x" * 5001},
        {"cell": "answer/[1]"},
        {"cell": 'answer/{"\\u0000": ""}'},
        {"cell": "event/2025-08-12/event/wind"},
        {"cell": "event/soon/event/wind"},
        {"cell": "event/2025-06-02/event/date"},
    ],
)
def test_an_edit_that_fits_no_input_is_refused(client, mill, edit):
    before = changes.history(mill.unit.facility).count(), mill.entries
    page = LivePage(client, mill.get_absolute_url())
    answer = page.send(edits=json.dumps([{"text": "1", "seen": ""} | edit]))
    assert answer["outcomes"][edit["cell"]]["state"] == "invalid"
    assert (changes.history(mill.unit.facility).count(), Evaluation.objects.get().entries) == before


def test_a_garbled_request_gets_a_message(client, mill):
    page = LivePage(client, mill.get_absolute_url())
    for edits in ("{", "[1]", '[{"cell": 1}]', '[{"cell": "a", "seen": "", "text": "\\u0000"}]'):
        assert page.send(edits=edits)["message"].startswith("What was typed")
    calculator = LivePage(client, "/forms/mz-5/")
    assert calculator.send(entries="[]")["message"] == "entries must be an object."


def test_a_viewer_gets_no_fields_and_cannot_save(client, mill):
    client.force_login(make_member(mill.unit.facility, "viewer"))
    base = mill.get_absolute_url()
    for url in (base, f"{base}operating/", f"{base}forms/{FORM_7}/", f"{base}trace/?of={FORM_7}:5"):
        html = client.get(url).content.decode()
        assert "data-cell" not in html and "data-action" not in html
    assert client.post(f"{base}save/").status_code == 403


def test_an_attachment_is_kept_while_a_line_names_it_and_is_copied(client, mill):
    page = page_of(client, mill, "kl-settings")
    page.type("entry/kl-settings:source", "model")
    target = "entry/kl-settings:model_listing"
    page.send(action="attach", target=target, file=SimpleUploadedFile("<run>.html", b"<p>KL"))
    (sha256,) = attachment_bytes(mill)
    response = client.get(f"{mill.get_absolute_url()}attachments/{sha256}/")
    assert response.content == b"<p>KL" and response["Content-Disposition"].startswith("attachment")
    assert "&lt;run&gt;.html" in page.html
    client.post(f"{mill.get_absolute_url()}copy/")
    page.send(
        action="attach", target=target, seen=sha256, file=SimpleUploadedFile("b.txt", b"second")
    )
    assert list(attachment_bytes(mill).values()) == [b"second"]
    assert attachment_bytes(Evaluation.objects.get(title__startswith="Copy")) == {sha256: b"<p>KL"}


def test_entries_of_a_form_that_has_gone_can_be_discarded(client, mill):
    page_of(client, mill, FORM_7).type(f"entry/{FORM_7}:3", "100")
    changes.delete(mill.unit.events.first(), None)
    assert client.get(f"{mill.get_absolute_url()}forms/{FORM_7}/").url == mill.get_absolute_url()
    page = LivePage(client, mill.get_absolute_url())
    page.send(action="forget", target=attribute(page.html, "data-target", '"forget"'))
    assert FORM_7 not in Evaluation.objects.get().entries and "is not used" not in page.text


def test_a_series_waits_for_its_open_questions(client, user):
    client.force_login(user)
    page = LivePage(client, "/forms/mz-12/")
    seen = attribute(page.html, "data-seen", 'id="form-table"')

    def upload(**chosen):
        file = SimpleUploadedFile("batch.csv", b"Time (min);C (mg/L)\n0;1,234\n5;0,5\n10;0,25\n")
        return page.send(action="read-series", target="mz-12", seen=seen, file=file, **chosen)

    assert upload()["problem"] == "Answer the question above."
    file = SimpleUploadedFile("batch.csv", b"Time (min);C (mg/L)\n0;1,234\n5;0,5\n10;0,25\n")
    ((question, _),) = (
        client.post("/forms/mz-12/series/", {"file": file}).context["parsed"].questions
    )
    answer = f"answer-{question.key}"
    assert "row 3, column C (mg/L): “0,5” is not a number" in upload(**{answer: "point"})["problem"]
    rows = json.loads(upload(**{answer: "comma"})["entries"])["mz-12"]["rows"]
    assert rows[1]["B"] == {"value": 5, "unit": "min", "reason": "batch.csv, row 3"}
    assert [row["A"]["value"] for row in rows] == [1.234, 0.5, 0.25]


@pytest.mark.parametrize(("unit", "text"), [("%", "92%"), ("L/g-hr", "92 L/g-hr")])
def test_a_line_with_one_unit_takes_it_after_the_number(unit, text):
    assert typed_entry(Line("1", "Any", unit), text) == Entry(92.0)


def test_a_non_detect_in_a_series_is_left_out_whether_pasted_or_uploaded(client, user):
    client.force_login(user)
    pasted = {"measured.1": "9", "measured.2": "<0.5", "left_out.2": "", "measured.3": "ND"}
    edits = [{"cell": f"entry/c-batch:{at}", "text": pasted[at], "seen": ""} for at in pasted]
    answer = LivePage(client, "/forms/c-batch/").send(edits=json.dumps(edits))
    assert {outcome["state"] for outcome in answer["outcomes"].values()} == {"saved"}
    rows = json.loads(answer["entries"])["c-batch"]["rows"]
    assert [{key: entry["value"] for key, entry in row.items()} for row in rows] == [
        {"measured": 9},
        {"measured": 0.5, "left_out": "Not detected"},
        {"left_out": "Not detected"},
    ]
    file = SimpleUploadedFile("batch.csv", b"Time (h),C (mg/L)\n0,9\n1,<0.5\n2,ND\n")
    preview = client.post("/forms/c-batch/series/", {"file": file}).context["preview"]
    assert [row[1] for row in preview] == ["9", "<0.5", "ND"]


def test_the_trace_shows_a_non_detect_with_its_limit_and_qualifier(client, mill):
    value = next(
        v for v in result_of(mill).sheet("s-limit").values() if v.root().role == "non-detect"
    )
    text = text_of(
        client.get(f"{mill.get_absolute_url()}trace/", {"of": value.key}).content.decode()
    )
    assert "non-detect" in text and "As typed <1 mg/L" in text and "Qualifier U" in text
