"""From a run and the arguments of an export to the bytes of the file."""

import os
from collections.abc import Mapping
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from explorer.export.film import Film
from explorer.export.formats import PICTURES, RECORDS
from explorer.geometry import PROJECTIONS
from explorer.geometry.fitting import first_view
from explorer.layers import LAYERS
from explorer.runs.pins import Pin, in_step
from explorer.runs.track import Survey, Track
from explorer.runs.viewpoint import Viewpoint
from explorer.saving.view import DEFAULT_VIEW, read_view
from solver import EhrlichAberth, InputError

SIZES = range(400, 4001)  # pixels: room for the legend, and a bound on memory
SLOWEST, FASTEST = Viewpoint.param.speed.bounds


def format_of(path: str | os.PathLike[str]) -> str:
    kind = Path(path).suffix.lower()[1:]
    if kind not in PICTURES | RECORDS:
        endings = ", ".join(f".{known}" for known in PICTURES | RECORDS)
        raise InputError(
            f"Cannot tell the format from {os.fspath(path)!r}. End it with one of {endings}."
        )
    return kind


def reach(run: EhrlichAberth, index: int) -> int:
    """Step the run until it has this iterate. A negative index counts from the run's end."""
    if not isinstance(index, Integral):
        raise InputError(f"The iteration must be a whole number, not {index!r}.")
    while not run.done and not 0 <= index <= run.current.index:
        run.step()
    if not -len(run.history) <= index < len(run.history):
        raise InputError(f"There is no iterate {index}: this run has 0 to {run.current.index}.")
    return int(index) % len(run.history)


def checked_view(**given: Any) -> dict[str, Any]:
    """The values that were given, as a view."""
    view = {name: value for name, value in given.items() if value is not None}
    if view.get("projection", "linear") not in tuple(PROJECTIONS):
        raise InputError(f"projection must be one of {', '.join(PROJECTIONS)}.")
    if "layers" in view:
        layers = view["layers"]
        view["layers"] = [layers] if isinstance(layers, str) else list(layers)
        known = [layer.key for layer in LAYERS if layer.label]
        if unknown := [key for key in view["layers"] if key not in known]:
            raise InputError(f"There is no layer {unknown[0]!r}. They are: {', '.join(known)}.")
    return read_view(view)


def film_of(
    run: EhrlichAberth,
    index: int,
    view: Mapping[str, Any],
    title: str = "",
    dark: bool = False,
    size: tuple[int, int] = (800, 600),
    speed: float = 2.0,
    pins: tuple[Pin, ...] = (),
) -> Film:
    """What the view leaves open is chosen as the dashboard would choose it."""
    if np.shape(size) != (2,) or not all(side in SIZES for side in size):
        raise InputError(f"size must be a width and a height, each {SIZES[0]} to {SIZES[-1]}.")
    if not isinstance(speed, Real) or not SLOWEST <= float(speed) <= FASTEST:
        raise InputError(f"speed must be from {SLOWEST} to {FASTEST} iterations a second.")
    scene, spectrum = in_step(Track(run), pins, index, view.get("turn", 0)), _eigenvalues(run)
    view = {**DEFAULT_VIEW, **first_view(run, spectrum, view.get("projection")), **view}
    if view["selected"] not in range(len(scene.iterate.points)):
        view["selected"] = None
    return Film.of(scene, spectrum, view, pins, title, dark, (int(size[0]), int(size[1])), speed)


def _eigenvalues(run: EhrlichAberth) -> np.ndarray | None:
    if run.done and not run.rule.for_comparison and not run.current.moving.any():
        return run.current.points
    survey = Survey(run.polynomial)
    survey.advance(np.inf)
    return survey.eigenvalues


def drawn(kind: str, film: Film) -> bytes:
    *_, data = PICTURES[kind](film)
    assert isinstance(data, bytes)
    return data
