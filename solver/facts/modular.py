"""Questions about det P that need no tolerance.

Each coefficient is a fraction, so it has a residue modulo almost any prime, and −1 has a square
root modulo the primes used here. A zero is always found. A false zero must occur by accident modulo
two different primes near 2³¹.
"""

import math
from collections.abc import Iterator
from fractions import Fraction
from functools import cache, lru_cache
from itertools import count, islice
from typing import Any

import numpy as np

from solver.kernels.band.modular import reduce_band
from solver.kernels.modular import reduce_rows, taylor_shift
from solver.model.pairing import Pairing
from solver.model.stack import Stack
from solver.support.blas import long_call
from solver.support.limits import require_room
from solver.support.precision import DOUBLE

_PRIMES_ASKED = 2  # an accident modulo both has a chance of about 10⁻¹⁸
_PRIMES_AT_MOST = 64  # about every second one has a given square root
_LOWEST_EXPONENT = -1130  # below that of the last bit of any double's 53-bit mantissa
_PROBES = (1_234_567_891, 987_654_323, 1_414_213_562)  # arbitrary points to evaluate at


@cache
def _prime(index: int) -> int:
    """Descending primes that are 1 modulo 4."""
    candidate = (_prime(index - 1) if index else 2_100_000_005) - 4
    divisors = np.arange(3, math.isqrt(candidate) + 1, 2)
    while not (candidate % divisors).all():
        candidate -= 4
    return candidate


@cache
def _powers_of_two(prime: int) -> np.ndarray:
    powers = [pow(2, _LOWEST_EXPONENT, prime)]
    for _ in range(_LOWEST_EXPONENT, 1024):
        powers.append(2 * powers[-1] % prime)
    return np.array(powers, dtype=np.int64)


def _residues(numbers: Any, prime: int) -> Any:
    if np.iscomplexobj(numbers):
        imaginary_unit = _square_root(prime - 1, prime)
        real, imaginary = _residues(np.real(numbers), prime), _residues(np.imag(numbers), prime)
        return (real + imaginary_unit * imaginary) % prime
    mantissas, exponents = np.frexp(numbers)
    integers = np.ldexp(mantissas, DOUBLE).astype(np.int64) % prime
    return integers * _powers_of_two(prime)[exponents - DOUBLE - _LOWEST_EXPONENT] % prime


@lru_cache(maxsize=256)
def _square_root(square: int, prime: int) -> int | None:
    """Cipolla's method: (t + ω)^((prime + 1) / 2), where ω² = t² − square has no root."""
    if pow(square, prime // 2, prime) != 1:
        return None
    t = next(t for t in count() if pow(t * t - square, prime // 2, prime) == prime - 1)
    omega_squared, u, v = t * t - square, 1, 0
    for bit in f"{(prime + 1) // 2:b}":
        u, v = (u * u + v * v * omega_squared) % prime, 2 * u * v % prime
        if bit == "1":
            u, v = (u * t + v * omega_squared) % prime, (u + v * t) % prime
    return u


def _product(u: complex, v: complex) -> tuple[Fraction, Fraction]:
    a, b, c, d = map(Fraction, (u.real, u.imag, v.real, v.imag))
    return a * c - b * d, a * d + b * c


class _Reduced:
    """P modulo one prime. A point is a residue, or None for infinity."""

    def __init__(self, stack: Stack, prime: int) -> None:
        coefficients = stack.doubles
        self.prime, self.size = prime, coefficients.shape[1]
        residues, imaginary_unit = _residues(coefficients, prime), _square_root(prime - 1, prime)
        assert imaginary_unit
        for place, value in stack.exact.items():
            real, imaginary = (
                part.numerator * pow(part.denominator, -1, prime)
                for part in (value.real, value.imag)
            )
            residues[place] = (real + imaginary_unit * imaginary) % prime
        self._series = residues.reshape(len(coefficients), -1)
        self.total = self.size * (len(coefficients) - 1)

    def residue(self, number: complex) -> int:
        return int(_residues(np.complex128(number), self.prime))

    def quotient(self, numerator: int, denominator: int) -> int | None:
        if denominator % self.prime == 0:
            return None
        return numerator * pow(denominator, -1, self.prime) % self.prime

    def _about(self, point: int | None, terms: int) -> np.ndarray:
        """The first terms of the expansion about a point."""
        series = self._series[::-1] if point is None else self._series
        if point:
            series = series.copy()
            taylor_shift(series, point, terms, self.prime)
        return series[:terms].reshape(terms, self.size, -1)

    def reduce(self, point: int | None, terms: int, limit: int) -> tuple[int, int, int]:
        rows = self._about(point, terms).transpose(1, 0, 2).reshape(self.size, -1).copy()
        return long_call(lambda: reduce_rows(rows, limit, self.prime), self.size)

    def determinant(self, point: int) -> int:
        _, value, deficiency = self.reduce(point, 1, 0)
        return 0 if deficiency else value

    def order(self, point: int | None) -> int:
        """The multiplicity of a root. A series cut after m terms decides multiplicities below m."""
        terms = 1
        while True:
            whole = terms >= len(self._series)
            limit = self.total + 1 if whole else terms - 1
            order, _, undecided = self.reduce(point, min(terms, len(self._series)), limit)
            if whole or not undecided:
                return order
            terms *= 8


class _ReducedBand(_Reduced):
    """Its determinants are all wrong by the sign of the reordering, which no question minds."""

    def __init__(self, stack: Stack, prime: int) -> None:
        super().__init__(stack, prime)
        self._band = stack.layout

    def _triangular(self, point: int | None, terms: int) -> tuple[int, int, int, bool]:
        shape = self.size, self._band.width, terms
        require_room(4 * math.prod(shape), f"Counting Jordan chains of length {terms // 2:,}")
        series = self._about(point, min(terms, len(self._series))).copy()
        upper = np.empty(shape, np.int32)
        return long_call(
            lambda: reduce_band(series, self._band.lower, terms, upper, self.prime),
            round((math.prod(shape) * self._band.width * terms) ** (1 / 3)),
        )

    def reduce(self, point: int | None, terms: int, limit: int) -> tuple[int, int, int]:
        return self._triangular(point, terms)[:3]

    def order(self, point: int | None) -> int:
        terms = 1
        while not (found := self._triangular(point, terms))[3]:
            if terms > self.total:  # det P vanishes modulo this prime
                return self.total + 1
            terms = min(2 * terms, self.total + 1)
        return found[0]


class ModularDeterminant:
    """det P of the coefficients exactly as given."""

    def __init__(self, stack: Stack) -> None:
        self._stack = stack
        self._reduced: dict[int, _Reduced | None] = {}

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_reduced": {}}

    def _fields(self) -> Iterator[_Reduced]:
        return islice(filter(None, map(self._field, count())), _PRIMES_AT_MOST)

    def _field(self, index: int) -> _Reduced | None:
        """None if the prime divides an exact entry or its denominator, and so would misread it."""
        if index not in self._reduced:
            prime, entries = _prime(index), self._stack.exact.values()
            parts = (part for value in entries for part in (value.real, value.imag) if part)
            divides = any(
                part.numerator % prime * (part.denominator % prime) == 0 for part in parts
            )
            kind = _ReducedBand if self._stack.band else _Reduced
            self._reduced[index] = None if divides else kind(self._stack, prime)
        return self._reduced[index]

    def _asked(self) -> Iterator[_Reduced]:
        return islice(self._fields(), _PRIMES_ASKED)

    def vanishes_identically(self) -> bool:
        return not any(field.determinant(x) for field in self._asked() for x in _PROBES[:2])

    def multiplicity(self, x: complex) -> int:
        """How many eigenvalues equal x, which may be infinite."""
        orders = []
        for field in self._asked():
            orders.append(field.order(None if math.isinf(abs(x)) else field.residue(x)))
            if orders[-1] == 0:
                break
        return min(orders)

    def nullity(self, at_infinity: bool) -> int:
        """n − rank of P₀, or of P_k."""
        return min(field.reduce(None if at_infinity else 0, 1, 0)[2] for field in self._asked())

    def has_pairing(self, pairing: Pairing) -> bool:
        """Whether p(f(x)) (cx − a)ⁿᵏ is a constant times p(x)."""
        for field in self._asked():
            a, b, c = (field.residue(value) for value in (pairing.a, pairing.b, pairing.c))
            ratios = set()
            for x in _PROBES:
                if (image := field.quotient(a * x + b, c * x - a)) is not None:
                    paired = field.determinant(image) * pow(c * x - a, field.total, field.prime)
                    ratios.add(field.quotient(paired, field.determinant(x)))
            if len(ratios) > 1:
                return False
        return True

    def at_fixed_points(self, pairing: Pairing) -> tuple[int, int] | None:
        """The multiplicities of the two fixed points, or None if they cannot be told apart."""
        squares = zip(_product(pairing.a, pairing.a), _product(pairing.b, pairing.c), strict=True)
        rational = _product(pairing.root, pairing.root) == tuple(u + v for u, v in squares)
        found: list[list[int]] = []
        for field in self._fields():
            a, b, c = (field.residue(value) for value in (pairing.a, pairing.b, pairing.c))
            square = (a * a + b * c) % field.prime
            root = field.residue(pairing.root) if rational else _square_root(square, field.prime)
            if root is None:
                continue
            points = [field.quotient(a + sign * root, c) for sign in (1, -1)]
            found.append(
                [field.order(x) for x in (points if c else [field.quotient(-b, 2 * a), None])]
            )
            if len(found) == _PRIMES_ASKED:
                break
        else:
            return None
        first, second = (int(order) for order in np.min(found, axis=0))
        # Irrational fixed points are conjugate numbers, so their multiplicities agree.
        return (first, second) if rational or first == second else None
