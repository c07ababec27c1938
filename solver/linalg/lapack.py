"""Long LAPACK calls, made by address so that other threads can run meanwhile.

SciPy's wrappers hold the interpreter's lock, which would halt every visitor of a server.
"""

import ctypes

import numpy as np


def _call(name: str, *arguments: bytes | int | np.ndarray) -> None:
    """The real or complex routine, as the first array is. Its last argument, INFO, is added."""
    from numba.extending import get_cython_function_address

    first = next(value for value in arguments if isinstance(value, np.ndarray))
    name = ("z" if np.iscomplexobj(first) else "d") + name
    info = np.zeros(1, np.intc)
    values = [np.array([v], np.intc) if isinstance(v, int) else v for v in (*arguments, info)]
    assert all(isinstance(value, bytes) or value.flags.f_contiguous for value in values)
    address = get_cython_function_address("scipy.linalg.cython_lapack", name)
    routine = ctypes.CFUNCTYPE(None, *[ctypes.c_void_p] * len(values))(address)
    routine(*(value if isinstance(value, bytes) else value.ctypes.data for value in values))
    if info[0]:
        raise np.linalg.LinAlgError(f"LAPACK's {name} failed with INFO = {info[0]}.")


def _call_with_work(name: str, before: tuple, after: tuple, dtype: np.dtype) -> None:
    size = np.zeros(1, dtype)
    _call(name, *before, size, -1, *after)
    length = int(size[0].real)
    _call(name, *before, np.empty(length, dtype), length, *after)


def pencil_eigenvalues(a: np.ndarray, b: np.ndarray) -> np.ndarray:
    """xGGEV, which overwrites both matrices. Infinite eigenvalues come out as inf or NaN."""
    n, is_complex = len(a), np.iscomplexobj(a)
    *alpha, beta = np.empty((2 if is_complex else 3, n), a.dtype)
    arguments = b"N", b"N", n, a, n, b, n, *alpha, beta, a, 1, a, 1  # no vectors are asked for
    _call_with_work("ggev", arguments, (np.empty(8 * n),) if is_complex else (), a.dtype)
    return (alpha[0] if is_complex else alpha[0] + 1j * alpha[1]) / beta


def eigenpairs(a: np.ndarray) -> tuple[np.ndarray, np.ndarray]:
    """xGEEV, which overwrites the matrix. A real one has real vectors: for a conjugate pair, the
    real and the imaginary part of the first."""
    n, is_complex = len(a), np.iscomplexobj(a)
    parts, vectors = np.empty((1 if is_complex else 2, n), a.dtype), np.empty_like(a)
    arguments = b"N", b"V", n, a, n, *parts, a, 1, vectors, n
    _call_with_work("geev", arguments, (np.empty(2 * n),) if is_complex else (), a.dtype)
    return parts[0] if is_complex else parts[0] + 1j * parts[1], vectors


def bidiagonal(band: np.ndarray, lower: int) -> tuple[np.ndarray, np.ndarray]:
    """xGBBRD: two real diagonals with the singular values of a matrix in LAPACK's band storage."""
    band, (width, n) = np.array(band, order="F"), band.shape
    on, above, work = np.zeros(n), np.zeros(n), np.empty(2 * n, band.dtype)
    shape = b"N", n, n, 0, lower, width - 1 - lower
    more = (np.empty(n),) if np.iscomplexobj(band) else ()
    _call("gbbrd", *shape, band, width, on, above, work, 1, work, 1, work, 1, work, *more)
    return on, above[:-1]


def hessenberg(a: np.ndarray) -> np.ndarray:
    """xGEHRD, which overwrites the matrix."""
    n = len(a)
    _call_with_work("gehrd", (n, 1, n, a, n, np.empty(n, a.dtype)), (), a.dtype)
    return np.triu(a, -1)


def make_hessenberg_triangular(a: np.ndarray, b: np.ndarray) -> None:
    """xGGHRD, in place, for a triangular b."""
    n = len(a)
    _call("gghrd", b"N", b"N", n, 1, n, a, n, b, n, a, 1, a, 1)  # Q and Z are not asked for
