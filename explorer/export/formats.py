"""The formats that a run is exported in, by the ending of their files."""

from collections.abc import Callable
from functools import partial

from explorer.export.film import Film, Progress
from explorer.saving import file
from explorer.saving.exploration import Exploration
from explorer.saving.script import script


def _still(kind: str, film: Film) -> Progress:
    from explorer.export.sheet import still

    yield from still(film, kind)


def _animation(film: Film) -> Progress:
    from explorer.export.gif import animation

    yield from animation(film)


def _page(film: Film) -> Progress:
    from explorer.export.web_page import page

    yield from page(film)


# Matplotlib and Bokeh are imported by the first export that needs them, on its thread.
PICTURES: dict[str, Callable[[Film], Progress]] = {
    "html": _page,
    "gif": _animation,
    **{kind: partial(_still, kind) for kind in ("svg", "pdf", "png")},
}
RECORDS: dict[str, Callable[[Exploration], bytes]] = {
    "aberth": file.dumps,
    "py": lambda exploration: script(exploration).encode(),
}
