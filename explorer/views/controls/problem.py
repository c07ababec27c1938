"""Choosing the problem: the gallery with its parameters, or one of the visitor's own."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from explorer.layers.points import Targets
from explorer.layers.rounding import Rounded
from explorer.runs.problem import LARGEST_SIZE, Problem
from explorer.state.store import Store
from explorer.views.controls.options import FIELD
from explorer.views.controls.own_problem import OwnProblem
from explorer.widgets.parts import Text, hinted
from explorer.widgets.view import View
from solver import gallery

_OWN = "own"  # the menu's value for a problem that is not from the gallery
_SMALL_LABEL = {"& .MuiFormControlLabel-label": {"fontSize": 13, "lineHeight": 1.2}}


class ProblemPicker(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._groups: dict[str, dict[str, str]] = {}
        for entry in map(gallery.entry, gallery.names()):
            self._groups.setdefault(entry.theme, {})[entry.title] = entry.name
        self._menu = pmui.Select(
            label="Gallery", groups=self._groups, value=gallery.DEFAULT, **FIELD
        )
        self._description = Text(tone="muted", margin=(4, 0, 6, 0))
        self._inputs: dict[str, Any] = {}
        self._inputs_of: str | None = None
        self._parameters = pn.Row(
            sizing_mode="stretch_width", styles={"gap": "0 6px", "flex-wrap": "wrap"}
        )
        self._rounding: Any = pn.Row(sizing_mode="stretch_width")
        self._deflation = Text(tone="muted", margin=(4, 0, 0, 0))
        self._notices = Text(tone="notice", margin=(2, 0))
        self.layout = pn.Column(
            self._menu,
            self._description,
            self._parameters,
            OwnProblem(store),
            self._rounding,
            self._deflation,
            self._notices,
            sizing_mode="stretch_width",
        )
        self.on_input(self._menu, self._pick)
        self.follow(self._show, "track", "message")
        self.follow(self._offer_rounding, "problem", "layers")

    def _offer_rounding(self) -> None:
        """The switch is there only for coefficients that doubles cannot hold."""
        store = self.store
        self._rounding.visible = bool(store.problem and store.problem.polynomial.exact_entries)
        if self._rounding.visible and not len(self._rounding):
            switch = pmui.Switch(label=Rounded.label, sx=_SMALL_LABEL, **FIELD)
            self.on_input(switch, self._round)
            self._rounding.append(hinted(switch, Rounded.hint))
        for switch in self._rounding:
            switch.value = Rounded.key in store.layers

    def _round(self, rounded: bool) -> None:
        """The exact eigenvalues come on too, since the two are to be compared."""
        others = [key for key in self.store.layers if key != Rounded.key]
        both = [Targets.key, Rounded.key] if rounded else []
        self.store.layers = list(dict.fromkeys(others + both))

    def _pick(self, name: str) -> None:
        if name != _OWN:
            self.store.open(partial(Problem.from_gallery, name))

    def _vary(self, value: Any) -> None:
        values = {name: field.value for name, field in self._inputs.items()}
        if self._inputs_of and value is not None:
            # Given points, and what the old parameters implied, do not fit the new problem.
            options = {
                k: v for k, v in self.store.options.items() if k != "start" or type(v) is str
            }
            self.store.open(partial(Problem.from_gallery, self._inputs_of, values), options)

    def _show(self) -> None:
        problem, run = self.store.problem, self.store.run
        if not run or self.store.waiting:
            return
        name = problem.gallery_name
        groups = self._groups if name else {"Yours": {"Your own problem": _OWN}, **self._groups}
        self._menu.param.update(groups=groups, value=name or _OWN)
        about = gallery.entry(name) if name else problem.reading
        self._description.text = about.description if about else ""
        parameters = gallery.entry(name).parameters if name else ()
        if name != self._inputs_of:
            self._inputs_of = name
            self._inputs = {parameter.name: self._input(parameter) for parameter in parameters}
            self._parameters.objects = [
                hinted(self._inputs[p.name], p.description, flex="1 0 40%") for p in parameters
            ]
        for p in parameters:
            self._inputs[p.name].value = problem.parameters.get(p.name, p.default)
        deflated = run.deflation.zeros or run.deflation.infinite
        self._deflation.text = run.deflation.description if deflated else ""
        self._notices.text = "\n".join(dict.fromkeys((*problem.polynomial.notices, *run.notices)))

    def _input(self, parameter: Any) -> Any:
        shared = {**FIELD, "label": parameter.name, "value": parameter.default}
        field: Any
        if parameter.choices:
            field = pmui.Select(
                options=[c for c in parameter.choices if c <= LARGEST_SIZE], **shared
            )
        else:
            kind = pmui.IntInput if isinstance(parameter.default, int) else pmui.FloatInput
            field = kind(start=parameter.minimum, end=parameter.maximum, **shared)
        self.on_input(field, self._vary)
        return field
