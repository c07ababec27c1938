"""How long the debugging tools take."""

import time

import numpy as np

from solver import EhrlichAberth, diagnose, gallery, solve, sweep
from solver.backgrounds import basin_maps, phase_portrait, pseudospectrum
from solver.running.eigenvectors import eigenvectors


def window(side):
    line = np.linspace(-4, 4, side)
    return line + 1j * line[:, None]


def report(name, work):
    """Time the second call: the first pays for imports and for loading kernels."""
    work()
    began = time.perf_counter()
    result = work()
    print(f"{name:44}{time.perf_counter() - began:7.3f} s")
    return result


def main():
    problem = gallery.problem(gallery.DEFAULT)
    run = EhrlichAberth(problem)
    report("phase portrait, 512×512", lambda: phase_portrait(problem, window(512)))
    report("pseudospectrum, 512×512", lambda: pseudospectrum(problem, window(512)))
    first = report("first basin map", lambda: next(basin_maps(run, 0, window(128))))
    print(f"    from {first.places_tried} runs")
    report("bicycle sweep, 101 speeds", lambda: sweep("bicycle"))
    for name, parameters in (("orr_sommerfeld", {"size": 64}), ("random", {"degree": 1000})):
        large = EhrlichAberth(gallery.problem(name, **parameters))
        large.solution()
        report(f"diagnose {name}, {len(large.current.points)} points", lambda r=large: diagnose(r))
    for size, degree in ((128, 2), (5, 1280)):
        solution = solve(gallery.problem("random", size=size, degree=degree))
        arguments = solution.polynomial, solution.eigenvalues
        report(f"eigenvectors, n={size}, k={degree}", lambda a=arguments: eigenvectors(*a))
