"""What a process does once so as to serve many visitors, and how it sees one of them leave."""

import asyncio
import gc
import logging
import os
import sys
import warnings
from functools import cache
from typing import Any

from bokeh.settings import settings
from tornado.websocket import WebSocketClosedError

from explorer.internals.server import send_without_delay
from solver.planning import costs
from solver.support.threads import thread_count

YOUNG_OBJECTS = 100_000  # between two collections; a page makes about as many
LARGEST_AUTOMATIC = 3000  # n·k, for a linearization that the cost model chooses
GRACE = 4  # seconds without a connection, after which a visitor has left


@cache
def prepare_process() -> None:
    # A thread that wants the interpreter waits this long, each time, for one that runs Python.
    sys.setswitchinterval(0.001)
    share_cores(1)
    costs.largest_order = LARGEST_AUTOMATIC
    # Panel probes for attributes at every update, and Bokeh would seek a spelling hint for each.
    settings.perform_error_diagnostics.set_value(False)
    # Checking each finished page again, and collecting garbage while it is built, cost a fifth.
    settings.perform_document_validation.set_value(False)
    gc.set_threshold(YOUNG_OBJECTS)
    # BokehJS 3.10 spells out a control that was added later, the first time it is clicked.
    warnings.filterwarnings("ignore", "reference already known")
    for name in ("asyncio", "panel.util"):
        logging.getLogger(name).addFilter(_is_worth_logging)
    # A full collection halts everyone. It need not look at the libraries again.
    gc.collect()
    gc.freeze()


def _is_worth_logging(entry: logging.LogRecord) -> bool:
    """Not a tab that closed in the middle of a message, nor Panel's own reading of the address.

    That is never used, and takes a typed matrix for a broken list.
    """
    has_left = entry.exc_info and isinstance(entry.exc_info[1], WebSocketClosedError)
    return not has_left and "of query parameter" not in entry.getMessage()


def share_cores(processes: int) -> None:
    """An event loop serves many, so one visitor's large problem must leave each loop a core."""
    os.environ.setdefault("ABERTH_THREADS", str(max(1, thread_count() - processes)))


def welcome(context: Any) -> None:
    """For a session whose page has loaded."""
    send_without_delay(context.session)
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
