"""The magnifier shows the eigenvalue inside the true disk, at every iterate."""

from decimal import Decimal

import numpy as np
import pytest

from explorer.geometry.magnifier import magnified
from explorer.runs.ends import ends
from explorer.runs.problem import Problem
from explorer.runs.track import Survey, Track


def followed(text, point=0, **options):
    problem = Problem.from_text(text)
    track = Track.replay(problem, options)
    *_, end = ends(track, Survey(problem.polynomial), point, 1.0)
    scenes = map(track.scene, range(track.extent.last + 1))
    return end, [magnified(scene, point, end.eigenvalues) for scene in scenes], track.run


def test_it_follows_a_point_down_to_the_gap_between_a_double_and_the_eigenvalue():
    end, views, run = followed("x^2 - 2", structure=None)
    gap = abs(Decimal(abs(run.current.points[0].real)) - Decimal(2).sqrt())
    assert end.proved and views[-1].distances[-1] == pytest.approx(float(gap), rel=1e-9)
    assert views[0].half_width > 0.1 and views[-1].half_width < 1e-14
    for view, iterate in zip(views, run.history, strict=True):
        disks = view.columns["disks"]
        centre, radius = complex(disks["x"][0], disks["y"][0]), disks["radius"][0]
        assert radius * view.half_width == pytest.approx(iterate.radii[0])
        assert abs(centre) + radius < 1 and 0.1 < view.bar / view.half_width <= 1
        assert abs(centre) < radius or iterate.cluster_sizes[0] > 1
    assert len(views[-1].columns["doubles"]["x"]) and not len(views[0].columns["doubles"]["x"])


def test_a_cluster_opens_up():
    _, views, _ = followed("(x - 1)(x - 1 - 10^-9)(x - 1 - 2*10^-9)", polish=False)
    crosses = np.sort(views[-1].columns["eigenvalues"]["x"]) * views[-1].half_width
    np.testing.assert_allclose(np.diff(crosses), 1e-9, rtol=1e-5)
    assert len(views[-1].columns["points"]["x"]) == 3


def test_a_point_that_never_stops_is_measured_from_the_nearest_eigenvalue():
    end, views, _ = followed("x^2 + 1", start=[0.5, 2], max_iterations=5)
    assert abs(end.eigenvalues.doubles[end.eigenvalues.own]) == 1 <= views[-1].distances[-1]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("text", ["x^2", "x (x - 10^9)", "(x - 10^-300)(x - 10^9)"])
def test_an_eigenvalue_at_or_near_zero_has_a_view_of_finite_numbers(text):
    for point in (0, 1):
        for view in followed(text, point)[1]:
            assert 0.1 < view.bar / view.half_width <= 1
            assert all(np.isfinite([at["x"], at["y"]]).all() for at in view.columns.values())


def test_a_point_that_is_its_eigenvalue_is_at_no_distance():
    _, views, run = followed("(x - 1)(x - 2)(x - 3)(x - 13)")
    assert run.current.points[0] in (1, 2, 3, 13) and views[-1].distances[-1] == 0
