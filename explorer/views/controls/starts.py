"""The Start section: the kind of start and, folded away, its rotation, jitter and pasted points."""

import math
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from explorer.base.wording import counted
from explorer.inputs.points_text import LONGEST_TEXT, parse_points
from explorer.state.store import Store
from explorer.views.controls.options import FIELD, Control, OptionControls
from explorer.widgets.parts import hinted
from explorer.widgets.view import View
from solver import InputError
from solver.analysis.diagnosis.findings import AS_GIVEN
from solver.planning.starts import GIVEN, STARTS

_FOLDED = "Adjust or paste…"


def _start_menu() -> Any:
    names = {start.label: start.name for start in (*STARTS.values(), GIVEN)}
    return pmui.Select(label="Starting points", options=names, **FIELD)


def _amount(label: str, step: float) -> Any:
    return partial(pmui.FloatInput, label=label, step=step, format="0[.][000000]", **FIELD)


def _takes_radius(start: str) -> bool:
    return STARTS.get(start, GIVEN).takes_radius


def _choose_start(name: str, store: Store) -> dict[str, Any]:
    return {"start": name} | ({} if _takes_radius(name) else {"radius": None})


START = [
    Control(
        "Where the points are placed before the first iteration",
        _start_menu,
        lambda store: s if isinstance(s := store.run.options.start, str) else GIVEN.name,
        _choose_start,
    )
]
ADJUSTMENTS = [
    Control(
        "The radius of the one circle. Setting it chooses that start",
        partial(pmui.TextInput, label="Radius of one circle", max_length=30, **FIELD),
        lambda store: f"{store.run.options.radius or 1:.12g}" * _takes_radius(store.run.start),
        lambda text, store: {"start": "circle", "radius": _radius(text)},
    ),
    Control(
        "Turn all the starts about 0",
        _amount("Rotation in degrees", 5),
        lambda store: round(math.degrees(store.run.options.rotation), 6),
        lambda degrees, store: {"rotation": math.radians(degrees or 0)},
    ),
    Control(
        "Scatter the starts at random, by this share of their modulus",
        _amount("Jitter", 0.05),
        lambda store: store.run.options.jitter,
        lambda share, store: {"jitter": share or 0.0},
    ),
]


def _radius(text: str) -> float | None:
    try:
        return float(text) if text.strip() else None
    except ValueError:
        raise InputError("Give the radius as a positive number, such as 2.5 or 1e-3.") from None


class StartControls(OptionControls):
    def __init__(self, store: Store) -> None:
        super().__init__(store, START)
        self._fold = self.button(
            _FOLDED, lambda: self._unfold(not self._more.visible), "text", margin=0
        )
        self._more = pn.Column(sizing_mode="stretch_width", visible=False)
        hint = "Radius, rotation, jitter, or points of your own"
        self.layout.extend([hinted(self._fold, hint), self._more])

    def _change(self, control: Control, value: Any) -> None:
        if value == GIVEN.name:  # they have yet to be pasted
            self._unfold(True)
            self.store.painter.request(self._show)
        else:
            super()._change(control, value)

    def _unfold(self, shown: bool) -> None:
        if not len(self._more):
            self._more.extend([OptionControls(self.store, ADJUSTMENTS), PastedPoints(self.store)])
        self._more.visible = shown
        self._fold.label = "Hide the adjustments" if shown else _FOLDED


class PastedPoints(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self.text = pmui.TextAreaInput(
            placeholder="1+2i, -0.5, 3i", rows=2, max_length=LONGEST_TEXT + 1, **FIELD
        )
        use = self.button("Start from these points", self.use, "text", margin=0)
        self.layout = pn.Column(
            hinted(self.text, "Complex numbers, or two columns of real and imaginary parts"),
            use,
            sizing_mode="stretch_width",
        )
        self.follow(self._label, "track")

    def _label(self) -> None:
        if run := self.store.run:
            self.text.label = f"Paste {counted(run.start_count, 'point')}"

    def use(self) -> None:
        try:
            points = parse_points(self.text.value_input or self.text.value)
            self.store.configure(start=points, **AS_GIVEN)
        except InputError as error:
            self.store.message = str(error)
