"""Whose notation a pasted text is in. The same signs mean different things in each."""

import re
from enum import Enum


class Dialect(Enum):
    PLAIN = "MATLAB, NumPy or a formula"
    LATEX = "LaTeX"
    MATHEMATICA = "Mathematica"
    SYMPY = "SymPy"


COMMENT = re.compile(r"%\{[ \t]*+\n(?s:.*?)(?:%\}|\Z)|(?:[%#]|\.\.\.).*+")
MARKS = {
    Dialect.LATEX: re.compile(r"\\(?:[A-Za-z]{2}|[,;(]|\[(?![A-Za-z]++\]))|\$|\d\{,\}\d"),
    Dialect.MATHEMATICA: re.compile(
        r"(?<!\^)\{\s*+\{|\*\^|\\\[[A-Z]|\(\*|\d`"
        r"|\b(?:Det|Sqrt|Exp|Sin|Cos|Transpose|MatrixForm|(?:Identity|Diagonal)Matrix|Out)\["
    ),
    Dialect.SYMPY: re.compile(r"\b(?:(?:Immutable|Sparse|Dense)*+Matrix|Rational|Eq)\(|\bsympy\b"),
}


def dialect_of(text: str) -> Dialect:
    code = COMMENT.sub("", text)
    return next((dialect for dialect, mark in MARKS.items() if mark.search(code)), Dialect.PLAIN)
