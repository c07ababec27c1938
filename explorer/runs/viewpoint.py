"""How a run is being looked at: the part of the store that is plain data."""

import math
from collections.abc import Mapping
from typing import Any

import param

from explorer.geometry import PROJECTIONS, Window
from explorer.layers import DEFAULT_LAYERS
from explorer.runs.topics import CONVERGENCE, Topic, topic_of
from solver import InputError
from solver.analysis.modes import REGIONS

BACKGROUNDS = {
    "none": "None",
    "phase": "Phase portrait",
    "pseudospectrum": "Pseudospectrum",
    "basins": "Basins of a start",
    "iterations": "Iterations of a start",
}
SPEEDS = {"½ /s": 0.5, "1 /s": 1, "2 /s": 2, "4 /s": 4, "8 /s": 8, "30 /s": 30}
_HOME = Window(-1.2, 1.2, -1.2, 1.2)


class Viewpoint(param.Parameterized):
    """Anyone may set these."""

    selected = param.Integer(None, allow_None=True)
    projection: Any = param.Selector(objects=list(PROJECTIONS))
    window = param.Parameter(_HOME, doc="The least that the x plane shows.")
    z_window = param.Parameter(_HOME)
    show_z = param.Boolean(False)
    layers = param.List(list(DEFAULT_LAYERS), item_type=str)
    panel = param.String(CONVERGENCE.key, doc="The key of the topic on show at the side.")
    background: Any = param.Selector(objects=list(BACKGROUNDS))
    turn = param.Integer(0, bounds=(0, None), doc="Scalar steps taken beyond the iterate on show.")
    finding = param.Integer(0, bounds=(0, None), doc="Which one the Diagnosis panel highlights.")
    swept = param.String(doc="The parameter that the Sweep panel varies, if not the first.")
    digits = param.Integer(50, bounds=(1, 1000), doc="How many the Digits panel proves.")
    region: Any = param.Selector(
        objects=list(REGIONS), doc="Where the Modes panel finds it stable."
    )
    speed = param.Number(2, bounds=(0.1, 60), doc="Iterations a second.")
    type_scale = param.Number(1.0, bounds=(0.5, 4), doc="Of type and marks on the plane.")
    dark = param.Boolean(False)
    held_back = param.Boolean(
        False, doc="While a question is open: show no eigenvalue, and nothing beyond the cursor."
    )

    @property
    def topic(self) -> Topic:
        return topic_of(self.panel)

    def view(self) -> dict[str, Any]:
        """The values that belong to an exploration, fit for JSON and for `Store.open`."""
        names = ("selected", "projection", "window", "z_window", "show_z", "layers", "panel")
        debugging = ("background", "turn", "finding", "swept", "digits", "region")
        return {name: getattr(self, name) for name in names + debugging}

    @staticmethod
    def checked(view: Mapping[str, Any]) -> dict[str, Any]:
        """The same values with real Windows in them, or an InputError."""
        result = dict(view)
        try:
            for name in result.keys() & {"window", "z_window"}:
                result[name] = window = Window(*map(float, result[name]))
                if not (0 < window.width < math.inf and 0 < window.height < math.inf):
                    raise ValueError(f"{name} must be (left, right, bottom, top), with an area")
            Viewpoint(**result)
        except (TypeError, ValueError) as error:
            raise InputError(f"This view cannot be shown: {error}") from None
        return result
