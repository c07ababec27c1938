"""The served page. Everything in it is built anew for each visitor."""

from collections.abc import Sequence
from typing import Any

import panel as pn

from explorer.hosting import prepare_process, welcome
from explorer.problem import Problem
from explorer.restoring import load
from explorer.saving import link, sources
from explorer.saving.exploration import Exploration
from explorer.saving.trial import tried
from explorer.store import Store
from explorer.theme import OWN_FIGURES
from explorer.views.address import Address
from explorer.views.dashboard import Dashboard
from solver import InputError, gallery

_RUN = ("options", "edits", "pins")


def build() -> Dashboard:
    """An empty dashboard, whose work ends with the visit."""
    document = pn.state.curdoc
    context = document and document.session_context
    if context:
        prepare_process()  # first, or it would keep this visitor's store for good
    store = Store()
    if document and context:
        store.home.call(lambda: welcome(context))
        document.theme = OWN_FIGURES
        pn.state.on_session_destroyed(lambda _: store.close())
    return Dashboard(store)


def visit(files: Sequence[str] = (), order: str | None = None) -> Any:
    """The page for one visitor. It shows at once, and the problem follows.

    That is the one in the address, or else the server's files, or else the gallery's default.
    """
    dashboard = build()
    address = Address(dashboard.store)
    dashboard.layout.header = [*dashboard.layout.header, address]
    arguments = pn.state.session_args
    query = {key: values[-1].decode(errors="replace") for key, values in arguments.items()}

    def unnamed() -> Exploration:
        complaints = []
        if files:
            try:
                address.served = sources.from_paths(files, order)
                return address.served
            except InputError as error:
                complaints.append(str(error))
        problem = Problem.from_gallery(gallery.DEFAULT)
        return Exploration(problem, problem.options, complaints=tuple(complaints))

    def first() -> Exploration:
        asked = link.read(query, unnamed)
        served = address.served
        # What the server's own file asks for is trusted, however long it takes.
        if served and all(getattr(asked, k) is getattr(served, k) for k in _RUN):
            return asked
        return tried(asked)

    if "lesson" not in query or not dashboard.store.waiting:
        dashboard.store.home.call(lambda: load(dashboard.store, first))
    return dashboard.layout
