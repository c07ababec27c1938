"""Phase portraits, pseudospectra and basin maps."""

import numpy as np
import pytest

from solver import EhrlichAberth, InputError, gallery
from solver.backgrounds import basin_map, basin_maps, phase_portrait, pseudospectrum

GRID = np.linspace(-4, 4, 7) + 1j * np.linspace(-3.9, 4.1, 5)[:, None]


def test_phase_portrait_is_the_determinant():
    problem = gallery.problem("three_rings")
    portrait = phase_portrait(problem, GRID)
    values = 10**portrait.log_modulus * np.exp(1j * portrait.argument)
    np.testing.assert_allclose(values, np.linalg.det(problem(GRID)), rtol=1e-11)
    assert "(5, 7)" in repr(portrait) and "35 points" in portrait._repr_html_()


def test_pseudospectrum_is_within_a_factor_n_of_the_least_singular_value():
    problem = gallery.problem("three_rings")
    norms = np.linalg.norm(problem.coefficients, 2, axis=(1, 2))
    exact = np.linalg.norm(problem(GRID), -2, axis=(2, 3)) / np.polyval(norms[::-1], abs(GRID))
    ratio = exact / 10 ** pseudospectrum(problem, GRID)
    assert ratio.min() > 0.999 and ratio.max() < 2.001
    assert -20 <= pseudospectrum([-2, 1], 2) < -15


@pytest.mark.parametrize(("name", "index"), [("three_rings", 0), ("even", 2)])
def test_basin_map_is_what_dragging_the_point_does(name, index):
    run = EhrlichAberth(gallery.problem(name))
    run.solution()
    basins = basin_map(run, 3, GRID, index=index)
    assert basins.complete and len(np.unique(basins.targets)) > 1
    for place in np.ndindex(GRID.shape):
        dragged = run.branch(index, {3: GRID[place]})
        first = dragged.current.index
        while dragged.current.moving[3]:
            dragged.step()
        assert basins.iterations[place] == dragged.current.index - first
        assert basins.eigenvalues[basins.targets[place]] == pytest.approx(dragged.current.points[3])
    assert "35 of 35" in basins._repr_html_()


def test_maps_cover_everything_from_the_first_and_can_be_cancelled():
    run = EhrlichAberth(gallery.problem("three_rings"))
    maps = list(basin_maps(run, 0, GRID, interval=0))
    assert [found.places_tried for found in maps] == list(range(1, 36)) and len(run.history) == 1
    assert (maps[0].targets >= 0).all() and not maps[0].complete
    assert np.array_equal(maps[-1].targets, basin_map(run, 0, GRID).targets)
    seen = []
    for found in basin_maps(run, 0, GRID, interval=0, cancelled=lambda: len(seen) == 3):
        seen.append(found)
    assert len(seen) == 3


def test_taken_and_trapped_places_have_no_end():
    run = EhrlichAberth([5, 2, 1], start=[-3, 2], max_iterations=30)
    targets = basin_map(run, 0, [2, 7, 1j]).targets
    assert targets[:2].tolist() == [-1, -1] and targets[2] >= 0
    assert basin_map(run, 0, []).complete


def test_bad_requests():
    run = EhrlichAberth([0, 5, 2, 1])
    with pytest.raises(InputError, match="known in advance"):
        basin_maps(run, 2, GRID)
    with pytest.raises(InputError, match="point is out of range"):
        basin_maps(run, 3, GRID)
    with pytest.raises(InputError, match="finite"):
        phase_portrait([1, 1], [np.nan])
