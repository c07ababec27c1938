"""The one parser of numbers: for files, form fields, links and command-line arguments."""

import cmath
import re
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from solver.formats.arrays.dense import Number, as_array, simplest
from solver.formats.errors import ParseError, quoted
from solver.model.coefficients import EXACT_INTEGERS
from solver.model.numbers import Exact, bit_count, from_parts
from solver.support.limits import NUMBER_DIGITS, LimitError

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
RATIO = re.compile(r"[-+]?[0-9]++/0*+[1-9][0-9]*+")
SHORT_DIGITS = 600  # Python may be set to refuse a longer number, and is slow on very long ones.
EXPONENT_LENGTH = 9  # digits: far beyond the limit on numbers, and quick to convert
WHOLE_DIGITS = 16  # A shorter whole number is a double.
ADDED_DIGITS, BITS_PER_DIGIT = 20_000_000, 10 / 3  # a few seconds of arithmetic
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
    """The exact value of `12`, `1.5d3` or `1/3`. LimitError if it has too many digits."""
    if "/" in token:
        numerator, denominator = token.split("/")
        return Fraction(_integer(numerator), _integer(denominator))
    digits, exponent = decimal_parts(token)
    return Fraction(digits * 10**exponent) if exponent >= 0 else Fraction(digits, 10**-exponent)


def decimal_parts(token: str) -> tuple[int, int]:
    """The whole numbers m and e for which a decimal is m·10^e."""
    mantissa, _, power = token.lower().replace("d", "e").partition("e")
    whole, _, decimals = mantissa.partition(".")
    digits = _integer(whole + decimals)
    if not digits or not power:
        return digits, -len(decimals) if digits else 0
    exponent = int(power.lstrip("+-0")[:EXPONENT_LENGTH] or 0) * (-1 if "-" in power else 1)
    exponent -= len(decimals)
    if max(len(whole + decimals) + exponent, -exponent) > NUMBER_DIGITS + 1:
        raise _too_long()
    return digits, exponent


def _integer(text: str) -> int:
    if len(text) <= SHORT_DIGITS:
        return int(text)
    if len(text.lstrip("+-")) > NUMBER_DIGITS:
        raise _too_long()
    from flint import fmpz

    return int(fmpz(text.removeprefix("+")))


def _too_long() -> LimitError:
    return LimitError(
        f"A number is out of range: written out it has more than {NUMBER_DIGITS:,} digits, which "
        "is the limit."
    )


def _exact_value(token: str, keeps_decimals: bool) -> Exact | None:
    """The value as written, if that is to be kept and may differ from the nearest double."""
    if "/" in token:
        return from_parts(parse_rational(token)) if RATIO.fullmatch(token) else None
    if len(token) < WHOLE_DIGITS and not keeps_decimals:
        return None
    if pair := PAIR.fullmatch(token):
        texts = pair.groups()
    elif match := COMPLEX.fullmatch(token.strip("() ")):
        sign = match["sign"] or match["lone_sign"]
        size = "0" if sign is None else match["imag"] or match["lone"] or "1"
        texts = match["real"] or "0", "-" * ("-" in (sign or "")) + size
    else:
        return None
    is_kept = [keeps_decimals or text.lstrip("+-").isdigit() for text in texts]
    if not any(
        k and (keeps_decimals or len(t) >= WHOLE_DIGITS)
        for k, t in zip(is_kept, texts, strict=True)
    ):
        return None
    parts = []
    for text, kept in zip(texts, is_kept, strict=True):
        double = 0 if kept else parse_number(text)
        if double is None or not cmath.isfinite(double):
            return None
        parts.append(parse_rational(text) if kept else Fraction(double.real))
    return from_parts(*parts)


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
    for at in np.flatnonzero(abs(values) >= EXACT_INTEGERS):
        digits = tokens[at].strip("+- \t")
        if digits.isdigit() and digits != f"{abs(values[at]):.0f}":
            return None
    zeros = {tokens[at] for at in np.flatnonzero(values == 0)}
    return None if any(NONZERO.match(token.strip()) for token in zeros) else values


class Expansion:
    """Bounds what exponents add to a text when its numbers are written out."""

    def __init__(self, text: str) -> None:
        self._bits = BITS_PER_DIGIT * (2 * len(text) + ADDED_DIGITS)

    def count(self, value: Exact) -> None:
        self._bits -= bit_count(value)
        if self._bits < 0:
            raise LimitError(
                f"Written out, the exponents add more than {ADDED_DIGITS:,} digits to the numbers, "
                "which is the limit."
            )


class Numerals:
    """Reads the numbers of one text, and points at those that are none.

    Whole numbers and fractions are exact. Decimals are prints of doubles, unless `typed`.
    """

    def __init__(self, text: str, typed: bool = False) -> None:
        self.text, self.typed = text, typed
        self._expansion = Expansion(text)

    def read_one(self, token: str, offset: int, finite: bool = True) -> Number:
        value = parse_number(token)
        if value is not None or "/" in token:
            try:
                if (exact := _exact_value(token, self.typed)) is not None:
                    self._expansion.count(exact)
                    return simplest(exact)
            except LimitError as error:
                raise ParseError.at(self.text, offset, str(error)) from None
        if value is None and not finite and re.search("NA|NaN|Inf", token):
            return np.nan
        if value is None:
            hint = " Use a decimal point." if re.fullmatch(r"[-+]?\d+,\d\S*", token) else ""
            raise ParseError.at(self.text, offset, f"{quoted(token)} is not a number.{hint}")
        if finite and not cmath.isfinite(value):
            reason = f"{quoted(token)} is not a finite number in the range of double precision."
            raise ParseError.at(self.text, offset, reason)
        return value

    def read_many(self, start: int, end: int, count: int, finite: bool = True) -> np.ndarray:
        """`count` numbers and no more, separated by white space. Comment lines are skipped."""
        parts, found = [np.empty(0)], 0
        for first, last in self._chunks(start, end):
            chunk = self.text[first:last]
            values = plain_floats(chunk.split())
            if values is None:
                words = re.finditer(r"[%#].*|(\S+)", chunk)
                values = as_array(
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
