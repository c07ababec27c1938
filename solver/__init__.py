"""Polynomial eigenvalue problems by the Ehrlich-Aberth iteration."""

from solver import gallery
from solver.errors import ConvergenceWarning, InputError
from solver.formats import load
from solver.polynomial import MatrixPolynomial

__all__ = [
    "ConvergenceWarning",
    "InputError",
    "MatrixPolynomial",
    "gallery",
    "load",
]
