"""The view of an exploration: each value checked, and what it is if nothing is said."""

from typing import Any

import numpy as np

from explorer.geometry import PROJECTIONS, Scene
from explorer.geometry.picture import bulk
from explorer.geometry.projection import FARTHEST, suitable
from explorer.layers import LAYERS
from explorer.viewpoint import Viewpoint
from solver import EhrlichAberth, InputError
from solver.formats.errors import quoted

DEFAULT_VIEW = Viewpoint().view()


def first_view(
    run: EhrlichAberth, spectrum: np.ndarray | None, projection: str | None = None
) -> dict[str, Any]:
    """The projection that suits the run, and its first windows in that or the given one."""
    scene = Scene(run.history[0], run)
    suited = suitable(scene.landmarks(bulk(spectrum)))
    lens = PROJECTIONS[projection] if projection else suited
    held = bulk(spectrum) if lens.equal_aspect else spectrum
    return {
        "projection": suited.name,
        "window": lens.fit(scene.landmarks(held)),
        "z_window": lens.fit(scene.landmarks(held, "z")),
    }


def read_view(plain: Any) -> dict[str, Any]:
    """Names and layers that this release does not know are passed over."""
    if not isinstance(plain, dict):
        raise InputError("The view must be a set of names with values.")
    view = {name: value for name, value in plain.items() if name in DEFAULT_VIEW}
    for name, value in view.items():
        if len(str(value)) > 2000:
            raise InputError(f"The view's {name} cannot be {quoted(str(value))}.")
    try:
        view = Viewpoint.checked(view)
    except OverflowError:
        raise InputError("This view cannot be shown: a number in it is too large.") from None
    for name in view.keys() & {"window", "z_window"}:
        window = view[name]
        if max(map(abs, window)) > 10 * FARTHEST or min(window.width, window.height) < 1e-305:
            raise InputError(f"This view cannot be shown: its {name} is too wide or too narrow.")
    if "layers" in view:
        known = {layer.key for layer in LAYERS}
        view["layers"] = [key for key in dict.fromkeys(view["layers"]) if key in known]
    return view
