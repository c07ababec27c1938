"""The ways in: paths, uploaded bytes and typed text.

The readers are imported on first use, which keeps `import solver` quick.
"""

import os
from collections.abc import Callable, Iterable, Mapping
from copy import copy
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from solver.formats.errors import AmbiguousOrderError, AmbiguousReadingError, in_file, printable
from solver.formats.merging import merged
from solver.formats.reading import Order, Reading, arrange
from solver.formats.variables import Budget, Found
from solver.model.polynomial import MatrixPolynomial
from solver.support.errors import InputError
from solver.support.limits import DEFAULT_LIMITS, GIB, LimitError, Limits, byte_count

FILE_LIMITS = Limits(input_bytes=2 * GIB)
PathName = str | os.PathLike[str]


def load(*paths: PathName, order: Order = None, read_as: str | None = None) -> MatrixPolynomial:
    """Read the polynomial in one file, or in several that hold its coefficients.

    The content decides the format: MATLAB v4 to v7.3, Octave text, NumPy, HDF5, Matrix Market,
    Harwell-Boeing, lists of entries (Abaqus, CalculiX), CSV and text tables, workbooks, JSON,
    MPSolve or typed text, also inside gzip or zip. Nothing is run or unpickled.

    Parameters
    ----------
    *paths : str or path-like
        The files, or one list of them.
    order : str or sequence of str, optional
        The variables or files from the constant coefficient upwards, with "0" for a zero matrix
        and "-B" for −B; or "descending", to reverse what would be read. By default the names
        decide: A0, A1, …, or K, C, M, or words for stiffness, damping and mass.
    read_as : str, optional
        The reading to take where there are several, such as "blocks", "complex", "powers" or
        "triplets". By default the evidence decides.

    Returns
    -------
    MatrixPolynomial
        Its `notices` say what had to be assumed or rounded.

    Raises
    ------
    InputError
        If the files cannot be read. It is an `AmbiguousOrderError` if `order` is needed, and an
        `AmbiguousReadingError`, which lists the readings, if `read_as` is.

    Examples
    --------
    >>> import numpy as np
    >>> np.savez("pencil.npz", A=[[1, 2], [3, 4]], B=np.eye(2))
    >>> P = load("pencil.npz", order=["A", "-B"])
    >>> P.size, P.degree
    (2, 1)
    """
    if len(paths) == 1 and isinstance(paths[0], list | tuple):
        paths = tuple(paths[0])
    return read_files(paths, order, read_as=read_as).polynomial


def read_files(
    paths: Iterable[PathName],
    order: Order = None,
    *,
    limits: Limits = FILE_LIMITS,
    read_as: str | None = None,
) -> Reading:
    """Like `load`, with an account of how the files were understood.

    Parameters
    ----------
    paths : str, path-like, or iterable of them
        The files.
    order : str or sequence of str, optional
        As for `load`.
    limits : Limits, optional
        The most that is accepted. By default, 2 GiB of files and 1 GiB of coefficients.
    read_as : str, optional
        As for `load`.

    Returns
    -------
    Reading
        The polynomial, and how the input was understood.

    Examples
    --------
    >>> import numpy as np
    >>> np.savez("model.npz", M=np.eye(2), C=np.eye(2), K=[[2, -1], [-1, 2]])
    >>> read_files(["model.npz"]).order
    ('K', 'C', 'M')
    """
    files, total = [], 0
    for path in [paths] if isinstance(paths, str | os.PathLike) else paths:
        if not isinstance(path, str | os.PathLike):
            raise InputError(f"Expected the path of a file, not a {type(path).__name__}.")
        try:
            file = Path(path).expanduser()
            _check_total(total + file.stat().st_size, limits)
            with file.open("rb") as stream:
                # A pipe has no size to check beforehand.
                data = stream.read() if file.is_file() else stream.read(DEFAULT_LIMITS.input_bytes)
                if stream.read(1):
                    _check_total(len(data) + 1, DEFAULT_LIMITS)
        except LimitError:
            raise
        except (OSError, ValueError, RuntimeError) as error:
            cause = getattr(error, "strerror", None) or error
            raise InputError(f"Cannot read {printable(os.fspath(path))}: {cause}.") from error
        total += len(data)
        files.append((os.fspath(path), data))
    return read_uploads(files, order, limits=limits, read_as=read_as)


def read_uploads(
    files: Iterable[tuple[str, bytes]],
    order: Order = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
    read_as: str | None = None,
) -> Reading:
    """Read files that are already in memory.

    Parameters
    ----------
    files : iterable of (str, bytes)
        Each file's name and content. The names are labels only: no path is ever opened.
    order : str or sequence of str, optional
        As for `load`.
    limits : Limits, optional
        The most that is accepted. By default, 50 MB of files and 1 GiB of coefficients.
    read_as : str, optional
        As for `load`.

    Returns
    -------
    Reading
        The polynomial, and how the input was understood.

    Examples
    --------
    >>> read_uploads([("A1.m", b"[1 0; 0 1]"), ("A0.m", b"[1 2; 3 4]")]).order
    ('A0', 'A1')
    """
    from solver.formats.detection import read_bytes

    files = list(files)
    if not files:
        raise InputError("No file was given.")
    _check_total(sum(len(data) for _, data in files), limits)
    files = [(name, bytes(data)) for name, data in files]
    again = partial(read_uploads, files, copy(order), limits=limits)
    budget = Budget(limits)
    found = [pair for name, data in files for pair in read_bytes(name, data, budget)]
    return _read(found, order, limits, read_as, again)


def _read(
    found: Found, order: Order, limits: Limits, read_as: str | None, again: Callable[..., Reading]
) -> Reading:
    """`again` repeats the public call, for copies of the reading and for answers to a question."""
    from solver.formats.questions import settled

    try:
        found = settled(found, read_as, limits)
    except AmbiguousReadingError as error:
        error._again = again
        raise
    return replace(_arranged(found, order, limits), _calls=(partial(again, read_as=read_as),))


def _arranged(found: Found, order: Order, limits: Limits) -> Reading:
    if len(found) == 1:
        with in_file(found[0][0]):
            return arrange(found[0][1], order, limits)
    try:
        return arrange(merged(found, by_file=False), order, limits)
    except InputError as error:
        # Files that hold one variable each may be ordered by their own names instead.
        if order is None and not isinstance(error, AmbiguousOrderError):
            raise
        try:
            return arrange(merged(found, by_file=True), order, limits)
        except LimitError:
            raise
        except InputError:
            raise error from None


def parse(
    text: str,
    order: Order = None,
    *,
    limits: Limits = DEFAULT_LIMITS,
    read_as: str | None = None,
    values: Mapping[str, Any] | None = None,
) -> Reading:
    """Read typed or pasted text. It is parsed, never evaluated.

    Parameters
    ----------
    text : str
        A formula, a matrix of formulas, assignments of matrices, or the text of a readable file.
    order : str or sequence of str, optional
        As for `load`.
    limits : Limits, optional
        The most that is accepted. By default, 50 MB of text and 1 GiB of coefficients.
    read_as : str, optional
        As for `load`.
    values : mapping of str to number, optional
        For the free letters of the text, which are otherwise refused.

    Returns
    -------
    Reading
        The polynomial, and how the input was understood.

    Examples
    --------
    >>> parse("x^2 + c*x + 1", values={"c": 3}).polynomial.coefficients.ravel().tolist()
    [1.0, 3.0, 1.0]
    >>> parse("(x - 1)(x - 2)").polynomial.coefficients.ravel().tolist()
    [2.0, -3.0, 1.0]
    """
    from solver.formats.detection import read_text

    if not isinstance(text, str):
        raise InputError(f"Expected text, not a {type(text).__name__}.")
    _check_total(len(text), limits)
    found = [("", read_text(text, Budget(limits), is_typed=True, values=values))]
    again = partial(parse, text, copy(order), limits=limits, values=values and dict(values))
    return _read(found, order, limits, read_as, again)


def _check_total(count: int, limits: Limits) -> None:
    if count > limits.input_bytes:
        raise LimitError(
            f"The input is larger than the limit of {byte_count(limits.input_bytes)}. "
            "Save the coefficients alone, in a compressed format such as .mat or .npz."
        )
