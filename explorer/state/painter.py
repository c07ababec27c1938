"""When views redraw: once for each burst of changes."""

import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import Any

import panel as pn

from explorer.state.home import Home
from explorer.state.tasks import explain


class Painter:
    """In a served page, redraws wait for the visitor's next turn. Elsewhere they happen at once."""

    def __init__(self, home: Home, on_failure: Callable[[str], None]) -> None:
        self._home, self._on_failure = home, on_failure
        self._pending: dict[Callable[[], None], None] = {}
        self._scheduled = self._paused = False
        self._thread: int | None = None
        self.roots: list[Any] = []  # what a notebook shows

    @property
    def painting(self) -> bool:
        """Whether the caller is inside a redraw, so that a widget's change is not the visitor's."""
        return self._thread == threading.get_ident()

    def request(self, redraw: Callable[[], None]) -> None:
        self._home.require()
        self._pending[redraw] = None
        self._schedule()

    def prime(self, redraw: Callable[[], object]) -> None:
        """Draw at once: in answer to input, or so that a new view arrives complete."""
        with self._at_work():
            redraw()
        self._schedule()

    def wait(self) -> None:
        """Keep redraws until `resume`: what a notebook sends before its output shows is lost."""
        self._paused = True

    def resume(self) -> None:
        self._paused = False
        self._schedule()

    def close(self) -> None:
        self._pending.clear()
        self._paused = True

    def _schedule(self) -> None:
        if self._pending and not (self._scheduled or self._paused or self.painting):
            self._scheduled = True
            self._home.call(self._paint)

    @contextmanager
    def _at_work(self) -> Iterator[None]:
        before, self._thread = self._thread, threading.get_ident()
        try:
            yield
        finally:
            self._thread = before

    def _paint(self) -> None:
        self._scheduled = False
        failed = set()
        with self._at_work():
            while self._pending:
                redraw = next(iter(self._pending))
                del self._pending[redraw]
                try:
                    if redraw not in failed:
                        redraw()
                except Exception as error:
                    failed.add(redraw)
                    self._on_failure(explain(error))
        pn.io.push_notebook(*self.roots)
