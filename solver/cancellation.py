"""Abandoning a step from another thread. One sweep of the largest problems takes minutes."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar

_signal: ContextVar[threading.Event | None] = ContextVar("cancellation", default=None)


class Cancelled(Exception):
    """The work was abandoned. A run is left as it was before the step, and can go on."""


@contextmanager
def cancelled_by(signal: threading.Event) -> Iterator[None]:
    """Within this block, the solver raises `Cancelled` soon after the signal is set."""
    token = _signal.set(signal)
    try:
        yield
    finally:
        _signal.reset(token)


def checkpoint() -> None:
    signal = _signal.get()
    if signal and signal.is_set():
        raise Cancelled
