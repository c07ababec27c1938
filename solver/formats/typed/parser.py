"""A recursive-descent parser for formulas and assignments. It computes values as it goes."""

import math
import re
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any, TypeVar

from solver.formats.errors import quoted
from solver.formats.typed import brackets
from solver.formats.typed.algebra import Algebra, RowError, Value, degree_of
from solver.formats.typed.brackets import SOFT_BREAK, BracketEntry
from solver.formats.typed.functions import FUNCTIONS, integer_range
from solver.formats.typed.matrices import Matrix
from solver.formats.typed.scalars import IMAGINARY_UNIT, VARIABLE, Scalar
from solver.formats.typed.tokens import SUPERSCRIPTS, Token, Tokens
from solver.support.errors import InputError

MAX_BRACKETS = 40  # Each level takes about ten frames of Python's stack of 1,000.
VARIABLE_NAMES = ("x", "z", "s", "t", "w", "X", "λ", "μ", "µ", "ω", "lambda", "lam", "mu", "omega")
PI = Scalar.from_double(math.pi)
CONSTANTS = {"i": IMAGINARY_UNIT, "j": IMAGINARY_UNIT, "pi": PI, "π": PI, "np.pi": PI}
CLOSING = {"(": ")", "[": "]", "{": "}"}
HOUSEKEEPING = re.compile(
    r"(?:clear|clc|close|format|syms|import|from)\b(?![ \t]*[=(])[\w .*]*+"
    r"|\[[\w ,~]++\][ \t]*=(?=[ \t]*polyeig)"
)
TARGET = re.compile(
    r"(?P<name>[A-Za-z_α-ωµ][\w.]*+(?:\{\d++\}|\(:, ?:, ?\d++\))?)"
    rf"(?:\((?:{'|'.join(VARIABLE_NAMES)})\))?[ \t]*+:?=(?!=)"
)
T = TypeVar("T")


class Parser:
    def __init__(self, text: str, algebra: Algebra) -> None:
        self.tokens, self.algebra = Tokens(text), algebra
        self.names: dict[str, Value] = {}
        self.used: set[str] = set()
        self.notices: list[str] = []
        self._variable: str | None = None
        self._open: list[str] = []
        self._is_python = False
        self._literal = (-1, -1, 0)  # start, end and depth of the last [...] or array(...)

    def script(self) -> list[Value]:
        """Go through the statements, and return the values that were given no name."""
        tokens, text = self.tokens, self.tokens.text
        unnamed: list[Value] = []
        while tokens.next.kind != "end":
            start = tokens.next.start
            if tokens.skip("\n", ";", ","):
                continue
            if ignored := HOUSEKEEPING.match(text, start):
                tokens.seek(ignored.end())
                continue
            if target := TARGET.match(text, start):
                tokens.seek(target.end())
                self._skip_lines()
            value = self._expression()
            if target:
                self.names[target["name"]] = value
                self.used.discard(target["name"])
            elif degree_of(value) or text[start : tokens.done] not in self.names:
                unnamed.append(value)
                if len(unnamed) > 1 and not all(map(_is_constant_matrix, (unnamed[0], value))):
                    reason = "A second expression starts here. Give one, with decimal points."
                    raise tokens.error(start, reason)
            if tokens.skip("=") and tokens.take().text != "0":
                raise tokens.error(start, "Only “name = …” and “… = 0” are understood.")
            if tokens.next.kind not in ("\n", ";", ",", "end"):
                raise tokens.unexpected("an operator or the end of the line")
        return unnamed

    def _expression(self) -> Value:
        start = self.tokens.next.start
        bounds = [self._sum()]
        while self.tokens.skip(":"):
            bounds.append(self._sum())
        return self._at(start, integer_range, self.algebra, bounds) if bounds[1:] else bounds[0]

    def _sum(self) -> Value:
        terms, place = [self._product()], 0
        while self._continues_sum():
            sign = self.tokens.take()
            self._skip_lines()
            term = self._product()
            place = place or sign.start
            terms.append(self._at(place, self.algebra.negate, term) if sign.kind == "-" else term)
        return self._at(place, self.algebra.add, terms) if terms[1:] else terms[0]

    def _continues_sum(self) -> bool:
        tokens = self.tokens
        token = tokens.next
        if self._in_brackets:  # [1 -2] has two entries, and [1 - 2] has one.
            starts_entry = token.spaced and not tokens.text[token.end : token.end + 1].isspace()
            return token.kind in ("+", "-") and not starts_entry
        while token.kind == "\n":  # A long formula may go on with a sign on the next line.
            token = tokens.after(token.end)
        if token.kind in ("+", "-"):
            self._skip_lines()
        return token.kind in ("+", "-")

    def _product(self) -> Value:
        value = self._signed(self._power)
        while True:
            token = self.tokens.next
            if token.kind in ("*", ".*", "@", "/", "./"):
                self.tokens.take()
                self._skip_lines()
                right = self._signed(self._power)
            elif token.kind in ("name", "(", "[") and not (token.spaced and self._in_brackets):
                if token.kind != "name" and not isinstance(value, Scalar) and not token.spaced:
                    raise self.tokens.error(
                        token.start, "Indexing is not supported. To multiply, write *."
                    )
                right = self._power()
            else:
                return value
            if token.kind in ("/", "./"):
                value = self._at(token.start, self.algebra.divide, value, right)
                continue
            if (
                token.kind == "*"
                and not isinstance(value, Scalar)
                and not isinstance(right, Scalar)
            ):
                self._refuse_in_python(token)
            value = self._at(token.start, self.algebra.multiply, value, right, token.kind == ".*")

    def _signed(self, operand: Callable[[], Value]) -> Value:
        start, negative = self.tokens.next.start, False
        while self.tokens.next.kind in ("+", "-"):
            negative ^= self.tokens.take().kind == "-"
        return self._at(start, self.algebra.negate, operand()) if negative else operand()

    def _power(self) -> Value:
        value, raised = self._atom(), False
        while (token := self.tokens.next).kind in ("^", ".^", "superscript", "'", ".'"):
            self.tokens.take()
            if token.kind in ("'", ".'"):
                value = self._at(token.start, self.algebra.transpose, value, token.kind == "'")
                continue
            if raised:
                raise self.tokens.error(token.start, "a^b^c has two meanings. Add parentheses.")
            if token.kind != ".^" and not isinstance(value, Scalar):
                self._refuse_in_python(token)
            exponent, raised = self._exponent(token), True
            value = self._at(token.start, self.algebra.power, value, exponent, token.kind == ".^")
        return value

    def _exponent(self, sign: Token) -> Value:
        if sign.kind == "superscript":
            digits = sign.text.translate(str.maketrans(SUPERSCRIPTS, "0123456789-"))
            if not digits.removeprefix("-").isdigit():
                raise self.tokens.error(sign.start, "This exponent is not a number.")
            exponent = self._at(sign.start, Scalar.from_text, digits.removeprefix("-"))
            return -exponent if digits[0] == "-" else exponent
        if self.tokens.next.kind == "{":  # as in LaTeX
            with self._inside():
                return self._sum()
        return self._signed(self._atom)

    def _atom(self) -> Value:
        token = self.tokens.next
        if token.kind == "number":
            value = self._at(token.start, Scalar.from_text, self.tokens.take().text)
            self._at(token.start, self.algebra.charge, value.words)
            return value
        if token.kind == "name":
            return self._named(token)
        if token.kind == "(":
            values = self._arguments()
            if len(values) > 1 and not self._open:
                raise self.tokens.error(
                    token.start, "A comma is inside these parentheses. Use a decimal point."
                )
            return values if values[1:] else values[0]
        if token.kind == "{":
            return [entry.value for entry in self._entries()]
        if token.kind == "[":
            return self._bracket(token)
        raise self.tokens.unexpected("a number, a name or a bracket")

    def _named(self, token: Token) -> Value:
        tokens, name = self.tokens, token.text
        function = FUNCTIONS.get(re.sub(r"^(np|numpy)\.", "", name))
        if function and name not in self.names:
            tokens.take()
            if tokens.next.kind != "(":
                raise tokens.unexpected(f"“(” after {name}")
            is_numpy = "." in name
            self._is_python |= is_numpy
            value = self._at(token.start, function, self.algebra, self._arguments(), is_numpy)
            if name.endswith("array"):
                self._literal = token.start, tokens.done, self._literal[2]
            return value
        if not self._is_known(name):  # ix and Kx are products, if their halves are known.
            halves = [(name[:1], name[1:]), (name[:-1], name[-1:])]
            products = (
                h[0] for h in halves if all(map(self._is_known, h)) and {*h} & {*VARIABLE_NAMES}
            )
            name = next(products, name)
        tokens.seek(token.start + len(name))
        if name in self.names:
            self.used.add(name)
            return self.names[name]
        if name in CONSTANTS:
            if CONSTANTS[name] is PI:
                self.algebra.rounded["pi"] = None
            return CONSTANTS[name]
        if name in VARIABLE_NAMES and self._variable in (None, name):
            self._variable = name
            return VARIABLE
        raise tokens.error(token.start, self._unknown(name))

    def _is_known(self, name: str) -> bool:
        return name in self.names or name in CONSTANTS or name in VARIABLE_NAMES

    def _unknown(self, name: str) -> str:
        if name in VARIABLE_NAMES:
            return f"The variable is already {self._variable}, so {name} needs a value."
        if name == "I":
            return "Write eye(n) for the identity, or i for the imaginary unit."
        if name.lower() in ("nan", "inf"):
            return f"{name} is not a finite number. Every entry must be."
        if self.tokens.next.kind == "(":
            return f"{quoted(name)} is no known function. Try diag, eye, zeros, ones or sqrt."
        return f"{quoted(name)} has no value. Use x for the variable, and define other names first."

    def _arguments(self) -> list[Value]:
        values: list[Value] = []
        with self._inside():
            while not values or (self.tokens.skip(",") and self.tokens.next.kind != ")"):
                self._skip_lines()
                values.append(self._expression())
                self._skip_lines()
        return values

    def _bracket(self, opening: Token) -> Value:
        tokens, algebra = self.tokens, self.algebra
        if plain := self._at(
            opening.start, brackets.plain_numbers, tokens.text, opening.end, algebra
        ):
            tokens.seek(plain[1])
            self._literal = opening.start, plain[1], 1
            return plain[0]
        entries = self._entries()
        rows: list[list[BracketEntry]] = []
        value: Value
        try:
            nested = "[" in self._open or self._is_python
            rows, is_python = brackets.split_rows(entries, nested, algebra, self.notices)
            if brackets.is_list(rows):
                value = [entry.value for entry in entries]
            else:
                value = algebra.blocks([[entry.value for entry in row] for row in rows])
        except RowError as error:
            start = rows[error.number - 1][0].start if rows else opening.start
            raise tokens.error(start, str(error)) from None
        except InputError as error:
            raise tokens.error(opening.start, str(error)) from None
        self._is_python |= is_python
        self._literal = opening.start, tokens.done, 1 + is_python
        return value

    def _entries(self) -> list[BracketEntry]:
        tokens, entries, before = self.tokens, [], ";"
        with self._inside() as closing:
            while (token := tokens.next).kind not in (closing, "end"):
                if tokens.skip(";"):
                    before = ";"
                elif tokens.skip("\n"):
                    before = SOFT_BREAK if before[0] == "," else ";"
                elif before == " " and tokens.skip(","):
                    before = ","
                elif before == " " and (not token.spaced or token.kind in (")", "]", "}", "=")):
                    raise tokens.unexpected(f"an operator, a comma or “{closing}”")
                else:
                    value = self._expression()
                    depth = (
                        self._literal[2] if self._literal[:2] == (token.start, tokens.done) else 0
                    )
                    entries.append(BracketEntry(value, token.start, before, depth))
                    before = " "
            if not entries and token.kind == closing:
                raise tokens.error(token.start, "These brackets are empty. Write 0 or zeros(n).")
        return entries

    @contextmanager
    def _inside(self) -> Iterator[str]:
        opening = self.tokens.take()
        closing = CLOSING[opening.kind]
        if len(self._open) == MAX_BRACKETS:
            reason = f"Brackets are nested more than {MAX_BRACKETS} deep, which is the limit."
            raise self.tokens.error(opening.start, reason)
        is_exponent = self.tokens.text[opening.start - 1 : opening.start + 1] == "^{"
        self._open.append("(" if is_exponent else opening.kind)
        yield closing
        self._open.pop()
        if self.tokens.next.kind == "end":
            raise self.tokens.error(opening.start, f"This “{opening.kind}” is never closed.")
        if not self.tokens.skip(closing):
            raise self.tokens.unexpected(f"“{closing}”")

    @property
    def _in_brackets(self) -> bool:
        return bool(self._open) and self._open[-1] != "("

    def _skip_lines(self) -> None:
        while self.tokens.skip("\n"):
            pass

    def _refuse_in_python(self, token: Token) -> None:
        if self._is_python:
            reason = "On matrices this differs between Python and MATLAB. Write @ or .* instead."
            raise self.tokens.error(token.start, reason)

    def _at(self, offset: int, operation: Callable[..., T], *arguments: Any) -> T:
        """The result of an operation, or its complaint with the place in the text."""
        try:
            return operation(*arguments)
        except InputError as error:
            raise self.tokens.error(offset, str(error)) from None


def _is_constant_matrix(value: Value) -> bool:
    return isinstance(value, Matrix) and not value.degree
