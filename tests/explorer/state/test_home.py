"""A visitor's state changes on one loop only, and the server's private corners still work."""

import asyncio
import socket
import threading
from contextlib import asynccontextmanager

import panel as pn
import pytest
from bokeh.document import Document
from panel.io.server import get_server
from panel.util import edit_readonly
from tornado.ioloop import IOLoop

from explorer.internals import server as internals
from explorer.internals.shell import Page
from explorer.runs.problem import Problem
from explorer.serving import page
from explorer.state import workers
from explorer.state.store import Store
from explorer.views.transport import Transport
from solver import gallery
from solver.support.cancellation import Cancelled, checkpoint
from tests.visitor import Visitor


def test_a_click_on_another_thread_is_carried_out_on_the_loop():
    async def main():
        store, threads = Store(), set()
        store.open(Problem.from_gallery(gallery.DEFAULT))
        await store.tasks.idle()
        step = Transport(store).layout[3]
        store.param.watch(lambda *_: threads.add(threading.get_ident()), ["scene", "activity"])
        for _ in range(3):
            await asyncio.to_thread(setattr, step, "clicks", step.clicks + 1)
        await store.tasks.idle()
        assert (store.cursor, threads) == (3, {threading.get_ident()})
        with pytest.raises(RuntimeError, match="off its loop"):
            await asyncio.to_thread(store.step)

    asyncio.run(main())


def test_a_page_does_not_hear_of_the_clicks_of_other_visitors():
    shell, changes = Page(), []
    shell.get_root(Document())
    shell.param.watch(changes.append, "busy")
    with edit_readonly(pn.state):
        pn.state.busy = True
        pn.state.busy = False
    assert changes == []


def test_work_ends_when_its_loop_stops():
    begun, ended = threading.Event(), threading.Event()

    def endless():
        begun.set()
        try:
            while not ended.wait(0.001):
                checkpoint()
        except Cancelled:
            ended.set()

    async def main():
        workers.call(threading.Event(), endless)
        await asyncio.to_thread(begun.wait)
        assert not ended.is_set()

    asyncio.run(main())
    try:
        assert ended.wait(30)
    finally:
        ended.set()


@asynccontextmanager
async def served(monkeypatch):
    """A visitor of a server in this process, and the server's end of its socket."""
    monkeypatch.setattr(page, "prepare_process", lambda: None)
    server = get_server(lambda: page.visit(), address="127.0.0.1", loop=IOLoop.current())
    server.start()
    visitor = await (await Visitor().arrive(f"http://127.0.0.1:{server.port}")).opened()
    (session,) = server.get_sessions()
    (connection,) = session._subscribed_connections
    try:
        yield visitor, session.document, connection._socket
    finally:
        visitor.leave()
        server.unlisten()


def test_messages_leave_without_delay(monkeypatch):
    async def main():
        async with served(monkeypatch) as (_, _, handler):
            tcp = handler.ws_connection.stream.socket
            assert tcp.getsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY)

    asyncio.run(main())


def test_a_message_that_panel_has_overlooked_is_sent(monkeypatch):
    if not internals.OVERLOOKS_ITS_QUEUE:
        pytest.skip("this Panel empties its queue by itself")

    async def main():
        async with served(monkeypatch) as (visitor, document, _):
            with monkeypatch.context() as patch:
                patch.setitem(pn.io.document._WRITE_BLOCK, document, True)
                patch.setattr(pn.io.document, "_dispatch_write_task", lambda *_: None)
                visitor.press("Step")
                await asyncio.sleep(1)
            assert visitor.cursor == 0
            internals.send_queued_messages(document)
            assert pn.io.document._write_tasks[document]
            await visitor.until(lambda: visitor.cursor == 1)

    asyncio.run(main())
