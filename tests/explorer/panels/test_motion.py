"""What moves in the Vector panel is the model's own mode, at the pace that it states."""

import numpy as np
import pytest

from explorer.geometry.motion import DISC, SHAFT, Pace, body_of, drawing, whirl
from explorer.panels import EigenvectorPanel
from explorer.runs.problem import Problem
from explorer.state.store import Store
from explorer.widgets.exhibits.components import Motion
from explorer.widgets.parts import Grid
from solver import gallery, solve


def opened(problem, cursor=999, selected=0, **view):
    store = Store()
    store.open(problem, cursor=cursor, selected=selected, panel="Vector", **view)
    (motion,) = EigenvectorPanel(store).layout.select(Motion)
    return store, motion


def amplitudes(content):
    return np.array(content["real"]) + 1j * np.array(content["imag"])


def modes(name, **values):
    problem = Problem.from_gallery(name, values)
    s = solve(problem.polynomial)
    order = [j for j in np.argsort(abs(s.eigenvalues)) if s.eigenvalues[j].imag > 0]
    body = body_of(name, problem.values, problem.polynomial.size)
    return body, s.eigenvalues[order], s.right_vectors.T[order]


def test_the_masses_obey_the_springs_and_dampers_that_are_drawn():
    store, motion = opened(Problem.from_gallery("spring", {"damping": 1.0}))
    for point, x in enumerate(store.scene.iterate.points):
        store.selected = point
        u = amplitudes(motion.content)
        walled = np.pad(u, 1)
        stretch = u + (u - walled[:-2]) + (u - walled[2:])
        assert abs(x**2 * u + (5 + x) * stretch).max() < 0.01 and abs(u).max() == 1
        second = float(motion.content["scaling"].rpartition("= ")[2])
        rate = complex(motion.content["growth"], motion.content["turn"])
        assert motion.content["kind"] == "chain" and rate == pytest.approx(x * second)


@pytest.mark.parametrize("size", [12, 32])
def test_the_beam_bends_in_sines(size):
    body, _, vectors = modes("beam", size=size, damping=0.0)
    assert not body.parts["damped"]
    for waves, vector in enumerate(vectors[:2], 1):
        shape = body.shape(vector)
        sine = np.sin(waves * np.pi * np.linspace(0, 1, len(shape)))
        assert len(shape) % 2 and min(abs(shape - sine).max(), abs(shape + sine).max()) < 0.01


def test_the_rotor_has_the_models_shape_and_only_a_forward_whirl_grows():
    stiffness, _, mass = gallery.problem("rotor").coefficients.real
    assert pytest.approx(-2 * stiffness[0, 1] / stiffness[0, 0]) == SHAFT
    assert pytest.approx(2 * np.sqrt(mass[1, 1] / mass[0, 0])) == DISC
    body, values, vectors = modes("rotor", speed=1000.0, friction=1.0)
    senses = [whirl(vector, x) for x, vector in zip(values, vectors, strict=True)]
    assert [sense for sense, x in zip(senses, values, strict=True) if x.real > 0] == [
        "The whirl is forward."
    ]
    assert senses[0] == "The whirl is backward." == whirl(vectors[0].conj(), values[0].conj())
    *shaft, tilt = body.shape(vectors[0]).reshape(2, -1)[0]
    slope = (shaft[-1] - shaft[-2]) * (len(shaft) - 1) / SHAFT
    assert shaft[0] == 0 and slope * DISC == pytest.approx(tilt, rel=0.02)


@pytest.mark.parametrize(
    ("x", "bound", "words"),
    [
        (-1 + 2j, 0, "period 3.14, and decays: it halves in 0.693"),
        (1e-3 + 2j, 0, "grows: it doubles in 693"),
        (1e-7 + 2j, 1e-6, "no decay or growth"),
        (1e-20 + 2j, 0, "no decay or growth"),
        (-2 + 1e-17j, 1e-16, "does not swing, and only decays"),
        (0, 0, "stays as it is"),
    ],
)
def test_each_kind_of_mode_is_named(x, bound, words):
    assert words in Pace.of(complex(x), bound).sentence("")


def test_every_scale_can_be_watched():
    for size in 10.0 ** np.linspace(-290, 290, 97):
        for direction in (1j, -1, 1, np.exp(1.6j), np.exp(2.5j)):
            pace = Pace.of(size * direction, 0)
            shown = pace.rate * pace.second
            assert 1.3 < abs(shown) < 3.51 and 0.8 < pace.seconds <= 12
            assert abs(shown.real) * pace.seconds < 3.01
            assert shown.real or np.exp(shown * pace.seconds) == pytest.approx(1)


def test_a_point_on_its_way_moves_nothing():
    store, motion = opened(Problem.from_gallery("spring"), cursor=1)
    assert not motion.content["seconds"] and not amplitudes(motion.content).any()
    assert "not known to be an eigenvalue" in motion.label
    store.finish()
    assert motion.content["growth"] < 0 == motion.content["turn"]


def test_an_upload_named_like_a_model_is_not_that_model():
    _, motion = opened(Problem.from_uploads([("spring", b"x^2 + 4")]))
    assert motion.content["kind"] == "components"


def test_in_discrete_time_an_eigenvalue_is_a_factor():
    store, motion = opened(Problem.from_text("x (x - 0.5)"), region="disk")
    assert "halves in 1." in motion.label
    store.selected = 1
    assert "gone after one step" in motion.label
    store.region = "half-plane"
    assert "stays as it is" in motion.label


def test_a_long_vector_is_thinned_and_says_so():
    body = body_of("spring", {"damping": 1}, 5000)
    assert len(drawing(body, np.ones(5000))["real"]) <= 600 and "One in 9 of" in body.sentence


def test_a_condition_number_beyond_doubles_is_not_stated():
    store, _ = opened(Problem.from_gallery("wilkinson", {"degree": 30}))
    (facts,) = EigenvectorPanel(store).layout.select(Grid)
    for root, shown in ((1, "930"), (20, "10¹⁴ or more")):
        store.selected = int(abs(store.scene.iterate.points - root).argmin())
        assert facts.content["rows"][0][1] == shown
