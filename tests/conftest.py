"""Fixtures that every test may use: people, and a browser on a live server."""

import shutil

import pytest
from hypothesis import HealthCheck
from hypothesis import settings as hypothesis_settings
from hypothesis.internal.conjecture import providers

PASSWORD = "correct horse battery"

hypothesis_settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    database=None,
    max_examples=50,
    suppress_health_check=[HealthCheck.too_slow],
)
hypothesis_settings.load_profile("seeded")
# Hypothesis also draws literals from the modules imported so far, which vary with the order of the
# tests. It has no setting for that, and without this the seed would not fix the examples.
providers._get_local_constants = lambda: providers._local_constants


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    for item in items:
        fixtures = set(item.fixturenames)
        if fixtures & {"db", "transactional_db", "live_server"} or item.get_closest_marker(
            "django_db"
        ):
            item.add_marker("database")
        if "browser" in fixtures:
            item.add_marker("browser")


@pytest.fixture
def make_user(db, django_user_model):
    """make_user("preparer") is Preparer, preparer@example.org, with PASSWORD."""

    def make(role="engineer", **fields):
        fields.setdefault("full_name", role.replace("-", " ").capitalize())
        return django_user_model.objects.create_user(f"{role}@example.org", PASSWORD, **fields)

    return make


@pytest.fixture
def user(make_user):
    return make_user("engineer", job_title="Environmental engineer")


@pytest.fixture
def administrator(make_user):
    return make_user("administrator", is_administrator=True)


@pytest.fixture(scope="session")
def browser():
    from playwright.sync_api import sync_playwright

    names = ("chromium", "chromium-browser", "google-chrome")
    executable = next(filter(None, map(shutil.which, names)), None)
    assert executable, "Chromium is not on PATH. scripts/test installs it."
    with sync_playwright() as playwright:
        chromium = playwright.chromium.launch(executable_path=executable, args=["--disable-gpu"])
        yield chromium
        chromium.close()


@pytest.fixture
def open_page(browser, live_server, transactional_db):
    """Opens a page with its own cookies. A script error, a CSP breach or a 500 fails the test."""
    contexts, faults = [], []

    def note_breach(message):
        if "Content Security Policy" in message.text:
            faults.append(message.text)

    def note_server_error(response):
        if response.status >= 500 and "retry-after" not in response.headers:  # that is "busy"
            faults.append(f"{response.status} from {response.url}")

    def open_():
        context = browser.new_context(
            base_url=live_server.url,
            viewport={"width": 1366, "height": 768},
            reduced_motion="reduce",
        )
        contexts.append(context)
        page = context.new_page()
        page.on("pageerror", lambda error: faults.append(str(error)))
        page.on("console", note_breach)
        page.on("response", note_server_error)
        return page

    yield open_
    for context in contexts:
        context.close()
    assert faults == []


@pytest.fixture
def page(open_page):
    from playwright.sync_api import expect

    expect.set_options(timeout=20_000)
    return open_page()


@pytest.fixture
def sign_in():
    """sign_in(page, user) goes through the sign-in page, as whoever was signed in before or not."""

    def through_the_page(page, user, password=PASSWORD):
        page.context.clear_cookies()
        page.goto("/account/sign-in/")
        page.fill("[name=login]", getattr(user, "email", user))
        page.fill("[name=password]", password)
        page.get_by_role("button", name="Sign in").click()
        page.wait_for_url(lambda url: "/sign-in/" not in url)

    return through_the_page


@pytest.fixture
def axe():
    """axe(page) fails on a serious or critical accessibility finding."""
    from axe_playwright_python.sync_playwright import Axe

    def check(page):
        findings = [
            f"{found['id']}: {node['html'][:200]} {node.get('failureSummary', '')}"
            for found in Axe().run(page).response["violations"]
            if found["impact"] in ("serious", "critical")
            for node in found["nodes"]
        ]
        assert not findings, f"{page.url}\n" + "\n".join(findings)

    return check


@pytest.fixture
def blank_pages(monkeypatch):
    from tests.reports.helpers import render_blank

    monkeypatch.setattr("reports.jobs.rendering.render_pdf", render_blank)
