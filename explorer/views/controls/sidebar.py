"""The controls, in sections that fold away. To add a section, list it in SECTIONS."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import Any, NamedTuple

import panel as pn
import panel_material_ui as pmui

from explorer.state.store import Store
from explorer.views.controls.layers import LayerSwitches
from explorer.views.controls.options import ADVANCED, MethodControls, OptionControls
from explorer.views.controls.problem import ProblemPicker
from explorer.views.controls.starts import StartControls
from explorer.widgets.view import View


class Section(NamedTuple):
    title: str
    build: Callable[[Store], View]  # called when the section is first unfolded
    unfolded: bool = False


SECTIONS = [
    Section("Problem", ProblemPicker, unfolded=True),
    Section("Start", StartControls, unfolded=True),
    Section("Method", MethodControls),
    Section("Layers", LayerSwitches),
    Section("Advanced", partial(OptionControls, controls=ADVANCED)),
]

_QUIET = {
    "boxShadow": "none",
    "& .MuiAccordion-root": {"background": "none", "boxShadow": "none"},
    "& .MuiAccordionSummary-root": {"minHeight": 38, "px": 1.5, "background": "none"},
    "& .MuiAccordionSummary-content": {"my": 0},
    "& .MuiAccordionSummary-content .MuiTypography-root": {"fontSize": 14, "fontWeight": 700},
    "& .MuiAccordionDetails-root": {"p": "0 12px 8px"},
}


class Sidebar(View):
    def __init__(self, store: Store, sections: Sequence[Section] = SECTIONS) -> None:
        super().__init__(store)
        self._sections = sections
        self._bodies = [pn.Column(sizing_mode="stretch_width") for _ in sections]
        self.layout = pmui.Accordion(
            *zip((section.title for section in sections), self._bodies, strict=True),
            active=[i for i, section in enumerate(sections) if section.unfolded],
            disable_gutters=True,
            square=True,
            margin=0,
            sizing_mode="stretch_width",
            sx=_QUIET,
        )
        self._fill()
        self.on_input(self.layout, self._fill, "active")

    def _fill(self, *_: Any) -> None:
        for index in self.layout.active:
            if not len(self._bodies[index]):
                self._bodies[index].append(self._sections[index].build(self.store))
