"""The same problem run unstructured, naively and in z: the work, and the pairing defect."""

from collections.abc import Hashable, Iterator
from typing import Any

from explorer.panels.base import Content, FigurePanel, rendered
from explorer.runs import topics
from explorer.runs.pairings import MODES, mode_of, mode_options
from explorer.runs.problem import Problem
from explorer.runs.track import Track
from explorer.state.playback import SLICE
from explorer.state.store import Store
from solver import Pairing


class PairsPanel(FigurePanel):
    topic = topics.PAIRS
    title = "Pairs"
    hint = "What the structure buys"
    follows = ("track",)

    @classmethod
    def applies(cls, store: Store) -> bool:
        return store.structure is not None

    def _options(self) -> dict[str, Any]:
        """Those that the three runs can share."""
        shared = ("start", "radius", "rotation", "update", "stop", "polish", "odd", "evaluator")
        options = {name: value for name, value in self.store.options.items() if name in shared}
        return options if isinstance(options.get("start"), str) else options | {"start": "polygon"}

    def needs(self) -> Hashable:
        store = self.store
        return store.problem, store.pairing, tuple(self._options().items()), store.dark

    def compute(self) -> Iterator[Content | None]:
        store = self.store
        return _compare(store.problem, self._options(), store.structure, store.pairing, store.dark)

    def keep_up(self, *names: str) -> None:
        super().keep_up(*names)
        self.follow_while_shown(self._draw_latest, "track")

    def draw(self, result: Content) -> None:
        super().draw(result._replace(selected=mode_of(self.store.track.run)))

    def pick(self, key: Any) -> None:
        if key in MODES:
            self.store.configure(**mode_options(key, self.store.pairing))


def _compare(
    problem: Problem, options: dict[str, Any], structure: Any, declared: Pairing | None, dark: bool
) -> Iterator[Content | None]:
    caption = f"{structure.identity}, so the eigenvalues pair as {structure.pairs}."
    header, runs = ("Run", "Iterations", "Evaluations"), {}
    rows: list[tuple[str, ...]] = []
    for mode in MODES if structure.pairing else MODES[::2]:
        yield Content(f"{caption} Running the {mode} iteration…", None, rows[:], header)
        track = Track.replay(problem, options | mode_options(mode, declared))
        yield from (None for _ in track.finish(4 * SLICE))
        runs[mode], last = track.run, track.run.current
        iterations = f"{last.index:,}{', gave up' if last.moving.any() else ''}"
        rows.append((mode, iterations, f"{last.evaluations:,}"))
    figure = structure.pairing and rendered("pairing_defect", runs, structure.pairing, dark=dark)
    yield Content(f"{caption} Click a row to watch that run.", figure, rows, header, list(runs))
