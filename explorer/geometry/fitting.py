"""The projection and the windows that bring a scene into view."""

from typing import Any

import numpy as np

from explorer.geometry.picture import Scene, bulk
from explorer.geometry.projection import LOG_POLAR, PROJECTIONS, STRETCHED, suitable
from solver import EhrlichAberth

SMUDGE = 5  # starts this much further out than the eigenvalues would shrink those to a smudge
_ROOM = 0.3  # around them, for the points to arrive in


def windows(scene: Scene, spectrum: np.ndarray | None, projection: str) -> dict[str, Any]:
    lens = PROJECTIONS[projection]
    held = spectrum if lens is LOG_POLAR else bulk(spectrum)
    if lens is STRETCHED and held is not None and len(held):  # the starts' circles would undo it
        return {"window": lens.fit(held), "z_window": lens.fit(scene.landmarks(held, "z"))}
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
    view = {"projection": suited, **windows(scene, spectrum, projection or suited)}
    lens, held = PROJECTIONS[projection or suited], bulk(spectrum)
    if lens.equal_aspect and held is not None and held.any():
        # A start that was asked for is worth seeing. Of the default one, the edge marks will do.
        far = abs(scene.iterate.points).max() > SMUDGE * abs(held).max()
        if far and "start" not in run.options.changed():
            view["window"] = lens.fit(held + _ROOM * (held - held.mean()))
    return view
