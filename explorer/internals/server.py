"""Faults of a served page that no public interface cures."""

from typing import Any

import panel as pn
from bokeh.settings import settings
from panel.io.document import schedule_write_events
from panel.io.resources import LOCAL_DIST

PANEL = tuple(map(int, pn.__version__.split(".")[:2]))
# Up to this release, Panel can overlook a message that it queued while the socket was busy.
OVERLOOKS_ITS_QUEUE = PANEL < (1, 11)


def send_queued_messages(document: Any) -> None:
    """Or the last picture could stay stale until the next. An empty write sends the queue."""
    if OVERLOOKS_ITS_QUEUE:
        schedule_write_events(document, [], [])


def send_without_delay(session: Any) -> None:
    """A message is several small writes, and TCP would hold all but the first for up to 40 ms."""
    for connection in list(session._subscribed_connections):
        if getattr(connection._socket, "ws_connection", None):  # Tornado's, and still open
            connection._socket.set_nodelay(True)


def use_own_style_sheets(document: Any) -> None:
    """Panel names a CDN until it has rendered a session's HTML.

    It never does if the page came from one process and its socket reaches another.
    """
    if settings.resources(default="server") == "server":
        document.template_variables.setdefault("dist_url", LOCAL_DIST)
