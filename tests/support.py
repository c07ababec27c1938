"""Reference data, read in place, and the comparison of two spectra."""

import json
import os
from pathlib import Path

import numpy as np
import pytest
from scipy.io import loadmat
from scipy.optimize import linear_sum_assignment
from scipy.sparse import issparse

ROOT = Path(__file__).resolve().parents[1]
SHARED = ROOT.parent / "shared"


def unavailable(reason):
    """Skip the test, except in CI, where everything it needs must be there."""
    if os.environ.get("CI"):
        pytest.fail(reason)
    pytest.skip(reason)


def shared(*parts):
    path = SHARED.joinpath(*parts)
    if not path.exists():
        unavailable(f"needs the reference data in ../shared/{'/'.join(parts)}")
    return path


def reference(*parts):
    return json.loads(shared(*parts).read_text(encoding="utf-8"))


def names_in(*parts):
    """Names to parametrise over. Without the data, one name remains so that the skip shows."""
    path = SHARED.joinpath(*parts)
    return list(json.loads(path.read_text(encoding="utf-8"))) if path.exists() else ["missing"]


def as_complex(pairs):
    return np.array([complex(*pair) for pair in pairs], dtype=complex)


def _cells(folder, name):
    cells = loadmat(shared(folder, f"{name}.mat"))["coeffs"].ravel()
    return np.array([c.toarray() if issparse(c) else c for c in cells]) * 1.0


def nlevp(name):
    """The coefficients of an NLEVP problem, and its reference entry."""
    return _cells("nlevp", name), reference("nlevp", "reference.json")[name]


def large_coefficients(name):
    return _cells("large", name)


def large(name):
    """The coefficients of a larger NLEVP problem, and its reference entry."""
    return large_coefficients(name), reference("large", "reference.json")[name]


def rotor():
    """A free rotor from Abaqus, with n = 345: six rigid-body modes, and many double ones."""
    coefficients = np.zeros((3, 345, 345))
    for power, name in [(0, "STIF1.mtx.gz"), (2, "MASS1.mtx")]:
        path = shared("brought", "abaqus_coordinate", f"rotorDiscTest{name}")
        rows, columns, entries = np.loadtxt(path, unpack=True)
        coefficients[power, rows.astype(int) - 1, columns.astype(int) - 1] = entries
    return coefficients


def case(name):
    """The coefficients of one of the small hard cases, and its reference entry."""
    entry = reference("cases.json")[name]
    coefficients = np.array(entry["real"])
    if "imag" in entry:
        coefficients = coefficients + 1j * np.array(entry["imag"])
    return coefficients, entry


def relative_errors(computed, exact):
    """The error of each exact value, after matching the two sets one to one."""
    computed, exact = np.asarray(computed), np.asarray(exact)
    assert len(computed) == len(exact)
    with np.errstate(over="ignore"):
        errors = abs(exact[:, None] - computed) / np.where(exact == 0, 1, abs(exact))[:, None]
    return errors[linear_sum_assignment(np.minimum(errors, 1e3))]
