"""A table of text cells, which is what every kind of file is turned into."""

import re
import unicodedata
from collections.abc import Callable, Collection, Iterator, Mapping
from dataclasses import dataclass, field
from functools import lru_cache

Row = tuple[int, list[str]]  # the number that a spreadsheet shows, and the cells

_INVISIBLE = re.compile("[\x00-\x08\x0e-\x1f\x7f\u200b-\u200f\u2060\ufeff]")
_FULL_WIDTH = {code + 0xFEE0: code for code in range(0x21, 0x7F)}
FORMULA_STARTS = ("=", "+", "-", "@")
HIDDEN, STRUCK = "hidden", "struck out"


class Stored(str):
    """A number or date that a workbook stores as such, so that no convention applies to it."""

    __slots__ = ()


@dataclass(frozen=True, slots=True)
class Table:
    name: str  # of the worksheet or the file in an archive; empty when there is just one
    rows: Callable[[], Iterator[Row]]  # read afresh at each call, so wide files are never held
    separator: str = ""
    title: str = ""  # of the worksheet, even when there is just one
    set_apart: Mapping[int, str] = field(default_factory=dict)  # rows that are HIDDEN or STRUCK
    hidden_columns: Collection[int] = ()
    caveat: str = ""  # what could not be seen in it


def clean(cell: str) -> str:
    if isinstance(cell, Stored):
        return cell
    if not (cell.isascii() and cell.isprintable()):
        cell = unicodedata.normalize("NFC", _INVISIBLE.sub("", cell).translate(_FULL_WIDTH))
    cell = " ".join(cell.split())
    if cell.startswith("'") and cell.lstrip("'").startswith(FORMULA_STARTS):
        return cell[1:]  # the guard that keeps text from being taken as a formula
    if cell.startswith('="') and cell.endswith('"'):
        return cell[2:-1]  # how some systems stop Excel from reformatting a value
    return cell


@lru_cache(maxsize=4096)
def fold(text: str) -> str:
    """Letters and digits alone, in lower case: `ASB-2` and `asb 2` are one name."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", text).casefold()))


def spaced(text: str) -> str:
    """`Avg_WindSpeed` as `Avg Wind Speed`."""
    return re.sub(r"_|(?<=[a-z])(?=[A-Z][a-z])", " ", text)


def words(text: str) -> list[str]:
    return re.findall(r"[^\W\d_]+|\d+", text.casefold())


def quoted(text: str) -> str:
    return f"“{text if len(text) <= 60 else text[:59] + '…'}”"


def padded(cells: list[str], width: int) -> list[str]:
    return cells + [""] * (width - len(cells))


def column_letters(index: int) -> str:
    before, last = divmod(index, 26)
    return (column_letters(before - 1) if before else "") + chr(ord("A") + last)
