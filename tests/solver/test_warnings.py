"""The warning filters belong to the user: they are global, and no thread may change them."""

import io
import re
import sys
import warnings
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from solver import ConvergenceWarning, EhrlichAberth, MatrixPolynomial, polyeig, solve, sweep
from solver.accuracy import compare
from solver.convergence import modulus_counts
from solver.formats import read_uploads
from solver.running.solve import solve_quietly
from tests.solver.formats.writers import WRITERS, written
from tests.support import ROOT

UNPROVABLE = [-1, 9, -27, 27]  # (3x − 1)³, without polishing


def test_no_source_file_touches_the_filters():
    for path in (ROOT / "solver").rglob("*.py"):
        text = path.read_text(encoding="utf-8")
        for name in ("catch_warnings", "simplefilter", "filterwarnings", "resetwarnings"):
            assert name not in text, path


def test_threads_leave_the_filters_as_they_were():
    archive, run = WRITERS["npz"](np.ones((3, 2, 2))), EhrlichAberth(UNPROVABLE, polish=False)
    tasks = [
        lambda: read_uploads(archive),
        lambda: modulus_counts(run),
        lambda: compare([2, -3, 1]),
        lambda: sweep("bicycle", [4.0, 5.0]),
    ]
    for task in tasks:  # importing SciPy, and compiling, add filters of their own
        task()
    before, interval = list(warnings.filters), sys.getswitchinterval()
    sys.setswitchinterval(1e-5)
    try:
        with ThreadPoolExecutor(8) as pool:
            seen = list(pool.map(lambda task: (task(), list(warnings.filters))[1], tasks * 25))
    finally:
        sys.setswitchinterval(interval)
    assert all(filters == before for filters in [*seen, warnings.filters])


@pytest.mark.filterwarnings("error")
def test_a_quiet_solve_differs_only_in_its_warning():
    assert not solve_quietly(UNPROVABLE, polish=False).converged.any()
    for call in (
        lambda: solve(UNPROVABLE, polish=False),
        lambda: polyeig(*UNPROVABLE, polish=False),
    ):
        with pytest.warns(ConvergenceWarning) as caught:
            call()
        assert caught[0].filename == __file__


@pytest.mark.filterwarnings("error")
def test_a_numpy_file_from_python_2_is_read_without_a_warning():
    data = written(np.save, np.array([1.0, 2, 3])).replace(b"(3,), } ", b"(3L,), }")
    with pytest.warns(UserWarning, match="Python 2"):
        np.load(io.BytesIO(data))
    assert read_uploads([("old.npy", data)]).polynomial == MatrixPolynomial([1, 2, 3])


def test_the_warning_says_how_near_the_points_came():
    with pytest.warns(ConvergenceWarning, match="converging takes 1e-06") as caught:
        solution = solve(UNPROVABLE, polish=False)
    (bound,) = re.findall(r"at most (\S+),", str(caught[0].message))
    assert 1 > float(bound) >= abs(3 * solution.eigenvalues - 1).max() > 1e-9
