"""Where an array keeps the entries of a square matrix: in full, as a list, or along a band.

In each layout an entry has a line and a slot, which are the last two axes of the array. Further
axes in front are carried along.
"""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.support.lazy import lazy


@dataclass(frozen=True)
class Full:
    """Lines are rows, and slots are columns."""

    def places(self, lines: Any, slots: Any) -> tuple[Any, Any]:
        """The rows and the columns of these entries."""
        return lines, slots

    def across(self, of_columns: np.ndarray) -> np.ndarray:
        """A value of each column, in a form that broadcasts to each of its entries."""
        return of_columns[..., None, :]

    def down(self, matrix: np.ndarray, fill: float) -> np.ndarray:
        """An array whose lines run across the columns. `fill` stands for what is not kept."""
        return matrix

    def times(self, matrix: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        return (matrix @ vectors[..., None])[..., 0]

    def adjoint_times(self, matrix: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        return self.times(matrix.conj().mT, vectors)


FULL = Full()


@dataclass(frozen=True, eq=False)
class Listed:
    """Each line has one entry, in any place."""

    size: int
    rows: np.ndarray
    columns: np.ndarray

    def places(self, lines: Any, slots: Any) -> tuple[Any, Any]:
        return self.rows[lines], self.columns[lines]


@dataclass(frozen=True, eq=False)
class Band:
    """Line i is row i of the reordered matrix, from column i − lower to column i + upper.

    `rows` and `columns` say which of the original ones comes at each position. Slots that lie
    outside the matrix hold 0. The methods are those of `Full`, for the reordered matrix.
    """

    lower: int
    upper: int
    rows: np.ndarray
    columns: np.ndarray

    @property
    def size(self) -> int:
        return len(self.rows)

    @property
    def width(self) -> int:
        return self.lower + self.upper + 1

    @lazy
    def sign(self) -> int:
        """The determinant of the reordered matrix over that of the original."""
        image, sign = self.rows[np.argsort(self.columns)].tolist(), 1
        for i in range(len(image)):
            while (j := image[i]) != i:
                image[i], image[j], sign = image[j], j, -sign
        return sign

    def places(self, lines: Any, slots: Any) -> tuple[Any, Any]:
        return self.rows[lines], self.columns[lines + slots - self.lower]

    def slots(self, rows: np.ndarray, columns: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
        """The inverse of `places`."""
        lines = np.argsort(self.rows)[rows]
        return lines, np.argsort(self.columns)[columns] - lines + self.lower

    def across(self, of_columns: np.ndarray) -> np.ndarray:
        padded = np.zeros((*of_columns.shape[:-1], self.size + self.width - 1), of_columns.dtype)
        padded[..., self.lower : self.lower + self.size] = of_columns
        shape, strides = (*of_columns.shape, self.width), (*padded.strides, padded.itemsize)
        return np.ndarray(shape, padded.dtype, padded, strides=strides)

    def down(self, matrix: np.ndarray, fill: float) -> np.ndarray:
        """This is also how LAPACK stores a band."""
        shape = *matrix.shape[:-2], self.width, self.size + self.width - 1
        padded = np.full(shape, fill, matrix.dtype)
        for slot in range(self.width):
            padded[..., -1 - slot, slot : slot + self.size] = matrix[..., slot]
        return padded[..., self.lower : self.lower + self.size]

    def times(self, matrix: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        return np.einsum("...ij,...ij->...i", matrix, self.across(vectors))

    def adjoint_times(self, matrix: np.ndarray, vectors: np.ndarray) -> np.ndarray:
        return self.down(matrix.conj() * vectors[..., None], 0).sum(-2)

    def sparse(self, matrix: np.ndarray) -> Any:
        """The reordered matrix, as SciPy's."""
        from scipy.sparse import csr_array

        lines, slots = np.nonzero(matrix)
        places = lines, lines + slots - self.lower
        return csr_array((matrix[lines, slots], places), shape=(self.size, self.size))

    def block(self, array: np.ndarray, first: int, last: int) -> tuple[np.ndarray, "Band"]:
        """The part of the reordered matrix that lies in these rows and in the same columns."""
        order = np.arange(last - first)
        band = Band(self.lower, self.upper, order, order)
        return array[..., first:last, :] * band.across(np.ones(len(order), bool)), band


Layout = Full | Band
