"""Typed text whose free letters become sliders."""

import math
from collections.abc import Callable, Mapping
from fractions import Fraction
from typing import Any

from solver import InputError
from solver.formats import AmbiguousOrderError, AmbiguousReadingError, ParseError, Reading
from solver.formats.errors import quoted
from solver.formats.typed.letters import FreeLetterError
from solver.gallery import Parameter

MOST_LETTERS = 8
FIRST_VALUE, REACH = 1.0, 5.0
LARGEST = 1e300


def with_letters(
    read: Callable[..., Reading], values: Mapping[str, Any]
) -> tuple[Reading, dict[str, float]]:
    """`read` is `parse` but for its values. Letters are added as it asks for them."""
    found, first = dict[str, float](), None
    while True:
        try:
            # A slider's 0.3 means what a typed 0.3 does.
            return read(values={k: Fraction(repr(v)) for k, v in found.items()}), found
        except FreeLetterError as error:
            if len(found) == MOST_LETTERS or error.letter in found:
                raise
            first = first or error
            found[error.letter] = _checked(error.letter, values.get(error.letter, FIRST_VALUE))
        except (ParseError, AmbiguousOrderError, AmbiguousReadingError):
            raise
        except InputError:
            # Such as y² − 2, where the letter was meant for the variable.
            if first and found.keys().isdisjoint(values):
                raise first from None
            raise


def _checked(letter: str, value: Any) -> float:
    return Parameter(letter, FIRST_VALUE, -LARGEST, LARGEST, "").checked(value, "the text")


def variable(letter: str, value: float) -> Parameter:
    """Its range grows by tens, to hold a value that was typed."""
    reach = REACH * 10.0 ** math.ceil(math.log10(max(abs(value) / REACH, 1)))
    hint = f"{quoted(letter)} in the text. Type a larger value to widen the range."
    return Parameter(letter, FIRST_VALUE, -reach, reach, hint)
