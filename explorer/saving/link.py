"""An exploration as the query of an address, and back. One bad value never drops another."""

import difflib
import json
import re
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import fields, replace
from functools import partial
from typing import Any
from urllib.parse import quote, urlencode

import numpy as np

from explorer.runs.problem import Problem
from explorer.saving import exact
from explorer.saving.exploration import (
    Exploration,
    plain_edits,
    plain_options,
    plain_pins,
    read_count,
    read_edits,
    read_options,
    read_pins,
)
from explorer.saving.view import DEFAULT_VIEW, read_view
from solver import InputError, MatrixPolynomial, gallery
from solver.formats.errors import quoted
from solver.planning.options import Options

LONGEST = 6000  # characters of a query; proxies commonly refuse a request line above 8 kB
MOST_ENTRIES = 300  # of an uploaded problem, which then goes into the address as text
_OPTIONS = {field.name: field.default for field in fields(Options)}
_OWN = ("problem", "text", "order", "read_as", "values", "iteration", "drags", "pins", "kept")
# How the first release wrote an upload. Its decimals are prints of doubles.
_PRINTED_DOUBLES = re.compile(r"(?=.*[.e])\[\[\[[-+0-9.ej,\[\]]*\]\]\]")
_WORDS = {"true": True, "false": False, "none": None}


def write(exploration: Exploration, served: Exploration | None = None) -> str | None:
    """All but the iteration; None if no address can name the problem and its run.

    `served` is what the server shows when the address names no problem.
    """
    problem, pairs = exploration.problem, dict[str, Any]()
    start = Exploration(problem, problem.options)
    if problem.gallery_name:
        entry = gallery.entry(problem.gallery_name)
        given = {k: v for k, v in problem.parameters.items() if v != entry.parameter(k).default}
        pairs = {"problem": entry.name, **given}
    elif problem.text is not None and len(problem.text) <= LONGEST:
        values = [f"{letter}:{value!r}" for letter, value in problem.parameters.items()]
        asked = {"order": problem.order, "read_as": problem.read_as, "values": values}
        typed = problem.text + " " * bool(_PRINTED_DOUBLES.fullmatch(problem.text))
        pairs = {"text": typed} | {key: value for key, value in asked.items() if value}
    elif served and problem is served.problem:
        start = served
    elif text := _as_text(problem.polynomial):
        pairs = {"text": text}
    else:
        return None
    return _query(pairs, start, exploration)


def write_kept(exploration: Exploration, key: str, kept: Exploration) -> str | None:
    """Likewise, as the changes to an exploration that the visitor's browser keeps."""
    return _query({"kept": key}, kept, exploration)


def _query(pairs: dict[str, Any], start: Exploration, exploration: Exploration) -> str | None:
    problem = exploration.problem
    before, now = (plain_options({**_OPTIONS, **each.options}) for each in (start, exploration))
    pairs |= {_option_key(k, problem): v for k, v in now.items() if v != before[k]}
    if exploration.edits != start.edits:
        pairs["drags"] = [":".join(map(str, edit)) for edit in plain_edits(exploration.edits)]
    view = DEFAULT_VIEW | dict(start.view)
    always = ("projection", "window", "z_window")  # their defaults depend on the problem
    pairs |= {k: v for k, v in exploration.view.items() if k in always or v != view[k]}
    if (pins := plain_pins(exploration.pins)) != plain_pins(start.pins):
        pairs["pins"] = json.dumps(pins, separators=(",", ":"))
    texts = {key: _text(value) for key, value in pairs.items()}
    query = urlencode(texts, safe=",:/*", quote_via=quote, errors="replace")
    return query if len(query) <= LONGEST else None


def _as_text(polynomial: MatrixPolynomial) -> str | None:
    entries = polynomial.exact_entries.values()
    count = (polynomial.degree + 1) * polynomial.size**2
    if count > MOST_ENTRIES or not all(map(exact.is_short, entries)):
        return None
    return _nested(polynomial.exact_coefficients())


def _nested(item: Any) -> str:
    return (
        f"[{','.join(map(_nested, item))}]" if isinstance(item, np.ndarray) else exact.typed(item)
    )


def _option_key(name: str, problem: Problem) -> str:
    """A parameter of the problem, such as its seed, has the first claim on a name."""
    return f"solver.{name}" if name in _parameter_names(problem.gallery_name) else name


def _parameter_names(name: str | None) -> list[str]:
    return [parameter.name for parameter in gallery.entry(name).parameters] if name else []


def _text(value: Any) -> str:
    if isinstance(value, list | tuple):
        return ",".join(map(_text, value))
    return str(value).lower() if value is None or isinstance(value, bool) else str(value)


def _value(text: str) -> Any:
    if text.lower() in _WORDS:
        return _WORDS[text.lower()]
    for kind in (int, float):
        try:
            return kind(text)
        except ValueError:
            continue
    return text


def _items(text: str) -> list[str]:
    # A plus sign that was typed into an address arrives as a space.
    return text.replace(" ", "+").split(",") if text else []


def read(query: Mapping[str, str], served: Callable[[], Exploration]) -> Exploration:
    """What the address asks for. It may name a gallery problem or hold text, but never a path."""
    complaints: list[str] = []

    @contextmanager
    def trying(key: str) -> Iterator[None]:
        try:
            yield
        except InputError as error:
            complaints.append(f"{quoted(key)} in the address was ignored. {error}")

    problem = _read_problem(query, trying)
    result = Exploration(problem, problem.options) if problem else served()
    parameters = _parameter_names(result.problem.gallery_name)
    for key, text in query.items():
        if not (problem and key in parameters):
            with trying(key):
                result = _with(result, key, text, parameters)
    return replace(result, complaints=(*result.complaints, *complaints))


def _read_problem(query: Mapping[str, str], trying: Callable[[str], Any]) -> Problem | None:
    if "text" in query:
        with trying("text"):
            if len(query["text"]) > LONGEST:
                raise InputError(f"It may have at most {LONGEST:,} characters.")
            typed = partial(
                Problem.from_text, query["text"], read_as=query.get("read_as"), values={}
            )
            if "order" in query:
                with trying("order"):
                    return _at_values(partial(typed, query["order"]), query, trying)
            if _PRINTED_DOUBLES.fullmatch(query["text"]):
                return Problem(MatrixPolynomial(typed().polynomial.coefficients))
            return _at_values(typed, query, trying)
    if "problem" not in query:
        return None
    with trying("problem"):
        entry, parameters = gallery.entry(query["problem"]), {}
        for parameter in entry.parameters:
            if parameter.name in query:
                with trying(parameter.name):
                    value = _value(query[parameter.name])
                    parameters[parameter.name] = parameter.checked(value, entry.name)
        # Values that are each allowed may make too large a problem together.
        while parameters:
            culprit = next((k for k in ("size", "degree") if k in parameters), [*parameters][-1])
            with trying(culprit):
                return Problem.from_gallery(entry.name, parameters)
            del parameters[culprit]
        return Problem.from_gallery(entry.name)
    return None


def _at_values(
    typed: Callable[..., Problem], query: Mapping[str, str], trying: Callable[[str], Any]
) -> Problem:
    if "values" in query:
        with trying("values"):
            pairs = (item.partition(":") for item in _items(query["values"]))
            return typed(values={letter: _value(value) for letter, _, value in pairs})
    return typed()


def _with(before: Exploration, key: str, text: str, parameters: list[str]) -> Exploration:
    option = key.removeprefix("solver.")
    if option in _OPTIONS:
        listed = option in ("start", "structure", "mobius") and not text.isalpha()
        given = read_options({option: _items(text) if listed else _value(text)})
        return replace(before, options={**before.options, **given})
    if key in DEFAULT_VIEW:
        listed = isinstance(DEFAULT_VIEW[key], list | tuple)
        given = read_view({key: _items(text) if listed else _value(text)})
        return replace(before, view={**before.view, **given})
    if key == "iteration":
        return replace(before, cursor=read_count("The iteration", _value(text)))
    if key == "drags":
        parts = [item.split(":") for item in _items(text)]
        return replace(before, edits=read_edits([[*map(_value, p[:2]), *p[2:]] for p in parts]))
    if key == "pins":
        try:
            plain = json.loads(text)
        except (ValueError, RecursionError):
            raise InputError("It is damaged or cut short.") from None
        return replace(before, pins=read_pins(plain))
    # Other keys are not ours to judge, unless they look like a slip of the pen.
    known = [*_OWN, *_OPTIONS, *DEFAULT_VIEW, *parameters]
    if key not in known and (close := difflib.get_close_matches(key[:40], known, 1, 0.8)):
        raise InputError(f"Did you mean {close[0]}?")
    return before
