"""What the server's log keeps."""

import asyncio
import gc
import logging

from tornado.websocket import WebSocketClosedError

from explorer.serving.hosting import _is_worth_logging


def test_a_tab_that_closes_during_a_message_is_no_fault_but_other_lost_errors_are(caplog):
    async def fail(error):
        raise error

    async def main():
        await asyncio.wait(
            [asyncio.create_task(fail(e())) for e in (WebSocketClosedError, KeyError)]
        )

    with caplog.at_level(logging.ERROR, "asyncio"):
        asyncio.run(main())
        gc.collect()
    assert [entry.exc_info[0] for entry in filter(_is_worth_logging, caplog.records)] == [KeyError]
