"""A zip file that indexes and hashes what is put in it, one piece at a time."""

import hashlib
import re
import zipfile
from collections.abc import Iterable
from typing import IO

from django.utils.text import slugify

from facilities.importing.exporting import Tab, csv_lines

_INDEX = ("File", "What it is", "Unit", "Bytes", "SHA-256")
_LONGEST_STEM = 60


def safe_name(number: int | str, name: str) -> str:
    """ASCII, with no path in it. The number keeps it apart from others and from Windows' devices."""
    match = re.fullmatch(r"(.+)\.([A-Za-z0-9]{1,5})", name, re.DOTALL)
    stem, ending = (match[1], f".{match[2].lower()}") if match else (name, "")
    return f"{number}-{slugify(stem)[:_LONGEST_STEM] or 'file'}{ending}"


class Archive:
    def __init__(self, file: IO[bytes], made: tuple[int, int, int, int, int, int]) -> None:
        self._zip, self._made = zipfile.ZipFile(file, "w"), made
        self._index: list[tuple[str, str, str, int | None, str]] = []

    def add(self, path: str, pieces: Iterable[bytes], what: str, unit: str = "") -> None:
        entry, digest, size = zipfile.ZipInfo(path, self._made), hashlib.sha256(), 0
        entry.compress_type, entry.external_attr = zipfile.ZIP_DEFLATED, 0o644 << 16
        with self._zip.open(entry, "w", force_zip64=True) as file:
            for piece in pieces:
                digest.update(piece)
                size += file.write(piece)
        self._index.append((path, what, unit, size, digest.hexdigest()))

    def add_table(self, path: str, tab: Tab, what: str, unit: str = "") -> None:
        self.add(path, csv_lines(tab), what, unit)

    def leave_out(self, why: str, unit: str) -> None:
        self._index.append(("", why, unit, None, ""))

    def close(self) -> None:
        self.add_table("index.csv", Tab("Index", _INDEX, list(self._index)), "This index")
        sums = [f"{digest}  {path}\n".encode() for path, *_, digest in self._index if path]
        self.add("SHA256SUMS", sums, "")
        self._zip.close()
