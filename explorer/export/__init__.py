"""A run as a file for slides and handouts, or to be opened again."""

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
    """Write a run to a file, atomically.

    Parameters
    ----------
    run : EhrlichAberth
        It is left where it is: a copy is stepped as far as needed.
    path : str or path-like
        The ending names the format. .html plays the whole run, and .gif animates it. .svg, .pdf
        and .png show one iterate. .aberth opens in the dashboard, and .py makes the run again.
    index : int
        The iterate of a picture, or the cursor of an exploration. By default the run's end.
    projection : {"linear", "stretched", "log-polar"}, optional
        By default, as suits the moduli.
    layers : collection of str, optional
        Any of "approximations", "trails", "targets", "circles", "disks", "newton_disks",
        "pairs", "fixed_points", "rings", "unit_circle", "anatomy" and "orders". By default the
        dashboard's.
    window : (left, right, bottom, top), optional
        The least to show. By default it fits the points.
    selected : int, optional
        A point to highlight.
    background : {"none", "phase", "pseudospectrum", "basins", "iterations"}, optional
        An image behind the points.
    title : str
        Plain text, never TeX or HTML.
    dark : bool
        Whether to use the dark theme.
    size : (int, int)
        Width and height in pixels, or points in SVG and PDF; each from 400 to 4,000.
    speed : float
        Iterations a second in a page or a GIF, from 0.1 to 60.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> save(EhrlichAberth([6, -5, 1]), "start.svg", index=0, title="Two starts")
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
    """Make the run of a saved exploration again.

    Parameters
    ----------
    path : str or path-like
        An .aberth file, from `save` or the dashboard.

    Returns
    -------
    EhrlichAberth
        The run with its drags, stepped at least to its cursor.

    Examples
    --------
    >>> from explorer.export import save
    >>> from solver import EhrlichAberth
    >>> save(EhrlichAberth([-6, 11, -6, 1]), "lecture.aberth", index=2)
    >>> reopen("lecture.aberth").current.index
    2
    """
    exploration = file.read(Path(path))
    track = Track.replay(exploration.problem, exploration.options, exploration.edits)
    track.advance(exploration.cursor)
    return track.run
