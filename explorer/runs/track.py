"""A run as the dashboard drives it. These calls block, and are made on worker threads."""

import threading
import time
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from explorer.geometry import Scene
from explorer.geometry.curves import stretches
from explorer.runs.problem import Problem
from solver import EhrlichAberth, InputError, Iterate, MatrixPolynomial
from solver.running.solve import AUTOMATIC
from solver.stepping.scalar_steps import ScalarStep
from solver.support.cancellation import holding
from solver.support.precision import DOUBLE, DOUBLE_DOUBLE

Edit = tuple[int, int, complex]  # iteration, point, where it was put


class Extent(NamedTuple):
    """How much of a run has been computed."""

    last: int = 0
    done: bool = False
    polishing: tuple[tuple[int, int], ...] = ()  # first and last index of each stretch
    edits: tuple[int, ...] = ()
    raised: tuple[tuple[int, int], ...] = ()  # likewise, where polishing goes beyond double-double


class Track:
    """A run that several threads may ask to go further."""

    def __init__(self, run: EhrlichAberth, bits: Sequence[int] = ()) -> None:
        """`bits` are those of the earlier iterates, if the timeline is to show their precision."""
        self.run = run
        self._bits = [*(bits or [DOUBLE] * run.current.index), run.current.bits]
        self._lock = threading.Lock()
        self._sweep: tuple[int, list[ScalarStep]] = -1, []

    @classmethod
    def replay(
        cls, problem: Problem, options: Mapping[str, Any], edits: Iterable[Edit] = ()
    ) -> "Track":
        problem.check(options)
        track = cls(EhrlichAberth(problem.polynomial, **options))
        for index, point, position in edits:
            track.advance(index)
            track = track.dragged(index, point, position)
        return track

    @property
    def extent(self) -> Extent:
        bits = np.array(self._bits[:])
        done = self.run.done and len(bits) == len(self.run.history)
        edits = tuple(index + 1 for index, _, _ in self.run.edits if index)
        polishing, raised = (tuple(stretches(bits > each)) for each in (DOUBLE, DOUBLE_DOUBLE))
        return Extent(len(bits) - 1, done, polishing, edits, raised)

    def advance(self, index: float = np.inf, seconds: float = np.inf) -> None:
        """Step until iterate `index` exists, the run is done, or the time is up."""
        deadline = time.monotonic() + seconds
        while self._short_of(index) and time.monotonic() < deadline:
            with holding(self._lock):
                if self._short_of(index):
                    self._bits.append(self.run.step().bits)

    def finish(self, seconds: float) -> Iterator[int]:
        """Advance to the end, yielding the latest index before each spell of this length."""
        while not self.run.done:
            yield self.run.current.index
            self.advance(seconds=seconds)

    def _short_of(self, index: float) -> bool:
        return len(self._bits) <= index and not self.run.done

    def scene(
        self, index: float, seconds: float = np.inf, turn: int = 0, disks: bool = True
    ) -> Scene:
        """Iterate `index`, or the nearest that there is or that the time allows."""
        self.advance(index, seconds)
        reached = int(max(0, min(index, len(self.run.history) - 1)))
        scene = Scene.of(self.run, reached, disks)
        if turn and reached == index and (steps := self.scalar_steps(reached)):
            return replace(scene, steps=tuple(steps), turn=min(turn, len(steps) - 1))
        return scene

    def scalar_steps(self, index: int) -> list[ScalarStep]:
        """The sweep that leaves this iterate. The latest one asked for is kept."""
        sweep = self._sweep
        if sweep[0] != index:
            ended = index >= self.run.max_iterations
            self._sweep = sweep = index, [] if ended else self.run.scalar_steps(index)
        return sweep[1]

    def carried(self, index: int, turn: int) -> tuple[int, int]:
        """The same place, with the turns outside this sweep carried to the sweeps around it."""

        def turns(index: int) -> int:
            return max(1, len(self.scalar_steps(index)))

        self.advance(index)
        index = min(index, self.extent.last)
        while turn < 0 < index:
            index -= 1
            turn += turns(index)
        while turn >= turns(index):
            self.advance(index + 1)
            if index == self.extent.last:
                return index, 0
            index, turn = index + 1, turn - turns(index)
        return index, max(turn, 0)

    def branch(self, index: int, point: int, position: complex) -> "Track":
        with holding(self._lock):
            run = self.run.branch(index, {point: position})
        return Track(run, self._bits[: len(run.history) - 1])

    def dragged(self, index: int, point: int, position: complex) -> "Track":
        """Replay a drag. If another release saved it, the run may now end before that iterate."""
        if not 0 <= index <= self.run.max_iterations:
            raise InputError(f"A point was moved at iteration {index}, which this run lacks.")
        return self.branch(min(index, self.extent.last), point, position)


class Survey:
    """A second, independent run that finds the eigenvalues, to be drawn as targets."""

    def __init__(self, polynomial: MatrixPolynomial) -> None:
        self._polynomial = polynomial
        self._track: Track | None = None

    def advance(self, seconds: float) -> None:
        self._track = self._track or Track(EhrlichAberth(self._polynomial, **AUTOMATIC))
        self._track.advance(seconds=seconds)

    def finish(self, seconds: float) -> Iterator[None]:
        """Advance to the end, yielding this often so that the work can be abandoned."""
        while not self.done:
            self.advance(seconds)
            yield None

    @property
    def done(self) -> bool:
        return self._track is not None and self._track.run.done

    @property
    def last(self) -> Iterate | None:
        """Once it is done."""
        return self._track.run.current if self._track and self.done else None

    @property
    def eigenvalues(self) -> np.ndarray | None:
        """Those found so far; None before the first attempt."""
        if self._track is None:
            return None
        iterate = self._track.run.current
        return iterate.points if iterate.polishing else iterate.points[~iterate.moving]
