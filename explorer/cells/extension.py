"""Our stay in a notebook's kernel: one copy of the scripts, and the outputs that are alive."""

import asyncio
import sys
from functools import cache
from typing import Any

from explorer.cells.output import COMM_TARGET, Bundle, LiveOutput, fixed_output
from explorer.cells.scripts import VERSIONS, handed_over, packed_scripts


class Extension:
    """Running a cell again or deleting it empties its output, so each cell's part is known."""

    def __init__(self, shell: Any) -> None:
        self.shell = shell
        self._loop = asyncio.get_running_loop()
        self._cell_with_scripts: str | None = None
        self._live: dict[str, tuple[str, LiveOutput]] = {}
        shell.kernel.comm_manager.register_target(COMM_TARGET, self._on_open)
        shell.events.register("pre_run_cell", self._forget_emptied_cells)
        shell.events.register("post_run_cell", lambda _: self._provide_scripts())
        self._provide_scripts()

    def show(self, viewable: Any, live: bool) -> Bundle:
        """For a `_repr_mimebundle_`. A `live` output follows the object, and acts on it."""
        self._provide_scripts()
        if not live:
            return fixed_output(viewable)
        self.withdraw(viewable)
        output = LiveOutput(viewable)
        self._live[output.name] = self._cell(), output
        return output.show()

    def withdraw(self, viewable: Any) -> None:
        """Before it is shown elsewhere: a Bokeh figure can be in only one document."""
        for name, (_, output) in list(self._live.items()):
            if output.viewable is viewable:
                self._close(name)

    def _cell(self) -> str:
        """The running cell, by its id, or by its code where the front end gives none."""
        request = self.shell.get_parent()
        cell = request.get("metadata", {}).get("cellId")
        return cell or request.get("content", {}).get("code", "")

    def _provide_scripts(self) -> None:
        if self._cell_with_scripts is None:
            self._cell_with_scripts = self._cell()
            html = handed_over(VERSIONS["scripts"], packed_scripts())
            self.shell.display_pub.publish({"text/html": html})

    def _forget_emptied_cells(self, info: Any) -> None:
        if not info.store_history:
            return  # a magic is running code inside the cell
        deleted = self.shell.get_parent().get("metadata", {}).get("deletedCells", ())
        emptied = {self._cell(), *deleted}
        if self._cell_with_scripts in emptied:
            self._cell_with_scripts = None
        for name, (cell, _) in list(self._live.items()):
            if cell in emptied:
                self._close(name)

    def _close(self, name: str) -> None:
        self._live.pop(name)[1].close()

    def _on_open(self, comm: Any, opening: dict[str, Any]) -> None:
        def hand_to_loop(message: dict[str, Any]) -> None:  # it may arrive on a subshell's thread
            self._loop.call_soon_threadsafe(self._answer, comm, name, message["content"]["data"])

        name = opening["content"]["data"]["name"]
        comm.on_msg(hand_to_loop)
        hand_to_loop(opening)

    def _answer(self, comm: Any, name: str, message: dict[str, Any]) -> None:
        if name == VERSIONS["scripts"]:
            comm.send({"kind": "scripts", "letters": packed_scripts()})
            comm.close()
        elif name not in self._live:
            comm.send({"kind": "gone"})
            comm.close()
        elif message["kind"] == "connect":
            self._live[name][1].mirror.connect(comm, message.get("serial"))
        else:
            self._live[name][1].mirror.receive(comm, message)


def load_in_notebook() -> Extension | None:
    """The first call puts the scripts into the running cell. Outside a kernel, it does nothing."""
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    return _extension_of(shell) if hasattr(shell, "kernel") else None


@cache
def _extension_of(shell: Any) -> Extension:
    return Extension(shell)
