"""What one column heading means."""

import re
from dataclasses import dataclass, replace

from measures.units import Quantity
from readers.cells.names import MAX_ZONES, Vocabulary, location_label, split_duplicate
from readers.cells.table import fold, spaced
from readers.cells.values import any_unit
from readers.cells.wind_codes import WIND_CODES, WindCode
from readers.tables.roles import COMPANIONS, ROLES, SIGNS, find_role

_NOT_A_PLACE = re.compile(
    r"(?i)\b(?:air|ambient|outside|max(?:imum)?|min(?:imum)?|peak|cooler|receipt|installed|total"
    r"|removal|removed|load(?:ing)?|limit|recovery|dew|bulb|weather|outdoor|std|stdev|count|sum"
    r"|tot|high|low|setpoint|sp|target|attributes|down|off|idle|standby|soil|indoor|apparent|feels|\d+ ?m)\b|%"
)
_HEIGHT = re.compile(r"(?i)(?:[ _]at|@)?[ _(]*(\d\d?(?:\.\d+)?) ?(m|ft)(?![a-z/])\)?")
LAST_BRACKETS = re.compile(r"(.*?)[ ,]*[(\[{]([^()\[\]]*)[)\]}]")
_VARIABLE = re.compile(r"(?:V ?(\d+)[ :-]+|(\d+) ?[-:] +)(.+)")  # a plant database's number for it


@dataclass(slots=True)
class Heading:
    """A column has a role, or holds values. What a heading leaves unsaid comes from the row."""

    text: str
    role: str = ""
    rank: int = 0
    figure: str = ""
    analyte: str = ""
    location: str = ""  # as the heading spells it
    unit: str = ""  # as the heading spells it
    name: str = ""  # the heading without its unit
    is_guess: bool = False  # an unknown name, taken for a location or a compound
    height: Quantity | None = None  # of the anemometer, as in Wind at 3 m
    code: WindCode | None = None  # for a weather service's own column

    @property
    def holds_values(self) -> bool:
        return not self.role and bool(self.figure or self.analyte or self.location)

    def meaning(self, vocabulary: Vocabulary) -> str:
        what = ROLES[self.role][0] if self.role in ROLES else ""
        known = vocabulary.location(self.location)
        parts = (
            what,
            vocabulary.figures[self.figure].label if self.figure else self.analyte,
            location_label(known) if known else self.location,
            self.unit,
        )
        return ", ".join(filter(None, parts))


def split_unit(text: str) -> tuple[str, str]:
    """`Flow (MGD)`, `Flow, MGD` and `flow_mgd` as name and unit, for a unit that is known."""
    if (match := LAST_BRACKETS.fullmatch(text)) and any_unit(match[2]):
        return match[1], match[2]
    for gap in re.finditer(r"(?:[ ,_]+in)?[ ,_]+", text):
        unit = text[gap.end() :].replace("_per_", "/").replace("deg_", "deg ").replace("_", "/")
        if gap.start() and unit.lower() not in ("in", "day") and any_unit(unit):
            return text[: gap.start()], unit
    return text, ""


def read_heading(text: str, vocabulary: Vocabulary) -> Heading:
    owner, _, sign = text.rpartition(" ")
    if owner and sign in SIGNS:  # folding would drop the sign, and leave a column of results
        return replace(read_heading(f"{owner} sign", vocabulary), text=text)
    if heading := _recognize(text, vocabulary, whole_only=True):
        heading.name = text
        return heading
    name, unit = split_unit(text)
    heading = _recognize(name, vocabulary)
    match = None if heading or unit else LAST_BRACKETS.fullmatch(text)
    # What is in the brackets may be a unit that we do not know, which gets a question.
    if match and (heading := _recognize(match[1], vocabulary)):
        name, unit = match[1], match[2]
    if not heading or (heading.role == "qualifier" and unit):  # Q (MGD) is no qualifier
        heading = Heading(text)
    elif fold(unit) == "min" and heading.holds_values and text.endswith(unit):
        heading, name, unit = Heading(text), text, ""  # the day's least, and no minutes
    heading.text, heading.name, heading.unit = text, name, unit
    return heading


def _recognize(name: str, vocabulary: Vocabulary, whole_only: bool = False) -> Heading | None:
    if "%" in name:
        return None
    if (role := find_role(name))[0]:
        return Heading(name, *role)
    if code := WIND_CODES.get(fold(name)):
        return Heading(name, figure="wind", code=code)
    if re.fullmatch(r"(?:rep|replicate|result)\d", fold(name)):
        return Heading(name, *find_role("result"))
    if figure := vocabulary.figure(name):
        return Heading(name, figure=figure)
    if (at := _HEIGHT.search(name)) and vocabulary.figure(_HEIGHT.sub(" ", name)) == "wind":
        return Heading(name, figure="wind", height=Quantity(float(at[1]), at[2].lower()))
    numbered = None if whole_only or len(name) > 120 else _VARIABLE.fullmatch(name)
    if numbered and (rest := _recognize(numbered[3], vocabulary)):
        may_be_zone = int(numbered[2] or 99) <= MAX_ZONES and not rest.location
        if rest.figure and not (may_be_zone and vocabulary.figures[rest.figure].of_zone):
            return rest
    if vocabulary.compound_by_name(name):
        return Heading(name, analyte=name)
    if vocabulary.location(split_duplicate(name)[0]):
        return Heading(name, location=name)
    return None if whole_only or len(name) > 120 else _recognize_pair(name, vocabulary)


def _recognize_pair(name: str, vocabulary: Vocabulary) -> Heading | None:
    """`Zone 1 temp`, `Methanol at inlet`, `Methanol MDL`."""
    cuts = [
        (name[: gap.start()], name[gap.end() :].removesuffix(")"))
        for gap in re.finditer(r" (?:at|in|@) |[ _:/,(-]+|(?<=[a-z\d])(?=[A-Z][a-z])", name)
    ]
    what, _, where = name.partition(" at ")
    role = find_role(what)[0]
    if where and role in (*COMPANIONS, "result"):
        return Heading(name, role="" if role == "result" else role, location=where)
    for first, last in cuts:
        role = find_role(last)[0]
        if role in (*COMPANIONS, "result") and (owner := _recognize(first, vocabulary)):
            if role == "result" and owner.holds_values:
                return owner
            if owner.holds_values:
                owner.role = role
                return owner
    found = []
    for what, where in (*cuts, *((last, first) for first, last in cuts)):
        if not fold(where) or _NOT_A_PLACE.search(spaced(where)):
            continue
        is_known = bool(vocabulary.location(split_duplicate(where)[0]))
        figure = vocabulary.figure(what)
        if figure and vocabulary.figures[figure].of_zone:
            found.append((is_known, len(what), Heading(name, figure=figure, location=where)))
        elif figure and is_known and vocabulary.location(where) == "inlet" and figure == "flow":
            return Heading(name, figure=figure)
        elif figure == "flow" and (vocabulary.location(where) or "").startswith("inlet-"):
            return Heading(name, figure=figure, location=where)
        elif vocabulary.compound_by_name(what) and (is_known or len(fold(where)) > 2):
            found.append((is_known, len(what), Heading(name, analyte=what, location=where)))
    return max(found, key=lambda pair: pair[:2])[2] if found else None
