"""Compiling the kernels ahead of use, or loading them from the cache on disk."""

import threading

from solver.solving import solve

_warm = threading.Event()


def warm_up() -> None:
    """Run every kernel once. Takes about 15 s the first time ever, and a moment afterwards."""
    if not _warm.is_set():
        # Palindromic, with the double roots 2 and 1/2 and a forced −1.
        solve([4, -16, 13, 13, -16, 4], evaluator="hessenberg")
        solve([6, -5, 1])
        _warm.set()


def is_warm() -> bool:
    return _warm.is_set()
