"""How large a file may be."""

from measures.errors import InputError

MEGABYTE = 1_000_000
MAX_BYTES = 200 * MEGABYTE
MAX_UNPACKED_BYTES = 500 * MEGABYTE
MAX_ROWS = 250_000
MAX_VALUES = 500_000
MAX_COLUMNS = 1_000
MAX_SHEET_CELLS = 15_000_000  # rows × columns: a worksheet is held in memory as a rectangle
MAX_TABLES = 100
MAX_QUESTIONS = 20_000


def too_large(what: str, limit: str) -> InputError:
    return InputError(f"{what}; the limit is {limit}. Split it into smaller files.")


def check_size(size: int) -> None:
    if size > MAX_BYTES:
        raise too_large("The file is too large", f"{MAX_BYTES // MEGABYTE} MB")


def check_unpacked_size(size: int) -> None:
    if size > MAX_UNPACKED_BYTES:
        raise too_large(
            f"The file unpacks to {size // MEGABYTE:,} MB", f"{MAX_UNPACKED_BYTES // MEGABYTE} MB"
        )


def check_shape(rows: int, columns: int) -> None:
    if rows > MAX_ROWS:
        raise too_large("The file has too many rows", f"{MAX_ROWS:,}")
    if columns > MAX_COLUMNS:
        raise too_large("The file has too many columns", f"{MAX_COLUMNS:,}")
