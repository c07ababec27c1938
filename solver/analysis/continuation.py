"""Eigenvalues as functions of a parameter, each solve starting from the one before."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple, Unpack

import numpy as np

from solver import gallery
from solver.linalg.matching import assignment, on_cylinder
from solver.linalg.nudging import nudged
from solver.model.polynomial import MatrixPolynomial
from solver.planning.options import OptionKeywords, Options, takes_options
from solver.planning.status import Status
from solver.running.solution import Solution
from solver.running.solve import AUTOMATIC, solve_quietly
from solver.running.stepper import EhrlichAberth
from solver.support.display import counted, html_table, number
from solver.support.errors import ConvergenceWarning, InputError

DEFAULT_STEPS = 101
DEFAULT_INTEGER_STEPS = 12
# Enough to part coincident starts and leave the real axis, and undone by one cubic step.
NUDGE = 1e-4
# Real parts this small, relative to the modulus, count as on the imaginary axis.
NEUTRAL = 1e-12


@dataclass(frozen=True, eq=False, repr=False)
class Sweep:
    """`eigenvalues[i, b]` is branch b at `values[i]`, or NaN while that branch is absent.

    Branches are absent where they are infinite, where the problem has fewer eigenvalues, and
    where det P vanishes identically, which `notices` reports. Where two branches meet, either
    way of continuing them is as right as the other.
    """

    parameter: str
    values: np.ndarray
    eigenvalues: np.ndarray
    iterations: np.ndarray
    converged: np.ndarray
    notices: tuple[str, ...]

    @property
    def abscissa(self) -> np.ndarray:
        """The largest real part at each value."""
        return np.fmax.reduce(self.eigenvalues.real, axis=1, initial=np.nan)

    @property
    def stable_intervals(self) -> tuple[tuple[float, float], ...]:
        """Where every real part is negative, with the ends interpolated between the values."""
        from scipy.interpolate import PchipInterpolator
        from scipy.optimize import brentq

        order = np.unique(self.values, return_index=True)[1]
        margins = self.eigenvalues.real + NEUTRAL * abs(self.eigenvalues)
        values, margin = self.values[order], np.fmax.reduce(margins, axis=1, initial=np.nan)[order]

        def end(inside: int, outside: int) -> float:
            if not 0 <= outside < len(values) or np.isnan(margin[outside]):
                return float(values[inside])
            # Monotone between its nodes, so it crosses zero just once between these two.
            near = np.arange(max(inside - 2, 0), min(inside + 3, len(values)))
            near = near[~np.isnan(margin[near])]
            curve = PchipInterpolator(values[near], margin[near])
            if not curve(values[outside]) > 0:
                return float(values[outside])
            return brentq(curve, values[inside], values[outside], xtol=1e-300, disp=False)

        edges = np.flatnonzero(np.diff(margin < 0, prepend=False, append=False)).reshape(-1, 2)
        return tuple((end(first, first - 1), end(after - 1, after)) for first, after in edges)

    def __repr__(self) -> str:
        return f"<Sweep {self._title}>"

    def _repr_html_(self) -> str:
        spans = " and ".join(f"{number(a)} to {number(b)}" for a, b in self.stable_intervals)
        rows = [
            ("every real part negative", spans or "nowhere"),
            ("iterations", f"{self.iterations.sum()} in all"),
            ("converged", f"at {self.converged.sum()} of {len(self.values)} values"),
        ]
        return html_table(f"Sweep {self._title}", (), rows, " ".join(self.notices))

    @property
    def _title(self) -> str:
        return (
            f"of {counted(self.eigenvalues.shape[1], 'eigenvalue')} over "
            f"{counted(len(self.values), 'value')} of {self.parameter}"
        )


class Progress(NamedTuple):
    done: int
    total: int
    so_far: Callable[[], Sweep]


@takes_options(**AUTOMATIC, structure=None)
def sweep(
    family: str | Callable[[float], Any],
    values: Any = None,
    *,
    parameter: str | None = None,
    fixed: Mapping[str, float] | None = None,
    on_value: Callable[[int, int], object] | None = None,
    **options: Unpack[OptionKeywords],
) -> Sweep:
    """Trace the eigenvalues along a parameter, each solve starting from the one before.

    Parameters
    ----------
    family : str or callable
        The name of a gallery problem, or a function from a number to a polynomial.
    values : array_like, optional
        Of the parameter. For a gallery problem they default to its range.
    parameter : str, optional
        The gallery problem's parameter to vary, by default its first real one.
    fixed : mapping of str to float, optional
        Its other parameters.
    on_value : callable, optional
        Called as on_value(done, total) after each solve. If it returns False, the sweep
        ends.
    **options
        See Other Parameters. `start` is used only where there is no earlier solution.

    Returns
    -------
    Sweep
        With `values`, `eigenvalues` by branch, their `abscissa`, and the
        `stable_intervals`.

    Warns
    -----
    ConvergenceWarning
        If the solver failed at some value.

    Examples
    --------
    >>> result = sweep(lambda damping: [1, damping, 1], [0.5, 1.0, 1.5])
    >>> result.abscissa.tolist()
    [-0.25, -0.5, -0.75]
    """
    for progress in sweeping(family, values, parameter, fixed, options):
        if on_value is not None and on_value(progress.done, progress.total) is False:
            break
    result = progress.so_far()
    if failed := int(np.sum(~result.converged)):
        message = (
            f"The sweep did not converge at {counted(failed, 'value')}: "
            "see its `converged` and `notices`."
        )
        warnings.warn(message, ConvergenceWarning, stacklevel=2)
    return result


def sweeping(
    family: Any,
    values: Any,
    parameter: str | None,
    fixed: Mapping[str, float] | None,
    options: Mapping[str, Any],
) -> Iterator[Progress]:
    """The work of `sweep`, a solve at a time."""
    name, build, steps = _family(family, values, parameter, fixed)
    options = {"structure": None, **options}
    Options.checked(**options)
    branches, previous = _Branches(), None
    iterations: list[int] = []
    converged: list[bool] = []
    notices: list[str] = []
    idle: list[str] | None = None  # notices of the options that have had no effect at any value

    def so_far() -> Sweep:
        return Sweep(
            parameter=name,
            values=steps[: len(iterations)],
            eigenvalues=branches.table(),
            iterations=np.array(iterations),
            converged=np.array(converged),
            notices=(*notices, *(idle or ())),
        )

    for done, value in enumerate(steps.tolist(), 1):
        polynomial = MatrixPolynomial(build(value))
        try:
            previous, spent = _solve_near(polynomial, previous, options)
        except InputError as error:
            if len(notices) + 1 == len(steps):
                raise
            notices.append(f"At {name} = {number(value)}: {error}")
            previous, spent = None, 0
        else:
            found = previous._idle_options
            idle = [notice for notice in (found if idle is None else idle) if notice in found]
        branches.extend(value, np.empty(0, complex) if previous is None else previous.eigenvalues)
        iterations.append(spent)
        converged.append(previous is not None and bool(previous.converged.all()))
        yield Progress(done, len(steps), so_far)


def _family(
    family: Any, values: Any, parameter: str | None, fixed: Mapping[str, float] | None
) -> tuple[str, Callable[[float], Any], np.ndarray]:
    if callable(family) and not isinstance(family, MatrixPolynomial):
        if values is None or fixed:
            raise InputError("To sweep a function, give `values` and leave out `fixed`.")
        return str(parameter or "t"), family, _checked_values(values)
    if not isinstance(family, str):
        raise InputError("Sweep a gallery name, or a function from a number to a polynomial.")
    entry = gallery.entry(family)
    real = [item for item in entry.parameters if isinstance(item.default, float)]
    varied = (real or entry.parameters)[0] if parameter is None else entry.parameter(parameter)
    if values is None:
        values = default_values(varied)
    steps = _checked_values(values)
    for value in steps:
        varied.checked(value, entry.name)
    return varied.name, lambda t: entry.problem(**{**(fixed or {}), varied.name: t}), steps


def default_values(parameter: gallery.Parameter) -> Any:
    if isinstance(parameter.default, float):
        return np.linspace(parameter.minimum, parameter.maximum, DEFAULT_STEPS)
    allowed = parameter.choices or range(int(parameter.minimum), int(parameter.maximum) + 1)
    return allowed[:DEFAULT_INTEGER_STEPS]


def _checked_values(values: Any) -> np.ndarray:
    message = "values must be a flat, non-empty list of finite real numbers."
    try:
        steps = np.array(values)
    except ValueError as error:
        raise InputError(message) from error
    if steps.dtype.kind not in "iuf" or steps.ndim != 1 or not len(steps):
        raise InputError(message)
    if not np.isfinite(steps).all():
        raise InputError(message)
    return steps


def _solve_near(
    polynomial: MatrixPolynomial, previous: Solution | None, options: dict[str, Any]
) -> tuple[Solution, int]:
    """The solution and the iterations spent, from fresh starts if the old values fail."""
    spent = 0
    if previous is not None:
        start = _warm_starts(polynomial, previous, options)
        solution = solve_quietly(polynomial, **{**options, "start": start})
        if solution.converged.all():
            return solution, solution.iterations
        spent = solution.iterations
    solution = solve_quietly(polynomial, **options)
    return solution, spent + solution.iterations


def _warm_starts(
    polynomial: MatrixPolynomial, previous: Solution, options: dict[str, Any]
) -> np.ndarray:
    """The last eigenvalues, with polygon starts for any that the new problem has in addition."""
    options = options | {"start": "polygon", "structure": None}
    fresh = EhrlichAberth(polynomial, **options).current
    starts, free = fresh.points.copy(), np.flatnonzero(fresh.codes != Status.KNOWN)
    old = previous.eigenvalues[np.isfinite(previous.eigenvalues) & (previous.eigenvalues != 0)]
    rows, columns = assignment(on_cylinder(starts[free]), on_cylinder(old))
    starts[free[rows]] = nudged(old[columns], NUDGE * abs(old[columns]))
    return starts


class _Branches:
    """Sorts each new set of eigenvalues into the columns whose extrapolation it fits best."""

    def __init__(self) -> None:
        self._values: list[float] = []
        self._rows: list[np.ndarray] = []

    def extend(self, value: float, eigenvalues: np.ndarray) -> None:
        found = np.sort(eigenvalues[np.isfinite(eigenvalues)])
        moduli = abs(found[found != 0])
        scale = float(np.median(moduli)) if len(moduli) else 1.0
        expected = self._extrapolated(value, scale)
        alive = np.flatnonzero(~np.isnan(expected[:, 0]))
        columns, chosen = assignment(expected[alive], _on_sphere(found, scale), "sqeuclidean")
        row = np.full(max(len(expected), len(found)), complex(np.nan, np.nan))
        row[alive[columns]] = found[chosen]
        newcomers = np.delete(found, chosen)
        row[np.flatnonzero(np.isnan(row))[: len(newcomers)]] = newcomers
        self._values.append(value)
        self._rows.append(row)

    def table(self) -> np.ndarray:
        table = np.full((len(self._rows), len(self._rows[-1])), complex(np.nan, np.nan))
        for line, row in zip(table, self._rows, strict=True):
            line[: len(row)] = row
        return table

    def _extrapolated(self, value: float, scale: float) -> np.ndarray:
        if len(self._rows) < 2 or self._values[-1] == self._values[-2]:
            return _on_sphere(self._rows[-1] if self._rows else np.empty(0, complex), scale)
        before, last = (_on_sphere(row, scale) for row in self._rows[-2:])
        ahead = (value - self._values[-1]) / (self._values[-1] - self._values[-2])
        change = np.zeros_like(last)
        change[: len(before)] = (last[: len(before)] - before) * ahead
        return last + np.nan_to_num(change)


def _on_sphere(points: np.ndarray, scale: float) -> np.ndarray:
    """On the Riemann sphere, a branch stays continuous through infinity."""
    polar, angle = 2 * np.arctan2(abs(points), scale), np.angle(points)
    return np.column_stack(
        [np.sin(polar) * np.cos(angle), np.sin(polar) * np.sin(angle), np.cos(polar)]
    )
