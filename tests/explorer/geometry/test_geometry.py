import re
import subprocess
import sys

import numpy as np
import pytest

from explorer.base.style import Look
from explorer.base.wording import number
from explorer.captions.narration import sentence, summary
from explorer.geometry import LINEAR, LOG_POLAR, Picture, Scene, Window, disks, guides, points
from explorer.geometry.curves import Curves, followed, stretches
from explorer.geometry.picture import bulk
from explorer.geometry.projection import suitable
from solver import EhrlichAberth, bounds, gallery
from solver.evaluators.direct import Direct
from tests.support import ROOT


def finished(name, **options):
    run = EhrlichAberth(gallery.problem(name), **options)
    list(run)
    return run


def picture(run, index, projection=LINEAR, window=None, **more):
    scene = Scene.of(run, index)
    return Picture(scene, window or projection.fit(scene.landmarks()), projection, **more)


@pytest.fixture(scope="module")
def run():
    return finished(gallery.DEFAULT)


def test_geometry_and_layers_need_no_plotting_library():
    code = (
        "import sys, explorer, explorer.layers, explorer.captions.narration;"
        "sys.exit(bool({'panel', 'bokeh', 'holoviews', 'matplotlib'} & set(sys.modules)))"
    )
    assert subprocess.run([sys.executable, "-c", code], cwd=ROOT).returncode == 0


@pytest.mark.parametrize("projection", [LINEAR, LOG_POLAR])
def test_projections_invert_and_fit(projection):
    rng = np.random.default_rng(0)
    x = 10 ** rng.uniform(-200, 200, 50) * np.exp(2j * np.pi * rng.random(50))
    projected = projection.project(x)
    np.testing.assert_allclose(list(map(projection.unproject, *projected)), x, rtol=1e-12)
    assert projection.fit(x).holds(*projected).all()


@pytest.mark.parametrize("projection", [LINEAR, LOG_POLAR])
@pytest.mark.parametrize("values", [[], [0], [2, 2], [1e308, -1e308, 1], [1e-300j], [np.inf]])
def test_a_fitted_window_always_has_a_finite_area(projection, values):
    window = projection.fit(np.array(values, dtype=complex))
    assert 0 < window.width < np.inf and 0 < window.height < np.inf


@pytest.mark.parametrize(("centre", "radius"), [(3 + 1j, 0.5), (-2 + 0.1j, 1), (1j, 2.5), (0j, 1)])
def test_a_log_polar_disk_is_the_image_of_the_disk(centre, radius):
    parts = LOG_POLAR.disk(centre, radius, floor=-30)
    assert len(parts) == (2 if centre == -2 + 0.1j else 1)
    for x, y in parts:
        inside = abs(x) < np.pi
        rim = 10 ** y[inside] * np.exp(1j * x[inside])
        np.testing.assert_allclose(abs(rim - centre), radius, rtol=1e-12)
        assert (y.min() == -30) == (radius > abs(centre))


def test_a_log_polar_trail_goes_the_short_way_round():
    segment = LOG_POLAR.segments(np.array([np.exp(3j)]), np.array([100 * np.exp(-3j)]))
    assert [segment[name][0] for name in ("x0", "y0", "x1", "y1")] == pytest.approx(
        [-np.pi, 1, -3, 2]
    )


def test_a_circle_stays_exact_in_a_tiny_window():
    spot = np.exp(0.7j)
    window = Window(spot.real - 1e-9, spot.real + 1e-9, spot.imag - 1e-9, spot.imag + 1e-9)
    x, y = LINEAR.circle(1.0, window)
    assert window.holds(x, y).sum() > 10


def test_log_polar_is_chosen_only_for_widely_spread_moduli(run):
    assert suitable(run.current.points) is LINEAR
    assert suitable(finished("unbalanced").current.points) is LOG_POLAR


def test_one_far_eigenvalue_does_not_shrink_the_picture(run):
    spectrum = np.append(run.current.points, 500)
    window = LINEAR.fit(Scene.of(run, 0).landmarks(bulk(spectrum)))
    assert window.holds(spectrum.real, spectrum.imag).tolist() == [True] * 20 + [False]


def test_trails_join_successive_iterates(run):
    trails = points.trails(picture(run, 3))
    index, point = np.divmod(trails["key"].astype(int), len(run.current.points))
    path = np.array([iterate.points for iterate in run.history])
    assert set(index) == {1, 2, 3}
    np.testing.assert_array_equal(trails["x0"] + 1j * trails["y0"], path[index - 1, point])
    np.testing.assert_array_equal(trails["x1"] + 1j * trails["y1"], path[index, point])


def test_disks_are_true_to_scale_and_huge_ones_are_outlines(run):
    drawn = 0
    for iterate in run.history:
        view = picture(run, iterate.index)
        columns = disks.disks(view, iterate.radii)
        np.testing.assert_array_equal(columns["radius"], iterate.radii[columns["key"]])
        huge = columns["radius"] > view.window.width / 4
        assert not columns["fill_alpha"][huge & (iterate.cluster_sizes[columns["key"]] > 1)].any()
        drawn += len(huge)
    assert drawn and not len(huge), "the last disks are too small to see, and are not enlarged"


def test_points_out_of_view_are_marked_on_the_edge(run):
    view = picture(run, 0, window=Window(-2, 2, -1.5, 1.5))
    lost = run.history[0].points[points.outside(view)]
    marks = points.edge_marks(view)
    assert 0 < len(lost) == len(marks["x"])
    assert view.window.holds(marks["x"], marks["y"]).all()
    np.testing.assert_allclose(np.angle(marks["x"] + 1j * marks["y"]), np.angle(lost))


def test_circles_and_rings_carry_their_counts(run):
    view, count = picture(run, 0), len(run.current.points)
    assert sum(guides.circles(view)["count"]) == count
    assert sum(int(text.split()[0]) for text in guides.circle_labels(view)[0]["text"]) == count
    unbalanced = finished("unbalanced", structure=None)
    rings = bounds.pellet_rings(unbalanced.polynomial)
    labels = guides.ring_labels(picture(unbalanced, 0, LOG_POLAR), rings)
    assert [int(text.split()[0]) for text in labels["text"]] == [ring.count for ring in rings]
    thin = bounds.Ring(inner=0.98, outer=1.0, count=3)
    tight = picture(run, 0, window=Window(-1.02, 1.02, -1.02, 1.02))
    assert -1.02 < guides.ring_labels(tight, [thin])["y"][0] < -0.9


def test_pairs_are_linked_once_and_meet_in_z():
    run = finished("wiresaw1")
    links = points.pairs(picture(run, 2, selected=0))
    assert len(links["key"]) == 10 and (links["alpha"] == 1).sum() == 1
    np.testing.assert_array_equal(links["x0"], -links["x1"])
    for selected in (0, run.current.partner[0]):
        mark = points.selection(picture(run, 2, selected=selected, variable="z"))
        assert mark["x"] + 1j * mark["y"] == pytest.approx([run.history[2].points[0] ** 2])


def test_deflated_and_multiple_eigenvalues_have_their_own_marks():
    run = finished("jordan_chains")
    assert (points.looks(run.history[0]) == Look.KNOWN).sum() == run.deflation.zeros > 0
    assert points.multiplicities(picture(run, 0))["text"] == [f"×{run.deflation.zeros}"]
    assert f"{run.deflation.infinite} at infinity" in summary(run)
    assert Look.CLUSTER in points.looks(finished("multiple_root").current)


def test_thousands_of_points_are_thinned():
    run = EhrlichAberth(gallery.problem("random", size=1, degree=4500))
    run.step()
    view = picture(run, 1)
    assert len(points.approximations(view)["x"]) == 4500
    assert len(points.trails(view)["key"]) <= points.MOST_SEGMENTS and not view.scene.has_disks


def test_curves_show_the_newton_correction_until_the_point_stops(run):
    curves = Curves(followed(run.history[0])).extend(list(run.history)[:2]).extend(run.history)
    columns = curves.columns()
    start = run.history[0]
    first = [curve[0] for curve in columns["ys"]]
    np.testing.assert_allclose(first, abs(start.newton / start.points), rtol=1e-6)
    assert max(curve[-1] for curve in columns["ys"]) < 1e-14
    assert stretches([0, 1, 1, 0, 1]) == [(1, 2), (4, 4)]


def test_the_sentence_is_computed_from_the_iterate(run):
    count = len(run.current.points)
    assert sentence(Scene.of(run, 0)).startswith(f"{count} starting points on 3 circles")
    partly = next(it for it in run.history if 1 < (~it.moving).sum() < count)
    assert sentence(Scene.of(run, partly.index)).startswith(f"{(~partly.moving).sum()} of {count}")
    last = sentence(Scene.of(run))
    assert f"{run.current.index} iterations" in last and "Every disk is isolated" in last
    assert sentence(Scene.of(finished(gallery.DEFAULT, max_iterations=2))).startswith("Gave up")


@pytest.mark.parametrize(
    ("value", "text"),
    [
        (0, "0"),
        (0.314, "0.31"),
        (-1234, "−1,200"),
        (1e-8, "10⁻⁸"),
        (9.99e-5, "10⁻⁴"),
        (np.inf, "∞"),
    ],
)
def test_numbers_read_well(value, text):
    assert number(value) == text


def test_a_bound_in_a_sentence_is_never_rounded_down():
    def stated(text, pattern):
        found = re.search(pattern, text)
        plain = found and found[1].translate(str.maketrans("⁻⁰¹²³⁴⁵⁶⁷⁸⁹", "-0123456789", ","))
        return float(plain.replace("×10", "e").replace("10-", "1e-")) if plain else None

    moves, radii = [], []
    for name in (gallery.DEFAULT, "spring", "bicycle", "even"):
        run = finished(name)
        for iterate in run.history:
            text = sentence(Scene.of(run, iterate.index))
            if longest := stated(text, r"by (\S+) at most"):
                moves.append(longest >= abs(iterate.move).max())
            if widest := stated(text, r"exceeds (\S+)·"):
                radii.append(widest >= max(iterate.radii / abs(iterate.points)))
    assert len(moves) > 5 and len(radii) > 5 and all(moves + radii)


def test_counts_of_clusters_never_overprint():
    run = finished("sleeper")
    close = points.multiplicities(picture(run, -1))
    far = points.multiplicities(picture(run, -1, window=Window(-900, 900, -700, 700)))
    assert len(close["text"]) > 3 and far["text"] == ["×2"]


def test_curves_factorise_only_for_the_backward_errors_that_they_draw(monkeypatch):
    run = EhrlichAberth(gallery.problem("random", size=30, degree=2), evaluator="diagonal")
    list(run)
    asked, fill = [], Direct.fill

    def counting(evaluator, places, indices, values):
        asked.extend(indices)
        fill(evaluator, places, indices, values)

    monkeypatch.setattr(Direct, "fill", counting)
    Curves(np.arange(60)).extend(run.history)
    assert not asked
    (errors,) = Curves(np.array([7]), "backward_error").extend(run.history).columns()["ys"]
    assert len(asked) == len(errors)
    assert errors[0] == np.float32(run.history[0].backward_errors[7])
