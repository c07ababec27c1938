"""Recognising lists of entries: (row, column, value), and Abaqus's (node, dof, node, dof, value).

They can have the shape of stacked blocks, so the columns of indices are weighed as evidence.
"""

import re
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from solver.formats.arrays.dense import approximate, combined
from solver.formats.layouts.grid import Grid
from solver.formats.naming import SEARCHED_LENGTH, power_named, stem
from solver.formats.variables import Contents, Doubt, EntryList, Option
from solver.support.errors import InputError

ROW_HEAD = re.compile(r"(i|r|ii|i?rows?)([ _]?(index|idx|ind|id|no|number))?")
COLUMN_HEAD = re.compile(r"(j|c|jj|[ij]?col(umn)?s?)([ _]?(index|idx|ind|id|no|number))?")
EXPORTED = re.compile(r"\.(sti|mas|dam|mtx|coo|ijv)(\.gz)?$|triplet", re.IGNORECASE)
LARGEST_DOF = 99  # Abaqus numbers the degrees of freedom of a node up to about 30.
CONVINCING_BLOCKS = 4  # So many blocks do not look like sorted indices by chance.
# What a file can prove to the others, or its name to itself.
ENTRIES, EXPORT_NAME, MATRIX_NAME = "entries", "the name of an export", "the name of one matrix"


@dataclass(frozen=True)
class _Signs:
    """How much the first columns look like places in a matrix."""

    tidy: bool  # no place twice, and sorted by row or by column
    diagonal: bool  # most indices have a diagonal entry
    gapless: bool
    nonzero: bool


def name_evidence(name: str) -> set[str]:
    if EXPORTED.search(name[-SEARCHED_LENGTH:]):
        return {EXPORT_NAME}
    return {MATRIX_NAME} if power_named(stem(name)) is not None else set()


def is_header(head: tuple[str, ...]) -> bool:
    names = [name.lower() for name in head]
    if len(names) == 5:
        return all("node" in name for name in names[0:4:2])
    return len(names) in (3, 4) and _index_columns(head) is not None


def _index_columns(head: tuple[str, ...]) -> tuple[int, int] | None:
    """Where a header has the rows and the columns, in any order of its names."""
    rows, columns = (
        [at for at, name in enumerate(head) if kind.fullmatch(name.lower())]
        for kind in (ROW_HEAD, COLUMN_HEAD)
    )
    return (rows[0], columns[0]) if rows and columns else None


def is_list(grid: Grid) -> bool:
    """Whether the grid proves by itself that it lists entries."""
    return weighed(grid, Doubt("", {})).testifies == ENTRIES


def weighed(grid: Grid, otherwise: Doubt) -> Doubt:
    """The doubt about a grid, given the one that there would be if it listed no entries."""
    entries = _entries(grid)
    proves_dense = f"dense {grid.size_text}"
    if entries is None:
        if is_header(grid.head):
            raise InputError(
                "The header says rows, columns and values, but the rows and columns are not all "
                "whole numbers from 0 or 1 upwards."
            )
        return Doubt(otherwise.reason, otherwise.options, otherwise.evident, proves_dense)
    name, option = _option(entries, grid.width)
    options = {**otherwise.options, name: option}
    height, width = grid.height, grid.width
    signs = _signs(entries)
    spelled = grid.spelled_as_entries
    # Small whole numbers in four columns look like an unsorted list too often.
    is_orderly = signs.tidy or (signs.nonzero and (width != 4 or spelled or not grid.is_blocks))
    likely = height > 1 and signs.diagonal and signs.gapless and is_orderly
    is_long = height >= CONVINCING_BLOCKS * width and signs.tidy
    reason = f"The {grid.size_text} table may list the entries of a sparse matrix."
    is_open = otherwise.evident in (None, "blocks")  # Nothing proves another reading.
    if (
        is_header(grid.head)
        or (likely and (spelled or is_long or (not grid.is_blocks and (is_open or width == 3))))
        or (spelled and signs.tidy and signs.diagonal and height > 1 and not grid.is_blocks)
    ):
        return Doubt(reason, options, name, ENTRIES)

    is_square = height == width
    suspect = likely or (height > 1 and signs.diagonal and (spelled or signs.tidy))
    if not likely and not spelled and grid.looks_like_blocks:
        suspect = False
    if is_square and not (suspect or spelled or signs.tidy or signs.nonzero):
        return Doubt(otherwise.reason, options, otherwise.evident, proves_dense)
    follows: dict[str, str | None] = dict.fromkeys(
        (ENTRIES, EXPORT_NAME), name if suspect or spelled or not is_square else None
    )
    if is_open and not is_square and height > 1 and (suspect or signs.tidy):
        follows[MATRIX_NAME] = name
        if name_evidence(grid.name):
            return Doubt(reason, options, name, ENTRIES)
    if not suspect:
        testifies = "" if signs.diagonal or signs.tidy else proves_dense
        own = otherwise.reason if otherwise.evident is None else reason
        return Doubt(own, options, otherwise.evident, testifies, follows)
    if is_square:
        follows[proves_dense] = otherwise.evident
    if not grid.is_blocks and len(otherwise.options) == 1:
        return Doubt(reason, options, name)
    return Doubt(reason, options, None, "", follows)


def _entries(grid: Grid) -> EntryList | None:
    if grid.width not in (3, 4, 5):
        return None
    by_nodes = grid.width == 5
    if not by_nodes and (places := _index_columns(grid.head)):
        parts = [at for at in range(grid.width) if at not in places]
        parts.sort(key=lambda at: grid.head[at].lower().startswith("im"))
        grid = Grid(grid.values[:, [*places, *parts]], grid.name)
    found = [grid.integers(column) for column in range(4 if by_nodes else 2)]
    indices = [column for column in found if column is not None]
    if len(indices) < len(found):
        return None
    if by_nodes:
        if not all(dofs.min() >= 1 and dofs.max() <= LARGEST_DOF for dofs in indices[1::2]):
            return None
        rows, columns = (indices[at] * (LARGEST_DOF + 1) + indices[at + 1] for at in (0, 2))
        return EntryList(grid.name, rows, columns, grid.values[:, 4], by_nodes=True)
    rows, columns = indices
    if min(rows.min(), columns.min()) < 0 or (grid.width == 4 and not grid.is_real):
        return None
    values = grid.values[:, 2] if grid.width == 3 else combined(*grid.values[:, 2:].T)
    return EntryList(grid.name, rows, columns, values)


def _signs(entries: EntryList) -> _Signs:
    rows, columns = entries.rows, entries.columns
    used = np.union1d(rows, columns)
    places = np.searchsorted(used, rows) * len(used) + np.searchsorted(used, columns)
    is_sorted = any((np.diff(indices) >= 0).all() for indices in (rows, columns))
    return _Signs(
        tidy=is_sorted and len(np.unique(places)) == len(places),
        diagonal=places.min() < places.max()
        and 2 * len(np.unique(rows[rows == columns])) >= len(used),
        gapless=entries.by_nodes or (used[0] <= 1 and used[-1] - used[0] < len(used)),
        nonzero=bool(approximate(entries.values).real.all()),
    )


def _option(entries: EntryList, width: int) -> tuple[str, Option]:
    def listing(format_name: str) -> Callable[[], Contents]:
        return lambda: Contents(format_name, (), pending=(entries,))

    if entries.by_nodes:
        sentence = "Each row is an entry of one matrix: node, dof, node, dof, value."
        return "nodes", Option(sentence, listing("Entries by nodes"))
    value = "value" if width == 3 else "real part, imaginary part"
    sentence = f"Each row is an entry of one matrix: row, column, {value}."
    return "triplets", Option(sentence, listing("Triplets"))
