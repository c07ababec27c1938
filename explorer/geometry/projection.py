"""The ways to lay the complex plane on the screen, and the window onto each."""

from abc import ABC, abstractmethod
from typing import NamedTuple

import numpy as np

Pair = tuple[np.ndarray, np.ndarray]

NARROWEST = 1e-12  # relative width below which a browser no longer draws a window correctly
LOG_POLAR_SPAN = 2.5  # decades of modulus from which a linear plane hides the small points
FARTHEST = 1e300  # windows stay inside this, so that their widths are finite
_MARGIN = 0.09  # of the points' extent, so that no mark touches the edge
_VERTICES = 64
_MOST_STRETCH = 1e-10  # relative: a smaller extent is rounding, or too narrow for a browser
DECADES = 307  # 10 to this power, or to minus it, is still a normal double
ANGLE_TICKS = {k * np.pi / 2: text for k, text in enumerate(["−π", "−π/2", "0", "π/2", "π"], -2)}
_FAIR_SHARE = 0.15  # fewer small points than this do not justify leaving the linear plane
_ANGLE_NOISE = 1e-14  # a few roundings of π
_ABOVE_ZERO = 1e-320  # keeps the logarithm finite where a rim passes through 0
_PAN_REACH = 1.5  # diagonals of the window within which a circle is drawn, ready for a pan


class Window(NamedTuple):
    """A rectangle in projected coordinates. As a tuple it goes into JSON unchanged."""

    left: float
    right: float
    bottom: float
    top: float

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def centre(self) -> complex:
        return complex((self.left + self.right) / 2, (self.bottom + self.top) / 2)

    def holds(self, x: np.ndarray, y: np.ndarray) -> np.ndarray:
        return (self.left <= x) & (x <= self.right) & (self.bottom <= y) & (y <= self.top)

    def widened(self, aspect: float) -> "Window":
        """The smallest window around this one whose width is `aspect` times its height."""
        half = max(self.width / aspect, self.height) / 2
        return _box(self.centre, half * aspect, half)


def _box(centre: complex, half_width: float, half_height: float) -> Window:
    x, y = centre.real, centre.imag
    return Window(*map(float, (x - half_width, x + half_width, y - half_height, y + half_height)))


class Projection(ABC):
    name: str
    equal_aspect: bool

    @abstractmethod
    def axis_labels(self, variable: str) -> tuple[str, str]: ...

    @abstractmethod
    def project(self, points: np.ndarray) -> Pair:
        """Screen coordinates; NaN for a point that has no place."""

    @abstractmethod
    def unproject(self, x: float, y: float) -> complex: ...

    @abstractmethod
    def fit(self, points: np.ndarray) -> Window: ...

    @abstractmethod
    def circle(self, radius: float, window: Window) -> Pair:
        """The curve |x| = radius, exact to a pixel inside the window."""

    def segments(self, start: np.ndarray, end: np.ndarray) -> dict[str, np.ndarray]:
        (x0, y0), (x1, y1) = self.project(start), self.project(end)
        return {"x0": x0, "y0": y0, "x1": x1, "y1": y1}


class Linear(Projection):
    name = "linear"
    equal_aspect = True

    def axis_labels(self, variable: str) -> tuple[str, str]:
        return f"Re {variable}", f"Im {variable}"

    def project(self, points: np.ndarray) -> Pair:
        placed = np.where(np.isfinite(points), points, complex(np.nan, np.nan))
        return placed.real.copy(), placed.imag.copy()

    def unproject(self, x: float, y: float) -> complex:
        return complex(x, y)

    def fit(self, points: np.ndarray) -> Window:
        points = points[abs(points) < FARTHEST]
        if not len(points):
            return _box(0j, 1.2, 1.2)
        x, y = points.real, points.imag
        centre = complex(x.min() + x.max(), y.min() + y.max()) / 2
        size = max(np.ptp(x), np.ptp(y), abs(centre) * NARROWEST) if len(points) > 1 else 0
        margin = _MARGIN * size or abs(centre) or 1.0
        return _box(centre, np.ptp(x) / 2 + margin, np.ptp(y) / 2 + margin)

    def circle(self, radius: float, window: Window) -> Pair:
        reach = _PAN_REACH * np.hypot(window.width, window.height)
        distance = abs(window.centre)
        if abs(distance - radius) > reach:
            return np.empty(0), np.empty(0)
        spread = np.arcsin(reach / distance) if reach < distance else np.pi
        angles = np.angle(window.centre) + np.linspace(-spread, spread, 3 * _VERTICES + 1)
        return radius * np.cos(angles), radius * np.sin(angles)


class Stretched(Linear):
    """Each axis has its own scale, so a circle is an ellipse."""

    name = "stretched"
    equal_aspect = False

    def fit(self, points: np.ndarray) -> Window:
        whole, points = super().fit(points), points[abs(points) < FARTHEST]
        if not len(points):
            return whole
        least = _MOST_STRETCH * abs(points).max()
        # Points in a row have no extent across it.
        halves = (
            np.ptp(part) * (0.5 + _MARGIN) if np.ptp(part) > least else usual / 2
            for part, usual in ((points.real, whole.width), (points.imag, whole.height))
        )
        return _box(whole.centre, *halves)

    def circle(self, radius: float, window: Window) -> Pair:
        return self.ellipse(0j, radius, window)

    def ellipse(self, centre: complex, radius: float, window: Window) -> Pair:
        """With vertices all across the window, however thin that is, and cut off far outside."""
        steps = np.linspace(-_PAN_REACH, _PAN_REACH, _VERTICES)
        xs, ys = (
            window.centre.real + steps * window.width,
            window.centre.imag + steps * window.height,
        )
        with np.errstate(all="ignore"):
            upper, right = (
                np.arccos((xs - centre.real) / radius),
                np.arcsin((ys - centre.imag) / radius),
            )
        angles = np.r_[upper, -upper, right, np.pi - right, np.linspace(0, 2 * np.pi, _VERTICES)]
        angles = np.sort(angles[~np.isnan(angles)] % (2 * np.pi))
        rim = centre + radius * np.exp(1j * np.r_[angles, angles[0]])
        return np.clip(rim.real, *xs[[0, -1]]), np.clip(rim.imag, *ys[[0, -1]])


class LogPolar(Projection):
    """The argument across, from −π to π, and log₁₀ of the modulus upward."""

    name = "log-polar"
    equal_aspect = False

    def axis_labels(self, variable: str) -> tuple[str, str]:
        return f"arg {variable}", f"|{variable}|"

    def project(self, points: np.ndarray) -> Pair:
        placed = np.where(np.isfinite(points) & (points != 0), points, complex(np.nan, np.nan))
        angle = np.angle(placed)
        # A negative real value would otherwise change sides with the sign of its rounding error.
        return np.where(angle < -np.pi + _ANGLE_NOISE, np.pi, angle), np.log10(abs(placed))

    def unproject(self, x: float, y: float) -> complex:
        return complex(10.0 ** np.clip(y, -DECADES, DECADES) * np.exp(1j * x))

    def fit(self, points: np.ndarray) -> Window:
        heights = self.project(points)[1]
        heights = heights[np.isfinite(heights)]
        low, high = (heights.min(), heights.max()) if len(heights) else (0.0, 0.0)
        half = (high - low) * (0.5 + _MARGIN) + 0.15
        # The strip sits right of the middle, which leaves a gutter for the circles' labels.
        return _box(complex(-0.11 * np.pi, (low + high) / 2), 1.17 * np.pi, half)

    def circle(self, radius: float, window: Window) -> Pair:
        ends = np.array([window.left - window.width, window.right + window.width])
        return np.clip(ends, -np.pi, np.pi), np.full(2, np.log10(radius))

    def segments(self, start: np.ndarray, end: np.ndarray) -> dict[str, np.ndarray]:
        """A segment goes the short way round, and is cut where it leaves the strip."""
        x0, y0, x1, y1 = super().segments(start, end).values()
        turn = (x0 - x1 + np.pi) % (2 * np.pi) - np.pi
        cut = np.clip(x1 + turn, -np.pi, np.pi)
        share = np.divide(cut - x1, turn, out=np.ones_like(turn), where=abs(x1 + turn) > np.pi)
        return {"x0": cut, "y0": y1 + share * (y0 - y1), "x1": x1, "y1": y1}

    def disk(self, centre: complex, radius: float, floor: float) -> list[Pair]:
        """The image of a disk, as polygons. One that holds 0 reaches down to `floor`."""
        modulus, angle = abs(centre), self.project(np.array([centre]))[0][0] if centre else 0.0
        if radius >= modulus:
            angles = np.linspace(-np.pi, np.pi, _VERTICES - 2)
            along, across = np.cos(angles - angle), np.sin(angles - angle)
            ratio = modulus / radius
            rim = radius * (ratio * along + np.sqrt(1 - (ratio * across) ** 2))
            heights = np.maximum(np.log10(np.maximum(rim, _ABOVE_ZERO)), floor)
            return [(np.r_[angles, np.pi, -np.pi], np.r_[heights, floor, floor])]
        rim = 1 + radius / modulus * np.exp(np.linspace(0, 2j * np.pi, _VERTICES))
        x, y = angle + np.angle(rim), np.log10(modulus) + np.log10(abs(rim))
        copies = [x + turn for turn in (0, 2 * np.pi, -2 * np.pi)]
        return [(np.clip(c, -np.pi, np.pi), y) for c in copies if abs(c).min() <= np.pi]


LINEAR = Linear()
STRETCHED = Stretched()
LOG_POLAR = LogPolar()
PROJECTIONS: dict[str, Projection] = {p.name: p for p in (LINEAR, STRETCHED, LOG_POLAR)}


def suitable(points: np.ndarray) -> Projection:
    """Log-polar when a fair share of the points would be lost at the origin of a linear plane."""
    heights = LOG_POLAR.project(points)[1]
    heights = heights[np.isfinite(heights)]
    if len(heights) and heights.max() - np.quantile(heights, _FAIR_SHARE) > LOG_POLAR_SPAN:
        return LOG_POLAR
    return LINEAR
