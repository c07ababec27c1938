"""A student's attempt at the challenge on show: the moves that it allows, and the live verdict."""

from typing import Any

import param

from explorer.lessons import judging
from explorer.lessons.judging import Verdict
from explorer.lessons.model import Challenge
from explorer.lessons.staging import Staged, judge
from explorer.state.store import Store
from solver import InputError

_LANE = "challenge"


class Attempt(param.Parameterized):
    verdict: Any = param.Parameter(doc="On the run on show; None while it is being reached.")
    hinting = param.Boolean(False, doc="Whether the hint is on show.")

    def __init__(self, store: Store) -> None:
        super().__init__()
        self.store = store
        self._staged: Staged | None = None

    def follow(self, staged: Staged | None) -> None:
        """Call this whenever the scene or the run has changed."""
        staged = staged if staged and staged.slide.challenge else None
        again = staged and self._staged and staged.slide is self._staged.slide
        self._staged, store = staged, self.store
        store.tasks.cancel(_LANE)
        store.on_drag = self._move if self.open and self._challenge.move else None
        self.param.update(verdict=None, hinting=self.hinting and bool(again))
        if not staged:
            return
        steps = judge(staged, store.problem, store.track, store.survey())

        async def job() -> None:
            try:
                self.verdict = [each async for each in store.tasks.each(steps)][-1]
            except InputError as error:
                self.verdict = Verdict(False, str(error))

        store.tasks.start(_LANE, job)

    @property
    def open(self) -> bool:
        """Whether there is a challenge, and its problem is on show."""
        staged, problem = self._staged, self.store.problem
        return bool(staged and problem and judging.same_problem(staged.problem, problem))

    @property
    def met(self) -> bool:
        return bool(self.verdict and self.verdict.met)

    @property
    def picks(self) -> dict[str, str]:
        if not (self._staged and self.open):
            return {}
        return judging.picked(self._challenge, self._staged.options, self.store.options)

    def toggle_hint(self) -> None:
        self.hinting = not self.hinting

    def choose(self, group: str, label: str) -> None:
        staged, store = self._staged, self.store
        if staged and label in self._challenge.choose.get(group, ()):
            picks = self.picks | {group: label}
            options = judging.with_picks(self._challenge, staged.options, picks)
            if self.open:
                store.open(store.problem, options, store.track.run.edits)
            else:
                store.open(staged.problem, options, pins=staged.pins(), **staged.view())

    @property
    def _challenge(self) -> Challenge:
        assert self._staged and self._staged.slide.challenge
        return self._staged.slide.challenge

    def _move(self, point: int, position: complex) -> None:
        """A drag moves a start, at whatever iterate. One too many puts the earliest back."""
        store, challenge = self.store, self._challenge
        if grid := challenge.grid:
            position = grid * complex(round(position.real / grid), round(position.imag / grid))
        same = point, store.track.run.history[0].partner[point]
        others = [edit for edit in store.track.run.edits if edit[0] == 0 and edit[1] not in same]
        edits = [*others, (0, point, position)][-challenge.move :]
        store.open(store.problem, store.options, edits, selected=point)
