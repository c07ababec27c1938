import asyncio

import numpy as np
import pytest

from explorer.base.style import DARK
from explorer.geometry import LINEAR, LOG_POLAR, Picture, Scene, Window, backgrounds
from explorer.layers import backgrounds as layers
from explorer.runs.problem import Problem
from explorer.state.store import Store
from explorer.views.plane import Plane
from solver import EhrlichAberth, MatrixPolynomial
from solver.backgrounds import basin_map, pseudospectrum

WINDOWS = {LINEAR: Window(-4, 6, -4, 4), LOG_POLAR: Window(-4, 3.3, -1, 1.5)}


def picture(coefficients, projection=LINEAR, **more):
    scene = Scene.of(EhrlichAberth(coefficients, structure=None))
    return Picture(scene, more.pop("window", WINDOWS[projection]), projection, (150, 120), **more)


def images(layer, seen):
    return [result for result in layer.compute(seen) if result is not None]


@pytest.mark.parametrize("projection", WINDOWS)
def test_the_phase_portrait_goes_from_coarse_to_fine_and_has_the_hue_of_its_key(projection):
    seen = picture([-2, 1], projection, palette=DARK)
    first, *_, last = images(layers.Phase(), seen)
    assert last.image.shape == (120, 150) and first.window == last.window
    assert projection is LINEAR or last.window[:2] == (-np.pi, np.pi)

    def hues(rgb):
        tint = rgb - np.array(list(bytes.fromhex(DARK.paper[1:])), dtype=float)
        return tint / np.linalg.norm(tint, axis=-1, keepdims=True)

    bar = hues(np.array([list(bytes.fromhex(color[1:])) for color in last.key.colors]))
    drawn = hues(last.image[..., None].view(np.uint8)[..., :3])
    read = np.linspace(-np.pi, np.pi, len(bar))[np.argmax(drawn @ bar.T, axis=-1)]
    wrong = np.angle((backgrounds.grid(seen, 150) - 2) * np.exp(-1j * read))
    assert abs(wrong).max() < 0.3


@pytest.mark.parametrize("projection", WINDOWS)
def test_each_contour_label_is_the_backward_error_where_it_stands(projection):
    scene = Scene.of(EhrlichAberth([-8, -2, 1], structure=None))
    labels = images(layers.Pseudospectrum(), Picture(scene, WINDOWS[projection], projection))[
        -1
    ].labels
    places = [projection.unproject(x, y) for x, y in zip(labels["x"], labels["y"], strict=True)]
    assert len(places) >= 3
    values = np.array(labels["text"], dtype=float)
    np.testing.assert_allclose(10 ** pseudospectrum([-8, -2, 1], places), values, rtol=0.02)


def test_a_basin_has_the_colour_of_its_eigenvalue(monkeypatch):
    monkeypatch.setattr(layers, "BASIN_SAMPLES", 10)
    seen, layer = picture([-8, -2, 1], background="basins", selected=1), layers.Basins()
    mapped = images(layer, seen)[-1]
    found = basin_map(seen.scene.run, 1, backgrounds.grid(seen, 10))
    np.testing.assert_array_equal(mapped.found.targets, found.targets)
    columns = layer.columns(seen, mapped)
    ink = 255.0 - columns["basins"]["image"][0][..., None].view(np.uint8)[..., :3]
    ends = 255.0 - np.array([list(bytes.fromhex(c[1:])) for c in columns["basin_ends"]["color"]])
    nearest = np.argmax(ink @ (ends.T / np.linalg.norm(ends, axis=1)), axis=-1)
    np.testing.assert_array_equal(nearest, found.targets)
    assert columns["basins_key_words"]["text"][1] == str(found.iterations.min())


@pytest.mark.parametrize("coefficients", [[0, 0, 1], [1, 0, 0], [1, 1e150, 1]])
@pytest.mark.parametrize(
    "window",
    [Window(-1, 1, -1, 1), Window(1, 1 + 1e-12, 0, 1e-12), Window(-1e300, 1e300, -1e3, 1e3)],
)
def test_awkward_problems_and_windows_draw(coefficients, window, monkeypatch):
    monkeypatch.setattr(layers, "BASIN_SAMPLES", 3)
    for projection in WINDOWS:
        seen = picture(coefficients, projection, window=window, background="basins")
        for layer in (layers.Phase(), layers.Pseudospectrum(), layers.Basins()):
            for result in images(layer, seen):
                assert layer.columns(seen, result)[layer.key]["image"][0].dtype == np.uint32


def test_a_background_follows_the_window_and_stays_until_the_next_arrives():
    async def main():
        store = Store()
        store.open(Problem(MatrixPolynomial([-8, -2, 1])), background="phase")
        source = Plane(store).canvas.source("phase")
        await store.tasks.idle()
        before = source.data["image"][0]
        store.step()
        await store.tasks.idle()
        store.window = Window(0, 4, 0, 3)
        assert source.data["image"][0] is before
        await store.tasks.idle()
        assert [source.data[name] for name in ("x", "y", "dw", "dh")] == [[0], [0], [4], [3]]
        store.window = Window(0, 8, 0, 6)
        store.background = "none"
        assert not store.tasks.running("x layer phase") and source.data["image"] == []

    asyncio.run(main())
