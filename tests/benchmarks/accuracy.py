"""The largest relative error on each NLEVP problem: ours, QZ's, and those in the paper."""

import warnings

import numpy as np
from scipy.optimize import linear_sum_assignment

from solver import ConvergenceWarning, solve
from solver.evaluators.qz import qz_eigenvalues
from tests.benchmarks.timing import print_table
from tests.support import as_complex, nlevp, reference


def largest_error(computed, exact):
    """Each reference value takes one computed value; those for 0 and ∞ are left over."""
    errors = np.minimum(abs(exact[:, None] - computed) / abs(exact)[:, None], 1)
    return errors[linear_sum_assignment(errors)].max()


def figure(value):
    return "" if value is None else f"{value:.1e}" if value else "0"


def rows():
    for name in reference("nlevp", "reference.json"):
        coefficients, entry = nlevp(name)
        exact, paper = as_complex(entry["eigenvalues"]), entry["paper"] or {}
        solution = solve(coefficients)
        plain = solve(coefficients, polish=False).eigenvalues
        errors = [
            largest_error(values, exact)
            for values in (solution.eigenvalues, plain, qz_eigenvalues(coefficients))
        ]
        errors += [paper.get("eai_max"), paper.get("qz_max")]
        counts = solution.deflation.zeros, solution.deflation.infinite
        yield [name, *(count or "" for count in counts), *map(figure, errors)]


def main():
    warnings.simplefilter("ignore", ConvergenceWarning)
    header = [
        "problem",
        "zero",
        "infinite",
        "default",
        "unpolished",
        "scaled QZ",
        "paper",
        "paper's QZ",
    ]
    print_table("Largest relative error", header, rows())
