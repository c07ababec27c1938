"""A problem while one of its sliders is held: its circles, and its eigenvalues from the last."""

from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import numpy as np

from explorer.geometry import Scene
from explorer.runs.problem import Problem
from solver import EhrlichAberth, InputError, Iterate, Status

NUDGE = 1e-3  # of a warm start, or real ones could never turn complex
WARM_PATIENCE = 60  # iterations, after which fresh starts will be quicker


class Preview(NamedTuple):
    problem: Problem
    scene: Scene
    solved: Iterate

    @property
    def spectrum(self) -> np.ndarray:
        return self.solved.points[~self.solved.moving]


def preview(
    problem: Problem, options: Mapping[str, Any], last: Iterate | None, finished: bool
) -> Preview:
    """Its scene has the eigenvalues if the run on show had `finished`, and else the starts."""
    problem.check(options)
    run = EhrlichAberth(problem.polynomial, **options)
    solved = _solved(run, last)
    iterate = solved if finished else run.current
    return Preview(problem, Scene(iterate, run, final=finished, has_disks=False), solved)


def _solved(run: EhrlichAberth, last: Iterate | None) -> Iterate:
    shared: dict[str, Any] = {"structure": run.options.structure}
    if last is not None:
        starts = last.points[~last.mirrored & (last.codes != Status.KNOWN)]
        with suppress(InputError):  # the number of eigenvalues, or of pairs, has changed
            warm = EhrlichAberth(
                run.polynomial, start=starts, jitter=NUDGE, max_iterations=WARM_PATIENCE, **shared
            )
            if bool(warm.structure) == bool(run.structure) and not _end(warm).moving.any():
                return warm.current
    return _end(EhrlichAberth(run.polynomial, start="auto", **shared))


def _end(run: EhrlichAberth) -> Iterate:
    while not run.done:
        run.step()
    return run.current
