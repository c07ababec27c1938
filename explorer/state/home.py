"""Where a visitor's state may change: on one event loop, whichever thread the news arrives on."""

import asyncio
import logging
from collections import deque
from collections.abc import Callable
from contextvars import Context
from typing import Any

import panel as pn
from panel.io.state import set_curdoc

from explorer.internals.server import send_queued_messages

Action = Callable[[], None]

_log = logging.getLogger(__name__)
_QUEUE_CHECK = 0.05  # seconds after the last turn, by when the socket is usually free again


def running_loop() -> asyncio.AbstractEventLoop | None:
    try:
        return asyncio.get_running_loop()
    except RuntimeError:
        return None


class Home:
    """A notebook's is the loop on which it was made. A script has none, and acts at once."""

    def __init__(self) -> None:
        self._loop = running_loop()

    @property
    def here(self) -> bool:
        return not (self._loop and self._loop.is_running()) or running_loop() is self._loop

    def require(self) -> None:
        if not self.here:
            raise RuntimeError("A visitor's state was changed off its loop. Use `Home.call`.")

    def call(self, action: Action) -> None:
        """From any thread. Actions run in the order given."""
        if self._loop and not self.here:
            self._loop.call_soon_threadsafe(action)
        else:
            action()

    def close(self) -> None:
        """Drop the actions that have yet to run."""


class ServedHome(Home):
    """Actions wait for the page to load, and then run in turns.

    A turn holds the document's lock, since Bokeh may apply the browser's messages on a thread, and
    all that it changes goes to the browser in one message.
    """

    def __init__(self, document: Any) -> None:
        self._loop = None  # the page may be built on a thread too
        self._document = document
        self._actions: deque[Action] = deque()
        self._turn: asyncio.Task | None = None
        self._sending: asyncio.TimerHandle | None = None
        self._closed = False
        pn.state.onload(self._move_in)

    async def _move_in(self) -> None:
        self._loop = asyncio.get_running_loop()
        self._wake()

    def call(self, action: Action) -> None:
        self._actions.append(action)
        if self._loop:
            # A fresh context, for the caller's may say that it holds the lock.
            self._loop.call_soon_threadsafe(self._wake, context=Context())

    def close(self) -> None:
        self._closed = True
        self._actions.clear()
        if self._sending:
            self._sending.cancel()

    def _wake(self) -> None:
        if self._actions and not (self._turn or self._closed):
            self._turn = asyncio.create_task(self._take_turns())

    async def _take_turns(self) -> None:
        try:
            while self._actions and not self._closed:
                context = self._document.session_context
                if context is None or context.destroyed:
                    return
                await context.with_locked_document(self._act)
        finally:
            self._turn = None

    async def _act(self, document: Any) -> None:
        with set_curdoc(document), pn.io.hold(document):
            while self._actions:
                try:
                    self._actions.popleft()()
                except Exception:
                    _log.exception("An action failed")
        if self._sending:
            self._sending.cancel()
        loop = asyncio.get_running_loop()
        self._sending = loop.call_later(_QUEUE_CHECK, send_queued_messages, document)


def current_home() -> Home:
    document = pn.state.curdoc
    return ServedHome(document) if document and document.session_context else Home()
