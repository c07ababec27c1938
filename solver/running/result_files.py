"""A solution as a file: CSV or JSON for the eigenvalues, .npz or .mat with the eigenvectors."""

from __future__ import annotations

import csv
import io
import json
import math
import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np

from solver.support.atomic import write_atomically
from solver.support.digits import certain_parts
from solver.support.errors import InputError
from solver.support.limits import require_room

if TYPE_CHECKING:
    from solver.running.solution import Solution


def to_csv(solution: Solution) -> bytes:
    """One row an eigenvalue, with the point as it reads back exactly, and the certain digits.

    No text from the input is written, so a spreadsheet finds no formula in it.

    Parameters
    ----------
    solution : Solution
        What to write.

    Returns
    -------
    bytes
        The contents of the file.

    Examples
    --------
    >>> from solver import solve
    >>> to_csv(solve([-2, 1])).splitlines()[1][:7]
    b'2.0,0.0'
    """
    columns = _columns(solution)
    stream = io.StringIO()
    writer = csv.writer(stream, lineterminator="\n")
    writer.writerow(columns)
    writer.writerows(zip(*columns.values(), strict=True))
    return stream.getvalue().encode()


def to_json(solution: Solution) -> bytes:
    """Strict JSON in ASCII. It has no infinity, so a number that is not finite is null.

    Parameters
    ----------
    solution : Solution
        What to write.

    Returns
    -------
    bytes
        The contents of the file.

    Examples
    --------
    >>> import json
    >>> from solver import solve
    >>> json.loads(to_json(solve([-2, 1])))["eigenvalues"][0]["real"]
    2.0
    """
    columns = _columns(solution)
    rows = [
        {
            **dict(zip(columns, map(_finite_or_none, row), strict=True)),
            "infinite": bool(np.isinf(value)),
        }
        for value, *row in zip(solution.eigenvalues, *columns.values(), strict=True)
    ]
    document = {
        "size": solution.polynomial.size,
        "degree": solution.polynomial.degree,
        "converged": bool(np.all(solution.converged)),
        "iterations": int(solution.iterations),
        "evaluations": int(solution.evaluations),
        "notices": notices(solution),
        "eigenvalues": rows,
    }
    return (json.dumps(document, indent=1, allow_nan=False) + "\n").encode()


def to_npz(solution: Solution) -> bytes:
    """Everything, with the eigenvectors and the coefficients. It loads without pickle.

    Parameters
    ----------
    solution : Solution
        What to write.

    Returns
    -------
    bytes
        The contents of the file.

    Examples
    --------
    >>> import io, numpy
    >>> from solver import solve
    >>> numpy.load(io.BytesIO(to_npz(solve([-2, 1]))))["eigenvalues"]
    array([2.+0.j])
    """
    stream = io.BytesIO()
    np.savez_compressed(stream, **_arrays(solution))
    return stream.getvalue()


def to_mat(solution: Solution) -> bytes:
    """The same for MATLAB and Octave: the degree is the last axis, and texts are cell arrays.

    Parameters
    ----------
    solution : Solution
        What to write.

    Returns
    -------
    bytes
        The contents of the file.

    Examples
    --------
    >>> from solver import solve
    >>> to_mat(solve([-2, 1]))[:10]
    b'MATLAB 5.0'
    """
    from scipy.io import savemat

    arrays = _arrays(solution)
    arrays["coefficients"] = np.moveaxis(arrays["coefficients"], 0, 2)
    for name in ("status", "notices", "real_digits", "imag_digits"):
        arrays[name] = arrays[name].astype(object)
    stream = io.BytesIO()
    savemat(stream, arrays, do_compression=True, oned_as="column")
    return stream.getvalue()


ENCODERS = {".csv": to_csv, ".json": to_json, ".npz": to_npz, ".mat": to_mat}


def encoder_for(path: str | os.PathLike[str]) -> Callable[[Solution], bytes]:
    ending = Path(path).suffix.lower()
    if ending not in ENCODERS:
        raise InputError(
            f"Cannot tell the format from the name {os.fspath(path)!r}. End it with .csv or .json "
            "for the eigenvalues, or with .npz or .mat to include the eigenvectors."
        )
    return ENCODERS[ending]


def save(solution: Solution, path: str | os.PathLike[str]) -> None:
    """Write the solution atomically, in the format that the ending of `path` names."""
    write_atomically(path, encoder_for(path)(solution))


def notices(solution: Solution) -> list[str]:
    """What was noticed in reading the problem and in solving it."""
    return list(dict.fromkeys((*solution.polynomial.notices, *solution.notices)))


def _columns(solution: Solution) -> dict[str, list[Any]]:
    return {
        "real": solution.eigenvalues.real.tolist(),
        "imag": solution.eigenvalues.imag.tolist(),
        "radius": solution.radii.tolist(),
        "backward_error": solution.backward_errors.tolist(),
        "condition_number": solution.condition_numbers.tolist(),
        "cluster": solution.clusters.tolist(),
        "converged": solution.converged.tolist(),
        "status": _status(solution),
        "error_bound": solution.error_bounds.tolist(),
        **_digits(solution, None),
    }


def _arrays(solution: Solution) -> dict[str, Any]:
    n, k = solution.polynomial.size, solution.polynomial.degree
    advice = "Save the eigenvalues alone, as .csv or .json."
    require_room(2 * 16 * n * n * (3 * k + 1), "A file with all the eigenvectors", advice)
    return {
        "eigenvalues": solution.eigenvalues,
        "radii": solution.radii,
        "backward_errors": solution.backward_errors,
        "condition_numbers": solution.condition_numbers,
        "clusters": solution.clusters,
        "converged": solution.converged,
        "status": np.array(_status(solution), dtype=str),
        "right_vectors": solution.right_vectors,
        "left_vectors": solution.left_vectors,
        "iterations": solution.iterations,
        "evaluations": solution.evaluations,
        "notices": np.array(notices(solution) + _rounding(solution), dtype=str),
        "coefficients": solution.polynomial.coefficients,
        "error_bounds": solution.error_bounds,
        **{name: np.array(texts, dtype=str) for name, texts in _digits(solution, "").items()},
    }


def _digits(solution: Solution, missing: str | None) -> dict[str, list[Any]]:
    """The certain digits, as text: a double would not tell where they end."""
    found = map(certain_parts, solution.eigenvalues, solution.error_bounds)
    rows = [parts or (missing, missing) for parts in found]
    return {"real_digits": [row[0] for row in rows], "imag_digits": [row[1] for row in rows]}


def _rounding(solution: Solution) -> list[str]:
    notice = "The eigenvalues are those of the exact problem. `coefficients` holds it rounded."
    return [notice] if solution.polynomial.exact_entries else []


def _status(solution: Solution) -> list[str]:
    return [status.name.lower() for status in solution.status]


def _finite_or_none(value: Any) -> Any:
    return None if isinstance(value, float) and not math.isfinite(value) else value
