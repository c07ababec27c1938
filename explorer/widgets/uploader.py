"""Files from the visitor: chosen, or dropped anywhere on the page."""

from collections.abc import Callable
from typing import Any

import param
from panel.custom import Child

from explorer.base.assets import beside
from explorer.inputs.uploads import Upload
from explorer.runs.problem import LIMITS
from explorer.state.store import Store
from explorer.widgets.parts import Component
from explorer.widgets.view import View
from solver import InputError


class DropZone(Component):
    object = Child(doc="A click on it chooses files.")
    hint = param.String()
    ending = param.String(doc="If given, only one file with this ending is taken.")
    cap = param.Integer(LIMITS.input_bytes, doc="Bytes. A larger upload is announced, not sent.")
    choices = param.Integer(0, doc="A change chooses files too.")

    _esm = beside(__file__, "uploader.js")


class Uploader(View):
    def __init__(
        self, store: Store, take: Callable[[list[tuple[str, bytes]]], None], **zone: Any
    ) -> None:
        super().__init__(store)
        self.layout = DropZone(self.hearing(self._hear), **zone)
        self._take = take
        self._upload: Upload | None = None

    def choose(self) -> None:
        self.layout.choices += 1

    def _hear(self, message: dict[str, Any]) -> None:
        try:
            if "names" in message:
                self._upload = Upload(list(message["names"]), list(message["sizes"]))
                self.store.param.update(waiting="Uploading…", message="")
            elif "piece" in message and self._upload:
                self._upload.add(bytes(memoryview(message["piece"])))
            elif "unreadable" in message:
                raise InputError("The browser could not read that. Choose files, not a folder.")
        except InputError as error:
            self._upload = None
            self.store.param.update(waiting="", message=str(error))
        if self._upload and self._upload.complete:
            files, self._upload = self._upload.files(), None
            self._take(files)
