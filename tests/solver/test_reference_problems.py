"""The NLEVP problems and the small hard cases, against their 40-digit references."""

import numpy as np
import pytest

from solver import EhrlichAberth, InputError, Pairing, solve
from solver.support.precision import EPSILON
from tests.oracle import assert_correctly_rounded, assert_disks_count
from tests.support import as_complex, case, names_in, nlevp

pytestmark = pytest.mark.filterwarnings("error")


def assert_matches(solution, entry, unit=1.0):
    values = solution.eigenvalues
    assert ((values == 0).sum(), np.isinf(values).sum()) == (entry["zeros"], entry["infinite"])
    assert solution.converged.all()
    ordinary, exact = (values != 0) & np.isfinite(values), as_complex(entry["eigenvalues"]) / unit
    assert_correctly_rounded(solution, exact)
    assert_disks_count(values[ordinary], solution.radii[ordinary], exact)


@pytest.mark.parametrize("name", names_in("nlevp", "reference.json"))
def test_nlevp_to_the_last_bit(name):
    coefficients, entry = nlevp(name)
    solution = solve(coefficients)
    assert_matches(solution, entry)
    assert solution.backward_errors.max() <= 10 * entry["size"] * EPSILON


@pytest.mark.parametrize("name", names_in("nlevp", "reference.json"))
def test_nlevp_permuted_and_in_other_units(name):
    coefficients, entry = nlevp(name)
    terms, n, _ = coefficients.shape
    for seed, reach in enumerate([60] if n > 30 else [0, 4, 60, 200]):
        rng = np.random.default_rng(seed)
        rows, columns = 2.0 ** rng.integers(-reach, reach + 1, (2, n))
        unit = 2.0 ** (rng.integers(-reach, reach + 1) // 2)
        shuffled = coefficients[:, rng.permutation(n)][:, :, rng.permutation(n)]
        scaled = shuffled * np.outer(rows, columns) * unit ** np.arange(terms)[:, None, None]
        assert_matches(solve(scaled), entry, unit)


@pytest.mark.parametrize("name", names_in("cases.json"))
def test_hard_cases(name):
    coefficients, entry = case(name)
    if "error" in entry:
        with pytest.raises(InputError, match=entry["error"]):
            solve(coefficients)
        return
    declared = [Pairing(*entry["pairing"])] if "pairing" in entry else []
    for structure in ["auto", None, *declared]:
        assert_matches(solve(coefficients, structure=structure), entry)
        assert_matches(EhrlichAberth(coefficients, structure=structure).solution(), entry)


@pytest.mark.parametrize("polish", [False, True])
@pytest.mark.parametrize(
    "name",
    [
        "bicycle",
        "hospital",
        "power_plant",
        "wiresaw1",
        "acoustic_wave_2d",
        "intersection",
        "omnicam2",
        "bilby",
    ],
)
def test_the_disks_of_every_iterate_hold_the_spectrum(name, polish):
    coefficients, entry = nlevp(name)
    exact = np.append(as_complex(entry["eigenvalues"]), np.zeros(entry["zeros"]))
    run = EhrlichAberth(coefficients, polish=polish)
    list(run)
    for iterate in run.history:
        assert np.isfinite(iterate.radii).all()
        assert_disks_count(iterate.points, iterate.radii, exact)
    if polish or not (entry["zeros"] or entry["infinite"]):
        assert (run.current.radii <= 1e-6 * abs(run.current.points)).all()


@pytest.mark.parametrize("name", ["butterfly", "wiresaw1"])
def test_even_problems_give_exact_pairs(name):
    run = EhrlichAberth(nlevp(name)[0])
    assert run.structure.name == "even"
    for iterate in run:
        np.testing.assert_array_equal(iterate.points[iterate.partner], -iterate.points)


@pytest.mark.parametrize(("name", "limit"), [("orr_sommerfeld", 60), ("cd_player", 25)])
def test_jensen_starts_are_quick_where_the_polygon_is_slow(name, limit):
    run = EhrlichAberth(nlevp(name)[0], start="jensen", polish=False)
    assert len(list(run)) <= limit
