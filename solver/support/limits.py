"""How large a problem may be. Sizes are checked as declared, before memory is taken."""

import math
import os
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path

from solver.support.errors import InputError

GIB = 2**30
NUMBER_DIGITS = 100_000  # of the numerator or denominator of an exact coefficient
NUMBER_BITS = 340_000  # those digits, with room for the scaling into the range of doubles
EXACT_BYTES = GIB // 4  # of all the exact coefficients that no double equals
BASIS_DEGREE = 5000  # of a series that is converted to powers of x
BANDED_FROM = 40  # the size from which a narrow band is looked for, and used
LARGEST_BAND = 200_000  # the size of a sparse problem: all its eigenvalues would take many hours
REFINED_DIGITS = 10_000
# By a fixed estimate, for finding det P exactly: in a run, and for refined digits.
DETERMINANT_SECONDS, REFINING_SECONDS = 30, 600
FEW_MODES = "For a few modes of a large sparse model, use SLEPc."
_NO_BAND = "No narrow band was found in these sparse matrices, so they count as dense. "
_SURELY_THERE = 2**28  # bytes, for which it is not worth asking the system
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


class LimitError(InputError):
    """The input is larger than a stated limit."""


@dataclass(frozen=True)
class Limits:
    """The most that is accepted as input.

    Parameters
    ----------
    input_bytes : int
        Bytes given.
    dense_bytes : int
        Bytes of dense coefficients, and of unpacked data.
    size, eigenvalues : int, optional
        n, and n·k.
    banded_work : int, optional
        For sparse matrices with a band, a limit in the place of those two: on n·k times the
        band's width, which counts as at least 3.

    Examples
    --------
    >>> from solver.formats import parse
    >>> parse("x^3 - 1", limits=Limits(eigenvalues=3)).degree
    3
    """

    input_bytes: int = 50_000_000
    dense_bytes: int = GIB
    size: int | None = None
    eigenvalues: int | None = None
    banded_work: int | None = None

    def check(self, size: int, degree: int, itemsize: int = 8, *, is_sparse: bool = False) -> None:
        """Refuse a problem of this size and degree if it is over a limit.

        Parameters
        ----------
        size, degree : int
            n and k.
        itemsize : int
            Bytes for each entry: 8 if real, and 16 if complex.
        is_sparse : bool
            Whether the matrices came sparse and have no band, which the message then says.
        """
        cause = _NO_BAND * is_sparse
        self._check_counts(size, degree, cause)
        needed = (degree + 1) * size * size * itemsize
        if needed > self.dense_bytes:
            raise LimitError(
                f"{cause}Size {size:,} and degree {degree:,} need {byte_count(needed)} of dense "
                f"coefficients, and the limit is {byte_count(self.dense_bytes)}. "
                f"{FEW_MODES if is_sparse else 'Use a smaller problem.'}"
            )

    def check_sparse(
        self, size: int, degree: int, itemsize: int = 8, entries: int = 0, width: int = 1
    ) -> None:
        """Refuse sparse matrices that are over a limit even if they have a narrow band.

        Parameters
        ----------
        size, degree, itemsize : int
            As for `check`.
        entries, width : int
            The entries of each coefficient, and the width of the band, as far as they are known.
        """
        if size < BANDED_FROM:
            return self.check(size, degree, itemsize)
        if self.banded_work is None:
            self._check_counts(size, degree, "")
        elif size * degree * max(width, 3) > self.banded_work and not self._takes(size, degree):
            band = f"a band of {width:,} diagonals" if width > 3 else "the narrowest band"
            raise LimitError(
                f"Size {size:,} and degree {degree:,} give {size * degree:,} eigenvalues, and the "
                f"limit here is {self.banded_work // max(width, 3):,} for {band}. Solve larger "
                "problems with `aberth solve`."
            )
        if size > LARGEST_BAND:
            raise LimitError(
                f"The matrices are {size:,}×{size:,}, and even with a narrow band the limit is "
                f"{LARGEST_BAND:,}×{LARGEST_BAND:,}. {FEW_MODES}"
            )
        if (needed := (degree + 1) * max(entries, size) * itemsize) > self.dense_bytes:
            raise LimitError(
                f"Size {size:,} and degree {degree:,} need {byte_count(needed)} even as sparse "
                f"coefficients, and the limit is {byte_count(self.dense_bytes)}. {FEW_MODES}"
            )

    def _takes(self, size: int, degree: int) -> bool:
        return size <= (self.size or size) and size * degree <= (self.eigenvalues or math.inf)

    def _check_counts(self, size: int, degree: int, cause: str) -> None:
        if self.size is not None and size > self.size:
            raise LimitError(
                f"{cause}The matrices are {size:,}×{size:,}, and the limit here is "
                f"{self.size:,}×{self.size:,}. Solve larger problems with `aberth solve`."
            )
        if self.eigenvalues is not None and size * degree > self.eigenvalues:
            raise LimitError(
                f"{cause}Size {size:,} and degree {degree:,} give {size * degree:,} eigenvalues, "
                f"and the limit here is {self.eigenvalues:,}. Solve larger problems with "
                "`aberth solve`."
            )

    @property
    def largest_problem_bytes(self) -> int:
        """The dense size of the largest problem that passes `check`."""
        if self.size is None or self.eigenvalues is None:
            return self.dense_bytes
        return min(self.dense_bytes, 16 * self.size * (self.eigenvalues + self.size))


DEFAULT_LIMITS = Limits()


def byte_count(count: int) -> str:
    if count >= GIB:
        return f"{min(count, 10**300) / GIB:.4g} GiB"
    return f"{count / 1e6:.4g} MB" if count >= 100_000 else f"{count:,} bytes"


def memory_limit() -> float:
    """In bytes: the least of the machine's, a container's and the process's. ∞ if none is known.

    What is free at the moment does not count, so that a problem always takes the same path.
    """
    limits = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in _CONTAINER_LIMITS:
        with suppress(ValueError, OSError):
            limits.append(int(Path(path).read_text(encoding="ascii")))
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)


def fits(needed: float) -> bool:
    return needed <= _SURELY_THERE or needed <= memory_limit()


def require_room(needed: float, what: str, advice: str = "") -> None:
    """Refuse an allocation that would leave too little for all else."""
    if not fits(2 * needed):
        raise LimitError(
            f"{what} would take {byte_count(int(needed))}, which is too much of the "
            f"{byte_count(int(memory_limit()))} of memory that there is. {advice}".strip()
        )
