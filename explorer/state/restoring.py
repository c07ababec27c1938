"""Between the store and an Exploration: taking one from it, and putting one back."""

from collections.abc import Awaitable, Callable
from typing import Any

from explorer.saving.exploration import Exploration, Pinned
from explorer.state.store import COMPILING, Store
from solver.running import warmup


def snapshot(store: Store) -> Exploration:
    pins = tuple(Pinned(pin.name, pin.options, tuple(pin.edits)) for pin in store.pins)
    edits = store.track.run.edits
    return Exploration(store.problem, store.options, edits, pins, store.clock, store.view())


def load(
    store: Store,
    read: Callable[[], Exploration | None],
    otherwise: Callable[[], None] | None = None,
) -> None:
    """Call `read` on a thread, and show what it gives. Opening anything else cancels it.

    `otherwise` is called if it gives nothing.
    """

    async def job() -> None:
        if exploration := await store.tasks.thread(read):
            restore(store, exploration)
        else:
            store.waiting = ""
            if otherwise:
                otherwise()

    begin_reading(store, job)


def begin_reading(store: Store, job: Callable[[], Awaitable[None]]) -> None:
    store.pause()
    store.param.update(waiting="Reading…" if warmup.is_warm() else COMPILING, message="")
    store.tasks.start("open", job)


def restore(store: Store, exploration: Exploration) -> None:
    """The run opens at its start and is then stepped, so that a far cursor can be interrupted."""
    view = dict(exploration.view)
    turn = view.pop("turn", 0)

    def opened(event: Any) -> None:
        if event.new:
            return
        store.param.unwatch(watcher)
        if store.problem is exploration.problem and not store.message:
            store.message = "\n".join(exploration.complaints[:6])
            if exploration.cursor or turn:
                store.seek(exploration.cursor, min(turn, len(store.scene.iterate.points)))

    watcher = store.param.watch(opened, "waiting")
    pins = exploration.pins
    store.open(exploration.problem, exploration.options, exploration.edits, 0, pins, **view)
