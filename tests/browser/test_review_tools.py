"""What a signer and a reviewer use beside the forms: traces, the uncertainty and the workbook."""

import io
from pathlib import Path

import openpyxl
import pytest
from playwright.sync_api import expect

from tests.browser.test_review_round import open_tab, press
from tests.reports.helpers import make_mill, render_blank


@pytest.fixture
def mill(page, monkeypatch):
    monkeypatch.setattr("reports.jobs.rendering.render_pdf", render_blank)
    return make_mill()


@pytest.fixture
def submission(page, sign_in, mill):
    signed = mill.sign()
    sign_in(page, mill.reviewer)
    page.goto(signed.get_absolute_url())
    return signed


def download_summary(page):
    with page.expect_download() as download:
        press(page, "Workbook", "link")
    book = openpyxl.load_workbook(io.BytesIO(Path(download.value.path()).read_bytes()))
    return download.value.suggested_filename, book["Summary"]


def test_the_uncertainty_of_a_submission(page, submission, axe):
    open_tab(page, "How sure is it?")
    expect(page.locator(".nav-tabs [aria-current]")).to_have_text("How sure is it?")
    draws = page.locator("#draws")
    expect(draws).to_contain_text("Chance of meeting the limit")
    expect(draws.get_by_role("img", name="Spread of the draws")).to_be_visible()
    axe(page)

    page.get_by_label("KL, common to all").fill("")
    page.get_by_label("Flow, each day").fill("lots")
    page.keyboard.press("Enter")
    problems = page.locator(".error-summary")
    expect(problems).to_be_focused()
    expect(problems).to_contain_text("KL, common to all: Enter 0 for no error.")
    expect(problems).to_contain_text("Flow, each day: “lots” is not a number.")
    axe(page)

    for field in page.locator(".uncertainties input").all():
        field.fill("0 %")
    press(page, "Calculate")
    expect(draws).to_contain_text(f"{submission.fbio:.4f} to {submission.fbio:.4f}")
    page.goto(f"{submission.get_absolute_url()}uncertainty/?kl_common=50")
    expect(page.get_by_label("Flow, each day")).to_have_value("3")
    expect(draws).to_contain_text("What matters most")


def test_the_workbook_of_a_submission_names_it(page, submission):
    name, summary = download_summary(page)
    assert name == f"{submission.file_stem}.xlsx"
    assert str(submission) in summary["A4"].value
    assert summary["B8"].data_type == "f"
    assert summary["D8"].value == pytest.approx(submission.fbio)


def test_an_official_looks_into_a_draft_before_signing(page, sign_in, mill, axe):
    sign_in(page, mill.official)
    page.goto(mill.evaluation.get_absolute_url())
    assert "unsigned draft" in download_summary(page)[1]["A4"].value
    press(page, "How sure is it?", "link")
    expect(page.locator("#draws")).to_contain_text("What matters most")
    axe(page)
    page.go_back()
    press(page, "Review and sign", "link")
    page.locator(".stat-value a").first.press("Enter")
    expect(page.locator("#trace")).to_contain_text("Follow it back")
    axe(page)


def test_unsent_text_waits_while_the_reviewer_looks_elsewhere(page, submission):
    message, comment = page.get_by_label("Message to the plant"), page.locator("#trace textarea")
    message.fill("Please check the wind")
    page.locator(".stat-value a").first.click()
    comment.fill("Higher than last year")
    page.keyboard.press("Escape")
    open_tab(page, "Receipt")
    open_tab(page, "Review")
    expect(message).to_have_value("Please check the wind")
    page.locator(".stat-value a").first.click()
    expect(comment).to_have_value("Higher than last year")
    press(page, "Post the comment")
    expect(page.locator("#trace .comment")).to_contain_text("Higher than last year")
    expect(comment).to_have_value("")
    page.keyboard.press("Escape")
    press(page, "Accept")
    press(page, "Return it after all", "link")
    expect(message).to_have_value("")
