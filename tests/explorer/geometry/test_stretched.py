"""With each axis at its own scale, a disk is drawn as the ellipse that it is."""

import numpy as np
from matplotlib.path import Path

from explorer.geometry.projection import STRETCHED, Window


def test_an_ellipse_holds_the_pixels_of_its_disk_however_thin_the_window():
    rng = np.random.default_rng(3)
    for _ in range(60):
        width, height = 10 ** rng.uniform(-4, 4, 2)
        window = Window(-width, width, -height, height)
        centre = complex(*rng.normal(size=2)) * 10 ** rng.uniform(-4, 4)
        radius = abs(centre - complex(*rng.uniform(-1, 1, 2) * (width, height)))
        x, y = STRETCHED.ellipse(centre, radius, window)
        pixels = rng.uniform(-1, 1, (2000, 2))
        drawn = Path(np.c_[x / width, y / height]).contains_points(pixels)
        true = abs(pixels[:, 0] * width + 1j * pixels[:, 1] * height - centre) < radius
        assert np.mean(drawn != true) < 0.005


def test_each_axis_fits_its_own_extent_unless_that_is_rounding():
    window = STRETCHED.fit(np.array([-0.1 + 100j, -0.3 - 100j]))
    assert -0.33 < window.left < -0.3 and 100 < window.top < 120
    assert STRETCHED.fit(np.array([1e-15 + 100j, -100j])).width > 10
