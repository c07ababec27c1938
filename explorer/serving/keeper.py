"""Files kept in the visitor's own browser, for what is too large for an address."""

import asyncio
import secrets
from collections.abc import Callable
from typing import Any

import param

from explorer.base.assets import beside
from explorer.runs.problem import LIMITS
from explorer.state.store import Store
from explorer.widgets.parts import Component
from explorer.widgets.view import View
from solver import InputError

LARGEST = LIMITS.input_bytes * 3 // 2  # the largest upload, in base64


class Locker(Component):
    requests = param.Dict({}, doc="By key: the bytes to keep, as Latin-1, or None to fetch them.")

    _esm = beside(__file__, "keeper.js")


class Keeper(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.layout = Locker(self.hearing(self._hear), width=0)
        self._open: dict[str, tuple[str | None, bytearray, asyncio.Future[bool]]] = {}

    def keep(self, make: Callable[[], bytes], warning: str) -> str:
        """The key under which the file will be. `warning` is shown if it cannot be kept."""
        key = secrets.token_hex(6)

        async def job() -> None:
            with self.store.long_message():
                try:
                    data = await self.store.tasks.thread(make)
                except InputError:
                    data = None
                if not data or len(data) > LARGEST or await self._ask(key, data) is None:
                    self.store.message = warning

        self.store.tasks.start(f"keep {key}", job)
        return key

    async def fetch(self, key: str) -> bytes | None:
        """None if this browser does not have it."""
        return await self._ask(key[:40], None)

    async def _ask(self, key: str, data: bytes | None) -> bytes | None:
        received, done = bytearray(), asyncio.get_running_loop().create_future()
        self._open[key] = data.decode("latin-1") if data else None, received, done
        self.store.painter.request(self._show)
        try:
            return bytes(received) if await done else None
        finally:
            if self._open[key][2] is done:
                del self._open[key]
            self.store.painter.request(self._show)

    def _show(self) -> None:
        self.layout.requests = {key: text for key, (text, _, _) in self._open.items()}

    def _hear(self, message: dict[str, Any]) -> None:
        if message["key"] not in self._open:
            return
        _, received, done = self._open[message["key"]]
        if done.done():
            return
        received += message.get("piece", "").encode("latin-1", "replace")
        if "done" in message or len(received) > LARGEST:
            done.set_result(bool(message.get("done")))
