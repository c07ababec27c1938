"""Polynomials with complex rational coefficients, which FLINT has only as two real ones.

Modulo a prime that has a square root of −1, such a number has two images, which determine it.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import count
from typing import Any, NamedTuple

from flint import fmpq_poly, fmpz, fmpz_poly, nmod_poly

from solver.support.cancellation import checkpoint

_PRIMES_BELOW = 2**62


class Gaussian(NamedTuple):
    real: Any  # an fmpq_poly
    imag: Any

    @property
    def degree(self) -> int:
        return int(max(self.real.degree(), self.imag.degree()))

    def times(self, other: "Gaussian") -> "Gaussian":
        checkpoint()
        (a, b), (c, d) = self, other
        return Gaussian(a * c - b * d, a * d + b * c)

    def power(self, exponent: int) -> "Gaussian":
        if exponent == 1:
            return self
        half = self.power(exponent // 2)
        return half.times(half).times(self) if exponent % 2 else half.times(half)

    def monic(self) -> "Gaussian":
        a, b = (part[self.degree] for part in self)
        return self.times(Gaussian(a / (a * a + b * b), -b / (a * a + b * b)))

    def whole(self) -> tuple[Any, Any, Any]:
        """The numerators of both parts, and their common denominator."""
        common = self.real.denom().lcm(self.imag.denom())
        return (self.real * common).numer(), (self.imag * common).numer(), common


@cache
def _field_below(limit: int) -> tuple[int, int]:
    prime = next(q for q in count(limit - (limit - 2) % 4 - 1, -4) if fmpz(q).is_prime())
    return prime, int(fmpz(prime - 1).sqrtmod(prime))


def fields() -> Iterator[tuple[int, int]]:
    """Primes, each with a square root of −1."""
    prime = _PRIMES_BELOW
    while True:
        checkpoint()
        prime, unit = _field_below(prime)
        yield prime, unit


class Lift:
    """Gaussian integers from their images, by the Chinese remainder theorem."""

    def __init__(self) -> None:
        self.parts, self.modulus = [fmpz_poly(), fmpz_poly()], 1

    def add(self, prime: int, unit: int, plus: Sequence[Any], minus: Sequence[Any]) -> bool:
        """Take in the images for i = ±unit. Returns whether they changed anything."""
        u, v = nmod_poly(list(plus), prime), nmod_poly(list(minus), prime)
        images = (u + v) * pow(2, -1, prime), (u - v) * pow(2 * unit, -1, prime)
        changed = False
        for at, image in enumerate(images):
            digits = (image - nmod_poly(self.parts[at], prime)) * pow(self.modulus, -1, prime)
            balanced = [(int(digit) + prime // 2) % prime - prime // 2 for digit in digits.coeffs()]
            self.parts[at] += fmpz_poly(balanced) * self.modulus
            changed |= bool(balanced)
        self.modulus *= prime
        return changed


def square_free(monic: Gaussian) -> dict[int, Gaussian]:
    """For each multiplicity, the monic polynomial that has those roots once."""
    real, imag, common = monic.whole()
    if not imag:
        factors = real.factor_squarefree()[1]
        return {int(m): Gaussian(fmpq_poly(f), fmpq_poly()).monic() for f, m in factors}
    lift, best = Lift(), dict[int, int]()
    for prime, unit in fields():
        if common % prime == 0:
            continue
        a, b = nmod_poly(real, prime), nmod_poly(imag, prime)
        images = [
            {int(m): f for f, m in (a + b * i).factor_squarefree()[1]} for i in (unit, prime - unit)
        ]
        degrees, others = ({m: image[m].degree() for m in sorted(image)} for image in images)
        if list(degrees) == [1]:
            return {1: monic}
        # Modulo an unlucky prime some distinct roots coincide.
        if sum(degrees.values()) > sum(best.values()):
            lift, best = Lift(), degrees
        if not degrees == others == best:
            continue
        plus, minus = ([c * common for m in best for c in image[m].coeffs()] for image in images)
        if not lift.add(prime, unit, plus, minus) and (found := _verified(lift, best, monic)):
            return found
    raise AssertionError("There is no last prime.")


def _verified(lift: Lift, degrees: dict[int, int], monic: Gaussian) -> dict[int, Gaussian] | None:
    factors, product, start = {}, Gaussian(fmpq_poly(1), fmpq_poly()), 0
    for multiplicity, degree in degrees.items():
        parts = (fmpq_poly(part.right_shift(start).truncate(degree + 1)) for part in lift.parts)
        factors[multiplicity] = Gaussian(*parts).monic()
        product, start = (
            product.times(factors[multiplicity].power(multiplicity)),
            start + degree + 1,
        )
    return factors if product == monic else None
