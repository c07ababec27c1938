"""A heartbeat, by which the page knows that it has lost the server, says so, and comes back."""

import asyncio

import param

from explorer.base.assets import beside
from explorer.state.store import Store
from explorer.widgets.parts import Component
from explorer.widgets.view import View

BEAT = 1.5  # seconds. The page speaks up after 4 s of silence


class Lifeline(Component):
    beat = param.Integer(0)
    sending = param.Boolean(False, doc="A large file may hold up the beats for long.")

    _esm = beside(__file__, "connection.js")


class Connection(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.layout = Lifeline(width=0)
        self.follow(lambda: setattr(self.layout, "sending", bool(store.sending)), "sending")

    def start(self) -> None:
        async def job() -> None:
            while True:
                self.store.painter.request(self._beat)
                await asyncio.sleep(BEAT)

        self.store.tasks.start("heartbeat", job)

    def _beat(self) -> None:
        self.layout.beat += 1
