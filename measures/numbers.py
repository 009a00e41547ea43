"""Reading numbers as people type them, and showing them as people read them."""

import math
import re
from collections.abc import Iterable, Mapping
from decimal import ROUND_HALF_UP, Decimal

from measures.errors import InputError

_TO_SUPERSCRIPT = str.maketrans("0123456789-", "⁰¹²³⁴⁵⁶⁷⁸⁹⁻")
_FROM_SUPERSCRIPT = str.maketrans("⁰¹²³⁴⁵⁶⁷⁸⁹⁻⁺", "0123456789-+")
_MINUS_SIGNS = str.maketrans("−–‐‑", "----")
_EXPONENT = re.compile(
    r"\s*(?:e\s*(?P<e>[-+]?[0-9]{1,3})"
    r"|[x×*·]\s*10\s*(?:(?:\^|\*\*)\s*\(?\s*(?P<caret>[-+]?[0-9]{1,3})\s*\)?"
    r"|(?P<raised>[⁻⁺]?[⁰¹²³⁴⁵⁶⁷⁸⁹]{1,3})|(?P<signed>-[0-9]{1,3})))$",
    re.IGNORECASE,
)
_PLAIN = re.compile(r"[0-9]+\.?[0-9]*|\.[0-9]+")
_GROUPED = re.compile(r"[1-9][0-9]{0,2}([, '’])[0-9]{3}(?:\1[0-9]{3})*(?:\.[0-9]*)?")
_SWAP_MARKS = str.maketrans(",.", ".,")


class NumberError(InputError):
    pass


def parse_number(text: str, *, decimal_comma: bool = False) -> float:
    """Read `1,250`, `3.6E-6` or `3.6 x 10^-6`. A blank is an error, never zero."""
    typed = " ".join(text.split())
    if not typed:
        raise NumberError("Enter a number.")
    digits = typed.translate(_MINUS_SIGNS)
    exponent = "0"
    if match := _EXPONENT.search(digits):
        exponent = next(part for part in match.groups() if part).translate(_FROM_SUPERSCRIPT)
        digits = digits[: match.start()]
    sign = ""
    if digits[:1] in ("-", "+"):
        sign, digits = digits[0], digits[1:].lstrip()
    if decimal_comma:
        digits = digits.translate(_SWAP_MARKS)
    if grouped := _GROUPED.fullmatch(digits):
        digits = digits.replace(grouped[1], "")
    if not _PLAIN.fullmatch(digits):
        raise NumberError(_refusal(typed, digits, decimal_comma))
    number = float(f"{sign}{digits}e{exponent}")
    if not math.isfinite(number) or (number == 0 and float(digits) != 0):
        raise NumberError(f"“{typed[:40]}” is too large or too small to work with.")
    return number + 0.0


def _refusal(typed: str, digits: str, decimal_comma: bool) -> str:
    if re.fullmatch(r"[0-9]*,[0-9]+", digits):
        mark = "comma" if decimal_comma else "point"
        return f"“{typed[:40]}” is not a number here: use a {mark} for decimals."
    return f"“{typed[:40]}” is not a number."


def exact(number: float) -> str:
    """The shortest text that reads back as the same number, for input fields and files."""
    return repr(float(number)).removesuffix(".0")


def settle(number: float) -> float:
    """Round to 12 significant digits, so that floating-point noise never decides a verdict."""
    return float(f"{number:.11e}")


def show(number: float, digits: int = 4, *, against: float | None = None) -> str:
    """Round for display. With `against`, add digits until the text does not cross that limit."""
    if not math.isfinite(number):
        return "not a number"
    if against is not None:
        digits = _digits_apart(settle(number), settle(against), digits)
    if number == 0:
        return "0"
    if 1e-4 <= number < 1e7 and len(repr(float(number))) <= min(digits, 12) + 1:
        return f"{float(number):,}".removesuffix(".0")  # nothing to round, as with most readings
    rounded = _rounded(number, digits)
    power = rounded.adjusted()
    if -4 <= power < 7:
        if power >= digits:
            rounded = Decimal(repr(number)).quantize(Decimal(1), ROUND_HALF_UP)
        text = f"{rounded:,f}"
        if "." in text and float(rounded) == settle(number):
            text = text.rstrip("0").rstrip(".")
    else:
        mantissa = rounded.scaleb(-power)
        if float(rounded) == settle(number):
            mantissa = mantissa.normalize()
        text = f"{mantissa:f}×10{str(power).translate(_TO_SUPERSCRIPT)}"
    return text.replace("-", "−")


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'s' * (number != 1)}"


def counts_in_words(counts: Mapping[str, int]) -> str:
    """`3 flows and 1 result`, without those of which there are none."""
    return " and ".join(counted(number, noun) for noun, number in counts.items() if number)


def show_against(number: float, limits: Iterable[float | None], digits: int = 4) -> str:
    """With as many digits as it takes to cross none of the limits."""
    return max((show(number, digits, against=limit) for limit in [*limits] or [None]), key=len)


def _rounded(number: float, digits: int) -> Decimal:
    decimal = Decimal(repr(float(number)))
    return decimal.quantize(Decimal(1).scaleb(decimal.adjusted() - digits + 1), ROUND_HALF_UP)


def _digits_apart(number: float, limit: float, digits: int) -> int:
    def side(value: float) -> int:
        return (value > limit) - (value < limit)

    while digits < 12 and side(float(_rounded(number, digits))) != side(number):
        digits += 1
    return digits
