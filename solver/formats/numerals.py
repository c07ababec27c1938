"""The one parser of numbers: for files, form fields, links and command-line arguments."""

import cmath
import re
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from solver.formats.errors import ParseError, quoted
from solver.model.coefficients import EXACT_INTEGERS, rounding_notice

MANTISSA = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)"
UNSIGNED = rf"{MANTISSA}(?:[eEdD][-+]?[0-9]++)?+"
REAL = rf"[-+]?{UNSIGNED}"
UNIT = r"\*?(?:im|[ijIJ])"
COMPLEX = re.compile(
    rf"(?P<real>{REAL})(?: *(?P<sign>\+-|[-+]) *(?P<imag>{UNSIGNED})?{UNIT})?"
    rf"|(?P<lone_sign>[-+]?)(?:(?P<lone>{UNSIGNED}){UNIT}|[ijIJ])"
)
PAIR = re.compile(rf"\( *({REAL}) *, *({REAL}) *\)")
# With about 300 digits each, the quotient stays within the range of doubles.
FRACTION = re.compile(r"([-+]?[0-9]{1,300})/(0*+[1-9][0-9]{0,300})")
NOT_FINITE = re.compile(r"[-+]?(?:nan|inf|infinity)", re.IGNORECASE)
NONZERO = re.compile(r"[-+0.]*+[1-9]")
MAX_DIGITS = 4000  # for `parse_rational`: Python refuses to convert more than 4,300
CHUNK_LENGTH = 2**20  # characters split at a time, so that the words of a long file never all exist


def parse_number(token: str, keep_underflow: bool = False) -> complex | None:
    """The value of `1d3`, `0.5+1i`, `(1-2j)`, `(1,2)`, `1/3` or `NaN`; None for no number.

    A part too small for a double is NaN, so that it is not taken for 0, unless `keep_underflow`.
    """

    def real(part: str) -> float:
        value = float(part.replace("d", "e").replace("D", "e"))
        return np.nan if value == 0 and not keep_underflow and NONZERO.match(part) else value

    if pair := PAIR.fullmatch(token):
        return complex(real(pair[1]), real(pair[2]))
    if token[:1] == "(" and token[-1:] == ")" and re.search("[ijIJ]", token):
        token = token[1:-1].strip()  # A real in brackets may be an accountant's negative.
    if match := COMPLEX.fullmatch(token):
        if match["real"] and not match["sign"]:
            return real(token)
        sign = -1 if "-" in (match["sign"] or match["lone_sign"]) else 1
        imaginary = sign * real(match["imag"] or match["lone"] or "1")
        return complex(real(match["real"] or "0"), imaginary)
    if fraction := FRACTION.fullmatch(token):
        return int(fraction[1]) / int(fraction[2].lstrip("0"))
    return float(token) if NOT_FINITE.fullmatch(token) else None


def parse_field(text: str) -> complex | None:
    """The finite number in a form field, a link or an argument; None if there is none.

    Besides the spellings of files it takes − and those of Python's `complex`, with the same bits.
    """
    text = re.sub(r"(\d)(?:_(?=\d))?", lambda digit: str(int(digit[1])), text.strip())
    if text[:1] == "(" and text[-1:] == ")" and "," not in text:
        text = text[1:-1].strip()
    value = parse_number(text.replace("−", "-"), keep_underflow=True)
    return complex(value) if value is not None and cmath.isfinite(value) else None


def parse_rational(token: str) -> Fraction:
    """The exact value of `12`, `1.5d3` or `1/3`. The caller bounds the digits and the exponent."""
    return Fraction(int(token) if token.isdigit() else token.lower().replace("d", "e"))


def plain_floats(tokens: list[str]) -> np.ndarray | None:
    """The values, if all are plain decimals that need no second look."""
    try:
        values = np.array(tokens, dtype=float)
    except ValueError:
        return None
    joined = " ".join(tokens)
    # float() takes 1_000 and NaN, and rounds long integers and tiny numbers without a word.
    if "_" in joined or not joined.isascii() or not np.isfinite(values).all():
        return None
    if any(
        tokens[at].strip("+- \t").isdigit() for at in np.flatnonzero(abs(values) >= EXACT_INTEGERS)
    ):
        return None
    zeros = {tokens[at] for at in np.flatnonzero(values == 0)}
    return None if any(NONZERO.match(token.strip()) for token in zeros) else values


class Numerals:
    """Reads the numbers of one text, points at those that are none, and counts rounded ones."""

    def __init__(self, text: str) -> None:
        self.text = text
        self.rounded = 0

    @property
    def notices(self) -> tuple[str, ...]:
        return (rounding_notice(self.rounded),) if self.rounded else ()

    def read_one(self, token: str, offset: int, finite: bool = True) -> complex:
        value = parse_number(token)
        if value is None and not finite and re.search("NA|NaN|Inf", token):
            return np.nan
        if value is None:
            hint = " Use a decimal point." if re.fullmatch(r"[-+]?\d+,\d\S*", token) else ""
            raise ParseError.at(self.text, offset, f"{quoted(token)} is not a number.{hint}")
        if finite and not cmath.isfinite(value):
            reason = f"{quoted(token)} is not a finite number in the range of double precision."
            raise ParseError.at(self.text, offset, reason)
        digits = token.lstrip("+-0")
        if EXACT_INTEGERS <= abs(value.real) < np.inf and digits.isdigit():
            self.rounded += int(digits) != abs(value.real)
        return value

    def read_many(self, start: int, end: int, count: int, finite: bool = True) -> np.ndarray:
        """`count` numbers and no more, separated by white space. Comment lines are skipped."""
        parts, found = [np.empty(0)], 0
        for first, last in self._chunks(start, end):
            chunk = self.text[first:last]
            values = plain_floats(chunk.split())
            if values is None:
                words = re.finditer(r"[%#].*|(\S+)", chunk)
                values = np.array(
                    [self.read_one(w[1], first + w.start(), finite) for w in words if w[1]]
                )
            parts.append(values)
            found += len(values)
            if found > count:
                break
        if found != count:
            reason = f"{count:,} numbers should follow, but there are " + (
                "more." if found > count else f"only {found:,}. The file may be cut short."
            )
            raise ParseError.at(self.text, start, reason)
        return np.concatenate(parts)

    def _chunks(self, start: int, end: int) -> Iterator[tuple[int, int]]:
        """Pieces that end at a line end if one is near, and otherwise between words."""
        while start < end:
            stop = self.text.find("\n", start + CHUNK_LENGTH, min(end, start + 2 * CHUNK_LENGTH))
            if stop < 0:
                gap = re.compile(r"\s").search(self.text, start + 2 * CHUNK_LENGTH, end)
                stop = gap.start() if gap else end
            yield start, stop
            start = stop
