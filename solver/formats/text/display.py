"""What MATLAB and Octave print: a common factor, groups of columns, or sparse entries."""

import re
from dataclasses import dataclass, field
from fractions import Fraction

import numpy as np

from solver.formats.arrays.dense import Number, as_array, simplest
from solver.formats.errors import NAME_LENGTH, ParseError, quoted
from solver.formats.layouts.grid import LARGEST_INDEX
from solver.formats.numerals import Numerals, parse_number
from solver.formats.text.table_rows import SPACE, skipped_notice, split
from solver.formats.variables import Array, Budget, Contents, EntryList, Variable
from solver.model.numbers import from_parts

FACTOR = r"(?P<factor>1[.,]0++e[-+]\d{1,3}) *+\*|Common scale factor is (?P<scale>\S++)"
COLUMNS = r"Columns? (?P<first>\d{1,9})(?: (?:through|to|and) (?P<last>\d{1,9}))?:?"
ENTRY = (
    r"\( *+(?P<row>\d{1,9}), *+(?P<column>\d{1,9})\)[ \t]++(?:-> *+)?"
    r"(?P<value>[-+]?[\d.][^\n(]*+)"
)
SIZE = (
    r"(?:Compressed Column Sparse \(rows = |All zero sparse: |(?=.{3,30} sparse ))"
    r"(?P<height>\d{1,9})(?:, cols = |[×x]|-by-)(?P<width>\d{1,9}).*+"
)
# The last two could be the title of a table, unless they follow a name.
MARK = re.compile(
    rf"(?:^[ \t]*+(?:{FACTOR}|{COLUMNS})|=[ \t]*+\n\s*+(?:{SIZE}|Diagonal Matrix))[ \t]*+$",
    re.MULTILINE,
)
LINE = re.compile(
    rf"(?:{FACTOR}|{COLUMNS}|{ENTRY}|{SIZE}"
    r"|(?P<ignored>Diagonal Matrix|\d++[×x]\d++ [a-z][a-z\d ]*+|>>.*+|octave:\d++>.*+|[%#].*+)"
    r"|(?P<name>[A-Za-z][\w.]*+(?:\{\d++\}|\(:,:,\d++\))?) *+=(?P<scalar>.*+))"
)
WORDS = r"\s*+(?:(?:[^\W\d]|[>%#]).*+\s*+)*+"  # lines of names, titles and comments
ENTRIES_ALONE = re.compile(rf"(?:{WORDS}{ENTRY}$)++{WORDS}", re.MULTILINE)
# Text that only looks like a display, as a header over a table does.
TABLE_HEADER = re.compile(r"Column \d")
DIGITS_NOTICE = (
    "A display shows only the first digits, and the numbers were read as shown. To keep every "
    "digit, save the matrices in a file."
)
NUMBER_BYTES = 64


@dataclass
class _Shown:
    """One value, as far as it has been read."""

    name: str
    start: int
    factor: Fraction = Fraction(1)
    groups: list[list[list[Number]]] = field(default_factory=list)  # of columns, each by rows
    widths: list[int] = field(default_factory=list)  # as their headings declare
    entries: dict[tuple[int, int], Number] = field(default_factory=dict)

    @property
    def is_empty(self) -> bool:
        return not self.groups and not self.entries


def matches(text: str) -> bool:
    if mark := MARK.search(text):
        return not TABLE_HEADER.match(mark[0].strip())
    entries = ENTRIES_ALONE.fullmatch(text)
    return (
        entries is not None
        and parse_number(_cells(entries["value"])[0]) is not None
        and (len(_cells(entries["value"])) == 1)
    )


def read(text: str, budget: Budget) -> Contents:
    reader = _Reader(text, budget)
    for line in re.finditer(r"\S.*", text):
        reader.take(line[0].rstrip(), line.start())
    variables: list[Variable] = []
    lists = []
    for shown in reader.values.values():
        if shown.entries and not shown.groups:
            rows, columns = np.array(list(shown.entries)).T
            values = as_array(list(shown.entries.values()))
            lists.append(EntryList(shown.name, rows, columns, values, is_whole=True))
        elif shown.name or not shown.is_empty:
            variables.append(Array.of(shown.name, _joined(text, shown)))
    notices = [DIGITS_NOTICE] * reader.has_decimals + skipped_notice(reader.skipped)
    return Contents("MATLAB display", tuple(variables), tuple(notices), pending=tuple(lists))


def _cells(line: str) -> list[str]:
    return split(line.replace(",", "."), SPACE) or [line]


class _Reader:
    def __init__(self, text: str, budget: Budget) -> None:
        self.text, self.budget = text, budget
        self.numerals = Numerals(text, typed=True)
        self.current = _Shown("", 0)
        self.values = {"": self.current}
        self.skipped: list[str] = []
        self.has_decimals = False
        self._has_points = bool(re.search(r"\d\.\d", text))
        self._interruption: int | None = None  # where words followed the rows of this value

    def take(self, line: str, at: int) -> None:
        shown, found = self.current, LINE.fullmatch(line)
        if found is None:
            self._row(line, at)
        elif found["name"]:
            self._begin(found["name"][:NAME_LENGTH], at)
            if found["scalar"].strip():
                self._row(found["scalar"], at)
        elif factor := found["factor"] or found["scale"]:
            value = self.numerals.read_one(factor.replace(",", "."), at)
            if shown.groups or any(shown.entries.values()) or shown.factor != 1 or value.imag:
                raise self._error(at, "A factor must come first, after a line such as “K =”.")
            shown.factor = Fraction(value.real)
        elif found["first"]:
            if int(found["first"]) != sum(shown.widths) + 1 or len(shown.groups) > len(
                shown.widths
            ):
                raise self._error(
                    at, f"Column {sum(shown.widths) + 1} was expected. Paste them all."
                )
            shown.widths.append(int(found["last"] or found["first"]) - sum(shown.widths))
            shown.groups.append([])
        elif found["row"]:
            place, values = (
                (int(found["row"]), int(found["column"])),
                self._numbers(found["value"], at),
            )
            if len(values) > 1 or shown.entries.get(place) or not 0 < min(place) <= LARGEST_INDEX:
                raise self._error(at, "One value was expected, at a new place that counts from 1.")
            shown.entries[place] = values[0]
        elif found["height"]:
            if found["height"] != found["width"] or not int(found["width"]):
                raise self._error(at, "The matrix must be square, and not empty.")
            shown.entries.setdefault((int(found["height"]), int(found["width"])), 0.0)

    def _begin(self, name: str, at: int) -> None:
        self.budget.count_variables()
        if name in self.values:
            raise self._error(at, f"{quoted(name)} is shown twice. Give each value its own name.")
        if not self.values[""].is_empty:
            raise self._error(0, "The first value has no name. Paste it with its line “name =”.")
        self.current = self.values[name] = _Shown(name, at)
        self._interruption = None

    def _row(self, line: str, at: int) -> None:
        shown = self.current
        if re.match(r'"?[^\W\d]', line) and parse_number(_cells(line)[0]) is None:
            self.skipped.append(line)
            self._interruption = None if shown.is_empty else at
            return
        if self._interruption is not None:
            raise self._error(self._interruption, "This is not a row of numbers.")
        if not shown.groups:
            shown.groups.append([])
        rows, numbers = shown.groups[-1], self._numbers(line, at)
        width = shown.widths[-1] if shown.widths else len(rows[0] if rows else numbers)
        if len(numbers) != width:
            raise self._error(
                at, f"This row has {len(numbers)} number(s), and should have {width}."
            )
        rows.append(numbers)

    def _numbers(self, line: str, at: int) -> list[Number]:
        self.budget.spend(NUMBER_BYTES * (1 + line.count(".")) + 4 * len(line))
        numbers, factor = [], self.current.factor
        if self._has_points and re.search(r"\d,\d", line):
            raise self._error(at, "This row has a comma, and the display has decimal points.")
        for cell in _cells(line):
            value = self.numerals.read_one(cell, at)
            exact = from_parts(Fraction(value.real) * factor, Fraction(value.imag) * factor)
            if "." not in cell:
                numbers.append(simplest(exact))
                continue
            self.has_decimals = True
            try:  # It is the print of a double, so it is rounded, but only after the scaling.
                double = complex(exact)
            except OverflowError:
                double = 0
            if exact != 0 and not double:
                raise self._error(at, f"{quoted(cell)} is outside the range of double precision.")
            numbers.append(double if double.imag else double.real)
        return numbers

    def _error(self, at: int, reason: str) -> ParseError:
        return ParseError.at(self.text, at, reason)


def _joined(text: str, shown: _Shown) -> np.ndarray:
    heights = {len(rows) for rows in shown.groups}
    if len(heights) != 1 or 0 in heights or shown.entries:
        raise ParseError.at(text, shown.start, "Rows of this value are missing. Paste all of it.")
    numbers = [n for pieces in zip(*shown.groups, strict=True) for piece in pieces for n in piece]
    return as_array(numbers).reshape(heights.pop(), -1)
