"""A recursive-descent parser for formulas. It computes values as it goes."""

import math
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from typing import Any, TypeVar

from solver.formats.errors import quoted
from solver.formats.typed import brackets, latex
from solver.formats.typed.algebra import Algebra, RowError, Value
from solver.formats.typed.brackets import SOFT_BREAK, BracketEntry
from solver.formats.typed.dialects import Dialect, dialect_of
from solver.formats.typed.functions import FUNCTIONS, OWN_FUNCTIONS, Function, integer_range
from solver.formats.typed.letters import FreeLetterError, is_letter
from solver.formats.typed.matrices import Matrix
from solver.formats.typed.scalars import IMAGINARY_UNIT, VARIABLE, Scalar
from solver.formats.typed.tokens import SUPERSCRIPTS, Token, Tokens
from solver.support.errors import InputError

MAX_BRACKETS = 40  # Each level takes about ten frames of Python's stack of 1,000.
# Of two in one text, the earlier here is the variable, and the other a free letter.
VARIABLE_NAMES = (
    "x", "λ", "lambda", "lamda", "lam", "s", "z", "X", "ω", "omega", "w", "t", "μ", "µ", "mu",
)  # fmt: skip
PI = Scalar.from_double(math.pi)
CONSTANTS = {"i": IMAGINARY_UNIT, "j": IMAGINARY_UNIT, "pi": PI, "π": PI, "Pi": PI, "np.pi": PI}
MODULE = re.compile(r"^(?:np|numpy|sp|sym|sympy)\.")
CLOSING = {"(": ")", "[": "]", "{": "}", "begin": "\\end"}
MISPLACED_DETERMINANT = "A determinant can only stand around the whole problem."
T = TypeVar("T")


class Parser:
    def __init__(self, text: str, algebra: Algebra, values: Mapping[str, Scalar]) -> None:
        self.dialect = dialect_of(text)
        self.tokens, self.algebra = Tokens(text, self.dialect), algebra
        self.names: dict[str, Value] = {}
        self.used: set[str] = set()
        self.values, self.letters = values, set[str]()  # of free letters, and those that were met
        self.notices: list[str] = []
        self._variable: str | None = None
        self._open: list[str] = []
        self._is_python = False
        self._determinants: set[str] = set()
        self._in_determinant = False
        self._last_atom = (-1, -1)  # its start and end
        self._size = 0  # of the latest square matrix, and so of the identity I
        self._literal = (-1, -1, 0)  # start, end and depth of the last [...] or array(...)

    def expression(self) -> Value:
        start = self.tokens.next.start
        bounds = [self._sum()]
        while self.tokens.skip(":"):
            bounds.append(self._sum())
        return self.at(start, integer_range, self.algebra, bounds) if bounds[1:] else bounds[0]

    def _sum(self) -> Value:
        terms, place = [self._product()], 0
        while self._continues_sum():
            sign = self.tokens.take()
            self._skip_lines()
            term = self._product()
            place = place or sign.start
            terms.append(self.at(place, self.algebra.negate, term) if sign.kind == "-" else term)
        return self.at(place, self.algebra.add, terms) if terms[1:] else terms[0]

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
            is_written = token.kind in ("*", ".*", "@", ".", "/", "./")
            if is_written:
                self.tokens.take()
                self._skip_lines()
                right = self._signed(self._power)
            elif self._starts_factor(token, value):
                right = self._power()
            else:
                return value
            if token.kind in ("/", "./"):
                value = self.at(token.start, self.algebra.divide, value, right)
                continue
            of_matrices = not isinstance(value, Scalar) and not isinstance(right, Scalar)
            is_mathematica = self.dialect is Dialect.MATHEMATICA
            if of_matrices and (token.kind == "*" or (is_mathematica and not is_written)):
                self._refuse_if_entrywise(token)
            value = self.at(token.start, self.algebra.multiply, value, right, token.kind == ".*")

    def _starts_factor(self, token: Token, before: Value) -> bool:
        """Whether a factor follows without a sign for the product, as in 2x."""
        if token.spaced and self._in_brackets:
            return False
        if self.dialect is Dialect.LATEX:
            text = self.tokens.text
            if token.text in latex.FRACTIONS and latex.MIXED.match(text, self._last_atom[0]):
                reason = "This may be a mixed number or a product. Write + or \\cdot before it."
                raise self.tokens.error(token.start, reason)
            return token.kind in ("name", "(", "[", "{", "command", "begin")
        if self.dialect is Dialect.MATHEMATICA:
            return token.kind in ("name", "(", "{")
        if token.kind in ("(", "[") and not isinstance(before, Scalar) and not token.spaced:
            raise self.tokens.error(token.start, "Indexing is not supported. To multiply, write *.")
        return token.kind in ("name", "(", "[")

    def _signed(self, operand: Callable[[], Value]) -> Value:
        start, negative = self.tokens.next.start, False
        while self.tokens.next.kind in ("+", "-"):
            negative ^= self.tokens.take().kind == "-"
        return self.at(start, self.algebra.negate, operand()) if negative else operand()

    def _power(self) -> Value:
        start, value, raised = self.tokens.next.start, self._atom(), False
        self._last_atom = start, self.tokens.done
        while (token := self.tokens.next).kind in ("^", ".^", "superscript", "'", ".'"):
            self.tokens.take()
            if token.kind in ("'", ".'"):
                value = self.at(token.start, self.algebra.transpose, value, token.kind == "'")
                continue
            if self.dialect is Dialect.LATEX and (
                mark := latex.TRANSPOSE.match(self.tokens.text, token.end)
            ):
                self.tokens.seek(mark.end())
                value = self.at(token.start, self.algebra.transpose, value, False)
                continue
            if raised:
                raise self.tokens.error(token.start, "a^b^c has two meanings. Add parentheses.")
            if token.kind != ".^" and not isinstance(value, Scalar):
                self._refuse_if_entrywise(token)
            exponent, raised = self._exponent(token), True
            value = self.at(token.start, self.algebra.power, value, exponent, token.kind == ".^")
        return value

    def _exponent(self, sign: Token) -> Value:
        if sign.kind == "superscript":
            digits = sign.text.translate(str.maketrans(SUPERSCRIPTS, "0123456789-"))
            if not digits.removeprefix("-").isdigit():
                raise self.tokens.error(sign.start, "This exponent is not a number.")
            exponent = self.at(sign.start, Scalar.from_text, digits.removeprefix("-"))
            return -exponent if digits[0] == "-" else exponent
        if self.tokens.next.kind == "{":  # as in LaTeX
            with self.inside(grouping=True):
                return self._sum()
        return self._signed(self._atom)

    def _atom(self) -> Value:
        token = self.tokens.next
        if token.kind == "number":
            value = self.at(token.start, Scalar.from_text, self.tokens.take().text)
            self.at(token.start, self.algebra.charge, value.words)
            return value
        if token.kind == "name":
            return self.named(token)
        if self.dialect is Dialect.LATEX and token.kind in ("command", "begin", "{", "["):
            return latex.construct(self)
        if token.kind == "{" and self.dialect is Dialect.MATHEMATICA:
            return self.noted(
                self.at(token.start, brackets.nested, self._arguments(), self.algebra)
            )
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
            return self.noted(self._bracket(token))
        raise self.tokens.unexpected("a number, a name or a bracket")

    def named(self, token: Token) -> Value:
        tokens, name = self.tokens, token.text
        bare = MODULE.sub("", name)
        is_numpy = name.startswith(("np.", "numpy."))
        own = {} if is_numpy else OWN_FUNCTIONS.get(self.dialect, {})
        function = own.get(bare) or FUNCTIONS.get(bare)
        if function and name not in self.names:
            return self._call(token, function, is_numpy)
        if name not in self.names and bare in ("det", "Det"):
            raise tokens.error(token.start, MISPLACED_DETERMINANT)
        if name in self._determinants and (self._open or not self._stands_alone(token)):
            raise tokens.error(token.start, MISPLACED_DETERMINANT)
        if (
            name not in self.names
            and re.fullmatch(r"I(_\d{1,9})?", bare)
            and (unit := self._unit(token)) is not None
        ):
            tokens.take()
            return unit
        name = whole = bare if bare in CONSTANTS else name
        if not self._is_known(name):  # ix and Kx are products, if their halves are known.
            halves = [(name[:1], name[1:]), (name[:-1], name[-1:])]
            products = (
                h[0] for h in halves if all(map(self._is_known, h)) and {*h} & {*VARIABLE_NAMES}
            )
            name = next(products, name)
            if not self._is_known(name) and len(name) == 2 and name[1] in VARIABLE_NAMES:
                raise self._missing(token, name[0], whole)
        tokens.seek(token.end if name == whole else token.start + len(name))
        if name in self.names:
            if name != whole and name in self._determinants:
                raise tokens.error(token.start, MISPLACED_DETERMINANT)
            self.used.add(name)
            return self.noted(self.names[name])
        if name in CONSTANTS:
            if CONSTANTS[name] is PI:
                self.algebra.rounded["pi"] = None
            return CONSTANTS[name]
        if name in self.values:
            self.letters.add(name)
            return self.values[name]
        if name in VARIABLE_NAMES and self._variable in (None, name):
            self._variable = name
            return VARIABLE
        rivals = [each for each in VARIABLE_NAMES if each in (name, self._variable)]
        raise self._missing(token, rivals[-1] if name in rivals else name, name)

    def _missing(self, token: Token, letter: str, name: str) -> InputError:
        text = self.tokens.text
        self.tokens.seek(token.end)
        if not is_letter(letter, text, token.end):
            return self.tokens.error(token.start, self._unknown(name))
        error = FreeLetterError.at(text, token.start, self._unknown(name))
        error.letter = letter
        return error

    def _call(self, token: Token, function: Function, is_numpy: bool) -> Value:
        tokens, name = self.tokens, token.text
        tokens.take()
        opening = "[" if self.dialect is Dialect.MATHEMATICA and name[0].isupper() else "("
        if tokens.next.kind != opening:
            raise tokens.unexpected(f"“{opening}” after {name}")
        self._is_python |= is_numpy
        arguments = self._arguments()
        value = self.at(token.start, function, self.algebra, arguments, is_numpy)
        if name.endswith("array"):
            self._literal = token.start, tokens.done, self._literal[2]
        elif name.endswith("Matrix") and self.dialect is Dialect.SYMPY:
            if len(arguments) == 1 and self._literal[0] > token.start and self._literal[2] == 1:
                value = self.at(token.start, self.algebra.transpose, value, False)  # a column
            self._literal = token.start, tokens.done, 2
        return self.noted(value)

    def _unit(self, token: Token) -> "Value | None":
        """What I is: the imaginary unit in computer algebra, and the identity in a textbook."""
        index = token.text.partition("_")[2]
        if self.dialect in (Dialect.MATHEMATICA, Dialect.SYMPY):
            return None if index else IMAGINARY_UNIT
        size = int(index or self._size)
        if not size and self.dialect is Dialect.LATEX:
            size = self._size = latex.next_width(self.tokens.text, token.end)
        if size and (self._in_determinant or self.dialect is Dialect.LATEX):
            return self.at(token.start, self.algebra.filled, size, size, False)
        return None

    def noted(self, value: Value) -> Value:
        if isinstance(value, Matrix) and value.shape[0] == value.shape[1]:
            self._size = value.shape[0]
        return value

    def _stands_alone(self, token: Token) -> bool:
        before = self.tokens.text[self.tokens.done - 1 : self.tokens.done]
        return before in "\n;," and self.tokens.after(token.end).kind in ("\n", ";", ",", "end")

    def _bracketed(self) -> Value:
        with self.inside(grouping=True):
            return self.expression()

    def _is_known(self, name: str) -> bool:
        return any(name in known for known in (self.names, CONSTANTS, VARIABLE_NAMES, self.values))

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
        with self.inside(grouping=True) as closing:
            while not values or (self.tokens.skip(",") and self.tokens.next.kind != closing):
                self._skip_lines()
                values.append(self.expression())
                self._skip_lines()
        return values

    def _bracket(self, opening: Token) -> Value:
        tokens, algebra = self.tokens, self.algebra
        if plain := self.at(
            opening.start, brackets.plain_numbers, tokens.text, opening.end, algebra
        ):
            tokens.seek(plain[1])
            self._literal = opening.start, plain[1], 1
            return plain[0]
        entries = self._entries()
        rows: list[list[BracketEntry]] = []
        value: Value
        try:
            nested = "[" in self._open or self._is_python or self.dialect is Dialect.SYMPY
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
        self._is_python |= is_python and self.dialect is not Dialect.SYMPY
        self._literal = opening.start, tokens.done, 1 + is_python
        return value

    def _entries(self) -> list[BracketEntry]:
        tokens, entries, before = self.tokens, [], ";"
        with self.inside() as closing:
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
                    value = self.expression()
                    depth = (
                        self._literal[2] if self._literal[:2] == (token.start, tokens.done) else 0
                    )
                    entries.append(BracketEntry(value, token.start, before, depth))
                    before = " "
            if not entries and token.kind == closing:
                raise tokens.error(token.start, "These brackets are empty. Write 0 or zeros(n).")
        return entries

    @contextmanager
    def inside(self, grouping: bool = False) -> Iterator[str]:
        """Pass the brackets around something. In those for `grouping`, spaces part no entries."""
        skipped_lines = self.tokens.skips_lines
        self.tokens.skips_lines = self.dialect in (Dialect.LATEX, Dialect.MATHEMATICA)
        opening = self.tokens.take()
        closing = CLOSING[opening.kind]
        if len(self._open) == MAX_BRACKETS:
            reason = f"Brackets are nested more than {MAX_BRACKETS} deep, which is the limit."
            raise self.tokens.error(opening.start, reason)
        self._open.append("(" if grouping else opening.kind)
        yield closing
        self._open.pop()
        self.tokens.skips_lines = skipped_lines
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

    def _refuse_if_entrywise(self, token: Token) -> None:
        if self.dialect is Dialect.MATHEMATICA:
            reason = "In Mathematica this works entry by entry. For the product, write a dot."
            raise self.tokens.error(token.start, reason)
        if self._is_python:
            reason = "On matrices this differs between Python and MATLAB. Write @ or .* instead."
            raise self.tokens.error(token.start, reason)

    def at(self, offset: int, operation: Callable[..., T], *arguments: Any) -> T:
        """The result of an operation, or its complaint with the place in the text."""
        try:
            return operation(*arguments)
        except InputError as error:
            raise self.tokens.error(offset, str(error)) from None
