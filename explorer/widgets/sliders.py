"""Sliders for a problem's parameters."""

import math
from collections.abc import Sequence
from typing import Any

import numpy as np
import param

from explorer.base.assets import beside
from explorer.runs.problem import LARGEST_SIZE
from explorer.widgets.parts import Component
from solver.gallery import Parameter

STOPS = 200  # about as many places has a slider for a real number
WIDE = 300  # a range whose ends differ by more than this factor is logarithmic
REACH = 8  # a whole number's slider ends at this multiple of its default; its field goes further


class Sliders(Component):
    """It sends all `values`: with `held` during a drag, and else with `dragged` or not."""

    sliders = param.List(doc="From `slider`.")
    answered = param.Integer(0, doc="The latest `held` that has been drawn.")
    refreshed = param.Integer(0, doc="A change puts the values back, after one was refused.")

    _esm = beside(__file__, "pacing.js") + beside(__file__, "sliders.js")


def slider(parameter: Parameter, value: float) -> dict[str, Any]:
    about = {"name": parameter.name, "hint": parameter.description}
    return {**about, "stops": _stops(parameter), "value": value}


def _stops(parameter: Parameter) -> Sequence[float]:
    """Round numbers, so that a dragged value is as short as a typed one."""
    low, high = parameter.minimum, parameter.maximum
    if parameter.choices:
        return [choice for choice in parameter.choices if choice <= LARGEST_SIZE][:STOPS]
    if isinstance(parameter.default, int):
        return [*range(int(low), int(min(high, REACH * max(parameter.default, 4))) + 1)]
    if low > 0 and high / low > WIDE:
        return sorted({float(f"{x:.2g}") for x in np.geomspace(low, high, STOPS)})
    decimals = -math.floor(math.log10((high - low) / STOPS))
    unit = 10.0**-decimals
    step = unit * max(m for m in (1, 2, 5) if m * unit <= 1.001 * (high - low) / STOPS)
    counts = range(math.ceil(low / step - 1e-9), math.floor(high / step + 1e-9) + 1)
    return [round(count * step, decimals) for count in counts]
