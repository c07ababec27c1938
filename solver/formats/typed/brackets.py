"""What the entries between square brackets mean, in MATLAB's notation and in Python's."""

import re
from dataclasses import dataclass

from solver.formats.numerals import REAL, decimal_parts
from solver.formats.typed.algebra import CALL_WORK, CHARACTERS_PER_UNIT, Algebra, RowError, Value
from solver.formats.typed.matrices import Matrix
from solver.formats.typed.scalars import Scalar, word_count
from solver.support.errors import InputError

PLAIN = re.compile(r"[-+0-9eE.,; \t\n]*+\]")
# Longer numbers and exponents go the slow way, which prices each one.
PLAIN_ROW = re.compile(rf"\s*+(?:{REAL}(?:(?:\s*+,\s*+{REAL})++|(?:\s++{REAL})*+))?\s*+")
LONG = re.compile(r"[eE][-+]?[0-9]{4}|(?<![0-9])[0-9]{400}")
SOFT_BREAK = ",\n"
BREAK_NOTICE = (
    "A line that ends in a comma inside brackets was read as the end of a row, as in MATLAB."
)


@dataclass(frozen=True)
class BracketEntry:
    """`before` is what parts it from the last entry: ",", " ", ";" or a comma and a line end.

    `depth` is 1 for an entry written as [...], 2 for one written as [[...], ...], and otherwise 0.
    """

    value: Value
    start: int
    before: str
    depth: int


def plain_numbers(text: str, start: int, algebra: Algebra) -> tuple[Matrix, int] | None:
    """A bracket of plain decimals and its end, without a token for each: large pastes need this."""
    match = PLAIN.match(text, start)
    if not match or re.search(r",\s*[\n;\]]", match[0]) or LONG.search(match[0]):
        return None
    rows = []
    for line in re.finditer(r"[^;\n\]]++", match[0]):
        algebra.charge(2 * CALL_WORK + len(line[0]) // CHARACTERS_PER_UNIT)
        if not PLAIN_ROW.fullmatch(line[0]):
            return None
        if words := line[0].replace(",", " ").split():
            algebra.charge(len(words))
            rows.append(list(map(decimal_parts, words)))
    if len({len(row) for row in rows}) != 1:
        return None
    exponents = {0} | {exponent for row in rows for _, exponent in row}
    lowest = min(exponents)
    factors = {exponent: 10 ** (exponent - lowest) for exponent in exponents}
    parts = algebra.zeros(0, len(rows), len(rows[0]))
    algebra.charge_products(parts.size, 1, word_count(max(factors.values())))
    parts[0, 0] = [[digits * factors[exponent] for digits, exponent in row] for row in rows]
    return Matrix(parts, factors[0]), match.end()


def split_rows(
    entries: list[BracketEntry], nested: bool, algebra: Algebra, notices: list[str]
) -> tuple[list[list[BracketEntry]], bool]:
    """The rows, and whether they are the rows of a Python list of lists."""
    if all(entry.before in (",", SOFT_BREAK) for entry in entries[1:]) and all(
        entry.depth == 1 and algebra.matrix(entry.value).shape[0] == 1 for entry in entries
    ):
        return [[entry] for entry in entries], True
    rows = _rows(entries, (";",))
    broken = _rows(entries, (";", SOFT_BREAK))
    may_break = len(rows) > 1 or not (nested or any(entry.depth for entry in entries))
    if len(broken) > len(rows) and len(set(map(len, broken))) == 1 and may_break:
        rows = broken
        if len(rows[0]) > 1 and BREAK_NOTICE not in notices:
            notices.append(BREAK_NOTICE)
    for number, row in enumerate(rows, 1):
        separators = {entry.before[0] for entry in row[1:]}
        if len(separators) > 1 and all(isinstance(entry.value, Scalar) for entry in row):
            raise RowError(
                number,
                f"Row {number} parts its entries with both commas and spaces. Use commas alone, "
                "decimal points, and no space in a term such as 2x.",
            )
    return rows, False


def nested(values: list[Value], algebra: Algebra) -> Value:
    """Mathematica's braces: a list of lists of scalars is a matrix, and any other list a list."""
    rows = [value for value in values if isinstance(value, list)]
    if len(rows) < len(values) or not all(isinstance(e, Scalar) for row in rows for e in row):
        return values
    for number, row in enumerate(rows, 1):
        if len(row) != len(rows[0]):
            raise InputError(f"Row {number} has {len(row)} entries, and row 1 has {len(rows[0])}.")
    return algebra.blocks(rows)


def is_list(rows: list[list[BracketEntry]]) -> bool:
    """Whether one row of matrices is a Python list of coefficients, rather than one wide matrix."""
    if len(rows) != 1:
        return False
    if any(entry.depth == 2 for entry in rows[0]):
        return True
    values = [entry.value for entry in rows[0]]
    has_zero = any(isinstance(value, Scalar) and not value.terms for value in values)
    return has_zero and any(isinstance(v, Matrix) and v.shape[0] > 1 for v in values)


def _rows(entries: list[BracketEntry], breaks: tuple[str, ...]) -> list[list[BracketEntry]]:
    rows: list[list[BracketEntry]] = []
    for entry in entries:
        if not rows or entry.before in breaks:
            rows.append([])
        rows[-1].append(entry)
    return rows
