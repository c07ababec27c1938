"""Figures that judge runs: how good the starts were, and how fast the error fell."""

from collections.abc import Mapping
from typing import Any

import holoviews as hv
import numpy as np

from explorer.base.style import Look, palette
from explorer.base.wording import number
from explorer.geometry import charts
from explorer.geometry.curves import CEILING, MOST_CURVES, Curves, followed, stretches
from explorer.geometry.points import thinned
from explorer.plots import checks
from explorer.plots.frame import framed, series, styled
from solver import EhrlichAberth, InputError
from solver.analysis.accuracy import FLOOR
from solver.analysis.convergence import last_unpolished, quiet_eigenvalues
from solver.convergence import modulus_counts
from solver.linalg.matching import finite_values, relative_errors

Runs = EhrlichAberth | Mapping[str, EhrlichAberth]

MOST_ITERATES = 120
COSTS = {"iterations": "Iteration", "evaluations": "Evaluations of p′/p"}
_CROWDED = 40  # iterates, from which marks would hide their curve
_NOISE = 8 * FLOOR  # a smaller correction is rounding, and says nothing of the order
_LARGEST_RADIUS = 1e30  # an infinite one has no place on the axis


def moduli(runs: Runs, dark: bool = False) -> hv.Overlay:
    """The number of starts inside radius r, against the number of eigenvalues inside.

    Parameters
    ----------
    runs : EhrlichAberth or dict
        A run, or runs on the same polynomial by name.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        Staircases. A gap between them costs iterations.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> figure = moduli(EhrlichAberth([1, 100, 1], start="circle"))
    """
    colors, named = palette(dark), checks.runs(runs)
    first = next(iter(named.values()))
    if any(run.polynomial != first.polynomial for run in named.values()):
        raise InputError("The starts can only be compared for runs on the same polynomial.")
    eigenvalues = quiet_eigenvalues(first, polish=False)
    counts = {name or "starts": modulus_counts(run, eigenvalues) for name, run in named.items()}
    stairs = {name: charts.moduli(count, colors) for name, count in counts.items()}
    if not all(stairs.values()):
        raise InputError("Every eigenvalue is zero or infinite, so there are no moduli to count.")
    truth, axes = next(iter(stairs.values()))[0], ["Radius r", "Number inside r"]
    elements = [hv.Curve((truth.x, truth.y), *axes, label=truth.label)]
    styled(elements[0], color=truth.color, line_width=6, alpha=0.3)
    for position, (name, (_, starts)) in enumerate(stairs.items()):
        color, dash, _ = series(colors, position)
        line = hv.Curve((starts.x, starts.y), *axes, label=name)
        elements.append(styled(line, color=color, line_dash=dash, line_width=2.2))
    return framed(elements, colors, across="power", padding=(0, 0.04), legend_cols=3)


def comparison(
    runs: Runs, cost: str = "iterations", reference: Any = None, dark: bool = False
) -> hv.Overlay:
    """The largest relative error of each run so far, against its cost.

    Parameters
    ----------
    runs : EhrlichAberth or dict
        A run, or runs by name.
    cost : {"iterations", "evaluations"}
        What to count.
    reference : array_like, optional
        The true eigenvalues. By default a polished solve stands in.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        A curve for each run. Points are matched one to one with the eigenvalues.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> run = EhrlichAberth([-6, 11, -6, 1])
    >>> solution = run.solution()
    >>> figure = comparison({"Aberth": run}, "evaluations", reference=[1, 2, 3])
    """
    checks.choice("cost", cost, COSTS)
    colors, elements = palette(dark), []
    for position, (name, run) in enumerate(checks.runs(runs).items()):
        indices, errors = _largest_errors(run, reference)
        spent = indices if cost == "iterations" else [run.history[i].evaluations for i in indices]
        color, dash, marker = series(colors, position)
        line = hv.Curve((spent, errors), COSTS[cost], "Largest relative error", label=name)
        elements.append(styled(line, color=color, line_dash=dash, line_width=2.2))
        if len(indices) < _CROWDED:
            elements.append(styled(hv.Scatter(line), color=color, marker=marker, size=7))
    return framed(elements, colors, logy=True, padding=0.04, legend_cols=3)


def _largest_errors(run: EhrlichAberth, reference: Any) -> tuple[np.ndarray, np.ndarray]:
    known = reference is not None
    exact = finite_values(reference, "reference") if known else quiet_eigenvalues(run, polish=True)
    indices = thinned(np.arange(len(run.history)), MOST_ITERATES)
    errors = [relative_errors(run.history[i].points, exact).max(initial=0) for i in indices]
    return indices, np.clip(errors, FLOOR, CEILING)


def order(runs: Runs, dark: bool = False) -> hv.Overlay:
    """Each relative Newton correction against the one before. The slope is the order.

    Parameters
    ----------
    runs : EhrlichAberth or dict
        A run, or runs by name.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        Without polishing steps and corrections at the level of rounding.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> run = EhrlichAberth([-6, 11, -6, 1])
    >>> solution = run.solution()
    >>> figure = order(run)
    """
    colors, elements = palette(dark), []
    axes = ["Correction at one step", "Correction at the next"]
    least, most = 1e-9, 2.0
    for power, word in enumerate(["linear", "quadratic", "cubic"], 1):
        x = max(3 * least, 2e-15 ** (1 / power))
        guide = hv.Curve([(most, most**power), (least, least**power)], *axes)
        elements.append(styled(guide, color=colors.muted, line_width=1, line_dash="dashed"))
        label = hv.Text(1.8 * x, x**power, word, halign="left", valign="top")
        elements.append(styled(label, text_color=colors.muted, text_font_size="14px"))
    for position, (name, run) in enumerate(checks.runs(runs).items()):
        last = last_unpolished(run, len(run.history) - 1).index
        curves = Curves(thinned(followed(run.history[0]), MOST_CURVES))
        columns = curves.extend([run.history[i] for i in range(last + 1)]).columns()
        steps = [
            (ys[i], ys[i + 1])
            for xs, ys in zip(columns["xs"], columns["ys"], strict=True)
            for i in np.flatnonzero((np.diff(xs) == 1) & (ys[1:] > _NOISE))
        ]
        color, _, marker = series(colors, position)
        dots = hv.Scatter(steps, *axes, label=name)
        elements.append(styled(dots, color=color, marker=marker, size=8, fill_alpha=0.45))
    limits: dict[str, Any] = {"xlim": (least, most), "ylim": (2 * FLOOR, most)}
    ticks = [(10.0**power, number(10.0**power)) for power in range(-8, 1, 2)]
    return framed(elements, colors, logx=True, logy=True, legend_cols=3, xticks=ticks, **limits)


def radii(run: EhrlichAberth, reference: Any = None, dark: bool = False) -> hv.Overlay:
    """What the disks promise, and what is true.

    Parameters
    ----------
    run : EhrlichAberth
        The run, as far as it has gone.
    reference : array_like, optional
        The true eigenvalues. By default a polished solve stands in.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        The largest relative radius and the largest relative error, at each iterate.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> run = EhrlichAberth([-6, 11, -6, 1])
    >>> solution = run.solution()
    >>> figure = radii(run, reference=[1, 2, 3])
    """
    colors = palette(dark)
    indices, errors = _largest_errors(checks.run(run), reference)
    promised = []
    for iterate in (run.history[i] for i in indices):
        sizes = np.where(iterate.points == 0, 1, abs(iterate.points))
        promised.append(np.max(iterate.radii / sizes, initial=FLOOR))
    axes = ["Iteration", "Relative to |x|"]
    lines = [("largest radius", np.minimum(promised, _LARGEST_RADIUS), colors.isolated, "solid")]
    lines += [("largest error", errors, colors.looks[Look.MOVING], "dashed")]
    elements = [
        styled(hv.Curve((indices, values), *axes, label=label), color=color, line_dash=dash)
        for label, values, color, dash in lines
    ]
    return framed([*elements, *polishing_bands(run, dark)], colors, logy=True, padding=0.04)


def polishing_bands(run: EhrlichAberth, dark: bool) -> list[hv.VSpan]:
    color = palette(dark).looks[Look.POLISHING]
    return [
        styled(hv.VSpan(first - 1, last), color=color, alpha=0.12)
        for first, last in stretches([iterate.polishing for iterate in run.history])
    ]
