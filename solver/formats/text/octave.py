"""Octave's text format: what a plain `save` writes."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

import numpy as np

from solver.formats.arrays.dense import approximate
from solver.formats.arrays.sparse import from_triples
from solver.formats.errors import ParseError
from solver.formats.numerals import Numerals
from solver.formats.text import BANNER_REACH
from solver.formats.variables import (
    MAX_NESTING,
    Array,
    Budget,
    Contents,
    Unusable,
    Variable,
    cell_array,
    cell_item,
)
from solver.model.coefficients import EXACT_INTEGERS
from solver.support.precision import EPSILON

START = re.compile(r"^[ \t]*+[#%] name: (.*+)\s++[#%] type: (.*+)", re.MULTILINE)
KEYWORD = re.compile(r"\s*+[#%] (\w+): *(\S*+) *")
MEMBERS = re.compile(r"[#%] length: ([0-9]{1,9})\b")
NUMERIC = re.compile(
    r"bool|null_matrix|(?:(?:float|sparse|complex|bool|diagonal|u?int\d+) )*(?:scalar|matrix)"
)
MAX_DEPTH = 4 * MAX_NESTING  # A record cannot be skipped unread, so too deep refuses the file.
STRING = re.compile(
    r"^[ \t]*+[#%] type: (?:global )?(?:sq_|null_|null_sq_)?string *+\r*+\n"
    r"\s*+[#%] (?:elements: (?P<rows>\d{1,9})|ndims: \d++\s++(?P<sizes>[\d ]{1,99})|(?=length))",
    re.MULTILINE,
)
STRING_ROW = re.compile(r"\s*+(?:[#%] )?length: (\d{1,12}) *+\r*+\n")
AFTER_STRING = re.compile(r"\r*+\n\s*+(?:[#%] (?:name|length): |\Z)|\Z")
RANGE_SLACK = 3 * EPSILON  # With this, as in Octave, 0:0.1:0.3 reaches its end.
CONTAINERS = ("scalar struct", "struct", "class", "function handle")


@dataclass(frozen=True)
class _Record:
    name: str
    type: str
    start: int
    end: int


def matches(text: str) -> bool:
    return bool(START.search(text, 0, BANNER_REACH))


def without_strings(text: str) -> str:
    """The text with only the line ends of its strings, which could otherwise pass for records.

    Their lengths count the bytes as saved, so this comes before the text is normalized.
    """
    if " type: " not in text[:BANNER_REACH]:
        return text
    text = text if "\n" in text else text.replace("\r", "\n")
    kept, done = [], 0
    while string := STRING.search(text, done):
        kept.append(text[done : string.end()])
        done = string.end()
        for start, end in _string_rows(text, string):
            kept += [text[done:start], "\n" * text.count("\n", start, end)]
            done = end
    return "".join([*kept, text[done:]])


def _string_rows(text: str, string: re.Match[str]) -> Iterator[tuple[int, int]]:
    at = string.end()
    if string["sizes"]:
        start = text.find("\n", at) + 1 or at
        yield start, _string_end(text, start, math.prod(map(int, string["sizes"].split())))
        return
    for _ in range(int(string["rows"] or 1)):
        if not (row := STRING_ROW.match(text, at)):
            return
        at = _string_end(text, row.end(), int(row[1]))
        yield row.end(), at


def _string_end(text: str, start: int, length: int) -> int:
    """Where so many bytes end, also if the file was saved again with other line ends or codes."""
    near = text[start : start + 2 * min(length, len(text))]
    for line_end in ("\n", "\r\n"):
        saved = near.replace(line_end, "\n")
        in_bytes = saved.encode(errors="replace")[:length].decode(errors="ignore")
        for content in (in_bytes, saved[:length]):
            end = start + len(content.replace("\n", line_end))
            if AFTER_STRING.match(text, end):
                return end
    reason = "This string does not have the length that it declares. Save the file again."
    raise ParseError.at(text, start, reason)


def read(text: str, budget: Budget) -> Contents:
    reader = _Reader(text, budget)
    variables = [v for record in reader.records for v in reader.variables(record, record.name, 0)]
    return Contents("Octave text", tuple(variables))


class _Reader:
    """Every value is a record. The members of a cell or struct are the records after it."""

    def __init__(self, text: str, budget: Budget) -> None:
        self.text, self.budget = text, budget
        self.numerals = Numerals(text)
        self.records = self._split()

    def _split(self) -> Iterator[_Record]:
        for this, following in pairwise(chain(START.finditer(self.text), [None])):
            if this:
                self.budget.count_variables()
                end = following.start() if following else len(self.text)
                yield _Record(
                    this[1].strip(), this[2].strip().removeprefix("global "), this.end(), end
                )

    def variables(self, record: _Record, name: str, depth: int) -> list[Variable]:
        if depth > MAX_DEPTH:
            raise ParseError.at(self.text, record.start, "Cells or structs are nested too deeply.")
        if record.type == "cell":
            shape = self._header(record)[0]
            labels = (f"{name}{{{index + 1}}}" for index in range(math.prod(shape)))
            items = [cell_item(n, self.variables(self._next(record), n, depth + 1)) for n in labels]
            return [cell_array(name, shape, items)]
        if record.type in CONTAINERS:
            members = MEMBERS.search(self.text, record.start, record.end)
            fields = []
            for _ in range(int(members[1]) if members else 0):
                field = self._next(record)
                fields += self.variables(field, f"{name}.{field.name}", depth + 1)
            return (
                fields if record.type == "scalar struct" else [Unusable(name, f"a {record.type}")]
            )
        if record.type in ("range", "double_range"):
            return [self._range(record, name)]
        if NUMERIC.fullmatch(record.type) or record.type == "permutation matrix":
            return [self._array(record, name)]
        return [Unusable(name, "text" if "string" in record.type else "not a matrix")]

    def _range(self, record: _Record, name: str) -> Variable:
        """What `1:5` is saved as: its base, limit and increment."""
        numbers = self.numerals.read_many(record.start, record.end, 3, finite=False)
        base, limit, step = approximate(numbers).real.tolist()
        steps = (limit - base) / step if step else math.nan
        if not abs(steps) < EXACT_INTEGERS:
            return Unusable(name, "a range without an end")
        count = max(math.floor(steps) + 1, 0)
        if abs(base + count * step - limit) <= RANGE_SLACK * max(abs(base), abs(limit)) < abs(step):
            count += 1

        def load() -> np.ndarray:
            self.budget.check(8 * count)
            return (base + step * np.arange(count)).clip(*sorted((base, limit)))[None]

        return Array(name, (1, count), load, matlab=True)

    def _next(self, container: _Record) -> _Record:
        record = next(self.records, None)
        if record is None:
            reason = "The file ends before all the members of this value. It may be cut short."
            raise ParseError.at(self.text, container.start, reason)
        return record

    def _header(self, record: _Record) -> tuple[tuple[int, ...], dict[str, str], int]:
        """The shape, the keywords, and where the numbers start."""
        keywords, at = {}, record.start
        while keyword := KEYWORD.match(self.text, at, record.end):
            keywords[keyword[1]], at = keyword[2], keyword.end()
        if record.type.endswith("scalar") or record.type == "bool":
            return (1, 1), keywords, at
        sizes = [keywords.get(key, keywords.get("size", "")) for key in ("rows", "columns")]
        if "ndims" in keywords:
            line = re.compile(r"\s*+(.{0,500})").match(self.text, at, record.end)
            sizes, at = (line[1].split(), line.end()) if line else ([], at)
        counts = [*sizes, keywords.get("nnz", "0")]
        plane = len(sizes) == 2 or (len(sizes) > 2 and not re.search("sp|di|perm", record.type))
        if not plane or not all(re.fullmatch("[0-9]{1,18}", count) for count in counts):
            raise ParseError.at(self.text, record.start, "The size of this value is missing.")
        return tuple(map(int, sizes)), keywords, at

    def _array(self, record: _Record, name: str) -> Array:
        shape, keywords, start = self._header(record)

        def numbers(count: int) -> np.ndarray:
            self.budget.check(8 * count)
            return self.numerals.read_many(start, record.end, count, finite=False)

        def load() -> Any:
            if "sparse" in record.type:
                rows, columns, values = numbers(3 * int(keywords.get("nnz", 0))).reshape(-1, 3).T
                return from_triples(rows, columns, values, shape)
            if record.type.endswith(("diagonal matrix", "permutation matrix")):
                places, values = np.arange(1, min(shape) + 1), numbers(min(shape))
                if "diagonal" in record.type:
                    return from_triples(places, places, values, shape)
                matrix = from_triples(values, places, np.ones(len(places)), shape)
                return matrix if keywords.get("orient") == "c" else matrix.T
            return numbers(math.prod(shape)).reshape(
                shape, order="F" if "ndims" in keywords else "C"
            )

        kinds = (
            "complex" in record.type,
            bool(re.search("sparse|diagonal|permutation", record.type)),
        )
        return Array(name, shape, load, True, False, *kinds)
