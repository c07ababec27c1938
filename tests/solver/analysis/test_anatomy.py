"""The anatomy of a step agrees with the step that the run takes."""

import numpy as np
import pytest

from solver import EhrlichAberth, InputError, gallery
from solver.anatomy import anatomy


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("three_rings", {}),
        ("three_rings", {"update": "jacobi"}),
        ("three_rings", {"rule": "newton"}),
        ("three_rings", {"rule": "deflation"}),
        ("jordan_chains", {}),
        ("jordan_chains", {"mobius": (1, 2, 3, 5)}),
        ("odd", {}),
        ("even", {"variant": "naive"}),
        ("t_palindromic", {}),
        ("t_palindromic", {"odd": "multiply"}),
        ("skew_symmetric", {}),
        ("wilkinson_pairs", {}),
    ],
)
def test_the_numbers_in_the_formula_give_the_real_step(name, options):
    run = EhrlichAberth(gallery.problem(name), **{**gallery.entry(name).options, **options})
    before = run.step()
    parts = [anatomy(run, j, neighbours=99) for j in np.flatnonzero(before.moving)]
    assert parts and len(run.history) == 2
    after = run.step()
    for part in parts:
        assert (part.old, part.new) == (before.points[part.point], after.points[part.point])
        assert sum(item.term for item in part.neighbours) == pytest.approx(part.aberth_sum)
        _, old, newton, total, new = part.formula
        assert old - newton / (1 - newton * total) == pytest.approx(new, rel=1e-9)


def test_gauss_seidel_sees_new_positions_and_jacobi_does_not():
    problem = gallery.problem("three_rings")
    part = anatomy(EhrlichAberth(problem), 7, neighbours=19)
    assert (part.turn, part.turns) == (7, 20)
    assert sorted(item.point for item in part.neighbours if item.updated) == list(range(7))
    strengths = [abs(item.term) for item in part.neighbours]
    assert strengths == sorted(strengths, reverse=True)
    jacobi = anatomy(EhrlichAberth(problem, update="jacobi"), 7, neighbours=19)
    assert not any(item.updated for item in jacobi.neighbours)
    assert jacobi.newton_target == part.newton_target and jacobi.new != part.new


def test_text_holds_the_numbers():
    part = anatomy(EhrlichAberth([-8, -2, 1], start=[3, -1]), 0)
    assert part.lines[1:4] == ("x = 3", "ν = −1.25", "A = 0.25")
    assert part.newton_target == pytest.approx(4.25) and "ν = −1.25" in part._repr_html_()
    assert repr(part) == "<Anatomy of point 0: 3 → 3.952>"
    kerner = anatomy(EhrlichAberth([-8, -2, 1], start=[3, -1], rule="durand-kerner"), 0)
    assert "W = −1.25" in kerner.lines


def test_points_that_take_no_step():
    run = EhrlichAberth([0, -8, -2, 1])
    assert anatomy(run, 2) is None
    run.solution()
    assert anatomy(run, 0) is None and anatomy(run, 0, index=0) is not None
    with pytest.raises(InputError, match="out of range"):
        anatomy(run, 3)
