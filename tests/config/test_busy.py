"""Another connection holds the write lock for longer than anyone will wait."""

import re
import sqlite3
from contextlib import closing, contextmanager

import psycopg
import pytest
from django.core.cache import cache
from django.core.management import CommandError, call_command
from django.db import connection
from playwright.sync_api import expect

from config import startup
from facilities.models import Facility
from measures.errors import InputError
from tests.accounts.helpers import is_signed_in, post_sign_in
from tests.conftest import PASSWORD
from tests.factories import make_event, make_facility, make_member, make_unit, make_zone

pytestmark = pytest.mark.django_db(transaction=True)


@pytest.fixture
def busy(monkeypatch):
    is_sqlite = connection.vendor == "sqlite"
    patience = ("timeout", 0.05) if is_sqlite else ("options", "-c lock_timeout=50")
    monkeypatch.setitem(connection.settings_dict["OPTIONS"], *patience)
    connection.close()

    @contextmanager
    def holding():
        if is_sqlite:
            other, lock = sqlite3.connect(connection.settings_dict["NAME"]), "BEGIN IMMEDIATE"
        else:
            # The holder itself must wait, since autovacuum may have a table just then.
            other = psycopg.connect(**connection.get_connection_params() | {"options": ""})
            lock = f"LOCK {', '.join(connection.introspection.table_names())} IN EXCLUSIVE MODE"
        with closing(other):
            other.execute(lock)
            yield

    yield holding
    connection.close()


def test_a_correct_sign_in_is_told_that_it_is_busy_and_costs_no_attempt(client, user, busy):
    with busy():
        for _ in range(6):
            page = post_sign_in(client, user)
            assert (page.status_code, "The database is busy" in page.text) == (503, True)
    assert user.email in page.text and PASSWORD not in page.text and "Too many" not in page.text
    post_sign_in(client, user)
    assert is_signed_in(client)


def test_the_lock_on_a_count_of_attempts_is_waited_for():
    assert cache.add("count:lock", True, 1) and cache.add("count:lock", True, 1)
    assert cache.add("count", 1) and not cache.add("count", 2)


def test_pages_are_read_meanwhile_even_with_a_message_to_clear(client, busy):
    unit = make_unit()
    client.force_login(make_member(unit.facility, "preparer"))
    session = client.session
    session["_messages"] = '[["__json_message",0,25,"A note for you.",""]]'
    session.save()
    with busy():
        page = client.get(unit.get_absolute_url())
    assert (page.status_code, "A note for you." in page.text) == (200, True)


def test_commands_say_so(user, busy):
    facility = make_facility()
    with busy():
        with pytest.raises(InputError, match="is busy"), startup.plain_database_errors():
            Facility.objects.filter(pk=facility.pk).update(name="Mill")
        with pytest.raises(CommandError, match="is busy"):
            call_command("password_link", user.email)


def test_a_form_is_sent_again_without_retyping(page, sign_in, axe, busy):
    unit = make_unit()
    sign_in(page, make_member(unit.facility, "preparer"))
    page.goto(f"{unit.facility.get_absolute_url()}units/new/")
    page.get_by_label(re.compile("^Name")).fill('Pond "B" <east>')
    with busy():
        page.get_by_label(re.compile("^Name")).press("Enter")
        expect(page.get_by_role("heading", name="The database is busy")).to_be_visible()
    axe(page)
    page.get_by_role("button", name="Send it again").click()
    expect(page.get_by_role("heading", name='Pond "B" <east>')).to_be_visible()


def test_a_value_typed_meanwhile_stays_and_is_saved_afterwards(page, sign_in, busy):
    unit = make_unit()
    make_zone(unit)
    event = make_event(unit)
    sign_in(page, make_member(unit.facility, "preparer"))
    page.goto(event.get_absolute_url())
    with busy():
        page.fill("#zone-1-oxygen", "2.5")
        expect(page.locator("body")).to_contain_text("The database is busy")
    expect(page.locator("#zone-1-oxygen")).to_have_value("2.5")
    with page.expect_response(lambda response: response.request.method == "POST" and response.ok):
        pass
    assert event.zones.get().oxygen.number == 2.5
