"""The served page. Everything in it is built anew for each visitor."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any

import panel as pn

from explorer.problem import Problem
from explorer.store import Store
from explorer.theme import OWN_FIGURES
from explorer.views.dashboard import Dashboard
from solver import gallery


def first_problem(files: Sequence[str], order: str | None) -> Callable[[], Problem]:
    """The gallery problem in the address, or else the server's files, or else the default."""
    asked = pn.state.session_args.get("problem")
    if asked:
        return partial(Problem.from_gallery, asked[0].decode(errors="replace"))
    if files:
        return partial(Problem.from_paths, files, order)
    return partial(Problem.from_gallery, gallery.DEFAULT)


def _open_first(store: Store, problem: Callable[[], Problem]) -> None:
    """If the first problem fails, the default takes its place under the message."""

    def fall_back(event: Any) -> None:
        if event.new and store.problem is None:
            store.param.unwatch(watcher)
            store.open(partial(Problem.from_gallery, gallery.DEFAULT))
            store.message = event.new

    watcher = store.param.watch(fall_back, "message")
    store.open(problem)


def build() -> Dashboard:
    """An empty dashboard, whose work ends with the visit."""
    store, document = Store(), pn.state.curdoc
    if document and document.session_context:
        document.theme = OWN_FIGURES
        pn.state.on_session_destroyed(lambda _: store.close())
    return Dashboard(store)


def visit(files: Sequence[str] = (), order: str | None = None) -> Any:
    """The page for one visitor. It shows at once, and the problem follows."""
    dashboard = build()
    _open_first(dashboard.store, first_problem(files, order))
    return dashboard.layout
