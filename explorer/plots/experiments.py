"""Figures of many solves: eigenvalues against a parameter, and time against the degree."""

from collections.abc import Mapping
from typing import Any

import holoviews as hv
import numpy as np

from explorer.base.style import palette
from explorer.base.wording import number
from explorer.geometry import charts
from explorer.plots import checks
from explorer.plots.frame import MOST_TICKS, framed, series, styled
from solver import InputError
from solver.analysis.continuation import Sweep

PARTS = {"real": "Re x", "imag": "Im x"}
_SLOPE_TIMES = 3  # only the last ones, since overheads hide the slope at low degrees


def sweep(result: Sweep, part: str = "real", dark: bool = False) -> hv.Overlay:
    """The eigenvalues against a parameter.

    Parameters
    ----------
    result : Sweep
        From `solver.sweep`.
    part : {"real", "imag"}
        The part to draw.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        A line for each. Where every real part is negative, the background is shaded.

    Examples
    --------
    >>> import solver
    >>> figure = sweep(solver.sweep("bicycle", [3.0, 5.0, 7.0]))
    """
    if not isinstance(result, Sweep):
        raise InputError(f"This figure needs what solver.sweep gives, not {type(result).__name__}.")
    checks.choice("part", part, PARTS)
    colors = palette(dark)
    axes = [hv.Dimension("parameter", label=result.parameter), PARTS[part]]
    lines = [(line.x, line.y) for line in charts.branches(result, part, colors)]
    elements = [styled(hv.Path(lines, axes), color=colors.accent, line_width=2.2)]
    if part == "real":
        elements.append(styled(hv.HLine(0), color=colors.ink, line_width=1))
    for low, high in result.stable_intervals:
        elements.append(styled(hv.VSpan(low, high), color=colors.isolated, alpha=0.15))
        text = f"stable from {number(low, 3)} to {number(high, 3)}"
        key = hv.Points([(np.nan, np.nan)], axes, label=text)
        elements.append(styled(key, marker="square", color=colors.isolated, fill_alpha=0.2))
    return framed(elements, colors, padding=(0, 0.05), legend_cols=2)


def speed(degrees: Any, seconds: Mapping[str, Any], dark: bool = False) -> hv.Overlay:
    """Times against the degree, on logarithmic axes.

    Parameters
    ----------
    degrees : array_like
        In increasing order.
    seconds : dict of array_like
        Each method's times, by name. They may end before the degrees do.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        A line for each method, with the slope through its last three times.

    Examples
    --------
    >>> figure = speed([10, 20, 40], {"quadratic": [1, 4, 16], "cubic": [1, 8]})
    """
    if not isinstance(seconds, Mapping) or not seconds:
        raise InputError('Give the times with their names, as in {"QZ": [0.1, 0.8]}.')
    colors, degrees, elements = palette(dark), _positive("degrees", degrees), []
    if (np.diff(degrees) <= 0).any():
        raise InputError("The degrees must increase.")
    for position, (name, given) in enumerate(seconds.items()):
        times = _positive(f"times of {name}", given)
        if len(times) > len(degrees):
            raise InputError(f"{name} has {len(times)} times, for only {len(degrees)} degrees.")
        reached, label = degrees[: len(times)], str(name)
        if len(times) > 1:
            slope = np.polyfit(np.log(reached[-_SLOPE_TIMES:]), np.log(times[-_SLOPE_TIMES:]), 1)[0]
            label += f", slope {slope:.1f}"
        color, dash, marker = series(colors, position)
        line = hv.Curve((reached, times), "Degree k", "Seconds", label=label)
        elements.append(styled(line, color=color, line_dash=dash, line_width=2.2))
        elements.append(styled(hv.Scatter(line), color=color, marker=marker, size=8))
    ticks = [(degree, f"{degree:g}") for degree in degrees] if len(degrees) <= MOST_TICKS else None
    return framed(elements, colors, logx=True, logy=True, padding=0.05, legend_cols=2, xticks=ticks)


def _positive(name: str, given: Any) -> np.ndarray:
    try:
        values = np.array(given, dtype=float)
    except (TypeError, ValueError, OverflowError):
        values = np.empty(0)
    if values.ndim != 1 or not len(values) or not (np.isfinite(values) & (values > 0)).all():
        raise InputError(f"The {name} must be a list of positive numbers.")
    return values
