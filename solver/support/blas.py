"""Keeping BLAS to one thread while the solver calls LAPACK.

Its idle threads spin for a while after each call, on the cores that the kernels need next, and
its results depend on how many there are.
"""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any, TypeVar

from solver.support.cancellation import interruptible

T = TypeVar("T")
_LONG_FROM = 300  # a factorisation of a smaller order is over before anyone can ask to stop it
_THREADED_FROM = 32  # BLAS leaves smaller matrices to one thread by itself
_lock = threading.Lock()
_limits: list[Any] = []  # one entry for each caller inside; the first can undo the limit


@cache
def _controller() -> Any:
    import scipy.linalg  # noqa: F401  # SciPy has a BLAS of its own, which must be loaded by now
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


@contextmanager
def one_thread(order: int) -> Iterator[None]:
    """For work on matrices of this order. The limit is lifted when the last caller leaves."""
    if order < _THREADED_FROM:
        yield
        return
    with _lock:
        _limits.append(None if _limits else _controller().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _lock:
            if limit := _limits.pop():
                limit.restore_original_limits()


def long_call(action: Callable[[], T], order: int) -> T:
    """The result of compiled work on matrices of this order, which can be interrupted."""

    def limited() -> T:
        with one_thread(order):
            return action()

    return interruptible(limited) if order >= _LONG_FROM else limited()
