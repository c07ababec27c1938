"""How much memory this process could take at most."""

import math
import os
from contextlib import suppress
from pathlib import Path

_SURELY_THERE = 2**28  # bytes, for which it is not worth asking the system
_CONTAINER_LIMITS = ("/sys/fs/cgroup/memory.max", "/sys/fs/cgroup/memory/memory.limit_in_bytes")


def memory_limit() -> float:
    """In bytes: the least of the machine's, a container's and the process's. ∞ if none is known.

    What is free at the moment does not count, so that a problem always takes the same path.
    """
    limits = [math.inf]
    with suppress(AttributeError, ValueError, OSError):
        limits.append(os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE"))
    for path in _CONTAINER_LIMITS:
        with suppress(ValueError, OSError):
            limits.append(int(Path(path).read_text(encoding="ascii")))
    with suppress(ImportError):
        import resource

        limits.append(resource.getrlimit(resource.RLIMIT_AS)[0])
    return min(limit for limit in limits if limit > 0)


def fits(needed: float) -> bool:
    return needed <= _SURELY_THERE or needed <= memory_limit()
