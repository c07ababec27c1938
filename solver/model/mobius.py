"""The implicit Möbius change of variable, which brings infinity to a finite place."""

import cmath
from dataclasses import dataclass
from typing import Any

from solver.model.pairing import finite_number, linear_fraction, short
from solver.support.errors import InputError


@dataclass(frozen=True)
class Mobius:
    """x = (αz + β) / (γz + δ), for Q(z) = (γz + δ)ᵏ P(x).

    The Aberth step commutes with every Möbius map, so a step in z and the step in x are the same
    move. What z changes is where the circle of starts lies, and that the disks need only
    det Q_k = γⁿᵏ det P(α/γ), which is not zero even when P_k is singular.
    """

    alpha: complex
    beta: complex
    gamma: complex
    delta: complex

    @classmethod
    def from_option(cls, option: Any) -> "Mobius":
        if not hasattr(option, "__len__") or isinstance(option, str) or len(option) != 4:
            raise InputError(f"mobius must be None, True or (α, β, γ, δ), not {option!r}.")
        alpha, beta, gamma, delta = (finite_number("Each entry of mobius", v) for v in option)
        if gamma == 0 or alpha * delta == beta * gamma:
            raise InputError("mobius=(α, β, γ, δ) needs γ ≠ 0, to move infinity, and αδ − βγ ≠ 0.")
        return cls(alpha, beta, gamma, delta)

    @classmethod
    def at_scale(cls, radius: float) -> "Mobius":
        """A rotation of the Riemann sphere of that radius, about no special axis."""
        tilt = cmath.rect(0.4, 1.0)
        return cls(radius, radius * tilt, -tilt.conjugate(), 1.0)

    @property
    def pole(self) -> complex:
        """The x at which z is infinite. It must not be an eigenvalue."""
        return self.alpha / self.gamma

    def x(self, z: Any) -> Any:
        return linear_fraction(z, self.alpha, self.beta, self.gamma, self.delta)

    def z(self, x: Any) -> Any:
        return linear_fraction(x, self.delta, -self.beta, -self.gamma, self.alpha)

    @property
    def label(self) -> str:
        return f"Möbius z, infinite at x = {short(self.pole)}"

    @property
    def marks(self) -> tuple[tuple[complex, str], ...]:
        return ((complex(-self.delta / self.gamma), "x = ∞"),)
