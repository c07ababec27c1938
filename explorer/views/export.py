"""The Export menu of the header."""

import asyncio
import base64
from typing import Any, ClassVar

import param

from explorer import downloads
from explorer.canvas import script
from explorer.store import Store
from explorer.tasks import explain
from explorer.views.base import View, variables
from explorer.views.parts import Part
from solver.support.limits import byte_count

_QUEUED = "Waiting for other visitors’ exports…"


class DownloadMenu(Part):
    status = param.Dict({"text": "", "busy": False})
    delivery = param.Dict({}, doc="A file's name, kind and base64, until the browser has it.")

    _esm = script("elements.js") + script("export.js")
    _stylesheets: ClassVar = [script("dialog.css")]


class ExportMenu(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.layout = DownloadMenu(self.hearing(self._hear), width=76, align="center")
        self._delivered, self._received = 0, asyncio.Event()
        self.follow(lambda: setattr(self.layout, "styles", variables(self.palette)), "dark")

    def _send(self, **values: Any) -> None:
        self.store.painter.request(lambda: self.layout.param.update(**values))

    def _say(self, text: str, busy: bool = False, failed: bool = False) -> None:
        self._send(status={"text": text, "busy": busy, "failed": failed})

    def _hear(self, kind: Any) -> None:
        if kind == "received":
            self._send(delivery={})
            self._received.set()
        elif kind == "cancel":
            self.store.tasks.cancel("export")
            self._say("")
        elif kind in downloads.KINDS and self.store.track:
            self._make(kind)

    def _make(self, kind: str) -> None:
        name, work = downloads.file_name(self.store, kind), downloads.download(self.store, kind)

        async def make() -> None:
            async with downloads.QUOTAS[kind].place(lambda: self._say(_QUEUED, busy=True)):
                async for item in self.store.tasks.each(work):
                    if isinstance(item, str):
                        self._say(f"Making {name}: {item}…", busy=True)
                    else:
                        self._deliver(name, kind, item)

        async def job() -> None:
            try:
                with self.store.long_message():
                    self._received = asyncio.Event()
                    await make()
                    await self._received.wait()
            except Exception as error:  # said in the menu, so that the run plays on
                self._say(explain(error), failed=True)

        self._say(f"Making {name}…", busy=True)
        self.store.tasks.start("export", job)

    def _deliver(self, name: str, kind: str, data: bytes) -> None:
        self._delivered += 1
        text = base64.b64encode(data).decode()
        self._send(delivery={"serial": self._delivered, "name": name, "kind": kind, "data": text})
        self._say("" if kind == "py" else f"Downloaded {name}, {byte_count(len(data))}.")
