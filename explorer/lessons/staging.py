"""The slow part of showing a scene. These generators run on threads, and yield to be cancelled."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from explorer.layers import DEFAULT_LAYERS
from explorer.lessons import captions
from explorer.lessons.model import Lesson, Moment, Slide
from explorer.lessons.reading import blaming
from explorer.lessons.typesetting import Outline, outline
from explorer.runs.problem import Problem
from explorer.runs.track import Track
from explorer.state.playback import SLICE
from solver import InputError
from solver.running import warmup

PATIENCE = 30  # seconds that a scene's run may take


@dataclass(frozen=True)
class Staged:
    """A scene with its problem built, its iterates found and its text typeset."""

    slide: Slide
    problem: Problem
    options: dict[str, Any]
    first: int
    last: int
    caption: list[str | Outline]
    formula: list[Outline]

    def view(self) -> dict[str, Any]:
        """For `Store.open`, which chooses whatever is left out."""
        slide = self.slide
        layers = DEFAULT_LAYERS if slide.layers is None else ("approximations", *slide.layers)
        view = {"layers": list(dict.fromkeys(layers)), "show_z": slide.z_plane}
        view |= {"background": slide.background, "selected": slide.selected, "speed": slide.speed}
        optional = {k: getattr(slide, k) for k in ("panel", "projection", "window", "z_window")}
        given = {key: value for key, value in optional.items() if value is not None}
        return view | given

    def pins(self) -> list[tuple[str, dict[str, Any], tuple]]:
        own = self.problem.options
        return [(name, {**own, **options}, ()) for name, options in self.slide.compare.items()]


def proofread(lesson: Lesson) -> Iterator[None]:
    """Find at once what would otherwise fail in the middle of a lecture."""
    for number, slide in enumerate(lesson.slides, 1):
        yield from (None for _ in stage(slide, number))


def stage(slide: Slide, number: int) -> Iterator[Staged | None]:
    """The last value is the result."""
    with blaming(number, "formula"):
        formula = [outline(line) for line in slide.formula]
    with blaming(number, "problem" if slide.problem else "text"):
        problem = slide.build()
    warmup.warm_up()
    options = {**problem.options, **slide.options}
    with blaming(number, "options"):
        track = Track.replay(problem, options)
    with blaming(number, "compare"):
        rivals = [Track.replay(problem, {**problem.options, **it}) for it in slide.compare.values()]
        if rivals:
            yield from _reach(rivals[0], "end")
    for index, point, position in slide.moves:
        with blaming(number, "moves"):
            yield from _reach(track, index)
            track = track.branch(index, point, position)
    moments = []
    for key in ("iterate", "play_to", "step_to"):
        if (moment := getattr(slide, key)) is not None:
            with blaming(number, key):
                yield from _reach(track, moment)
            moments.append(_index(track, moment))
    first, last = moments[0], max(moments)
    end = track.run.history[last]
    with blaming(number, "selected"):
        if slide.selected is not None and slide.selected >= len(end.points):
            raise InputError(f"There are {len(end.points)} points, counted from 0.")
    with blaming(number, "caption"):
        caption = captions.fill(slide.caption, track.run, end, *(it.run for it in rivals[:1]))
    yield Staged(slide, problem, options, first, last, caption, formula)


def _reach(track: Track, moment: Moment) -> Iterator[None]:
    goal = moment if isinstance(moment, int) else np.inf
    deadline = time.monotonic() + PATIENCE
    while not track.run.done and track.extent.last < goal:
        if time.monotonic() > deadline:
            raise InputError(f"The run does not get there within {PATIENCE} seconds.")
        track.advance(goal, SLICE)
        yield None


def _index(track: Track, moment: Moment) -> int:
    extent = track.extent
    if moment == "unpolished" and extent.polishing:
        return max(extent.polishing[0][0] - 1, 0)
    return min(moment, extent.last) if isinstance(moment, int) else extent.last
