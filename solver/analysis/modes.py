"""An engineer's reading of a solution: frequencies, damping ratios, and whether it is stable."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from solver.running.solution import Solution
from solver.support.cancellation import checkpoint
from solver.support.digits import certain
from solver.support.display import counted
from solver.support.errors import InputError
from solver.support.precision import DOUBLE_DOUBLE, EPSILON, data_error

REGIONS = {"half-plane": "the imaginary axis", "disk": "the unit circle"}  # with their boundaries
VERDICTS = (
    "unstable",
    "undecided",
    "marginal",
    "stable",
)  # the first that a mode has holds for all
_SHOWN_DIGITS = 5
_BEYOND_DOUBT = 100  # times the first-order estimate of what rounding in the data can do
_LOCATED = 1e-6  # relative. A larger disk may hide an eigenvalue that is clearly on one side
_ON_THE_WAY = (1.0, 0.5, 0.75, 0.25)  # shares of the way to the boundary


class Mode(NamedTuple):
    """The texts hold certain digits only."""

    point: int
    frequency: str  # |s| in radians, for s = x, or for s = log x in the disk
    cycles: str
    damping: str  # −Re s / |s|
    verdict: str


@dataclass(frozen=True)
class Modes:
    region: str
    rows: list[Mode]  # by rising frequency
    counts: dict[str, int]  # of the finite eigenvalues, for each verdict
    infinite: int

    @property
    def header(self) -> tuple[str, ...]:
        units = ("rad/step", "1/step") if self.region == "disk" else ("rad/s", "Hz")
        return *units, "damping ratio", "verdict"

    @property
    def verdict(self) -> str:
        return next((verdict for verdict in VERDICTS if self.counts[verdict]), "stable")

    @property
    def sentence(self) -> str:
        boundary, is_disk = REGIONS[self.region], self.region == "disk"
        subject = counted(self.counts[self.verdict], "eigenvalue")
        reason = {
            "unstable": f"{subject} {'outside' if is_disk else 'right of'} {boundary}",
            "undecided": f"{subject} with too large a disk to tell the side of {boundary}",
            "marginal": f"{subject} on {boundary}, or so near that rounding in the data "
            "could decide the side",
            "stable": f"every disk is {'inside' if is_disk else 'left of'} {boundary}, and "
            "rounding in the data does not change that",
        }[self.verdict]
        aside = f" Left aside: {self.infinite:,} at ∞." * bool(self.infinite)
        return f"{self.verdict.title()}: {reason}.{aside}"


def modes(solution: Solution, region: str = "half-plane") -> Modes:
    """Of a real problem, each conjugate pair is listed once."""
    if region not in REGIONS:
        raise InputError(f"The region must be {' or '.join(REGIONS)}, not {region!r}.")
    x, bounds = solution._last.points, solution._last.error_bounds
    verdicts = _verdicts(solution, region)
    listed = np.flatnonzero((x.imag >= -bounds) | solution.polynomial._stack.is_complex)
    with np.errstate(all="ignore"):
        if region == "disk":
            x, bounds = np.log(x), bounds / np.maximum(abs(x) - bounds, 0)
        sizes, bounds = abs(x), bounds + 4 * EPSILON * abs(x)
        ratios = np.where(np.isinf(sizes), 1, -x.real / sizes)
        ratio_bounds = np.where(np.isinf(sizes), 0, bounds / np.maximum(sizes - bounds, 0))
    rows = [
        Mode(
            j,
            _digits(sizes[j], bounds[j]),
            _digits(sizes[j] / (2 * np.pi), bounds[j] / (2 * np.pi)),
            _digits(ratios[j], ratio_bounds[j]),
            str(verdicts[j]),
        )
        for j in listed[np.argsort(sizes[listed], kind="stable")].tolist()
    ]
    counts = {verdict: int(np.count_nonzero(verdicts == verdict)) for verdict in VERDICTS}
    return Modes(region, rows, counts, len(solution.eigenvalues) - len(x))


def _digits(value: float, bound: float) -> str:
    if np.isnan(value):
        return "–"
    text = certain(value, bound, _SHOWN_DIGITS)
    if text != "no digit is certain":
        return text
    return "≈ 0" if abs(value) + bound < 1e-9 else "?"


def _verdicts(solution: Solution, region: str) -> np.ndarray:
    x, bounds = solution._last.points, solution._last.error_bounds
    if region == "disk":
        margins, bounds, nearest = abs(x) - 1, bounds + 2 * EPSILON, np.exp(1j * np.angle(x))
    else:
        margins, nearest = x.real, 1j * x.imag
    touches = abs(margins) <= bounds
    is_located = bounds <= _LOCATED * abs(x)
    is_marginal = touches & solution.converged[: len(x)]
    is_marginal |= _could_cross(solution, nearest, ~is_marginal & (~touches | is_located))
    conditions = [is_marginal, touches, margins > 0]
    return np.select(conditions, ["marginal", "undecided", "unstable"], "stable")


def _could_cross(solution: Solution, nearest: np.ndarray, asked: np.ndarray) -> np.ndarray:
    """Whether rounding in the entries could make an eigenvalue of each point on the way there.

    A condition number would not tell: rigid-body modes are multiple eigenvalues, split by rounding.
    """
    x, values = solution._last.points, solution._last._state.all_values
    error = data_error(solution.polynomial.size)
    with np.errstate(all="ignore"):
        first_order = error * abs(values["newton"]) / values["componentwise"]
    is_clear = (first_order > 0) & (_BEYOND_DOUBT * first_order < abs(nearest - x))
    left = np.flatnonzero(asked & ~(is_clear & (solution._last.cluster_sizes == 1)))
    evaluate = solution._plan.problem.evaluator(DOUBLE_DOUBLE)
    for share in _ON_THE_WAY:
        checkpoint()
        places = x[left] + share * (nearest - x)[left]
        left = left[~(evaluate(places)["componentwise"] > error)]
    return np.isin(np.arange(len(x)), left)
