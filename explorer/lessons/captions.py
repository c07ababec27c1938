"""A caption is text with $TeX$ and {facts} in it. The facts are computed from the scene's run."""

import re
from collections.abc import Callable

import numpy as np

from explorer.base.wording import number
from explorer.lessons.typesetting import Outline, outline
from solver import EhrlichAberth, InputError, Iterate
from solver.support.digits import rounded_up

MOST_FORMULAS = 20


def _bound(values: np.ndarray) -> str:
    """The largest, rounded up, so that "at most" stays true."""
    return number(rounded_up(np.max(values, initial=0)))


# Each is given the run, and the iterate at which the scene ends.
FACTS: dict[str, Callable[[EhrlichAberth, Iterate], int | str]] = {
    "points": lambda run, at: len(at.points),
    "circles": lambda run, at: sum(circle.count > 0 for circle in run.circles),
    "zeros": lambda run, at: run.deflation.zeros,
    "infinite": lambda run, at: run.deflation.infinite,
    "iterations": lambda run, at: at.index,
    "evaluations": lambda run, at: at.evaluations,
    "moving": lambda run, at: int(at.moving.sum()),
    "isolated": lambda run, at: int((at.cluster_sizes == 1).sum()),
    "radius": lambda run, at: _bound(at.radii),
    "backward_error": lambda run, at: _bound(at.backward_errors),
}

_MARKUP = re.compile(r"(\\[${]|\$[^$]+\$|\{[\w.]+\})")


def fill(
    caption: str, run: EhrlichAberth, at: Iterate, other: EhrlichAberth | None = None
) -> list[str | Outline]:
    """{other.iterations} and the like are about the end of the `other` run."""

    def fact(name: str) -> str:
        own = name.removeprefix("other.")
        if own not in FACTS:
            known = ", ".join(f"{{{name}}}" for name in FACTS)
            raise InputError(f"There is no fact {{{name}}}. There are {known}. \\{{ gives a brace.")
        if own == name:
            value = FACTS[own](run, at)
        elif other:
            value = FACTS[own](other, other.current)
        else:
            raise InputError(f"{{{name}}} needs a run in 'compare'.")
        return value if isinstance(value, str) else f"{value:,}"

    return _pieces(caption, fact)


def _pieces(caption: str, fact: Callable[[str], str]) -> list[str | Outline]:
    pieces: list[str | Outline] = []
    parts = _MARKUP.split(caption)
    if sum(part.startswith("$") for part in parts) > MOST_FORMULAS:
        raise InputError(f"A caption holds at most {MOST_FORMULAS} formulas.")
    for position, part in enumerate(parts):
        if position % 2 == 0:
            if "$" in part:
                raise InputError("A $ is not closed. Write \\$ for the sign itself.")
            pieces.append(part)
        elif part.startswith("\\"):
            pieces.append(part[1:])
        elif part.startswith("$"):
            pieces.append(outline(part[1:-1]))
        else:
            pieces.append(fact(part[1:-1]))
    return pieces
