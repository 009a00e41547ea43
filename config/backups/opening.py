"""Opens a backup, and checks all of it before anything is restored from it."""

import json
import re
import zipfile
import zlib
from collections.abc import Iterator
from dataclasses import dataclass
from typing import IO, Any

from config.backups import FORMAT, FORMAT_VERSION, MANIFEST, schema
from measures.errors import InputError

# What zipfile and json raise on a file that is something else, or is cut short.
_DAMAGE = (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, ValueError)
_WRONG_SHAPE = (KeyError, TypeError, AttributeError)


@dataclass(frozen=True)
class Backup:
    archive: zipfile.ZipFile
    made_at: str
    steps: list[schema.Step]
    columns: dict[str, list[str]]
    row_counts: dict[str, int]
    last_ids: dict[str, int]
    keys: dict[str, bytes]

    def rows(self, table: str) -> Iterator[list[Any]]:
        with self.archive.open(f"tables/{table}.jsonl") as member:
            yield from map(json.loads, member)


def is_backup(stream: IO[bytes]) -> bool:
    try:
        return bool(json.loads(zipfile.ZipFile(stream).read(MANIFEST))["format"] == FORMAT)
    except (*_DAMAGE, *_WRONG_SHAPE):
        return False


def read(stream: IO[bytes], name: str) -> Backup:
    if not is_backup(stream):
        raise InputError(f"{name} is not a file made by `fbio backup`, or it is incomplete.")
    try:
        return _read(zipfile.ZipFile(stream), name)
    except InputError:
        raise
    except (*_DAMAGE, *_WRONG_SHAPE) as error:
        raise InputError(f"{name} is damaged ({error}). Nothing was changed.") from error


def _read(archive: zipfile.ZipFile, name: str) -> Backup:
    manifest = json.loads(archive.read(MANIFEST))
    newer = InputError(f"{name} was made by a newer version of Fbio. Upgrade, then restore it.")
    if manifest["version"] > FORMAT_VERSION:
        raise newer
    steps = [(app, migration) for app, migration in manifest["migrations"]]
    if schema.unknown_steps(steps):
        raise newer
    tables = manifest["tables"]
    backup = Backup(
        archive,
        manifest["made_at"],
        steps,
        columns={table: about["columns"] for table, about in tables.items()},
        row_counts={table: about["rows"] for table, about in tables.items()},
        last_ids={table: about["last_id"] for table, about in tables.items()},
        keys=_keys(archive),
    )
    for table, model in schema.models_after(steps).items():
        expected = {field.column for field in schema.stored_fields(model)}
        if set(backup.columns.get(table, ())) != expected:
            raise ValueError(f"the table {table} does not have the columns that it should")
        # Reading to the end also checks the member's CRC.
        if sum(1 for _ in backup.rows(table)) != backup.row_counts[table]:
            raise ValueError(f"the table {table} does not have all its rows")
    return backup


def _keys(archive: zipfile.ZipFile) -> dict[str, bytes]:
    # Bare names only, so that nothing is ever written outside the keys folder.
    matches = (re.fullmatch(r"keys/([^./\\][^/\\]*)", name) for name in archive.namelist())
    keys = {match[1]: archive.read(match[0]) for match in matches if match}
    if not keys:
        raise ValueError("it holds no keys")
    return keys
