"""Polynomial eigenvalue problems by the Ehrlich-Aberth iteration."""

from solver import gallery
from solver.continuation import sweep
from solver.diagnosis import diagnose
from solver.errors import ConvergenceWarning, InputError
from solver.formats import load
from solver.iterate import Iterate
from solver.pairing import Pairing
from solver.polynomial import MatrixPolynomial
from solver.solution import Solution
from solver.solving import polyeig, solve
from solver.status import Status
from solver.stepper import EhrlichAberth

__all__ = [
    "ConvergenceWarning",
    "EhrlichAberth",
    "InputError",
    "Iterate",
    "MatrixPolynomial",
    "Pairing",
    "Solution",
    "Status",
    "diagnose",
    "gallery",
    "load",
    "polyeig",
    "solve",
    "sweep",
]
