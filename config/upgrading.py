"""Brings the database up to this version, safely, however many processes start at once."""

import hashlib
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from django.conf import settings
from django.core.management import call_command
from django.db import connection
from django.db.migrations.executor import MigrationExecutor

from accounts.models import KeyCheck
from config.backups import writing
from config.backups.schema import Step, unknown_steps
from config.locks import file_lock
from config.startup import database_in_words
from measures.errors import InputError

_ADVISORY_LOCK = int.from_bytes(b"fbio")


@contextmanager
def _one_at_a_time() -> Iterator[None]:
    if connection.vendor == "sqlite":
        with file_lock("upgrade"):
            yield
        return
    with connection.cursor() as cursor:
        cursor.execute("SELECT pg_advisory_lock(%s)", [_ADVISORY_LOCK])
    try:
        yield
    finally:
        connection.close()


def prepare_database() -> None:
    with _one_at_a_time():
        executor = MigrationExecutor(connection)
        applied = list(executor.loader.applied_migrations)
        _refuse_newer(applied)
        if executor.migration_plan(executor.loader.graph.leaf_nodes()):
            if not applied:
                print(f"Setting up {database_in_words()}.", flush=True)
            elif connection.vendor == "sqlite":
                copy = writing.write_automatic("before-upgrade")
                print(f"Upgrading the database. It was first backed up to {copy}", flush=True)
            call_command("migrate", interactive=False, verbosity=0)
        KeyCheck.objects.get_or_create(pk=1, defaults={"fingerprint": _fingerprint()})
        refuse_other_keys()
        call_command("clearsessions")


def _refuse_newer(applied: Iterable[Step]) -> None:
    if unknown := unknown_steps(applied):
        raise InputError(
            f"A newer version of Fbio has upgraded {database_in_words()} ({unknown}). "
            "Install that version, or restore a backup from before the upgrade."
        )


def _fingerprint() -> str:
    return hashlib.sha256(f"check {settings.SECOND_FACTOR_KEY}".encode()).hexdigest()


def refuse_other_keys() -> None:
    """With the wrong keys, a process would write log entries that could never be verified."""
    if KeyCheck.objects.exclude(fingerprint=_fingerprint()).exists():
        raise InputError(
            f"The keys in {settings.KEYS_DIR} are not the ones that go with {database_in_words()}. "
            "Set FBIO_DATA_DIR to the installation's data directory, copy its keys folder here, "
            "or restore a backup."
        )
