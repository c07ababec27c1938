"""A visitor without a browser: just enough of Bokeh's protocol to click and to see."""

import asyncio
import itertools
import json
import re
import time
from base64 import b64decode
from contextlib import closing
from gzip import decompress
from urllib.parse import urljoin

import numpy as np
from tornado.httpclient import AsyncHTTPClient, HTTPRequest
from tornado.websocket import websocket_connect

PATIENCE = 120  # seconds


class Visitor:
    """`cursor`, `points` and `errors` are what a page would show."""

    def __init__(self):
        self.cursor = self.points = None
        self.errors, self.downloaded = [], 0
        self._models, self._serial, self._news = {}, itertools.count(), asyncio.Event()

    async def arrive(self, address, query=""):
        """Load the page from a server that `running` has started."""
        assert address.startswith("http://127.0.0.1:")
        page = await self._fetch(f"{address}?{query}")
        html = (decompress(page) if page.startswith(b"\x1f\x8b") else page).decode()
        await self._fetch_scripts(address, re.findall(r'(?:src|href)="(static/[^"]+)"', html))
        token = re.search(r'"token":\s*"([^"]+)"', html)[1]
        self._socket = await websocket_connect(
            HTTPRequest(f"ws{address[4:]}/ws", connect_timeout=PATIENCE, request_timeout=PATIENCE),
            subprotocols=["bokeh", token],
            max_message_size=2**28,
            compression_options={},
        )
        self._socket.protocol.set_nodelay(True)  # as browsers do
        await self._receive()  # ACK
        self._send("PULL-DOC-REQ", {})
        while (message := await self._receive())[0] != "PULL-DOC-REPLY":
            pass
        self._collect(message[1])
        bundles = {m["esm"] for m in self._models.values() if m.get("bundle") == "url"}
        await self._fetch_scripts(address, bundles)
        self._listener = asyncio.create_task(self._listen())
        self._event("document_ready", {})
        return self

    async def _fetch(self, url):
        patience = {"connect_timeout": PATIENCE, "request_timeout": PATIENCE}
        with closing(AsyncHTTPClient(force_instance=True)) as client:
            headers = {"Accept-Encoding": "gzip"}
            response = await client.fetch(
                url, headers=headers, decompress_response=False, **patience
            )
        self.downloaded += len(response.body)
        return response.body

    async def _fetch_scripts(self, address, paths):
        for url in (urljoin(address, path) for path in paths):
            assert url.startswith("http://127.0.0.1:")
            await self._fetch(url)

    def leave(self):
        self._listener.cancel()
        self._socket.close()

    def press(self, label):
        """A button, by the label that it had when the page was loaded."""
        button = next(
            key
            for key, attributes in self._models.items()
            if "bundle" in attributes and self._data(attributes).get("label") == label
        )
        self._event("dom_event", {"model": {"id": button}, "node": "click", "data": {}})

    async def until(self, condition):
        async with asyncio.timeout(PATIENCE):
            while not condition():
                assert not self.errors, self.errors
                self._news.clear()
                await self._news.wait()

    async def opened(self):
        await self.until(lambda: self.points is not None)
        self.cursor = self.cursor or 0
        return self

    def has(self, name):
        """Whether the page has a Bokeh model of this name."""
        return any(attributes.get("name") == name for attributes in self._models.values())

    async def go(self, label, cursor):
        """Press a button, and give the seconds until this iteration arrives."""
        start = time.perf_counter()
        self.press(label)
        await self.until(lambda: self.cursor == cursor)
        return time.perf_counter() - start

    def _data(self, attributes):
        return self._models.get(attributes.get("data", {}).get("id"), {})

    def _collect(self, value):
        if isinstance(value, dict):
            if value.get("type") == "object" and "id" in value:
                self._models[value["id"]] = attributes = value.get("attributes", {})
                if attributes.get("name") == "approximations":
                    self._source = attributes["data_source"]["id"]
            value = list(value.values())
        if isinstance(value, list):
            for item in value:
                self._collect(item)

    def _send(self, kind, content):
        for part in ({"msgid": str(next(self._serial)), "msgtype": kind}, {}, content):
            self._socket.write_message(json.dumps(part))

    def _event(self, name, values):
        entries = {"type": "map", "entries": list(values.items())}
        data = {"type": "event", "name": name, "values": entries}
        event = {"kind": "MessageSent", "msg_type": "bokeh_event", "msg_data": data}
        self._send("PATCH-DOC", {"events": [event]})

    async def _receive(self):
        read = self._socket.read_message
        header, _, content = [json.loads(await read()) for _ in range(3)]
        buffers = {}
        for _ in range(header.get("num_buffers", 0)):
            key = json.loads(await read())["id"]
            buffers[key] = await read()
        return header["msgtype"], content, buffers

    async def _listen(self):
        try:
            while True:
                kind, content, buffers = await self._receive()
                assert kind != "ERROR", content
                for event in content.get("events", ()):
                    self._apply(event, buffers)
                self._news.set()
        except Exception as error:
            self.errors.append(repr(error))
            self._news.set()

    def _apply(self, event, buffers):
        model, new = event.get("model", {}).get("id"), event.get("data", event.get("new"))
        self._collect(new)
        if model == self._source:
            columns = dict(new["entries"])
            x, y = (_array(columns[name], buffers) for name in "xy")
            self.points = x + 1j * y
        elif event.get("attr") == "state":
            self.cursor = dict(new["entries"]).get("cursor", self.cursor)
        elif (
            event.get("attr") == "text"
            and new
            and self._models.get(model, {}).get("tone") == "error"
        ):
            self.errors.append(new)


def _array(column, buffers):
    data = column["array"]["data"]
    raw = buffers[data["id"]] if isinstance(data, dict) else decompress(b64decode(data))
    return np.frombuffer(raw, column["dtype"])
