"""Banded problems beside QZ, and how a chain's time and memory grow. See also `schrodinger`."""

import subprocess
import sys

import numpy as np

from solver import gallery
from solver.running.solve import solve_quietly
from tests.benchmarks.dense import HEADER, row
from tests.benchmarks.timing import best_time, duration, print_table
from tests.solver.band.bands import random_band, shuffled
from tests.support import large, nlevp

_PEAK = """
import resource
from solver import gallery, solve
assert solve(gallery.problem("spring", size={}, damping=1)).converged.all()
print(resource.getrusage(resource.RUSAGE_SELF).ru_maxrss)
"""


def warm_up_bands():
    solve_quietly(nlevp("plasma_drift")[0])


def model_rows():
    rng = np.random.default_rng(0)
    yield row("random, half bandwidth 2, shuffled", shuffled(rng, random_band(rng, 600, 2, 2)))
    yield from (row(name, large(name)[0]) for name in ("damped_beam", "shaft", "planar_waveguide"))


def _peak_megabytes(size):
    """Of a whole process. A shell comes between, or Linux would count this one's memory too."""
    command = ["sh", "-c", '"$0" -c "$1"; true', sys.executable, _PEAK.format(size)]
    peak = int(subprocess.run(command, capture_output=True, check=True).stdout)
    return round(peak * (1 if sys.platform == "darwin" else 1024) / 1e6)


def chain_rows():
    first = None
    for size in (500, 1000, 2000, 5000):
        polynomial = gallery.problem("spring", size=size, damping=1)
        seconds = best_time(lambda polynomial=polynomial: solve_quietly(polynomial).converged, 1)
        first = first or seconds / size**2
        growth = f"{seconds / size**2 / first:.2f}"
        yield [size, duration(seconds), growth, f"{_peak_megabytes(size)} MB"]


def main():
    warm_up_bands()
    print_table("Banded", HEADER, model_rows())
    header = ["n", "time", "time / n², relative to n = 500", "peak memory"]
    print_table("A chain of springs", header, chain_rows())
