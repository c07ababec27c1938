"""Numbers as text files spell them."""

import cmath
import re
from collections.abc import Iterator

import numpy as np

from solver.formats.errors import ParseError, quoted
from solver.model.coefficients import EXACT_INTEGERS, rounding_notice

UNSIGNED = r"(?:[0-9]++\.?+[0-9]*+|\.[0-9]++)(?:[eEdD][-+]?[0-9]++)?+"
REAL = rf"[-+]?{UNSIGNED}"
UNIT = r"\*?(?:im|[ijIJ])"
COMPLEX = re.compile(
    rf"(?P<real>{REAL})(?: *(?P<sign>\+-|[-+]) *(?P<imag>{UNSIGNED})?{UNIT})?"
    rf"|(?P<lone_sign>[-+]?)(?:(?P<lone>{UNSIGNED}){UNIT}|[ijIJ])"
)
PAIR = re.compile(rf"\( *({REAL}) *, *({REAL}) *\)")
FRACTION = re.compile(r"([-+]?[0-9]{1,300})/(0*+[1-9][0-9]{0,300})")
NOT_FINITE = re.compile(r"[-+]?(?:nan|inf|infinity)", re.IGNORECASE)
NONZERO = re.compile(r"[-+0.]*+[1-9]")
CHUNK = 2**20


def number(token: str) -> complex | None:
    """The value of `1d3`, `0.5+1i`, `(1-2j)`, `(1,2)`, `1/3` or `NaN`; None for no number."""
    if pair := PAIR.fullmatch(token):
        return complex(_real(pair[1]), _real(pair[2]))
    if token[:1] == "(" and token[-1:] == ")" and re.search("[ijIJ]", token):
        token = token[1:-1].strip()  # A real in brackets may be an accountant's negative.
    if match := COMPLEX.fullmatch(token):
        if match["real"] and not match["sign"]:
            return _real(token)
        sign = -1 if "-" in (match["sign"] or match["lone_sign"]) else 1
        imaginary = sign * _real(match["imag"] or match["lone"] or "1")
        return complex(_real(match["real"] or "0"), imaginary)
    if fraction := FRACTION.fullmatch(token):
        return int(fraction[1]) / int(fraction[2].lstrip("0"))
    return float(token) if NOT_FINITE.fullmatch(token) else None


def _real(token: str) -> float:
    value = float(token.replace("d", "e").replace("D", "e"))
    underflows = value == 0 and NONZERO.match(token)
    return np.nan if underflows else value


def quick_floats(tokens: list[str]) -> np.ndarray | None:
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

    def one(self, token: str, offset: int, finite: bool = True) -> complex:
        value = number(token)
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

    def between(self, start: int, end: int, count: int, finite: bool = True) -> np.ndarray:
        """Exactly `count` numbers separated by white space. Comment lines are skipped."""
        parts, found = [np.empty(0)], 0
        for first, last in self._chunks(start, end):
            chunk = self.text[first:last]
            values = quick_floats(chunk.split())
            if values is None:
                words = re.finditer(r"[%#].*|(\S+)", chunk)
                values = np.array(
                    [self.one(w[1], first + w.start(), finite) for w in words if w[1]]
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
        """Pieces that end between words, so that the words of a long file never all exist."""
        while start < end:
            stop = self.text.find("\n", start + CHUNK, min(end, start + 2 * CHUNK))
            if stop < 0:
                gap = re.compile(r"\s").search(self.text, start + 2 * CHUNK, end)
                stop = gap.start() if gap else end
            yield start, stop
            start = stop
