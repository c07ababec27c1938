"""Choosing the problem: the gallery or one of the visitor's own, and its parameters."""

from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from explorer.base.wording import with_powers
from explorer.captions.formula import formula
from explorer.layers.points import Targets
from explorer.layers.rounding import Rounded
from explorer.runs.problem import Problem
from explorer.state.store import Store
from explorer.state.varying import Varying
from explorer.views.controls.options import FIELD
from explorer.views.controls.own_problem import OwnProblem
from explorer.widgets.parts import Formula, Text, hinted
from explorer.widgets.sliders import Sliders, slider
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
        self._formula = Formula()
        self._varying, self._held = Varying(store), 0
        self.sliders = Sliders(self.hearing(self._vary), margin=(4, 0, 0, 0))
        self._rounding: Any = pn.Row(sizing_mode="stretch_width")
        self._deflation = Text(tone="muted", margin=(4, 0, 0, 0))
        self._notices = Text(tone="notice", margin=(2, 0))
        self.layout = pn.Column(
            self._menu,
            self._description,
            self.sliders,  # above all that changes its height while one is held
            self._formula,
            OwnProblem(store),
            self._rounding,
            self._deflation,
            self._notices,
            sizing_mode="stretch_width",
        )
        self.on_input(self._menu, self._pick)
        self.follow(self._show, "track", "message")
        self.follow(self._typeset, "problem", "preview")
        self.follow(self._offer_rounding, "problem", "layers")

    def _pick(self, name: str) -> None:
        if name != _OWN:
            self.store.open(partial(Problem.from_gallery, name))

    def _vary(self, message: dict[str, Any]) -> None:
        if "held" in message:
            self._held = int(message["held"])
            self._varying.hold(dict(message["values"]))
        else:
            self._varying.release(dict(message["values"]), keep_view=bool(message["dragged"]))

    def _typeset(self) -> None:
        preview, self.sliders.answered = self.store.preview, self._held
        is_sketch = bool(self._formula.content.get("figures"))  # not worth a drag's frames
        is_stale = bool(preview) and is_sketch
        self._formula.styles = {"opacity": "0.25" if is_stale else "1"}
        if (problem := (preview or self.store).problem) and not is_stale:
            self._formula.content = formula(problem.polynomial)

    def _show(self) -> None:
        problem, run = self.store.problem, self.store.run
        if not run or self.store.waiting:
            return
        name = problem.gallery_name
        groups = self._groups if name else {"Yours": {"Your own problem": _OWN}, **self._groups}
        self._menu.param.update(groups=groups, value=name or _OWN)
        about = gallery.entry(name) if name else problem.reading
        self._description.text = about.description if about else ""
        self.sliders.sliders = [
            slider(each, problem.values[each.name]) for each in problem.variables
        ]
        self.sliders.refreshed += bool(self.store.message)
        deflated = run.deflation.zeros or run.deflation.infinite
        self._deflation.text = run.deflation.description if deflated else ""
        self._notices.text = with_powers("\n".join(run.notices))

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
