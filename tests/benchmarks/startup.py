"""Import time, the first compile, and the memory of the largest solve, in fresh processes."""

import os
import subprocess
import sys
import tempfile

from tests.benchmarks.timing import duration, print_table
from tests.support import ROOT

TIMED = "import time\n{}\nstart = time.perf_counter()\n{}\nprint(time.perf_counter() - start)"
PEAK_MEMORY = """
import threading, time, numpy, psutil, solver
coefficients = numpy.random.default_rng(0).standard_normal((5121, 5, 5))
work, peak = threading.Thread(target=solver.solve, args=[coefficients]), 0
work.start()
while work.is_alive():
    peak = max(peak, psutil.Process().memory_info().rss)
    time.sleep(0.005)
print(peak)
"""


def measure(script, cache):
    environment = {**os.environ, "NUMBA_CACHE_DIR": cache}
    command = [sys.executable, "-c", script]
    return float(subprocess.check_output(command, cwd=ROOT, env=environment))


def rows(cache):
    imports = min(measure(TIMED.format("", "import solver"), cache) for _ in range(3))
    yield ["import solver", duration(imports)]
    warm_up = TIMED.format("from solver.running.warmup import warm_up", "warm_up()")
    yield ["compiling every kernel, once", duration(measure(warm_up, cache))]
    yield ["loading them from the cache", duration(measure(warm_up, cache))]
    yield [
        "peak memory of the process, n = 5, k = 5120",
        f"{measure(PEAK_MEMORY, cache) / 1e6:.0f} MB",
    ]


def main():
    with tempfile.TemporaryDirectory() as cache:
        print_table("Start-up and memory", ["", "measured"], rows(cache))
