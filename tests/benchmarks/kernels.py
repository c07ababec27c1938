"""The kernels' rate as a share of the machine's multiply-add peak, and the gain from threads."""

import os
import re
from functools import partial
from unittest import mock

import numba
import numpy as np

from solver import solve
from solver.evaluators.direct import Direct
from solver.evaluators.frames import Frames
from solver.kernels.evaluate import evaluate_side
from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.lanes import lane, plus_scaled, spread
from tests.benchmarks.timing import best_time, duration, print_table

STEPS = 2_000_000
one_thread = mock.patch.dict(os.environ, ABERTH_THREADS="1")


@numba.njit
def multiply_adds(factor):
    """Twelve independent chains, enough to keep every unit busy."""
    scale = spread(factor)
    a, b, c = spread(factor + 1j), spread(2 * factor + 2j), spread(3 * factor + 3j)
    d, e, f = spread(4 * factor + 4j), spread(5 * factor + 5j), spread(6 * factor + 6j)
    for _ in range(STEPS):
        a, b, c = plus_scaled(a, a, scale), plus_scaled(b, b, scale), plus_scaled(c, c, scale)
        d, e, f = plus_scaled(d, d, scale), plus_scaled(e, e, scale), plus_scaled(f, f, scale)
    return lane(a + b + c + d + e + f, 0)


def rate_rows(peak):
    rng = np.random.default_rng(0)
    for n, k, kind in [(5, 320, "real"), (5, 320, "complex"), (64, 4, "complex")]:
        coefficients = rng.standard_normal((k + 1, n, n)) * (1 if kind == "real" else 1 + 1j)
        points = np.exp(2j * np.pi * rng.random(256)) * (1 - 1 / k)
        # For each term: 6 operations if real and 9 if complex. For LU and inverse: 4 n³.
        operations = (6 if kind == "real" else 9) * (k + 1) * n * n + 4 * n**3
        time = best_time(partial(Direct(Frames(coefficients)), points)) / len(points)
        yield [
            f"n = {n}, k = {k}, {kind}",
            f"{time * 1e6:.3g} µs",
            f"{operations / time / peak:.0%}",
        ]


def packed_share():
    """Of the multiply-add instructions in the double kernel, the share that works on vectors."""
    fresh = numba.njit(error_model="numpy")(evaluate_side.py_func)
    fresh.compile(evaluate_side.signatures[0])
    found = re.findall(r"vfn?m(?:add|sub)\d+(pd|sd)", fresh.inspect_asm(fresh.signatures[0]))
    return f"{found.count('pd')} of {len(found)}" if found else "not counted on this processor"


def thread_rows():
    for n, k in [(5, 1280), (60, 3)]:
        action = partial(solve, np.random.default_rng(0).standard_normal((k + 1, n, n)))
        together = best_time(action, 1)
        with one_thread:
            alone = best_time(action, 1)
        yield [n, k, duration(alone), duration(together), f"{alone / together:.2f}"]


def main():
    peak = 12 * WIDTH * STEPS / best_time(partial(multiply_adds, 1e-12), at_least=3)
    with one_thread:
        title = f"One core, whose peak is {peak / 1e9:.1f} G multiply-adds a second"
        print_table(title, ["evaluation", "a point", "share of peak"], rate_rows(peak))
    print(f"\nVector multiply-adds in the compiled kernel: {packed_share()}")
    print_table("Threads", ["n", "k", "one thread", "all cores", "gain"], thread_rows())
