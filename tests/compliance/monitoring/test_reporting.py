"""A report is started, signed, corrected and reviewed as an evaluation is."""

import re
from dataclasses import replace

import pytest

from compliance.monitoring.reporting import next_report, report_periods, start_report
from compliance.monitoring.saving import DayEdit, save_days
from facilities import changes
from facilities.models import Determination
from forms_engine.core.study.monitoring import SignedResult
from forms_engine.methods.procedures import evaluate
from forms_engine.studies import build_study
from measures.errors import InputError
from measures.readings import parse_reading
from reports.pdf.document import document_html
from reports.review import decisions
from reports.submissions import submitting
from reports.submissions.changed_records import has_changed, signed_study
from tests import factories
from tests.forms_engine.helpers import example
from tests.forms_engine.methods.monitoring.helpers import listed, log, on, study_of, summary
from tests.forms_engine.web.helpers import open_example, text_of


def page(client, user, url):
    client.force_login(user)
    response = client.get(url)
    assert response.status_code == 200
    return text_of(response.content.decode())


def correct(mill, day, **texts):
    values = {key: parse_reading(text) for key, text in texts.items()}
    save_days(mill.evaluation.unit, [DayEdit(on(day), values)], mill.preparer, correcting=True)


def test_a_correction_after_signing_makes_a_revision_that_shows_it(client, half_year):
    first = half_year.sign()
    assert (first.first_date, first.last_date) == (on("07-01"), on("12-31"))
    assert first.outcome == "Exceedances: 131 hr"
    correct(half_year, "2026-01-05", bod="99 mg/L")
    factories.make_zone(half_year.evaluation.unit)
    assert not has_changed(signed_study(first), build_study(half_year.evaluation))
    with pytest.raises(InputError, match="Nothing has changed"):
        half_year.sign()
    with pytest.raises(changes.InUse):
        changes.delete(half_year.evaluation.unit, None)

    correct(half_year, "09-13", biomass="150 mg/L")
    text = page(client, half_year.preparer, first.get_absolute_url())
    assert (
        "has changed since it was signed" in text and "2025-09-13, MLVSS 105 mg/L 150 mg/L" in text
    )
    second = half_year.sign("The laboratory corrected an MLVSS.")
    first.refresh_from_db()
    assert (first.status, first.outcome) == ("superseded", "Exceedances: 131 hr")
    base = second.get_absolute_url()
    assert "Exceedances 131 hr 107 hr" in page(client, half_year.reviewer, f"{base}changes/")
    assert "Same result" in page(client, half_year.reviewer, base)
    assert "Black liquor" in page(client, half_year.reviewer, f"{base}forms/monitoring-excursions/")
    decisions.accept(second, half_year.reviewer, "")


def test_the_signed_unsafe_day_clears_august_12_until_it_is_withdrawn(half_year):
    unit = half_year.evaluation.unit
    changes.delete(Determination.objects.get(), None)
    assert summary(half_year.result())["excess"] == 131
    unsafe_day = open_example("kraft-mill-unsafe-day", half_year.facility)
    signed = submitting.sign_now(unsafe_day, half_year.official)
    Determination.objects.filter(kind="unsafe-day").update(unit=unit)
    result = half_year.result()
    assert summary(result)["excess"] == 107
    assert str(signed) in listed(result, column="results")["2025-08-12"]
    Determination.objects.filter(kind="unsafe-day").update(unit=unsafe_day.unit)
    decisions.withdraw(signed, half_year.official, "Wrong.")
    Determination.objects.filter(kind="unsafe-day").update(unit=unit)
    assert summary(half_year.result())["excess"] == 131


def test_one_action_starts_a_period_s_report_once_with_the_standing_texts(client, half_year):
    unit = half_year.evaluation.unit
    url = f"{unit.get_absolute_url()}monitoring/reports/"
    assert "2025-07-01 to 2025-12-31 2026-01-30" in page(client, half_year.preparer, url)
    started = [client.post(f"{url}start/", {"first": "2025-01-01"}).url for _ in range(2)]
    report = unit.evaluations.get(period_first=on("01-01"))
    assert started == [report.get_absolute_url()] * 2
    missing = " ".join(need.label for need in evaluate(build_study(report)).missing)
    assert re.findall(r"\([A-M]\)", missing) == ["(G)", "(K)"]
    refused = client.post(f"{url}start/", {"first": "2025-03-01"})
    assert "begins on January 1 or July 1" in refused.content.decode()
    assert client.get(f"{report.get_absolute_url()}edit/").url == report.get_absolute_url()


def test_the_next_report_is_the_last_period_s_until_that_is_signed(half_year):
    unit, today = half_year.evaluation.unit, on("2026-02-10")
    assert next_report(unit, today).due == on("2026-01-30")
    half_year.sign()
    assert next_report(unit, today).due == on("2026-07-30")


def test_under_subpart_g_the_periods_follow_from_the_first_report(db):
    unit = factories.make_unit(factories.make_facility(option="g-95"))
    start_report(unit, on("04-22"), None)
    periods = [(each.span, each.due) for each in report_periods(unit, on("11-01"))]
    assert periods == [
        ("2025-10-22 to 2026-04-21", on("2026-06-20")),
        ("2025-04-22 to 2025-10-21", on("12-20")),
    ]
    with pytest.raises(InputError, match="already covers"):
        start_report(unit, on("07-01"), None)


def printed(study):
    return text_of(document_html(study, evaluate(study), None).partition("<body")[2])


def test_the_pdf_is_the_rule_s_summary_report_and_the_full_report_when_that_is_due():
    text = printed(example("kraft-mill-half-year"))
    assert (
        "Summary Report—Gaseous and Opacity Excess Emission and Continuous Monitoring System Performance"
        in text
    )
    assert "".join(re.findall(r" \(([A-M])\) [A-Z]", text)) == "ABCDEFGHIJKLM"
    assert "1. Excess emissions and continuous monitoring system performance report" in text
    assert not re.search("Absent|Chain of custody|Purpose of the test|Rests on|quarter", text)
    clean = printed(study_of(log()))
    assert "No excess emissions or exceedances of a parameter occurred" in clean
    assert "No required reading was missed" in clean and "performance report" not in clean


def test_the_summary_alone_still_lists_the_missing_days_and_names_a_clearing_test():
    test = SignedResult("FB-00007, revision 1", (on("09-10"),), "met", 0.9)
    text = printed(study_of(log({"09-10": 50, "10-02": None}, signed_results=(test,))))
    assert "the summary report alone is due" in text and "performance report" not in text
    assert "FB-00007, revision 1" in text and "2025-10-02 24 BOD5" in text
    assert "exceedances of a parameter occurred" not in printed(study_of(log({"10-02": None})))


def test_subpart_g_s_report_cites_only_its_own_rule_and_keeps_text_as_text():
    monitoring = log({"09-10": 50})
    monitoring = replace(monitoring, parameters=(replace(monitoring.parameters[0], name="<i>COD"),))
    study = study_of(monitoring, "g-95")
    assert "<i>" not in document_html(study, evaluate(study), None)
    body = printed(study).partition("How to check this report 1")[0]
    assert "Periodic Report" in body and "2025-09-10, <i>COD, daily 50" in body
    assert not re.search(r"63\.4\d\d|63\.10\(", printed(study))
