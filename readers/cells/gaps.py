"""The words and numbers by which instruments and historians say that they have no reading."""

import re

from measures.numbers import exact
from readers.cells.table import fold

# Campbell writes 6999 and 7999, and HOBO -888.88.
_CODE = re.compile(r"-?(?:9{3,}\.9+|9{4,}|[67]999)|-999?|-99\.9+|-888\.88?|-8888|-3276[78]|32767")
_STATUS = re.compile(
    r"m|mm|err|error|fault|invalid(?:data|point)?|fail(?:ed|ure)?|bad(?:input|(?:lab)?data|value|quality|total|output)?"
    r"|(?:io)?timeout|comm(?:s|unication)?(?:fail(?:ure)?|error|loss|lost)|calc(?:failed|off)"
    r"|(?:intf|interface)?shut(?:down)?|ptcreated|scanoff|scantimeout|configure|notconnect(?:ed)?"
    r"|(?:over|under|outof)(?:range|flow)|outofserv(?:ice)?|oos|(?:unit|mill|plant)?down|offline"
    r"|arcoffline|equipfail|(?:sensor|device)fail(?:ure)?|accessdenied|noresult|novalue|noreading"
    r"|inpoutrange|nolabdata|dcsfailed"
    r"|tagnotfound|unavailable|notavailable|maint(?:enance)?|calibrating|outage|inf"
    r"|\d*no(?:good|more)(?:data|values)\w*|resizetoshowallvalues"
)


class Gap(Exception):
    """A cell that says that there was no reading. Gaps are counted by column."""

    def __init__(self, word: str) -> None:
        self.word = word


def is_status_word(text: str) -> bool:
    return bool(_STATUS.fullmatch(fold(text)) or re.fullmatch(r"\*+|\?+", text))


def is_code(number: float) -> bool:
    return abs(number) >= 99 and bool(_CODE.fullmatch(exact(number)))


def is_missing_code(number: float) -> bool:
    """-99, -9999 and their like, which no flow, wind or temperature can be."""
    return number < 0 and is_code(number)


def may_be_missing_code(number: float) -> bool:
    """999.9, 9999 and their like, which could also have been measured."""
    return number > 0 and is_code(number)
