"""From an empty installation to a signed PDF, through the pages alone."""

from playwright.sync_api import expect

from accounts.links import first_administrator_path
from config.cli import main
from tests.browser.test_review_round import certify, press, worker  # noqa: F401
from tests.conftest import PASSWORD
from tests.reports.signing.samples import with_byte_changed, with_revision_appended

# The kraft mill on its first day: area in m², aerators installed and running, °F, methanol in mg/L.
ZONES = (
    ("16,000", "14", "14", "97", "57.6"),
    ("22,000", "10", "10", "96", "25.0"),
    ("30,000", "6", "5", "91", "6.25"),
    ("36,000", "0", "", "87", "0.976"),
)


def follow(page, name):
    page.get_by_role("link", name=name).first.click()


def fill(page, **fields):
    for name, text in fields.items():
        page.fill(f"[name={name}]", text)


def describe_the_mill(page):
    follow(page, "Add a facility")
    fill(page, name="Test Mill", minimum_fbio="0.9")
    page.select_option("#option", "permit")
    press(page, "Save")
    follow(page, "Add a treatment unit")
    fill(page, name="Basin")
    press(page, "Save")
    follow(page, "Describe the zones")
    for number, (area, aerators, *_) in enumerate(ZONES, 1):
        cells = {"area": f"{area} m2", "depth": "4.5 m", "aerators": aerators}
        cells["aerator_power"] = "" if aerators == "0" else "75"
        fill(page, **{f"zone-{number}-{name}": text for name, text in cells.items()})
    page.fill("#zone-1-submerged_air", "2 m3/s")
    press(page, "Save the zones")


def enter_a_day_without_its_wind(page):
    follow(page, "Type a day")
    fill(page, date="2025-06-02")
    press(page, "Save")
    page.locator("select[name=compound]").select_option("67-56-1")
    page.get_by_role("button", name="Add the compound").click()
    page.fill("#inlet-67-56-1", "132")
    page.fill("#outlet-67-56-1", "0.976")
    page.fill("#flow", "23.5")
    for number, (_, _, running, temperature, methanol) in enumerate(ZONES, 1):
        page.fill(f"#zone-{number}-temperature", temperature)
        page.fill(f"#zone-{number}-aerators_running", running)
        page.fill(f"#zone-{number}-67-56-1", methanol)
    page.locator("#note").focus()
    expect(page.locator("#save-status")).to_have_text("All changes saved")


def test_from_nothing_to_a_signed_pdf(page, worker, axe, settings, monkeypatch, tmp_path):  # noqa: F811
    page.goto(first_administrator_path())
    fill(page, email="engineer@example.org", full_name="Engineer", job_title="Mill manager")
    fill(page, password1=PASSWORD, password2=PASSWORD)
    press(page, "Create account")
    describe_the_mill(page)
    enter_a_day_without_its_wind(page)

    follow(page, "start the evaluation")
    press(page, "Start the evaluation")
    expect(page.locator("#leading-figure")).to_have_text("missing")
    axe(page)
    follow(page, "Wind speed, 2025-06-02")
    expect(page.locator("#wind")).to_be_focused()
    page.keyboard.type("11.6")
    expect(page.locator("#evaluations")).to_contain_text("0.9068")
    follow(page, "Zone concentrations, June 2025")
    expect(page.locator("#leading-figure")).to_have_text("0.9068")
    expect(page.locator(".verdict-words")).to_have_text("Met")
    expect(page.locator("#basin")).to_contain_text("8.545×10⁻⁶")
    for answer in page.get_by_label("Your answer").all():
        answer.fill("One day is enough for this test.")
    expect(page.locator("#headline")).to_contain_text("Complete")

    press(page, "Review and sign", "link")
    page.get_by_label("I agree to these terms").check()
    page.get_by_label("Your password").fill(PASSWORD)
    press(page, "Agree and continue")
    certify(page, axe)
    with page.expect_download() as download:
        follow(page, "Download the signed PDF")
    signed = download.value.path().read_bytes()

    def verify(pdf):
        (tmp_path / "report.pdf").write_bytes(pdf)
        return main(["verify", str(tmp_path / "report.pdf")])

    monkeypatch.setenv("FBIO_DATA_DIR", str(settings.DATA_DIR))
    assert verify(signed) == 0
    assert verify(with_byte_changed(signed, len(signed) // 3)) == 1
    assert verify(with_revision_appended(signed)) == 1
