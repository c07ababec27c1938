"""The view of an exploration: each value checked, and what it is if nothing is said."""

from typing import Any

from explorer.geometry.projection import FARTHEST
from explorer.layers import LAYERS
from explorer.runs.viewpoint import Viewpoint
from solver import InputError
from solver.formats.errors import quoted

DEFAULT_VIEW = Viewpoint().view()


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
