"""A run as an animated GIF, in which the marks glide as they do on the live plane."""

import io
from collections.abc import Iterator, Mapping
from typing import Any, NamedTuple

import numpy as np
from PIL import Image

from explorer.export.film import Film, Frame, Progress, sampled
from explorer.export.sheet import Sheet
from explorer.geometry import Columns

MOST_ITERATES = 60
MOST_IMAGES = 200
MOST_GLIDING = 1500  # points
TARGET_BYTES = 1_500_000  # the glide gets coarser until the file is below this
FEW_COLORS, CROWD = 48, 100  # a crowd of points gets few colours, which compress better
FIRST_PAUSE, LAST_PAUSE = 1200, 2500  # milliseconds
_GLIDING_SHARE = 0.64  # of the time of an iteration
_MOST_SPEED, _MOST_SECONDS = 12, 20  # iterates a second that the eye follows; the length of a loop
_SHORTEST_IMAGE = 20  # milliseconds; browsers slow down a shorter one
_VISIBLE_MOVE = 3  # pixels; a shorter move looks the same without a glide
_LEGEND_SAMPLES, _COLOR_SAMPLES = 12, 4  # iterates that stand for all, which would be slow


class _Step(NamedTuple):
    """The images on the way to an iterate, and last the iterate itself."""

    images: list[Image.Image]
    milliseconds: float


def animation(film: Film) -> Progress:
    yield from film.finish()
    indices = sampled(film.run.current.index, MOST_ITERATES)
    sheet = Sheet(film, sampled(indices[-1], _LEGEND_SAMPLES))
    finest = 8 if 8 * len(indices) <= MOST_IMAGES else 4 if 4 * len(indices) <= MOST_IMAGES else 2
    yield from film.prepare(0, sheet.pixels)
    colors = _colors(sheet, indices)
    period = 1000 / max(min(film.speed, _MOST_SPEED), len(indices) / _MOST_SECONDS)
    steps: list[_Step] = []
    before = None
    for index in indices:
        yield f"frame {len(steps) + 1} of {len(indices)}"
        frame = film.frame(index, sheet.pixels)
        count = finest if before and _moves(before, frame) else 1
        images = [_indexed(image, colors) for image in _images(sheet, before, frame, count)]
        steps.append(_Step(images, period))
        before = frame
    steps[0] = steps[0]._replace(milliseconds=FIRST_PAUSE)
    for stride in (1, 2, 4):
        yield "compressing"
        data = _encoded(steps, stride)
        if len(data) <= TARGET_BYTES or 2 * stride >= finest:
            break
    yield data


def _moves(before: Frame, frame: Frame) -> bool:
    """Whether gliding would show: some point goes more than a few pixels."""
    picture = frame.picture
    (x0, y0), (x1, y1) = before.picture.positions, picture.positions
    with np.errstate(all="ignore"):
        distance = np.hypot((x1 - x0) / picture.window.width, (y1 - y0) / picture.window.height)
    return len(x1) <= MOST_GLIDING and bool((distance * picture.pixels[1] > _VISIBLE_MOVE).any())


def _images(sheet: Sheet, before: Frame | None, frame: Frame, count: int) -> Iterator[Image.Image]:
    """What stands still is drawn once, and the rest `count` times on top of it."""
    moving = [layer for layer in sheet.film.shown if layer.moves]
    glyphs = {k: g for layer in moving for k, g in layer.glyphs(sheet.palette, 1.0).items()}
    sheet.begin(frame)
    sheet.add(frame, [layer for layer in sheet.film.shown if not layer.moves], frame.columns)
    sheet.canvas.draw()
    background = sheet.canvas.copy_from_bbox(sheet.figure.bbox)
    for time in np.arange(1, count + 1) / count:
        columns = dict(frame.columns)
        if before and time < 1:
            eased = time * time * (3 - 2 * time)
            for name in glyphs.keys() & columns.keys():
                old = before.columns.get(name, {})
                columns[name] = glided(old, columns[name], glyphs[name].glide, eased)
        sheet.canvas.restore_region(background)
        for artist in sheet.add(frame, moving, columns):
            sheet.figure.draw_artist(artist)
            artist.remove()
        yield Image.fromarray(np.asarray(sheet.canvas.buffer_rgba())).convert("RGB")


def glided(old: Columns, new: Columns, glide: Mapping[str, str], share: float) -> Columns:
    """The rows of `new`, this share of the way from where `old` had them."""
    result = dict(new)
    earlier = {key: row for row, key in enumerate(old.get("key", ()))}
    for column, seed in glide.items():
        starts = [
            old[column][earlier[key]] if key in earlier else new[seed][row]
            for row, key in enumerate(new["key"])
        ]
        if isinstance(new[column], np.ndarray):
            result[column] = _blend(np.array(starts), new[column], share, column)
        else:
            pairs = zip(starts, new[column], strict=True)
            result[column] = [_blend(start, end, share, column) for start, end in pairs]
    return result


def _blend(start: Any, end: Any, share: float, column: str) -> Any:
    if np.shape(start) != np.shape(end):
        return end
    with np.errstate(all="ignore"):
        # Radii shrink by orders of magnitude, so they glide geometrically.
        geometric = column == "radius"
        value = start * (end / start) ** share if geometric else start + (end - start) * share
    return np.where(np.isfinite(value), value, end)


def _colors(sheet: Sheet, indices: list[int]) -> np.ndarray:
    """One palette for all images, so that nothing flickers. The style's own colours are exact."""
    frames = (
        sheet.film.frame(index, sheet.pixels) for index in sampled(indices[-1], _COLOR_SAMPLES)
    )
    samples = np.vstack([np.asarray(next(_images(sheet, None, frame, 1))) for frame in frames])
    style = sheet.palette
    names = (style.paper, style.faint, style.ink, style.muted, *style.looks, *style.series)
    own = np.array([list(bytes.fromhex(name[1:])) for name in dict.fromkeys(names)], np.uint8)
    inked = Image.fromarray(samples[(samples != own[0]).any(axis=2)][None])
    picture = sheet.film.picture
    crowded = len(picture.iterate.points) > CROWD and picture.background == "none"
    room = (FEW_COLORS if crowded else 255) - len(own)
    found = inked.quantize(room, Image.Quantize.FASTOCTREE).getpalette() or []
    return np.vstack([own, np.array(found, np.uint8).reshape(-1, 3)[:room]])


def _indexed(image: Image.Image, colors: np.ndarray) -> Image.Image:
    """Each pixel in the nearest colour. Pillow's own search is too coarse to keep white white."""
    packed = np.asarray(image.convert("RGBX")).view("<u4")[..., 0]
    inked = packed != packed[0, 0]  # the corner is paper, which is colour 0
    distinct, where = np.unique(packed[inked], return_inverse=True)
    shades = distinct.view(np.uint8).reshape(-1, 4)[:, :3].astype(float)
    nearest = (np.square(colors, dtype=float).sum(axis=1) - 2 * shades @ colors.T).argmin(axis=1)
    numbers = np.zeros(packed.shape, np.uint8)
    numbers[inked] = nearest[where]
    result = Image.fromarray(numbers)
    result.putpalette(colors.tobytes())
    return result


def _encoded(steps: list[_Step], stride: int) -> bytes:
    images, durations = [], []
    for step in steps:
        kept = step.images[::-stride][::-1]
        each = max(_SHORTEST_IMAGE, round(_GLIDING_SHARE * step.milliseconds / len(kept), -1))
        images += kept
        durations += [each] * (len(kept) - 1)
        durations.append(
            max(_SHORTEST_IMAGE, round(step.milliseconds - each * (len(kept) - 1), -1))
        )
    durations[-1] = LAST_PAUSE
    stream = io.BytesIO()
    images[0].save(
        stream, "GIF", save_all=True, append_images=images[1:], duration=durations, loop=0
    )
    return stream.getvalue()
