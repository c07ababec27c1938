"""CSV and text tables: the numbers as one rectangle, and what the words around them say."""

import re
from dataclasses import replace
from itertools import pairwise

import numpy as np

from solver.formats.errors import NAME_LENGTH, ParseError, quoted
from solver.formats.layouts import columns, triplets
from solver.formats.layouts.grid import Grid
from solver.formats.naming import named_choices
from solver.formats.numerals import parse_number
from solver.formats.text.table_rows import (
    SPACE,
    Row,
    TableRows,
    looks_numeric,
    sample,
    skipped_notice,
)
from solver.formats.variables import Array, Budget, Contents, Doubt, Option, Variable
from solver.support.errors import InputError

INDEX_HEADS = ("", "#", "index", "row", "no", "k", "j")
BLOCK_NAME = re.compile(r"[KCDM](?![a-z])|[A-Za-z]+_?\d+")
GAP = re.compile(r'(?<=\d)[ \t]*+\n[ \t,;]*+\n|\n""\n')
POWER_NAMES = {"const": "x^0", "constant": "x^0", "x": "x^1", "x²": "x^2", "x³": "x^3"}
BLANK_LINE = re.compile(r'\n[ \t,;|"]*+\n')


def matches(text: str) -> bool:
    """Rows of numbers, unless they stand inside brackets or continue a formula."""
    lines = sample(text)
    numeric = [line for line in lines if looks_numeric(line)]
    if any(line.count("[") + line.count("{") > line.count("]") + line.count("}") for line in lines):
        return False
    if len(numeric) == 1 and not re.search(r"[\d)ij\"][\s,;|]+[-+(\"]*[\d.]", numeric[0]):
        is_number = parse_number(numeric[0].strip()) is not None
        return len(lines) == 1 and bool(is_number or re.fullmatch(r"[-+\d\s.eEdDij]+", numeric[0]))
    if numeric:
        return not all(re.match(r"\s*[-+] ", line) for line in numeric)
    # No row is clean. Still a table, if that gives the better message.
    return (
        len(lines) > 1
        and not any(re.search(r"[=\[{^(]", line) for line in lines)
        and all(re.search(r"[,;\t]", line) for line in lines)
    )


def read(text: str, budget: Budget, delimiter: str = "", keeps_decimals: bool = False) -> Contents:
    source = TableRows(text, budget, delimiter, keeps_decimals)
    rows = list(source)
    data = [row for row in rows if row.values is not None]
    if not data:
        raise InputError("There are no rows of numbers in the table.")
    notices = list(source.notices)
    matrix = _rectangle(text, data)

    above: dict[int, Row] = {}  # the last line of words before each row of numbers
    count = 0
    for row in rows:
        if row.values is None:
            above[count] = row
        else:
            count += 1
    if matrix.shape[1] == 1:
        _check_gaps(text, above.get(0, data[0]).start, data[-1].start, notices)
    variables: list[Variable] = []
    blocks = _labelled_blocks(
        text, Grid(matrix, spelled_as_entries=source.spelled_as_entries), above
    )
    pending = [columns.as_matrix(block) for block in blocks]
    if not blocks:
        head = [cell.strip() for cell in above[0].cells] if 0 in above else []
        cells = zip(head, data[0].cells, strict=False)
        if unfilled := [name for name, cell in cells if name and not cell and head[1:]]:
            notices.append(f"The column {quoted(unfilled[0])} is empty, and was left out.")
        matrix = _without_index(matrix, head, data[0], notices)
        labels = [row.label for row in data]
        variables = _named_blocks(matrix, head, stacked=False) or _named_blocks(
            matrix, labels, stacked=True
        )
        if not variables:
            grid = _grid(source, matrix, head, data[-len(matrix) :])
            pending = [_with_decimal_comma(columns.doubt_about(grid, budget), grid, source)]
    names = {block.name for block in blocks} | {variable.name for variable in variables}
    skipped = (_words(row) for row in rows if row.values is None and not row.is_comment)
    notices += skipped_notice(words for words in skipped if words not in names)
    return Contents("Table", tuple(variables), tuple(notices), pending=tuple(pending))


def _grid(source: TableRows, matrix: np.ndarray, head: list[str], data: list[Row]) -> Grid:
    height, width = matrix.shape
    names = [name for name in head if name]
    if len(names) > width and len(head) <= len(data[0].cells):  # Some columns are empty.
        names = [name for name, cell in zip(head, data[0].cells, strict=False) if name and cell]
    gaps = (BLANK_LINE.search(source.text, a.start, b.start) for a, b in pairwise(data))
    is_parted = height > width > 1 and all(
        bool(gap) == (index % width == 0) for index, gap in enumerate(gaps, 1)
    )
    return Grid(
        matrix,
        head=tuple(names) if len(names) == width else (),
        labels=tuple(row.label for row in data) if all(row.label for row in data) else (),
        spelled_as_entries=source.spelled_as_entries and width == source.width,
        may_be_title=source.delimiter == SPACE,
        parted=is_parted,
    )


def _with_decimal_comma(doubt: Doubt, grid: Grid, source: TableRows) -> Doubt:
    """Lines such as 1,5 may be one column, unless a header names two."""
    if not source.possible_decimal or grid.head or grid.width != 2:
        return doubt

    def as_column() -> Contents:
        return read(source.text, source.budget, delimiter=";")

    def warned(option: Option) -> Option:
        notice = (
            f"{quoted(source.possible_decimal)} was read as two numbers. If that is a decimal "
            "comma, write a decimal point instead."
        )
        return Option(option.sentence, lambda: Contents("", (), (notice,)).joined([option.read()]))

    options = {name: warned(option) for name, option in doubt.options.items()}
    options["decimal-comma"] = Option("One column of numbers with decimal commas.", as_column)
    return replace(
        doubt, options=options, evident=None if doubt.evident == "numbered" else doubt.evident
    )


def _words(row: Row) -> str:
    return " ".join(filter(None, row.cells)).strip(" =:")


def _rectangle(text: str, data: list[Row]) -> np.ndarray:
    """The rows as one array. A column may be empty throughout, but not a single cell."""
    arrays = [row.values for row in data if row.values is not None]
    places = [
        tuple(i for i, cell in enumerate(row.cells) if cell) if row.cells else None for row in data
    ]
    width = max(map(len, arrays))
    model = next(index for index, values in enumerate(arrays) if len(values) == width)
    full = tuple(range(width))
    for index, (row, values) in enumerate(zip(data, arrays, strict=True)):
        is_index_head = index == 0 and len(values) == width - 1 and row.cells[:1] == [""]
        if is_index_head and np.array_equal(values, range(width - 1)):
            arrays[0] = np.concatenate([[np.nan], values])
        elif len(values) != width or (places[index] or full) != (places[model] or full):
            line = text.count("\n", 0, data[model].start) + 1
            reason = (
                f"This row has {len(values)} number(s), and line {line} has {width}."
                if len(values) != width
                else f"This row has an empty cell where line {line} has a number."
            )
            raise ParseError.at(text, row.start, f"{reason} Fill every cell, with 0 if need be.")
    filled = places[0] or full
    if len(data) == 1 and filled[-1] - filled[0] >= width:
        raise ParseError.at(text, data[0].start, "This row has an empty cell. Write 0 in it.")
    return np.array(arrays)


def _labelled_blocks(text: str, grid: Grid, above: dict[int, Row]) -> list[Grid]:
    """Stacked blocks, or lists of entries, with a name above each, such as M, C and K."""
    height, width = grid.height, grid.width
    inner = [index for index in above if 0 < index < height]
    for starts in (range(0, height, width), [0, *inner]) if inner else ():
        if not all(start in above for start in starts):
            continue
        names = [_words(above[start])[:NAME_LENGTH] for start in starts]
        pieces = zip(names, np.split(grid.values, starts[1:]), strict=True)
        blocks = [replace(grid, values=values, name=name) for name, values in pieces]
        if len(set(names)) < len(names) or not all(names):
            continue
        is_square = all(block.height == width for block in blocks)
        if is_square or (not isinstance(starts, range) and any(map(triplets.is_list, blocks))):
            return blocks
    for index in inner:
        row = above[index]
        repeats_header = 0 in above and row.cells == above[0].cells
        if not row.is_comment and not repeats_header:
            reason = (
                f"{quoted(_words(row))} is not a row of numbers. Text between rows must name a "
                "square block, and every block needs its own name."
            )
            raise ParseError.at(text, row.start, reason)
    return []


def _without_index(
    matrix: np.ndarray, head: list[str], first: Row, notices: list[str]
) -> np.ndarray:
    """Drop the numbers of rows and columns that a header marks as such, as pandas's does."""
    width = matrix.shape[1]
    if matrix[0, 0] != matrix[0, 0]:  # the NaN of an empty corner
        matrix, head[:] = matrix[1:], [""] * width
    if not len(matrix):
        raise InputError("There are no rows of numbers under the header of the table.")
    counts = any(np.array_equal(matrix[:, 0], np.arange(len(matrix)) + start) for start in (0, 1))
    headed = len(head) >= width and head[0].lower() in INDEX_HEADS and first.cells[:1] != [""]
    is_index = (headed and not triplets.is_header(tuple(head))) or head == [""] * width
    if width > 1 and counts and is_index:
        notices.append(columns.NUMBERED_NOTICE)
        del head[:1]
        return matrix[:, 1:]
    return matrix


def _check_gaps(text: str, start: int, end: int, notices: list[str]) -> None:
    """In a single column, an empty cell looks like a blank row."""
    if gap := GAP.search(text, start, end):
        if '"' in gap[0]:
            raise ParseError.at(text, gap.start() + 1, "This cell is empty. Write 0 in it.")
        notices.append("Blank lines in the column were skipped. If one is a coefficient, write 0.")


def _named_blocks(matrix: np.ndarray, labels: list[str], stacked: bool) -> list[Variable]:
    """The blocks under their names, if the labels of the columns, or rows, say which is which."""
    size, length = map(int, matrix.shape[::-1] if stacked else matrix.shape)
    cells = [cell for cell in labels if cell]
    if not size or length % size or length == size or len(cells) not in (length, length // size):
        return []
    step = len(cells) * size // length
    if stacked and step < size and cells != labels[::size]:
        return []
    names = cells[::step]
    one_each = all(cell == names[index // step] for index, cell in enumerate(cells))
    if not one_each:  # as in M1, M2, K1, K2
        names = [match[0] if (match := BLOCK_NAME.match(name)) else "" for name in names]
    if len(set(names)) < len(names) or not all(names):
        return []
    powers = any("^" in name or "²" in name for name in names)
    if powers:
        names = [POWER_NAMES.get(name, name) for name in names]
    choices = named_choices(dict.fromkeys(names, size))
    settled = any(not choice.doubt and len(choice.order) == len(names) for choice in choices)
    if not (settled or powers or (one_each and size > 1)):
        return []
    blocks = np.split(matrix, len(names), axis=0 if stacked else 1)
    return [Array.of(name, block) for name, block in zip(names, blocks, strict=True)]
