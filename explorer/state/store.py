"""The one store: problem, options, run, cursor, selection and view.

Views read its parameters and call its actions. An action returns at once and does its work on a
thread; the parameters change only on the event loop, and only when the work has succeeded.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from functools import partial
from typing import Any

import param

from explorer.geometry.fitting import first_view, windows
from explorer.runs.pins import BEFORE_DRAG, MOST_PINS, Pin, SavedPin, in_step, restored, with_pin
from explorer.runs.problem import Problem
from explorer.runs.topics import COMPARE
from explorer.runs.track import Edit, Survey, Track
from explorer.runs.viewpoint import Viewpoint
from explorer.state.home import current_home
from explorer.state.painter import Painter
from explorer.state.playback import SLICE, Playback, extents, once_open
from explorer.state.tasks import Tasks
from solver import Iterate, Pairing, diagnose
from solver.running import warmup
from solver.structure import detect

# Operations a sweep up to which the eigenvalues are found before the first picture, and up to
# which they are found by a second run at all.
QUICK_SURVEY, LARGEST_SURVEY = 3e8, 5e9
SLIDER_LANE = "slider"
COMPILING = "Loading the solver. Compiling it, the first time only, takes about 15 seconds…"


@dataclass(frozen=True, kw_only=True)
class _Request:
    """The arguments of `Store.open`."""

    problem: Problem | Callable[[], Problem]
    options: Mapping[str, Any] | None
    edits: Iterable[Edit] = ()
    cursor: int = 0
    pins: Iterable[Any] | None = None  # saved ones, or those of the store
    view: Mapping[str, Any]


class Store(Playback):
    """The parameters declared here are set by the actions only."""

    problem: Problem = once_open("What is being solved.")
    options = param.Dict({}, doc="The solver options that differ from the defaults.")
    structure = param.Parameter(doc="The problem's structure, also while a run ignores it.")
    pairing = param.Parameter(doc="The pairing that was declared, likewise.")
    findings: Any = param.Parameter(doc="What is wrong with the run so far; None until known.")
    preview: Any = param.Parameter(doc="What the plane shows instead, while a slider is held.")
    waiting = param.String(doc="What the visitor is waiting for, if anything.")
    message = param.String(doc="Why the last action failed.")
    crowded = param.Boolean(False, doc="Whether others are waiting for their first picture.")
    sending = param.Integer(0, doc="How many large files are on their way to the browser.")

    def __init__(self, **parameters: Any) -> None:
        super().__init__(**parameters)
        self.home = current_home()
        self.tasks = Tasks(self.home, self._fail)
        self.painter = Painter(self.home, self._fail)
        self.on_drag: Callable[[int, complex], None] | None = None  # a challenge's own rules
        self._survey: Survey | None = None
        self._opening: _Request | None = None
        self._examined: tuple[Track, bool, int] | None = None

    # Choosing what to run

    def open(
        self,
        problem: Problem | Callable[[], Problem],
        options: Mapping[str, Any] | None = None,
        edits: Iterable[Edit] = (),
        cursor: int = 0,
        pins: Iterable[SavedPin] | None = None,
        **view: Any,
    ) -> None:
        """Show this problem at this iteration, or say why not and leave everything as it is.

        A callable is called on a thread. Without `options`, the problem's own are used. `view`
        sets parameters of the view; a new problem gets a fitting projection and window otherwise.
        Without `pins`, those of the same problem stay.
        """
        self._open(
            _Request(
                problem=problem, options=options, edits=edits, cursor=cursor, pins=pins, view=view
            )
        )

    def _open(self, request: _Request) -> None:
        async def job() -> None:
            self._adopt(*await self.tasks.thread(self._prepare, request))

        self.pause()
        self._opening = request
        waiting = "Placing the starting points…" if warmup.is_warm() else COMPILING
        self.param.update(waiting=waiting, message="")
        self.tasks.start("open", job)

    def open_now(
        self, problem: Problem, options: Mapping[str, Any] | None = None, **view: Any
    ) -> None:
        """Like `open`, for a notebook cell: it blocks, and raises what goes wrong."""
        self._adopt(*self._prepare(_Request(problem=problem, options=options, view=view)))

    def configure(self, **options: Any) -> None:
        """Start the same problem again, with these options changed."""
        latest = self._opening or self
        if latest.problem:
            self.open(latest.problem, {**(latest.options or {}), **options})

    def drag(self, point: int, position: complex) -> None:
        """Put a point on show elsewhere, and go on from there. The old run is pinned."""
        if not self.track or self.tasks.running("open"):
            return
        if self.on_drag:
            self.on_drag(point, position)
            return
        track, index, playing = self.track, self.cursor, self.activity == "playing"
        pins = with_pin(self.pins, track, BEFORE_DRAG)

        def branch() -> dict[str, Any]:
            new = track.branch(index, point, position)
            scene = in_step(new, pins, new.extent.last)
            return {"track": new, "scene": scene, "selected": point, "pins": pins}

        async def job() -> None:
            self._adopt(await self.tasks.thread(branch), self._survey)
            if playing:
                self.play()

        self.pause()
        self.message = ""
        self.tasks.start("open", job)

    def _prepare(self, request: _Request) -> tuple[dict[str, Any], Survey | None]:
        source, options, pins = request.problem, request.options, request.pins
        view = Viewpoint.checked(request.view)
        problem = source if isinstance(source, Problem) else source()
        warmup.warm_up()
        track = Track.replay(
            problem, problem.options if options is None else options, request.edits
        )
        track.advance(seconds=SLICE)
        if pins is None:
            pins = self.pins if problem is self.problem else ()
        pins = tuple(pins)
        if not all(isinstance(pin, Pin) for pin in pins):
            pins = restored(problem, pins)
        scene, survey = in_step(track, pins, request.cursor, view.get("turn", 0)), self._survey
        changes = {"problem": problem, "options": track.run.options.changed(), "selected": None}
        asked = track.run.options.structure
        if asked is not None or problem is not self.problem:
            changes["pairing"] = asked if isinstance(asked, Pairing) else None
            changes["structure"] = track.run.structure or detect(problem.polynomial)
        spectrum, projection = self.spectrum, view.get("projection", self.projection)
        if problem is not self.problem:
            survey = _begin_survey(problem)
            spectrum = survey.eigenvalues if survey else None
            projection = view.get("projection")
        fitted = first_view(track.run, spectrum, projection, scene.iterate.index)
        fitted["projection"] = projection or fitted["projection"]
        if problem is self.problem and projection == self.projection:
            del fitted["window"]
        found = {"track": track, "scene": scene, "spectrum": spectrum}
        changes |= found | fitted | {"pins": pins, "finding": 0} | view
        if changes["selected"] not in range(len(scene.iterate.points)):
            changes["selected"] = None
        return changes, survey

    def _adopt(self, changes: dict[str, Any], survey: Survey | None) -> None:
        self.tasks.cancel("cursor", "survey", "diagnosis", SLIDER_LANE)
        self._opening = None
        scene = changes["scene"]
        self._survey, self._goal = survey, (scene.clock, scene.turn)
        changes |= extents(changes["track"], changes["pins"]) | {"turn": scene.turn}
        self.param.update(**changes, findings=None, preview=None, activity="idle", waiting="")
        self.tasks.start("ahead", self._look_ahead)
        self._find_targets()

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

    # Comparing and diagnosing

    def pin(self) -> None:
        """Keep the run on show, to play in step with the runs that follow it."""
        if not self.track or any(pin.track is self.track for pin in self.pins):
            return
        if len(self.pins) == MOST_PINS:
            self.message = f"{MOST_PINS} runs are pinned already. Unpin one first."
        else:
            self._repin(with_pin(self.pins, self.track))

    def unpin(self, pin: Pin) -> None:
        self._repin(tuple(other for other in self.pins if other is not pin))

    def _repin(self, pins: tuple[Pin, ...]) -> None:
        self.param.update(pins=pins, **extents(self.track, pins))
        if self.activity == "idle":
            self.seek(self.clock, self.turn)

    def compare_with(self, **options: Any) -> None:
        """Pin this run, start again with these options changed, and show the comparison."""
        if self.track:
            pins = with_pin(self.pins, self.track)
            options, view = self.options | options, {"panel": COMPARE.key}
            self._open(_Request(problem=self.problem, options=options, pins=pins, view=view))

    def try_remedy(self, index: int = 0) -> None:
        """Compare this run with the remedy of one of its findings."""
        if self.findings and index < len(self.findings) and self.findings[index].changes:
            self.compare_with(**self.findings[index].changes)

    @property
    def marked(self) -> tuple[int, ...]:
        """The points of the finding that is being read."""
        if self.held_back or not (self.topic.marks_findings and self.findings):
            return ()
        return self.findings[min(self.finding, len(self.findings) - 1)].points

    @param.depends("track", "extent", watch=True)
    def _diagnose(self) -> None:
        """At the end of a run, and on the way whenever its length has doubled."""
        track, stage = self.track, (self.extent.done, self.extent.last.bit_length())

        async def job() -> None:
            self.findings = tuple(await self.tasks.thread(diagnose, track.run))

        if track and self._examined != (track, *stage):
            self._examined = track, *stage
            self.tasks.start("diagnosis", job)

    @property
    def solved(self) -> Iterate | None:
        """The end of the survey, if it has got there."""
        return self._survey.last if self._survey else None

    def survey(self) -> Survey:
        """The separate run that finds the eigenvalues. It may have yet to be advanced."""
        self._survey = self._survey or Survey(self.problem.polynomial)
        return self._survey

    # Looking

    def fit(self, projection: str | None = None) -> None:
        """Bring every point into view, in this projection or the present one."""
        name = projection or self.projection
        fitted = windows(self.scene, self.spectrum, name) if self.scene else {}
        self.param.update(projection=name, **fitted)

    @contextmanager
    def long_message(self) -> Iterator[None]:
        """For a job that sends a file, so that the page does not take the wait for a lost link."""
        self.sending += 1
        try:
            yield
        finally:
            self.sending -= 1

    def _fail(self, message: str) -> None:
        self.tasks.cancel("ahead")
        self.pause()
        self._opening = None
        self.param.update(message=message, waiting="", preview=None)

    def close(self) -> None:
        """Cancel all work and let go of the run."""
        self.tasks.close()
        self.painter.close()
        self.home.close()
        self._survey = self._examined = self.on_drag = None
        with param.discard_events(self):
            self.param.update(problem=None, track=None, scene=None, spectrum=None)
            self.param.update(pins=(), findings=None, preview=None)


def _begin_survey(problem: Problem) -> Survey | None:
    n, k = problem.polynomial.size, problem.polynomial.degree
    band = problem.polynomial._stack.band
    work = n * k * ((10 * n * band.width**2 if band else n**3) + 20 * n * k)
    if work > LARGEST_SURVEY:
        return None
    survey = Survey(problem.polynomial)
    if work < QUICK_SURVEY:
        survey.advance(seconds=1.0)
    return survey
