import pytest

from tests.reports.helpers import make_mill


@pytest.fixture
def mill(db, blank_pages):
    return make_mill()


@pytest.fixture
def mail_server(db, settings, mailoutbox):
    settings.MAIL_IS_SET_UP = True
    settings.SITE_URL = "https://fbio.example.org"
    return mailoutbox
