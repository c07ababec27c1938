"""Polynomial eigenvalue problems by the Ehrlich-Aberth iteration."""

from solver import gallery
from solver.analysis.continuation import sweep
from solver.analysis.diagnosis import diagnose
from solver.formats import load
from solver.model.numbers import ComplexFraction
from solver.model.pairing import Pairing
from solver.model.polynomial import MatrixPolynomial
from solver.planning.status import Status
from solver.running.solution import Solution
from solver.running.solve import polyeig, roots, solve
from solver.running.stepper import EhrlichAberth
from solver.stepping.iterate import Iterate
from solver.support.errors import ConvergenceWarning, InputError

__all__ = [
    "ComplexFraction",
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
    "roots",
    "solve",
    "sweep",
]
