"""Which estimator a batch test on the pages has."""

from forms_engine.methods.procedures import evaluate
from forms_engine.studies import build_study
from tests.factories import make_member
from tests.forms_engine.web.helpers import LivePage, attribute, open_example

TEST = "c-batch~67-56-1"


def test_an_old_test_keeps_the_line_and_new_samples_start_on_the_direct_fit(client, db):
    evaluation = open_example("chemical-plant-batch-tests")
    evaluation.entries[TEST]["lines"].pop("fit", None)
    evaluation.save()
    client.force_login(make_member(evaluation.unit.facility, "preparer"))
    page = LivePage(client, f"{evaluation.get_absolute_url()}forms/{TEST}/")

    def estimator():
        evaluation.refresh_from_db()
        sheets = evaluate(build_study(evaluation)).sheets
        return next(s for s in sheets if s.key == "c-xii~67-56-1")["fit"].plain

    assert page.type(f"entry/{TEST}:measured.1", "81")["state"] == "saved"
    assert estimator() == "line"
    page.send(
        action="clear-rows", target=TEST, seen=attribute(page.html, "data-seen", "form-table")
    )
    assert page.type(f"entry/{TEST}:time.1", "5", "unchosen")["state"] == "invalid"
    assert page.type(f"entry/{TEST}:time.1", "5 min", "unchosen")["state"] == "saved"
    assert estimator() == "curve"
