"""Telling a database that is busy with someone else's write from one that is broken."""

from django.db import OperationalError

BUSY = "The database is busy with other work."


def is_busy(error: BaseException | None) -> bool:
    """Also where Django has raised an error of its own in place of the database's."""
    while error is not None:
        if isinstance(error, OperationalError):
            sqlite = getattr(error.__cause__, "sqlite_errorname", "")
            postgres = getattr(error.__cause__, "sqlstate", "")  # 55P03: past `lock_timeout`
            return sqlite.startswith("SQLITE_BUSY") or postgres == "55P03"
        error = error.__context__
    return False
