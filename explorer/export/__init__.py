"""A run as a file for slides and handouts, or to be opened again. See docs/export.md."""

import os
from collections.abc import Collection, Sequence
from pathlib import Path

from explorer.export import making
from explorer.export.formats import RECORDS
from explorer.runs.problem import Problem
from explorer.runs.track import Track
from explorer.saving import file
from explorer.saving.exploration import Exploration
from solver import EhrlichAberth, InputError
from solver.support.atomic import write_atomically

__all__ = ["reopen", "save"]


def save(
    run: EhrlichAberth,
    path: str | os.PathLike[str],
    *,
    index: int = -1,
    projection: str | None = None,
    layers: Collection[str] | None = None,
    window: Sequence[float] | None = None,
    selected: int | None = None,
    background: str | None = None,
    title: str = "",
    dark: bool = False,
    size: tuple[int, int] = (800, 600),
    speed: float = 2.0,
) -> None:
    """Write the file atomically, in the format that its ending names. The run is left as it is.

    .html plays the whole run, and .gif animates it. .svg, .pdf and .png show iterate `index`,
    by default the run's end. .aberth opens in the dashboard, and .py makes the run again.
    `window` is (left, right, bottom, top), `size` is in pixels, `speed` in iterations a second.
    """
    if not isinstance(run, EhrlichAberth):
        raise InputError(f"Expected an EhrlichAberth run, not a {type(run).__name__}.")
    kind = making.format_of(path)
    view = making.checked_view(
        projection=projection,
        layers=layers,
        window=window,
        selected=selected,
        background=background,
    )
    run = run.branch(-1)
    cursor = making.reach(run, index)
    if kind in RECORDS:
        problem = Problem(run.polynomial, str(title) or Problem.title)
        exploration = Exploration(problem, run.options.changed(), run.edits, (), cursor, view)
        data = RECORDS[kind](exploration)
    else:
        data = making.drawn(kind, making.film_of(run, cursor, view, str(title), dark, size, speed))
    write_atomically(path, data)


def reopen(path: str | os.PathLike[str]) -> EhrlichAberth:
    """The run of a saved exploration, with its drags, stepped at least to its cursor."""
    exploration = file.read(Path(path))
    track = Track.replay(exploration.problem, exploration.options, exploration.edits)
    track.advance(exploration.cursor)
    return track.run
