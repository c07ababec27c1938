"""Starting points as a visitor pastes them. The text is parsed, never evaluated."""

import re

from explorer.runs.problem import MOST_EIGENVALUES
from solver import InputError
from solver.formats.numerals import REAL, UNIT, UNSIGNED, parse_field

LONGEST_TEXT = 60 * MOST_EIGENVALUES

_BRACKETS = str.maketrans("−[](){}", "-      ")
_IMAGINARY = rf"(?:{UNSIGNED})?{UNIT}"
_POINT = re.compile(rf"(?:{REAL}(?: *+[-+] *+{_IMAGINARY})?|[-+]?{_IMAGINARY})(?![^\s,;])|[^\s,;]+")


def parse_points(text: str) -> list[complex]:
    """Numbers such as `1+2i, -3`; or several lines that each have a real and an imaginary part."""
    if len(text) > LONGEST_TEXT:
        raise InputError(f"This text is too long for {MOST_EIGENVALUES:,} starting points.")
    rows = []
    for line_number, line in enumerate(text.translate(_BRACKETS).splitlines(), 1):
        if tokens := _POINT.findall(" ".join(line.split())):
            rows.append([_point(token, line_number) for token in tokens])
    if len(rows) > 1 and all(len(row) == 2 for row in rows) and not re.search("[ijIJ]", text):
        return [real + 1j * imaginary for real, imaginary in rows]
    if not rows:
        raise InputError("Paste the starting points first, such as 1+2i, -0.5, 3i.")
    return [point for row in rows for point in row]


def _point(token: str, line: int) -> complex:
    value = parse_field(token.replace(" ", ""))
    if value is None:
        raise InputError(
            f"“{token[:30]}” on line {line} of the points is not a finite number. "
            "Write them as 1+2i, -0.5, 3i."
        )
    return value
