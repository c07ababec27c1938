"""Compiling the kernels ahead of use, or loading them from the cache on disk."""

import gc
import threading

from solver.running.solve import solve

_warm, _compiling = threading.Event(), threading.Lock()


def warm_up() -> None:
    """Run every kernel once. Takes about 15 s the first time ever, and a moment afterwards."""
    with _compiling:
        if _warm.is_set():
            return
        collecting = gc.isenabled()
        gc.disable()  # the compiler makes millions of objects, and collecting costs a fifth of it
        try:
            # Palindromic, with the double roots 2 and 1/2 and a forced −1.
            solve([4, -16, 13, 13, -16, 4], evaluator="hessenberg")
            solve([6, -5, 1])
            solve([-1, 9, -27, 27])  # (3x − 1)³, which needs ball arithmetic
        finally:
            if collecting:
                gc.enable()
        _warm.set()


def is_warm() -> bool:
    return _warm.is_set()
