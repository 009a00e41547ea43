"""The wind columns of the weather services, and how their cells are written."""

import re
from collections.abc import Callable
from dataclasses import dataclass

from readers.cells.gaps import Gap
from readers.cells.table import Stored, quoted
from readers.parsed import Choices, Unreadable

TENTHS = "tenths"  # of a metre a second
_STANDARD_OR_METRIC = (
    ("mph", "mph (ordered in standard units)"),
    ("m/s", "m/s (ordered in metric units)"),
)


def _unless_suspect(text: str) -> str:
    """Local Climatological Data put an s after a suspect value."""
    if re.fullmatch(r"[\d.]+s", text):
        raise Gap("marked as suspect")
    return text


def _from_isd(text: str) -> str:
    """`318,1,N,0061,1` is the direction, its quality, the type, the speed and its quality."""
    match = re.fullmatch(r"\d{3},\w,(\w),(\d{4}),(\w)", text)
    if not match:
        raise Unreadable(f"{quoted(text)} is not a wind group such as 318,1,N,0061,1.")
    kind, speed, quality = match.groups()
    if quality in "2367":
        raise Gap("marked as suspect or wrong")
    if speed == "9999" and kind != "C":
        raise Gap("9999")
    return "0" if speed == "9999" else str(int(speed))


def _from_metar(text: str) -> str:
    match = re.search(r"\b(?:\d{3}|VRB)(\d{2,3})(?:G\d{2,3})?(KT|MPS)\b", text.partition(" RMK")[0])
    if not match:
        raise Gap("a report with no wind")
    return Stored(f"{int(match[1])} {match[2].lower()}")


@dataclass(frozen=True, slots=True)
class WindCode:
    rank: int  # of several in one file, each day takes the lowest that it has
    unit: str = ""
    units: Choices = ()  # where the same file can be ordered in several
    decode: Callable[[str], str] = lambda text: text
    is_utc: bool = False


WIND_CODES = {
    # Local Climatological Data
    "dailyaveragewindspeed": WindCode(0, units=_STANDARD_OR_METRIC, decode=_unless_suspect),
    "hourlywindspeed": WindCode(1, units=_STANDARD_OR_METRIC, decode=_unless_suspect),
    # GHCN-Daily
    "awnd": WindCode(
        0, units=(*_STANDARD_OR_METRIC, (TENTHS, "Tenths of m/s (NOAA's archive; whole numbers)"))
    ),
    # Global Summary of the Day, and the Integrated Surface Database
    "wdsp": WindCode(0, "knots"),
    "wnd": WindCode(1, TENTHS, decode=_from_isd, is_utc=True),
    # Airport reports, as the Iowa Environmental Mesonet hands them out
    "sknt": WindCode(1, "knots", is_utc=True),
    "sped": WindCode(2, "mph", is_utc=True),
    "metar": WindCode(3, "knots", decode=_from_metar, is_utc=True),
}
