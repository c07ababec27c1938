"""Where the grid lines of an exported plane go, and what they are called."""

import math

import numpy as np

from explorer.base.wording import number
from explorer.geometry import Picture
from explorer.geometry.projection import ANGLE_TICKS, DECADES, LOG_POLAR
from solver.support.precision import TINY

Ticks = dict[float, str]
_SPACING = 70  # pixels that two lines are apart, at least
_FEWEST_ANGLES = 3  # multiples of π/2 in view; fewer give no scale
_FEW_DECADES, _MANY_DECADES = 0.9, 2.7  # outside these, ticks at 1, 2 and 5 are too few or too many
_MOST_DIGITS = 15  # that a double holds


def ticks(picture: Picture) -> tuple[Ticks, Ticks]:
    """Those across and those upward."""
    window = picture.window
    across, up = (max(2.0, pixels / _SPACING / picture.scale) for pixels in picture.pixels)
    if picture.projection is not LOG_POLAR:
        return _even(window.left, window.right, across), _even(window.bottom, window.top, up)
    angles = {x: text for x, text in ANGLE_TICKS.items() if window.left <= x <= window.right}
    if len(angles) < _FEWEST_ANGLES:
        angles = _even(max(window.left, -math.pi), min(window.right, math.pi), across)
    low, high = np.clip(window[2:], -DECADES, DECADES)
    return angles, _moduli(low, high, 1.5 * up)


def _even(low: float, high: float, most: float, least: float = 0.0) -> Ticks:
    if not (high - low) / most > TINY:
        return {}
    unit = 10.0 ** math.floor(math.log10((high - low) / most))
    step = max(least, next(m * unit for m in (1, 2, 5, 10, 20) if m * unit * most >= high - low))
    values = [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
    return {value: _written(value, step) for value in values}


def _written(value: float, step: float) -> str:
    digits = math.floor(math.log10(abs(value) or step)) - math.floor(math.log10(step)) + 2
    return number(value, min(max(digits, 1), _MOST_DIGITS))


def _moduli(low: float, high: float, most: float) -> Ticks:
    """Round moduli, on an axis of decimal exponents."""
    if high - low > _MANY_DECADES:
        return {power: number(10.0**power) for power in _even(low, high, most, 1.0)}
    if high - low < _FEW_DECADES:
        return {math.log10(x): text for x, text in _even(10**low, 10**high, most).items()}
    values = [m * 10.0 ** (math.floor(low) + decade) for decade in range(4) for m in (1, 2, 5)]
    return {math.log10(x): number(x) for x in values if low <= math.log10(x) <= high}
