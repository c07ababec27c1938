"""What the lesson on rounding and precision says is true of its runs, and can be seen."""

from functools import cache

import numpy as np

from explorer import plots
from explorer.geometry import Picture, Scene
from explorer.layers import rounding
from explorer.lessons import built_in
from explorer.lessons.staging import stage
from explorer.runs.track import Track
from solver import EhrlichAberth

INTEGERS = np.arange(1, 31)


@cache
def scene(number):
    slide = built_in("precision").slides[number - 1]
    staged = list(stage(slide, number))[-1]
    track = Track.replay(staged.problem, staged.options)
    track.advance()
    return slide, track.run, [track.run.history[i] for i in range(staged.first, staged.last + 1)]


def test_rounding_takes_twenty_roots_off_the_axis(monkeypatch):
    slide, run, _ = scene(1)
    solved = []
    monkeypatch.setattr(
        rounding, "EhrlichAberth", lambda P, **more: solved.append(P) or EhrlichAberth(P, **more)
    )
    *_, (squares, exact, _) = rounding.Rounded().compute(Picture(Scene.of(run), slide.window))
    assert solved == [run.polynomial.rounded()]
    assert len(str(abs(run.polynomial.exact_coefficients()).max())) == 34
    assert set(exact) == set(INTEGERS) and np.count_nonzero(squares.imag) == 20
    assert slide.window.holds(squares.real, squares.imag).all()


def test_doubles_stop_far_from_the_roots():
    slide, _, (*_, last) = scene(2)
    assert last.bits == 53 and not last.moving.any() and last.cluster_sizes.min() > 1
    assert np.median(abs(last.points[:, None] - INTEGERS).min(axis=1)) > 2
    assert np.median(last.radii) > 2 * slide.window.width
    assert slide.window.holds(last.points.real, last.points.imag).all()


def test_the_disks_are_seen_apart():
    slide, _, (*before, last) = scene(3)
    assert all(it.bits == 106 and it.cluster_sizes.max() > 1 for it in before)
    assert last.bits == 106 and (last.cluster_sizes == 1).all()
    seen = slide.window.holds(last.points.real, last.points.imag)
    assert (last.radii[seen] > slide.window.width / 50).sum() >= 4


def test_the_point_stalls_until_the_bits_rise():
    slide, _, (*before, last) = scene(4)
    assert last.bits == 192 and last.points[slide.selected] == 19
    for stalled in before[-5:]:
        assert stalled.bits == 106 and 5e-13 < abs(stalled.points[slide.selected] - 19) < 5e-10


def test_the_proved_root_is_wilkinsons():
    slide, _, (last,) = scene(5)
    (ball,) = last.refined(50, [slide.selected])
    assert abs(complex(ball) - (16.730737466 + 2.812624894j)) < 1e-9 and ball.rad() < 1e-48
    assert np.count_nonzero(last.points.imag) == 10


def test_a_figure_puts_the_crosses_on_the_true_roots():
    figure = plots.plane(scene(1)[1], 0, "linear", ["targets"])
    x, y = figure.Targets.I.array([0, 1]).T
    assert set(x + 1j * y) == set(INTEGERS)
