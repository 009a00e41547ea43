"""The last id that each table gave out.

The change log names deleted records by id, so a restored installation must not use those ids again.
"""

from django.db import connection
from django.db.models import Model


def read(model: type[Model]) -> int:
    if model._meta.auto_field is None:
        return 0
    table, column = model._meta.db_table, model._meta.auto_field.column
    with connection.cursor() as cursor:
        if connection.vendor == "sqlite":
            cursor.execute("SELECT MAX(seq) FROM sqlite_sequence WHERE name = %s", [table])
        else:
            cursor.execute(
                "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))", [table, column]
            )
        return cursor.fetchone()[0] or 0


def write(model: type[Model], last_id: int) -> None:
    if model._meta.auto_field is None:
        return
    table, column = model._meta.db_table, model._meta.auto_field.column
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT MAX({column}) FROM {connection.ops.quote_name(table)}")
        last_id = max(last_id, cursor.fetchone()[0] or 0)
        if not last_id:
            return
        if connection.vendor == "sqlite":
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [table, last_id])
        else:
            cursor.execute(
                "SELECT setval(pg_get_serial_sequence(%s, %s), %s)", [table, column, last_id]
            )
