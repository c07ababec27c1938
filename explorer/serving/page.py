"""The served page. Everything in it is built anew for each visitor."""

from typing import Any

import panel as pn

from explorer.internals.server import use_own_style_sheets
from explorer.internals.shell import BUILDING
from explorer.serving import crowd
from explorer.serving.arrival import Arrival, Source, is_set
from explorer.serving.connection import Connection
from explorer.serving.hosting import prepare_process, welcome
from explorer.serving.sharing import Sharing, is_public
from explorer.state.store import Store
from explorer.views.dashboard import Dashboard
from explorer.widgets.theme import OWN_FIGURES


def visit(source: Source | None = None, public: str = "") -> Any:
    """The page for one visitor. It shows at once, and the problem follows.

    `public` is the address at which a class reaches it, for a lecturer who comes by another.
    """
    document = pn.state.curdoc
    context = document and document.session_context
    if context:
        use_own_style_sheets(document)
        prepare_process()  # first, or it would keep this visitor's store for good
        pn.extension()  # or the page would load the scripts of every component that is imported
    with BUILDING:
        store = Store()
        store.crowded = crowd.is_arriving()
        dashboard, connection = Dashboard(store), Connection(store)
        arrival = Arrival(dashboard.lecture, source)
    dashboard.attach(
        arrival.address, arrival.keeper, connection, Sharing(dashboard.lecture, arrival.address)
    )
    arguments = pn.state.session_args
    query = {key: values[-1].decode(errors="replace") for key, values in arguments.items()}
    dashboard.lecture.presenting = is_set(query, "present")
    built = crowd.note_arrival()

    def loaded() -> None:
        welcome(context)
        crowd.make_way(store, built)
        connection.start()
        own = str(pn.state.location.href if pn.state.location else "").split("?")[0].split("#")[0]
        dashboard.lecture.public = next(filter(is_public, (own, public)), "")
        arrival.go_to(query)

    if document and context:
        document.theme = OWN_FIGURES
        pn.state.on_session_destroyed(lambda _: store.close())
        store.home.call(loaded)
    return dashboard.layout
