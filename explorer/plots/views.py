"""The plane, set up to show one thing."""

from collections.abc import Collection
from dataclasses import replace
from numbers import Integral
from typing import Any

import holoviews as hv
import numpy as np

from explorer.geometry import Picture, Scene, backgrounds
from explorer.layers import DEFAULT_LAYERS
from explorer.layers.backgrounds import WindowedBasins
from explorer.plots import checks
from explorer.plots.planes import chosen_layers, figure, frame_shaped, look_at, plane
from solver import EhrlichAberth, InputError
from solver.analysis.convergence import checked_index, checked_point
from solver.anatomy import anatomy as step_of
from solver.backgrounds import basin_map

MOST_BASIN_SAMPLES = 400  # one to a pixel of the frame
KEY_ROOM = 0.27  # of the height
STEP_ROOM = 1.8  # for what lies around a step


def z_plane(
    run: EhrlichAberth,
    index: int = -1,
    *,
    projection: str | None = None,
    layers: Collection[str] = DEFAULT_LAYERS,
    dark: bool = False,
    point: int | None = None,
    window: Any = None,
) -> hv.Overlay:
    """One iterate in z, for a run with a pairing or a Möbius map.

    Parameters
    ----------
    run : EhrlichAberth
        The run, as far as it has gone.
    index : int
        The iterate. A negative one counts from the latest.
    projection : {"linear", "stretched", "log-polar"}, optional
        By default, as suits the moduli.
    layers : collection of str
        What to draw, such as "approximations", "trails" and "disks". See `plane` for all.
    dark : bool
        Whether to use the dark theme.
    point : int, optional
        A point to highlight.
    window : (left, right, bottom, top), optional
        The least to show. By default it fits the points.

    Returns
    -------
    holoviews.Overlay
        As from `plane`, with one point for each pair.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> run = EhrlichAberth([2, -5, 3, -5, 2])  # palindromic
    >>> solution = run.solution()
    >>> figure = z_plane(run, point=0)
    """
    return plane(
        checks.run(run), index, projection, layers, dark, variable="z", point=point, window=window
    )


def anatomy(run: EhrlichAberth, point: int, index: int = 0, dark: bool = False) -> hv.Overlay:
    """One point's step, taken apart.

    Parameters
    ----------
    run : EhrlichAberth
        The run, as far as it has gone.
    point : int
        The point that moves.
    index : int
        The iterate that it leaves.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        Its move, Newton's move, and the strongest pushes.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> run = EhrlichAberth([-6, 11, -6, 1])
    >>> solution = run.solution()
    >>> figure = anatomy(run, point=1)
    """
    index = checked_index(checks.run(run), index)
    step = step_of(run, point, index)
    if step is None:
        raise InputError(f"Point {point} takes no step from iterate {index}. Try an earlier one.")
    layers = chosen_layers(["approximations", "targets", "anatomy"])
    picture = look_at([Scene.of(run, index)], layers, point=step.point, dark=dark)
    near = [
        step.old,
        step.new,
        step.newton_target,
        *(each.position for each in step.neighbours[:1]),
    ]
    window = frame_shaped(picture.projection.fit(np.array(near)), picture.projection, STEP_ROOM)
    return figure(replace(picture, window=window), layers)


def rings(
    polynomial: Any, projection: str | None = None, window: Any = None, dark: bool = False
) -> hv.Overlay:
    """Pellet's rings.

    Parameters
    ----------
    polynomial : MatrixPolynomial, array_like or EhrlichAberth
        P, its coefficients in ascending order, or a run on it.
    projection : {"linear", "stretched", "log-polar"}, optional
        By default, as suits the moduli.
    window : (left, right, bottom, top), optional
        The least to show. By default it fits the points.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        Each ring, with the number of eigenvalues that it must hold.

    Examples
    --------
    >>> figure = rings([1, 100, 1])
    """
    picture = _of_problem(polynomial, projection, window, dark)
    return figure(picture, chosen_layers(["rings", "targets"]))


def phase_portrait(
    polynomial: Any, projection: str | None = None, window: Any = None, dark: bool = False
) -> hv.Overlay:
    """The argument of det P as a hue.

    Parameters
    ----------
    polynomial : MatrixPolynomial, array_like or EhrlichAberth
        P, its coefficients in ascending order, or a run on it.
    projection : {"linear", "stretched", "log-polar"}, optional
        By default, as suits the moduli.
    window : (left, right, bottom, top), optional
        The least to show. By default it fits the points.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        An image in which all hues meet at each eigenvalue.

    Examples
    --------
    >>> figure = phase_portrait([2, -3, 1], window=(0, 3, -1, 1))
    """
    picture = _above_key(_of_problem(polynomial, projection, window, dark), window)
    return figure(replace(picture, background="phase"), chosen_layers(["targets"]))


def pseudospectrum(
    polynomial: Any, projection: str | None = None, window: Any = None, dark: bool = False
) -> hv.Overlay:
    """Where the eigenvalues of nearby problems can be.

    Parameters
    ----------
    polynomial : MatrixPolynomial, array_like or EhrlichAberth
        P, its coefficients in ascending order, or a run on it.
    projection : {"linear", "stretched", "log-polar"}, optional
        By default, as suits the moduli.
    window : (left, right, bottom, top), optional
        The least to show. By default it fits the points.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        Labelled contours of the backward error.

    Examples
    --------
    >>> figure = pseudospectrum([2, -3, 1], window=(0, 3, -1, 1))
    """
    picture = _above_key(_of_problem(polynomial, projection, window, dark), window)
    return figure(replace(picture, background="pseudospectrum"), chosen_layers(["targets"]))


def basins(
    run: EhrlichAberth,
    point: int = 0,
    samples: int = 60,
    projection: str | None = None,
    window: Any = None,
    dark: bool = False,
) -> hv.Overlay:
    """Where one point ends if it starts at each place.

    Parameters
    ----------
    run : EhrlichAberth
        The run, as far as it has gone.
    point : int
        The point whose start is varied.
    samples : int
        Places across the window, from 2 to 400. It takes about `samples`² runs.
    projection : {"linear", "stretched", "log-polar"}, optional
        By default, as suits the moduli.
    window : (left, right, bottom, top), optional
        The least to show. By default it fits the points.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        The hue of the eigenvalue reached, paler for more iterations.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> figure = basins(EhrlichAberth([-1, 0, 0, 1]), samples=8)
    """
    point = checked_point(checks.run(run), point)
    if not isinstance(samples, Integral) or not 2 <= int(samples) <= MOST_BASIN_SAMPLES:
        raise InputError(f"samples must be a whole number from 2 to {MOST_BASIN_SAMPLES}.")
    layers = chosen_layers(["approximations", "targets"])
    picture = look_at([Scene.of(run, 0)], layers, projection, window, point=point, dark=dark)
    picture = _above_key(picture, window)
    found = basin_map(run, point, backgrounds.grid(picture, samples))
    results = {"basins": WindowedBasins(found, backgrounds.covered(picture))}
    shown = chosen_layers(["approximations"])
    return figure(replace(picture, background="basins"), shown, results=results)


def _of_problem(source: Any, projection: str | None, window: Any, dark: bool) -> Picture:
    """A picture of the eigenvalues of a polynomial, or of a run's polynomial."""
    polynomial = source.polynomial if isinstance(source, EhrlichAberth) else source
    run = EhrlichAberth(polynomial, start="auto", structure=None, polish=False)
    list(run)
    scene = Scene(run.current, run)
    return look_at([scene], chosen_layers(["targets"]), projection, window, dark=dark)


def _above_key(picture: Picture, window: Any) -> Picture:
    """With room for the colour key below the points, unless the user has chosen the window."""
    if window is not None:
        return picture
    box = picture.window._replace(bottom=picture.window.bottom - KEY_ROOM * picture.window.height)
    return replace(picture, window=frame_shaped(box, picture.projection))
