"""Takes the pictures of docs/images/ from a fresh demo. scripts/pictures runs this."""

import json
import re
import shutil
import tempfile
from pathlib import Path

from playwright.sync_api import expect, sync_playwright

from tests.installations.processes import ROOT, Installation

FOLDER = ROOT / "docs" / "images"


def take(page, name):
    page.mouse.move(0, 0)
    page.screenshot(path=FOLDER / f"{name}.png")


def tour(page, email, password):
    def follow(name):
        page.get_by_role("link", name=name).first.click()
        page.wait_for_load_state("networkidle")

    page.goto("/account/sign-in/")
    page.fill("[name=login]", email)
    page.fill("[name=password]", password)
    page.get_by_role("button", name="Sign in").click()
    page.wait_for_load_state("networkidle")
    take(page, "home")
    follow("Example Kraft Mill")
    follow("Aerated stabilization basin")
    unit = page.url
    page.goto(f"{unit}monitoring/", wait_until="networkidle")
    take(page, "monitoring")
    page.goto(unit)
    follow("New evaluation")
    take(page, "new-evaluation")
    page.goto(f"{unit}evaluations/")
    page.get_by_role("link", name=re.compile(r"^Performance test, ")).first.click()
    page.wait_for_load_state("networkidle")
    take(page, "evaluation")
    follow("Operating data")
    take(page, "operating-data")
    follow("Overview")
    follow("Form 5.")
    page.locator("#line-18 .n").click()
    expect(page.locator("#trace .formula")).to_be_visible()
    take(page, "trace")


def main():
    FOLDER.mkdir(exist_ok=True)
    with (
        tempfile.TemporaryDirectory() as folder,
        Installation(Path(folder)).serve("--demo") as server,
        sync_playwright() as playwright,
    ):
        url = server.url
        accounts = json.loads(next(Path(folder).rglob("sign-ins.json")).read_text())
        _, email, password = next(each for each in accounts if "official" in each[1])
        names = ("chromium", "chromium-browser", "google-chrome")
        browser = playwright.chromium.launch(
            executable_path=next(filter(None, map(shutil.which, names))),
            args=["--disable-lcd-text"],
        )
        size = {"width": 1366, "height": 800}
        tour(
            browser.new_page(base_url=url, viewport=size, reduced_motion="reduce"), email, password
        )


if __name__ == "__main__":
    main()
