"""The address bar, kept so that a link or a reload gives this view again."""

import math
from dataclasses import replace
from typing import Any

import param

from explorer.canvas import script
from explorer.geometry import Window
from explorer.geometry.fitting import first_view
from explorer.restoring import snapshot
from explorer.saving import link
from explorer.saving.exploration import Exploration
from explorer.saving.view import DEFAULT_VIEW
from explorer.store import Store
from explorer.views.base import View
from explorer.views.parts import Part


class AddressBar(Part):
    query = param.String(None, allow_None=True, doc="None leaves the address alone.")
    named = param.Boolean(False, doc="Whether the address gives the problem on show.")
    iteration = param.Integer(None, allow_None=True, doc="Apart, so that a step sends one number.")

    _esm = script("address.js")


class Address(View):
    served: Exploration | None = None  # what the server shows if the address names no problem

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.layout = AddressBar(width=0, height=0)
        self.follow(self._write, "track", "pins", "dark", *DEFAULT_VIEW)
        self.follow(self._count, "scene")

    def _write(self) -> None:
        store = self.store
        if not store.track:
            return
        exploration = snapshot(store)
        query = link.write(replace(exploration, view=self._view()), self.served)
        self.layout.named = query is not None
        self.layout.query = "&".join(filter(None, [query, "theme=dark" * store.dark]))
        self._count()

    def _count(self) -> None:
        served = self._served_on_show()
        usual = self.store.clock == (served.cursor if served else 0)
        self.layout.iteration = None if usual or not self.layout.named else self.store.clock

    def _served_on_show(self) -> Exploration | None:
        """The server's file, if the address leaves it to that to name the problem."""
        served, problem = self.served, self.store.problem
        return served if served and served.problem is problem and not problem.gallery_name else None

    def _view(self) -> dict[str, Any]:
        """Without what opening the problem would choose anyway."""
        store, view = self.store, self.store.view()
        saved = served.view if (served := self._served_on_show()) else {}
        usual = {**first_view(store.track.run, store.spectrum, store.projection), **saved}
        for name in ("window", "z_window"):
            if view[name] == usual[name] or (name == "z_window" and not store.show_z):
                del view[name]
            else:
                view[name] = _rounded(view[name])
        if view["projection"] == usual["projection"] and "window" not in view:
            del view["projection"]
        return view


def _rounded(window: Window) -> Window:
    """To well below a pixel."""
    decimals = 4 - math.floor(math.log10(min(window.width, window.height) or 1.0))
    return Window(*(round(side, decimals) for side in window))
