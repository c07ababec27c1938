"""Exact coefficients: MPSolve's test files beside `mpsolve`, and the time for proved digits."""

import math
import shutil
import statistics
import subprocess
import time

from solver import load, solve
from tests.benchmarks.timing import best_time, duration, print_table
from tests.support import SHARED, nlevp

LEAST_DEGREE = 80
TIME_LIMIT = 8  # seconds for one call of mpsolve, whose secular algorithm hangs now and then
RUNS = 3


def mpsolve_time(path):
    """The best of a few runs of its quicker algorithm. Its start-up is counted too."""
    best = math.inf
    for algorithm in ("-as", "-au"):
        for _ in range(RUNS):
            command, start = ["mpsolve", algorithm, "-Ga", "-o16", path], time.perf_counter()
            try:
                subprocess.run(
                    command, capture_output=True, check=True, timeout=min(TIME_LIMIT, 1.5 * best)
                )
            except subprocess.SubprocessError:
                continue
            best = min(best, time.perf_counter() - start)
    return best


def file_rows(ratios):
    for path in sorted([*SHARED.glob("exact/*.pol"), *SHARED.glob("mpsolve/*.pol")]):
        if path.stem == "umand31" or load(path).degree < LEAST_DEGREE:  # it has no coefficients
            continue
        solution = solve(load(path))
        assert solution.converged.all()
        ours = best_time(lambda path=path: solve(load(path)), 0.3, RUNS)
        theirs = mpsolve_time(path)
        ratios.append(theirs / ours)
        degree, bits = len(solution.eigenvalues), solution._last.bits
        yield [path.stem, degree, bits, duration(ours), duration(theirs), f"{ratios[-1]:.1f}"]


def refined_rows():
    for name, digits, indices in [
        ("hospital", 100, None),
        ("hospital", 1000, None),
        ("sleeper", 100, None),
        ("butterfly", 100, None),
        ("butterfly", 100, [0]),
    ]:
        solution, start = solve(nlevp(name)[0]), time.perf_counter()
        count = len(solution.refined(digits, indices))
        yield [name, solution.polynomial.size, count, digits, duration(time.perf_counter() - start)]


def main():
    if not SHARED.exists():
        print("\nThe benchmark `exact` needs the reference data in ../shared.")
        return
    if shutil.which("mpsolve"):
        ratios = []
        header = ["file", "degree", "bits", "load and solve", "mpsolve", "ratio"]
        print_table("Beside mpsolve -Ga -o16", header, file_rows(ratios))
        print(f"\nMedian ratio {statistics.median(ratios):.1f}, least {min(ratios):.1f}.")
    else:
        print("\nmpsolve is not on the PATH, so there is nothing to compare with.")
    print_table("Proved digits", ["problem", "n", "eigenvalues", "digits", "time"], refined_rows())
