"""An independent reference: the exact determinant, and its roots in ball arithmetic, by FLINT."""

from functools import cache

import numpy as np
from flint import acb_poly, ctx, fmpq, fmpq_poly
from scipy.optimize import linear_sum_assignment
from scipy.sparse.csgraph import connected_components

from solver import Status
from solver.support.precision import EPSILON

A_FEW_UNITS = 4.5e-16


def _exact(numbers):
    return fmpq_poly([fmpq(*float(number).as_integer_ratio()) for number in numbers])


def determinant(coefficients):
    """The real and imaginary parts of det P, by expansion in minors."""
    stack = np.asarray(coefficients, dtype=complex)
    stack = stack[:, None, None] if stack.ndim == 1 else stack
    n = stack.shape[1]
    entries = {
        at: (_exact(stack[:, *at].real), _exact(stack[:, *at].imag)) for at in np.ndindex(n, n)
    }

    @cache
    def minor(columns):
        if not columns:
            return fmpq_poly([1]), fmpq_poly()
        real, imaginary = fmpq_poly(), fmpq_poly()
        for position, column in enumerate(columns):
            a, b = entries[n - len(columns), column]
            c, d = minor(columns[:position] + columns[position + 1 :])
            real += (a * c - b * d) * (-1) ** position
            imaginary += (a * d + b * c) * (-1) ** position
        return real, imaginary

    return minor(tuple(range(n)))


def spectrum(coefficients):
    """The finite eigenvalues, zeros included, repeated by multiplicity. None if det P is zero."""
    real, imaginary = determinant(coefficients)
    if real == 0 and imaginary == 0:
        return None
    with ctx.workprec(400):
        common = real.gcd(imaginary)
        roots = [root for root, count in common.complex_roots() for _ in range(count)]
        real, imaginary = real // common, imaginary // common
        rest = acb_poly(real) + acb_poly(imaginary) * acb_poly([1j])
        for root, count in (real * real + imaginary * imaginary).complex_roots():
            if abs(rest(root)).mid() < abs(rest(root.conjugate())).mid():
                roots += [root] * count
        return np.array([complex(root) for root in roots], dtype=complex)


def assert_disks_count(points, radii, exact):
    """Each connected group of c disks holds exactly c of the exact values."""
    assert not np.isnan(radii).any()
    assert len(points) == len(exact)
    if len(points):
        _, labels = connected_components(abs(points[:, None] - points) <= radii[:, None] + radii)
        inside = abs(exact[:, None] - points) <= radii
        assert inside.any(1).all(), f"no disk holds {exact[~inside.any(1)]}"
        held = np.bincount(labels[inside.argmax(1)], minlength=labels.max() + 1)
        assert held.tolist() == np.bincount(labels).tolist()


def assert_correctly_rounded(solution, expected):
    """What the manual promises of the finite, nonzero eigenvalues, against correctly rounded ones.

    One unit in the last place of the larger part is over ε/3 of the modulus, so an error of ε/16
    leaves that part no bit to differ in. A cluster, or a fixed point of f, is less sure.
    """
    ordinary = np.isfinite(solution.eigenvalues) & (solution.eigenvalues != 0)
    found, expected = solution.eigenvalues[ordinary], expected[expected != 0]
    assert len(found) == len(expected)
    with np.errstate(over="ignore"):
        errors = np.minimum(abs(found[:, None] - expected) / abs(expected), 1)
    # Squared, since along a line many matchings have the same sum of distances.
    errors = errors[linear_sum_assignment(errors**2)]
    alone = (solution.cluster_sizes == 1) & (solution.status != Status.KNOWN)
    allowed = np.where(alone | (solution.status == Status.MULTIPLE), EPSILON / 16, A_FEW_UNITS)
    assert (errors <= allowed[ordinary]).all(), errors.max()
