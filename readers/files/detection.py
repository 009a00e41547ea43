"""Telling what kind of file this is, by its content and never by its name."""

import io
import re
import zipfile
import zlib
from dataclasses import replace
from pathlib import PurePosixPath

from measures.errors import InputError
from readers import limits
from readers.cells.table import Table
from readers.files.delimited import delimited_table, open_text
from readers.files.html_tables import html_table
from readers.files.workbooks import workbook_tables

ZIP = (b"PK\x03\x04", b"PK\x05\x06")
OLD_WORKBOOK = b"\xd0\xcf\x11\xe0"
_TABLE_SUFFIXES = (".csv", ".tsv", ".tab", ".txt", ".dat", ".xls", ".xlsx", ".xlsm", ".smp", ".res")
_MARKUP = re.compile(r"\s*<(?:[!?]|html|head|body|table|div|meta|style|workbook)", re.IGNORECASE)


def open_tables(data: bytes) -> list[Table]:
    limits.check_size(len(data))
    tables = _tables(data, [])
    if not tables:
        raise InputError("The file is empty.")
    return tables if len(tables) > 1 else [replace(tables[0], name="")]


def _tables(data: bytes, unpacked: list[int]) -> list[Table]:
    """`unpacked` gathers the size of each archive opened so far, which share one limit."""
    if data.startswith(ZIP):
        try:
            return _unzipped(data, unpacked)
        except InputError:
            raise
        except (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError, ValueError):
            raise InputError(
                "The file is damaged, incomplete or has a password. Save or download it again."
            ) from None
    if data.startswith(OLD_WORKBOOK):
        return workbook_tables(data)
    if data.startswith(b"%PDF"):
        raise InputError("This is a PDF. Ask the laboratory for the results as CSV or Excel.")
    start = open_text(data).read(4096)
    if len(start) < 4096 and not start.strip():
        return []
    return [html_table(data, "") if _MARKUP.match(start) else delimited_table(data, "")]


def _unzipped(data: bytes, unpacked: list[int]) -> list[Table]:
    archive = zipfile.ZipFile(io.BytesIO(data))
    is_nested = bool(unpacked)
    # zipfile never returns more than the size that an entry declares.
    unpacked.append(sum(entry.file_size for entry in archive.infolist()))
    limits.check_unpacked_size(sum(unpacked))
    names = archive.namelist()
    if "xl/workbook.xml" in names:
        return workbook_tables(data, archive)
    if is_nested or "mimetype" in names or "[Content_Types].xml" in names:
        raise InputError("This kind of document cannot be read. Save the table as xlsx or CSV.")
    members = [
        name
        for name in dict.fromkeys(names)
        if name.lower().endswith(_TABLE_SUFFIXES) and not PurePosixPath(name).name.startswith(".")
    ]
    if not members:
        raise InputError("The zip file holds no CSV, text or Excel file.")
    if len(members) > limits.MAX_TABLES:
        raise limits.too_large("The zip file holds too many files", str(limits.MAX_TABLES))
    tables = []
    for name in members:
        inside = _tables(archive.read(name), unpacked)
        tables += [
            replace(table, name=f"{name}, {table.name}" if len(inside) > 1 else name)
            for table in inside
        ]
    return tables
