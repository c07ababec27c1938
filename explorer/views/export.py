"""The Export button of the header, and its dialog."""

import base64
from collections.abc import Callable
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui
import param

from explorer.base.assets import beside
from explorer.state import downloads
from explorer.state.store import Store
from explorer.state.tasks import explain
from explorer.widgets.parts import Component, Text, hinted
from explorer.widgets.view import ON_HEADER, View, dialog
from solver.support.limits import byte_count

LONGEST_SHOWN = 200_000  # characters of a script

_QUEUED = "Waiting for other visitors’ exports…"
_GROUPS = {
    "This frame, as a picture": {
        "png": ("PNG", "For slides, at twice the resolution of a screen"),
        "svg": ("SVG", "Vector graphics, for the web"),
        "pdf": ("PDF", "Vector graphics, for LaTeX and print"),
    },
    "The whole run, for slides and handouts": {
        "html": ("Web page", "One file that plays the run, without Python or a network"),
        "gif": ("Animated GIF", "The points glide from each iterate to the next"),
    },
    "The eigenvalues, at the end of this run": {
        "csv": ("CSV", "With radii, errors and status"),
        "npz": ("NumPy", "An .npz file, with the eigenvectors too"),
        "mat": ("MATLAB", "A .mat file, with the eigenvectors too"),
    },
    "Come back to it": {
        "aberth": ("Save", "Problem, options, drags, pins and view. Upload the file to reopen it"),
        "link": ("Copy link", "An address that gives this view"),
        "py": ("Copy as Python", "A script that makes this run"),
    },
}
_CODE = {"& textarea": {"font": "13px/1.45 ui-monospace, Menlo, Consolas, monospace"}}


class Clipboard(Component):
    order = param.Dict({}, doc="A change copies its `text`, or with `link` the view's address.")

    _esm = beside(__file__, "clipboard.js")


class ExportButton(View):
    """`attach` puts the dialog on the page: inside the header it would take on its colours."""

    def __init__(self, store: Store, attach: Callable[[Any], None]) -> None:
        super().__init__(store)
        self.layout, self._attach = self.button("Export", self._open, **ON_HEADER), attach
        self._dialog: ExportDialog | None = None

    def _open(self) -> None:
        if self._dialog is None:
            self._dialog = ExportDialog(self.store, self.layout)
            self._attach(self._dialog.layout)
        self._dialog.box.open = True


class ExportDialog(View):
    """It may be closed while a file is being made."""

    def __init__(self, store: Store, opener: Any) -> None:
        super().__init__(store)
        self._opener, self._script, self._copies = opener, b"", 0
        self._status = Text(tone="status", align="center")
        self._cancel = self.button("Cancel", self._stop, "text", visible=False)
        self._keep = self.button("Download", self._download_script, "text", visible=False)
        self._code = pmui.TextAreaInput(
            label="Script",
            rows=9,
            sizing_mode="stretch_width",
            visible=False,
            sx=_CODE,
            max_length=LONGEST_SHOWN,
            margin=(10, 0, 0, 0),
        )
        self._clipboard = Clipboard(self.hearing(self._copied), width=0)
        self._file = pmui.FileDownload(label="", styles={"display": "none"})
        rows: list[Any] = []
        for heading, kinds in _GROUPS.items():
            choices = [
                hinted(self.button(label, partial(self._make, kind)), hint)
                for kind, (label, hint) in kinds.items()
            ]
            rows += [Text(text=heading, tone="heading", margin=(6, 0, 0, 0)), pn.Row(*choices)]
        foot = pn.Row(self._status, self._cancel, self._keep, sizing_mode="stretch_width")
        self.box = dialog("Export", *rows, self._code, foot, self._clipboard, width="xs")
        self.layout = pn.Row(self.box, self._file, width=0)

    def _say(self, text: str, busy: bool = False) -> None:
        def show() -> None:
            self._status.text, self._cancel.visible = text, busy
            self._opener.label = "Export…" if busy else "Export"

        self.store.painter.request(show)

    def _stop(self) -> None:
        self.store.tasks.cancel("export")
        self._say("")

    def _make(self, kind: str) -> None:
        self._code.visible = self._keep.visible = False
        if kind == "link":
            self._copy(link=True)
        elif self.store.track:
            name = downloads.file_name(self.store, kind)
            work = downloads.download(self.store, kind)
            self._say(f"Making {name}…", busy=True)
            self.store.tasks.start("export", partial(self._work, name, kind, work))

    async def _work(self, name: str, kind: str, work: Any) -> None:
        painter, quota = self.store.painter, downloads.QUOTAS[kind]
        deliver = self._show_script if kind == "py" else partial(self._download, name)
        try:
            with self.store.long_message():
                async with quota.place(lambda: self._say(_QUEUED, busy=True)):
                    async for item in self.store.tasks.each(work):
                        if isinstance(item, str):
                            self._say(f"Making {name}: {item}…", busy=True)
                        else:
                            painter.request(partial(deliver, item))
        except Exception as error:  # said in the dialog, so that the run plays on
            self._say(explain(error))
            painter.request(lambda: setattr(self.box, "open", True))

    def _download(self, name: str, data: bytes) -> None:
        async def forget() -> None:
            """In a later message, so that the same file can be fetched again."""
            self.store.painter.request(lambda: setattr(self._file, "data", None))

        text = base64.b64encode(data).decode()
        self._file.filename = name
        self._file.data = f"data:application/octet-stream;base64,{text}"
        self._say(f"Downloaded {name}, {byte_count(len(data))}.")
        self.store.tasks.start("forget the download", forget)

    def _download_script(self) -> None:
        self._download(downloads.file_name(self.store, "py"), self._script)

    def _show_script(self, data: bytes) -> None:
        self._script, text = data, data.decode()
        shown = text if len(text) <= LONGEST_SHOWN else "# Too long to show."
        self._code.param.update(value=shown, visible=True)
        self._keep.visible = True
        self._copy(text=text)

    def _copy(self, **order: Any) -> None:
        self._copies += 1
        self._clipboard.order = {**order, "serial": self._copies}

    def _copied(self, report: dict[str, Any]) -> None:
        if "link" not in report:
            self._say("The script is copied." if report["copied"] else "Copy the script from here.")
        elif report["link"] is None:
            self._say("This is too much for a link. Save it instead, and pass on the file.")
        else:
            part = "" if report["whole"] else ", without the pinned runs"
            fallback = f"Copy the link from here{part}: {report['link']}"
            self._say(f"The link is copied{part}." if report["copied"] else fallback)
