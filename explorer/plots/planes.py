"""The complex plane in HoloViews, translated from the layers that the dashboard draws."""

from collections.abc import Collection, Iterable, Mapping
from dataclasses import replace
from typing import Any

import holoviews as hv
import numpy as np

from explorer.base.style import Palette, palette
from explorer.geometry import PROJECTIONS, Picture, Projection, Scene, Window
from explorer.geometry.picture import bulk
from explorer.geometry.points import thinned
from explorer.geometry.projection import ANGLE_TICKS, LOG_POLAR, suitable
from explorer.layers import DEFAULT_LAYERS, LAYERS, Layer, LegendEntry, switched_on
from explorer.plots import checks
from explorer.plots.elements import element, legend_key
from explorer.plots.frame import FRAME, TYPE_SCALE, framed, series, styled
from solver import EhrlichAberth, InputError, Iterate
from solver.analysis.convergence import checked_index, checked_point, quiet_eigenvalues
from solver.linalg.matching import finite_values

MOST_FRAMES = 40
FAINTEST_TRAIL = 0.65  # in a still picture, the whole path is the subject
_Z_ROOM = 1.25  # for the labels of the fixed points


def plane(
    source: Iterate | EhrlichAberth,
    index: int = -1,
    projection: str | None = None,
    layers: Collection[str] = DEFAULT_LAYERS,
    dark: bool = False,
    *,
    variable: str = "x",
    point: int | None = None,
    window: Any = None,
) -> hv.Overlay:
    """One iterate in the complex plane.

    Parameters
    ----------
    source : EhrlichAberth or Iterate
        A single iterate has no trails and no starting circles.
    index : int
        The iterate. A negative one counts from the latest.
    projection : {"linear", "stretched", "log-polar"}, optional
        By default, as suits the moduli.
    layers : collection of str
        Any of "approximations", "trails", "targets", "circles", "disks", "newton_disks",
        "pairs", "fixed_points", "rings", "unit_circle", "anatomy" and "orders".
    dark : bool
        Whether to use the dark theme.
    variable : {"x", "z"}
        The plane. z needs a pairing or a Möbius map.
    point : int, optional
        A point to highlight.
    window : (left, right, bottom, top), optional
        The least to show. By default it fits the points.

    Returns
    -------
    holoviews.Overlay
        The layers, with their legend.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> run = EhrlichAberth([-6, 11, -6, 1])
    >>> solution = run.solution()
    >>> figure = plane(run, 2, layers=["approximations", "disks"]).opts(title="Two steps")
    """
    if isinstance(source, Iterate):
        scene = Scene(source)
    else:
        scene = Scene.of(source, checked_index(checks.run(source), index))
    chosen = chosen_layers(layers, variable)
    return figure(look_at([scene], chosen, projection, window, variable, point, dark), chosen)


def animation(
    run: EhrlichAberth,
    projection: str | None = None,
    layers: Collection[str] = DEFAULT_LAYERS,
    dark: bool = False,
    *,
    variable: str = "x",
    point: int | None = None,
    window: Any = None,
) -> hv.DynamicMap:
    """The plane at each iterate so far, under a slider.

    Parameters
    ----------
    run : EhrlichAberth
        The run, as far as it has gone.
    projection : {"linear", "stretched", "log-polar"}, optional
        By default, as suits the moduli.
    layers : collection of str
        What to draw, such as "approximations", "trails" and "disks". See `plane` for all.
    dark : bool
        Whether to use the dark theme.
    variable : {"x", "z"}
        The plane. z needs a pairing or a Möbius map.
    point : int, optional
        A point to highlight.
    window : (left, right, bottom, top), optional
        The least to show. By default it fits the points.

    Returns
    -------
    holoviews.DynamicMap
        At most 40 frames, each drawn when it is asked for.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> run = EhrlichAberth([-6, 11, -6, 1])
    >>> solution = run.solution()
    >>> first = animation(run, layers=["approximations", "trails"])[0]
    """
    indices = thinned(np.arange(len(checks.run(run).history)), MOST_FRAMES).tolist()
    scenes, chosen = [Scene.of(run, index) for index in indices], chosen_layers(layers, variable)
    first = look_at([scenes[0], scenes[-1]], chosen, projection, window, variable, point, dark)
    pictures = [replace(first, scene=scene) for scene in scenes]
    legend = _legend(pictures, chosen)
    by_index = dict(zip(indices, pictures, strict=True))
    slider = hv.Dimension("Iteration", values=indices)
    opening = figure(pictures[0], chosen, legend)  # by which a notebook knows the figure for ours
    frames = hv.Callable(lambda index: figure(by_index[index], chosen, legend), inputs=[opening])
    return hv.DynamicMap(frames, kdims=[slider])


def spectra(
    sets: Mapping[str, Any], projection: str | None = None, dark: bool = False
) -> hv.Overlay:
    """Sets of complex numbers, one over another.

    Parameters
    ----------
    sets : dict of array_like
        The values, by name. Infinite ones are left out.
    projection : {"linear", "stretched", "log-polar"}, optional
        By default, as suits the moduli.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        A mark for each set. The first is large and hollow.

    Examples
    --------
    >>> figure = spectra({"exact": [1, 2j], "rough": [1.1, 1.9j]})
    """
    if not isinstance(sets, Mapping) or not sets:
        raise InputError('Give the values with their names, as in {"QZ": a, "Aberth": b}.')
    named = {str(name): finite_values(values, str(name)) for name, values in sets.items()}
    every, colors, elements = np.concatenate(list(named.values())), palette(dark), []
    lens = _projection(projection, every)
    axes = list(lens.axis_labels("x"))
    for position, (name, values) in enumerate(named.items()):
        color, _, marker = series(colors, position)
        # The first set is large and hollow, so that values which agree can both be seen.
        style = {"size": 5, "marker": marker} if position else {"size": 11, "fill_alpha": 0}
        elements.append(
            styled(hv.Points(lens.project(values), axes, label=name), color=color, **style)
        )
    return _framed(elements, lens, frame_shaped(lens.fit(every), lens), colors)


def chosen_layers(keys: Collection[str], variable: str = "x") -> list[Layer]:
    """The layers with these keys, and those that are always on."""
    checks.choice("variable", variable, ("x", "z"))
    if isinstance(keys, str) or not isinstance(keys, Collection):
        raise InputError('layers must be a list of names, such as ["approximations", "disks"].')
    for key in keys:
        checks.choice("Each layer", key, [layer.key for layer in LAYERS])
    return switched_on(keys, variable)


def look_at(
    scenes: list[Scene],
    layers: list[Layer],
    projection: str | None = None,
    window: Any = None,
    variable: str = "x",
    point: int | None = None,
    dark: bool = False,
) -> Picture:
    """A picture of the first scene, in a window that holds them all."""
    run = scenes[0].run
    if variable == "z" and not (run and run.variable):
        raise InputError("The z plane needs a run that uses a pairing or a Möbius map.")
    if point is not None:
        point = checked_point(checks.run(run or scenes[0].iterate), point)
    marked = any(layer.key == "targets" for layer in layers)
    spectrum = quiet_eigenvalues(run, polish=True) if run and marked else None
    origins = [Scene(scene.past[0], run) for scene in scenes if scene.past]
    landmarks = np.concatenate([s.landmarks(bulk(spectrum), variable) for s in scenes + origins])
    lens = _projection(projection, landmarks)
    fitted = lens.fit(landmarks) if window is None else checks.window(window)
    box = frame_shaped(fitted, lens, _Z_ROOM if variable == "z" and window is None else 1)
    scale = TYPE_SCALE.get()
    return Picture(scenes[0], box, lens, FRAME, palette(dark), scale, point, spectrum, variable)


def frame_shaped(window: Window, lens: Projection, factor: float = 1.0) -> Window:
    """A linear window, enlarged by `factor` and to the shape of the frame."""
    if not lens.equal_aspect:
        return window
    extra = (
        (factor - 1) / 2 * np.array([-window.width, window.width, -window.height, window.height])
    )
    return Window(*(window + extra).tolist()).widened(FRAME[0] / FRAME[1])


def figure(
    picture: Picture,
    layers: list[Layer],
    legend: list[LegendEntry] | None = None,
    results: Mapping[str, Any] | None = None,
) -> hv.Overlay:
    """`results` stand in for the slow work of the layers that they name."""
    lens, elements = picture.projection, []
    axes = list(lens.axis_labels(picture.variable))
    for layer in layers:
        result = results[layer.key] if results and layer.key in results else _finest(layer, picture)
        columns = layer.columns(picture, result)
        if "trails" in columns:
            columns["trails"]["alpha"] = np.maximum(columns["trails"]["alpha"], FAINTEST_TRAIL)
        for name, glyph in layer.glyphs(picture.palette, picture.scale).items():
            if name in columns and len(next(iter(columns[name].values()))):
                elements.append(
                    (layer.moves, glyph.raised, element(glyph, columns[name], axes, name, picture))
                )
    elements = [drawn for *_, drawn in sorted(elements, key=lambda entry: entry[:2])]
    elements += [legend_key(entry, axes) for entry in legend or _legend([picture], layers)]
    return _framed(elements or [hv.Points([], axes)], lens, picture.window, picture.palette)


def _framed(elements: list[Any], lens: Projection, window: Window, colors: Palette) -> hv.Overlay:
    limits: dict[str, Any] = {"xlim": window[:2], "ylim": window[2:]}
    if lens is not LOG_POLAR:
        return framed(elements, colors, legend_cols=3, **limits)
    return framed(
        elements, colors, "power", legend_cols=3, xticks=list(ANGLE_TICKS.items()), **limits
    )


def _projection(name: str | None, points: np.ndarray) -> Projection:
    if name is None:
        return suitable(points)
    checks.choice("projection", name, PROJECTIONS)
    return PROJECTIONS[name]


def _finest(layer: Layer, picture: Picture) -> Any:
    last = None
    for result in layer.compute(picture) if layer.needs(picture) is not None else ():
        last = last if result is None else result
    return last


def _legend(pictures: Iterable[Picture], layers: list[Layer]) -> list[LegendEntry]:
    entries = (e for picture in pictures for layer in layers[::-1] for e in layer.legend(picture))
    return list(dict.fromkeys(entries))
