"""The solver against QZ, numpy.roots and MPSolve, each timed in the same run."""

import shutil
import subprocess
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from scipy.linalg import eigvals

from solver import solve
from solver.evaluators.qz import companion_pencil
from solver.running.warmup import warm_up
from tests.benchmarks.timing import best_time, duration, print_table

SIZES = [(2, 50 * 2**j) for j in range(7)] + [(5, 20 * 2**j) for j in range(9)]
LARGEST_FOR_QZ = 1600


def qz_time(coefficients):
    a, b, _ = companion_pencil(coefficients, scaled=False)
    return best_time(lambda: eigvals(a, b))


def solve_times(coefficients):
    return [best_time(partial(solve, coefficients, polish=polish), 1) for polish in (False, True)]


def random_rows():
    for n, k in SIZES:
        coefficients = np.random.default_rng(0).standard_normal((k + 1, n, n))
        times = solve_times(coefficients)
        against = ["", "", ""]
        if n * k <= LARGEST_FOR_QZ:
            qz = qz_time(coefficients)
            against = [
                duration(qz),
                *(f"{qz / time:.1f}" if qz < 20 * time else f"{qz / time:.0f}" for time in times),
            ]
        yield [n, k, *map(duration, times), *against]


def mpsolve_time(coefficients):
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "random.pol")
        header = f"Degree={len(coefficients) - 1};\nReal;\nFloatingPoint;\n\n"
        path.write_text(header + "\n".join(f"{value:.17e}" for value in coefficients) + "\n")
        command = ["mpsolve", "-Ga", "-o16", str(path)]
        return best_time(lambda: subprocess.run(command, check=True, capture_output=True))


def scalar_rows():
    coefficients = np.random.default_rng(0).standard_normal(2001)
    plain, polished = solve_times(coefficients)
    others = {"numpy.roots": best_time(lambda: np.roots(coefficients[::-1]))}
    if shutil.which("mpsolve"):
        others["mpsolve -Ga -o16"] = mpsolve_time(coefficients)
    for name, time in others.items():
        yield [name, duration(time), f"{time / plain:.0f}", f"{time / polished:.0f}"]


def main():
    warm_up()
    header = ["n", "k", "unpolished", "default", "QZ", "QZ / unpolished", "QZ / default"]
    print_table("Random real coefficients", header, random_rows())
    print_table("Scalar, degree 2,000", ["", "time", "/ unpolished", "/ default"], scalar_rows())
