"""Abandoning a step from another thread. One sweep of the largest problems takes minutes."""

import atexit
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future, wait
from contextlib import contextmanager
from contextvars import ContextVar, copy_context
from typing import TypeVar

T = TypeVar("T")
_signals: ContextVar[tuple[threading.Event, ...]] = ContextVar("cancellation", default=())
_THREAD_NAME = "aberth-interruptible"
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


def interruptible(action: Callable[[], T]) -> T:
    """Wait for compiled code that has no checkpoint, and stay open to Ctrl-C and to the signals.

    It runs on a thread of its own. If the wait ends early, that thread goes on to its next
    checkpoint and its result is dropped, so it must change nothing that is shared.
    """
    outcome: Future[T] = Future()
    abandoned = threading.Event()

    def work() -> None:
        try:
            with cancelled_by(abandoned):
                outcome.set_result(action())
        except BaseException as error:
            outcome.set_exception(error)

    checkpoint()
    run = copy_context().run
    try:
        threading.Thread(target=run, args=(work,), name=_THREAD_NAME, daemon=True).start()
        while not wait([outcome], _POLL_SECONDS).done:
            checkpoint()
        return outcome.result()
    finally:
        abandoned.set()


def abandoned_calls() -> list[threading.Thread]:
    return [thread for thread in threading.enumerate() if thread.name == _THREAD_NAME]


@atexit.register
def _let_abandoned_calls_end() -> None:
    """BLAS crashes if it is unloaded during a call. An uncaught Ctrl-C kills before it would be."""
    if not isinstance(getattr(sys, "last_value", None), KeyboardInterrupt):
        for thread in abandoned_calls():
            thread.join()
