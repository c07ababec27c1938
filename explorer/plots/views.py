"""The plane, set up to show one thing."""

from dataclasses import replace
from numbers import Integral
from typing import Any

import holoviews as hv
import numpy as np

from explorer.geometry import Picture, Scene, backgrounds
from explorer.layers.backgrounds import Mapped
from explorer.plots import checks
from explorer.plots.planes import chosen_layers, figure, look_at, plane, shaped
from solver import EhrlichAberth, InputError
from solver.analysis.convergence import checked_index, checked_point
from solver.anatomy import anatomy as step_of
from solver.backgrounds import basin_map

MOST_BASIN_SAMPLES = 400
KEY_ROOM = 0.27  # of the height
ROOM = 1.8  # for what lies around a step


def z_plane(run: EhrlichAberth, index: int = -1, **options: Any) -> hv.Overlay:
    """The z plane of a structured or mapped run. The options are those of `plane`."""
    return plane(checks.run(run), index, variable="z", **options)


def anatomy(run: EhrlichAberth, point: int, index: int = 0, dark: bool = False) -> hv.Overlay:
    """One point's step from iterate `index`: its move, Newton's, and who pushes it hardest."""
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
    window = shaped(picture.projection.fit(np.array(near)), picture.projection, ROOM)
    return figure(replace(picture, window=window), layers)


def rings(
    polynomial: Any, projection: str | None = None, window: Any = None, dark: bool = False
) -> hv.Overlay:
    """Pellet's rings, each with the number of eigenvalues that it must hold."""
    picture = _of_problem(polynomial, projection, window, dark)
    return figure(picture, chosen_layers(["rings", "targets"]))


def phase_portrait(
    polynomial: Any, projection: str | None = None, window: Any = None, dark: bool = False
) -> hv.Overlay:
    """The argument of det P as a hue. All hues meet at an eigenvalue."""
    picture = _above_key(_of_problem(polynomial, projection, window, dark), window)
    return figure(replace(picture, background="phase"), chosen_layers(["targets"]))


def pseudospectrum(
    polynomial: Any, projection: str | None = None, window: Any = None, dark: bool = False
) -> hv.Overlay:
    """Contours of the backward error: where the eigenvalues of nearby problems can be."""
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
    """Where `point` ends if it starts at each place. That takes about `samples`² runs."""
    point = checked_point(checks.run(run), point)
    if not isinstance(samples, Integral) or not 2 <= int(samples) <= MOST_BASIN_SAMPLES:
        raise InputError(f"samples must be a whole number from 2 to {MOST_BASIN_SAMPLES}.")
    layers = chosen_layers(["approximations", "targets"])
    picture = look_at([Scene.of(run, 0)], layers, projection, window, point=point, dark=dark)
    picture = _above_key(picture, window)
    found = basin_map(run, point, backgrounds.grid(picture, samples))
    results = {"basins": Mapped(found, backgrounds.covered(picture))}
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
    return replace(picture, window=shaped(box, picture.projection))
