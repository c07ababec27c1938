"""Approximations written out under their eigenvalue, each cut where its digits turn wrong."""

from collections.abc import Iterable
from decimal import ROUND_DOWN, Context
from fractions import Fraction
from typing import NamedTuple

from explorer.base.wording import raised

SHOWN = 16  # digits, which is all that a double holds
_PLAIN = range(-1, 4)  # places of the first digit at which no power of ten is taken out
_WIDER = 2  # digits by which a point may exceed its eigenvalue, and still be written in line

Pair = tuple[Fraction, Fraction]


class Row(NamedTuple):
    label: str
    pieces: list[tuple[str, str]]  # of the real and the imaginary part: what is right, and the rest
    right: int  # digits


class Written(NamedTuple):
    factor: str  # of every row
    rows: list[Row]  # the eigenvalue, and then each approximation


def written(truth: Pair, doubt: Fraction, path: Iterable[tuple[str, complex]]) -> Written:
    """A digit is right only if each part's error is at most half a unit in its place.

    So 0.99997 has five right digits of 1. The eigenvalue is within `doubt` of `truth`.
    """
    largest = max(map(abs, truth))
    # An eigenvalue of 1 may be known as 0.99…9, and its first digit is still the unit.
    first = _first_place(largest * (1 + Fraction(1, 10**SHOWN))) if largest > doubt else 0
    power = 0 if first in _PLAIN else first
    unit, decimals = Fraction(10) ** power, SHOWN - 1 - first + power

    def agree(texts: list[str], count: int) -> bool:
        pairs = zip(texts, (_fixed(part / unit, decimals) for part in truth), strict=True)
        return all(_cut(a, count)[0][1:] == _cut(b, count)[0][1:] for a, b in pairs)

    def row(label: str, value: Pair) -> Row:
        error = max(abs(a - b) for a, b in zip(value, truth, strict=True)) + doubt
        count = sum(2 * error <= Fraction(10) ** (first - digit) for digit in range(SHOWN))
        texts = [_fixed(part / unit, decimals) for part in value]
        if max(map(abs, value)) >= Fraction(10) ** (max(first, power) + 1 + _WIDER):
            return Row(label, [("", "far larger"), ("", "")], 0)
        # 16.69 is near enough to 16.73 for three digits, but nobody would call its 6 right.
        if count and not agree(texts, count) and agree(texts, count - 1):
            count -= 1
        texts[0] = texts[0].removeprefix("+")
        real, imaginary = (_cut(text, count) for text in texts)
        return Row(label, [real, (imaginary[0], imaginary[1] + "i")], count)

    rows = [row(label, (Fraction(x.real), Fraction(x.imag))) for label, x in path]
    return Written(f"×10{raised(power)}" if power else "", [row("true", truth), *rows])


def _first_place(size: Fraction) -> int:
    return Context(prec=1, rounding=ROUND_DOWN).divide(size.numerator, size.denominator).adjusted()


def _fixed(value: Fraction, decimals: int) -> str:
    units = round(value * 10**decimals)
    digits = str(abs(units)).zfill(decimals + 1)
    return f"{'−' if units < 0 else '+'}{digits[:-decimals]}.{digits[-decimals:]}"


def _cut(text: str, count: int) -> tuple[str, str]:
    end, wrong = len(text), SHOWN - count
    while wrong and end:
        end -= 1
        wrong -= text[end].isdigit()
    return (text[:end], text[end:]) if count else ("", text)
