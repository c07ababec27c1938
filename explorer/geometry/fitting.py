"""The projection and the windows that bring a scene into view."""

from typing import Any

import numpy as np

from explorer.geometry.picture import Scene, bulk
from explorer.geometry.projection import PROJECTIONS, suitable
from solver import EhrlichAberth


def windows(scene: Scene, spectrum: np.ndarray | None, projection: str) -> dict[str, Any]:
    lens = PROJECTIONS[projection]
    held = bulk(spectrum) if lens.equal_aspect else spectrum
    return {
        "window": lens.fit(scene.landmarks(held)),
        "z_window": lens.fit(scene.landmarks(held, "z")),
    }


def first_view(
    run: EhrlichAberth, spectrum: np.ndarray | None, projection: str | None = None, index: int = 0
) -> dict[str, Any]:
    """The projection that suits the run, and its first windows in that or the given one."""
    scene = Scene(run.history[index], run)
    suited = suitable(scene.landmarks(bulk(spectrum))).name
    return {"projection": suited, **windows(scene, spectrum, projection or suited)}
