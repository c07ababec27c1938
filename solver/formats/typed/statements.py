"""The statements of typed text: assignments, and a determinant or “= 0” around the problem."""

import re

from solver.formats.typed import latex
from solver.formats.typed.algebra import Value, degree_of
from solver.formats.typed.dialects import Dialect
from solver.formats.typed.matrices import Matrix
from solver.formats.typed.parser import MISPLACED_DETERMINANT, MODULE, VARIABLE_NAMES, Parser

HOUSEKEEPING = re.compile(
    r"(?:clear|clc|close|format|syms|import|from)\b(?![ \t]*[=(])[\w .*]*+"
    r"|[\w, ]{1,99}=[ \t]*+(?:\w++\.)?(?:symbols|Symbol)\([^()\n]*+\)|>>>|>>"
    r"|\[[\w ,~]++\][ \t]*=(?=[ \t]*polyeig)"
)
TARGET = re.compile(
    r"(?P<name>[A-Za-z_α-ωµ][\w.]*+(?:\{\d++\}|\(:, ?:, ?\d++\))?)"
    rf"(?:\((?:{'|'.join(VARIABLE_NAMES)})\))?[ \t]*+:?=(?!=)"
)


class ScriptParser(Parser):
    def script(self) -> list[Value]:
        """Go through the statements, and return the values that were given no name."""
        tokens, text = self.tokens, self.tokens.text
        unnamed: list[Value] = []
        while tokens.next.kind != "end":
            start = tokens.next.start
            if tokens.skip("\n", ";", ",", "\\\\"):
                continue
            if ignored := HOUSEKEEPING.match(text, start):
                tokens.seek(ignored.end())
                continue
            target = self._target()
            value, is_determinant = self._whole()
            if target:
                self.names[target] = value
                self.used.discard(target)
                self._determinants = self._determinants - {target} | (
                    {target} if is_determinant else set()
                )
            elif degree_of(value) or text[start : tokens.done] not in self.names:
                unnamed.append(value)
                if len(unnamed) > 1 and not all(map(_is_constant_matrix, (unnamed[0], value))):
                    reason = "A second expression starts here. Give one, with decimal points."
                    raise tokens.error(start, reason)
            if tokens.skip("="):
                self._skip_lines()
                self._zero(start)
            if tokens.next.kind not in ("\n", ";", ",", "\\\\", "end"):
                if is_determinant:
                    raise tokens.error(tokens.next.start, MISPLACED_DETERMINANT)
                raise tokens.unexpected("an operator or the end of the line")
        return unnamed

    def _target(self) -> str | None:
        """The name that the statement starts by assigning to, if it does."""
        tokens = self.tokens
        if self.dialect in (Dialect.LATEX, Dialect.MATHEMATICA):
            ahead = [tokens.next]
            for _ in range(4):
                ahead.append(tokens.after(ahead[-1].end))
            kinds = [token.kind for token in ahead]
            is_call = kinds[1:4] == ["(", "name", ")"] and ahead[2].text in VARIABLE_NAMES
            sign = ahead[4 if is_call else 1]
            if kinds[0] != "name" or sign.kind != "=" or sign.text == "==":
                return None
            name, end = ahead[0].text, sign.end
        elif target := TARGET.match(tokens.text, tokens.next.start):
            name, end = target["name"], target.end()
        else:
            return None
        tokens.seek(end)
        self._skip_lines()
        return name

    def _whole(self) -> tuple[Value, bool]:
        """All of one side of a statement, and whether it stood in a determinant.

        det P(x) = 0 is the problem itself, so the matrix is kept and nothing is expanded.
        """
        tokens = self.tokens
        token = tokens.next
        name = MODULE.sub("", token.text) if token.text not in self.names else ""
        if name == "Eq" and not self._open and tokens.after(token.end).kind == "(":
            tokens.take()
            with self.inside():
                outcome = self._whole()
                if not tokens.skip(","):
                    raise tokens.unexpected("“, 0”")
                self._zero(token.start)
            return outcome
        self._in_determinant = True
        if token.kind == "name" and name in ("det", "Det", "linalg.det"):
            tokens.take()
            value = (
                self._bracketed()
                if tokens.next.kind in ("(", "[") and name == "Det"
                else self._atom()
            )
            if self.dialect is Dialect.LATEX and tokens.next.kind == "(" and degree_of(value):
                with self.inside():  # as in \det P(\lambda)
                    if tokens.take().text != self._variable:
                        raise tokens.error(token.start, MISPLACED_DETERMINANT)
        elif token.kind == "begin" and token.text == "vmatrix":
            value = latex.matrix(self, is_whole=True)
        elif tokens.skip("|"):
            value = self.expression()
            if not tokens.skip("|") or not isinstance(value, Matrix):
                raise tokens.error(token.start, "These bars must stand around a matrix.")
        else:
            self._in_determinant = False
            value = self.expression()
            if tokens.next.kind != ".det()":
                return value, False
            if self._last_atom != (token.start, tokens.done):
                raise tokens.error(tokens.next.start, MISPLACED_DETERMINANT)
            tokens.take()
        self._in_determinant = False
        if isinstance(value, list) or not degree_of(value):
            raise tokens.error(
                token.start, "The determinant needs one matrix with the variable in it."
            )
        if isinstance(value, Matrix) and value.shape[0] != value.shape[1]:
            raise tokens.error(token.start, "The determinant needs a square matrix.")
        return value, True

    def _zero(self, start: int) -> None:
        if not re.fullmatch(r"0++\.?0*+", self.tokens.take().text):
            raise self.tokens.error(start, "Only “name = …” and “… = 0” are understood.")


def _is_constant_matrix(value: Value) -> bool:
    return isinstance(value, Matrix) and not value.degree
