"""Statements over many rows. The ORM's own spend ten times as long on each value as the database."""

from collections.abc import Iterable, Sequence
from itertools import chain, groupby, islice
from typing import Any

from django.db import connection, models

Row = Sequence[Any]  # values as the database takes them

_ROWS_A_STATEMENT = 500
_STATEMENTS_A_CALL = 20  # Django rewrites the placeholders at every call


def insert(
    model: type[models.Model], columns: Sequence[str], rows: Iterable[Row], *, keys: bool = False
) -> list[int]:
    """With `keys`, returns the primary key that each row was given."""
    fields: list[Any] = [model._meta.get_field(name) for name in columns]
    size = connection.ops.bulk_batch_size(fields, [None] * _ROWS_A_STATEMENT)
    start = f"INSERT INTO {_table(model)} ({', '.join(map(_quoted, columns))}) VALUES "
    marks, end = f"({', '.join(['%s'] * len(columns))})", " RETURNING id" if keys else ""
    found: list[int] = []
    remaining = iter(rows)
    with connection.cursor() as cursor:
        while some := list(islice(remaining, size if keys else size * _STATEMENTS_A_CALL)):
            groups = [some[first : first + size] for first in range(0, len(some), size)]
            for count, alike in groupby(groups, len):
                statement = start + ", ".join([marks] * count) + end
                values = [list(chain.from_iterable(group)) for group in alike]
                if len(values) > 1:
                    cursor.executemany(statement, values)
                else:
                    cursor.execute(statement, values[0])
                    found += [key for (key,) in cursor.fetchall()] if keys else []
    return found


def update(model: type[models.Model], columns: Sequence[str], rows: Iterable[Row]) -> int:
    """Each row ends with its key and its version, which is raised. Returns how many matched."""
    settings = "".join(f"{_quoted(name)} = %s, " for name in columns)
    return _each_at_version(f"UPDATE {_table(model)} SET {settings}version = version + 1", rows)


def delete(model: type[models.Model], rows: Iterable[Row]) -> int:
    """Each row is a key and a version. Returns how many matched."""
    return _each_at_version(f"DELETE FROM {_table(model)}", rows)


def _each_at_version(statement: str, rows: Iterable[Row]) -> int:
    with connection.cursor() as cursor:
        cursor.executemany(f"{statement} WHERE id = %s AND version = %s", list(rows))
        return int(cursor.rowcount)


def _table(model: type[models.Model]) -> str:
    return _quoted(model._meta.db_table)


def _quoted(name: str) -> str:
    return connection.ops.quote_name(name)
