"""Background work for one visitor: off the event loop, and dropped once it is stale."""

import asyncio
import logging
import threading
from collections import defaultdict
from collections.abc import AsyncIterator, Awaitable, Callable, Iterator
from typing import Any, TypeVar

from explorer.state import workers
from explorer.state.home import Home, running_loop
from solver import InputError

T = TypeVar("T")

_log = logging.getLogger(__name__)
_END: Any = object()


def explain(error: Exception) -> str:
    """A failure as a message for the page. What is not the input's fault is also logged."""
    if isinstance(error, InputError):
        return str(error)
    _log.error("A computation failed", exc_info=error)
    return f"The computation failed ({type(error).__name__}: {error}). The run so far is kept."


class _Lane:
    """The calls of one lane that are on a thread, oldest first, each by its signal to stop."""

    def __init__(self) -> None:
        self.calls: list[threading.Event] = []
        # Not all work can be interrupted, so a lane may abandon a call but never piles them up.
        self.slots = asyncio.Semaphore(2)

    def interrupt(self, spared: int = 0) -> None:
        for signal in [signal for signal in self.calls if not signal.is_set()][spared:]:
            signal.set()


class Tasks:
    """Jobs in named lanes. A new job cancels the one before it in its lane.

    The task is its own generation token: once cancelled it never resumes, the solver stops on its
    thread, and whatever that still returns reaches nobody. Without a running event loop, as in a
    script, a job and all that it starts are finished before `start` returns.
    """

    def __init__(self, home: Home, on_failure: Callable[[str], None]) -> None:
        self._home, self._on_failure = home, on_failure
        self._jobs: dict[str, asyncio.Task] = {}
        self._lanes: dict[str, _Lane] = defaultdict(_Lane)
        self._closed = False

    def start(self, lane: str, job: Callable[[], Awaitable[None]], inherit: bool = False) -> None:
        """With `inherit`, the lane's oldest call goes on for as long as the new job does.

        That is for a job that may need the same sweep, which quick clicks must not restart.
        """
        if self._closed:
            return
        self._home.require()
        if not running_loop():
            asyncio.run(self._finish(lane, job))
            return
        self._drop(lane, spared=int(inherit))
        self._jobs[lane] = asyncio.create_task(self._guard(lane, job), name=lane)

    def cancel(self, *lanes: str) -> None:
        for lane in lanes:
            self._drop(lane)

    def _drop(self, lane: str, spared: int = 0) -> None:
        if job := self._jobs.pop(lane, None):
            job.cancel()
            self._lanes[lane].interrupt(spared)

    def running(self, lane: str) -> bool:
        return lane in self._jobs

    def close(self) -> None:
        self._closed = True
        self.cancel(*self._jobs)

    async def idle(self) -> None:
        """Wait until no job is left."""
        while self._jobs:
            await asyncio.wait(list(self._jobs.values()))

    async def thread(self, function: Callable[..., T], *arguments: Any) -> T:
        """From inside a job: call the function on a worker thread."""
        job = asyncio.current_task()
        lane, signal = self._lanes[job.get_name() if job else ""], threading.Event()
        if job and job.cancelling():  # by itself, so that nothing would be left to stop the call
            await asyncio.sleep(0)
        await lane.slots.acquire()

        def release(call: asyncio.Future) -> None:
            lane.calls.remove(signal)
            lane.slots.release()
            if not call.cancelled():
                call.exception()  # an abandoned call's failure concerns nobody

        lane.calls.append(signal)
        call = workers.call(signal, function, *arguments)
        call.add_done_callback(release)
        return await asyncio.shield(call)

    async def each(self, results: Iterator[T]) -> AsyncIterator[T]:
        """Advance a generator on worker threads. It can be cancelled wherever it yields."""
        while (result := await self.thread(next, results, _END)) is not _END:
            yield result

    async def _guard(self, lane: str, job: Callable[[], Awaitable[None]]) -> None:
        try:
            await job()
        except Exception as error:
            self._on_failure(explain(error))
        finally:
            if self._jobs.get(lane) is asyncio.current_task():
                del self._jobs[lane]
                self._lanes[lane].interrupt()

    async def _finish(self, lane: str, job: Callable[[], Awaitable[None]]) -> None:
        self._lanes.clear()  # they belong to the previous loop
        self.start(lane, job)
        await self.idle()
