"""What the commands that use the database do first."""

import os
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError, connection

from accounts.busy import BUSY, is_busy
from measures.errors import InputError


def set_up_django() -> None:
    os.environ.setdefault("DJANGO_SETTINGS_MODULE", "config.settings")
    os.umask(0o077)
    django.setup()


def database_in_words() -> str:
    name = connection.settings_dict["NAME"]
    return f"the SQLite file {name}" if connection.vendor == "sqlite" else f"PostgreSQL ({name})"


@contextmanager
def plain_database_errors() -> Iterator[None]:
    try:
        yield
    except (DatabaseError, ImproperlyConfigured) as error:
        if is_busy(error):
            raise InputError(f"{BUSY} Try again in a moment.") from error
        reason = " ".join(str(error).split())
        raise InputError(f"Cannot use {database_in_words()}: {reason}") from error
