"""MPSolve .pol files, old and new style: one scalar polynomial with exact coefficients."""

import re
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from solver.formats.errors import ParseError, quoted
from solver.formats.numerals import MANTISSA, MAX_DIGITS, parse_rational
from solver.formats.variables import Array, Budget, Contents
from solver.model.coefficients import rounding_notice
from solver.support.errors import InputError

COMMENTS = r"(?:\s++|!.*+)*+"
OLD_CODE = re.compile(COMMENTS + r"([dsu])([rc])([iqf])(?=\s*+[!0-9])", re.IGNORECASE)
OPTION = re.compile(COMMENTS + r"([A-Za-z]++)[ \t]*+(?:=[ \t]*+([0-9]{1,18})[ \t]*+)?;")
TOKEN = re.compile(COMMENTS + r"([^\s!]*+)")
VALUE = re.compile(rf"[-+]?(?:[0-9]++/0*+[1-9][0-9]*+|{MANTISSA}(?:[eEdD][-+]?[0-9]{{1,4}})?)")
FLAGS = {"monomial", "dense", "sparse", "complex", "real", "floatingpoint", "integer", "rational"}
OTHER_BASES = ("chebyshev", "secular")
SAFE_EXPONENT = 1020  # Normal doubles reach 2^±1022, and bit lengths give an exponent to within 1.
LOG10_2 = 0.30103
NUMBER_BYTES = 256  # the memory of a fraction and its key, besides the digits
SNIFFED_OPTIONS, SNIFF_LENGTH = 20, 999  # more options than exist, and some lines after them


@dataclass(frozen=True)
class _PolHeader:
    degree: int
    sparse: bool
    is_complex: bool
    two_token_rationals: bool = False
    terms: int | None = None


class _PolTokens:
    def __init__(self, text: str, at: int) -> None:
        self.text, self.at, self.start = text, at, at
        self.from_decimal = False

    def _peek(self) -> tuple[str, int]:
        match = TOKEN.match(self.text, self.at)
        return (match[1], match.start(1)) if match else ("", self.at)

    @property
    def more(self) -> bool:
        return bool(self._peek()[0])

    def take(self) -> str:
        word, self.start = self._peek()
        if not word:
            raise self.error("The file ends before the last coefficient. It may be cut short.")
        self.at = self.start + len(word)
        return word

    def count(self, what: str) -> int:
        word = self.take()
        if not re.fullmatch(r"\+?[0-9]{1,18}", word):
            raise self.error(f"{what} was expected, not {quoted(word)}.")
        return int(word)

    def value(self) -> Fraction:
        word = self.take()
        if len(word) > MAX_DIGITS:
            raise self.error(f"A number has more than {MAX_DIGITS:,} digits, which is the limit.")
        if not VALUE.fullmatch(word):
            raise self.error(f"{quoted(word)} is not a usable number.")
        self.from_decimal = bool(re.search("[.eEdD]", word))
        return parse_rational(word)

    def error(self, reason: str) -> ParseError:
        return ParseError.at(self.text, self.start, reason)


def matches(text: str) -> bool:
    if OLD_CODE.match(text):
        return True
    # MATLAB text may start with `degree = 2;` as well, but has no bare options.
    names: list[str] = []
    at = 0
    while len(names) < SNIFFED_OPTIONS and (option := OPTION.match(text, at)):
        names.append(option[1].lower())
        at = option.end()
    has_flag = any(name in FLAGS or name in OTHER_BASES for name in names)
    body = re.sub("!.*", "", text[at : at + SNIFF_LENGTH])
    return has_flag or ("degree" in names and not re.search(r"[=\[x]", body))


def read(text: str, budget: Budget) -> Contents:
    code = OLD_CODE.match(text)
    tokens = _PolTokens(text, code.end() if code else 0)
    header = _old_header("".join(code.groups()).lower(), tokens) if code else _new_header(tokens)
    budget.limits.check(1, header.degree, 16 if header.is_complex else 8)

    parts: dict[tuple[int, int], tuple[Fraction, bool]] = {}  # by power, and real or imaginary
    terms = header.terms if header.sparse else header.degree + 1
    done = 0
    while tokens.more if terms is None else done < terms:
        power = tokens.count("An exponent") if header.sparse else done
        if power > header.degree or (power, 0) in parts:
            raise tokens.error(f"The exponent {power} is repeated, or is above the degree.")
        for part in range(1 + header.is_complex):
            value = tokens.value()
            if header.two_token_rationals:
                if not (denominator := tokens.value()):
                    raise tokens.error("A denominator is zero.")
                value /= denominator
            bits = value.numerator.bit_length() + value.denominator.bit_length()
            budget.spend(NUMBER_BYTES + bits // 8)
            parts[power, part] = value, tokens.from_decimal
        done += 1

    shift = _shift([value for value, _ in parts.values() if value])
    stack = np.zeros((header.degree + 1, 1 + header.is_complex))
    rounded = 0
    for place, (value, from_decimal) in parts.items():
        scaled = value * Fraction(2) ** shift
        stack[place] = double = float(scaled)
        rounded += not from_decimal and double != scaled
    notices = [rounding_notice(rounded)] if rounded else []
    if tokens.more:  # MPSolve's own examples do this, and MPSolve ignores the rest.
        notices.append(f"What follows the {done:,} terms that the header declares was ignored.")
    if shift:
        notices.append(
            f"All coefficients were multiplied by 2^{shift} to fit the range of double precision. "
            "This does not move the roots."
        )
    values = stack.view(complex) if header.is_complex else stack
    return Contents("MPSolve", (Array.of("", values[..., None], powers=True),), tuple(notices))


def _old_header(code: str, tokens: _PolTokens) -> _PolHeader:
    if code[0] == "u":
        raise InputError("The file holds no coefficients: it names a program inside MPSolve.")
    tokens.count("The precision")
    degree = tokens.count("The degree")
    terms = tokens.count("The number of terms") if code[0] == "s" else None
    return _PolHeader(degree, code[0] == "s", code[1] == "c", code[2] == "q", terms)


def _new_header(tokens: _PolTokens) -> _PolHeader:
    options: dict[str, str | None] = {}
    while option := OPTION.match(tokens.text, tokens.at):
        name, tokens.start, tokens.at = option[1].lower(), option.start(1), option.end()
        if name in OTHER_BASES:
            raise tokens.error(f"The {name.title()} basis is not supported. Use the monomial one.")
        if name not in FLAGS and name not in ("degree", "precision"):
            raise tokens.error(f"{quoted(option[1])} is not an MPSolve option.")
        options[name] = option[2]
    if not (degree := options.get("degree")):
        raise tokens.error("The option “Degree=n;” is missing.")
    return _PolHeader(int(degree), "sparse" in options, "real" not in options)


def _shift(values: list[Fraction]) -> int:
    """The power of two that brings every value into the normal range of doubles."""
    exponents = [v.numerator.bit_length() - v.denominator.bit_length() for v in values] or [0]
    low, high = min(exponents), max(exponents)
    if low >= -SAFE_EXPONENT and high <= SAFE_EXPONENT:
        return 0
    if high - low > 2 * SAFE_EXPONENT:
        raise InputError(
            f"The coefficients span {round((high - low) * LOG10_2):,} orders of magnitude, more "
            "than the range of double precision. Scale the variable."
        )
    return -((low + high) // 2)
