"""Serving the dashboard on this computer."""

import socket
from collections.abc import Sequence

import panel as pn

from explorer.page import visit
from explorer.saving import sources
from explorer.views.dashboard import TITLE

ADDRESS = "127.0.0.1"


def serve(
    files: Sequence[str] = (), port: int | None = None, show: bool = True, order: str | None = None
) -> None:
    """Serve until interrupted, on a free port unless one is given. Bad files raise InputError."""
    if files:
        sources.from_paths(files, order)
    port = port or _free_port()
    pn.serve(
        lambda: visit(files, order),
        address=ADDRESS,
        port=port,
        websocket_origin=[f"{ADDRESS}:{port}", f"localhost:{port}"],
        show=show,
        title=TITLE,
        check_unused_sessions_milliseconds=1000,  # so that a closed tab's work ends soon
        unused_session_lifetime_milliseconds=60_000,  # for pages to load in a crowd
    )


def _free_port() -> int:
    with socket.socket() as probe:
        probe.bind((ADDRESS, 0))
        return probe.getsockname()[1]
