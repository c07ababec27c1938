"""Moving through a run and the runs pinned beside it: the part of the store that is the player."""

import asyncio
import time
from collections.abc import Awaitable, Callable
from typing import Any

import numpy as np
import param

from explorer.geometry import Scene
from explorer.runs.pins import Pin, in_step
from explorer.runs.track import Extent, Track
from explorer.runs.viewpoint import Viewpoint
from explorer.state.tasks import Tasks
from solver import EhrlichAberth

SLICE = 0.12  # seconds of work between two reports of progress
LOOK_AHEAD = 3.0  # seconds spent unasked on a new run, so that the slider knows its length


def once_open(doc: str) -> Any:
    """A parameter that is None only until the first problem has opened."""
    return param.Parameter(doc=doc)


class Playback(Viewpoint):
    """The parameters declared here are set by the actions only."""

    track: Track = once_open("Replaced whenever there is a new run.")
    pins: tuple[Pin, ...] = param.Parameter((), doc="Runs kept for comparison.")  # type: ignore[assignment]
    extent = param.ClassSelector(class_=Extent, default=Extent())
    pin_extents: Any = param.Parameter((), doc="One for each pin.")
    scene: Scene = once_open("The iterate at the cursor.")
    spectrum = param.Parameter(doc="The finite eigenvalues, as far as they are known.")
    activity: Any = param.Selector(objects=["idle", "playing", "running"])

    tasks: Tasks
    _goal = 0, 0  # the iteration and turn that the cursor is heading for, so that clicks add up

    @property
    def run(self) -> EhrlichAberth | None:
        return self.track.run if self.track else None

    @property
    def cursor(self) -> int:
        """The index of the iterate on show."""
        return self.scene.iterate.index if self.scene else 0

    @property
    def clock(self) -> int:
        """Where the slider is: beyond the cursor, if a pinned run outlasts this one."""
        return self.scene.clock if self.scene else 0

    @property
    def span(self) -> Extent:
        """The extent of the slider, which reaches to the end of the longest run."""
        every = (self.extent, *self.pin_extents)
        return self.extent._replace(
            last=max(extent.last for extent in every), done=all(extent.done for extent in every)
        )

    def seek(self, index: int, turn: int = 0) -> None:
        """Go to an iterate, and `turn` scalar steps into the sweep that leaves it."""
        self._goal = max(0, min(index, self.span.last) if self.span.done else index), turn
        self._move("idle", lambda: self._reach(*self._goal))

    def step(self) -> None:
        self.seek(self._goal[0] + 1)

    def back(self) -> None:
        index, turn = self._goal
        self.seek(index if turn else index - 1)

    def reset(self) -> None:
        self.seek(0)

    def step_point(self, count: int = 1) -> None:
        """Take one scalar step on, or with −1 back, and select the point whose turn it then is."""
        if not self.track:
            return
        track, (index, turn) = self.track, self._goal
        self._goal = index, turn + count

        async def job() -> None:
            await self._reach(*await self.tasks.thread(track.carried, index, turn + count))
            if steps := await self.tasks.thread(track.scalar_steps, self.cursor):
                self.selected = steps[self.scene.turn].point

        self._move("idle", job)

    def play(self) -> None:
        """Step at `speed` until the end. At the end, begin again."""

        async def job() -> None:
            due = time.monotonic()
            await self._show(0 if self.scene.over else self.clock + 1)
            while not self.scene.over:
                due = max(due + 1 / self.speed, time.monotonic())
                await asyncio.sleep(due - time.monotonic())
                await self._show(self.clock + 1)

        self._move("playing", job)

    def finish(self) -> None:
        """Go to the end as fast as possible, showing progress on the way."""
        self._move("running", lambda: self._reach(np.inf))

    def pause(self) -> None:
        self.tasks.cancel("cursor")
        if not self.topic.finishes_runs:
            self.tasks.cancel("ahead")
        self._settle()

    def _settle(self) -> None:
        turn = self.scene.turn if self.scene else 0
        self._goal = self.clock, turn
        self.param.update(activity="idle", turn=turn)

    @param.depends("turn", watch=True)
    def _follow_turn(self) -> None:
        if self.scene and self.turn != self.scene.turn:
            self.seek(self.cursor, self.turn)

    def _move(self, activity: str, motion: Callable[[], Awaitable[None]]) -> None:
        async def job() -> None:
            await motion()
            self._settle()

        if self.track:
            self.activity = activity
            self.tasks.start("cursor", job, inherit=True)

    async def _reach(self, index: float, turn: int = 0) -> None:
        await self._show(index, turn, SLICE)
        while self.clock < index and not self.scene.over:
            await self._show(index, turn, SLICE)

    async def _show(self, index: float, turn: int = 0, seconds: float = np.inf) -> None:
        scene = await self.tasks.thread(in_step, self.track, self.pins, index, turn, seconds)
        if self.activity != "idle":
            self._goal = scene.clock, 0
        if scene.final and self.spectrum is None:
            self.spectrum = scene.iterate.points[~scene.iterate.moving]
        self.param.update(scene=scene, turn=scene.turn, **extents(self.track, self.pins))

    @param.depends("panel", watch=True)
    def _complete_comparison(self) -> None:
        if self.topic.finishes_runs and self.track:
            self.tasks.start("ahead", self._look_ahead)

    async def _look_ahead(self) -> None:
        """For a while; or to the end of every run, while they are being compared."""
        deadline = time.monotonic() + LOOK_AHEAD
        while time.monotonic() < deadline or self.topic.finishes_runs:
            tracks = (self.track, *(pin.track for pin in self.pins))
            if track := next((track for track in tracks if not track.extent.done), None):
                await self.tasks.thread(track.advance, np.inf, 4 * SLICE)
            self.param.update(**extents(self.track, self.pins))
            if track is None:
                return


def extents(track: Track, pins: tuple[Pin, ...]) -> dict[str, Any]:
    return {"extent": track.extent, "pin_extents": tuple(pin.track.extent for pin in pins)}
