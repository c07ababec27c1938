"""The words of typed text, one at a time."""

import re
from typing import NamedTuple

from solver.formats.errors import ParseError, quoted
from solver.formats.typed.dialects import Dialect

MAX_TOKENS = 1_000_000  # a few seconds of parsing
SUPERSCRIPTS = "⁰¹²³⁴⁵⁶⁷⁸⁹⁻"
SPELLINGS = {
    "**": "^",
    "·": "*",
    "⋅": "*",
    "×": "*",
    "∗": "*",
    "÷": "/",
    ".T": ".'",
    "ᵀ": ".'",
    ":=": "=",
    "==": "=",
    "&=": "=",
    "\\cdot": "*",
    "\\times": "*",
    "\\div": "/",
    "\\cr": "\\\\",
}
# What these commands and names stand for, once their decoration is taken off.
NAMES = {"Lambda": "λ", "Mu": "μ", "Omega": "ω", "ImaginaryI": "I"}
LATEX_NAMES = (
    "lambda|mu|omega|pi|det|exp|sin|cos|alpha|beta|gamma|delta|zeta|eta|kappa|rho|sigma|tau"
)
FONT = r"\\(?:math(?:rm|bf|it|sf)|boldsymbol|bm|operatorname|text)"
GAP = r"[ \t]++ | %\{[ \t]*\n(?s:.*?)(?:\n[ \t]*+%\}|\Z) | [%\#].*+ | \.\.\..*+\n? | \\[ \t]*\n"
DECIMAL = r"(?:[0-9]++(?:\.(?![*/^']|\.\.)[0-9]*+)?+ | \.[0-9]++)"
NUMBER = rf"{DECIMAL} (?:[eEdD][-+]?[0-9]++)?+ (?:[ijJ](?![A-Za-z]))?"
NAME = r"[A-Za-z_][A-Za-z0-9_]*+(?:\.(?!T\b|det\()[A-Za-z_][A-Za-z0-9_]*+)*+ | [α-ωµ]"
SIGN = r"\*\* | := | == | \.det\(\) | \.[*/^'T] | [-+*/^'@=:,;()\[\]{}\n·⋅×∗÷ᵀ]"


def _token(
    gap: str = GAP, number: str = NUMBER, name: str = NAME, sign: str = SIGN, more: str = ""
) -> str:
    return rf"""(?:{gap})*+
        (?: (?P<number> {number} ) | (?P<name> {name} ) | (?P<superscript> [{SUPERSCRIPTS}]++ )
          | (?P<sign> {sign} ) {more} | (?P<end> \Z ) | (?P<unknown> (?s:.) ) )"""


TOKENS = {
    Dialect.PLAIN: _token(),
    Dialect.SYMPY: _token(),
    Dialect.MATHEMATICA: _token(
        gap=r"[ \t]++ | \(\*(?s:.*?)(?:\*\)|\Z) | \\[ \t]*\n | //[ ]*+MatrixForm"
        r"| (?:In|Out)\[\d++\](?://MatrixForm)?:?=",
        number=r"(?:[0-9]++\.?+[0-9]*+ | \.[0-9]++)"
        r"(?:`++[0-9.]*+)? (?:(?:\*\^|[eE])[-+]?[0-9]++)?",
        name=r"[A-Za-z][A-Za-z0-9]*+ | [α-ωµ] | \\\[[A-Za-z]++\]",
        sign=rf"\. | {SIGN}",
    ),
    Dialect.LATEX: _token(
        gap=r"[ \t~$]++ | %.*+ | \\[,;:!\ ()\[\]] | \\(?:left|right)\."
        r"| \\(?:left|right|[bB]igg?[lr]?|q?quad|displaystyle|hline|nonumber)(?![A-Za-z])"
        r"| \\(?:begin|end)\{(?:equation|displaymath|align|gather)\*?\} | \\label\{[^{}]*+\}"
        r"| \.(?=\s*+(?:\Z|\$|\\\]|\\end\{(?:eq|al)))",
        number=r"[0-9]++\{,\}[0-9]++ | " + NUMBER,
        # One letter is one name, so that Kx and 2ix are products.
        name=rf"""(?: {FONT}\{{\\?[A-Za-z]++\}} | \\(?:{LATEX_NAMES})(?![A-Za-z])
            | det | sqrt | eye | lambda | pi | [A-Za-zα-ωµ] )
            (?: _(?:[A-Za-z0-9]|\{{[A-Za-z0-9]++\}}) | (?<=[A-Z])[0-9]++ )?""",
        sign=r"\\\\(?:\[[\d.]++[a-z]{2}\])? | &=? | \|"
        rf"| \\(?:cdot|times|div|cr)(?![A-Za-z]) | {SIGN}",
        more=r"""| \\begin\{(?P<begin> [A-Za-z*]++ )\}
            (?:(?<=y\})\{[lcr|\ ]*+\} | (?<=\*\})\[[lcr]\])?
            | (?P<closing> \\end\{[A-Za-z*]++\} ) | (?P<command> \\[A-Za-z]++ )""",
    ),
}


class Token(NamedTuple):
    """`kind` is "number", "name", "superscript", "end", or the sign itself.

    LaTeX has "command", "begin" and "\\end" too. `text` is in the plain spelling.
    """

    kind: str
    text: str
    start: int
    end: int
    spaced: bool


class Tokens:
    """A cursor. `next` is the token that `take` will return."""

    def __init__(self, text: str, dialect: Dialect) -> None:
        self.text, self.dialect = text, dialect
        self.skips_lines = False  # where a line end is only a space, as in a LaTeX group
        self._pattern = re.compile(TOKENS[dialect], re.VERBOSE)
        self._count = 0
        self.seek(0)

    def seek(self, offset: int) -> None:
        self.done = offset
        self.next = self.after(offset)
        while self.skips_lines and self.next.kind == "\n":
            self.next = self.after(self.next.end)

    def after(self, offset: int) -> Token:
        self._count += 1
        if self._count > MAX_TOKENS:
            raise self.error(offset, "The text is over the limit of length. Save a table instead.")
        match = self._pattern.match(self.text, offset)
        assert match and match.lastgroup  # The last alternatives match anything.
        kind = match.lastgroup
        text, start = match[kind], match.start(kind)
        if kind == "sign":
            kind = "\\\\" if text.startswith("\\\\") else SPELLINGS.get(text, text)
        elif kind == "closing":
            kind = "\\end"
        elif kind == "begin":
            start -= len("\\begin{")
        elif self.dialect is not Dialect.PLAIN:
            text = _plain(text, kind)
        return Token(kind, text, start, match.end(), start > offset)

    def take(self) -> Token:
        token = self.next
        self.seek(token.end)
        return token

    def skip(self, *kinds: str) -> bool:
        found = self.next.kind in kinds
        if found:
            self.take()
        return found

    def error(self, offset: int, reason: str) -> ParseError:
        return ParseError.at(self.text, offset, reason)

    def unexpected(self, wanted: str) -> ParseError:
        token = self.next
        found = {"end": "the text ends", "\n": "the line ends"}.get(token.kind)
        return self.error(
            token.start, f"Expected {wanted}, but {found or 'found ' + quoted(token.text)}."
        )


def _plain(text: str, kind: str) -> str:
    if kind == "number":
        return re.sub(r"`[`0-9.]*+", "", text).replace("*^", "e").replace("{,}", ".")
    if kind != "name":
        return text
    bare = re.sub(rf"{FONT}|[\\{{}}\[\]]", "", text)
    return NAMES.get(bare, bare)
