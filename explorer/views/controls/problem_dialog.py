"""The dialog that shows how typed text or files were understood, and puts them in order."""

import re
from collections.abc import Callable, Mapping
from functools import partial
from itertools import count
from typing import Any

import panel as pn
import panel_material_ui as pmui

from explorer.base.wording import with_powers
from explorer.runs.problem import Problem
from explorer.state.store import Store
from explorer.widgets.editor import LONGEST_TEXT, Editor
from explorer.widgets.parts import Text, hinted
from explorer.widgets.terms import TermCards, terms_of
from explorer.widgets.view import WRAPPING, View, dialog
from solver import InputError
from solver.formats import AmbiguousOrderError, AmbiguousReadingError, ParseError

SHOWN_VARIABLES, SHOWN_NOTICES, SHOWN_ORDERS = 24, 6, 4
EXAMPLES = {
    "a polynomial": "(x - 1)(x - 2)^3 (x^2 + 1)",
    "a matrix of them": "[x^2 + 1, 2x;\n 1,       x^3 - 3]",
    "a slider": "x^3 + c*x + 1",
    "masses and springs": "K = [2 -1 0; -1 2 -1; 0 -1 2]\nM = diag([1 2 3])\nC = 0.3*K",
}

Reader = Callable[[str | None, str | None], Problem]  # takes `order` and `read_as`
Outcome = Problem | InputError | None

_ORDER = "Names from the constant coefficient upwards. 0 is a zero matrix, and -B is minus B."
_QUESTIONS = AmbiguousOrderError, AmbiguousReadingError
_BETWEEN_NAMES = re.compile(r",(?![:,\d]*[)\]])")  # not the commas in a name such as A(:,:,2)


class _Offers(View):
    """A few words, and a row of choices. It is hidden while there are none."""

    def __init__(self, store: Store, words: str, variant: str = "text") -> None:
        super().__init__(store)
        self._words = Text(
            text=words, tone="muted", sizing_mode=None, align="center", margin=(0, 6, 0, 0)
        )
        self._variant = variant
        self._choices: Mapping[str, Callable[[], None]] = {}
        self.layout = pn.Row(sizing_mode="stretch_width", styles=WRAPPING, visible=False)

    def offer(self, choices: Mapping[str, Callable[[], None]]) -> None:
        if list(choices) != list(self._choices):
            buttons = [self.button(k, partial(self._take, k), self._variant) for k in choices]
            self.layout.param.update(objects=[self._words, *buttons], visible=bool(choices))
        self._choices = choices

    def _take(self, label: str) -> None:
        if label in self._choices:
            self._choices[label]()


class ProblemDialog(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._text, self._order_text, self._serial = "", "", count()
        self._files: Reader | None = None  # else there is typed text
        self._read_as: str | None = None
        self._readings = pn.Column(sizing_mode="stretch_width")
        self._editor = Editor(self.hearing(self._typed), margin=(4, 0))
        self._examples, self._found = _Offers(store, "Try"), _Offers(store, "Found")
        self._place = _Offers(store, "")
        self._orders = _Offers(store, "Constant term first:", "outlined")
        self._verdict, self._excerpt = Text(margin=(6, 0)), Text(tone="code")
        self._terms, self._notices = TermCards(), Text(tone="notice", margin=(6, 0))
        self._order = pmui.TextInput(
            label="Order, constant term first", size="small", sizing_mode="stretch_width", margin=0
        )
        self._ordering = pn.Row(
            hinted(self._order, _ORDER),
            self.button("Reverse", self._reverse, align="center"),
            sizing_mode="stretch_width",
            styles={"gap": "8px"},
            margin=(10, 0, 2, 0),
        )
        foot = pn.Row(
            self.button("Cancel", self.close),
            self.button("Open", partial(self._read, True), "contained"),
            align="end",
        )
        verdict = self._verdict, self._place, self._excerpt
        reading = self._readings, self._orders, self._terms, self._notices
        self.layout = dialog(
            "", self._editor, self._examples, *verdict, *reading, self._ordering, self._found, foot
        )
        self.on_input(self._order, self._ordered, "value_input")
        self.on_input(self._order, lambda _: self._read(True), "enter_pressed")
        self.on_input(self.layout, lambda shown: None if shown else self.close(), "open")

    def type(
        self, text: str | None = None, order: str | None = None, read_as: str | None = None
    ) -> None:
        """Without a text, go on with what was typed last."""
        order = self._order_text if text is None and not self._files else order
        self._text, self._files = self._text if text is None else text, None
        self._editor.content = {"text": self._text, "serial": next(self._serial)}
        self._begin("Type or paste a problem", order, read_as)

    def put_in_order(self, title: str, files: Reader, order: str | None = None) -> None:
        self._files = files
        self._begin(title, order)

    def close(self) -> None:
        self.store.tasks.cancel("reading")
        if self._files:
            self._files = None
            self._set_order("")
        self._editor.content, self.layout.open = {}, False

    def _begin(self, title: str, order: str | None, read_as: str | None = None) -> None:
        self._read_as = read_as
        self._editor.visible = typed = self._files is None
        examples = {name: partial(self.type, text) for name, text in EXAMPLES.items()}
        self._examples.offer(examples if typed else {})
        self.layout.param.update(title=title, open=True)
        self._show(None, {})
        self._set_order(order or "")
        self._read()

    def _typed(self, message: dict[str, Any]) -> None:
        if self._text != message["text"]:
            self._text, self._read_as = str(message["text"]), None
        self._read(bool(message["open"]))

    def _ordered(self, order: str | None) -> None:
        self._order_text = (order or "").strip()
        self._read()

    def _names(self) -> list[str]:
        return [*filter(None, map(str.strip, _BETWEEN_NAMES.split(self._order_text)))]

    def _set_order(self, order: str) -> None:
        def show() -> None:
            self._order.value = self._order.value_input or ""  # the browser's, which it may lack
            self._order.value = order

        self._order_text = order
        self.store.painter.prime(show)

    def _choose(self, *names: str) -> None:
        self._set_order(", ".join(names))
        self._read()

    def _reverse(self) -> None:
        names = self._names()
        self._choose(*(names[:-1] if names[-1:] == ["descending"] else [*names, "descending"]))

    def _read(self, opening: bool = False) -> None:
        """Show how the input is understood, and open it too if that is asked and it can be read."""
        problem = self.store.problem  # an edit keeps the sliders where they are
        values = problem.parameters if problem and problem.text is not None else {}
        read = partial(
            _outcome, self._files or partial(_typed, self._text, values), self._order_text or None
        )
        thread, read_as = self.store.tasks.thread, self._read_as

        async def job() -> None:
            outcome = await thread(read, read_as)
            if opening and isinstance(outcome, Problem):
                self.store.painter.request(self.close)
                self.store.open(outcome)
                return
            names = outcome.readings if isinstance(outcome, AmbiguousReadingError) else ()
            previews = {name: await thread(read, name) for name in names}
            self.store.painter.request(partial(self._show, outcome, previews))

        if self.layout.open:
            self.store.tasks.start("reading", job)

    def _show(self, outcome: Outcome, previews: Mapping[str, Outcome]) -> None:
        reading = outcome.reading if isinstance(outcome, Problem) else None
        question = outcome if isinstance(outcome, AmbiguousOrderError) else None
        mistake = outcome if isinstance(outcome, ParseError) else None
        doubt = outcome if isinstance(outcome, AmbiguousReadingError) else None
        verdict = _verdict(outcome)
        sentences = doubt.readings if doubt else {}
        self._readings.objects = [self._choice(k, sentences[k], previews[k]) for k in previews]
        self._verdict.param.update(text=verdict, tone="plain" if reading else "fault")
        self._terms.terms = terms_of(reading) if reading else []
        self._notices.text = (
            with_powers("\n".join(reading.notices[:SHOWN_NOTICES])) if reading else ""
        )
        self._excerpt.text = mistake.excerpt if mistake else ""
        self._place.offer(self._jump(mistake) if mistake else {})
        orders = question.suggestions[:SHOWN_ORDERS] if question else ()
        self._orders.offer(
            {", ".join(o): partial(self._choose, *o) for o in orders if len(o) <= 40}
        )
        self._ordering.visible = bool(reading or question or self._order_text)
        if (source := reading or question) or not self._order_text:
            self._offer_variables(source.variables if source else {})

    def _choice(self, name: str, sentence: str, preview: Outcome) -> Any:
        def choose() -> None:
            self._read_as = name
            self._read()

        reading = preview.reading if isinstance(preview, Problem) else None
        hopeless = isinstance(preview, InputError) and not isinstance(preview, _QUESTIONS)
        return pn.Column(
            pn.Row(
                self.button(f"Read as {name}", choose, disabled=hopeless),
                Text(text=sentence, align="center"),
                sizing_mode="stretch_width",
            ),
            Text(text=_verdict(preview), tone="muted", margin=(0, 0, 4, 0)),
            TermCards(terms=terms_of(reading) if reading else []),
            sizing_mode="stretch_width",
            margin=(4, 0, 8, 0),
        )

    def _jump(self, mistake: ParseError) -> dict[str, Callable[[], None]]:
        def jump() -> None:
            place = {"line": mistake.line, "column": mistake.column}
            self._editor.caret = {**place, "serial": next(self._serial)}

        return {f"Line {mistake.line}, column {mistake.column}": jump}

    def _offer_variables(self, variables: Mapping[str, str]) -> None:
        def add(name: str) -> None:
            self._choose(*self._names(), name)

        shown = list(variables.items())[:SHOWN_VARIABLES] if len(variables) > 1 else []
        self._found.offer({f"{name} ({what})": partial(add, name) for name, what in shown})


def _typed(
    text: str, values: Mapping[str, float], order: str | None, read_as: str | None
) -> Problem | None:
    if len(text) > LONGEST_TEXT:
        raise InputError("This is too long to paste. Upload it as a file.")
    return Problem.from_text(text, order, read_as, values) if text.strip() else None


def _outcome(
    read: Callable[..., Problem | None], order: str | None, read_as: str | None
) -> Outcome:
    try:
        return read(order, read_as)
    except InputError as error:
        return error


def _verdict(outcome: Outcome) -> str:
    if isinstance(outcome, Problem) and (reading := outcome.reading):
        shape = "scalar" if reading.size == 1 else f"{reading.size}×{reading.size}"
        sliders = ", ".join(f"{letter} = {value:g}" for letter, value in outcome.values.items())
        return f"{reading.format}: {shape}, degree {reading.degree:,}." + (
            sliders and f" Sliders: {sliders}."
        )
    if isinstance(outcome, AmbiguousOrderError):
        return f"Choose the order. {outcome.reason}"
    if isinstance(outcome, AmbiguousReadingError):
        return f"Choose how to read this. {outcome.reason}"
    return outcome.reason if isinstance(outcome, ParseError) else str(outcome or "")
