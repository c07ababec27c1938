"""What each built-in scene says in words is true of its run. Numbers in braces are computed."""

import re
from functools import cache
from math import factorial
from types import SimpleNamespace

import numpy as np
import pytest

from explorer.geometry import PROJECTIONS
from explorer.lessons import built_in, titles
from explorer.lessons.staging import stage
from explorer.runs.track import Track
from solver import Status, diagnose, solve
from solver.accuracy import compare
from solver.anatomy import anatomy
from solver.backgrounds import phase_portrait
from solver.bounds import pellet_rings
from solver.convergence import modulus_counts

SCENES = [
    (name, number)
    for name in titles()
    for number, slide in enumerate(built_in(name).slides, 1)
    if not slide.challenge and name != "precision"  # those have files of their own
]
CLAIMS = {}


@cache
def scene(name, number):
    slide = built_in(name).slides[number - 1]
    staged = list(stage(slide, number))[-1]
    runs = [(staged.options, slide.moves), *(pin[1:] for pin in staged.pins())]
    tracks = [Track.replay(staged.problem, *run) for run in runs]
    for track in tracks:
        track.advance()
    run, P = tracks[0].run, staged.problem.polynomial
    return SimpleNamespace(
        slide=slide,
        run=run,
        other=tracks[-1].run,
        P=P,
        A=P.coefficients,
        first=run.history[staged.first],
        last=run.history[staged.last],
        x=run.history[staged.last].points,
        exact=solve(P).eigenvalues,
    )


def claim(name, *numbers):
    def register(check):
        CLAIMS.update({(name, number): check for number in numbers})
        return check

    return register


def distances(a, b):
    return abs(np.asarray(a)[:, None] - np.asarray(b))


def found(s):
    """How many points have reached each eigenvalue."""
    return (distances(s.exact, s.x) < 1e-9).sum(axis=1).tolist()


def kinds(run):
    return [finding.kind for finding in diagnose(run)]


@pytest.mark.parametrize(("name", "number"), SCENES)
def test_the_scene_shows_what_it_claims(name, number):
    s = scene(name, number)
    assert s.slide.caption and s.slide.formula
    assert (s.last.index > s.first.index) == bool(s.slide.play_to or s.slide.step_to)
    if s.slide.window:
        assert s.slide.window.holds(*PROJECTIONS[s.slide.projection].project(s.x)).sum() >= 2
    CLAIMS[name, number](s)


@claim("newton", 1)
def two_meet_and_one_root_is_missed(s):
    assert sorted(found(s)) == [0, 1, 1, 1, 2]
    assert np.allclose(s.x[:2], 1)


@claim("newton", 2, 3)
def the_same_starts_find_every_root(s):
    assert found(s) == [1] * 5
    assert (s.first.points == scene("newton", 1).first.points).all()
    assert 3 * scene("newton", 3).last.index < scene("newton", 2).last.index


@claim("newton", 4)
def the_poles_bend_the_step_away(s):
    step = anatomy(s.run, s.slide.selected, 0)
    off_course = [
        abs(np.angle((x - step.old) / (1 - step.old))) for x in (step.newton_target, step.new)
    ]
    assert off_course[1] > off_course[0] + 0.3
    assert np.argsort(abs(s.x - step.old))[1] == 0


@claim("newton", 5)
def later_points_see_the_new_positions(s):
    differ = ~np.isclose(s.x, scene("newton", 3).run.history[1].points)
    assert differ.tolist() == [False, True, True, True, True]


@claim("newton", 6)
def the_digits_about_triple(s):
    path = np.array([it.points[s.slide.selected] for it in s.run.history])
    digits = -np.log10(distances(path[:3], s.exact).min(axis=1))
    assert np.allclose(digits[1:] / digits[:-1], 3, atol=0.65)
    assert distances(path[3:], s.exact).min() < 2e-16


@claim("matrices", 1, 3)
def five_masses_oscillate_and_decay(s):
    assert (s.P.size, s.P.degree, found(s)) == (5, 2, [1] * 10)
    assert (s.x.real < 0).all() and (abs(s.x.imag) > 1).all()


@claim("matrices", 2)
def the_colours_turn_once(s):
    phases = phase_portrait(s.P, s.x[:, None] + 0.1 * np.exp(2j * np.pi * np.arange(17) / 16))
    assert np.allclose(np.diff(np.unwrap(phases.argument)).sum(axis=1), 2 * np.pi)


@claim("matrices", 4)
def the_slowest_mode_swings_together(s):
    x = s.x[s.slide.selected]
    assert abs(x.imag) == pytest.approx(abs(s.x.imag).min())
    mode = np.linalg.svd(s.P(x))[2][-1]
    assert abs(mode).argmax() == 2 and ((mode / mode[2]).real > 0).all()


@claim("matrices", 5)
def the_expanded_determinant_misses_visibly(s):
    assert s.A.ravel()[[0, 19, 20]].tolist() == [float(factorial(20)), -210, 1]
    in_view = s.slide.window.holds(s.x.real, s.x.imag)
    assert distances(s.x[in_view], s.exact).min(axis=1).max() > 0.05


@claim("matrices", 6)
def the_matrices_do_not(s):
    assert np.allclose(np.sort_complex(s.x), np.arange(1, 21), rtol=0, atol=1e-12)


@claim("starts", 1)
def the_crowd_grows_slowly(s):
    assert np.allclose(abs(s.first.points), 1, atol=0.05) and len(pellet_rings(s.P)) == 3
    assert round(abs(s.x).max()) == 8
    assert np.median(abs(s.run.history[3].points) / abs(s.run.history[2].points)) < 1.3


@claim("starts", 2)
def the_polygon_is_quicker(s):
    assert [circle.count for circle in s.run.circles] == [4, 6, 10]
    hull = s.run.polygon
    corners, heights = list(hull.vertices), np.asarray(hull.log_norms)
    depths = np.interp(range(11), corners, heights[corners]) - heights
    assert (np.isfinite(depths) & (depths > 0.1 * np.ptp(heights))).sum() == 7
    assert 2 * s.last.index < scene("starts", 1).last.index


@claim("starts", 3)
def each_ring_holds_its_count(s):
    rings = pellet_rings(s.P)
    held = [((ring.inner <= abs(s.x)) & (abs(s.x) <= ring.outer)).sum() for ring in rings]
    assert held == [ring.count for ring in rings] == [4, 6, 10]


@claim("starts", 4)
def most_eigenvalues_lie_above_the_circles(s):
    assert (abs(s.x) > abs(s.first.points).max()).mean() > 0.5
    assert np.linalg.cond(s.A[-1]) > 1000


@claim("starts", 5)
def jensen_starts_at_the_right_heights(s):
    assert abs(np.log(np.sort(abs(s.first.points)) / np.sort(abs(s.x)))).max() < 1
    assert s.last.index < 0.7 * scene("starts", 4).last.index


@claim("trust", 1)
def all_stop_at_rounding_level(s):
    assert not s.last.moving.any() and s.last.backward_errors.max() < 4e-15


@claim("trust", 2)
def a_group_holds_as_many_as_it_has_disks(s):
    it = s.first
    assert it.cluster_sizes.min() == 1 < it.cluster_sizes.max()
    gaps = (distances(it.points, it.points) + np.eye(6)).prod(axis=1)
    assert (it.radii <= 6 * abs(it.points**6 - 1) / gaps).all() and s.last.radii.max() < 0.01
    inside = distances(s.exact, it.points) <= it.radii
    for group, size in zip(it.clusters, it.cluster_sizes, strict=True):
        assert inside[:, it.clusters == group].any(axis=1).sum() == size


@claim("trust", 3)
def three_disks_part(s):
    assert sorted(s.first.cluster_sizes) == [1, 1, 3, 3, 3] and (s.last.cluster_sizes == 1).all()
    in_view = s.slide.window.holds(s.x.real, s.x.imag)
    assert s.last.index == s.first.index + 1
    assert (s.last.radii[in_view] > 0.03 * s.slide.window.width).sum() == 3  # so they can be seen


@claim("trust", 4)
def stopped_points_have_overlapping_disks(s):
    assert not s.last.moving.any() and s.last.backward_errors.max() < 1e-14
    point, gaps = s.slide.selected, distances(s.x, s.exact)
    assert s.slide.window.holds(s.x.real, s.x.imag)[point] and 0.1 < gaps[point].min() < 1
    assert (gaps[point] < s.last.radii[point]).sum() > 5 and not s.last.polishing


@claim("trust", 5)
def polishing_isolates_them(s):
    assert s.last.polishing and (s.last.cluster_sizes == 1).all() and s.last.radii.max() < 1e-13
    assert (s.first.bits, s.last.bits) == (53, 106)


@claim("multiple", 1)
def the_error_halves(s):
    errors = [np.sort(abs(it.points - 1))[2] for it in s.run.history[7:14]]
    assert np.allclose(np.divide(errors[1:], errors[:-1]), 0.5, atol=0.01)
    assert s.run.history[7].moving.sum() == 3 and s.run.history[7].moving[s.slide.selected]


@claim("multiple", 2)
def five_digits_and_then_a_merge(s):
    assert s.slide.window.holds(s.first.points.real, s.first.points.imag).sum() == 3
    errors = np.sort(abs(s.first.points - 1))[:3]
    assert errors.min() > 1e-6 and errors.max() < 3e-5 and (s.x == 1).sum() == 3


@claim("multiple", 3)
def three_sink_and_two_climb(s):
    assert ((abs(s.x) < 1e-3).sum(), (abs(s.x) > 1e5).sum()) == (3, 2)


@claim("multiple", 4)
def ranks_undercount(s):
    assert [s.P.size - np.linalg.matrix_rank(s.A[j]) for j in (0, -1)] == [1, 1]
    assert (s.run.deflation.zeros, s.run.deflation.infinite) == (3, 2)
    assert 3 * s.last.index < scene("multiple", 3).last.index


@claim("multiple", 5)
def infinity_is_at_three(s):
    far, z = abs(s.x) > 1e4, s.last.z
    assert far[s.slide.selected] and far.sum() == 2 and np.allclose(z[far], 3, atol=1e-3)
    assert np.allclose(s.x[~far], 3 * z[~far] / (3 - z[~far]))


@claim("structure", 1)
def reciprocals_are_eigenvalues(s):
    assert (s.A[::-1] == s.A).all() and s.run.structure is None
    assert distances(1 / s.x, s.x).min(axis=1).max() < 1e-12


@claim("structure", 2)
def half_the_work_gives_exact_pairs(s):
    assert np.allclose(s.last.z, s.x + 1 / s.x) and s.last.pairing_defect.max() < 1e-15
    assert s.last.evaluations < 0.6 * scene("structure", 1).last.evaluations


@claim("structure", 3)
def minus_one_is_known(s):
    assert len(s.x) % 2 and s.first.points[s.first.codes == Status.KNOWN].tolist() == [-1]
    assert np.allclose(s.P(-1).T, -s.P(-1))


@claim("structure", 4)
def every_eigenvalue_is_double(s):
    assert set(found(s)) == {2} and kinds(s.other) == ["multiple-eigenvalue"]
    assert 3 * s.last.index < s.other.current.index


@claim("structure", 5)
def half_are_mirror_images(s):
    assert 2 * s.last.mirrored.sum() == len(s.x) and (s.x[s.last.partner] == -s.x).all()
    assert not s.A.imag.any() and distances(s.x.conj(), s.x).min(axis=1).max() < 1e-9


@claim("qz", 1)
def the_pencil_has_forty_rows(s):
    assert (s.P.size, s.P.degree, found(s)) == (2, 20, [1] * 40)


@claim("qz", 2, 3)
def about_seven_evaluations_each(s):
    assert round(s.last.evaluations / len(s.x)) == 7
    assert scene("qz", 3).P.degree == 16 * scene("qz", 2).P.degree


@claim("qz", 4)
def qz_loses_half_the_digits(s):
    worst = {name: largest for name, (largest, _) in compare(s.P).summary().items()}
    assert worst["QZ"] > 1e-8 and 1e-10 > worst["scaled QZ"] > worst["plain"]


@claim("qz", 5)
def qz_starts_hardly_move(s):
    assert (abs(s.x / s.first.points - 1) < 1e-3).all() and (s.last.cluster_sizes == 1).all()


@claim("qz", 6)
def the_halves_are_good_starts(s):
    assert s.run.start == "halves" and np.bincount(s.run.halves).tolist() == [40, 40]
    assert distances(s.first.points, s.exact).min(axis=1).max() < 0.03 * s.slide.window.width


@claim("qz", 7)
def the_long_chain_is_tridiagonal(s):
    assert (s.P.size, s.P.bandwidths) == (200, (1, 1)) and found(s) == [1] * 400


@claim("debugging", 1, 2)
def real_starts_stay_real(s):
    assert abs(s.exact.imag).min() > 0.1 and not s.x.imag.any()
    assert s.last.moving.all() and kinds(s.run) == ["symmetry-trap"]


@claim("debugging", 3)
def one_nudge_frees_all(s):
    assert (s.first.points.imag != 0).sum() == 1 and found(s) == [1] * 4


@claim("debugging", 4)
def the_staircases_differ(s):
    starts, eigenvalues = modulus_counts(s.run).inside([0.01])
    assert starts > 2 * eigenvalues and "poor-start" in kinds(s.run)
    (poor,) = (finding for finding in diagnose(s.run) if finding.kind == "poor-start")
    assert int(re.search(r"(\d+) iterations", poor.evidence)[1]) <= s.last.index  # in the panel


@claim("debugging", 5)
def jensen_cures_it(s):
    assert 3 * s.last.index < s.other.current.index == scene("debugging", 4).last.index
