"""A rectangle of numbers, with the evidence around it on what it means."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from solver.formats.arrays.dense import approximate

LARGEST_INDEX = 2**31 - 1


@dataclass(frozen=True, eq=False)
class Grid:
    """`values` may hold exact objects. `head` names each column, or is empty."""

    values: np.ndarray
    name: str = ""
    head: tuple[str, ...] = ()
    labels: tuple[str, ...] = ()  # of each row, if a column holds text
    # Whether whole numbers are written as such in every column but the values' own.
    spelled_as_entries: bool = False
    may_be_title: bool = False  # whether `head` is only words with spaces between
    parted: bool = False  # whether blank lines stand between square blocks, and nowhere else

    @property
    def height(self) -> int:
        return self.values.shape[0]

    @property
    def width(self) -> int:
        return self.values.shape[1]

    @property
    def size_text(self) -> str:
        return f"{self.height:,}×{self.width:,}"

    @property
    def is_blocks(self) -> bool:
        return is_blocks(self.height, self.width)

    @cached_property
    def doubles(self) -> np.ndarray:
        return approximate(self.values)

    @property
    def is_real(self) -> bool:
        return not self.doubles.imag.any()

    def integers(self, column: int) -> np.ndarray | None:
        """The column, if it could hold indices or powers of either sign."""
        values = self.doubles[:, column]
        if values.imag.any() or not (abs(values) <= LARGEST_INDEX).all():
            return None
        whole = values.real.astype(np.int64)
        return whole if (whole == values.real).all() else None

    def without_column(self, column: int) -> "Grid":
        head = self.head[:column] + self.head[column + 1 :]
        values = np.delete(self.values, column, axis=1)
        return replace(self, values=values, head=head, spelled_as_entries=False)

    def transposed(self) -> "Grid":
        return Grid(self.values.T, self.name, self.labels)

    @cached_property
    def looks_like_blocks(self) -> bool:
        """Whether the blocks have a structure that other numbers would hardly have by chance."""
        size = min(self.height, self.width)
        if not self.is_blocks or size == 1:
            return False
        tall = self.doubles if self.width == size else self.doubles.T
        blocks = tall.reshape(-1, size, size)
        images = blocks.transpose(0, 2, 1)
        mirrored = [(blocks == image).all(axis=(1, 2)) for image in (images, -images)]
        is_diagonal = np.array_equal(blocks[-1] != 0, np.eye(size, dtype=bool))
        return self.parted or is_diagonal or bool(np.any(mirrored, axis=0).all())


def is_blocks(height: int, width: int) -> bool:
    return min(height, width) > 0 and max(height, width) % min(height, width) == 0
