"""Balls that are proved to hold the roots of det P in a given disk.

There is one proof: a polynomial f of degree d has a root within d |f/f'| of any point. Balls of
one factor that do not meet hold different roots. Everything else here only finds good points.
"""

import math
from itertools import pairwise
from typing import Any, NamedTuple, Protocol

import numpy as np
from flint import acb, acb_poly, arb

from solver.evaluators.exact.factor import (
    FIRST_BITS,
    Factor,
    accurately,
    in_words,
    log2_size,
    power_of_two,
)
from solver.linalg.disks import connected, distinct
from solver.linalg.hull import upper_hull
from solver.linalg.scaling import times_power_of_two
from solver.support.ball_precision import OutOfReach, working_precision
from solver.support.precision import EPSILON

_GUARD = 64  # bits
_NEWTON_STEPS, _CENTRING_STEPS = 40, 30  # each doubles the digits
_RING, _SAMPLES, _WHOLE = 3, 16, 0.1  # a ring this many radii wide counts the roots, to within that
_APART = 16  # times their Newton disks: groups this far apart are refined separately
_COMPACT = 64  # times its extent: a group this far from the others gets a scale of its own
_SWEEPS, _SWEEPS_A_POINT = 50, 10
_MOST_TERMS = 10**8  # in all the values of one search: a minute or so
_TELLING = 1e-11  # relative: points that are spread this widely are better starts than circles
_FAR = 500  # binary orders: a longer step is as good as infinite
_FEW_TERMS, _SHIFTED_AT_ONCE = 8, 2**21  # terms, and degree times bits
_SMALLEST_CIRCLE = -26  # binary orders below the largest: what is within is a group of its own


class Source(Protocol):
    """A polynomial of at most this degree, which gives f/f' at the working precision."""

    degree: int

    def newton(self, x: Any) -> Any: ...

    def changes_sign(self, left: Any, right: Any) -> bool: ...


class Root(NamedTuple):
    ball: Any
    multiplicity: int


class Shape(NamedTuple):
    """Where a group of roots lies: its mean, and log₂ of each root's likely distance from it."""

    centre: Any
    distances: np.ndarray  # ascending

    def offsets(self, unit: float, least: float) -> np.ndarray:
        """Points on the circles, in units of 2^unit, and none nearer than 2^least."""
        _, circle, counts = np.unique(
            distances := np.maximum(self.distances, least), return_inverse=True, return_counts=True
        )
        turns = np.arange(len(circle)) / counts[circle]
        return np.exp2(distances - unit) * np.exp(2j * np.pi * turns + 1j * (0.4 + circle))


def _size(ball: Any) -> float:
    with working_precision(FIRST_BITS):
        return log2_size(ball.abs_upper())


def _moved(centre: Any, offset: complex, unit: float) -> Any:
    """centre + offset · 2^unit, with all the bits that it takes."""
    with working_precision(in_words(max(_size(centre) - unit, 0) + 3 * _GUARD)):
        return (centre + acb(offset) * power_of_two(unit)).mid()


def one_root(source: Source, start: Any, reach: float, bits: int) -> Any | None:
    """By Newton's method, a ball of that many bits. None if it leaves 2^reach of the start."""
    size = max(_size(start), reach)
    bits = max(bits, math.ceil(size - reach) + _GUARD // 2)
    final = bits + source.degree.bit_length() + 8
    goal, extra = min(final, math.ceil(size - reach) + _GUARD), _GUARD
    # Staying a little off the root keeps a matrix regular, and a value away from an exact 0.
    x = _moved(start, 1, size - goal)
    for _ in range(_NEWTON_STEPS):
        while True:
            with working_precision(precision := in_words(goal + extra)):
                step = source.newton(x)
                excess = log2_size(step.rad()) - (size - goal)
            if excess <= 0:
                break
            if excess == math.inf and extra > 4 * (final + source.degree) + 2**14:
                return None  # f' is 0 here
            extra += math.ceil(excess) + 8 if excess < math.inf else precision
        with working_precision(precision):
            radius = (source.degree * step.abs_upper()).upper()
            if log2_size(radius) <= log2_size(x.abs_lower()) - bits:
                return _ball(source, x, radius)
            x = (x - step).mid()
            if log2_size((x - start).abs_lower()) > reach:
                return None
            size = max(_size(x), _size(step) - _GUARD)
            goal = math.ceil(min(final, max(goal, 4 * (size - _size(step)))))
            x = (x + power_of_two(size - goal)).mid()
    return None


def _ball(source: Source, x: Any, radius: Any) -> Any:
    error = arb(0, 2 * radius)
    if x.imag.abs_upper() <= radius:
        ends = (x.real - 2 * radius).mid(), (x.real + 2 * radius).mid()
        if source.changes_sign(*ends):
            return acb(ends[0].union(ends[1]))
    return x + acb(error, error)


def _series(factor: Factor, centre: Any, terms: int, bits: int) -> Any:
    # One shift is quicker than many derivatives, but nothing can interrupt it.
    if terms > _FEW_TERMS and factor.degree * bits <= _SHIFTED_AT_ONCE:
        with working_precision(bits):
            return factor.in_balls(acb_poly([centre, 1])).truncate(terms)
    series, derivative = [], factor.in_balls
    for order in range(min(terms, factor.degree + 1)):
        with working_precision(bits):
            series.append(derivative(centre) / math.factorial(order))
            derivative = derivative.derivative()
    return acb_poly(series)


def _taylor(factors: dict[int, Factor], centre: Any, terms: int, bits: int) -> list[Any]:
    product = acb_poly([1])
    for multiplicity, factor in factors.items():
        series = _series(factor, centre, terms, bits)
        for _ in range(multiplicity):
            with working_precision(bits):
                product = (product * series).truncate(terms)
    return [product[order] for order in range(terms)]


def _distances(logs: list[float]) -> np.ndarray:
    """The slopes of the Newton polygon of these log₂ sizes, one for each root."""
    orders = [order for order, size in enumerate(logs) if size > -math.inf]
    hull = [orders[at] for at in upper_hull(orders, [logs[order] for order in orders])]
    edges = ([(logs[i] - logs[j]) / (j - i)] * (j - i) for i, j in pairwise(hull))
    return np.concatenate([[-math.inf] * orders[0], *edges])


def shape(
    factors: dict[int, Factor], start: Any, reach: float, count: int, enough: float = -math.inf
) -> Shape | None:
    """Of that many roots within 2^reach of the start, or None if they form no group there.

    Their mean is close to a simple root of the derivative of order count − 1. The search ends
    early once they are all within 2^enough of it.
    """
    centre, bits, steps = start, in_words(max(_size(start) - reach, 0) + _GUARD), 0
    while steps < _CENTRING_STEPS:
        series = _taylor(factors, centre, count + 1, bits)
        if series[-1].is_zero():
            return None
        with working_precision(bits):
            sizes = [log2_size(term.abs_upper()) for term in series]
            errors = [log2_size(term.rad()) + 16 for term in series]
            shift = (series[-2] / (count * series[-1])).mid()
        if errors[-1] < sizes[-1]:
            distances = _distances(sizes)
            if distances[-1] <= enough:
                return Shape(centre, distances)
        if not errors[-1] < sizes[-1] or _distances([*errors[:-1], sizes[-1]])[-1] > distances[-1]:
            bits *= 2
        elif _size(shift) + math.log2(4 * count) < distances[-1]:
            return Shape(centre, distances)
        else:
            with working_precision(bits):
                centre, steps = (centre - shift).mid(), steps + 1
                if _size(centre - start) > reach:
                    return None
    return None


def _newton_steps(factor: Factor, centre: Any, offsets: np.ndarray, unit: int) -> np.ndarray:
    """f/f' at centre + offset · 2^unit, in that unit."""
    steps, bits = [], in_words(max(_size(centre) - unit, 0) + 2 * _GUARD)
    with working_precision(bits):
        points = [(centre + acb(offset) * power_of_two(unit)).mid() for offset in offsets.tolist()]
    for x in points:
        mantissa, exponent, bits = accurately(factor.newton, x, bits)
        steps.append(mantissa * 2.0 ** min(exponent - unit, _FAR))
    return np.array(steps)


class _Search:
    """Aberth's iteration at each group's own scale, until it falls into smaller groups."""

    def __init__(self, factor: Factor, bits: int) -> None:
        self._factor, self._bits, self._terms_left = factor, bits, _MOST_TERMS
        self._pending: list[tuple[Any, float, int]] = []  # a centre, log₂ of a radius, a count

    def balls(self, centre: Any, reach: float, count: int, starts: np.ndarray | None) -> list[Any]:
        """The simple roots in that disk. `starts` are offsets from its centre."""
        if starts is None:
            self._pending.append((centre, reach, count))
        else:
            self._part(centre, times_power_of_two(starts, -math.floor(reach)), math.floor(reach))
        balls = []
        while self._pending:
            centre, reach, count = self._pending.pop()
            if count == 1:
                balls.append(one_root(self._factor, centre, reach + 1, self._bits))
            elif found := shape({1: self._factor}, centre, reach + 1, count):
                unit = math.floor(found.distances[-1])
                self._part(found.centre, found.offsets(unit, unit + _SMALLEST_CIRCLE), unit)
            else:
                raise OutOfReach
        if any(ball is None or any(map(ball.overlaps, balls[:j])) for j, ball in enumerate(balls)):
            raise OutOfReach
        return balls

    def _part(self, centre: Any, offsets: np.ndarray, unit: int) -> None:
        """Sweep until each point at centre + offset · 2^unit is alone, or in a compact group."""
        count = len(offsets)
        moving, newton = np.ones(count, bool), np.zeros(count, complex)
        for _ in range(_SWEEPS + _SWEEPS_A_POINT * count):
            self._terms_left -= moving.sum() * self._factor.degree
            if self._terms_left < 0:
                break
            newton[moving] = _newton_steps(self._factor, centre, offsets[moving], unit)
            radii = count * (abs(newton) + EPSILON)
            labels = np.full(count, -1)
            labels[moving] = connected(offsets[moving], _APART * radii[moving])
            for group in (labels == label for label in np.unique(labels[moving])):
                mean = offsets[group].mean()
                extent = (abs(offsets[group] - mean) + radii[group]).max()
                gap = abs(offsets[~group] - mean).min(initial=1)
                is_too_small = extent < _COMPACT * count * EPSILON  # for these offsets to show
                if is_too_small or extent * (_COMPACT if group.sum() > 1 else _APART) < gap:
                    reach = unit + math.log2(extent)
                    self._pending.append((_moved(centre, mean, unit), reach, int(group.sum())))
                    moving[group] = False
            if not moving.any():
                return
            with np.errstate(all="ignore"):
                for j in np.flatnonzero(moving):
                    pushed = (1 / (offsets[j] - np.delete(offsets, j))).sum()
                    offsets[j] -= np.nan_to_num(newton[j] / (1 - newton[j] * pushed))
        raise OutOfReach


def _counted(factor: Factor, centre: Any, reach: float) -> complex:
    """About the number of its roots in the disk, by the argument principle."""
    unit = math.floor(reach)
    ring = _RING * 2 ** (reach - unit) * np.exp(2j * np.pi * (np.arange(_SAMPLES) + 0.3) / _SAMPLES)
    steps = _newton_steps(factor, centre, ring, unit)
    with np.errstate(all="ignore"):
        return complex((ring / steps).mean())


def single_root(
    factors: dict[int, Factor], centre: complex, radius: float, count: int, bits: int
) -> Root | None:
    """One root of that multiplicity in the disk, if Newton's method finds one."""
    if count not in factors:
        return None
    ball = one_root(factors[count], acb(centre), math.log2(radius), bits)
    return None if ball is None else Root(ball, count)


def all_roots(
    factors: dict[int, Factor], centre: complex, radius: float, points: np.ndarray, bits: int
) -> list[Root] | None:
    """The distinct roots in a disk that is far from all others, if there is one for each point.

    Raises `OutOfReach` if they cannot be parted.
    """
    if root := single_root(factors, centre, radius, len(points), bits):
        return [root]
    start, reach = acb(centre), math.log2(radius)
    rough = {m: _counted(factor, start, reach) for m, factor in factors.items()}
    if not all(abs(found - np.round(found.real)) < _WHOLE for found in rough.values()):
        return None
    counts = {m: round(found.real) for m, found in rough.items() if found.real > _WHOLE}
    if sum(m * count for m, count in counts.items()) != len(points):
        return None
    offsets = distinct(points) - centre
    tell_apart = list(counts) == [1] and _TELLING * abs(centre) < abs(offsets).max() <= radius
    starts = offsets if tell_apart and len(points) > 1 else None
    return [
        Root(ball, m)
        for m, count in counts.items()
        for ball in _Search(factors[m], bits).balls(start, reach, count, starts)
    ]
