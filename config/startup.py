"""What the commands that use the database do first."""

import fcntl
import os
from collections.abc import Iterator
from contextlib import contextmanager

import django
from django.conf import settings
from django.core.exceptions import ImproperlyConfigured
from django.db import DatabaseError, connection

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
        reason = " ".join(str(error).split())
        raise InputError(f"Cannot use {database_in_words()}: {reason}") from error


@contextmanager
def file_lock(name: str, mode: int, refusal: str = "") -> Iterator[None]:
    """Waits for the lock, or with a `refusal` gives up at once. A killed process lets go of it."""
    with open(settings.DATA_DIR / f"{name}.lock", "a+") as file:
        try:
            fcntl.flock(file, mode | (fcntl.LOCK_NB if refusal else 0))
        except BlockingIOError:
            raise InputError(refusal) from None
        yield


@contextmanager
def in_use() -> Iterator[None]:
    """Held by every server, worker and backup."""
    with file_lock("in-use", fcntl.LOCK_SH, "A restore is running. Wait until it has ended."):
        yield


@contextmanager
def sole_use() -> Iterator[None]:
    refusal = f"Fbio is running on {settings.DATA_DIR}. Stop its servers and workers first."
    with file_lock("in-use", fcntl.LOCK_EX, refusal):
        yield
