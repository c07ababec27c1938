"""Pictures to put behind the points, computed on any array of complex numbers."""

import time
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solver.analysis.convergence import checked_index, checked_point, quiet_eigenvalues
from solver.evaluators import Offer
from solver.model.polynomial import MatrixPolynomial
from solver.planning.status import Status, is_under_way
from solver.running.stepper import EhrlichAberth
from solver.stepping.iteration import advance, with_point_moved
from solver.stepping.state import State
from solver.support.display import counted, html_table
from solver.support.errors import InputError
from solver.support.precision import DOUBLE

NOWHERE = -1
_LEAST_ERROR = 1e-20  # stands in for 0 at an eigenvalue, well below any rounding error


@dataclass(frozen=True, eq=False, repr=False)
class PhasePortrait:
    """det P at each point, as its `argument` in [−π, π] and its `log_modulus` to base 10."""

    argument: np.ndarray
    log_modulus: np.ndarray

    def __repr__(self) -> str:
        return f"<PhasePortrait of shape {self.argument.shape}>"

    def _repr_html_(self) -> str:
        logs = self.log_modulus[np.isfinite(self.log_modulus)]
        rows = [("log₁₀|det P|", f"{logs.min():.3g} to {logs.max():.3g}")] if logs.size else []
        return html_table(f"Phase portrait at {counted(self.argument.size, 'point')}", (), rows)


def phase_portrait(polynomial: Any, points: Any) -> PhasePortrait:
    """Around an eigenvalue of multiplicity m, the argument of det P goes round m times."""
    logarithm = _values(polynomial, points)["log_det"]
    return PhasePortrait(np.angle(np.exp(1j * logarithm.imag)), logarithm.real / np.log(10))


def pseudospectrum(polynomial: Any, points: Any) -> np.ndarray:
    """log₁₀ of each point's backward error, whose contour at log₁₀ ε bounds the ε-pseudospectrum.

    The error is 1 / (‖P(x)⁻¹‖ Σ‖P_j‖|x|^j) in Frobenius norms, as in the iterates: at most n times
    smaller than in 2-norms. It stays finite at an eigenvalue.
    """
    return np.log10(np.maximum(_values(polynomial, points)["backward_error"], _LEAST_ERROR))


@dataclass(frozen=True, eq=False, repr=False)
class BasinMap:
    """Where one point ends, for each place that it might be put.

    `targets` index `eigenvalues`, and are −1 where the point cannot be put or never stops.
    `iterations` count until it first stops. Places not yet tried show a neighbour's result.
    """

    targets: np.ndarray
    iterations: np.ndarray
    eigenvalues: np.ndarray
    places_tried: int

    @property
    def complete(self) -> bool:
        return self.places_tried == self.targets.size

    def __repr__(self) -> str:
        return f"<BasinMap of shape {self.targets.shape}, {self.places_tried} places tried>"

    def _repr_html_(self) -> str:
        reached = self.targets != NOWHERE
        rows = [
            ("places tried", f"{self.places_tried} of {self.targets.size}"),
            ("eigenvalues reached", len(np.unique(self.targets[reached]))),
            ("most iterations", self.iterations[reached].max(initial=0)),
            ("places without an end", np.count_nonzero(~reached)),
        ]
        return html_table("Basin map", (), rows)


def basin_maps(
    run: EhrlichAberth,
    point: int,
    places: Any,
    *,
    index: int = 0,
    interval: float = 0.3,
    cancelled: Callable[[], bool] | None = None,
) -> Iterator[BasinMap]:
    """Ever finer maps of what happens if `point` of iterate `index` is put at each of `places`.

    Each place gets a run of the real iteration, with all other points moving as they would. A map
    of the whole array comes about every `interval` seconds, and the last one is complete. Stop
    asking to stop the work, or let `cancelled()` turn true: it is asked at every iteration.
    """
    origin = run.history[checked_index(run, index)]._state
    point, places = checked_point(run, point), _checked_points(places)
    if origin.codes[point] == Status.KNOWN:
        raise InputError(
            f"Point {point} is an eigenvalue known in advance, so it has no basin map."
        )
    return _refinements(run, origin, point, places, interval, cancelled or (lambda: False))


def basin_map(run: EhrlichAberth, point: int, places: Any, *, index: int = 0) -> BasinMap:
    """The complete map at once. See `basin_maps`."""
    return next(basin_maps(run, point, places, index=index, interval=np.inf))


def _refinements(
    run: EhrlichAberth,
    origin: State,
    point: int,
    places: np.ndarray,
    interval: float,
    cancelled: Callable[[], bool],
) -> Iterator[BasinMap]:
    shown_at = time.monotonic()
    eigenvalues = np.unique(quiet_eigenvalues(run, polish=True))
    grid = places.reshape(-1, places.shape[-1]) if places.size > 1 else places.reshape(-1, 1)
    targets, iterations = np.full(grid.shape, NOWHERE), np.zeros(grid.shape, dtype=int)

    def snapshot(done: int) -> BasinMap:
        arrays = (array.reshape(places.shape).copy() for array in (targets, iterations))
        return BasinMap(next(arrays), next(arrays), eigenvalues, done)

    for done, (place, block) in enumerate(_coarse_to_fine(grid.shape), 1):
        end = _follow(origin, point, grid[place], run.max_iterations, cancelled)
        if cancelled():
            return
        targets[block] = NOWHERE if end.x is None else np.argmin(abs(eigenvalues - end.x))
        iterations[block] = end.iterations
        if done < grid.size and time.monotonic() - shown_at >= interval:
            yield snapshot(done)
            shown_at = time.monotonic()
    yield snapshot(grid.size)


class _End(NamedTuple):
    x: complex | None
    iterations: int


def _follow(
    origin: State, point: int, place: complex, limit: int, cancelled: Callable[[], bool]
) -> _End:
    try:
        state = with_point_moved(origin, point, complex(place))
    except InputError:  # another point is there
        return _End(None, 0)
    steps = 0
    while is_under_way(state.codes[point]):
        if state.index >= limit or cancelled():
            return _End(None, steps)
        state, steps = advance(state)[0], steps + 1
    return _End(state.points[point], steps)


def _coarse_to_fine(
    shape: tuple[int, ...],
) -> Iterator[tuple[tuple[int, int], tuple[slice, slice]]]:
    """Every position once, on ever finer lattices, with the block that it stands for meanwhile."""
    height, width = shape
    if height * width:
        yield (0, 0), (slice(None), slice(None))
    stride = 1 << max(shape).bit_length()
    while stride := stride // 2:

        def around(centre: int, length: int, stride: int = stride) -> slice:
            end = length if centre + stride >= length else centre + (stride + 1) // 2
            return slice(max(0, centre - stride // 2), end)

        for row in range(0, height, stride):
            for column in range(0, width, stride):
                if row % (2 * stride) or column % (2 * stride):
                    yield (row, column), (around(row, height), around(column, width))


def _values(polynomial: Any, points: Any) -> np.ndarray:
    evaluate = Offer(MatrixPolynomial(polynomial)).best(DOUBLE)
    points = _checked_points(points)
    return evaluate(points).reshape(points.shape)


def _checked_points(given: Any) -> np.ndarray:
    try:
        points = np.array(given, dtype=complex)
    except (TypeError, ValueError, OverflowError) as error:
        raise InputError("The points must be an array of complex numbers.") from error
    if not np.isfinite(points).all():
        raise InputError("The points must all be finite.")
    return points
