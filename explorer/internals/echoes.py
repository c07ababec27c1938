"""Keeping a Material widget at the latest value that the server gave it."""

from panel.custom import JSComponent

from explorer.base.assets import beside
from explorer.internals.server import PANEL


class EchoGuard(JSComponent):
    _esm = beside(__file__, "echoes.js")


def echo_guards() -> list[EchoGuard]:
    """One serves the whole page. From release 1.11 on, Panel needs none."""
    return [EchoGuard(width=0, margin=0)] if PANEL < (1, 11) else []
