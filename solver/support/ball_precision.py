"""FLINT's working precision, which is one setting for the whole process."""

import os
import threading
from functools import cache
from typing import Any

from solver.support.cancellation import acquire

MOST_BITS = 2**20  # of the working precision
_lock: Any = threading.RLock()

if hasattr(os, "register_at_fork"):  # the thread that holds the lock would not be in the child
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock._at_fork_reinit
    )


class OutOfReach(Exception):
    """The work needs more precision, or more steps, than it may take."""


class working_precision:
    """Other threads of the solver wait meanwhile, so keep the block short. It can be cancelled.

    A class, since a generator would cost as much as most of the blocks.
    """

    def __init__(self, bits: int) -> None:
        if bits > MOST_BITS:
            raise OutOfReach
        self._bits, self._context = bits, _context()

    def __enter__(self) -> None:
        acquire(_lock)
        self._before = self._context.prec
        self._context.prec = self._bits

    def __exit__(self, *error: object) -> None:
        self._context.prec = self._before
        _lock.release()


@cache
def _context() -> Any:
    import flint

    return flint.ctx
