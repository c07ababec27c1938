"""Spreading a kernel over the cores, safely from any number of calling threads."""

import os
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from functools import cache

from solver.support.cancellation import checkpoint, interruptible
from solver.support.errors import InputError
from solver.support.limits import fits

_WORTH_A_THREAD = 6e5  # vector operations; below this, waking a thread costs more than it saves
_LARGEST_SHARE = 2e8  # keeps the threads level, and the work open to cancelling


def thread_count() -> int:
    """ABERTH_THREADS, or the number of cores that this process may use."""
    if setting := os.environ.get("ABERTH_THREADS"):
        if not setting.isdecimal() or int(setting) < 1:
            raise InputError(f"ABERTH_THREADS must be a positive whole number, not {setting!r}.")
        return int(setting)
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@cache
def _pool(process: int, workers: int) -> ThreadPoolExecutor:
    """One pool for each process, since threads do not survive a fork."""
    return ThreadPoolExecutor(workers, thread_name_prefix="aberth")


def in_parallel(task: Callable[[int, int], None], count: int, cost: float, room: int = 0) -> None:
    """Call task(first, last) on ranges that cover `count` items, each of the given cost.

    The caller works too, and never waits for a helper that is busy with someone else's problem.
    `room` is the bytes that each thread takes.
    """
    checkpoint()
    work = count * cost
    if work < _WORTH_A_THREAD:
        task(0, count)
        return
    threads = min(thread_count(), count)
    while threads > 1 and not fits(2 * threads * room):  # half is left for all else
        threads -= 1
    shares = min(count, threads * (1 + int(work / (threads * _LARGEST_SHARE))))
    ranges = deque((count * s // shares, count * (s + 1) // shares) for s in range(shares))

    def drain() -> None:
        while True:
            checkpoint()
            try:
                share = ranges.popleft()
            except IndexError:
                return
            task(*share)

    def share_out() -> None:
        helpers = [_pool(os.getpid(), thread_count() - 1).submit(drain) for _ in range(threads - 1)]
        try:
            drain()
        finally:
            ranges.clear()
            for started in [future for future in helpers if not future.cancel()]:
                started.result()

    if cost > _LARGEST_SHARE:  # even one item keeps a user waiting
        interruptible(share_out)
    else:
        share_out()
