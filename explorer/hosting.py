"""What a process does once so as to serve many visitors, and how it sees one of them leave."""

import asyncio
import gc
import os
import sys
from contextlib import suppress
from functools import cache
from typing import Any

from bokeh.settings import settings

from solver.threads import thread_count

GRACE = 4  # seconds without a connection, after which a visitor has left


@cache
def prepare_process() -> None:
    # A thread that wants the interpreter waits this long, each time, for one that runs Python.
    sys.setswitchinterval(0.001)
    # The event loop serves everyone, so one visitor's large problem must leave it a core.
    os.environ.setdefault("ABERTH_THREADS", str(max(1, thread_count() - 1)))
    # Panel probes for attributes at every update, and Bokeh would seek a spelling hint for each.
    settings.perform_error_diagnostics.set_value(False)
    # A full collection halts everyone. It need not look at the libraries again.
    gc.collect()
    gc.freeze()


def welcome(context: Any) -> None:
    """For a session whose page has loaded."""
    # A message is several small writes, and TCP would hold all but the first for up to 40 ms.
    for connection in getattr(context.session, "_subscribed_connections", ()):
        with suppress(AttributeError, AssertionError):  # not Tornado's socket, or closed already
            connection._socket.set_nodelay(True)
    _expire_when_left(context)


def _expire_when_left(context: Any, absent: int = 0) -> None:
    """Have the server discard a session, once connected, soon after its tab has closed.

    Bokeh's own lifetime cannot be that short: it must also cover the loading of a page.
    """
    session = context.session
    if session is None or session.destroyed:
        return
    absent = 0 if session.connection_count else absent + 1
    if absent >= GRACE:
        session.request_expiration()
    else:
        asyncio.get_running_loop().call_later(1, _expire_when_left, context, absent)
