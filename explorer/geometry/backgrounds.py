"""Images to lie behind the points: the window sampled on a grid, and its values as colours."""

from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from explorer.base.style import Palette
from explorer.base.wording import number
from explorer.geometry.picture import Columns, Picture
from explorer.geometry.points import thinned
from explorer.geometry.projection import LOG_POLAR, Window
from solver.analysis.backgrounds import NOWHERE
from solver.backgrounds import BasinMap, PhasePortrait

MOST_LEVELS = 9
MOST_SAMPLES = 900  # across an image
# Round values for the contours, from dense to sparse: those of one decade, and decades to the next.
_LADDERS = (((1, 1.5, 2, 3, 5, 7), 1), ((1, 2, 5), 1), ((1, 3), 1), ((1,), 1), ((1,), 2), ((1,), 4))
_GOLDEN = (5**0.5 - 1) / 2
# Hues of about equal lightness, so that no sector stands out and every mark reads on each.
_WHEEL = ("#2fb5c4", "#5b93ee", "#a878e4", "#e966a8", "#f07b62", "#cfa22b", "#6dba55", "#2fb5c4")
_DEPTHS = ("#3f8fe0", "#35a7dd", "#3cc9c4", "#b9e36b")
_RAMP = ("#f3d34a", "#7ccb6a", "#27a59b", "#3b72b8", "#6a3fa8")
_SAMPLED_DECADES = 300  # of modulus that are sampled, well inside the range of doubles
_MOST_SMOOTHING = 6  # cells made of each sample; more would cost time and look the same
_DEEPEST_SHARE = 0.004  # of the samples; contours round fewer would be specks
_LONG_CONTOUR = 40  # vertices; a longer line looks the same with a third of them
_SLOWEST_QUANTILE = 0.99  # or a few slow starts would use up the colour scale
_LABEL_MARKS, _LABEL_PLACES = 600, 300  # every place is tried against every mark
_LABEL_INSET = 30  # pixels from the edge, or a label would be cut
_CORNER_WIDTH, _CORNER_HEIGHT = 200, 76  # pixels that the key and the notes take on the left


class Key(NamedTuple):
    """What the colours mean: a bar of them, with words at its ends."""

    title: str
    colors: Sequence[str]
    low: str
    high: str


class Raster(NamedTuple):
    """`image` is RGBA packed into 32 bits, with its first row at the bottom of `window`."""

    window: Window
    image: np.ndarray
    key: Key
    lines: Columns | None = None  # contours, with their labels
    labels: Columns | None = None

    def columns(self) -> Columns:
        box = self.window
        return {
            "image": [self.image],
            "x": [box.left],
            "y": [box.bottom],
            "dw": [box.width],
            "dh": [box.height],
        }


def covered(picture: Picture) -> Window:
    """The part of the window that stands for complex numbers."""
    window = picture.window
    if picture.projection is not LOG_POLAR:
        return window
    left, right = np.clip(window[:2], -np.pi, np.pi).tolist()
    return Window(left, right, *np.clip(window[2:], -_SAMPLED_DECADES, _SAMPLED_DECADES).tolist())


def _centres(window: Window, shape: tuple[int, ...]) -> tuple[np.ndarray, np.ndarray]:
    across, up = ((np.arange(count) + 0.5) / count for count in (shape[1], shape[0]))
    return window.left + across * window.width, window.bottom + up * window.height


def _shape(picture: Picture, across: int) -> tuple[int, int]:
    return max(2, round(across * picture.pixels[1] / picture.pixels[0])), across


def finest(picture: Picture) -> int:
    """Samples across the window, for one to a pixel."""
    return int(np.clip(picture.pixels[0], 8, MOST_SAMPLES))


def grid(picture: Picture, across: int) -> np.ndarray:
    """The complex number in the middle of each cell."""
    x, y = _centres(covered(picture), _shape(picture, across))
    if picture.projection is LOG_POLAR:
        return 10.0 ** y[:, None] * np.exp(1j * x)
    return x + 1j * y[:, None]


def _smoothed(values: np.ndarray, picture: Picture) -> np.ndarray:
    """Interpolated linearly to a finer grid, so that a coarse image is soft and not blocky."""
    across = min(_MOST_SMOOTHING * values.shape[1], finest(picture))
    if across <= values.shape[1]:
        return values
    for count in _shape(picture, across):
        place = ((np.arange(count) + 0.5) * len(values) / count - 0.5).clip(0, len(values) - 1)
        below = np.minimum(place.astype(int), len(values) - 2)
        share = (place - below)[:, None]
        values = (values[below] * (1 - share) + values[below + 1] * share).T
    return values


def _rgb(color: str) -> np.ndarray:
    return np.array(list(bytes.fromhex(color[1:])), dtype=np.float32)


def _gradient(colors: Sequence[str], share: np.ndarray) -> np.ndarray:
    stops, steps = np.array([_rgb(color) for color in colors]), np.linspace(0, len(colors) - 1, 512)
    table = np.column_stack([np.interp(steps, range(len(colors)), part) for part in stops.T])
    return table.astype(np.float32)[(511 * np.clip(share, 0, 1)).astype(int)]


def _washed(hues: np.ndarray, strength: np.ndarray | float, palette: Palette) -> np.ndarray:
    """The hues laid thinly on the paper, so that the marks on top stay clear."""
    paper = _rgb(palette.paper)
    mixed = paper + (hues - paper) * np.asarray(strength, dtype=np.float32)[..., None]
    pixels = np.full((*mixed.shape[:-1], 4), 255, dtype=np.uint8)
    pixels[..., :3] = mixed
    return pixels.view(np.uint32)[..., 0]


def _hex_colors(pixels: np.ndarray) -> list[str]:
    return ["#" + pixel.tobytes()[:3].hex() for pixel in pixels]


def phase(values: PhasePortrait, picture: Picture) -> Raster:
    """Hue is the argument of det P. The shading repeats at equal ratios of its modulus."""
    palette, known = picture.palette, np.isfinite(values.log_modulus)
    angle = np.angle(_smoothed(np.exp(1j * np.nan_to_num(values.argument)), picture))
    least = values.log_modulus[known].min() if known.any() else 0.0
    height = _smoothed(np.where(known, values.log_modulus, least), picture)
    # Bands about 22 pixels apart, at a power of two so that finer images agree with coarse ones.
    slope = np.median(np.hypot(*np.gradient(height))) * height.shape[1] / picture.pixels[0]
    band = 2.0 ** np.round(np.log2(22 * slope)) if slope > 0 else 1.0
    strength = 0.3 + 0.15 * (height / band % 1)
    image = _washed(_gradient(_WHEEL, angle / (2 * np.pi) + 0.5), strength, palette)
    bar = _hex_colors(_washed(_gradient(_WHEEL, np.linspace(0, 1, 32)), 0.5, palette))
    return Raster(covered(picture), image, Key("Argument of det P", bar, "−π", "π"))


def _levels(errors: np.ndarray) -> np.ndarray:
    low, high = np.quantile(errors, _DEEPEST_SHARE), errors.max()
    for marks, stride in _LADDERS:
        decades = stride * np.arange(np.floor(low / stride), np.floor(high / stride) + 1)
        ladder = (decades[:, None] + np.log10(marks)).ravel()
        levels = ladder[
            max(0, np.searchsorted(ladder, low) - 1) : np.searchsorted(ladder, high, "right")
        ]
        if len(levels) <= MOST_LEVELS:
            break
    return levels if len(levels) else ladder[:1]


def _level_text(exponent: float) -> str:
    return number(10.0**exponent, 2)


def pseudospectrum(errors: np.ndarray, picture: Picture) -> Raster:
    """Bands between the contours of log₁₀ of the backward error, deeper where it is smaller."""
    from contourpy import contour_generator

    window, errors = covered(picture), np.nan_to_num(errors, nan=0.0, posinf=0.0)
    levels, fine = _levels(errors), _smoothed(errors, picture)
    depth = np.linspace(1, 0, len(levels) + 1)
    shades = _washed(_gradient(_DEPTHS, depth), 0.02 + 0.66 * depth, picture.palette)
    # In pixels, which keep their precision in a very narrow window.
    tracer = contour_generator(z=fine)
    size = np.array([window.width, window.height]) / fine.shape[::-1]
    contours: dict[float, list[np.ndarray]] = {}
    for level in levels.tolist():
        for line in tracer.lines(level):
            vertices = np.asarray(line)
            if len(vertices) > _LONG_CONTOUR:
                vertices = np.r_[vertices[:-1:3], vertices[-1:]]
            contours.setdefault(level, []).append((vertices + 0.5) * size + window[::2])
    # One line for each level, broken by NaN: Bokeh is slow with many.
    gap = np.full((1, 2), np.nan)
    joined = [np.vstack([p for line in each for p in (line, gap)]) for each in contours.values()]
    lines = {
        "xs": [line[:, 0].copy() for line in joined],
        "ys": [line[:, 1].copy() for line in joined],
    }
    key = Key(
        "Backward error", _hex_colors(shades), _level_text(levels[0]), _level_text(levels[-1])
    )
    return Raster(
        window, shades[np.searchsorted(levels, fine)], key, lines, _labels(contours, picture)
    )


def _labels(contours: dict[float, list[np.ndarray]], picture: Picture) -> Columns:
    """Each level's value where one of its lines is farthest from the marks and the other labels."""
    window = covered(picture)
    scales = (
        np.array(picture.pixels) / (picture.window.width, picture.window.height) / picture.scale
    )
    size = scales * (window.width, window.height)
    middle = size[1] / 2
    marks = [picture.iterate.points, *([] if picture.spectrum is None else [picture.spectrum])]
    projected = np.column_stack(
        picture.projection.project(thinned(np.concatenate(marks), _LABEL_MARKS))
    )
    taken = (projected[np.isfinite(projected[:, 0])] - window[::2]) * scales
    labels: Columns = {"x": [], "y": [], "text": []}
    for level in sorted(contours):
        vertices = thinned(np.vstack(contours[level]), _LABEL_PLACES)
        places = (vertices - window[::2]) * scales
        # In half sizes of a label, which also keeps off the edges and the corners' key and notes.
        gaps = (abs(places[:, None] - taken) / (26, 14)).max(axis=2).min(axis=1, initial=4)
        inside = ((places > _LABEL_INSET) & (places < size - _LABEL_INSET)).all(axis=1)
        inside &= (places[:, 0] > _CORNER_WIDTH) | (
            abs(places[:, 1] - middle) < middle - _CORNER_HEIGHT
        )
        best = np.argmax(gaps * inside)
        if gaps[best] * inside[best] > 1:
            taken = np.vstack([taken, *(places[best] + (shift, 0) for shift in (-22, 0, 22))])
            for column, value in zip(
                labels.values(), (*vertices[best], _level_text(level)), strict=True
            ):
                column.append(value)
    return labels


def eigenvalue_hues(eigenvalues: np.ndarray) -> np.ndarray:
    """A hue for each, unlike those of the eigenvalues beside it."""
    rank = np.argsort(np.argsort(np.angle(eigenvalues), kind="stable"))
    return _gradient(_WHEEL, rank * _GOLDEN % 1)


def eigenvalue_colors(eigenvalues: np.ndarray, palette: Palette) -> list[str]:
    return _hex_colors(_washed(eigenvalue_hues(eigenvalues), 0.9, palette))


def basins(found: BasinMap, window: Window, palette: Palette, by_target: bool) -> Raster:
    """Coloured by the eigenvalue reached and shaded by the iterations, or by those alone."""
    reached = found.targets != NOWHERE
    counts = found.iterations[reached] if reached.any() else np.zeros(1, dtype=int)
    fewest, most = int(counts.min()), int(np.quantile(counts, _SLOWEST_QUANTILE, method="higher"))
    share = np.clip((found.iterations - fewest) / max(most - fewest, 1), 0, 1)
    steps = np.linspace(0, 1, min(most - fewest + 1, 32))
    if by_target and reached.any():
        image = _washed(
            eigenvalue_hues(found.eigenvalues)[found.targets], 0.62 - 0.46 * share, palette
        )
        bar = _washed(_gradient((palette.muted,) * 2, steps), 0.62 - 0.46 * steps, palette)
    else:
        image, bar = (_washed(_gradient(_RAMP, s), 0.5, palette) for s in (share, steps))
    high = f"{most}{'+' * bool(counts.max() > most)}"
    key = Key("Iterations until it stops", _hex_colors(bar), str(fewest), high)
    return Raster(window, np.where(reached, image, np.uint32(0)), key)


def key_columns(key: Key, picture: Picture) -> tuple[Columns, Columns]:
    """The key as patches and words, on a card in the lower left corner."""
    window = picture.window
    wide, high = picture.type_pixel
    window = window._replace(left=covered(picture).left)
    edges = np.linspace(16, 166, len(key.colors) + 1)
    boxes = [(8, 174, 8, 64), *((a, min(b + 1, 166), 30, 41) for a, b in pairwise(edges))]
    patches = {
        "xs": [window.left + wide * np.array([a, b, b, a]) for a, b, _, _ in boxes],
        "ys": [window.bottom + high * np.array([c, c, d, d]) for _, _, c, d in boxes],
        "color": [picture.palette.paper, *key.colors],
    }
    words = {
        "x": window.left + wide * np.array([16, 16, 166]),
        "y": window.bottom + high * np.array([52, 19, 19]),
        "text": [key.title, key.low, key.high],
        "align": ["left", "left", "right"],
    }
    return patches, words
