"""The three ways to treat a pairing: ignore it, mirror half the points, or iterate in z."""

from typing import Any

import numpy as np

from explorer.geometry.curves import FLOOR
from solver import EhrlichAberth, Iterate, Pairing
from solver.model.pairing import defect

MODES = ("unstructured", "naive", "structured")


def mode_of(run: EhrlichAberth) -> str:
    if run.options.structure is None:
        return "unstructured"
    return "naive" if run.options.variant == "naive" else "structured"


def mode_options(mode: str, declared: Pairing | None) -> dict[str, Any]:
    structure = None if mode == "unstructured" else declared or "auto"
    return {"structure": structure, "variant": "naive" if mode == "naive" else "z"}


def largest_defect(iterate: Iterate, pairing: Pairing) -> float:
    """The largest |partner − f(x)|. Without partners, the nearest point to f(x) is taken."""
    paired = iterate.partner >= 0
    defects = iterate.pairing_defect[paired] if paired.any() else defect(iterate.points, pairing)
    return float(np.max(defects[np.isfinite(defects)], initial=FLOOR))
