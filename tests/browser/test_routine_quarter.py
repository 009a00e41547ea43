"""A routine quarter, from the home page to the signed PDF, with its pages and clicks counted."""

from urllib.parse import urlsplit

from playwright.sync_api import expect

from compliance.factor import confirm_factor
from reports.models import Submission
from tests.browser.test_review_round import RENDERING, press, worker  # noqa: F401
from tests.compliance.quarterly import files_of, mill_with_a_test, set_clock
from tests.conftest import PASSWORD
from tests.reports.helpers import render_blank

MOST_PAGES, MOST_CLICKS = 6, 12


class Counter:
    """The browser itself reports each page that it shows and each press of the mouse."""

    def __init__(self, page):
        self.pages, self.clicks = [], 0
        page.expose_function("countClick", self.click)
        page.add_init_script("addEventListener('mousedown', () => countClick(), true)")
        page.on("framenavigated", lambda frame: self.show(urlsplit(frame.url).path))

    def click(self, times=1):
        self.clicks += times

    def show(self, path):
        # The page that waits for the PDF reloads itself when that is ready.
        if path not in self.pages[-1:]:
            self.pages.append(path)


def test_a_routine_quarter(page, sign_in, axe, worker, monkeypatch, tmp_path):  # noqa: F811
    with monkeypatch.context() as quickly:
        quickly.setattr("reports.jobs.rendering.render_pdf", render_blank)
        mill = mill_with_a_test(J=2.8)
    confirm_factor(mill.unit.facility, mill.official)
    set_clock(monkeypatch, "2025-07-20")
    for name, text in files_of().items():
        (tmp_path / name).write_text(text)
    sign_in(page, mill.official)

    counter = Counter(page)
    page.goto("/")
    expect(page.get_by_role("main")).to_contain_text("Test of 2025 Q3 Due by 2025-08-15")
    axe(page)
    press(page, "This quarter's test", "link")
    axe(page)
    with page.expect_file_chooser() as chooser:
        page.locator("input[type=file]").click()
    chooser.value.set_files([tmp_path / name for name in files_of()])
    counter.click(len(files_of()))  # in the system's dialog, which Enter then closes
    press(page, "Preview the files")
    expect(page.locator("#test").get_by_role("checkbox", checked=True)).to_have_count(3)
    axe(page)
    press(page, "Import and evaluate")
    expect(page.locator("#beside-last")).to_contain_text(f"{mill.signed.fbio:.4f}")
    expect(page.locator("#carried")).to_contain_text("aerators: 2.8")
    expect(page.locator("#deadlines")).to_contain_text("2025-09-13")
    axe(page)
    press(page, "Continue to the PDF")
    page.get_by_role("link", name="Open the PDF").click(timeout=RENDERING)
    page.get_by_label("I have reviewed the PDF").click()
    page.get_by_label("Your password").click()
    page.keyboard.type(PASSWORD)
    press(page, "Sign and submit")
    with page.expect_download() as download:
        press(page, "Download the signed PDF", "link")

    signed = Submission.objects.exclude(pk=mill.signed.pk).get()
    assert download.value.path().read_bytes() == bytes(signed.contents.pdf)
    assert (signed.title, signed.verdict) == ("Quarterly test, 2025 Q3", "met")
    assert 0 < len(counter.pages) <= MOST_PAGES, counter.pages
    assert len(counter.pages) < counter.clicks <= MOST_CLICKS
    page.goto("/")
    expect(page.get_by_role("main")).to_contain_text("Test of 2025 Q4")
