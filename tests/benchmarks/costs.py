"""Each way to solve a problem, against the one that the cost model chooses."""

from functools import partial

import numpy as np

from solver import EhrlichAberth, solve
from solver.running.warmup import warm_up
from tests.benchmarks.timing import best_time, duration, print_table

WAYS = {
    "circles": {"start": "polygon", "evaluator": "direct"},
    "Hessenberg": {"start": "polygon", "evaluator": "hessenberg"},
    "QZ": {"start": "qz", "evaluator": "direct"},
    "diagonal": {"start": "eig", "evaluator": "diagonal"},
}


def rows():
    rng = np.random.default_rng(0)
    for n, k in [
        (10, 2),
        (10, 10),
        (20, 2),
        (20, 10),
        (40, 2),
        (40, 5),
        (40, 12),
        (80, 2),
        (80, 6),
        (120, 1),
    ]:
        for kind in ("real", "complex"):
            coefficients = rng.standard_normal((k + 1, n, n))
            if kind == "complex":
                coefficients = coefficients + 1j * rng.standard_normal(coefficients.shape)
            times = [best_time(partial(solve, coefficients, **way), 0.1) for way in WAYS.values()]
            run = EhrlichAberth(coefficients, start="auto", evaluator="auto")
            chosen = best_time(partial(solve, coefficients), 0.1)
            way = f"{run.start}, {run.current.stage}"
            yield [n, k, kind, *map(duration, times), way, f"{chosen / min(times):.2f}"]


def main():
    warm_up()
    print_table("Cost model", ["n", "k", "", *WAYS, "chosen", "chosen / best"], rows())
