"""What a cell's output holds: a place to draw, and the state that is saved with the notebook."""

import asyncio
import json
from typing import Any
from uuid import uuid4

from IPython.display import display, update_display

from explorer.base.assets import beside
from explorer.cells import wire
from explorer.cells.mirror import Mirror, document_of
from explorer.cells.scripts import VERSIONS, handed_over
from explorer.internals.notebook import MATERIAL, release

Bundle = tuple[dict[str, Any], dict[str, Any]]  # IPython's data and metadata, by MIME type

COMM_TARGET = "aberth-explorer"
QUIET = 0.5  # seconds without a change, after which the saved state is brought up to date
LARGEST_UPDATE = 900_000  # characters; rather than save more, the notebook keeps an earlier state
# JupyterLab's extension for Panel gives an output of this type a way to the kernel.
_WITH_KERNEL = "application/vnd.holoviews_exec.v0+json"
_UNDRAWN = (
    "This picture is waiting for its drawing scripts. If it does not appear, "
    "trust the notebook, or run the cell that first imports from <code>explorer</code> again."
)


def fixed_output(viewable: Any) -> Bundle:
    """For what never changes, and so needs no kernel."""
    name, document = uuid4().hex, document_of(viewable)
    saved = handed_over(name, wire.packed({"document": wire.whole(document)}))
    release(viewable, document.roots[0])
    return _bundle(name, saved, live=False)


class LiveOutput:
    """The saved state is an output of its own, so that updating it does not disturb the picture."""

    def __init__(self, viewable: Any) -> None:
        self.name = uuid4().hex
        self.viewable, self._document = viewable, document_of(viewable)
        self._loop = asyncio.get_running_loop()
        self._saving: asyncio.TimerHandle | None = None
        self.mirror = Mirror(self._document, self._save_when_quiet)

    def show(self) -> Bundle:
        display({"text/html": self._saved()}, raw=True, display_id=self.name)
        return _bundle(self.name, "", live=True)

    def close(self) -> None:
        if self._saving:
            self._saving.cancel()
        self.mirror.close()
        release(self.viewable, self._document.roots[0])
        self._document.clear()  # a Bokeh figure can be in only one

    def _saved(self) -> str:
        return handed_over(self.name, wire.packed(self.mirror.state()))

    def _save_when_quiet(self) -> None:
        if self._saving:
            self._saving.cancel()
        self._saving = self._loop.call_later(QUIET, self._save)

    def _save(self) -> None:
        if len(saved := self._saved()) <= LARGEST_UPDATE:
            update_display({"text/html": saved}, raw=True, display_id=self.name)


def _bundle(name: str, saved: str, live: bool) -> Bundle:
    settings = {"name": name, "live": live, "target": COMM_TARGET, "material": MATERIAL}
    call = f"show(document.currentScript.parentElement, {json.dumps(settings | VERSIONS)})"
    start = f"<script>(() => {{\n{beside(__file__, 'notebook.js')}\n{call}\n}})()</script>"
    html = f'<div class="aberth-output"><p>{_UNDRAWN}</p>{saved}{start}</div>'
    return {"text/html": html, _WITH_KERNEL: ""}, {_WITH_KERNEL: {"id": name}}
