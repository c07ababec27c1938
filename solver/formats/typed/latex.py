"""The constructs that only LaTeX has: fractions, roots, groups in braces, and matrices."""

import re
from typing import TYPE_CHECKING

from solver.formats.errors import quoted
from solver.formats.typed.algebra import RowError, Value
from solver.formats.typed.functions import FUNCTIONS
from solver.formats.typed.scalars import ONE, Scalar
from solver.support.errors import InputError

if TYPE_CHECKING:
    from solver.formats.typed.parser import Parser

FRACTIONS = ("\\frac", "\\dfrac", "\\tfrac")
MIXED = re.compile(r"\d++\s*+\\[dt]?frac\s*+(?:\d\d|\{\d++\}\s*+\{\d++\})")  # such as 2½
TRANSPOSE = re.compile(r"T|\\top|\{(?:T|\\top|\\math(?:rm|sf)\{T\})\}")
FIRST_ROW = re.compile(r"\\begin\{(?:[a-zA-Z]{0,6}matrix|array)(?s:(.*?))(?:\\\\|\\end|\Z)")
MATRIX = re.compile(r"(?:[pbB]|small|psmall|bsmall)?matrix\*?|array")


def construct(parser: "Parser") -> Value:
    """The value that starts at a command or a brace."""
    tokens, algebra = parser.tokens, parser.algebra
    token = tokens.next
    if token.kind == "begin":
        return matrix(parser)
    if token.kind in ("{", "["):
        return _group(parser)
    tokens.take()
    if token.text in FRACTIONS:
        numerator = _argument(parser)
        return parser.at(token.start, algebra.divide, numerator, _argument(parser))
    if token.text != "\\sqrt":
        raise tokens.error(token.start, f"The command {quoted(token.text)} is not understood.")
    if tokens.next.kind != "[":
        return parser.at(token.start, FUNCTIONS["sqrt"], algebra, [_argument(parser)], False)
    exponent = parser.at(token.start, algebra.divide, ONE, _group(parser))
    return parser.at(token.start, algebra.power, _argument(parser), exponent, False)


def next_width(text: str, start: int) -> int:
    """How many columns the next matrix has, for an identity that comes before it; or 0."""
    row = FIRST_ROW.search(text, start)
    return row[1].count("&") + 1 if row else 0


def _group(parser: "Parser") -> Value:
    with parser.inside(grouping=True):
        return parser.expression()


def _argument(parser: "Parser") -> Value:
    """A group, or without braces one digit or name, as in \\frac12."""
    tokens = parser.tokens
    token = tokens.next
    if token.kind == "{":
        return _group(parser)
    if token.kind == "name":
        return parser.named(token)
    if token.kind != "number" or not token.text[0].isdigit():
        raise tokens.unexpected("“{”")
    tokens.seek(token.start + 1)
    return Scalar.from_text(token.text[0])


def matrix(parser: "Parser", is_whole: bool = False) -> Value:
    """The matrix of an environment. A determinant's bars may stand only around the whole."""
    tokens = parser.tokens
    opening = tokens.next
    if not MATRIX.fullmatch(opening.text) and not (is_whole and opening.text == "vmatrix"):
        reason = f"The environment {quoted(opening.text)} is no matrix. Use pmatrix or bmatrix."
        if opening.text == "vmatrix":
            reason = "A determinant can only stand around the whole problem."
        raise tokens.error(opening.start, reason)
    rows: list[list[Value]] = []
    starts = []
    with parser.inside(grouping=True):
        while tokens.next.kind not in ("\\end", "end"):
            starts.append(tokens.next.start)
            rows.append([parser.expression()])
            while tokens.skip("&"):
                rows[-1].append(parser.expression())
            if not tokens.skip("\\\\"):
                break
    try:
        if not rows:
            raise InputError("This matrix is empty.")
        return parser.noted(parser.algebra.blocks(rows))
    except RowError as error:
        raise tokens.error(starts[error.number - 1], str(error).partition(" Note")[0]) from None
    except InputError as error:
        raise tokens.error(opening.start, str(error)) from None
