"""The one store: problem, options, run, cursor, selection and view.

Views read its parameters and call its actions. An action returns at once and does its work on a
thread; the parameters change only on the event loop, and only when the work has succeeded.
"""

import asyncio
import time
from collections.abc import Awaitable, Callable, Iterable, Mapping
from functools import partial
from typing import Any

import numpy as np
import param

from explorer.geometry import PROJECTIONS, Scene
from explorer.geometry.picture import bulk, image
from explorer.geometry.projection import suitable
from explorer.painter import Painter
from explorer.problem import Problem
from explorer.tasks import Tasks
from explorer.track import Edit, Extent, Survey, Track
from explorer.viewpoint import Viewpoint
from solver import EhrlichAberth, Pairing, warmup
from solver.structure import detect

SLICE = 0.12  # seconds of work between two reports of progress
LOOK_AHEAD = 3.0  # seconds spent unasked on a new run, so that the slider knows its length
# Operations a sweep up to which the eigenvalues are found before the first picture, and up to
# which they are found by a second run at all.
QUICK_SURVEY, LARGEST_SURVEY = 3e8, 5e9
COMPILING = "Loading the solver. Compiling it, the first time only, takes about 20 seconds…"


def _once_open(doc: str) -> Any:
    """A parameter that is None only until the first problem has opened."""
    return param.Parameter(doc=doc)


class Store(Viewpoint):
    """The parameters declared here are set by the actions only."""

    problem: Problem = _once_open("What is being solved.")
    options = param.Dict({}, doc="The solver options that differ from the defaults.")
    structure = param.Parameter(doc="The problem's structure, also while a run ignores it.")
    pairing = param.Parameter(doc="The pairing that was declared, likewise.")
    track: Track = _once_open("Replaced whenever there is a new run.")
    extent = param.ClassSelector(class_=Extent, default=Extent())
    scene: Scene = _once_open("The iterate at the cursor.")
    spectrum = param.Parameter(doc="The finite eigenvalues, as far as they are known.")
    activity: Any = param.Selector(objects=["idle", "playing", "running"])
    waiting = param.String(doc="What the visitor is waiting for, if anything.")
    message = param.String(doc="Why the last action failed.")

    def __init__(self, **parameters: Any) -> None:
        super().__init__(**parameters)
        self.tasks = Tasks(self._fail)
        self.painter = Painter(self._fail)
        self._survey: Survey | None = None
        self._opening: tuple[Any, Mapping[str, Any] | None] | None = None
        self._goal = 0  # where the cursor is heading, so that quick clicks add up

    @property
    def run(self) -> EhrlichAberth | None:
        return self.track.run if self.track else None

    @property
    def cursor(self) -> int:
        return self.scene.iterate.index if self.scene else 0

    # Choosing what to run

    def open(
        self,
        problem: Problem | Callable[[], Problem],
        options: Mapping[str, Any] | None = None,
        edits: Iterable[Edit] = (),
        cursor: int = 0,
        **view: Any,
    ) -> None:
        """Show this problem at this iteration, or say why not and leave everything as it is.

        A callable is called on a thread. Without `options`, the problem's own are used. `view`
        sets parameters of the view; a new problem gets a fitting projection and window otherwise.
        """

        async def job() -> None:
            changes = await self.tasks.thread(self._prepare, problem, options, edits, cursor, view)
            self._adopt(*changes)

        self.pause()
        self._opening = problem, options
        waiting = "Placing the starting points…" if warmup.is_warm() else COMPILING
        self.param.update(waiting=waiting, message="")
        self.tasks.start("open", job)

    def open_now(self, problem: Problem, options: Mapping[str, Any] | None = None) -> None:
        """Like `open`, for a notebook cell: it blocks, and raises what goes wrong."""
        self._adopt(*self._prepare(problem, options, (), 0, {}))

    def configure(self, **options: Any) -> None:
        """Start the same problem again, with these options changed."""
        problem, before = self._opening or (self.problem, self.options)
        if problem:
            self.open(problem, {**(before or {}), **options})

    def drag(self, point: int, position: complex) -> None:
        """Put a point of the iterate on show elsewhere. The run continues from there."""
        if not self.track or self.tasks.running("open"):
            return
        track, index, playing = self.track, self.cursor, self.activity == "playing"

        def branch() -> dict[str, Any]:
            new = track.branch(index, point, position)
            return {"track": new, "scene": new.scene(new.extent.last), "selected": point}

        async def job() -> None:
            self._adopt(await self.tasks.thread(branch), self._survey)
            if playing:
                self.play()

        self.pause()
        self.message = ""
        self.tasks.start("open", job)

    def _prepare(
        self,
        source: Problem | Callable[[], Problem],
        options: Mapping[str, Any] | None,
        edits: Iterable[Edit],
        cursor: int,
        view: dict[str, Any],
    ) -> tuple[dict[str, Any], Survey | None]:
        view = Viewpoint.checked(view)
        problem = source if isinstance(source, Problem) else source()
        warmup.warm_up()
        track = Track.replay(problem, problem.options if options is None else options, edits)
        track.advance(seconds=SLICE)
        scene, survey = track.scene(cursor), self._survey
        changes = {"problem": problem, "options": track.run.options.changed(), "selected": None}
        asked = track.run.options.structure
        if asked is not None or problem is not self.problem:
            changes["pairing"] = asked if isinstance(asked, Pairing) else None
            changes["structure"] = track.run.structure or detect(problem.polynomial)
        spectrum, projection = self.spectrum, view.get("projection", self.projection)
        if problem is not self.problem:
            survey = _begin_survey(problem)
            spectrum = survey.eigenvalues if survey else None
            projection = view.get("projection", suitable(scene.landmarks(bulk(spectrum))).name)
        fitted = _windows(scene, spectrum, projection)
        if problem is self.problem and projection == self.projection:
            del fitted["window"]
        found = {"track": track, "scene": scene, "spectrum": spectrum, "projection": projection}
        changes |= found | fitted | view
        if changes["selected"] not in range(len(scene.iterate.points)):
            changes["selected"] = None
        return changes, survey

    def _adopt(self, changes: dict[str, Any], survey: Survey | None) -> None:
        self.tasks.cancel("cursor", "survey")
        self._opening = None
        self._survey, self._goal = survey, changes["scene"].iterate.index
        self.param.update(**changes, extent=changes["track"].extent, activity="idle", waiting="")
        self.tasks.start("ahead", self._look_ahead)
        self._find_targets()

    async def _look_ahead(self) -> None:
        track, deadline = self.track, time.monotonic() + LOOK_AHEAD
        while not self.extent.done and time.monotonic() < deadline:
            await self.tasks.thread(track.advance, np.inf, 4 * SLICE)
            self.extent = track.extent

    @param.depends("layers", watch=True)
    def _find_targets(self) -> None:
        async def job(survey: Survey) -> None:
            while not survey.done:
                await self.tasks.thread(survey.advance, 4 * SLICE)
            self.spectrum = survey.eigenvalues

        if self._survey and "targets" in self.layers:
            self.tasks.start("survey", partial(job, self._survey))
        else:
            self.tasks.cancel("survey")

    # Moving through the run

    def seek(self, index: int) -> None:
        self._goal = max(0, min(index, self.extent.last) if self.extent.done else index)
        self._move("idle", lambda: self._reach(self._goal))

    def step(self) -> None:
        self.seek(self._goal + 1)

    def back(self) -> None:
        self.seek(self._goal - 1)

    def reset(self) -> None:
        self.seek(0)

    def play(self) -> None:
        """Step at `speed` until the end. At the end, begin again."""

        async def job() -> None:
            due = time.monotonic()
            await self._show(0 if self.scene.final else self.cursor + 1)
            while not self.scene.final:
                due = max(due + 1 / self.speed, time.monotonic())
                await asyncio.sleep(due - time.monotonic())
                await self._show(self.cursor + 1)

        self._move("playing", job)

    def finish(self) -> None:
        """Go to the end as fast as possible, showing progress on the way."""
        self._move("running", lambda: self._reach(np.inf))

    def pause(self) -> None:
        self.tasks.cancel("cursor", "ahead")
        self._goal, self.activity = self.cursor, "idle"

    def _move(self, activity: str, motion: Callable[[], Awaitable[None]]) -> None:
        async def job() -> None:
            await motion()
            self._goal, self.activity = self.cursor, "idle"

        if self.track:
            self.activity = activity
            self.tasks.start("cursor", job)

    async def _reach(self, index: float) -> None:
        await self._show(index, SLICE)
        while self.cursor < index and not self.scene.final:
            await self._show(index, SLICE)

    async def _show(self, index: float, seconds: float = np.inf) -> None:
        scene = await self.tasks.thread(self.track.scene, index, seconds)
        if self.activity != "idle":
            self._goal = scene.iterate.index
        if scene.final and self.spectrum is None:
            self.spectrum = scene.iterate.points[~scene.iterate.moving]
        self.param.update(scene=scene, extent=self.track.extent)

    # Looking

    def fit(self, projection: str | None = None) -> None:
        """Bring every point into view, in this projection or the present one."""
        name = projection or self.projection
        windows = _windows(self.scene, self.spectrum, name) if self.scene else {}
        self.param.update(projection=name, **windows)

    def zoom_to_selected(self) -> None:
        if self.selected is None:
            return
        iterate, projection = self.scene.iterate, PROJECTIONS[self.projection]
        radii = iterate.radii if self.scene.has_disks else iterate.newton_radii
        centre, radius = iterate.points[self.selected], radii[self.selected]
        if not np.isfinite(radius):
            self.message = "This point has no finite disk yet. Step on, and try again."
            return
        windows = {"window": projection.around(centre, radius)}
        if self.track.run.variable:
            rim = image(self.track.run, centre + radius * np.r_[0, 1j ** np.arange(4)])
            if np.isfinite(rim).all():
                windows["z_window"] = projection.around(rim[0], abs(rim - rim[0]).max())
        self.param.update(**windows)

    def _fail(self, message: str) -> None:
        self.pause()
        self._opening = None
        self.param.update(message=message, waiting="")

    def close(self) -> None:
        """Cancel all work and let go of the run."""
        self.tasks.close()
        self.painter.close()
        self._survey = None
        with param.discard_events(self):
            self.param.update(problem=None, track=None, scene=None, spectrum=None)


def _begin_survey(problem: Problem) -> Survey | None:
    n, k = problem.polynomial.size, problem.polynomial.degree
    work = n * k * (n**3 + 20 * n * k)
    if work > LARGEST_SURVEY:
        return None
    survey = Survey(problem.polynomial)
    if work < QUICK_SURVEY:
        survey.advance(seconds=1.0)
    return survey


def _windows(scene: Scene, spectrum: np.ndarray | None, projection: str) -> dict[str, Any]:
    fit = PROJECTIONS[projection].fit
    spectrum = bulk(spectrum) if projection == "linear" else spectrum
    return {
        "window": fit(scene.landmarks(spectrum)),
        "z_window": fit(scene.landmarks(spectrum, "z")),
    }
