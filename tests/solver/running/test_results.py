import csv
import io
import json
import os

import numpy as np
import pytest
from scipy.io import loadmat

from solver import InputError, load, results, solve
from solver.support.atomic import write_atomically


@pytest.fixture(scope="module")
def solution():
    """With a zero, an infinite and four complex eigenvalues."""
    stack = np.random.default_rng(0).normal(size=(4, 2, 2)) * [1, 1j]
    stack[0, 0] = stack[3, 1] = 0
    return solve(stack)


def test_csv_is_exact_and_holds_no_formula(solution):
    rows = list(csv.DictReader(io.StringIO(results.to_csv(solution).decode("ascii"))))
    values = [complex(float(row["real"]), float(row["imag"])) for row in rows]
    assert values == solution.eigenvalues.tolist() and {0, np.inf} <= set(values)
    assert [float(row["radius"]) for row in rows] == solution.radii.tolist()
    assert [row["status"].upper() for row in rows] == [status.name for status in solution.status]
    for cell in (cell for row in rows for cell in row.values() if cell):
        assert cell[0].isalnum() or np.isfinite(float(cell))


def test_json_is_strict_and_exact(solution):
    document = json.loads(results.to_json(solution), parse_constant=pytest.fail)
    rows = document["eigenvalues"]
    values = [np.inf if row["infinite"] else complex(row["real"], row["imag"]) for row in rows]
    assert values == solution.eigenvalues.tolist()
    assert (document["size"], document["degree"], document["converged"]) == (2, 3, True)


@pytest.mark.parametrize(("name", "read"), [("a.npz", np.load), ("a.MAT", loadmat)])
def test_arrays_survive_exactly(solution, tmp_path, name, read):
    solution.save(tmp_path / name)
    saved = read(io.BytesIO((tmp_path / name).read_bytes()))
    for field in ("eigenvalues", "radii", "backward_errors", "right_vectors", "left_vectors"):
        np.testing.assert_array_equal(saved[field].squeeze(), getattr(solution, field))
    assert load(tmp_path / name) == solution.polynomial


def test_an_unknown_ending_writes_nothing(solution, tmp_path):
    with pytest.raises(InputError, match=r"\.csv"):
        solution.save(tmp_path / "a.xlsx")
    assert not list(tmp_path.iterdir())


def test_a_failed_write_leaves_the_old_file(tmp_path, monkeypatch):
    path = tmp_path / "a.csv"
    write_atomically(path, b"old")

    def full(_):
        raise OSError(28, "No space left on device")

    monkeypatch.setattr(os, "fsync", full)
    with pytest.raises(OSError, match=r"No space.*a\.csv'"):
        write_atomically(path, b"new")
    assert path.read_bytes() == b"old" and list(tmp_path.iterdir()) == [path]
