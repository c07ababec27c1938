"""MPSolve .pol files, old and new style: one scalar polynomial with exact coefficients."""

import re
from dataclasses import dataclass
from fractions import Fraction

import numpy as np

from solver.formats.arrays.dense import simplest
from solver.formats.errors import ParseError, quoted
from solver.formats.numerals import RATIO, REAL, Expansion, parse_rational
from solver.formats.variables import Array, Budget, Contents
from solver.model.bases import in_powers
from solver.model.numbers import Exact, bit_count, from_parts
from solver.model.stack import Place, Stack
from solver.support.errors import InputError
from solver.support.limits import LimitError

COMMENTS = r"(?:\s++|!.*+)*+"
OLD_CODE = re.compile(COMMENTS + r"([dsu])([rc])([iqf])(?=\s*+[!0-9])", re.IGNORECASE)
OPTION = re.compile(COMMENTS + r"([A-Za-z]++)[ \t]*+(?:=[ \t]*+([0-9]{1,18})[ \t]*+)?;")
TOKEN = re.compile(COMMENTS + r"([^\s!]*+)")
VALUE = re.compile(f"{RATIO.pattern}|{REAL}")
FLAGS = {"monomial", "dense", "sparse", "complex", "real", "floatingpoint", "integer", "rational"}
OTHER_BASES = ("chebyshev", "secular")
NUMBER_BYTES = 256  # the memory of a fraction and its key, besides the digits
POWER_BYTES = 48  # of the arrays that a power passes through, even if it is not listed
SNIFFED_OPTIONS, SNIFF_LENGTH = 20, 999  # more options than exist, and some lines after them


@dataclass(frozen=True)
class _PolHeader:
    degree: int
    sparse: bool
    is_complex: bool
    two_token_rationals: bool = False
    terms: int | None = None
    is_chebyshev: bool = False


class _PolTokens:
    def __init__(self, text: str, at: int) -> None:
        self.text, self.at, self.start = text, at, at
        self._expansion = Expansion(text)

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
        if not VALUE.fullmatch(word):
            raise self.error(f"{quoted(word)} is not a usable number.")
        try:
            value = parse_rational(word)
            self._expansion.count(value)
        except LimitError as error:
            raise self.error(str(error)) from None
        return value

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
    budget.check(POWER_BYTES * header.degree)

    entries: dict[Place, Exact] = {}
    terms = header.terms if header.sparse else header.degree + 1
    while tokens.more if terms is None else len(entries) < terms:
        power = tokens.count("An exponent") if header.sparse else len(entries)
        if power > header.degree or (power, 0, 0) in entries:
            raise tokens.error(f"The exponent {power} is repeated, or is above the degree.")
        parts = [_part(tokens, header) for _ in range(1 + header.is_complex)]
        entries[power, 0, 0] = value = from_parts(*parts)
        budget.spend(NUMBER_BYTES + bit_count(value) // 8)

    notices = []
    if tokens.more:  # MPSolve's own examples do this, and MPSolve ignores the rest.
        count = len(entries)
        notices.append(f"What follows the {count:,} terms that the header declares was ignored.")
    shape = header.degree + 1, 1, 1
    if header.is_chebyshev:
        entries = in_powers(Stack(np.zeros(shape), entries), "chebyshev", None)
        notices.append("The Chebyshev series was converted to powers of x, without rounding.")
    values = np.full(shape, 0.0, object)
    for place, value in entries.items():
        values[place] = simplest(value)
    return Contents("MPSolve", (Array.of("", values, powers=True),), tuple(notices))


def _part(tokens: _PolTokens, header: _PolHeader) -> Fraction:
    value = tokens.value()
    if not header.two_token_rationals:
        return value
    if not (denominator := tokens.value()):
        raise tokens.error("A denominator is zero.")
    return value / denominator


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
        if name == "secular":
            raise tokens.error("The Secular basis is not supported. Use Monomial or Chebyshev.")
        if name not in FLAGS and name not in ("degree", "precision", "chebyshev"):
            raise tokens.error(f"{quoted(option[1])} is not an MPSolve option.")
        options[name] = option[2]
    if not (degree := options.get("degree")):
        raise tokens.error("The option “Degree=n;” is missing.")
    if "chebyshev" in options and "monomial" in options:
        raise tokens.error("The header names two bases, Monomial and Chebyshev. Keep one.")
    is_sparse, is_complex = "sparse" in options, "real" not in options
    return _PolHeader(int(degree), is_sparse, is_complex, is_chebyshev="chebyshev" in options)
