"""Coefficients that no double equals, as text: in a file, in an address and in a script."""

import zlib
from collections.abc import Mapping
from fractions import Fraction
from typing import Any

from solver import InputError
from solver.model.numbers import from_parts
from solver.support.limits import EXACT_BYTES, NUMBER_BITS

Entries = Mapping[tuple[int, int, int], Any]

_LONGEST_DECIMAL = 4000  # digits; Python refuses to write or read a few more


def packed(entries: Entries) -> bytes:
    """A line each: power, row, column, and the two parts as hexadecimal fractions."""
    lines = []
    for place, value in entries.items():
        parts = (f"{part.numerator:x}/{part.denominator:x}" for part in _parts(value))
        lines.append(" ".join([*map(str, place), *parts]))
    return zlib.compress("\n".join(lines).encode())


def unpacked(data: bytes) -> Entries:
    unpacker, entries = zlib.decompressobj(), {}
    try:
        text = unpacker.decompress(data, EXACT_BYTES // 4).decode("ascii")
        if not unpacker.eof or text.count("\n") > EXACT_BYTES // 256:
            raise ValueError
        for line in text.splitlines():
            power, row, column, *parts = line.split(" ", 5)
            real, imaginary = map(_fraction, parts)
            entries[int(power), int(row), int(column)] = from_parts(real, imaginary)
    except (ValueError, ZeroDivisionError, zlib.error):
        raise InputError("Its exact coefficients cannot be read.") from None
    return entries


def _fraction(text: str) -> Fraction:
    if len(text) > NUMBER_BITS // 2 + 4:  # before the work of reducing it
        raise ValueError
    numerator, denominator = text.split("/")
    return Fraction(int(numerator, 16), int(denominator, 16))


def _parts(value: Any) -> tuple[Fraction, Fraction]:
    return Fraction(value.real), Fraction(value.imag)


def is_short(value: Any) -> bool:
    """Whether `typed` can write it."""
    sizes = (max(abs(part.numerator), part.denominator).bit_length() for part in _parts(value))
    return max(sizes) < 3 * _LONGEST_DECIMAL


def typed(value: Any) -> str:
    """Text that is read as just this number. That of a double such as 0.1 is a long fraction."""
    real, imaginary = _parts(value)
    if not imaginary:
        return _typed_real(real)
    return f"({_typed_real(real)}{'+' * (imaginary > 0)}{_typed_real(imaginary)}*i)"


def _typed_real(part: Fraction) -> str:
    numerator, denominator = part.as_integer_ratio()
    if denominator > 2**10 and denominator.bit_count() == 1:
        return f"{numerator}/2^{denominator.bit_length() - 1}"
    return str(part)


def literal(value: Any) -> str:
    """In Python, where `Fraction` and `ComplexFraction` are imported."""

    def whole(number: int) -> str:
        return str(number) if is_short(number) else hex(number)

    def fraction(part: Fraction) -> str:
        numerator, denominator = map(whole, part.as_integer_ratio())
        return numerator if denominator == "1" else f"Fraction({numerator}, {denominator})"

    real, imaginary = map(fraction, _parts(value))
    return real if imaginary == "0" else f"ComplexFraction({real}, {imaginary})"
