"""Named blocks anywhere on a sheet: rectangles of numbers, each with a label above or beside it."""

import numpy as np

from solver.formats.arrays.dense import as_array
from solver.formats.errors import NAME_LENGTH, listing
from solver.formats.layouts import columns
from solver.formats.layouts.grid import Grid
from solver.formats.numerals import Numerals, parse_number, plain_floats
from solver.formats.variables import Budget, Contents

LABEL_REACH = 2  # rows: a blank one, or a header, may stand between a label and its block


def read(text: str, budget: Budget) -> Contents | None:
    """The blocks of a sheet whose cells are parted by tabs. None unless all is accounted for."""
    from scipy import ndimage

    cells = [line.split("\t") for line in text.split("\n")]
    top = next(index for index, row in enumerate(cells) if any(row)) if text.strip() else 0
    cells = cells[top:]
    is_number = np.zeros((len(cells), max(map(len, cells))), bool)
    for marks, row in zip(is_number, cells, strict=True):
        is_plain = plain_floats(row) is not None
        marks[: len(row)] = is_plain or [bool(c) and parse_number(c) is not None for c in row]
    regions, count = ndimage.label(is_number)
    if count < 2 or count > np.count_nonzero([cell != "" for row in cells for cell in row]) // 2:
        return None
    blocks, others = {}, []
    for rows, span in ndimage.find_objects(regions):
        height, width = is_number[rows, span].shape
        name = _label(cells, is_number, rows.start, span)
        if not name or name in blocks or not is_number[rows, span].all():
            return None
        if min(height, width) == 1:
            others.append(name)
        elif height == width:
            blocks[name] = [row[span] for row in cells[rows]]
        else:
            return None
    if len(blocks) < 2:
        return None
    budget.count_variables(len(blocks))
    grids = [Grid(_values(text, block), name) for name, block in blocks.items()]
    notices = (f"Left out, since they are no matrices: {listing(others)}.",) if others else ()
    return Contents("", (), notices, pending=tuple(map(columns.as_matrix, grids)))


def _label(cells: list[list[str]], is_number: np.ndarray, top: int, span: slice) -> str:
    """The one text to the left of the first row, or in a row above, or at the corner between."""
    left = slice(max(span.start - 1, 0), span.start)
    beside = [row[left] for row in cells[top : top + 2]]
    # Labels down the side name the rows, and not the block.
    is_single = span.stop - span.start == 1 or not "".join(beside[-1])
    places = [(top, left)] if is_single else []
    for row in range(top - 1, max(top - 1 - LABEL_REACH, -1), -1):
        if is_number[row, span].any():
            break
        places += [(row, span), (row, left)]
    for row, where in places:
        texts = [cell for cell in cells[row][where] if cell]
        if len(texts) == 1 and not is_number[row, where].any():
            return texts[0].strip(" =:")[:NAME_LENGTH]
    return ""


def _values(text: str, block: list[list[str]]) -> np.ndarray:
    words = [cell for row in block for cell in row]
    values = plain_floats(words)
    if values is None:
        numerals, at, numbers = Numerals(text), 0, []
        for word in words:
            at = text.find(word, at)
            numbers.append(numerals.read_one(word, at))
        values = as_array(numbers)
    return values.reshape(len(block), -1)
