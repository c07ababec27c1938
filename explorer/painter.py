"""When views redraw: once for each burst of changes, and in one message to the browser."""

import asyncio
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
from panel.io.document import schedule_write_events
from panel.io.state import set_curdoc

from explorer.tasks import explain


class Painter:
    """In a served page, redraws wait for the next tick, which holds the document's lock.

    Anywhere else they happen at once.
    """

    def __init__(self, on_failure: Callable[[str], None]) -> None:
        self._on_failure = on_failure
        document = pn.state.curdoc
        self._document = document if document and document.session_context else None
        self._pending: dict[Callable[[], None], None] = {}
        self._waiting = self._document is not None
        self._flushing: asyncio.TimerHandle | None = None
        self.painting = False
        self.roots: list[Any] = []  # what a notebook shows
        if self._document:
            pn.state.onload(self._schedule)

    def request(self, redraw: Callable[[], None]) -> None:
        self._pending[redraw] = None
        if not self._waiting and not self.painting:
            self._schedule()

    def prime(self, redraw: Callable[[], None]) -> None:
        """Draw a view that is not on the page yet, so that it arrives complete."""
        painting, self.painting = self.painting, True
        try:
            redraw()
        finally:
            self.painting = painting
        if self._pending and not painting:
            self.request(next(iter(self._pending)))

    def wait(self) -> None:
        """Keep redraws until `resume`: what a notebook sends before its output shows is lost."""
        self._waiting = True

    def resume(self) -> None:
        if self._waiting and not self._document:
            self._waiting = False
            self._schedule()

    def close(self) -> None:
        self._pending.clear()
        if self._flushing:
            self._flushing.cancel()
        self._waiting = True

    def _schedule(self) -> None:
        if self._document:
            self._waiting = True
            self._document.add_next_tick_callback(self._paint_page)
        else:
            self._paint()
            pn.io.push_notebook(*self.roots)

    def _paint_page(self) -> None:
        assert self._document
        self._waiting = False
        with set_curdoc(self._document), pn.io.hold(self._document):
            self._paint()
        # Panel queues a message while the socket is busy, and can then overlook it until the next
        # one comes, which would leave the last picture stale. An empty write sends the queue.
        if self._flushing:
            self._flushing.cancel()
        flush = partial(schedule_write_events, self._document, [], [])
        self._flushing = asyncio.get_running_loop().call_later(0.05, flush)

    def _paint(self) -> None:
        self.painting = True
        failed = set()
        try:
            while self._pending:
                redraw = next(iter(self._pending))
                del self._pending[redraw]
                try:
                    if redraw not in failed:
                        redraw()
                except Exception as error:
                    failed.add(redraw)
                    self._on_failure(explain(error))
        finally:
            self.painting = False
