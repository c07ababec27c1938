"""The words of typed text, one at a time."""

import re
from typing import NamedTuple

from solver.formats.errors import ParseError, quoted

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
}
TOKEN = re.compile(
    rf"""(?:[ \t]++ | %\{{[ \t]*\n(?s:.*?)(?:\n[ \t]*+%\}}|\Z)
        | [%\#].*+ | \.\.\..*+\n? | \\[ \t]*\n)*+
    (?: (?P<number> (?:[0-9]++(?:\.(?![*/^']|\.\.)[0-9]*+)?+ | \.[0-9]++) (?:[eEdD][-+]?[0-9]++)?+
                    (?:[ijJ](?![A-Za-z]))? )
      | (?P<name> [A-Za-z_][A-Za-z0-9_]*+(?:\.(?!T\b)[A-Za-z_][A-Za-z0-9_]*+)*+ | [α-ωµ] )
      | (?P<superscript> [{SUPERSCRIPTS}]++ )
      | (?P<sign> \*\* | := | \.[*/^'T] | [-+*/^'@=:,;()\[\]{{}}\n·⋅×∗÷ᵀ] )
      | (?P<end> \Z )
      | (?P<unknown> (?s:.) ) )""",
    re.VERBOSE,
)


class Token(NamedTuple):
    """`kind` is "number", "name", "superscript", "end", or the sign itself."""

    kind: str
    text: str
    start: int
    end: int
    spaced: bool


class Tokens:
    """A cursor. `next` is the token that `take` will return."""

    def __init__(self, text: str) -> None:
        self.text = text
        self._count = 0
        self.seek(0)

    def seek(self, offset: int) -> None:
        self.done = offset
        self.next = self.after(offset)

    def after(self, offset: int) -> Token:
        self._count += 1
        if self._count > MAX_TOKENS:
            raise self.error(offset, "The text is over the limit of length. Save a table instead.")
        match = TOKEN.match(self.text, offset)
        assert match and match.lastgroup  # The last alternatives match anything.
        kind = match.lastgroup
        text, start = match[kind], match.start(kind)
        if kind == "sign":
            kind = SPELLINGS.get(text, text)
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
