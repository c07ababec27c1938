"""The threads that the visitors of one process share."""

import asyncio
import os
import threading
from collections.abc import AsyncIterator, Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import asynccontextmanager
from contextvars import copy_context
from functools import cache
from typing import Any, TypeVar

from solver.support.cancellation import cancelled_by

T = TypeVar("T")

# Started only as needed. With asyncio's own few, short calls would queue behind long sweeps.
MOST_THREADS = 256


class _Orphaned(threading.Event):
    """Set while the loop is stopped. Python waits for its threads, so Ctrl+C must end them."""

    def __init__(self, loop: asyncio.AbstractEventLoop) -> None:
        super().__init__()
        self._loop = loop

    def is_set(self) -> bool:
        return not self._loop.is_running()


@cache
def _pool(process: int) -> ThreadPoolExecutor:
    """One pool for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(MOST_THREADS, thread_name_prefix="explorer")


def call(signal: threading.Event, function: Callable[..., T], *arguments: Any) -> asyncio.Future[T]:
    """Call the function on a thread, where the solver gives up once the signal is set."""
    loop = asyncio.get_running_loop()

    def work() -> T:
        with cancelled_by(_Orphaned(loop)), cancelled_by(signal):
            return function(*arguments)

    return loop.run_in_executor(_pool(os.getpid()), copy_context().run, work)


class Quota:
    """Work of which only so many pieces may be under way at once, for all visitors together."""

    def __init__(self, places: int) -> None:
        self._places = threading.Semaphore(places)  # asyncio's would belong to one event loop

    @asynccontextmanager
    async def place(self, on_wait: Callable[[], None]) -> AsyncIterator[None]:
        if not self._places.acquire(blocking=False):
            on_wait()
            while not self._places.acquire(blocking=False):
                await asyncio.sleep(0.1)
        try:
            yield
        finally:
            self._places.release()
