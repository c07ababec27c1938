import cmath
import random
import struct
from fractions import Fraction

import pytest

from solver.formats.numerals import parse_field, parse_number, parse_rational

FRAGMENTS = [*"0019..++--eEjJi()_ \t−٣１\u2003", "25", "e-999", "e308"]


def bits(value):
    return struct.pack("2d", value.real, value.imag)


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1d3", 1000.0),
        ("-0", -0.0),
        ("1/4", 0.25),
        ("5e-324", 5e-324),
        ("0.25-3j", 0.25 - 3j),
        ("1 + 2*im", 1 + 2j),
        ("1+-2I", 1 - 2j),
        ("-i", complex(0, -1)),
        ("(-0-0j)", complex(-0.0, -0.0)),
        ("(1, -2)", 1 - 2j),
    ],
)
def test_files_and_fields_share_their_spellings(text, expected):
    assert bits(parse_number(text)) == bits(parse_field(text)) == bits(expected)
    assert type(parse_number(text)) is type(expected)
    assert type(parse_field(text)) is complex


# A link whose + became a space holds "1 2j", which must not pass for 12j.
@pytest.mark.parametrize("text", ["", "x", "1 2j", "1,5", "1/0", "1+", "1__0", "_1", "(1", "2j+1"])
def test_what_is_no_number(text):
    assert parse_number(text) is None
    assert parse_field(text) is None


@pytest.mark.parametrize("text", ["nan", "-inf", "1e999", "1+1e999j"])
def test_a_field_must_be_finite(text):
    assert not cmath.isfinite(parse_number(text))
    assert parse_field(text) is None


def test_files_are_stricter_than_fields():
    assert parse_number("(1)") is None and parse_field("(1)") == 1
    assert parse_number("1_000") is None and parse_field("1_000") == 1000
    assert cmath.isnan(parse_number("1e-999")) and parse_field("1e-999") == 0


def test_printed_doubles_read_back_to_the_bit():
    rng = random.Random(0)
    parts = [0.0, -0.0, 1.0, 1e-300, 1e22, *struct.unpack("60d", rng.randbytes(480))]
    parts = list(filter(cmath.isfinite, parts))
    for value in [*parts, *(complex(real, imag) for real in parts for imag in parts)]:
        for text in (repr(value), repr(value).strip("()").replace("j", "i")):
            assert bits(parse_field(text)) == bits(parse_number(text)) == bits(value), text


def test_a_field_takes_what_python_takes_with_the_same_bits():
    rng = random.Random(0)
    accepted = set()
    for _ in range(60_000):
        text = "".join(rng.choices(FRAGMENTS, k=rng.randint(1, 7)))
        try:
            expected = complex(text.replace("−", "-").replace("i", "j"))
        except ValueError:
            continue
        if cmath.isfinite(expected):
            assert bits(parse_field(text)) == bits(expected), text
            accepted.update(text)
    assert accepted == set("".join(FRAGMENTS))


def test_rationals_are_exact():
    tokens = "9007199254740993", "0.1", "-1.5D-400", "2/6"
    expected = [2**53 + 1, Fraction(1, 10), Fraction(-15, 10**401), Fraction(1, 3)]
    assert list(map(parse_rational, tokens)) == expected
