"""Following a slider: the latest value is solved next, and those in between are dropped."""

from collections.abc import Mapping
from functools import partial
from typing import Any

from explorer.runs.preview import Preview, preview
from explorer.runs.problem import Problem
from explorer.state.store import SLIDER_LANE, Store
from solver import InputError, Iterate


class Varying:
    def __init__(self, store: Store) -> None:
        self._store = store
        self._wanted: Mapping[str, float] | None = None

    def hold(self, values: Mapping[str, float]) -> None:
        self._wanted = values
        if self._store.track and not self._store.tasks.running(SLIDER_LANE):
            self._store.pause()
            self._store.tasks.start(SLIDER_LANE, self._follow)

    def release(self, values: Mapping[str, float], keep_view: bool = True) -> None:
        """Open the problem at these values: one step of the browser's Back."""
        store, self._wanted = self._store, None
        if not store.track:
            return
        store.tasks.cancel(SLIDER_LANE)
        view: dict[str, Any] = {"projection": store.projection, "window": store.window}
        options = self._options()
        store.open(
            partial(store.problem.varied, values),
            None if options == store.problem.options else options,  # a new size may need its own
            cursor=_END if store.scene.final and keep_view else 0,
            **(view if keep_view else {}),
        )

    def _options(self) -> dict[str, Any]:
        """Given points do not fit another problem."""
        return {k: v for k, v in self._store.options.items() if k != "start" or type(v) is str}

    async def _follow(self) -> None:
        store = self._store
        while (values := self._wanted) is not None:
            self._wanted = None
            last = store.preview.solved if store.preview else store.solved
            found = await store.tasks.thread(
                _attempt, store.problem, values, self._options(), last, store.scene.final
            )
            if isinstance(found, Preview):
                store.param.update(preview=found, message="")
            else:
                store.message = found


_END = 10**9  # beyond any run


def _attempt(
    problem: Problem,
    values: Mapping[str, float],
    options: Mapping[str, Any],
    last: Iterate | None,
    finished: bool,
) -> Preview | str:
    """A value that is refused must not end the drag."""
    try:
        return preview(problem.varied(values), options, last, finished)
    except InputError as error:
        return str(error)
