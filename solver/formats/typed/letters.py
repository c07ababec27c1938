"""Free letters, such as the c of x² + cx + 1, and the values that a caller gives them."""

import re
from collections.abc import Mapping
from typing import Any

from solver.formats.errors import ParseError, quoted
from solver.formats.typed.scalars import Scalar
from solver.model.numbers import exact_number
from solver.support.errors import InputError

_GREEK = "alpha|beta|gamma|delta|epsilon|eps|zeta|eta|theta|kappa|mu|nu|xi|rho|sigma|tau|phi|omega"
# e and I would be taken for Euler's number and the identity.
_LETTER = re.compile(rf"(?![eI]$)(?:[A-Za-zα-ωµ]|{_GREEK})(?:_?[0-9]{{1,3}}|_[A-Za-z])?")
_CALL = re.compile(r"\(\s*+\w++\s*+\)")  # f(x) is no product


class FreeLetterError(ParseError):
    """A mistake that a value for `letter` would mend."""

    letter = ""


def is_letter(name: str, text: str, end: int) -> bool:
    """Whether this name, which ends at `end` of the text, could stand for a number."""
    return bool(_LETTER.fullmatch(name)) and not _CALL.match(text, end)


def as_scalars(values: Mapping[str, Any] | None) -> dict[str, Scalar]:
    if not isinstance(values, Mapping | None):
        raise InputError('values must map each letter to a number, as in {"c": 0.5}.')
    scalars = {}
    for name, given in (values or {}).items():
        what, roundings = f"The value of {quoted(str(name))}", list[Any]()
        number = exact_number(given, what, roundings)
        if roundings:
            raise InputError(f"{what} must be a fraction or a float.")
        (a, p), (b, q) = number.real.as_integer_ratio(), number.imag.as_integer_ratio()
        scalars[name] = Scalar({0: (a * q, b * p)} if a or b else {}, p * q)
    return scalars
