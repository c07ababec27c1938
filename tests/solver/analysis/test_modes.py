"""Frequencies, damping ratios and verdicts."""

import numpy as np
import pytest

from solver import ConvergenceWarning, gallery, load, solve
from solver.analysis.continuation import sweep
from solver.analysis.modes import modes
from solver.running.solve import solve_quietly
from tests.support import rotor, shared


def test_an_oscillator_is_one_mode_with_its_textbook_values():
    found = modes(solve([100, 2, 1]))
    assert [mode[1:] for mode in found.rows] == [("10.000", "1.5915", "0.10000", "stable")]
    assert len(modes(solve([100j, 2, 1])).rows) == 2  # which are no pair
    pole = np.exp(-0.03 + 0.04j)
    found = modes(solve([abs(pole) ** 2, -2 * pole.real, 1]), "disk")
    assert [mode[1:] for mode in found.rows] == [("0.050000", "0.0079577", "0.60000", "stable")]


@pytest.mark.parametrize(
    ("coefficients", "region", "verdict"),
    [
        ([1, 1e-9, 1], "half-plane", "stable"),
        ([1, -1e-9, 1], "half-plane", "unstable"),
        ([1, 0, 1], "half-plane", "marginal"),
        ([0, 1, 1, 0], "half-plane", "marginal"),
        ([0, -1, 1], "half-plane", "unstable"),
        ([1, 3, 3, 1], "half-plane", "stable"),
        ([1, 3, 3, 1], "disk", "marginal"),
        ([0, 0.5, 1], "disk", "stable"),
        ([-1 - 2**-52, 1], "disk", "marginal"),
        ([-1 - 1e-9, 1], "disk", "unstable"),
    ],
)
def test_the_verdict(coefficients, region, verdict):
    found = modes(solve(coefficients), region)
    assert found.verdict == verdict and found.sentence.startswith(verdict.title())


def test_a_run_that_has_not_converged_decides_nothing():
    with pytest.warns(ConvergenceWarning):
        solution = solve(gallery.problem("beam"), start="polygon", max_iterations=1)
    assert modes(solution).verdict == "undecided"


@pytest.mark.parametrize("seed", range(8))
def test_rigid_body_modes_are_marginal_on_either_side_and_the_rest_stay_stable(seed):
    springs = np.random.default_rng(seed).uniform(1, 2, 5)
    stretch = np.diff(np.eye(6), axis=0)
    stiffness = np.vectorize(lambda v: float(f"{v:.15g}"))(stretch.T * springs @ stretch)
    found = modes(solve([stiffness, 5 * stiffness, np.eye(6)]))
    assert found.counts == {"unstable": 0, "undecided": 0, "marginal": 2, "stable": 10}


def test_the_free_rotor_from_ansys_is_marginal():
    solution = solve(load(*shared("brought", "ansys_market").iterdir()))
    assert modes(solution).counts["marginal"] == 690
    assert any(notice.startswith("12 eigenvalues") for notice in solution.notices)


def test_the_beam_is_that_of_nlevp():
    theirs = load(shared("large", "damped_beam.mat")).coefficients
    for ours, matrix in zip(gallery.problem("beam", size=200).coefficients, theirs, strict=True):
        assert abs(ours - matrix).max() <= 1e-15 * abs(matrix).max()


def test_the_rotor_whirls_forward_faster_and_loses_stability_beyond_its_critical_speed():
    still, spinning = (
        np.sort(solve(gallery.problem("rotor", speed=speed)).eigenvalues.imag)[4:]
        for speed in (0, 200)
    )
    assert still[0] == pytest.approx(still[1]) and spinning[0] < still[0] < spinning[1]
    ((start, onset),) = sweep("rotor").stable_intervals
    assert start == 0 and onset > spinning[1]
    assert modes(solve(gallery.problem("rotor", speed=onset + 5))).rows[1].verdict == "unstable"


def test_rigid_body_modes_that_fall_just_short_of_converging_are_marginal():
    found = modes(solve_quietly(rotor()))
    assert found.counts == {"unstable": 0, "undecided": 0, "marginal": 690, "stable": 0}
