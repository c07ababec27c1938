"""From lists of entries to sparse matrices. The lists of one model share a numbering and a size."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from solver.formats.arrays.dense import approximate
from solver.formats.arrays.sparse import from_triangle, from_triples, mirror_notice
from solver.formats.naming import power_named, stem
from solver.formats.variables import (
    Array,
    Contents,
    Doubt,
    EntryList,
    Option,
    Variable,
    square_size,
)
from solver.support.errors import InputError
from solver.support.limits import Limits

AS_STORED = "as-stored"
SENTENCES = {
    "symmetric": "The other triangle is the mirror image of the stored one.",
    "hermitian": "The other triangle is the conjugate of the mirror image.",
    "skew-symmetric": "The other triangle is minus the mirror image.",
    AS_STORED: "The other triangle is zero.",
}


def assembled(
    lists: Sequence[tuple[str, EntryList]], others: Sequence[Variable], limits: Limits
) -> list[Doubt]:
    """The matrix of each file's list, but for what it leaves open about its other triangle."""
    numbered, size, notice = _numbered([entries for _, entries in lists], others)
    limits.check_sparse(size, 1)
    some_are_whole = any(all(_triangles(entries)) for entries in numbered)
    doubts = []
    for (file, _), entries in zip(lists, numbered, strict=True):
        # Stiffness and mass are symmetric unless they show otherwise, and so is a list by nodes.
        expected = entries.by_nodes or power_named(entries.name or stem(file)) in (0, 2)
        doubts.append(_matrix(entries, size, notice, expected or not some_are_whole))
    return doubts


def _numbered(
    lists: list[EntryList], others: Sequence[Variable]
) -> tuple[list[EntryList], int, str]:
    """The lists with indices from 1, the size of their matrices, and a notice on both."""
    if len({entries.by_nodes for entries in lists}) > 1:
        raise InputError(
            "Some files list entries by node and degree of freedom, and others by row and column. "
            "Their numberings cannot be matched: export all the matrices in one form."
        )
    used = np.unique(np.concatenate([side for e in lists for side in (e.rows, e.columns)]))
    if lists[0].by_nodes:
        size = len(used)
        lists = [
            replace(e, rows=used.searchsorted(e.rows) + 1, columns=used.searchsorted(e.columns) + 1)
            for e in lists
        ]
        how = "(node, dof, node, dof, value), numbered by node and then by dof,"
    else:
        shift = int(used[0] == 0)
        size = max([int(used[-1]) + shift, *map(square_size, others)])
        lists = [replace(e, rows=e.rows + shift, columns=e.columns + shift) for e in lists]
        how = f"(row, column, value), counted from {1 - shift},"
    return lists, size, f"The rows were read as {how} of a {size:,}×{size:,} matrix."


def _triangles(entries: EntryList) -> tuple[bool, bool]:
    """Whether entries are listed above the diagonal, and below it."""
    rows, columns = entries.rows, entries.columns
    return bool((rows < columns).any()), bool((rows > columns).any())


def _matrix(entries: EntryList, size: int, notice: str, may_mirror: bool) -> Doubt:
    rows, columns, values = entries.rows, entries.columns, entries.values
    doubles, on_diagonal = approximate(values), rows == columns
    notices = [notice]
    if len(np.unique((rows - 1) * size + columns)) < len(rows):
        notices.append("Entries that are listed more than once were added up.")

    def contents(symmetry: str) -> Contents:
        build = from_triples if symmetry == AS_STORED else partial(from_triangle, symmetry=symmetry)
        shape = size, size
        read = partial(build, rows, columns, values, shape)
        array = Array(
            entries.name, shape, read, is_complex=doubles.dtype.kind == "c", is_sparse=True
        )
        mirrored = [] if symmetry == AS_STORED else [mirror_notice(symmetry)]
        prefix = f"{entries.name}: " if entries.name else ""
        return Contents("", (array,), tuple(prefix + text for text in (*notices, *mirrored)))

    kinds = []
    if not entries.is_whole and sum(_triangles(entries)) == 1 and doubles[~on_diagonal].any():
        kinds.append("symmetric")
        if doubles[~on_diagonal].imag.any() and not doubles[on_diagonal].imag.any():
            kinds.append("hermitian")
        if not doubles[on_diagonal].any():
            kinds.append("skew-symmetric")
    options = {kind: Option(SENTENCES[kind], partial(contents, kind)) for kind in kinds}
    options[AS_STORED] = Option(SENTENCES[AS_STORED], partial(contents, AS_STORED))
    evident = AS_STORED if not kinds else kinds[0] if len(kinds) == 1 and may_mirror else None
    return Doubt("Only one triangle of the matrix is listed.", options, evident)
