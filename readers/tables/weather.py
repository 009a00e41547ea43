"""Weather files, of which only the wind is wanted; and the air's temperature in any log."""

import re
from itertools import pairwise

from readers.cells.names import Vocabulary
from readers.cells.table import fold, quoted
from readers.cells.wind_codes import WindCode
from readers.parsed import SKIP, Interview
from readers.tables.columns import Layout
from readers.tables.headings import Heading
from readers.tables.roles import COMPANIONS

_WEATHER = re.compile(
    r"(?i)dew|humid|precip|\brain|barom|gust|wind.?dir|visib|solar|snow|bulb|wind.?chill"
    r"|^(?:prcp|tmax|tmin|tavg|tmpf|tmpc|relh|rh|wdir|wpgt)\b"
)
_SPEED = re.compile(r"(?i)wind.?sp(?:ee)?d")
_OTHER_WIND = re.compile(r"(?i)gust|max|min|peak|high|fast|sustain|dir|std|code|flag|qc|month")
_SAYS_WATER = re.compile(r"(?i)water|basin|liquid")
_KEPT_ROLES = (
    "date",
    "time",
    "year",
    "month",
    "wind_height",
    "station",
    "element",
    "failed_check",
    SKIP,
)
_WHOSE = (("water", "The water's"), ("air", "The air's: do not use it"))


def recognize_weather(layout: Layout, vocabulary: Vocabulary, interview: Interview) -> None:
    headings = layout.headings
    _recognize_ghcn(headings)
    if any(h.role in ("result", "analyte", "cas", "tag") for h in headings):
        return
    _find_wind(headings)
    winds = [h for h in headings if h.figure == "wind" and not h.role]
    temperatures = [
        h
        for h in headings
        if h.figure == "temperature" and h.holds_values and h.rank >= 0
        and not (h.location or _SAYS_WATER.search(h.text))
    ]  # fmt: skip
    is_plant = any(_is_the_plants(heading, vocabulary) for heading in headings)
    has_weather = any(
        h.code or h.role == "element" or _WEATHER.search(h.text.replace("_", " ")) for h in headings
    )
    layout.is_weather = has_weather and not is_plant
    is_by_wind = any(
        (first in winds and second in temperatures) or (second in winds and first in temperatures)
        for first, second in pairwise(headings)
    )
    if temperatures and (has_weather or is_by_wind or (winds and not is_plant)):
        names_air = any(re.match(r"(?i)(?:air|ambient|outside).?temp", h.text) for h in headings)
        is_water = names_air or (is_plant and not has_weather)
        usual = "air" if layout.is_weather else "water" if is_water else None
        _settle_temperature(layout, temperatures, usual, interview)
    if layout.is_weather:
        _keep_to_the_wind(layout)


def _find_wind(headings: list[Heading]) -> None:
    """Each service has its own name for the wind's speed, such as wind_speed_set_1."""
    if any(heading.figure not in ("", "temperature", "note") for heading in headings):
        return
    free = [h for h in headings if not h.role and not h.holds_values]
    speeds = [h for h in free if _SPEED.search(h.text) and not _OTHER_WIND.search(h.text)]
    if len(speeds) == 1:
        speeds[0].figure = "wind"


def _is_the_plants(heading: Heading, vocabulary: Vocabulary) -> bool:
    if heading.figure == "temperature":
        is_in_zone = (vocabulary.location(heading.location) or "").startswith("zone")
        return bool(is_in_zone or heading.rank < 0 or _SAYS_WATER.search(heading.text))
    return heading.holds_values and heading.figure not in ("wind", "note")


def _recognize_ghcn(headings: list[Heading]) -> None:
    """A station's file has a row for each element, and the daily summaries flag each value."""
    by_name = {fold(heading.text): heading for heading in headings}
    if "element" in by_name and "datavalue" in by_name:
        by_name["datavalue"].figure = "wind"
        by_name["element"].role = "element"
        if "id" in by_name:
            by_name["id"].role = "location"
    for name in {"qflag", "awndattributes"} & by_name.keys():
        if "awnd" in by_name or "datavalue" in by_name:
            by_name[name].role = "failed_check"
    if {"windspeed", "windspeedqualitycode"} <= by_name.keys():  # GHCN-Hourly
        by_name["windspeed"].code = WindCode(1, "m/s", is_utc="date" in by_name)
        by_name["windspeedqualitycode"].role = "failed_check"
    if "awnd" in by_name and {"dailyaveragewindspeed", "hourlywindspeed"} & by_name.keys():
        by_name["awnd"].figure = ""  # in Local Climatological Data it is the month's average


def _settle_temperature(
    layout: Layout, temperatures: list[Heading], usual: str | None, interview: Interview
) -> None:
    name = quoted(temperatures[0].text)
    text = f"{name} stands beside the weather. Is it the water's temperature or the air's?"
    answer = interview.ask("temperature", temperatures[0].text, text, _WHOSE, usual)
    if interview.asked["temperature"].is_presumed:
        taken = "the water's" if answer == "water" else "the air's, and is not used"
        layout.notes.append(f"The temperature in {name} is taken as {taken}.")
    if answer != "water":
        for heading in temperatures:
            heading.role, heading.figure = SKIP, ""


def _keep_to_the_wind(layout: Layout) -> None:
    for heading in layout.headings:
        if heading.role == "location":
            heading.role = "station"
        elif heading.rank < 0 or heading.role in _KEPT_ROLES:
            continue
        elif heading.figure == "note" or heading.location or heading.role not in ("", *COMPANIONS):
            heading.role, heading.figure = SKIP, ""
