"""Octave's text format: what a plain `save` writes."""

import math
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import chain, pairwise
from typing import Any

import numpy as np

from solver.formats.errors import ParseError
from solver.formats.numerals import Numerals
from solver.formats.sparse import from_triples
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

START = re.compile(r"^[ \t]*+[#%] name: (.*+)\s++[#%] type: (.*+)", re.MULTILINE)
KEYWORD = re.compile(r"\s*+[#%] (\w+): *(\S*+) *")
MEMBERS = re.compile(r"[#%] length: ([0-9]{1,9})\b")
NUMERIC = re.compile(
    r"bool|null_matrix|(?:(?:float|sparse|complex|bool|diagonal|u?int\d+) )*(?:scalar|matrix)"
)
MAX_DEPTH = 4 * MAX_NESTING  # A record cannot be skipped unread, so too deep refuses the file.
CONTAINERS = ("scalar struct", "struct", "class", "function handle")


@dataclass(frozen=True)
class _Record:
    name: str
    type: str
    start: int
    end: int


def matches(text: str) -> bool:
    return bool(START.search(text, 0, BANNER_REACH))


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
        if NUMERIC.fullmatch(record.type) or record.type == "permutation matrix":
            return [self._array(record, name)]
        return [Unusable(name, "text" if "string" in record.type else "not a matrix")]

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

        return Array(name, shape, load, matlab=True, is_complex="complex" in record.type)
