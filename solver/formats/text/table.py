"""CSV and text tables: blocks stacked or side by side, one matrix, or one row or column."""

import re

import numpy as np

from solver.formats.errors import NAME_LENGTH, ParseError, quoted
from solver.formats.naming import named_choices
from solver.formats.numerals import approximate, combined, parse_number
from solver.formats.text.table_rows import Row, TableRows, looks_numeric, sample
from solver.formats.variables import Array, Budget, Contents, Variable
from solver.support.errors import InputError

INDEX_HEADS = ("", "#", "index", "row", "no", "power", "degree", "exponent", "k", "j")
COMPLEX_HEADS = re.compile(r"re(al)?( part)?,im(ag|aginary)?( part)?")
BLOCK_NAME = re.compile(r"[KCDM](?![a-z])|[A-Za-z]+_?\d+")
GAP = re.compile(r'(?<=\d)[ \t]*+\n[ \t,;]*+\n|\n""\n')
POWER_NAMES = {"const": "x^0", "constant": "x^0", "x": "x^1", "x²": "x^2", "x³": "x^3"}
SHOWN_SKIPS = 3  # enough to recognise a title and a header
# So many of 0, 1, 2, … are unlikely to be data. A notice on data that is kept waits for one more.
COUNTING_LENGTH = 3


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


def read(text: str, budget: Budget) -> Contents:
    source = TableRows(text, budget)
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
    variables = _labelled_blocks(text, matrix, above)
    if variables is None:
        head = [cell.strip() for cell in above[0].cells] if 0 in above else []
        _check_triplets(approximate(matrix), head, notices)
        columns = zip(head, data[0].cells, strict=False)
        if unfilled := [name for name, cell in columns if name and not cell and head[1:]]:
            notices.append(f"The column {quoted(unfilled[0])} is empty, and was left out.")
        matrix = _without_index(matrix, head, data[0], notices)
        variables = (
            _named_blocks(matrix, head, stacked=False)
            or _named_blocks(matrix, [row.label for row in data], stacked=True)
            or [Array.of("", matrix)]
        )
    names = {variable.name for variable in variables}
    skipped = [_words(row) for row in rows if row.values is None and not row.is_comment]
    if skipped := [words for words in dict.fromkeys(skipped) if words not in names]:
        more = " and more" if len(skipped) > SHOWN_SKIPS else ""
        notices.append(f"Skipped as text: {', '.join(map(quoted, skipped[:SHOWN_SKIPS]))}{more}.")
    return Contents("Table", tuple(variables), tuple(notices))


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


def _labelled_blocks(text: str, matrix: np.ndarray, above: dict[int, Row]) -> list[Variable] | None:
    """Stacked blocks with a name above each, such as M, C and K. The names give the order."""
    height, width = matrix.shape
    inner = [index for index in above if 0 < index < height]
    starts = range(0, height, width)
    if inner and height % width == 0 and all(start in above for start in starts):
        names = [_words(above[start])[:NAME_LENGTH] for start in starts]
        if len(set(names)) == len(names) and all(names):
            blocks = zip(names, starts, strict=True)
            return [Array.of(name, matrix[start : start + width]) for name, start in blocks]
    for index in inner:
        row = above[index]
        repeats_header = 0 in above and row.cells == above[0].cells
        if not row.is_comment and not repeats_header:
            reason = (
                f"{quoted(_words(row))} is not a row of numbers. Text between rows must name a "
                "square block, and every block needs its own name."
            )
            raise ParseError.at(text, row.start, reason)
    return None


def _without_index(
    matrix: np.ndarray, head: list[str], first: Row, notices: list[str]
) -> np.ndarray:
    """Drop the row and column numbers that pandas, R and people add."""
    height, width = matrix.shape
    if matrix[0, 0] != matrix[0, 0]:
        matrix, head[:] = matrix[1:], [""] * width
    elif height > 1 and width > 1 and np.array_equal(matrix[0], range(width)):
        if _is_blocks(height - 1, width) and not _is_blocks(height, width):
            notices.append("The first row numbers the columns, and was skipped.")
            return matrix[1:]
        if width >= COUNTING_LENGTH:
            notices.append("The first row is 0, 1, 2, …, and was read as data, not as a header.")
    height = len(matrix)
    if width > 1 and height > 0:
        column = matrix[:, 0]
        counts = any(np.array_equal(column, np.arange(height) + start) for start in (0, 1))
        headed = len(head) >= width and head[0].lower() in INDEX_HEADS and first.cells[:1] != [""]
        headed |= head == [""] * width
        powers = headed and head[0].lower() in ("power", "degree", "exponent")
        if powers and not np.array_equal(np.sort(column), range(height)):
            raise InputError("The column of powers must list each of 0, 1, 2, … once.")
        spoils_blocks = height >= COUNTING_LENGTH and not _is_blocks(height, width)
        if powers or (counts and (headed or spoils_blocks)):
            notices.append("The first column numbers the rows, and is no part of the coefficients.")
            matrix = matrix[np.argsort(column), 1:]
            del head[:1]
        elif counts and height > COUNTING_LENGTH:
            notices.append("The first column counts the rows, but was read as data.")
    if matrix.shape[1] == 2 and COMPLEX_HEADS.fullmatch(",".join(filter(None, head)).lower()):
        head.clear()
        return combined(matrix[:, :1], matrix[:, 1:])
    return matrix


def _check_gaps(text: str, start: int, end: int, notices: list[str]) -> None:
    """In a single column, an empty cell looks like a blank row."""
    if gap := GAP.search(text, start, end):
        if '"' in gap[0]:
            raise ParseError.at(text, gap.start() + 1, "This cell is empty. Write 0 in it.")
        notices.append("Blank lines in the column were skipped. If one is a coefficient, write 0.")


def _check_triplets(matrix: np.ndarray, head: list[str], notices: list[str]) -> None:
    """A list of (row, column, value) can have the shape of stacked blocks."""
    advice = "Sparse matrices are read from Matrix Market files."
    if re.match(r"rows?,col(umn)?s?,", ",".join(head).lower()):
        raise InputError(f"The table lists rows, columns and values. {advice}")
    if matrix.shape[1] in (3, 4) and len(matrix) > matrix.shape[1]:
        places = matrix[:, :2].real
        steps = np.diff(places, axis=0)
        if (places >= 1).all() and not (places % 1).any() and (steps >= 0).all(axis=0).any():
            notices.append(f"The table was read as blocks, not as (row, column, value). {advice}")


def _is_blocks(height: int, width: int) -> bool:
    return max(height, width) % min(height, width) == 0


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
