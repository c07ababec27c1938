"""From a run and the arguments of an export to the bytes of the file."""

import os
from collections.abc import Mapping
from dataclasses import replace
from numbers import Integral, Real
from pathlib import Path
from typing import Any

import numpy as np

from explorer.export._film import Film
from explorer.export._formats import PICTURES, RECORDS
from explorer.geometry import PROJECTIONS, Picture, Scene
from explorer.geometry.picture import bulk
from explorer.geometry.projection import suitable
from explorer.layers import DEFAULT_LAYERS, LAYERS
from explorer.saving.view import read_view
from explorer.style import palette
from explorer.track import Survey
from solver import EhrlichAberth, InputError

SIZES = range(400, 4001)


def format_of(path: str | os.PathLike[str]) -> str:
    kind = Path(path).suffix.lower()[1:]
    if kind not in PICTURES | RECORDS:
        endings = ", ".join(f".{known}" for known in PICTURES | RECORDS)
        raise InputError(
            f"Cannot tell the format from the name {os.fspath(path)!r}. End it with one of {endings}."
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
        raise InputError(f"projection must be {' or '.join(PROJECTIONS)}.")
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
) -> Film:
    """What the view leaves open is chosen as the dashboard would choose it."""
    if np.shape(size) != (2,) or not all(side in SIZES for side in size):
        raise InputError(f"size must be a width and a height, each {SIZES[0]} to {SIZES[-1]}.")
    if not isinstance(speed, Real) or not 0.1 <= float(speed) <= 60:
        raise InputError("speed must be from 0.1 to 60 iterations a second.")
    layers, spectrum = view.get("layers", DEFAULT_LAYERS), _eigenvalues(run)
    first, scene = Scene.of(run, 0), Scene.of(run, index)
    lens = PROJECTIONS.get(view.get("projection", "")) or suitable(first.landmarks(bulk(spectrum)))
    held = first.landmarks(bulk(spectrum) if lens.equal_aspect else spectrum)
    selected = view.get("selected")
    picture = Picture(scene, view.get("window") or lens.fit(held), lens, palette=palette(dark))
    picture = replace(
        picture,
        scale=min(size[0] / 720, size[1] / 540),
        selected=selected if selected in range(len(scene.iterate.points)) else None,
        spectrum=spectrum,
    )
    return Film(picture, layers, title, (int(size[0]), int(size[1])), float(speed))


def _eigenvalues(run: EhrlichAberth) -> np.ndarray | None:
    if run.done and run.options.rule == "aberth" and not run.current.moving.any():
        return run.current.points
    survey = Survey(run.polynomial)
    survey.advance(np.inf)
    return survey.eigenvalues


def drawn(kind: str, film: Film) -> bytes:
    *_, data = PICTURES[kind](film)
    assert isinstance(data, bytes)
    return data
