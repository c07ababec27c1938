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
    """det P at some points.

    Attributes
    ----------
    argument, log_modulus : ndarray
        In [−π, π], and to base 10. They have the shape of the points.

    Examples
    --------
    >>> from solver.backgrounds import phase_portrait
    >>> phase_portrait([-1, 1], [[2, 3, 4]])
    <PhasePortrait of shape (1, 3)>
    """

    argument: np.ndarray
    log_modulus: np.ndarray

    def __repr__(self) -> str:
        return f"<PhasePortrait of shape {self.argument.shape}>"

    def _repr_html_(self) -> str:
        logs = self.log_modulus[np.isfinite(self.log_modulus)]
        rows = [("log₁₀|det P|", f"{logs.min():.3g} to {logs.max():.3g}")] if logs.size else []
        return html_table(f"Phase portrait at {counted(self.argument.size, 'point')}", (), rows)


def phase_portrait(polynomial: Any, points: Any) -> PhasePortrait:
    """The argument and the modulus of det P.

    Around an eigenvalue of multiplicity m, the argument goes round m times.

    Parameters
    ----------
    polynomial : MatrixPolynomial or array_like
        P, or its coefficients in ascending order.
    points : array_like
        Finite complex numbers, of any shape.

    Returns
    -------
    PhasePortrait
        With arrays of the points' shape.

    Examples
    --------
    >>> phase_portrait([-1, 1], [11, 101]).log_modulus.round(9)
    array([1., 2.])
    """
    logarithm = _values(polynomial, points)["log_det"]
    return PhasePortrait(np.angle(np.exp(1j * logarithm.imag)), logarithm.real / np.log(10))


def pseudospectrum(polynomial: Any, points: Any) -> np.ndarray:
    """log₁₀ of each point's backward error, whose contour at log₁₀ ε bounds the ε-pseudospectrum.

    The error is 1 / (‖P(x)⁻¹‖ Σ‖P_j‖|x|^j) in Frobenius norms, as in the iterates: at most n times
    smaller than in 2-norms. It stays finite at an eigenvalue.

    Parameters
    ----------
    polynomial : MatrixPolynomial or array_like
        P, or its coefficients in ascending order.
    points : array_like
        Finite complex numbers, of any shape.

    Returns
    -------
    ndarray
        Of the points' shape.

    Examples
    --------
    >>> pseudospectrum([-1, 1], [1.002]).round(2)
    array([-3.])
    """
    return np.log10(
        np.maximum(_values(polynomial, points, with_norms=True)["backward_error"], _LEAST_ERROR)
    )


@dataclass(frozen=True, eq=False, repr=False)
class BasinMap:
    """Where one point ends, for each place that it might be put.

    Attributes
    ----------
    targets : ndarray
        Indices into `eigenvalues`, and −1 where the point cannot be put or never stops.
    iterations : ndarray
        Until it first stops.
    eigenvalues : ndarray
        The distinct finite ones.
    places_tried : int
        The other places show a neighbour's result.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> from solver.backgrounds import basin_map
    >>> basin_map(EhrlichAberth([3, -4, 1]), 0, [1j, 2j, 3j])
    <BasinMap of shape (3,), 3 places tried>
    """

    targets: np.ndarray
    iterations: np.ndarray
    eigenvalues: np.ndarray
    places_tried: int

    @property
    def complete(self) -> bool:
        """Whether every place has been tried."""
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
    """Ever finer basin maps. Stop asking for them to stop the work.

    Parameters
    ----------
    run : EhrlichAberth
        It may be unfinished, and is not stepped.
    point : int
        The point to move.
    places : array_like
        Where to put it: finite complex numbers, of any shape.
    index : int
        The iterate in which it is moved.
    interval : float
        Seconds between maps, roughly.
    cancelled : callable, optional
        Asked at every iteration. The work ends when it returns True.

    Returns
    -------
    iterator of BasinMap
        Each covers all the places, and the last is complete.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> maps = basin_maps(EhrlichAberth([3, -4, 1]), 0, [1j, 2j], interval=0)
    >>> [each.complete for each in maps]
    [False, True]
    """
    origin = run.history[checked_index(run, index)]._state
    point, places = checked_point(run, point), _checked_points(places)
    if origin.codes[point] == Status.KNOWN:
        raise InputError(
            f"Point {point} is an eigenvalue known in advance, so it has no basin map."
        )
    return _refinements(run, origin, point, places, interval, cancelled or (lambda: False))


def basin_map(run: EhrlichAberth, point: int, places: Any, *, index: int = 0) -> BasinMap:
    """What happens if one point is put at each of many places.

    Each place gets a run of the real iteration, with all other points moving as they would.

    Parameters
    ----------
    run : EhrlichAberth
        It may be unfinished, and is not stepped.
    point : int
        The point to move.
    places : array_like
        Where to put it: finite complex numbers, of any shape.
    index : int
        The iterate in which it is moved.

    Returns
    -------
    BasinMap
        With arrays of the places' shape.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> basins = basin_map(EhrlichAberth([3, -4, 1], start=[0, 3]), 0, [5j, 9])
    >>> basins.eigenvalues[basins.targets]  # the other point holds 3
    array([1.+0.j, 1.+0.j])
    """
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


def _values(polynomial: Any, points: Any, with_norms: bool = False) -> np.ndarray:
    evaluate = Offer(MatrixPolynomial(polynomial)).best(DOUBLE)
    evaluate = evaluate.with_norms if with_norms else evaluate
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
