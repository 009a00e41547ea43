"""Excel's number formats, as far as they change what a number means: 0.5 shown as `<0.5`."""

import operator
import re
from functools import lru_cache

from readers.cells.values import any_unit, looks_like_value

_TOKEN = re.compile(r'"[^"]*"|\\.|[_*].|\[[^\]]*\]|General|[0#?][0#?.,]*(?:E[-+]0+)?|.', re.I)
_TEST = re.compile(r"\[(<=|>=|<>|<|>|=) ?(-?\d*\.?\d+)\]")
_COMPARE = {
    "<": operator.lt, "<=": operator.le, ">": operator.gt, ">=": operator.ge,
    "=": operator.eq, "<>": operator.ne,
}  # fmt: skip
_NUMBER = "\0"

Section = tuple[tuple[str, float] | None, str]  # its test, and its text around _NUMBER


@lru_cache(maxsize=512)
def _sections(code: str) -> list[Section]:
    sections: list[Section] = [(None, "")]
    for token in _TOKEN.findall(code):
        test, text = sections.pop()
        if token == ";":
            sections += [(test, text), (None, "")]
            continue
        if match := _TEST.fullmatch(token):
            test = (match[1], float(match[2]))
        elif token[0] in "0#?@" or token.lower() == "general":
            text = text if _NUMBER in text else text.removesuffix(".") + _NUMBER
        elif token[0] in '"\\':
            text += token[1:].removesuffix('"')
        elif token[0] not in "[_*":
            text += token
        sections.append((test, text))
    return sections


def _says_something(template: str) -> bool:
    """Whether it holds a sign, a qualifier or a unit, and not just brackets, or a date's letters."""
    words = template.replace(_NUMBER, "").strip()
    if re.search("[<>≤≥]", words):
        return True
    if not re.search("[a-zA-Z]", words) or (_NUMBER not in template and any_unit(words)):
        return False
    return looks_like_value(template.replace(_NUMBER, "1").strip())


def is_telling(code: str) -> bool:
    return any(_says_something(text) for _, text in _sections(code))


def as_shown(cell: str, code: str) -> str:
    """The cell with the words that its format shows, and all of its digits."""
    try:
        number = float(cell)
    except ValueError:
        return cell
    sections = _sections(code)[:3]
    if any(test for test, _ in sections):
        fitting = (
            text for test, text in sections if not test or _COMPARE[test[0]](number, test[1])
        )
        template, digits = next(fitting, _NUMBER), cell
    elif number < 0 and len(sections) > 1:
        template, digits = sections[1][1], cell.lstrip("-")
        if not re.search("[<≤U]|ND", template):
            digits = cell  # only a non-detect is ever stored as a negative number
    else:
        template, digits = sections[2 if number == 0 and len(sections) > 2 else 0][1], cell
    if not _says_something(template):
        return cell
    return type(cell)(template.replace(_NUMBER, digits).strip())
