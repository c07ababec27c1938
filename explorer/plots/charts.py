"""The figures that are not the complex plane."""

from collections.abc import Mapping
from typing import Any

import holoviews as hv
import numpy as np

from explorer.base.style import Look, palette
from explorer.base.wording import number, telling_digits
from explorer.geometry.curves import MOST_CURVES, QUANTITIES, Curves, followed
from explorer.geometry.guides import coloured_circles
from explorer.geometry.points import thinned
from explorer.plots import checks
from explorer.plots.frame import MOST_TICKS, framed, series, styled
from explorer.plots.runs import polishing_bands
from explorer.runs.pairings import largest_defect
from solver import EhrlichAberth, InputError, Pairing
from solver.accuracy import Accuracy, compare
from solver.analysis.accuracy import compare_with_proof

MOST_EDGE_LABELS = 6
_MOST_DEFECTS = 100  # iterates that are measured, since each may need a search for partners
_MOST_COMPONENT_TICKS = 10  # more labels would collide
# From these numbers on, lines and marks are drawn finer so that they stay apart.
_MANY_CURVES, _MANY_COMPONENTS, _MANY_DEGREES, _MANY_ERRORS = 30, 40, 60, 80


def convergence(run: EhrlichAberth, quantity: str = "correction", dark: bool = False) -> hv.Overlay:
    """Each point's progress against the iteration.

    Parameters
    ----------
    run : EhrlichAberth
        The run, as far as it has gone.
    quantity : {"correction", "backward_error"}
        The relative Newton correction, or the backward error.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        At most 128 curves. Polishing is shaded.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> run = EhrlichAberth([-6, 11, -6, 1])
    >>> solution = run.solution()
    >>> figure = convergence(run, "backward_error")
    """
    checks.run(run)
    checks.choice("quantity", quantity, QUANTITIES)
    colors = palette(dark)
    points = thinned(followed(run.history[0]), MOST_CURVES)
    columns = Curves(points, quantity).extend(run.history).columns()
    axes = ["Iteration", QUANTITIES[quantity]]
    lines = hv.Path(list(zip(columns["xs"], columns["ys"], strict=True)), axes)
    bands = polishing_bands(run, dark)
    return framed(
        [
            styled(
                lines,
                color=colors.accent,
                alpha=0.55,
                line_width=2 if len(points) < _MANY_CURVES else 1,
            ),
            *bands,
        ],
        colors,
        logy=True,
    )


def polygon(run: EhrlichAberth, edge: int | None = None, dark: bool = False) -> hv.Overlay:
    """The Newton polygon.

    Parameters
    ----------
    run : EhrlichAberth
        The run, as far as it has gone.
    edge : int, optional
        An edge to draw bold.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        The norms of the coefficients, and each edge in the colour of its circle.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> figure = polygon(EhrlichAberth([1, 100, 1]), edge=0)
    """
    colors, hull = palette(dark), checks.run(run).polygon
    if edge is not None:
        checks.choice("edge", edge, range(len(hull.circles)))
    axes = ["Degree j", "‖Pⱼ‖"]
    heights, vertices = np.asarray(hull.log_norms), np.asarray(hull.vertices)
    degrees = np.flatnonzero(np.isfinite(heights))
    size = 7 if len(degrees) < _MANY_DEGREES else 3
    elements = [styled(hv.Points((degrees, heights[degrees]), axes), color=colors.muted, size=size)]
    shades = dict(coloured_circles(hull.circles, colors))
    digits = telling_digits([circle.radius for circle in hull.circles])
    span = max(float(np.ptp(heights[degrees])), 1.0)
    for index, circle in enumerate(hull.circles):
        ends, color = vertices[index : index + 2], shades.get(circle, colors.muted)
        named = len(hull.circles) <= MOST_EDGE_LABELS or index == edge
        label = f"{circle.count:,} on |x| = {number(circle.radius, digits)}" if named else ""
        line = hv.Curve((ends, heights[ends]), *axes, label=label)
        elements.append(styled(line, color=color, line_width=6 if index == edge else 2.5))
    corners = styled(hv.Points((vertices, heights[vertices]), axes), color=colors.ink, size=8)
    middle = (heights[degrees].max() + heights[degrees].min()) / 2
    limits: dict[str, Any] = {"ylim": (middle - 0.6 * span, middle + 0.6 * span), "padding": 0.06}
    ticks: dict[str, Any] = (
        {"xticks": list(range(len(heights)))} if len(heights) <= MOST_TICKS else {}
    )
    return framed([*elements, corners], colors, "power", legend_cols=2, **limits, **ticks)


def accuracy(polynomial: Any, reference: Any = None, dark: bool = False) -> hv.Overlay:
    """The error of each eigenvalue under QZ, the plain iteration and the polished one.

    Parameters
    ----------
    polynomial : MatrixPolynomial, array_like or Accuracy
        P, its coefficients in ascending order, or a result of `solver.accuracy.compare`.
    reference : array_like, optional
        The true eigenvalues. By default they are proved in ball arithmetic. Where that takes
        long, the polished values stand in, and are not drawn themselves.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        The relative errors, in order of the eigenvalues' moduli.

    Examples
    --------
    >>> figure = accuracy([-6, 11, -6, 1], reference=[1, 2, 3])
    """
    result = polynomial
    if not isinstance(result, Accuracy):
        result = compare_with_proof(result) if reference is None else compare(result, reference)
    colors = palette(dark)
    marks = {
        "QZ": ("x", colors.looks[Look.MOVING]),
        "scaled QZ": ("cross", colors.cycle(0)),
        "plain": ("circle", colors.accent),
        "polished": ("diamond", colors.isolated),
    }
    axes, elements = ["Eigenvalue, by modulus", "Relative error"], []
    for method, errors in result._measured.items():
        marker, color = marks[method]
        dots = hv.Scatter((np.arange(1, len(errors) + 1), errors.clip(max=1)), *axes, label=method)
        size = 8 if len(errors) < _MANY_ERRORS else 5
        elements.append(
            styled(dots, marker=marker, color=color, size=size, fill_alpha=0.35, line_width=1.5)
        )
    worst = max(np.max(errors.clip(max=1), initial=1e-15) for errors in result._measured.values())
    return framed(elements, colors, logy=True, ylim=(4e-17, 4 * worst), padding=0.04, legend_cols=2)


def eigenvector(vector: np.ndarray, dark: bool = False) -> hv.Overlay:
    """The real and imaginary parts of a vector, component by component.

    Parameters
    ----------
    vector : array_like
        Such as `solution.right_vectors[:, 0]`.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        A line for each part.

    Examples
    --------
    >>> figure = eigenvector([1, 0.5j, -1])
    """
    colors, vector = palette(dark), checks.vector(vector)
    index, axes = np.arange(1, len(vector) + 1), ["Component", "Value"]
    parts = [("real part", vector.real, colors.accent, "solid", "circle")]
    parts += [("imaginary part", vector.imag, colors.looks[Look.MOVING], "dashed", "square")]
    elements = []
    for label, values, color, dash, marker in parts:
        line = hv.Curve((index, values), *axes, label=label)
        dots = hv.Scatter((index, values), *axes, label=label)
        elements.append(styled(line, color=color, line_width=1.5, line_dash=dash))
        elements.append(
            styled(
                dots, color=color, marker=marker, size=6 if len(vector) < _MANY_COMPONENTS else 3
            )
        )
    ticks: dict[str, Any] = (
        {"xticks": index.tolist()} if len(vector) <= _MOST_COMPONENT_TICKS else {}
    )
    return framed(elements, colors, padding=0.08, **ticks)


def pairing_defect(
    runs: Mapping[str, EhrlichAberth], pairing: Pairing, dark: bool = False
) -> hv.Overlay:
    """How far the points are from coming in pairs.

    Parameters
    ----------
    runs : EhrlichAberth or dict
        A run, or runs by name.
    pairing : Pairing
        The map f.
    dark : bool
        Whether to use the dark theme.

    Returns
    -------
    holoviews.Overlay
        The largest |partner − f(x)| at each iterate. Zero is drawn at 10⁻¹⁸.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> run = EhrlichAberth([2, -5, 3, -5, 2])  # palindromic
    >>> solution = run.solution()
    >>> figure = pairing_defect({"structured": run}, run.structure.pairing)
    """
    if not isinstance(pairing, Pairing):
        raise InputError("pairing must be a Pairing, such as run.structure.pairing.")
    colors, elements = palette(dark), []
    for position, (name, run) in enumerate(checks.runs(runs).items()):
        indices = thinned(np.arange(len(run.history)), _MOST_DEFECTS)
        defects = [largest_defect(run.history[i], pairing) for i in indices]
        color, dash, _ = series(colors, position)
        line = hv.Curve((indices, defects), "Iteration", "Largest |partner − f(x)|", label=name)
        elements.append(styled(line, color=color, line_dash=dash, line_width=2.2))
    return framed(elements, colors, logy=True, ylim=(2e-19, None), padding=(0.02, 0.06))
