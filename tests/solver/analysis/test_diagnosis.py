"""Each kind of finding is provoked, each remedy helps, and healthy runs raise nothing."""

from itertools import islice

import numpy as np
import pytest

from solver import EhrlichAberth, InputError, diagnose, gallery
from solver.analysis.diagnosis import KINDS
from solver.comparison import compare_runs
from tests.support import as_complex, case, nlevp

ILL_BY_DESIGN = {
    "multiple_root": ["multiple-eigenvalue"],
    "sleeper": ["multiple-eigenvalue"],
    "wilkinson_pairs": ["multiple-eigenvalue"],
    "orr_sommerfeld": ["poor-start"],
}


def advanced(run, steps=None):
    for _ in islice(run, steps):
        pass
    return run


def kinds(run):
    return [finding.kind for finding in diagnose(run)]


def cured(run, kind):
    """The finding, and the summaries of the run and of its finished remedy."""
    length = len(run.history)
    (finding,) = (found for found in diagnose(run) if found.kind == kind)
    assert len(run.history) == length
    assert finding.points and any(c.isdigit() for c in finding.evidence)
    remedy = advanced(finding.try_remedy())
    assert kind not in kinds(remedy) or kind == "multiple-eigenvalue"
    return finding, *compare_runs({"before": run, "after": remedy}).rows


@pytest.mark.parametrize("name", gallery.names())
def test_gallery_runs_raise_only_what_they_were_built_to_show(name):
    run = EhrlichAberth(gallery.problem(name), **gallery.entry(name).options)
    expected = ILL_BY_DESIGN.get(name, [])
    for steps in (0, 3, 5, None):
        assert set(kinds(advanced(run, steps))) <= set(expected)
    assert kinds(run) == expected


@pytest.mark.parametrize("steps", [0, 2, 30])
def test_points_on_a_line_of_symmetry(steps):
    run = EhrlichAberth([-8, -2, 1], start=[1 + 1j, 1 - 1j], update="jacobi")
    finding, before, after = cured(advanced(run, steps), "symmetry-trap")
    assert finding.points == (0, 1) and "Re x = 1" in finding.evidence
    assert before.error > 0.1 and after.error < 1e-15 and after.iterations < 15


def test_real_starts_for_complex_roots():
    stack, entry = case("real_starts")
    run = advanced(EhrlichAberth(stack, start=as_complex(entry["trap_start"])))
    finding, before, after = cured(run, "symmetry-trap")
    assert "real axis" in finding.evidence and before.error > 0.1 and after.error < 1e-15


def test_real_starts_for_real_roots_are_no_trap():
    run = EhrlichAberth([-8, -2, 1], start=[-30, 20])
    assert kinds(advanced(run, 1)) == kinds(advanced(run)) == []


def test_points_on_a_circle_of_symmetry():
    start = np.exp(1j * np.arange(8) * 0.7)
    run = advanced(EhrlichAberth(gallery.problem("unbalanced"), start=start))
    finding, before, after = cured(run, "symmetry-trap")
    assert "|x| = 1, which has 4 eigenvalues" in finding.evidence
    assert after.iterations < 0.6 * before.iterations


def test_conjugate_starts_for_real_roots():
    start = [1 + 1j, 1 - 1j, 4 + 2j, 4 - 2j]
    run = EhrlichAberth(gallery.problem("wilkinson", degree=4), start=start, update="jacobi")
    finding, before, after = cured(advanced(run, 12), "symmetry-trap")
    assert "4 real eigenvalues" in finding.evidence and after.error < 1e-15 < before.error


def test_trap_made_by_dragging():
    run = advanced(EhrlichAberth([5, 2, 1]), 1).branch(1, {0: -3, 1: 2})
    assert cured(advanced(run, 8), "symmetry-trap")[2].error < 1e-15


@pytest.mark.parametrize(("radius", "way"), [(1e4, "inward"), (1e-4, "outward")])
def test_circle_far_from_the_moduli(radius, way):
    run = EhrlichAberth(gallery.problem("three_rings"), start="circle", radius=radius)
    assert kinds(advanced(run, 6)) == ["poor-start"]
    finding, before, after = cured(advanced(run), "poor-start")
    assert way in finding.evidence and after.iterations < before.iterations / 3


def test_orr_sommerfeld_from_the_polygon():
    run = EhrlichAberth(gallery.problem("orr_sommerfeld"), start="polygon")
    assert kinds(advanced(run, 10)) == ["poor-start"]
    _, before, after = cured(advanced(run), "poor-start")
    assert after.iterations < before.iterations / 2 and after.error < 1e-15


def test_a_start_that_costs_nearly_the_whole_run():
    run = advanced(EhrlichAberth(nlevp("hospital")[0]))
    _, before, after = cured(run, "poor-start")
    assert after.iterations < 0.7 * before.iterations


@pytest.mark.parametrize("update", ["jacobi", "gauss-seidel"])
def test_multiple_root(update):
    run = EhrlichAberth(gallery.problem("multiple_root"), update=update)
    finding, before, after = cured(advanced(run), "multiple-eigenvalue")
    assert len(finding.points) == 3 and "multiplicity 3" in finding.evidence
    assert after.iterations < before.iterations


def test_multiple_root_is_cured_by_polishing_or_by_its_structure():
    run = advanced(EhrlichAberth(gallery.problem("multiple_root"), polish=False))
    _, before, after = cured(run, "multiple-eigenvalue")
    assert after.error < before.error / 1e3
    run = advanced(EhrlichAberth(gallery.problem("skew_symmetric"), structure=None))
    _, before, after = cured(run, "multiple-eigenvalue")
    assert after.evaluations < before.evaluations / 3


def test_stagnation():
    run = advanced(EhrlichAberth(gallery.problem("wilkinson"), polish=False))
    assert kinds(run) == ["stagnation"]
    _, before, after = cured(run, "stagnation")
    assert before.error > 1e-6 and after.error < 1e-15


def test_a_stopping_test_that_never_fires():
    run = advanced(EhrlichAberth(gallery.problem("wilkinson"), stop="condition"), 60)
    _, before, after = cured(run, "stagnation")
    assert before.moving and after.iterations < 30 and after.error < 1e-15


def test_drift_to_an_eigenvalue_that_is_infinite_up_to_rounding():
    coefficients = nlevp("relative_pose_6pt")[0]
    finding, before, after = cured(advanced(EhrlichAberth(coefficients)), "drift")
    assert "∞" in finding.evidence and after.iterations < before.iterations
    # Without polishing, whose length here depends on the BLAS and not on the start.
    run = advanced(EhrlichAberth(coefficients, polish=False))
    finding, before, after = cured(run, "drift")
    assert "∞" in finding.evidence and after.iterations < before.iterations / 2


def test_drift_to_zero_and_infinity():
    run = advanced(EhrlichAberth(gallery.problem("jordan_chains"), deflate=False))
    sinking, fleeing = diagnose(run)
    assert (sinking.kind, len(sinking.points)) == ("drift", 3)
    assert (fleeing.kind, len(fleeing.points)) == ("drift", 2)
    remedy = advanced(sinking.try_remedy())
    assert kinds(remedy) == [] and len(remedy.history) < len(run.history) / 2


def test_near_collision():
    start = [2 + 1j, 2 + 1j + 1e-12, -1 + 0.3j, -2j]
    run = EhrlichAberth([-7, 1, 2, 0, 1], start=start)
    assert kinds(run) == ["collision"]
    finding, before, after = cured(advanced(run), "collision")
    assert finding.points == (0, 1) and after.iterations < before.iterations / 2


def test_newton_points_that_share_a_root():
    run = advanced(EhrlichAberth([-8, -2, 1], start=[5 + 1j, 7 - 2j], rule="newton"))
    _, before, after = cured(run, "collision")
    assert before.error > 1 and after.error < 1e-15


def test_premature_stop():
    options = {"stop": "backward-error", "tolerance": 1e-3, "polish": False}
    run = advanced(EhrlichAberth(gallery.problem("three_rings"), **options))
    _, before, after = cured(run, "premature-stop")
    assert before.error > 1e-6 and after.error < 1e-14


def test_iteration_limit():
    run = advanced(EhrlichAberth(gallery.problem("three_rings"), max_iterations=2))
    _, before, after = cured(run, "iteration-limit")
    assert before.moving and not after.moving


def test_findings_show_as_text_and_html():
    findings = diagnose(EhrlichAberth([5, 2, 1], start=[-3, 2]))
    assert repr(findings) == "[<Finding symmetry-trap: 2 points>]"
    assert KINDS["symmetry-trap"] in findings._repr_html_()
    assert "Nudge" in findings[0]._repr_html_() and "Nudge" in str(findings[0])
    assert diagnose(advanced(EhrlichAberth([0, 0, 1]))) == []
    with pytest.raises(InputError, match="EhrlichAberth run, not ndarray"):
        diagnose(np.ones(3))
