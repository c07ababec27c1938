"""Reset, Back, Play, Step and Run, the slider over the history, and the speed."""

from collections.abc import Callable
from typing import Any

import panel as pn
import panel_material_ui as pmui

from explorer.runs.track import Extent
from explorer.runs.viewpoint import SPEEDS
from explorer.state.store import Store
from explorer.widgets import icons
from explorer.widgets.parts import Timeline, hinted
from explorer.widgets.view import UNLABELLED, WRAPPING, View


class Transport(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._play = self._button("Play", icons.PLAY, self._toggle_play, "contained", width=88)
        self._run = self._button("Run", icons.RUN, self._toggle_run)
        self._timeline = Timeline(
            self.hearing(self._scrub), height=34, margin=(0, 4, 0, 8), min_width=170
        )
        speed = pmui.Select(
            label="Speed",
            stylesheets=[UNLABELLED],
            options=SPEEDS,
            variant="standard",
            size="small",
            width=58,
            margin=0,
            align="center",
        )
        self.layout = pn.Row(
            hinted(self._button("Reset", icons.RESET, store.reset), "Back to the starting points"),
            hinted(self._button("Back", icons.BACK, store.back), "One iteration back"),
            hinted(self._play, "Play the iterations, or pause"),
            hinted(self._button("Step", icons.STEP, store.step), "One iteration on"),
            hinted(self._run, "Go straight to the end, or stop"),
            self._timeline,
            hinted(self.bind(speed, "speed"), "Iterations a second"),
            sizing_mode="stretch_width",
            margin=(2, 8),
            styles=WRAPPING,
        )
        self.follow(self._label, "activity")
        self.follow(self._mark, "scene", "extent", "pin_extents", "held_back")

    def _button(
        self,
        label: str,
        icon: str,
        action: Callable[[], None],
        variant: str = "text",
        width: int = 68,
    ) -> Any:
        sx = {"px": 0.5, "fontSize": 14, "height": 36, "& .MuiButton-startIcon": {"mr": "5px"}}
        return self.button(
            label, action, variant, icon=icon, icon_size="14px", width=width, margin=(0, 1), sx=sx
        )

    def _toggle_play(self) -> None:
        (self.store.pause if self.store.activity == "playing" else self.store.play)()

    def _toggle_run(self) -> None:
        (self.store.pause if self.store.activity == "running" else self.store.finish)()

    def _scrub(self, index: int) -> None:
        self.store.seek(min(int(index), self.store.span.last))

    def _label(self) -> None:
        playing, running = (self.store.activity == name for name in ("playing", "running"))
        label, icon = ("Pause", icons.PAUSE) if playing else ("Play", icons.PLAY)
        self._play.param.update(label=label, icon=icon)
        label, icon = ("Stop", icons.STOP) if running else ("Run", icons.RUN)
        self._run.param.update(label=label, icon=icon)

    def _mark(self) -> None:
        store = self.store
        place = {"cursor": store.clock, "bits": store.scene.iterate.bits if store.scene else None}
        span = Extent(store.clock) if store.held_back else store.span
        self._timeline.state = {**place, **span._asdict()}
