"""Where the eigenvalues must lie, from the coefficients alone: Rouché's and Pellet's theorems.

Both compare one term P_m·x^m with the rest on a circle. Where it dominates, exactly m·n
eigenvalues lie inside. Both are applied to P and to its transpose, and the tighter result is
kept. The inequalities are proved ones, but they are evaluated in floating point with a margin
for rounding, not in interval arithmetic.
"""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from solver.linalg import mantissas
from solver.linalg.balancing import balance_by_maxima, equilibrium
from solver.linalg.band.spectra import SingularValues
from solver.linalg.hull import upper_hull
from solver.linalg.layouts import FULL, Band, Layout
from solver.linalg.scaling import exponents, times_power_of_two
from solver.model.polynomial import MatrixPolynomial, faithful_doubles
from solver.support.blas import one_thread
from solver.support.display import counted, html_table
from solver.support.precision import EPSILON

# A coefficient whose inverse would have a larger relative error than this counts as singular.
MAX_INVERSE_ERROR = 0.01
# Norms depend on units, so rows or columns that differ by more bits than this are balanced first.
MAX_IMBALANCE_BITS = 20
# Terms that add up to less than this are bounded by their norms, and not sampled.
NEGLIGIBLE_TAIL = 1e-5
MAX_SAMPLED_ENTRIES = 2**21  # 32 MB of samples; beyond it, the norms have to do
# From this size a band is kept to, and ‖P_m⁻¹P_j‖ is bounded by the product of the two norms.
LARGE_BAND = 200
# Every inequality must hold by this relative margin, which is far more than its rounding.
MARGIN = 1e-12
# A radius moves outwards by this many margins, and by more as its logarithm loses digits.
MARGINS_AT_ONE = 10
# Times n and the condition number: the relative error of a computed inverse.
INVERSE_ERROR = 4 * EPSILON
# Binary orders between entries, up to which all of them fit in doubles after balancing.
MAX_SPREAD_BITS = 2000
# Steps of bisection: to the spacing of doubles where they are cheap, and fewer where each samples.
FULL_STEPS, SAMPLING_STEPS, SMALL_SIZE = 56, 16, 32
# Angles sampled for each term, and in all for a scalar: enough for a small bound on the curvature.
SAMPLES_PER_TERM, SCALAR_SAMPLES = 8, 256


@dataclass(frozen=True, repr=False)
class Ring:
    """Exactly `count` eigenvalues have inner ≤ |x| ≤ outer.

    Attributes
    ----------
    inner, outer : float
        The radii, which may be 0 or infinite.
    count : int
        With multiplicity.

    Examples
    --------
    >>> Ring(inner=1, outer=2, count=3)
    Ring(inner=1, outer=2, count=3)
    """

    inner: float
    outer: float
    count: int

    def __repr__(self) -> str:
        return f"Ring(inner={self.inner:.4g}, outer={self.outer:.4g}, count={self.count})"

    def _repr_html_(self) -> str:
        held = counted(self.count, "eigenvalue")
        return html_table(f"{held} with {self.inner:.4g} ≤ |x| ≤ {self.outer:.4g}", (), ())


def rouche_annulus(polynomial: Any) -> tuple[float, float]:
    """Radii with inner ≤ |x| ≤ outer for every eigenvalue, by Corollary 1 of Bini and Noferini.

    The corollary's condition must hold on a whole circle. It is sampled at equally spaced
    angles, and a bound on the curvature covers the gaps between them; a problem too large to
    sample gets Pellet's radius, which implies the condition. The inner radius is 0 when P₀ is
    singular to working precision, and the outer one is infinite when P_k is.

    Parameters
    ----------
    polynomial : MatrixPolynomial or array_like
        P, or its coefficients in ascending order.

    Returns
    -------
    inner, outer : float
        The radii.

    Examples
    --------
    >>> [round(radius, 2) for radius in rouche_annulus([-4, 0, 1])]
    [2.0, 2.0]
    """
    stack, layout = _in_sensible_units(polynomial, "Rouché's bounds")
    if isinstance(layout, Band):
        rings = pellet_rings(polynomial)
        return rings[0].inner, rings[-1].outer
    with one_thread(stack.shape[1]):
        return _radius(-_rouche_log_radius(stack[::-1]), -1), _radius(_rouche_log_radius(stack), 1)


def pellet_rings(polynomial: Any) -> tuple[Ring, ...]:
    """Ascending rings that hold all n·k eigenvalues, each with its exact count.

    Wherever r^m > Σ_{j≠m} ‖P_m⁻¹P_j‖ r^j, exactly m·n eigenvalues lie inside radius r. Nothing
    is sampled. Zero coefficients at either end give a ring of radius 0 or infinity.

    Parameters
    ----------
    polynomial : MatrixPolynomial or array_like
        P, or its coefficients in ascending order.

    Returns
    -------
    tuple of Ring
        From the innermost.

    Examples
    --------
    >>> pellet_rings([100, -101, 1])  # the roots 1 and 100
    (Ring(inner=0.9806, outer=1, count=1), Ring(inner=100, outer=102, count=1))
    """
    stack, layout = _in_sensible_units(polynomial, "Pellet's rings")
    size, degree = stack.shape[1], len(stack) - 1
    # In log r, the gaps free of eigenvalues, under the degree that dominates there.
    gaps = {0: (-np.inf, -np.inf), degree: (np.inf, np.inf)}
    with one_thread(size):
        for m in _possibly_dominant(mantissas.log2_norms(stack, 2, layout) * np.log(2)):
            norms = _quotient_norms(stack, layout, m)
            if found := [gap for logs in norms if (gap := _pellet_gap(logs, m))]:
                gaps[m] = min(low for low, _ in found), max(high for _, high in found)
    return tuple(
        Ring(_radius(gaps[below][1], -1), _radius(gaps[above][0], 1), (above - below) * size)
        for below, above in pairwise(sorted(gaps))
    )


def _radius(log_radius: float, direction: int) -> float:
    """exp(log_radius), moved in `direction` by more than its rounding errors."""
    if np.isfinite(log_radius):
        log_radius += direction * MARGIN * (MARGINS_AT_ONE + abs(log_radius))
    with np.errstate(over="ignore"):
        return float(np.exp(log_radius))


def _in_sensible_units(polynomial: Any, user: str) -> tuple[np.ndarray, Layout]:
    polynomial = MatrixPolynomial(polynomial)
    stack, _, layout = polynomial._stack
    if not (polynomial.bandwidths and polynomial.size >= LARGE_BAND):
        stack, layout = faithful_doubles(polynomial, user), FULL
    rows, columns = balance_by_maxima(exponents(stack).max(axis=0), layout)
    if max(np.ptp(rows), np.ptp(columns)) <= MAX_IMBALANCE_BITS:
        return stack, layout
    shift = -rows[:, None] - layout.across(columns)
    sizes = (exponents(stack) + shift)[stack != 0]
    shift -= (sizes.max() + sizes.min()) // 2
    return times_power_of_two(stack, shift) if np.ptp(sizes) < MAX_SPREAD_BITS else stack, layout


def _possibly_dominant(log_norms: np.ndarray) -> list[int]:
    """The Newton polygon's vertices whose term can outweigh both neighbouring vertices at once."""

    def crossing(i: int, j: int) -> float:
        return (log_norms[i] - log_norms[j]) / (j - i)

    degrees = np.flatnonzero(np.isfinite(log_norms))
    hull = degrees[upper_hull(degrees.tolist(), log_norms[degrees].tolist())].tolist()
    kept = {*hull[:1], *hull[-1:]}
    for i, m, j in zip(hull, hull[1:], hull[2:], strict=False):
        p, q = m - i, j - m
        if crossing(m, j) - crossing(i, m) > np.log1p(p / q) / p + np.log1p(q / p) / q:
            kept.add(m)
    return sorted(kept)


def _quotient_norms(stack: np.ndarray, layout: Layout, m: int) -> list[np.ndarray]:
    """Bounds on the log of ‖P_m⁻¹P_j‖, in each of the scalings that are tried."""
    if not isinstance(layout, Band):
        return [logs for _, logs in _quotients(stack, m)]
    rows, columns = equilibrium(exponents(stack[m]), layout)
    scaled, powers = mantissas.normalised(stack, -rows[:, None] - layout.across(columns))
    largest, least = np.transpose([SingularValues(each, layout).extremes() for each in scaled])
    noise = INVERSE_ERROR * layout.size * largest[m]
    if noise >= MAX_INVERSE_ERROR * least[m]:
        return []
    with np.errstate(divide="ignore"):
        return [
            np.log(largest / least[m]) + (powers - powers[m]) * np.log(2) + 2 * noise / least[m]
        ]


def _quotients(stack: np.ndarray, m: int) -> Iterator[tuple[np.ndarray, np.ndarray]]:
    """P_m⁻¹P_j at unit norm with the log of its norm, for P and Pᵀ. Nothing if P_m is singular."""
    for side in (stack, stack.mT) if stack.shape[1] > 1 else (stack,):
        rows, columns = balance_by_maxima(exponents(side[m]))
        pivot = times_power_of_two(side[m], -rows[:, None] - columns)
        singular = np.linalg.svd(pivot, compute_uv=False)
        noise = INVERSE_ERROR * len(pivot) * singular[0]
        if noise >= MAX_INVERSE_ERROR * singular[-1]:
            continue
        others, first = mantissas.normalised(side, -rows[:, None])
        quotients, second = mantissas.normalised(np.linalg.inv(pivot) @ others, -columns[:, None])
        norms = np.linalg.norm(quotients, 2, axis=(1, 2))
        with np.errstate(divide="ignore"):
            logs = np.log(norms) + (first + second) * np.log(2) + noise / singular[-1]
        yield quotients / np.where(norms == 0, 1, norms)[:, None, None], logs


def _pellet_gap(log_norms: np.ndarray, m: int) -> tuple[float, float] | None:
    """The interval of t = log r on which Σ_{j≠m} exp(log_norms[j] + (j − m)t) < 1."""
    powers = np.arange(len(log_norms)) - m
    present = np.isfinite(log_norms) & (powers != 0)
    logs, powers = log_norms[present], powers[present]
    # Beyond these, one term alone reaches 1.
    low = np.max(-logs / powers, where=powers < 0, initial=-np.inf)
    high = np.min(-logs / powers, where=powers > 0, initial=np.inf)
    if low >= high:
        return None

    def holds(t: float) -> bool:
        return np.exp(logs + powers * t).sum() < 1 - MARGIN

    if np.isfinite(low) and np.isfinite(high):
        # The sum is convex in t: if it dips below 1 anywhere, it does where its slope vanishes.
        inside = _boundary(lambda t: powers @ np.exp(logs + powers * t) < 0, low, high)
    else:
        inside = low + 1 if np.isfinite(low) else high - 1
    if len(logs) and not holds(inside):
        return None
    return _boundary(holds, inside, low), _boundary(holds, inside, high)


def _boundary(
    holds: Callable[[float], bool], good: float, bad: float, steps: int = FULL_STEPS
) -> float:
    """By bisection, the point nearest to `bad` at which the condition was seen to hold."""
    if np.isinf(bad):
        return bad
    for _ in range(steps):
        middle = (good + bad) / 2
        good, bad = (middle, bad) if holds(middle) else (good, middle)
    return good


def _rouche_log_radius(stack: np.ndarray) -> float:
    """The log of the least radius at which the top term dominates the sum of the others."""
    degree = len(stack) - 1
    powers = np.arange(1, degree + 1)
    best = np.inf
    for quotients, logs in _quotients(stack, degree):
        gap = _pellet_gap(logs, degree)
        best = min(best, gap[0] if gap else np.inf)
        units, logs = quotients[-2::-1], logs[-2::-1]
        # The norm on a circle is at least that of each term.
        least = np.max(logs / powers)

        def holds(t: float, units: np.ndarray = units, logs: np.ndarray = logs) -> bool:
            return _norm_on_circle(units, np.exp(logs - powers * t)) < 1 - MARGIN

        if least < best and holds(best):
            steps = SAMPLING_STEPS if stack.shape[1] <= SMALL_SIZE else SAMPLING_STEPS // 2
            best = _boundary(holds, best, least, steps)
    return best


def _norm_on_circle(units: np.ndarray, weights: np.ndarray) -> float:
    """An upper bound on ‖Σ weights[j]·units[j]·w^j‖ over |w| = 1, for matrices of unit norm."""
    tails = np.cumsum(weights[::-1])[::-1]
    count = max(1, int(np.sum(tails > NEGLIGIBLE_TAIL)))
    samples = max(SAMPLES_PER_TERM * count, SCALAR_SAMPLES // units.shape[1])
    if samples * units[0].size > MAX_SAMPLED_ENTRIES or not weights[:count].any():
        return tails[0]
    kept = weights[:count]
    values = np.fft.fft(kept[:, None, None] * units[:count], samples, axis=0)
    sampled = np.sqrt(np.linalg.eigvalsh(values.conj().mT @ values).max())
    # The true maximum has zero slope and a sample within half a spacing of it.
    offsets = np.arange(count) - np.average(np.arange(count), weights=kept)
    between = (np.pi / samples) ** 2 / 2 * (offsets**2 @ kept)
    return sampled + between + weights[count:].sum()
