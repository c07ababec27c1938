"""Each mode's frequency and damping ratio, under a verdict on stability."""

from collections.abc import Hashable, Iterator

import panel as pn
import panel_material_ui as pmui

from explorer.panels.base import ComputedPanel
from explorer.runs import topics
from explorer.runs.track import Track
from explorer.state.playback import SLICE
from explorer.state.store import Store
from explorer.widgets.parts import Grid, Text
from solver.analysis.modes import Modes, modes
from solver.running.solution import Solution
from solver.support.display import times_ten

MOST_ROWS = 200
_SHORT = {"damping ratio": "Damping", "verdict": ""}


class ModesPanel(ComputedPanel):
    topic = topics.MODES
    title = "Modes"
    hint = "Frequencies, damping ratios and stability"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        region = pmui.RadioButtonGroup(
            options={"Left half plane": "half-plane", "Unit disk": "disk"},
            size="small",
            sizing_mode="stretch_width",
            margin=(4, 0),
        )
        self._verdict, self._caption = Text(margin=(4, 0)), Text(tone="muted", margin=(0, 0, 4, 0))
        self._grid = Grid(
            self.hearing(self.select), sizing_mode="stretch_both", styles={"min-height": "0"}
        )
        self.layout = pn.Column(
            self.bind(region, "region"),
            self._verdict,
            self._caption,
            self._grid,
            sizing_mode="stretch_both",
        )
        self.keep_up("track", "region")
        self.follow_while_shown(self._draw_latest, "selected")

    def needs(self) -> Hashable:
        return self.store.track, self.store.region

    def compute(self) -> Iterator[Modes | str]:
        return _at_the_end(self.store.track, self.store.region)

    def draw(self, result: Modes | str) -> None:
        if isinstance(result, str):
            self._verdict.text, self._caption.text = result, ""
            self._grid.fill([])
            return
        shown = result.rows[:MOST_ROWS]
        self._verdict.text = result.sentence
        self._caption.text = "At the end of this run. A conjugate pair is one mode." + (
            f" These are the lowest {MOST_ROWS} of {len(result.rows):,}."
            * (len(result.rows) > MOST_ROWS)
        )
        self._grid.fill(
            [[*map(times_ten, mode[1:])] for mode in shown],
            [_SHORT.get(name, name) for name in result.header],
            [mode.point for mode in shown],
            self.store.selected,
        )


def _at_the_end(track: Track, region: str) -> Iterator[Modes | str]:
    for index in track.finish(4 * SLICE):
        yield f"Running to the end: iteration {index:,}…"
    yield "Judging the stability…"
    yield modes(Solution(track.run.current), region)
