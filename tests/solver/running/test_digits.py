"""Every digit that is shown, at every iterate, is an exact eigenvalue's, correctly rounded."""

import csv
import io
import json
import math
from decimal import Decimal
from fractions import Fraction

import numpy as np
import pytest
from flint import acb, arb, ctx, fmpq, fmpz_poly
from scipy.io import loadmat
from scipy.sparse import csr_array
from scipy.sparse.csgraph import maximum_bipartite_matching

from solver import ConvergenceWarning, EhrlichAberth, Status, gallery, results, solve
from solver.support.digits import (
    certain,
    certain_parts,
    certain_units,
    proved,
    proved_parts,
    rounded_up,
)
from solver.support.display import times_ten
from tests.oracle import determinant

NONE = "no digit is certain"


def roots_of(polynomial):
    """To about 100 digits, since a double has too few to judge the 16th."""
    with ctx.workprec(400):
        return [
            tuple(Fraction(part.mid().str(100, radius=False)) for part in (root.real, root.imag))
            for root, count in polynomial.complex_roots()
            for _ in range(count)
        ]


def of_doubles(coefficients):
    return coefficients, roots_of(determinant(coefficients)[0])


def product(*factors):
    return [float(c) for c in math.prod(map(fmpz_poly, factors)).coeffs()]


def integers(seed):
    """With zeros, so that some eigenvalues are 0 or ∞."""
    rng = np.random.default_rng(seed)
    stack = rng.integers(-4, 5, (rng.integers(2, 5), *[rng.integers(2, 4)] * 2)).astype(float)
    stack[0, 0] *= seed % 2
    stack[-1, -1] *= seed % 3 > 0
    return stack


def palindromic(last_bit=0.0):
    """Of odd degree, so that −1 is known, unless the pairs hold only up to rounding."""
    stack = np.random.default_rng(3).integers(-4, 5, (4, 3, 3)).astype(float)
    stack += stack[::-1].transpose(0, 2, 1)
    stack[0] *= 1 + last_bit
    return stack


WILKINSON = [[-j, 1] for j in range(1, 21)]
PROBLEMS = {
    "wilkinson": lambda: (gallery.problem("wilkinson"), [(j, 0) for j in range(1, 21)]),
    "rounded wilkinson": lambda: of_doubles(product(*WILKINSON)),
    "ties": lambda: of_doubles(product([-1, 4], [-5, 2], [3, 20], [-19, 2], [13, -4, 16])),
    "multiple doubles": lambda: of_doubles(product(*[[-2, 1]] * 3, *[[1, 0, 1]] * 2, [0, 0, 1])),
    "multiple thirds": lambda: of_doubles(product(*[[-1, 3]] * 4, *[[-2, 0, 1]] * 2)),
    "far apart": lambda: of_doubles(product([-1, 10**7], [10**9, 3], [10**6, 1, 1])),
    "pairs": lambda: of_doubles(palindromic()),
    "rough pairs": lambda: of_doubles(palindromic(2.0**-52)),
    **{f"integers {seed}": lambda seed=seed: of_doubles(integers(seed)) for seed in range(12)},
}


def claim(parts):
    """The two numbers, and half a unit of their last place."""
    place = min((Decimal(part).as_tuple().exponent for part in parts if part != "0"), default=None)
    return *map(Fraction, parts), 0 if place is None else Fraction(10) ** place / 2


def assert_true(claims, exact):
    """Each claim, where there is one, is true of an eigenvalue of its own."""
    holds = [
        [c is None or max(abs(c[0] - real), abs(c[1] - imag)) <= c[2] for real, imag in exact]
        for c in claims
    ]
    assert len(claims) == len(exact)
    assert (maximum_bipartite_matching(csr_array(holds)) >= 0).all()


@pytest.mark.parametrize(
    "options", [{}, {"evaluator": "hessenberg", "update": "jacobi", "polish": False}], ids=str
)
@pytest.mark.parametrize("name", PROBLEMS)
def test_every_digit_at_every_iterate_is_true(name, options):
    polynomial, exact = PROBLEMS[name]()
    run = EhrlichAberth(polynomial, **options)
    for iterate in [run.current, *run]:
        shown = list(map(certain_parts, iterate.points, iterate.error_bounds))
        assert_true([parts and claim(parts) for parts in shown], exact)
        counts, places = certain_units(iterate.points, iterate.error_bounds, 7)
        glance = [
            None if np.isnan(place) else claim([f"{n:.0f}e{place:.0f}" for n in pair])
            for pair, place in zip(counts.T, places, strict=True)
        ]
        assert_true(glance, exact)
    if not options:
        assert all(
            claim(parts)[2] <= 1e-11 * abs(x)
            for parts, x in zip(shown, iterate.points, strict=True)
        )


def test_a_small_disk_in_a_large_group_proves_no_digit():
    run = EhrlichAberth(gallery.problem("wilkinson"))
    own, of_group = (
        {certain(x, bound) for x, bound in zip(run.current.points, bounds, strict=True)}
        for bounds in (run.current.radii, run.current.error_bounds)
    )
    assert own > of_group == {NONE}


def test_a_known_eigenvalue_keeps_its_digits_inside_a_large_disk():
    start = EhrlichAberth(palindromic(), start="circle", radius=50).current
    known = start.status == Status.KNOWN
    assert known.any() and (start.cluster_sizes[known] > 1).all()
    assert set(map(certain, start.points[known], start.error_bounds[known])) == {
        "−1.00000000000000"
    }


def test_points_that_drift_to_infinity_claim_nothing():
    coefficients, exact = of_doubles(integers(3))
    run = EhrlichAberth(coefficients, deflate=False)
    lost = len(run.current.points) - len(exact)
    assert lost
    for iterate in run:
        shown = map(certain_parts, iterate.points, iterate.error_bounds)
        assert_true([parts and claim(parts) for parts in shown], exact + [(10**400, 0)] * lost)


@pytest.mark.parametrize(
    ("value", "bound", "text"),
    [
        (3.14159265 - 2.5j, 4e-5, "3.1416 − 2.5000i"),
        (3.14159265 - 2.5j, 4e-4, "3.14 − 2.50i"),  # it may be 3.1412
        (-1 / 3 + 1e-9j, 1e-6, "−0.33333"),
        (-2e-9j, 1e-12, "−2.00e-9i"),
        (123456.0, 40, "1.23e+5"),
        (31 + 79j, 2, "3e+1 + 8e+1i"),
        (0.25, 1e-3, "0.25"),
        (0.99999, 1e-3, "1.00"),
        (2.5, 0.04, "2.5"),
        (2.5, 0.06, NONE),  # neither 2.5, nor 2, nor 3
        (1.0, 0.7, NONE),
        (0.0, 1e-20, NONE),
        (1.0, np.inf, NONE),
        (0.0, 0.0, "0"),
    ],
)
def test_only_certain_digits_are_printed(value, bound, text):
    assert certain(value, bound) == text
    counts, (place,) = certain_units(np.array([value], complex), np.array([bound]), 7)
    if parts := certain_parts(value, bound):
        assert claim(parts)[:2] == tuple(int(n) * Fraction(10) ** int(place) for n in counts[:, 0])
    else:
        assert np.isnan(place)


def test_the_ends_of_the_range():
    assert certain(np.inf, 0) == "∞" and certain_parts(np.inf, 0) is None
    assert certain(1.7e308, 1e305) == "1.70e+308" and certain(2e-310, 1e-313) == "2.00e-310"


def test_powers_of_ten_keep_every_digit():
    assert times_ten("1.0e+3 − 8e-12i") == "1.0×10³ − 8×10⁻¹²i"
    assert [rounded_up(bound) for bound in (0.1201, 0.1, 0, np.inf)] == [0.13, 0.1, 0, np.inf]


def test_a_ball_across_a_tie_gets_a_digit_more():
    assert proved(acb(arb(fmpq(5, 2), 1e-6)), 1) == "2.5"
    assert proved(acb("3.14159265 +/- 4e-4", -2.5), 30) == "3.14 − 2.50i"
    assert proved(acb("nan"), 5) == NONE
    assert proved_parts(solve([-1, 3]).refined(5000)[0], 5000) == ("0." + "3" * 5000, "0")


def test_the_files_and_the_notebook_give_the_same_digits():
    coefficients, exact = of_doubles(product(*WILKINSON, [10**6, 1]))
    with pytest.warns(ConvergenceWarning):
        solution = solve(coefficients, polish=False)
    shown = list(map(certain_parts, solution.eigenvalues, solution.error_bounds))
    assert None in shown and any(shown)
    expected = [parts or ("", "") for parts in shown]
    names = "real_digits", "imag_digits"
    for rows in (
        csv.DictReader(io.StringIO(results.to_csv(solution).decode())),
        json.loads(results.to_json(solution))["eigenvalues"],
    ):
        assert [tuple(row[name] or "" for name in names) for row in rows] == expected
    arrays = np.load(io.BytesIO(results.to_npz(solution)))
    assert list(zip(*(arrays[name] for name in names), strict=True)) == expected
    cells = loadmat(io.BytesIO(results.to_mat(solution)))["real_digits"].ravel()
    assert ["".join(cell) for cell in cells] == [real for real, _ in expected]
    assert_true([parts and claim(parts) for parts in shown], exact)
    assert solution._repr_html_().count(NONE) == 12
    assert ">3.33333333333333" in (page := solve([-1e-9, 3])._repr_html_())
    assert "×10⁻¹⁰<" in page and "e-" not in page
