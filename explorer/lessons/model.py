"""A lesson once it has been read and checked."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from typing import Any

from explorer.runs.problem import Problem
from explorer.runs.track import Edit

Moment = int | str  # an iteration, or one of MOMENTS
MOMENTS = ("unpolished", "end")


@dataclass(frozen=True)
class Challenge:
    """What the student may change, and what must then hold at the iterate `at`."""

    move: int = 0  # how many starts
    grid: float | None = None  # to which a dropped start snaps
    choose: Mapping[str, Mapping[str, Mapping[str, Any]]] = field(default_factory=dict)
    outcome: str | None = None
    at: Moment = "end"
    at_most: Mapping[str, float] = field(default_factory=dict)
    at_least: Mapping[str, float] = field(default_factory=dict)
    hint: str = ""


@dataclass(frozen=True)
class Slide:
    """What the file calls a scene. (A geometry.Scene is one iterate.)"""

    title: str
    question: str = ""  # the rest of the words are its answer
    caption: str = ""
    formula: tuple[str, ...] = ()
    problem: str | None = None  # a name in the gallery, or else there is `text`
    parameters: Mapping[str, Any] = field(default_factory=dict)
    text: str | None = None
    options: Mapping[str, Any] = field(default_factory=dict)
    moves: tuple[Edit, ...] = ()
    compare: Mapping[str, Mapping[str, Any]] = field(default_factory=dict)
    iterate: Moment = 0
    play_to: Moment | None = None
    step_to: Moment | None = None
    point_by_point: bool = False
    speed: float = 2.0
    layers: tuple[str, ...] | None = None
    background: str = "none"
    panel: str | None = None
    projection: str | None = None
    window: tuple[float, ...] | None = None
    z_plane: bool = False
    z_window: tuple[float, ...] | None = None
    selected: int | None = None
    challenge: Challenge | None = None

    def build(self) -> Problem:
        if self.problem:
            return Problem.from_gallery(self.problem, self.parameters)
        return Problem.from_text(self.text or "")


@dataclass(frozen=True)
class Lesson:
    title: str
    slides: tuple[Slide, ...]
    name: str | None = None  # in the address; only the built-in lessons have one
