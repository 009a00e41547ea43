"""The compounds of Appendix C Table I. A blank figure is not listed, and is never assumed."""

import csv
from dataclasses import dataclass
from functools import cache
from pathlib import Path

_EDITION = "transcribed from an unofficial copy of the 2015 CFR"
_HENRY = f"40 CFR part 63, Appendix C, Table I ({_EDITION})"
_SCREENING = "EPA Regional Screening Level parameters (about 2017)"
SOURCES = {
    "henry_25c": _HENRY,
    "henry_100c": _HENRY,
    "dw": _SCREENING,
    "da": _SCREENING,
    "fr": f"40 CFR part 63, subpart G, Table 9 ({_EDITION})",
    "fm": f"40 CFR part 63, subpart G, Table 34 ({_EDITION})",
    "table_36_list": f"40 CFR part 63, subpart G, Table 36 ({_EDITION})",
    "table_37_k1": f"40 CFR part 63, subpart G, Table 37 ({_EDITION})",
}
METHANOL = "67-56-1"


@dataclass(frozen=True, slots=True)
class Compound:
    key: str  # the CAS number of a listed compound; letters, digits and hyphens for any other
    name: str
    cas: str = ""
    henry_25c: float | None = None  # atm per mole fraction
    henry_100c: float | None = None
    dw: float | None = None  # cm2/s
    da: float | None = None  # cm2/s
    fr: float | None = None
    fm: float | None = None
    table_36_list: int | None = None
    table_37_k1: float | None = None  # L/g-hr
    source: str = ""  # where a facility found the figures that it supplied

    def source_of(self, figure: str) -> str:
        listed = listed_compounds().get(self.key)
        if listed and getattr(listed, figure) == getattr(self, figure):
            return SOURCES[figure]
        return f"Supplied by the facility: {self.source or 'no source given'}"


@cache
def listed_compounds() -> dict[str, Compound]:
    def figure(text: str) -> float | None:
        return float(text) if text else None

    with (Path(__file__).parent / "data" / "compounds.csv").open(encoding="utf-8") as file:
        return {
            row["cas"]: Compound(
                key=row["cas"],
                name=row["name"],
                cas=row["cas"],
                henry_25c=figure(row["henry_25c"]),
                henry_100c=figure(row["henry_100c"]),
                dw=figure(row["dw_cm2_s"]),
                da=figure(row["da_cm2_s"]),
                fr=figure(row["fr"]),
                fm=figure(row["fm"]),
                table_36_list=int(row["table_36_list"]) if row["table_36_list"] else None,
                table_37_k1=figure(row["table_37_k1"]),
            )
            for row in csv.DictReader(file)
        }
