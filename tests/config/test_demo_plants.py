import datetime

from django.conf import settings
from django.contrib.auth import authenticate

from config.demo import load_demo
from config.demo.dates import Calendar
from config.demo.plants import example
from facilities import chain
from facilities.models import Facility
from forms_engine.core.results.result_json import differences, result_to_json
from forms_engine.methods.procedures import evaluate
from forms_engine.models import Evaluation
from forms_engine.studies import build_study
from tests.forms_engine.web.helpers import EXAMPLE_NAMES
from tests.reports.helpers import render_blank

TODAY = datetime.date(2026, 5, 20)


def test_the_demo_holds_every_example_finished_and_with_its_results(db, monkeypatch):
    monkeypatch.setattr("reports.jobs.rendering.render_pdf", render_blank)
    for _, email, password in load_demo(TODAY):
        assert authenticate(email=email, password=password)
    assert all(each.made_up and chain.verify(each).intact for each in Facility.objects.all())
    assert Facility.objects.get(name="Example Kraft Mill").units.get().events.count() >= 16
    for name in EXAMPLE_NAMES:
        study = example(settings.ASSETS_DIR / "examples" / f"{name}.json", Calendar(TODAY))
        evaluation = Evaluation.objects.get(
            title=study.title, unit__name=study.unit.name, unit__facility__name=study.facility.name
        )
        result = evaluate(build_study(evaluation))
        assert differences(result_to_json(evaluate(study)), result_to_json(result)) == [], name
        assert result.obstacles == [], name
