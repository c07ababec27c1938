"""Colours, marks and sizes, shared by every picture. The hues follow Okabe and Ito's palette."""

from dataclasses import dataclass
from enum import IntEnum

FONT = "Roboto, Helvetica, Arial, sans-serif"


class Look(IntEnum):
    """How a point is drawn: the solver's statuses, grouped into what the eye can tell apart."""

    MOVING = 0
    POLISHING = 1
    STOPPED = 2
    STAGNATED = 3
    CLUSTER = 4
    KNOWN = 5
    WAITING = 6

    @property
    def label(self) -> str:
        return _LOOKS[self][0]

    @property
    def marker(self) -> str:
        """Bokeh's name of the shape."""
        return _LOOKS[self][1]

    @property
    def weight(self) -> float:
        """The size factor that gives the shapes about the same area."""
        return _LOOKS[self][2]


_LOOKS = {
    Look.MOVING: ("moving", "circle", 1.0),
    Look.POLISHING: ("polishing", "triangle", 1.15),
    Look.STOPPED: ("stopped", "diamond", 1.45),
    Look.STAGNATED: ("at rounding level", "inverted_triangle", 1.15),
    Look.CLUSTER: ("in a cluster", "square", 0.95),
    Look.KNOWN: ("known in advance", "star", 1.6),
    Look.WAITING: ("waiting", "hex", 0.85),
}


@dataclass(frozen=True)
class Palette:
    paper: str
    ink: str
    muted: str
    faint: str
    accent: str
    isolated: str
    highlight: str
    link: float  # the least opacity at which a thin line still shows
    looks: tuple[str, ...]  # indexed by Look
    series: tuple[str, ...]  # for circles, clusters and compared runs

    def cycle(self, index: int) -> str:
        return self.series[index % len(self.series)]


LIGHT = Palette(
    paper="#ffffff",
    ink="#1b2430",
    muted="#5c6878",
    faint="#e6e9ee",
    accent="#0b69b0",
    isolated="#009e73",
    highlight="#f7d23e",
    link=0.12,
    looks=("#e0620d", "#b8508c", "#0b69b0", "#3d9bd1", "#00805e", "#1b2430", "#9aa3b0"),
    series=("#7260c4", "#0e8a93", "#b07d00", "#b8508c", "#5c6878"),
)
DARK = Palette(
    paper="#141920",
    ink="#e9edf2",
    muted="#9ca8b8",
    faint="#29313c",
    accent="#62b8f0",
    isolated="#3ccfa0",
    highlight="#94801f",
    link=0.2,
    looks=("#ffa245", "#ea9ac8", "#62b8f0", "#a9d9f7", "#3ccfa0", "#e9edf2", "#6d7887"),
    series=("#ab9df2", "#4cc6cf", "#e3c34d", "#ea9ac8", "#9ca8b8"),
)


def palette(dark: bool) -> Palette:
    return DARK if dark else LIGHT


def point_size(count: int) -> float:
    """The diameter in pixels of a point among `count`."""
    return min(12.0, max(3.0, 27.0 * max(count, 1) ** -0.235))
