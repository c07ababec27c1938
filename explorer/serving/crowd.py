"""When a class arrives at once, everyone gets the plane before anyone gets the rest."""

import asyncio
import time

from explorer.state.store import Store

LULL = 1.0  # seconds without another arrival, after which the crowd is through
LONGEST_WAIT = 20.0  # seconds; a steady stream of arrivals must not keep the panels away
TURN = 0.4  # seconds between two visitors' controls, so that clicks get through meanwhile

_latest = _next_turn = -LULL


def is_arriving() -> bool:
    return time.monotonic() < _latest + LULL


def note_arrival() -> float:
    """When a page is built, and when it has loaded. Gives the time of this call."""
    global _latest
    _latest = time.monotonic()
    return _latest


def _wait_for_turn() -> float:
    global _next_turn
    now = time.monotonic()
    turn = max(now, _next_turn)
    _next_turn = turn + TURN
    return turn - now


def make_way(store: Store, built: float) -> None:
    """For a page that has just loaded, if it was built in a crowd, or another has come since."""

    async def job() -> None:
        deadline = time.monotonic() + LONGEST_WAIT
        while time.monotonic() < min(deadline, _latest + LULL):
            await asyncio.sleep(LULL / 4)
        await asyncio.sleep(_wait_for_turn())
        store.crowded = False

    store.crowded |= _latest != built
    note_arrival()
    if store.crowded:
        store.tasks.start("crowd", job)
