"""What a value cell says: a number, a non-detect, or nothing."""

import re
from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from measures.numbers import NumberError, exact, parse_number
from measures.units import KINDS, find_unit
from readers.cells.table import Stored, fold, quoted
from readers.parsed import Interview, Unreadable, Waiting

POINT, COMMA, BOTH = "point", "comma", "both"
MARKS = (
    (POINT, "A point: 1,234.5"),
    (COMMA, "A comma: 1.234,5"),
    (BOTH, "Both do, and neither marks thousands"),
)

_NOTHING = frozenset(
    [
        "na",
        "nan",
        "ns",
        "nr",
        "nm",
        "nt",
        "null",
        "none",
        "nodata",
        "notsampled",
        "notanalyzed",
        "notanalysed",
        "notmeasured",
        "notreported",
        "notapplicable",
        "nosample",
        "missing",
    ]
)
_NON_DETECT = re.compile(
    r"(?:n\.?/?d\.?|b\.?[dqr]\.?l\.?|blo[dq]|bmdl|u|no[nt][- ]?detect(?:ed)?|undetected"
    r"|(?:<|below|less than) ?(?:the )?(?:m?dl|m?rl|lo[dqr]|p?ql|(?:detection|reporting)(?: limit)?))"
    r"(?![a-z])",
    re.IGNORECASE,
)
_LESS_THAN = re.compile(r"(?:<=?|≤|less than|lt(?![a-z])) ?", re.IGNORECASE)
_OTHER_CODES = r"(?:[JBDHMNQ]|[A-Z]\d|[*^][-+\d]?){0,5}"  # which labs run together with a U: UHF1
_NON_DETECT_CODE = re.compile(rf"ND|U.{{0,2}}|{_OTHER_CODES}U{_OTHER_CODES}")
_FLAGGED = re.compile(r"(.*\d) ?\(?([UJBDEHQRNX*](?:[, ]?[UJBDEHQRNX*]){0,3}[-+]?|ND)\)?", re.I)
_PLAIN = re.compile(r"[0-9]{1,15}(?:\.[0-9]{1,20})?")
_EITHER_WAY = re.compile(r"[1-9]\d{0,2}[.,]\d{3}")
_DIGITS = re.compile(r"[.,]?\d+(?:[.,]\d+)*")


class Value(NamedTuple):
    number: float | None  # for a non-detect, the limit that the cell states
    detected: bool = True
    qualifier: str = ""
    unit: str = ""

    @property
    def amount(self) -> str:
        """The number and its unit, as text."""
        return "" if self.number is None else f"{exact(self.number)} {self.unit}".strip()


def typed_value(text: str) -> Value | None:
    """What a field's text would be in a lab's file; None if it could not be read there."""
    try:
        return parse_value(" ".join(text.split()), POINT)
    except Unreadable:
        return None


def is_empty(text: str) -> bool:
    if not text or text[0].isdigit():
        return not text
    return not text.strip("-–—.") or (fold(text) in _NOTHING and not text.startswith(("#", "<")))


@lru_cache(maxsize=512)
def is_non_detect_code(qualifier: str) -> bool:
    """`U` alone or among other letters (`UJ`), `<`, or a word such as `ND`."""
    return bool(_NON_DETECT.match(qualifier) or _LESS_THAN.match(qualifier)) or any(
        code.startswith(("<", "≤")) or _NON_DETECT_CODE.fullmatch(code)
        for code in re.split(r"[ ,;/()\[\]]+", qualifier.upper())
    )


@lru_cache(maxsize=512)
def any_unit(text: str) -> str | None:
    """The unit's name, if any kind has it. Concentration is tried before the others."""
    kinds = ("concentration", "time", *KINDS)
    return next(filter(None, (find_unit(text, kind) for kind in kinds)), None)


def parse_value(text: str, mark: str | None) -> Value | None:
    """None for an empty cell. Raises Waiting for a number that needs the unknown decimal mark."""
    if isinstance(text, Stored):
        mark = POINT
    elif mark == BOTH:
        if "." in text and "," in text and _DIGITS.search(text):
            raise Unreadable(f"{quoted(text)} has both a point and a comma.")
        mark = COMMA if "," in text else POINT
    if mark == POINT and _PLAIN.fullmatch(text):
        return Value(float(text))
    return _parse_value(str(text), mark)


@lru_cache(maxsize=8192)
def _parse_value(text: str, mark: str | None) -> Value | None:
    if re.match(r"\*[a-zA-Z]", text):  # the Water Quality Portal's *Non-detect and *Present <QL
        text = text[1:].removeprefix("Present ")
    if is_empty(text):
        return None
    if text.startswith("#"):
        raise Unreadable(f"The cell holds the spreadsheet error {quoted(text)}.")
    if text.startswith((">", "≥")):
        raise Unreadable(f"{quoted(text)} is above the laboratory's range, and gives no value.")
    rest, detected, qualifier, unit = text.removeprefix("=").lstrip(), True, "", ""
    if word := _NON_DETECT.match(rest):
        detected, qualifier = False, word[0].upper() if len(word[0]) <= 4 else "ND"
        rest = rest[word.end() :].strip(" ()[]@").removeprefix("at ")
        if not rest or (is_non_detect_code(rest) and not re.search(r"\d", rest)):
            return Value(None, False, qualifier)
    if sign := _LESS_THAN.match(rest):
        detected, qualifier, rest = False, qualifier or "<", rest[sign.end() :]
    if flagged := _FLAGGED.fullmatch(rest):
        rest, qualifier = flagged[1], flagged[2].upper()
        detected = detected and not is_non_detect_code(qualifier)
    elif (suffix := re.fullmatch(r"(.*?\d) ?([^\d\s.,].*)", rest)) and any_unit(suffix[2]):
        rest, unit = suffix[1], suffix[2]
    if mark is None and re.search("[.,]", rest):
        raise Waiting
    try:
        return Value(parse_number(rest, decimal_comma=mark == COMMA), detected, qualifier, unit)
    except NumberError as error:
        raise Unreadable(
            str(error) if rest == text else f"{quoted(text)} is not a number."
        ) from None


def looks_like_value(text: str) -> bool:
    for mark in (POINT, COMMA):
        try:
            return parse_value(text, mark) is not None
        except Unreadable:
            continue
    return False


def settle_mark(texts: Iterable[str], separator: str, interview: Interview) -> str | None:
    """The decimal mark, from the numbers that can be read only one way."""
    clear: dict[str, str] = {}
    doubtful: dict[str, str] = {}
    for text in dict.fromkeys(text for text in texts if not isinstance(text, Stored)):
        match = _DIGITS.search(text)
        marks = re.findall("[.,]", match[0]) if match else []
        if not match or not marks:
            continue
        last = POINT if marks[-1] == "." else COMMA
        has_exponent = text[match.end() :].lstrip()[:1] in ("e", "E", "x", "×")
        if _EITHER_WAY.fullmatch(match[0]) and not has_exponent:
            doubtful.setdefault(last, text)
        elif last not in clear and marks.count(marks[-1]) == 1 and looks_like_value(text):
            clear[last] = text
    example = doubtful.get(COMMA) or doubtful.get(POINT)
    if len(clear) == 2:
        why = f"The file has both {quoted(clear[POINT])} and {quoted(clear[COMMA])}."
    elif not example:
        return COMMA if COMMA in clear else POINT
    elif COMMA in clear:
        why = f"{quoted(example)} stands beside decimal commas, such as {quoted(clear[COMMA])}."
    elif POINT in clear or separator == "," or (COMMA not in doubtful and separator != ";"):
        return POINT
    else:
        why = f"{quoted(example)} can be read in two ways, a thousand times apart."
    return interview.ask("decimal", "Numbers", f"{why} Which mark sets off the decimals?", MARKS)
