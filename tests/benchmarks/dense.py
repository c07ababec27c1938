"""Large n and low degree, each beside QZ in the same run. `quick` has a few of these rows."""

from statistics import median

import numpy as np

from solver.running.solve import solve_quietly
from solver.running.warmup import warm_up
from tests.benchmarks.speed import qz_time
from tests.benchmarks.timing import best_time, duration, print_table
from tests.support import large, nlevp, reference, rotor

HEADER = ["problem", "n", "k", "ours", "QZ", "ours / QZ"]


def random(n, k, is_complex=False):
    real, imaginary = np.random.default_rng(0).standard_normal((2, k + 1, n, n))
    return real + 1j * imaginary if is_complex else real


def row(name, coefficients, **options):
    ours = best_time(lambda: solve_quietly(coefficients, **options).converged, 1, 2)
    qz, (terms, n, _) = qz_time(coefficients), coefficients.shape
    return [name, n, terms - 1, duration(ours), duration(qz), f"{ours / qz:.2g}"]


def quick_rows():
    yield row("random, unpolished", random(2, 50), polish=False)
    yield row("random", random(250, 2))


def model_rows():
    yield from quick_rows()
    yield row("pdde_stability", large("pdde_stability")[0])
    yield row("Abaqus rotor", rotor())
    yield row("random complex", random(250, 2, is_complex=True))
    yield from (row("random", random(*shape)) for shape in [(500, 2), (100, 8)])


def paper_rows():
    entries = reference("nlevp", "reference.json")
    rows = [row(name, nlevp(name)[0]) for name, entry in entries.items() if entry["size"] >= 60]
    return [*rows, ["median", "", "", "", "", median(float(each[-1]) for each in rows)]]


def main():
    warm_up()
    print_table("Models", HEADER, model_rows())
    print_table("The paper's problems with n ≥ 60", HEADER, paper_rows())
