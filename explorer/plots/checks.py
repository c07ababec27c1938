"""The checks on the figures' arguments."""

from collections.abc import Collection, Mapping
from typing import Any

import numpy as np

from explorer.geometry import Window
from explorer.runs.viewpoint import Viewpoint
from solver import EhrlichAberth, InputError


def run(given: Any) -> EhrlichAberth:
    if not isinstance(given, EhrlichAberth):
        raise InputError(
            f"This figure needs a run, not {type(given).__name__}. Make one with EhrlichAberth(P), "
            "or take an Explorer's `run`."
        )
    return given


def runs(given: Any) -> dict[str, EhrlichAberth]:
    """Named runs. A single run needs no name."""
    if isinstance(given, EhrlichAberth):
        return {"": given}
    if not isinstance(given, Mapping) or not given:
        raise InputError('Give a run, or runs with their names, as in {"polygon": a, "jensen": b}.')
    return {str(name): run(each) for name, each in given.items()}


def choice(name: str, given: Any, allowed: Collection[Any]) -> None:
    if not isinstance(given, str | int | np.integer) or given not in allowed:
        raise InputError(f"{name} must be one of {', '.join(map(str, allowed))}, not {given!r}.")


def window(given: Any) -> Window:
    return Viewpoint.checked({"window": given})["window"]


def vector(given: Any) -> np.ndarray:
    try:
        values = np.squeeze(np.array(given, dtype=complex))
    except (TypeError, ValueError, OverflowError):
        values = np.empty(0)
    if values.ndim > 1 or not values.size or not np.isfinite(values).all():
        raise InputError("Give one vector of finite numbers, such as solution.right_vectors[:, 0].")
    return values.ravel()
