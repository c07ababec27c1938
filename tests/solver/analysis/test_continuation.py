"""Parameter sweeps."""

import numpy as np
import pytest

from solver import ConvergenceWarning, InputError, Pairing, gallery, solve, sweep
from tests.support import relative_errors


def test_the_bicycle_is_stable_from_4_29_to_6_02():
    result = sweep("bicycle")
    ((low, high),) = result.stable_intervals
    assert (round(low, 2), round(high, 2)) == (4.29, 6.02)
    assert result.eigenvalues.shape == (101, 4) and result.converged.all()
    # The longest step, 0.53, is where two real branches meet like a square root.
    assert abs(np.diff(result.eigenvalues, axis=0)).max() < 0.6
    assert "4.29" in result._repr_html_() and "speed" in repr(result)


def test_each_solve_starts_from_the_last():
    result = sweep("acoustic_wave_1d", np.linspace(2, 2.1, 5), fixed={"size": 12})
    cold = solve(gallery.problem("acoustic_wave_1d", size=12, impedance=2.1))
    assert result.iterations[1:].max() < 0.7 * cold.iterations
    assert relative_errors(result.eigenvalues[-1], cold.eigenvalues).max() < 1e-15


@pytest.mark.parametrize("values", [np.linspace(0, 2, 21), np.linspace(2, 0, 20)])
@pytest.mark.parametrize("update", ["jacobi", "gauss-seidel"])
def test_roots_collide_and_leave_or_join_the_real_axis(values, update):
    result = sweep(lambda t: [t, 2, 1], values, update=update)
    for t, row in zip(values, result.eigenvalues, strict=True):
        assert relative_errors(row, -1 + np.sqrt(1 - t + 0j) * np.array([1, -1])).max() < 1e-14


def test_crossing_branches_go_straight_on():
    values = np.linspace(-1, 1, 21)
    result = sweep(lambda t: [np.diag([t, -2 * t]), -np.eye(2)], values)
    np.testing.assert_allclose(result.eigenvalues, np.outer(values, [1, -2]), atol=1e-14)


def test_a_branch_passes_through_infinity():
    values = np.linspace(-1, 1, 9)
    result = sweep(lambda t: [np.diag([1.0, 0.25]), np.diag([-t, -1.0])], values)
    np.testing.assert_allclose(result.eigenvalues[:, 1], 0.25)
    np.testing.assert_allclose(result.eigenvalues[:, 0], 1 / np.where(values, values, np.nan))


def test_the_number_of_eigenvalues_may_change():
    result = sweep("roots_of_unity", [2, 5, 3], parameter="degree")
    assert np.isfinite(result.eigenvalues).sum(axis=1).tolist() == [2, 5, 3]
    assert result.converged.all()


def test_a_declared_pairing_is_kept_throughout():
    result = sweep("wilkinson_pairs", [3, 4, 5], structure=Pairing(1, 1, 1))
    assert result.converged.all() and not result.notices
    assert sorted(result.eigenvalues[-1].real) == pytest.approx(
        [-1, 0, 1.5, 5 / 3, 2, 2, 3, 3, 4, 5]
    )


def test_a_singular_member_leaves_a_gap():
    with pytest.warns(ConvergenceWarning, match="1 value"):
        result = sweep(lambda t: [np.diag([t, 1]), np.diag([t, 2])], [1, 0, 2], parameter="<t>")
    assert result.converged.tolist() == [True, False, True]
    assert "At <t> = 0" in result.notices[0] and "<t>" not in result._repr_html_()


def test_a_sweep_can_be_stopped():
    assert len(sweep("bicycle", on_value=lambda done, total: done < 3).values) == 3


@pytest.mark.parametrize(
    ("arguments", "keywords", "message"),
    [
        (("bicycle", [1, 99]), {}, "from 0.0 to 10.0"),
        (("bicycle",), {"parameter": "mass"}, "no parameter 'mass'"),
        (("bicycle",), {"update": "sideways"}, "update"),
        (("bicycle", []), {}, "non-empty"),
        (("bicycle", [np.nan]), {}, "finite real"),
        ((abs,), {}, "give `values`"),
        ((3, [1]), {}, "gallery name"),
    ],
)
def test_bad_sweep_names_its_cause(arguments, keywords, message):
    with pytest.raises(InputError, match=message):
        sweep(*arguments, **keywords)
