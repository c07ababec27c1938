"""Abandoning a step from another thread. One sweep of the largest problems takes minutes."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_signals: ContextVar[tuple[threading.Event, ...]] = ContextVar("cancellation", default=())
_POLL_SECONDS = 0.05  # too short a wait to notice


class Cancelled(Exception):
    """The work was abandoned. A run is left as it was before the step, and can go on."""


@contextmanager
def cancelled_by(signal: threading.Event) -> Iterator[None]:
    """Within this block, the solver raises `Cancelled` soon after the signal is set.

    The signals of the blocks around it still count.
    """
    token = _signals.set((*_signals.get(), signal))
    try:
        yield
    finally:
        _signals.reset(token)


def checkpoint() -> None:
    for signal in _signals.get():
        if signal.is_set():
            raise Cancelled


def acquire(lock: threading.Lock) -> None:
    """Like `lock.acquire`, but the wait for another thread can be cancelled."""
    checkpoint()
    while not lock.acquire(timeout=_POLL_SECONDS):
        checkpoint()


@contextmanager
def holding(lock: threading.Lock) -> Iterator[None]:
    """Like `with lock`, but the wait for another thread's step can be cancelled too."""
    acquire(lock)
    try:
        checkpoint()
        yield
    finally:
        lock.release()
