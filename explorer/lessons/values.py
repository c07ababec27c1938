"""The keys of a scene, each with the function that checks its value."""

import re
from collections.abc import Callable, Collection
from difflib import get_close_matches
from functools import partial
from typing import Any

from explorer.geometry import PROJECTIONS
from explorer.layers import LAYERS
from explorer.lessons.judging import MEASURES, OUTCOMES
from explorer.lessons.model import MOMENTS, Challenge, Moment
from explorer.runs.topics import TOPICS
from explorer.runs.track import Edit
from explorer.runs.viewpoint import BACKGROUNDS, SPEEDS, Viewpoint
from solver import InputError, Pairing, gallery
from solver.formats.numerals import parse_field
from solver.planning.options import Options

LAST_ITERATION = 10_000


def shown(value: Any) -> str:
    written = repr(value)
    return written if len(written) <= 40 else f"{written[:39]}…"


def one_of(value: Any, names: Collection[str], noun: str) -> str:
    if isinstance(value, str) and value in names:
        return value
    close = get_close_matches(str(value)[:40], names, n=1)
    advice = f"Did you mean {close[0]!r}?" if close else f"Choose from {', '.join(names)}."
    raise InputError(f"There is no {noun} {shown(value)}. {advice}")


def text(value: Any, longest: int) -> str:
    if not isinstance(value, str) or not value.strip():
        raise InputError(f"Expected text in quotes, not {shown(value)}.")
    if re.search(r"[\b\f]|\r(?!\n)", value):  # what "\beta", "\frac" and "\rho" turn into
        raise InputError("Put TeX in 'single quotes', which keep backslashes.")
    if len(value) > longest:
        raise InputError(f"It has {len(value):,} characters, and the limit is {longest:,}.")
    return value.strip()


def listed(value: Any, most: int) -> list:
    if not isinstance(value, list):
        raise InputError(f"Expected a list in square brackets, not {shown(value)}.")
    if len(value) > most:
        raise InputError(f"It has {len(value):,} entries, and the limit is {most:,}.")
    return value


def table(value: Any) -> dict[str, Any]:
    if not isinstance(value, dict):
        raise InputError(f"Expected a table such as {{ name = 1 }}, not {shown(value)}.")
    return value


def _whole(value: Any, largest: int = LAST_ITERATION) -> int:
    if type(value) is not int or not 0 <= value <= largest:
        raise InputError(f"Expected a whole number from 0 to {largest:,}, not {shown(value)}.")
    return value


def _real(value: Any) -> float:
    if type(value) not in (int, float) or not abs(value) <= 1e300:
        raise InputError(f"Expected a number, not {shown(value)}.")
    return float(value)


def _complex(value: Any) -> complex:
    if not isinstance(value, str):
        return _real(value)
    if (number := parse_field(value.replace(" ", ""))) is None:
        raise InputError(f'Expected a number such as 1.5 or "2+3i", not {shown(value)}.')
    return number


def _switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise InputError(f"Expected true or false, not {shown(value)}.")
    return value


def _moment(value: Any) -> Moment:
    return one_of(value, MOMENTS, "iterate") if isinstance(value, str) else _whole(value)


def _speed(value: Any) -> float:
    if isinstance(value, bool) or value not in list(SPEEDS.values()):
        raise InputError(f"Choose from {', '.join(map(str, SPEEDS.values()))}, not {shown(value)}.")
    return float(value)


def _caption(value: Any) -> str:
    """Lines are joined, and a blank line parts paragraphs."""
    paragraphs = re.split(r"\n\s*\n", text(value, 1000))
    return "\n".join(" ".join(paragraph.split()) for paragraph in paragraphs)


def _formula(value: Any) -> tuple[str, ...]:
    lines = listed(value, 4) if isinstance(value, list) else [value]
    return tuple(" ".join(text(line, 1000).split()) for line in lines)


def _options(value: Any) -> dict[str, Any]:
    options = dict(table(value))
    for name in options.keys() & {"start", "mobius", "structure"}:
        if isinstance(options[name], list):
            options[name] = [_complex(entry) for entry in options[name]]
    structure = options.get("structure", "auto")
    if isinstance(structure, list) and len(structure) == 3:
        options["structure"] = Pairing(*structure)
    elif structure == "none":
        options["structure"] = None
    elif structure != "auto":
        raise InputError(f'structure must be "auto", "none" or [a, b, c], not {shown(structure)}.')
    Options.checked(**options)
    return options


def _moves(value: Any) -> tuple[Edit, ...]:
    moves = [table(move) for move in listed(value, 20)]
    if any(move.keys() != {"iterate", "point", "to"} for move in moves):
        raise InputError('Write each move as { iterate = 0, point = 3, to = "1+2i" }.')
    return tuple((_whole(m["iterate"]), _point(m["point"]), _complex(m["to"])) for m in moves)


def _compare(value: Any) -> dict[str, dict[str, Any]]:
    runs = listed(list(table(value).items()), 3)
    return {text(name, 40): _options(options) for name, options in runs}


def _layers(value: Any) -> tuple[str, ...]:
    keys = [layer.key for layer in LAYERS if layer.label]
    return tuple(one_of(key, keys, "layer") for key in listed(value, len(keys)))


def _window(value: Any) -> tuple[float, ...]:
    if len(listed(value, 4)) < 4:
        raise InputError("Expected [left, right, bottom, top].")
    return Viewpoint.checked({"window": [_real(edge) for edge in value]})["window"]


def _grid(value: Any) -> float:
    if not 1e-100 < _real(value) < 1e100:
        raise InputError(f"Expected a positive number such as 0.25, not {shown(value)}.")
    return float(value)


def _bounds(value: Any) -> dict[str, float]:
    for name, bound in table(value).items():
        one_of(name, MEASURES, "measure")
        _real(bound)
    return value


def _choices(value: Any) -> dict[str, dict[str, dict[str, Any]]]:
    groups, taken = {}, set[str]()
    for group, choices in listed(list(table(value).items()), 3):
        entries = listed(list(table(choices).items()), 5)
        if len(entries) < 2 or not all(isinstance(options, dict) for _, options in entries):
            example = 'Order = { Jacobi = { update = "jacobi" }, "Gauss-Seidel" = {} }'
            raise InputError(f"Give each group two or more choices, as in {example}.")
        groups[text(group, 20)] = {text(label, 24): _options(each) for label, each in entries}
        names = {name for _, options in entries for name in options}
        if shared := names & taken:
            raise InputError(f"Two groups set the option {min(shared)!r}.")
        taken |= names
    return groups


def _challenge(value: Any) -> Challenge:
    fields = {}
    for key, entry in table(value).items():
        check = CHALLENGE_KEYS[one_of(key, CHALLENGE_KEYS, "key")]
        try:
            fields[key] = check(entry)
        except InputError as error:
            raise InputError(f"In {key!r}: {error}") from None
    challenge = Challenge(**fields)
    if not (challenge.outcome or challenge.at_most or challenge.at_least):
        raise InputError("Give it a goal: 'outcome', 'at_most' or 'at_least'.")
    if not (challenge.move or challenge.choose):
        raise InputError("Give 'move' or 'choose', or the student can do nothing.")
    if challenge.grid and not challenge.move:
        raise InputError("'grid' needs 'move'.")
    return challenge


_point = partial(_whole, largest=10**6)

CHALLENGE_KEYS: dict[str, Callable[[Any], Any]] = {
    "move": partial(_whole, largest=20),
    "grid": _grid,
    "choose": _choices,
    "outcome": lambda value: one_of(value, OUTCOMES, "outcome"),
    "at": _moment,
    "at_most": _bounds,
    "at_least": _bounds,
    "hint": _caption,
}

KEYS: dict[str, Callable[[Any], Any]] = {
    "title": partial(text, longest=80),
    "question": _caption,
    "caption": _caption,
    "formula": _formula,
    "problem": lambda value: one_of(value, gallery.names(), "gallery problem"),
    "parameters": table,
    "text": partial(text, longest=10_000),
    "options": _options,
    "moves": _moves,
    "compare": _compare,
    "iterate": _moment,
    "play_to": _moment,
    "step_to": _moment,
    "point_by_point": _switch,
    "speed": _speed,
    "layers": _layers,
    "background": lambda value: one_of(value, BACKGROUNDS, "background"),
    "panel": lambda value: one_of(value, list(TOPICS), "panel"),
    "projection": lambda value: one_of(value, list(PROJECTIONS), "projection"),
    "window": _window,
    "z_plane": _switch,
    "z_window": _window,
    "selected": _point,
    "challenge": _challenge,
}
