import pytest
from django.test import Client


@pytest.fixture
def with_mail(settings, mailoutbox):
    settings.MAIL_IS_SET_UP = True
    settings.SITE_URL = "https://fbio.example.org"
    return mailoutbox


@pytest.fixture
def office(administrator):
    """A client on which the administrator is signed in."""
    client = Client()
    client.force_login(administrator)
    return client
