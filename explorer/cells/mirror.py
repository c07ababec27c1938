"""Keeps a document in the kernel equal to its copy on one page. notebook.js is the other end."""

import asyncio
from collections.abc import Callable
from typing import Any

from bokeh.document import Document
from bokeh.document.events import DocumentChangedEvent, DocumentPatchedEvent

from explorer.cells import wire

LONGEST_BACKLOG = 50  # patches; a page that is further behind gets the whole document


class _UnheldDocument(Document):
    """Panel drops the changes that it has held back in a document without a server."""

    def hold(self, policy: Any = "combine") -> None:
        """A Mirror gathers them itself."""


def document_of(viewable: Any) -> Document:
    document = _UnheldDocument()
    document.add_root(viewable.get_root(document))
    return document


class Mirror:
    """Its methods belong on the kernel's event loop. A page that connects replaces the last one.

    The last one learns that at its next ping: it may be gone, and JupyterLab logs an error for a
    message to nobody. Patches are numbered, so that a page can tell when it has missed one.
    """

    def __init__(self, document: Document, on_change: Callable[[], None]) -> None:
        self._document, self._on_change = document, on_change
        self._loop = asyncio.get_running_loop()
        self._comm: Any = None
        self._events: list[DocumentPatchedEvent] = []
        self._serial = 0
        self._kinds = wire.component_kinds()
        self._backlog: list[Any] | None = []  # every patch so far, until the first page connects
        document.on_change(self._note)

    def state(self) -> dict[str, Any]:
        self._flush()
        return {"document": wire.whole(self._document), "serial": self._serial}

    def connect(self, comm: Any, serial: int | None) -> None:
        """`serial` is that of the state which the page has."""
        self._flush()
        if self._backlog is None or serial is None:
            comm.send({"kind": "state", **self.state()})
        else:
            comm.send(
                {"kind": "backlog", "patches": self._backlog[serial:], "serial": self._serial}
            )
        self._comm, self._backlog = comm, None

    def receive(self, comm: Any, message: dict[str, Any]) -> None:
        if comm is not self._comm:
            comm.send({"kind": "moved"})
        elif message["kind"] == "ping":
            comm.send({"kind": "pong", "serial": self._serial})
        else:
            self._document.apply_json_patch(message["patch"], setter=self)  # type: ignore[arg-type]

    def close(self) -> None:
        self._document.remove_on_change(self._note)
        self._events.clear()

    def _note(self, event: DocumentChangedEvent) -> None:
        if isinstance(event, DocumentPatchedEvent) and event.setter is not self:
            self._events.append(event)
            self._loop.call_soon_threadsafe(self._flush)

    def _flush(self) -> None:
        events, self._events = self._events, []
        if not events:
            return
        self._serial += 1
        if self._kinds != (kinds := wire.component_kinds()):
            self._kinds, self._backlog = kinds, None
            if self._comm:
                self._comm.send({"kind": "state", **self.state()})
        elif self._comm:
            patch = wire.patch(self._document, events)
            self._comm.send({"kind": "patch", "patch": patch, "serial": self._serial})
        elif self._backlog is not None and len(self._backlog) < LONGEST_BACKLOG:
            self._backlog.append(wire.patch(self._document, events))
        else:
            self._backlog = None
        self._on_change()
