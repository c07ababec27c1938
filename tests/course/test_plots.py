"""The figures hold the solver's numbers, and refuse bad arguments by name."""

import holoviews as hv
import numpy as np
import pytest

from explorer import plots
from solver import EhrlichAberth, InputError, gallery, sweep
from tests.support import ROOT


def finished(name, **options):
    run = EhrlichAberth(gallery.problem(name), **options)
    list(run)
    return run


@pytest.fixture(scope="module")
def run():
    return finished("three_rings")


def part(figure, name):
    return next(element for element in figure if name in (element.group, element.label))


def drawn(figure):
    points = part(figure, "Approximations")
    return points.dimension_values(0) + 1j * points.dimension_values(1)


def test_an_animation_has_each_iterate_in_one_window(run):
    animation = plots.animation(run)
    assert animation.kdims[0].values == list(range(len(run.history)))
    frames = [animation[index] for index in range(len(run.history))]
    for index, frame in enumerate(frames):
        np.testing.assert_array_equal(drawn(frame), run.history[index].points)
    assert len({frame.opts.get().kwargs["xlim"] for frame in frames}) == 1


def test_the_z_plane_has_one_point_for_each_pair():
    run = finished("even")
    leaders = run.current.points[~run.current.mirrored]
    np.testing.assert_allclose(drawn(plots.z_plane(run)), leaders**2)


def test_the_arrow_of_a_step_ends_at_the_next_iterate(run):
    tip = part(plots.anatomy(run, 3, 0), "Aberth_head").array([0, 1])
    assert abs(tip @ [1, 1j] - run.history[1].points[3]).min() < 1e-12


def test_an_image_is_the_right_way_up():
    """x − i has its root in the upper half, where the pseudospectrum must be darkest."""
    image = part(plots.pseudospectrum([-1j, 1], window=(-2, 2, -2, 2)), "Pseudospectrum")
    red = image.dimension_values("R")
    assert image.dimension_values(1)[red == red.min()].mean() == pytest.approx(1, abs=0.1)


def test_the_charts_hold_the_numbers_of_the_run(run):
    errors = part(plots.comparison({"mine": run}, "evaluations"), "mine").array()
    assert errors[-1, 0] == run.current.evaluations and errors[-1, 1] < 1e-15 < errors[0, 1]
    figure = plots.radii(run)
    radius, error = (part(figure, f"largest {name}").array()[:, 1] for name in ("radius", "error"))
    assert (radius >= error).all()
    assert part(plots.moduli(run), "starts").array()[[0, -1], 1].tolist() == [0, 20]


def test_order_and_speed_show_their_slopes():
    cubic = finished("roots_of_unity", structure=None, update="jacobi")
    before, after = np.log(part(plots.order({"cubic": cubic}), "cubic").array().T)
    assert np.polyfit(before[before < -3], after[before < -3], 1)[0] == pytest.approx(3, abs=0.2)
    assert part(plots.speed([1, 2, 4], {"QZ": [1, 8]}), "QZ, slope 3.0").array().shape == (2, 2)


@pytest.mark.parametrize("polynomial", [[0, 0, 1], [[[1]], [[0]]], [-2, 1]], ids=str)
@pytest.mark.parametrize("name", ["plane", "order", "radii", "comparison", "rings"])
def test_a_problem_with_next_to_nothing_to_show_still_renders(name, polynomial):
    assert hv.render(getattr(plots, name)(EhrlichAberth(polynomial), dark=True)).renderers


@pytest.mark.parametrize("name", plots.__all__)
def test_every_figure_is_documented_and_refuses_a_wrong_subject(name):
    assert f"`{name}(" in (ROOT / "docs" / "figures.md").read_text(encoding="utf-8")
    second = {"anatomy": [0], "speed": [{"QZ": [1]}], "pairing_defect": [None]}.get(name, [])
    with pytest.raises(InputError):
        getattr(plots, name)(object(), *second)


@pytest.mark.parametrize(
    ("name", "options", "message"),
    [
        ("plane", {"index": 99}, "out of range"),
        ("plane", {"projection": ["polar"]}, "projection must be"),
        ("plane", {"layers": "disks"}, "list of names"),
        ("plane", {"layers": ["discs"]}, "not 'discs'"),
        ("plane", {"window": (1, 0, 0, 1)}, "left, right"),
        ("plane", {"point": 20}, "out of range"),
        ("z_plane", {}, "pairing or a Möbius map"),
        ("anatomy", {"point": 0, "index": -1}, "takes no step"),
        ("basins", {"samples": 10**6}, "samples must be"),
        ("comparison", {"cost": "seconds"}, "cost must be"),
        ("polygon", {"edge": 3}, "edge must be"),
    ],
)
def test_bad_options_are_named(run, name, options, message):
    with pytest.raises(InputError, match=message):
        getattr(plots, name)(run, **options)


def test_a_sweep_shades_where_it_is_stable():
    result = sweep(lambda damping: [1, damping, 1], np.linspace(-1, 1, 8))
    band = next(each for each in plots.sweep(result) if isinstance(each, hv.VSpan))
    assert (band.x1, band.x2) == pytest.approx((0, 1), abs=1e-9)
