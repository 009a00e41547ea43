import pytest
from hypothesis import given
from hypothesis import strategies as st

from measures.numbers import NumberError, exact, parse_number, settle, show


@pytest.mark.parametrize(
    ("text", "number"),
    [
        ("1,250", 1250),
        (" 1 250.5 ", 1250.5),
        ("1\u00a0250", 1250),
        ("3.6E-6", 3.6e-6),
        ("3.6 e -6", 3.6e-6),
        ("3.6 x 10^-6", 3.6e-6),
        ("3.6*10^(-6)", 3.6e-6),
        ("3.6×10⁻⁶", 3.6e-6),
        ("3.6x10-6", 3.6e-6),
        (".5", 0.5),
        ("−2", -2),
        ("+7.", 7),
    ],
)
def test_numbers_are_read_as_people_type_them(text, number):
    assert parse_number(text) == number


@pytest.mark.parametrize(
    "text",
    [
        "",
        " ",
        "abc",
        "nan",
        "inf",
        "1e999",
        "1e-999",
        "1,25",
        "0,125",
        "1.2.3",
        "1_000",
        "1 2",
        "3.6x106",
        "e5",
    ],
)
def test_what_is_not_clearly_a_number_is_refused(text):
    with pytest.raises(NumberError):
        parse_number(text)


def test_decimal_commas_are_read_only_when_asked_for():
    assert parse_number("1.250,5", decimal_comma=True) == 1250.5
    with pytest.raises(NumberError, match="use a point"):
        parse_number("2,5")


@pytest.mark.parametrize(
    ("number", "text"),
    [
        (0, "0"),
        (0.91952836, "0.9195"),
        (0.069, "0.069"),
        (0.0689955, "0.06900"),
        (468000, "468,000"),
        (8.5452e-6, "8.545×10⁻⁶"),
        (-2.5, "−2.5"),
        (9999.6, "10,000"),
    ],
)
def test_display(number, text):
    assert show(number) == text


def test_display_does_not_round_up_to_a_limit():
    assert show(91.9996, against=92) == "91.9996"
    assert show(0.1 + 0.82, against=0.92) == "0.92"


@given(st.floats(1e-9, 1e9), st.floats(-1e-3, 1e-3))
def test_a_shown_number_stays_on_its_side_of_the_limit(limit, offset):
    number = limit * (1 + offset)
    shown = parse_number(show(number, against=limit))
    assert (shown < settle(limit)) == (settle(number) < settle(limit))


@given(st.floats(allow_nan=False, allow_infinity=False))
def test_exact_text_reads_back(number):
    assert parse_number(exact(number)) == number
