"""The whole round in a browser: prepare, sign, return, revise, compare, accept."""

import re
import threading
from pathlib import Path

import pytest
from playwright.sync_api import expect

from config.cli import main
from reports.jobs.worker import run_worker
from tests.conftest import PASSWORD
from tests.reports.helpers import make_mill

RENDERING = 120_000  # ms


@pytest.fixture
def worker(transactional_db):
    stop = threading.Event()
    thread = threading.Thread(target=run_worker, args=[stop], daemon=True)
    thread.start()
    yield
    stop.set()
    thread.join()


def press(page, name, role="button"):
    page.get_by_role(role, name=name, exact=True).click()


def open_tab(page, name):
    page.get_by_role("navigation", name="This submission").get_by_role("link", name=name).click()


def enter_wind(page, event, speed):
    page.goto(event.get_absolute_url())
    page.fill("#wind", speed)
    expect(page.locator("#save-status")).to_have_text("All changes saved")
    event.refresh_from_db()
    assert event.wind.number == float(speed)


def certify(page, axe):
    axe(page)
    press(page, "Continue to the PDF")
    page.get_by_label("I have reviewed the PDF").check(timeout=RENDERING)
    axe(page)
    shown = page.request.get(page.get_by_role("link", name="Open the PDF").get_attribute("href"))
    page.get_by_label("Your password").fill(PASSWORD)
    page.get_by_role("button", name="Sign and submit").dblclick()
    expect(page.get_by_text(re.compile(r"\d is signed( and submitted)?\."))).to_be_visible()
    return shown.body()


def test_the_whole_round(page, open_page, sign_in, axe, worker, settings, monkeypatch):
    mill = make_mill(agreed=False)
    event = mill.evaluation.unit.events.get()
    plant, desk = page, open_page()

    sign_in(plant, mill.preparer)
    enter_wind(plant, event, "3")
    plant.goto(mill.evaluation.get_absolute_url())
    expect(plant.locator("#signing")).to_contain_text("Who may sign it: Official")
    press(plant, "Ask for a signature")
    expect(plant.get_by_text("Your request is in the inbox of: Official.")).to_be_visible()

    sign_in(plant, mill.official)
    plant.goto("/inbox/")
    press(plant, "Preparer asks you to review and sign", "link")
    axe(plant)
    plant.get_by_label("I agree to these terms").check()
    plant.get_by_label("Your password").fill(PASSWORD)
    press(plant, "Agree and continue")
    expect(plant.get_by_role("heading", name="Check your answers")).to_be_visible()
    previewed = certify(plant, axe)
    first = mill.evaluation.submissions.get()

    sign_in(desk, mill.reviewer)
    desk.get_by_role("link", name="Inbox 1 new").click()
    axe(desk)
    press(desk, "June test", "link")
    expect(desk.locator("#recomputation")).to_contain_text("Same result")
    expect(desk.locator("#checks .tag-good")).to_have_count(4)
    axe(desk)
    with desk.expect_download() as download:
        press(desk, "Download the signed PDF", "link")
    assert Path(download.value.path()).read_bytes().startswith(previewed)
    monkeypatch.setenv("FBIO_DATA_DIR", str(settings.DATA_DIR))
    assert main(["verify", str(download.value.path())]) == 0

    open_tab(desk, "Forms")
    desk.locator("#task-mz-7").get_by_role("link").first.click()
    wind = desk.get_by_role("row").filter(has_text="Wind").first
    wind.locator("[data-trace]").first.click()
    expect(desk.locator("#trace")).to_contain_text("3 mph")
    desk.locator("#trace").get_by_label("Comment").fill("The airport recorded 13 mph that day.")
    press(desk, "Post the comment")
    expect(desk.locator("#trace .comment")).to_contain_text("The airport recorded")
    axe(desk)
    desk.keyboard.press("Escape")
    open_tab(desk, "Review")
    desk.get_by_label("Message to the plant").fill("Please check the wind.")
    press(desk, "Return to the plant")
    expect(desk.locator("#status")).to_have_text("Returned")

    plant.goto("/inbox/")
    press(plant, f"{first} was returned", "link")
    expect(plant.locator("#comments")).to_contain_text("Form 7")
    press(plant, "Answer", "link")
    plant.get_by_label("Comment").fill("A digit was dropped.")
    press(plant, "Post the comment")
    expect(plant.locator("#comments")).to_contain_text("A digit was dropped.")
    enter_wind(plant, event, "13")
    plant.goto(mill.evaluation.get_absolute_url())
    expect(plant.locator("#signing")).to_contain_text("The data has changed since revision 1")
    press(plant, "Sign a new revision", "link")
    plant.get_by_label("What revision 2 changes").fill("The wind is corrected.")
    certify(plant, axe)
    second = mill.evaluation.submissions.get(revision=2)

    desk.goto("/inbox/")
    press(desk, f"{second} was submitted", "link")
    expect(desk.locator("#comments")).to_contain_text("A digit was dropped.")
    press(desk, "Compare with revision 1", "link")
    changed = desk.locator("#changed-inputs")
    expect(changed.get_by_role("row").last).to_have_text("Wind3 mph13 mph")
    assert second.fbio < first.fbio
    expect(changed).to_contain_text("Effect on fbio: −")
    for each in (first, second):
        expect(desk.locator("#changed-result")).to_contain_text(f"{each.fbio:.4f}")
    axe(desk)
    open_tab(desk, "Review")
    press(desk, "Accept")
    expect(desk.locator("#status")).to_have_text("Accepted")

    plant.goto(mill.facility.get_absolute_url())
    expect(plant.locator(".submissions")).to_contain_text("Accepted")
    plant.goto(first.get_absolute_url())
    expect(plant.locator("#status")).to_have_text("Superseded")
