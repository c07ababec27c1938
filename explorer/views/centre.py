"""The middle of the screen: the planes with their legend, the transport and the sentence."""

from dataclasses import astuple
from itertools import chain

import panel as pn
import panel_material_ui as pmui

from explorer.captions.narration import sentence
from explorer.internals.echoes import echo_guards
from explorer.state.store import Store
from explorer.views.header import Summary
from explorer.views.plane import Plane
from explorer.views.sign import Sign
from explorer.views.transport import Transport
from explorer.widgets.parts import Hints, LegendRow, Text, hinted
from explorer.widgets.view import WRAPPING, View

_VARYING = "The eigenvalues follow the slider. Let go to run the iteration there."
_HELD_BACK = "What comes next is held back until the answer is shown."
_FLOATING = {"position": "absolute", "z-index": "5", "pointer-events": "none"}
_PROJECTIONS = (
    "Stretched scales each axis by itself: scroll over one to zoom it. "
    "Log-polar plots log|x| against the argument."
)


class Centre(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._planes = [Plane(store)]  # the z plane is built when it is first asked for
        self._legend = LegendRow(min_height=44, min_width=260, margin=(0, 8, 0, 14))
        corner = {"right": "12px", "top": "10px"}
        self._notes, self._z_notes = (
            Text(tone="note", sizing_mode=None, styles=_FLOATING | corner) for _ in "xz"
        )
        self._waiting = Text(tone="toast")
        self._message = Text(self.hearing(lambda _: setattr(store, "message", "")), tone="error")
        self.sentence = Text(tone="sentence", live=True, height=46, margin=(4, 14, 6, 14))
        self.summary = Summary(store, tone="muted", margin=(6, 14, 0, 14)).layout
        self.summary.visible = False  # the header has it, if it has room
        self.sign = Sign(store).layout
        banner = {"left": "15%", "width": "70%", "top": "36px"}
        self._row = pn.Row(
            pn.Column(self._message, self._waiting, styles=_FLOATING | banner),
            self._notes,
            Hints(width=0),
            *echo_guards(),
            self.sign,
            self._planes[0],
            sizing_mode="stretch_both",
            styles={"position": "relative", "min-height": "0"},
            margin=(0, 6, 0, 0),
        )
        self.tools, self.transport = self._tools(), Transport(store).layout
        top = pn.Row(self._legend, *self.tools, sizing_mode="stretch_width", styles=WRAPPING)
        self.layout = pn.Column(
            self.summary,
            top,
            self._row,
            self.transport,
            self.sentence,
            sizing_mode="stretch_both",
            styles={"min-width": "0"},
        )
        self._explain_when_drawn(self._planes[0])
        self.follow(self._narrate, "scene", "preview", "held_back")
        self.follow(self._announce, "waiting", "message")
        self.follow(self._arrange, "track", "show_z", "projection")
        self.follow(self._resize, "type_scale")

    def _tools(self) -> list:
        small = {"size": "small", "margin": (0, 3), "align": "center"}
        self._projection = pmui.RadioButtonGroup(
            options={"Linear": "linear", "Stretched": "stretched", "Log-polar": "log-polar"},
            width=210,
            sx={"& button": {"py": "2px", "px": 0.5, "fontSize": 13, "whiteSpace": "nowrap"}},
            **small,
        )
        self.on_input(self._projection, self.store.fit)
        z_plane = pmui.Toggle(
            label="z plane", width=68, sx={"py": "2px", "px": 0, "fontSize": 13}, **small
        )
        self._z_switch = hinted(
            self.bind(z_plane, "show_z"), "Also show the variable that is really iterated"
        )
        fit = self.button("Fit", self.store.fit, "text", margin=(0, 9, 0, 3), align="center")
        return [
            self._z_switch,
            hinted(self._projection, _PROJECTIONS),
            hinted(fit, "Bring every point into view"),
        ]

    def _explain_when_drawn(self, plane: Plane) -> None:
        plane.param.watch(lambda *_: self._explain(), ["legend", "notes"])
        self._explain()

    def _explain(self) -> None:
        self._legend.entries = [astuple(entry) for entry in self._planes[0].legend]
        in_x, *in_z = (
            plane.notes for plane in self._planes if plane.shown or plane is self._planes[0]
        )
        self._notes.text, self._z_notes.text = " · ".join(in_x), " · ".join(chain(*in_z))
        right = "calc(50% + 12px)" if in_z else "12px"  # each in the corner of its own plane
        self._notes.styles = self._notes.styles | {"right": right}

    def _narrate(self) -> None:
        scene, preview = self.store.scene, self.store.preview
        if self.store.held_back:
            self.sentence.text = _HELD_BACK
        else:
            self.sentence.text = _VARYING if preview else sentence(scene) if scene else ""

    def _announce(self) -> None:
        self._waiting.text, self._message.text = self.store.waiting, self.store.message

    def _arrange(self) -> None:
        store = self.store
        self._projection.value = store.projection
        self._z_switch.visible = has_z = bool(store.run and store.run.variable)
        if has_z and store.show_z and len(self._planes) == 1:
            self._planes.append(Plane(store, "z"))
            self._row.extend([self._planes[1].layout, self._z_notes])
            self._explain_when_drawn(self._planes[1])
        for plane in self._planes[1:]:
            plane.canvas.figure.visible = has_z and store.show_z  # a Bokeh pane's own is ignored

    def _resize(self) -> None:
        scale = self.store.type_scale
        self._legend.min_height, self.sentence.height = round(44 * scale), round(46 * scale)
        self.layout.styles = {**self.layout.styles, "--scale": str(scale)}
