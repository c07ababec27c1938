"""Harwell-Boeing and Rutherford-Boeing: one matrix by columns, in Fortran's fixed fields.

scipy.io.hb_read reads only the real unsymmetric kind, and trusts the sizes that are declared.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice

import numpy as np

from solver.formats.arrays.dense import approximate, as_array, combined
from solver.formats.arrays.sparse import from_triangle, from_triples, mirror_notice
from solver.formats.errors import ParseError, quoted
from solver.formats.numerals import Numerals, plain_floats
from solver.formats.text import BANNER_REACH
from solver.formats.variables import Array, Budget, Contents
from solver.support.errors import InputError

COUNT = r"[ \t]++([0-9]{1,18})"
HEADER = re.compile(
    rf"^[ \t]*+([RCIPQ])([SUHZR])([AE]){COUNT * 3}[ \t0-9]*+\n\s*+(\(.*)",
    re.IGNORECASE | re.MULTILINE,
)
FORMAT = re.compile(r"\((?:[^()]|\([^()]*+\))*+\)")
FIELDS = re.compile(
    r"\((?:([-+]?\d{1,2})P,?)?([1-9]\d{0,3})?\(?(?:([-+]?\d{1,2})P,?)?(I|E[SN]?|[DFG])"
    r"([1-9]\d{0,2})(?:\.(\d{1,3}))?(?:E\d)?\)?\)"
)
RIGHT_HAND_SIDES = re.compile(r"\s*+[FM][GN ]?[XN ]?[ \t]++\d.*", re.IGNORECASE)
BARE_EXPONENT = re.compile(r"(?<=[\d.])(?=[-+]\d)")  # Fortran writes 1.0-100 for 1.0E-100.
LINE = re.compile(r"^[ \t]*+\S.*", re.MULTILINE)
SYMMETRIES = {"S": "symmetric", "H": "hermitian", "Z": "skew-symmetric"}
FIELD_BYTES = 100  # of one number while it is text


@dataclass(frozen=True)
class _Format:
    """A Fortran format such as (1P,4E20.12)."""

    per_line: int
    width: int
    decimals: int
    scale: int


def matches(text: str) -> bool:
    return bool(HEADER.search(text, 0, BANNER_REACH))


def read(text: str, budget: Budget) -> Contents:
    header = HEADER.search(text)
    assert header  # It matched.
    field, kind, assembly = (letter.upper() for letter in header.groups()[:3])
    rows, columns, count = map(int, header.groups()[3:6])
    if field in "PQ":
        raise InputError("The Harwell-Boeing file holds only a pattern. Export the values too.")
    if assembly == "E":
        raise InputError("The Harwell-Boeing file holds element matrices. Assemble them first.")
    if not rows or not columns or (kind in SYMMETRIES and rows != columns):
        raise ParseError.at(text, header.start(4), f"This matrix cannot be {rows}×{columns}.")
    shape = rows, columns
    budget.limits.check_sparse(min(shape), max(max(shape) // min(shape) - 1, 1))
    counts = columns + 1, count, count * (2 if field == "C" else 1)
    budget.spend(8 * sum(counts))
    budget.check(FIELD_BYTES * max(counts))

    formats = _formats(text, header.start(7), header[7])
    extra = RIGHT_HAND_SIDES.match(text, header.end())
    lines = LINE.finditer(text, extra.end() if extra else header.end())
    starts, indices, values = (
        _section(text, lines, form, length) for form, length in zip(formats, counts, strict=True)
    )
    starts = approximate(starts).real
    lengths = np.diff(starts)
    if starts[0] != 1 or starts[-1] != count + 1 or (lengths < 0).any() or (starts % 1).any():
        raise InputError(
            "The column pointers do not fit the number of entries. The file is damaged."
        )
    if field == "C":
        values = combined(values[::2], values[1::2])
    places = indices, np.repeat(np.arange(1, columns + 1), lengths.astype(np.int64))
    notices = []
    if kind in SYMMETRIES:
        matrix = from_triangle(*places, values, shape, SYMMETRIES[kind])
        notices.append(mirror_notice(SYMMETRIES[kind]))
    else:
        matrix = from_triples(*places, values, shape)
    if following := next(lines, None):
        if not extra and re.match(r"\s*+[-+.\d]", following[0]):
            reason = "There are more numbers than the header declares."
            raise ParseError.at(text, following.start(), reason)
        notices.append("What follows the matrix, such as a right-hand side, was ignored.")
    return Contents("Harwell-Boeing", (Array.of("", matrix),), tuple(notices))


def _formats(text: str, start: int, line: str) -> list[_Format]:
    formats = []
    for found in islice(FORMAT.finditer(line[:BANNER_REACH]), 3):
        fields = FIELDS.fullmatch(found[0].replace(" ", "").upper())
        if not fields:
            reason = f"The Fortran format {quoted(found[0])} is not one such as (4E20.12)."
            raise ParseError.at(text, start + found.start(), reason)
        outer, repeat, inner, letter, width, decimals = fields.groups()
        decimals, scale = (0, 0) if letter == "I" else (decimals or 0, outer or inner or 0)
        formats.append(_Format(int(repeat or 1), int(width), int(decimals), int(scale)))
    if len(formats) < 3:
        raise ParseError.at(text, start, "The formats of pointers, rows and values were expected.")
    return formats


def _section(text: str, lines: Iterator[re.Match[str]], form: _Format, count: int) -> np.ndarray:
    words: list[str] = []
    starts: list[int] = []
    while len(words) < count:
        line = next(lines, None)
        if line is None:
            raise ParseError.at(text, len(text), "Numbers are missing. The file may be cut short.")
        found = _fields(line[0], form, min(form.per_line, count - len(words)))
        if found is None:
            reason = f"This line does not fit its format, {form.per_line} fields of {form.width}."
            raise ParseError.at(text, line.start(), reason)
        words += found
        starts += [line.start()] * len(found)
    if not (form.decimals or form.scale) or all("." in w and "E" in w.upper() for w in words):
        values = plain_floats(words)
        if values is not None:
            return values
    numerals = Numerals(text)
    pairs = zip(words, starts, strict=True)
    return as_array([numerals.read_one(_spelled(text, w, at, form), at) for w, at in pairs])


def _fields(line: str, form: _Format, wanted: int) -> list[str] | None:
    """Fields may touch, and some writers make them narrower than they declare."""
    words = line.split(None, wanted)
    if len(words) == wanted:
        return words
    if len(line.rstrip()) > wanted * form.width:
        return None
    starts = range(0, wanted * form.width, form.width)
    words = [line[start : start + form.width].strip() for start in starts]
    return words if all(words) else None


def _spelled(text: str, word: str, start: int, form: _Format) -> str:
    """The field as other programs would write its number."""
    word = word.replace(",", ".")
    if "." not in word and form.decimals and re.match(r"[-+]?0*+[1-9]", word):
        reason = (
            f"{quoted(word)} has no decimal point, so Fortran would take its last {form.decimals} "
            "digits for decimals. Write the point."
        )
        raise ParseError.at(text, start, reason)
    word = BARE_EXPONENT.sub("E", word)
    # A scale factor changes only the numbers that have no exponent.
    return f"{word}E{-form.scale}" if form.scale and not re.search("[eEdD]", word) else word
