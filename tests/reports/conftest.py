import pytest

from tests.reports.helpers import make_mill, render_blank


@pytest.fixture
def blank_pages(monkeypatch):
    monkeypatch.setattr("reports.jobs.rendering.render_pdf", render_blank)


@pytest.fixture
def mill(db, blank_pages):
    return make_mill()


@pytest.fixture
def mail_server(db, settings, mailoutbox):
    settings.MAIL_IS_SET_UP = True
    settings.SITE_URL = "https://fbio.example.org"
    return mailoutbox
