"""FLINT's working precision, which is one setting for the whole process."""

import os
import threading
from collections.abc import Iterator
from contextlib import contextmanager

from solver.support.cancellation import holding

MOST_BITS = 2**20  # of the working precision
_lock = threading.RLock()

if hasattr(os, "register_at_fork"):  # the thread that holds the lock would not be in the child
    os.register_at_fork(
        before=_lock.acquire, after_in_parent=_lock.release, after_in_child=_lock._at_fork_reinit
    )


class OutOfReach(Exception):
    """The work needs more precision, or more steps, than it may take."""


@contextmanager
def working_precision(bits: int) -> Iterator[None]:
    """Other threads of the solver wait meanwhile, so keep the block short. It can be cancelled."""
    import flint

    if bits > MOST_BITS:
        raise OutOfReach
    with holding(_lock):
        before = flint.ctx.prec
        try:
            flint.ctx.prec = bits
            yield
        finally:
            flint.ctx.prec = before
