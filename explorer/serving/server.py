"""Serving the dashboard, to this computer or to a class."""

import hashlib
import os
import signal
import socket
import threading
import webbrowser
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from panel.io.server import get_server
from tornado.ioloop import PeriodicCallback
from tornado.process import task_id
from tornado.web import GZipContentEncoding

from explorer.serving.arrival import Source
from explorer.serving.hosting import prepare_process, share_cores
from explorer.serving.page import visit
from explorer.views.dashboard import TITLE
from solver import InputError
from solver.running import warmup

LOOPBACK = "127.0.0.1"
_EVERYWHERE = ("0.0.0.0", "::")


@dataclass(frozen=True)
class Audience:
    """Who can reach the server."""

    address: str = LOOPBACK
    origins: Sequence[str] = ()  # the names that visitors type, each with or without a port
    processes: int = 1
    password: str | None = None

    def __post_init__(self) -> None:
        if self.address in _EVERYWHERE and not self.origins:
            raise InputError(
                f"--address {self.address} needs --origin, the name that visitors will type, "
                f"such as --origin {socket.gethostname()}. Under any other name the page is blank."
            )
        if self.processes > 1 and not hasattr(os, "fork"):
            raise InputError("This system cannot serve with more than one process.")
        if self.password == "":
            raise InputError("The password is empty.")

    def hosts(self, port: int) -> list[str]:
        """As browsers name them, the first for the class. Behind a proxy the port is the usual."""
        hosts = []
        for origin in self.origins:
            host = origin.split("://")[-1].split("/")[0].lower()
            hosts += [host] if ":" in host else [f"{host}:{port}", host]
        own = [] if self.address in _EVERYWHERE else [self.address]
        return [*hosts, *(f"{name}:{port}" for name in (*own, LOOPBACK, "localhost"))]


class _QuickGzip(GZipContentEncoding):
    GZIP_LEVEL = 1  # it runs on the event loop, and higher levels gain little


def serve(source: Source | None, port: int | None, show: bool, audience: Audience) -> None:
    """Serve until interrupted, on a free port unless one is given."""
    port = _free_port(audience.address, port)
    hosts, parent = audience.hosts(port), os.getpid()
    share_cores(audience.processes)
    prepare_process()
    # With several processes, only the children return from here.
    server = get_server(
        lambda: visit(source, f"http://{hosts[0]}/"),
        address=audience.address,
        port=port,
        websocket_origin=hosts,
        num_procs=audience.processes,
        title=TITLE,
        check_unused_sessions_milliseconds=1000,  # so that a closed tab's work ends soon
        unused_session_lifetime_milliseconds=60_000,  # for pages to load in a crowd
        transforms=[_QuickGzip],
        websocket_compression_level=1,
        **_login(audience.password),
    )
    loop: Any = server.io_loop
    if not task_id():
        print(f"The dashboard is at http://{hosts[0]}/", flush=True)
        if show:
            own = LOOPBACK if audience.address in _EVERYWHERE else audience.address
            loop.add_callback(webbrowser.open, f"http://{own}:{port}/")
    if os.getpid() != parent:  # a parent that is killed does not take its children along
        PeriodicCallback(lambda: None if os.getppid() == parent else loop.stop(), 500).start()
    signal.signal(signal.SIGINT, lambda *_: loop.asyncio_loop.call_soon_threadsafe(loop.stop))
    threading.Thread(target=warmup.warm_up, daemon=True).start()
    server.start()
    loop.start()


def _login(password: str | None) -> dict[str, Any]:
    if password is None:
        return {}
    # The same secret after a restart, so that pages come back without asking again.
    secret = hashlib.pbkdf2_hmac("sha256", password.encode(), b"aberth-explorer", 200_000)
    return {
        "basic_auth": {"visitor": password},  # a bare string might be taken for a file's name
        "cookie_secret": secret.hex(),
        "login_template": str(Path(__file__).with_name("login.html")),
    }


def _free_port(address: str, port: int | None) -> int:
    try:
        family = socket.AF_INET6 if ":" in address else socket.AF_INET
        with socket.create_server((address, port or 0), family=family) as probe:
            return probe.getsockname()[1]
    except OSError as error:
        where = f"{address}, port {port}" if port else address
        cause = "no such host" if isinstance(error, socket.gaierror) else error.strerror
        raise OSError(f"Cannot serve on {where}: {str(cause).partition(' (')[0]}.") from None
