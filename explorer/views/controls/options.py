"""The solver's options as controls. Each table below is one section of the sidebar."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import astuple, dataclass
from functools import partial
from typing import Any

import panel as pn
import panel_material_ui as pmui

from explorer.runs.pairings import mode_of, mode_options
from explorer.saving.exploration import written
from explorer.state.store import Store
from explorer.widgets.parts import Text, hinted
from explorer.widgets.view import View
from solver import InputError, Pairing
from solver.formats.numerals import parse_field
from solver.model.pairing import CONJUGATE_NOTE
from solver.planning.rules import RULES

FIELD: dict[str, Any] = {"size": "small", "sizing_mode": "stretch_width", "margin": (7, 0, 3, 0)}


@dataclass(frozen=True)
class Control:
    """A widget, the value that it shows for the store, and the options that a new value means."""

    hint: str
    widget: Callable[[], Any]
    read: Callable[[Any], Any]
    write: Callable[[Any, Store], Mapping[str, Any]]
    applies: Callable[[Any], bool] = lambda store: True


def _plain(option: str, hint: str, widget: Callable[[], Any], **more: Any) -> Control:
    def read(store: Any) -> Any:
        return getattr(store.run.options, option)

    return Control(hint, widget, read, lambda value, store: {option: value}, **more)


def choice(option: str, label: str, hint: str, names: dict[str, str], **more: Any) -> Control:
    return _plain(option, hint, partial(pmui.Select, label=label, options=names, **FIELD), **more)


def switch(option: str, label: str, hint: str) -> Control:
    return _plain(option, hint, partial(pmui.Switch, label=label, **FIELD))


def numbers(text: str, names: str) -> list[complex]:
    """Read comma-separated complex numbers, one for each of the comma-separated names."""
    values = [parse_field(part) for part in text.replace(" ", "").split(",")]
    if None in values or len(values) != len(names.split(",")):
        raise InputError(f"Give {names} as numbers such as 1, -0.5 or 2+3i, with commas between.")
    return [value for value in values if value is not None]


def _written(values: Sequence[complex]) -> str:
    return ", ".join(map(written, values)).replace("j", "i")


def _typed(label: str, example: str) -> Callable[[], Any]:
    return partial(pmui.TextInput, label=label, placeholder=example, max_length=200, **FIELD)


def _structure_menu() -> Any:
    names = {
        "Structured: iterate in z": "structured",
        "Naive: mirror half": "naive",
        "Unstructured": "unstructured",
    }
    return pmui.Select(label="Pairs", options=names, **FIELD)


def _declared(store: Store) -> str:
    pairing = store.pairing
    return _written((pairing.a, pairing.b, pairing.c)) if pairing else ""


def _declare(text: str, store: Store) -> dict[str, Any]:
    if "conj" in text.lower():
        raise InputError(CONJUGATE_NOTE)
    return {"structure": Pairing(*numbers(text, "a, b, c")) if text.strip() else "auto"}


def _mobius(store: Store) -> str:
    """The numbers in use, also where the solver chose them."""
    mobius = store.track.run.variable if store.track.run.options.mobius else None
    return _written(astuple(mobius)) if mobius else ""


METHOD = [
    choice(
        "rule",
        "Update rule",
        "The other rules show what the Aberth term buys",
        {rule.label: rule.name for rule in RULES.values()},
    ),
    choice(
        "update",
        "Order",
        "Gauss-Seidel uses each new position at once; Jacobi moves all points together",
        {"Gauss-Seidel": "gauss-seidel", "Jacobi": "jacobi"},
    ),
    Control(
        "How to use the pairing (x, f(x)) of the eigenvalues",
        _structure_menu,
        lambda store: mode_of(store.run),
        lambda mode, store: mode_options(mode, store.pairing),
        lambda store: store.structure is not None,
    ),
]
ADVANCED = [
    choice(
        "stop",
        "Stopping test",
        "When a point counts as converged",
        {"Automatic": "auto", "Condition number": "condition", "Backward error": "backward-error"},
    ),
    switch("polish", "Polish to the last bit", "Go on in double-double arithmetic"),
    switch("deflate", "Deflate 0 and ∞", "Find zero and infinite eigenvalues before iterating"),
    Control(
        "Declare that the eigenvalues pair as x and f(x) = (ax + b) / (cx − a)",
        _typed("Pairing a, b, c", "1, 1, 1"),
        _declared,
        _declare,
    ),
    choice(
        "odd",
        "Odd n·k",
        "The two ways to pair an odd number of eigenvalues",
        {"Divide by the known factor": "divide", "Multiply by it": "multiply"},
        applies=lambda store: bool(store.run.structure and store.run.polynomial.size % 2),
    ),
    Control(
        "Iterate in z, where x = (αz + β) / (γz + δ)",
        _typed("Möbius map α, β, γ, δ", "1, 0, 1, 1"),
        _mobius,
        lambda text, store: {
            "mobius": tuple(numbers(text, "α, β, γ, δ")) if text.strip() else None
        },
    ),
]


class OptionControls(View):
    def __init__(self, store: Store, controls: Sequence[Control]) -> None:
        super().__init__(store)
        self._controls = [(control, control.widget()) for control in controls]
        self.layout = pn.Column(sizing_mode="stretch_width")
        for control, widget in self._controls:
            self.layout.append(hinted(widget, control.hint))
            self.on_input(widget, partial(self._change, control))
        self.follow(self._show, "track", "message")

    def _change(self, control: Control, value: Any) -> None:
        try:
            self.store.configure(**control.write(value, self.store))
        except InputError as error:
            self.store.message = str(error)

    def _show(self) -> None:
        if self.store.run and not self.store.waiting:
            for (control, widget), row in zip(self._controls, self.layout, strict=False):
                widget.value = control.read(self.store)
                row.visible = control.applies(self.store)


class MethodControls(OptionControls):
    """Also says why the conjugate pairs of a real problem offer no such choice."""

    def __init__(self, store: Store) -> None:
        super().__init__(store, METHOD)
        self._note = Text(tone="muted", margin=(4, 0))
        self.layout.append(self._note)
        self.follow(self._explain, "track")

    def _explain(self) -> None:
        run = self.store.run
        real = run and not self.store.structure and not run.polynomial._stack.is_complex
        self._note.text = CONJUGATE_NOTE if real else ""
