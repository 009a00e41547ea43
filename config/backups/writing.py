import json
import os
import tempfile
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO

from django.conf import settings
from django.db import connection, transaction
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model
from django.utils import timezone

from config.backups import FORMAT, FORMAT_VERSION, MANIFEST, counters, schema
from measures.errors import InputError


@contextmanager
def _snapshot() -> Iterator[None]:
    """Every read inside sees the same moment, and no writer is kept waiting."""
    if connection.vendor == "sqlite":
        # Not atomic(), which would take the write lock.
        with connection.cursor() as cursor:
            cursor.execute("BEGIN DEFERRED")
            try:
                yield
            finally:
                cursor.execute("ROLLBACK")
    else:
        with transaction.atomic(), connection.cursor() as cursor:
            cursor.execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ, READ ONLY")
            yield


def _write_table(archive: zipfile.ZipFile, table: str, model: type[Model]) -> dict[str, object]:
    fields = schema.stored_fields(model)
    rows = model._base_manager.order_by("pk").values_list(*(field.attname for field in fields))
    count = 0
    with archive.open(f"tables/{table}.jsonl", "w", force_zip64=True) as member:
        for row in rows.iterator(schema.rows_at_a_time(model)):
            stored = [field.get_prep_value(value) for field, value in zip(fields, row, strict=True)]
            member.write(json.dumps(stored, default=schema.to_json).encode() + b"\n")
            count += 1
    return {
        "columns": [field.column for field in fields],
        "rows": count,
        "last_id": counters.read(model),
    }


def write_to(stream: IO[bytes]) -> None:
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive, _snapshot():
        steps = sorted(MigrationRecorder(connection).applied_migrations())
        if unknown := schema.unknown_steps(steps):
            raise InputError(f"The database is from a newer version of Fbio ({unknown}).")
        tables = {
            table: _write_table(archive, table, model)
            for table, model in schema.models_after(steps).items()
        }
        # After the rows, so that every key that they rest on is there.
        for path in sorted(settings.KEYS_DIR.glob("[!.]*")):
            if path.is_file():
                archive.writestr(f"keys/{path.name}", path.read_bytes())
        manifest = {
            "format": FORMAT,
            "version": FORMAT_VERSION,
            "made_at": timezone.now().isoformat(timespec="seconds"),
            "migrations": steps,
            "tables": tables,
        }
        archive.writestr(MANIFEST, json.dumps(manifest, indent=1))


def write(path: Path) -> None:
    """The file appears whole or not at all, and only its owner can read it."""
    descriptor, draft = tempfile.mkstemp(dir=path.parent, prefix=".fbio-backup-")
    try:
        with open(descriptor, "wb") as stream:
            write_to(stream)
            stream.flush()
            os.fsync(descriptor)
        os.replace(draft, path)
    finally:
        Path(draft).unlink(missing_ok=True)


def automatic_path(name: str) -> Path:
    folder: Path = settings.DATA_DIR / "backups"
    folder.mkdir(mode=0o700, exist_ok=True)
    return folder / f"{timezone.now():%Y%m%d-%H%M%S}-{name}"


def write_automatic(occasion: str) -> Path:
    path = automatic_path(f"{occasion}.zip")
    try:
        write(path)
    except OSError as error:
        raise InputError(f"Nothing was changed: cannot write {path}: {error.strerror}.") from error
    return path
