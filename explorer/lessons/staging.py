"""The slow part of showing a scene. These generators run on threads, and yield to be cancelled."""

import time
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

import numpy as np

from explorer.layers import DEFAULT_LAYERS
from explorer.lessons import captions, judging
from explorer.lessons.judging import Verdict
from explorer.lessons.model import Challenge, Lesson, Moment, Slide
from explorer.lessons.reading import blaming
from explorer.lessons.typesetting import Outline, outline
from explorer.runs.problem import Problem
from explorer.runs.topics import CONVERGENCE
from explorer.runs.track import Survey, Track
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
    question: list[str | Outline]
    hint: list[str | Outline]

    def view(self) -> dict[str, Any]:
        """For `Store.open`, which chooses whatever is left out."""
        slide = self.slide
        layers = DEFAULT_LAYERS if slide.layers is None else ("approximations", *slide.layers)
        view = {"layers": list(dict.fromkeys(layers)), "show_z": slide.z_plane}
        view |= {"background": slide.background, "selected": slide.selected, "speed": slide.speed}
        view["panel"] = slide.panel or CONVERGENCE.key  # or the last one would work on, unseen
        optional = {k: getattr(slide, k) for k in ("projection", "window", "z_window")}
        given = {key: value for key, value in optional.items() if value is not None}
        return view | given

    def pins(self) -> list[tuple[str, dict[str, Any], tuple]]:
        own = self.problem.options
        return [(name, {**own, **options}, ()) for name, options in self.slide.compare.items()]


def proofread(lesson: Lesson) -> Iterator[None]:
    """Find at once what would otherwise fail in the middle of a lecture."""
    for number, slide in enumerate(lesson.slides, 1):
        staged = None
        for staged in stage(slide, number):  # noqa: B007
            yield None
        if staged and slide.challenge:
            with blaming(number, "challenge"):
                yield from _try_challenge(staged, slide.challenge)


def _try_challenge(staged: Staged, challenge: Challenge) -> Iterator[None]:
    problem = staged.problem
    for group, choices in challenge.choose.items():
        for label in choices:
            try:
                Track.replay(problem, {**staged.options, **choices[label]})
            except InputError as error:
                raise InputError(f"In {group!r}, choice {label!r}: {error}") from None
            yield None
    opening = Track.replay(problem, staged.options)
    for verdict in judge(staged, problem, opening, Survey(problem.polynomial)):
        if verdict and verdict.met:
            raise InputError(f"It is met before the student does anything. {verdict.text}")
        yield None


def judge(
    staged: Staged, problem: Problem, track: Track, survey: Survey
) -> Iterator[Verdict | None]:
    """The last value is the verdict on this run, of a scene that has a challenge."""
    challenge = staged.slide.challenge
    assert challenge
    if not judging.same_problem(staged.problem, problem):
        yield Verdict(False, "This is another problem, so it does not count. Start over.")
    elif foul := judging.foul(challenge, staged.options, track.run):
        yield Verdict(False, f"{foul} Start over.")
    else:
        yield from _reach(track, challenge.at)
        if challenge.outcome:
            yield from survey.finish(SLICE)
        at = track.run.history[_index(track, challenge.at)]
        yield judging.verdict(challenge, track.run, at, survey.last)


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

    def words(key: str, text: str, index: int) -> list[str | Outline]:
        with blaming(number, key):
            at = track.run.history[index]
            return captions.fill(text, track.run, at, *(it.run for it in rivals[:1]))

    caption = words("caption", slide.caption, last)
    question = words("question", slide.question, first)
    hint = words("challenge", slide.challenge.hint if slide.challenge else "", first)
    yield Staged(slide, problem, options, first, last, caption, formula, question, hint)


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
