"""Replaces the installation with a backup. A restore that fails leaves the old one in place."""

import itertools
import os
import shutil
from pathlib import Path

from django.apps import apps
from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.db import DatabaseError, DataError, IntegrityError, connection, transaction
from django.db.migrations.executor import MigrationExecutor
from django.db.models import Model

from accounts.models import User
from config.backups import counters, schema, writing
from config.backups.opening import Backup
from measures.errors import InputError


def holds_data() -> bool:
    """Nothing can be entered without an account, so a database with none is empty."""
    try:
        tables = connection.introspection.table_names()
        return User._meta.db_table in tables and User.objects.exists()
    except DatabaseError:
        if connection.vendor == "sqlite":
            return True  # a damaged file, which may be all that is left of something
        raise


def keep_what_is_there() -> Path:
    try:
        return writing.write_automatic("before-restore")
    except (DatabaseError, InputError):
        if connection.vendor != "sqlite":
            raise
    # It is damaged, or from a newer version: keep the files as they are.
    connection.close()
    folder = writing.automatic_path("before-restore")
    shutil.copytree(settings.KEYS_DIR, folder / "keys")
    for path in _sqlite_files(Path(connection.settings_dict["NAME"])):
        shutil.copy(path, folder)
    return folder


def restore(backup: Backup) -> None:
    try:
        if connection.vendor == "sqlite":
            _restore_sqlite(backup)
        else:
            _restore_postgresql(backup)
    except (DataError, IntegrityError, ValidationError, TypeError, ValueError) as error:
        raise InputError(
            f"The backup's rows cannot be loaded, so nothing was changed: {error}"
        ) from error
    _replace_keys(backup.keys)


def _sqlite_files(path: Path) -> list[Path]:
    names = (f"{path}-wal", f"{path}-shm", str(path))
    return [file for file in map(Path, names) if file.exists()]


def _restore_sqlite(backup: Backup) -> None:
    """Builds a new file beside the old one, then swaps it in."""
    final = Path(connection.settings_dict["NAME"])
    draft = final.with_name("restoring.sqlite3")
    for leftover in _sqlite_files(draft):
        leftover.unlink()
    connection.close()
    connection.settings_dict["NAME"] = draft
    try:
        _build(backup)
        with connection.cursor() as cursor:
            cursor.execute("PRAGMA wal_checkpoint(TRUNCATE)")
        connection.close()
        # The old file's journal must never be replayed into the new one.
        for suffix in ("-wal", "-shm"):
            Path(f"{final}{suffix}").unlink(missing_ok=True)
        os.replace(draft, final)
    finally:
        connection.close()
        connection.settings_dict["NAME"] = final
        for leftover in _sqlite_files(draft):
            leftover.unlink()


@transaction.atomic
def _restore_postgresql(backup: Backup) -> None:
    """One transaction. Tables that are not Fbio's are left alone."""
    ours = ("django_", *(f"{app.label}_" for app in apps.get_app_configs()))
    with connection.cursor() as cursor:
        for table in connection.introspection.table_names(cursor):
            if table.startswith(ours):
                cursor.execute(f"DROP TABLE {connection.ops.quote_name(table)} CASCADE")
    _build(backup)


def _build(backup: Backup) -> None:
    executor = MigrationExecutor(connection)
    # Forwards only: a target that is already applied would make Django go back to it.
    latest = [
        step
        for step in backup.steps
        if not any(
            child.key[0] == step[0] and child.key in backup.steps
            for child in executor.loader.graph.node_map[step].children
        )
    ]
    executor.migrate(latest)
    models = schema.models_after(backup.steps)
    with transaction.atomic():
        for table, model in models.items():
            _load(backup, table, model)
            counters.write(model, backup.last_ids[table])
        connection.check_constraints()
    call_command("migrate", interactive=False, verbosity=0)


def _load(backup: Backup, table: str, model: type[Model]) -> None:
    """By plain SQL, since saving a model would stamp it with today's time."""
    by_column = {field.column: field for field in schema.stored_fields(model)}
    fields = [by_column[column] for column in backup.columns[table]]
    quote = connection.ops.quote_name
    columns = ", ".join(map(quote, backup.columns[table]))
    insert = f"INSERT INTO {quote(table)} ({columns}) VALUES ({', '.join(['%s'] * len(fields))})"
    rows = (
        [
            field.get_db_prep_save(schema.from_json(field, value), connection)
            for field, value in zip(fields, row, strict=True)
        ]
        for row in backup.rows(table)
    )
    with connection.cursor() as cursor:
        cursor.execute(f"DELETE FROM {quote(table)}")  # rows that a migration put there
        while batch := list(itertools.islice(rows, schema.rows_at_a_time(model))):
            cursor.executemany(insert, batch)


def _replace_keys(keys: dict[str, bytes]) -> None:
    old = [path for path in settings.KEYS_DIR.glob("[!.]*") if path.is_file()]
    # They may be the only keys of another database, as when DATABASE_URL was forgotten.
    if any(keys.get(path.name) != path.read_bytes() for path in old):
        folder = writing.automatic_path("replaced-keys")
        shutil.copytree(settings.KEYS_DIR, folder, dirs_exist_ok=True)
    for name, content in keys.items():
        draft = settings.KEYS_DIR / f".new-{name}"
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(settings.KEYS_DIR / name)
    for path in old:
        if path.name not in keys:  # a key from before would go on signing
            path.unlink()
