"""MatrixPolynomial: a validated, immutable value."""

from typing import Any

import numpy as np

from solver.errors import InputError


class MatrixPolynomial:
    """P(x) = P₀ + P₁x + … + P_k xᵏ, from its coefficients in ascending order."""

    def __init__(self, coefficients: Any) -> None:
        if isinstance(coefficients, MatrixPolynomial):
            coefficients = coefficients.coefficients
        stack = np.array(coefficients)
        stack = stack.astype(complex if np.iscomplexobj(stack) else float)
        if stack.ndim == 1:
            stack = stack[:, None, None]
        if stack.ndim != 3 or stack.shape[1] != stack.shape[2]:
            raise InputError("The coefficients must be square matrices of one size.")
        stack.flags.writeable = False
        self._coefficients = stack

    @property
    def coefficients(self) -> np.ndarray:
        return self._coefficients

    @property
    def size(self) -> int:
        return self._coefficients.shape[1]

    @property
    def degree(self) -> int:
        return len(self._coefficients) - 1

    def __call__(self, x: complex) -> np.ndarray:
        return np.polynomial.polynomial.polyval(x, self._coefficients)
