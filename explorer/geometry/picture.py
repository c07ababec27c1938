"""What there is to draw (a Scene), and how it is being looked at (a Picture)."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np

from explorer.base.style import LIGHT, Palette
from explorer.geometry.projection import LINEAR, Projection, Window
from solver import EhrlichAberth, Iterate
from solver.stepping.scalar_steps import ScalarStep

Columns = dict[str, Any]

TRAIL_POSITIONS = 6000  # earlier positions that a scene keeps at hand
TRAIL_LENGTH = 40
EAGER_DISKS = 4000  # above this many points, the O(N²) disks wait for the last iterate
_FEWEST_FOR_OUTLIERS = 20  # among fewer values, each one matters
_BULK_SHARE = 0.95  # an outlier is more than twice as far out as this share of the values


@dataclass(frozen=True, eq=False)
class Scene:
    """One iterate with everything costly worked out, so that drawing it never blocks."""

    iterate: Iterate
    run: EhrlichAberth | None = None
    past: tuple[Iterate, ...] = ()  # the iterates just before, oldest first
    final: bool = False
    has_disks: bool = True
    rivals: tuple[tuple[str, "Scene"], ...] = ()  # the pinned runs by name, at the same iteration
    steps: tuple[ScalarStep, ...] = ()  # the sweep that leaves the iterate, if it is under way
    turn: int = 0  # how many of those steps have been taken

    @classmethod
    def of(cls, run: EhrlichAberth, index: int = -1, disks: bool = True) -> "Scene":
        index = range(len(run.history))[index]
        iterate = run.history[index]
        count = len(iterate.points)
        length = min(TRAIL_LENGTH, max(2, TRAIL_POSITIONS // max(count, 1)), index)
        final = run.done and index == len(run.history) - 1
        has_disks = disks and (final or count <= EAGER_DISKS)
        if has_disks:
            _ = iterate.radii, iterate.cluster_sizes
        past = tuple(run.history[i] for i in range(index - length, index))
        return cls(iterate, run, past, final, has_disks)

    @property
    def clock(self) -> int:
        """The iteration of the run that has gone furthest."""
        return max([self.iterate.index, *(rival.iterate.index for _, rival in self.rivals)])

    @property
    def over(self) -> bool:
        """Whether this run and all its rivals have ended."""
        return self.final and all(rival.final for _, rival in self.rivals)

    @cached_property
    def points(self) -> np.ndarray:
        """Where the points are: in mid-sweep, where the next scalar step sees them."""
        return self.steps[self.turn].seen if self.turn else self.iterate.points

    def landmarks(self, spectrum: np.ndarray | None = None, variable: str = "x") -> np.ndarray:
        """What a fitted window must hold: points, eigenvalues and, at first, the whole circles."""
        parts = [self.iterate.points] if spectrum is None else [self.iterate.points, spectrum]
        if variable == "z" and self.run and self.run.variable:
            return image(self.run, np.concatenate(parts))
        if self.run and self.iterate.index == 0:
            parts += [circle.radius * 1j ** np.arange(4) for circle in self.run.circles]
        return np.concatenate(parts)


def bulk(values: np.ndarray | None) -> np.ndarray | None:
    """The values without a few far outliers, which would shrink the rest to a dot."""
    if values is None or len(values) < _FEWEST_FOR_OUTLIERS:
        return values
    return values[abs(values) / 2 <= np.quantile(abs(values), _BULK_SHARE, method="lower")]


def image(run: EhrlichAberth, points: np.ndarray) -> np.ndarray:
    """z(points), for a run that has a variable z."""
    assert run.variable is not None
    with np.errstate(all="ignore"):
        return np.asarray(run.variable.z(points), dtype=complex)


@dataclass(frozen=True, eq=False)
class Picture:
    scene: Scene
    window: Window
    projection: Projection = LINEAR
    pixels: tuple[float, float] = (640, 480)  # of the window
    palette: Palette = LIGHT
    scale: float = 1.0  # of type and marks
    selected: int | None = None
    spectrum: np.ndarray | None = None
    variable: str = "x"
    background: str = "none"
    marked: tuple[int, ...] = ()  # the points of a finding

    @property
    def iterate(self) -> Iterate:
        return self.scene.iterate

    @property
    def boldness(self) -> float:
        """A factor on the opacity of faint lines, for the projector that large type implies."""
        return min(max(self.scale, 1.0), 1.8)

    @property
    def type_pixel(self) -> tuple[float, float]:
        """The width and height, in the window's units, of a pixel that grows with the type."""
        (across, up), window = self.pixels, self.window
        return self.scale * window.width / across, self.scale * window.height / up

    def mapped(self, points: np.ndarray) -> np.ndarray:
        """Points of the x plane, in this picture's variable."""
        run = self.scene.run
        return image(run, points) if self.variable == "z" and run else points

    @cached_property
    def members(self) -> np.ndarray:
        """The points that this plane shows: in z, one of each pair."""
        if self.variable == "z":
            return np.flatnonzero(~self.iterate.mirrored)
        return np.arange(len(self.iterate.points))

    @cached_property
    def positions(self) -> tuple[np.ndarray, np.ndarray]:
        """Where the members are."""
        return self.projection.project(self.mapped(self.scene.points[self.members]))

    @cached_property
    def highlighted(self) -> np.ndarray:
        """The selected point and its partner."""
        if self.selected is None:
            return np.empty(0, dtype=int)
        both = np.array([self.selected, self.iterate.partner[self.selected]])
        return both[both >= 0]
