"""The Rouché annulus and Pellet's rings hold the eigenvalues that they promise."""

import numpy as np
import pytest
from scipy.linalg import eigvals

from solver import gallery
from solver.bounds import pellet_rings, rouche_annulus
from tests.support import as_complex, case, names_in, nlevp

pytestmark = pytest.mark.filterwarnings("error")


def assert_bounds_hold(stack, moduli):
    moduli = np.sort(moduli)
    inner, outer = rouche_annulus(stack)
    assert inner <= moduli[0] and moduli[-1] <= outer
    rings = pellet_rings(stack)
    assert sum(ring.count for ring in rings) == len(moduli)
    for ring in rings:
        assert np.sum((ring.inner <= moduli) & (moduli <= ring.outer)) == ring.count
    assert rings[0].inner <= inner * (1 + 1e-9) and outer <= rings[-1].outer * (1 + 1e-9)
    return rings


@pytest.mark.parametrize(
    ("read", "name"),
    [(nlevp, name) for name in names_in("nlevp", "reference.json")]
    + [(case, name) for name in names_in("cases.json") if name != "singular"],
)
def test_reference_spectra_obey_the_bounds(read, name):
    stack, entry = read(name)
    ends = [0] * entry["zeros"] + [np.inf] * entry["infinite"]
    assert_bounds_hold(stack, [*abs(as_complex(entry["eigenvalues"])), *ends])


def test_the_papers_unbalanced_example():
    problem = gallery.problem("unbalanced")
    inner, outer = rouche_annulus(problem)
    assert inner == pytest.approx(4.47e-6, rel=1e-3) and outer == pytest.approx(2.236e5, rel=2e-4)
    assert pellet_rings(problem)[-1].outer == pytest.approx(2.236e5, rel=2e-4)


def test_random_graded_problems_split_into_rings_that_count_in_multiples_of_n():
    rng = np.random.default_rng(0)
    split = 0
    for _ in range(60):
        n, k = rng.integers(1, 4), rng.integers(1, 6)
        stack = rng.normal(size=(k + 1, n, n, 2)) @ [1, 1j] * 10 ** rng.normal(size=(k + 1, 1, 1))
        companion = np.eye(n * k, k=n, dtype=complex)
        companion[-n:] = -np.linalg.solve(stack[-1], np.hstack(stack[:-1]))
        split += len(assert_bounds_hold(stack, abs(eigvals(companion)))) > 1
    assert split >= 10


def test_rouche_sees_cancellation_that_pellet_cannot():
    stack = gallery.problem("random")
    assert rouche_annulus(stack)[1] < 0.995 * pellet_rings(stack)[-1].outer


def test_extreme_coefficients_and_degrees():
    assert len(assert_bounds_hold([1e-300, 1.0, 1e-300], [1e-300, 1e300])) == 2
    assert_bounds_hold([-1e300, 0, 1e-300], [1e300, 1e300])
    (ring,) = pellet_rings([-1e300, *[0] * 4999, 1e-300])
    assert (ring.inner, ring.outer) == pytest.approx((10**0.12, 10**0.12)) and ring.count == 5000
    inner, outer = rouche_annulus(gallery.problem("random", size=2, degree=3000))
    assert 0 < inner < 1 < outer < np.inf


def test_units_of_rows_and_columns_hardly_matter():
    stack = gallery.problem("spring").coefficients
    units = 2.0 ** np.array([0, 300, -400, 100, -50])
    rescaled = rouche_annulus(units[:, None] * stack * units[::-1])
    assert rescaled == pytest.approx(rouche_annulus(stack), rel=0.5)
