"""JSON: named matrices, or nested lists. Decimals are prints of doubles."""

import json
import math
import re
from typing import Any

import numpy as np

from solver.formats.arrays.dense import Number, as_array, combined
from solver.formats.errors import ParseError, quoted, shown_name
from solver.formats.layouts import columns
from solver.formats.layouts.grid import Grid
from solver.formats.naming import is_list_name, names_coefficient
from solver.formats.numerals import NONZERO, Numerals, parse_number
from solver.formats.text import BANNER_REACH
from solver.formats.text.table_rows import skipped_notice
from solver.formats.variables import (
    MAX_NESTING,
    Array,
    Budget,
    Cell,
    Contents,
    Doubt,
    Unusable,
    Variable,
)
from solver.model.coefficients import EXACT_INTEGERS
from solver.support.errors import InputError

# A title may come first, but nothing that could start a list or an assignment.
TITLE = r"(?:[^\[{=\n]*+\n)*?\s*+"
WITH_STRINGS = re.compile(TITLE + r'(?=\{\s*+"|\[[-+\d\s\[\],.eE]*+(?:\{\s*+"|"[-+.(\d]))')
ANY_LIST = re.compile(TITLE + r"(?=\[[-+\d\s\[\],.eE]*+\Z)")
FILE_NAME = re.compile(r"\.json(\.gz)?$", re.IGNORECASE)
PART_NAMES = (("real", "imag"), ("re", "im"), ("real", "imaginary"))
MAX_AXES = 4  # powers, rows, columns, and real and imaginary parts
VALUE_BYTES = 32  # of a parsed number or an empty list, roughly


def matches(text: str, name: str = "") -> bool:
    """A list of plain numbers is typed text too, and exact as that: only its name tells."""
    if WITH_STRINGS.match(text, 0, BANNER_REACH):
        return True
    return bool(FILE_NAME.search(name) and ANY_LIST.match(text, 0, BANNER_REACH))


def read(text: str, budget: Budget) -> Contents:
    budget.spend(VALUE_BYTES * (text.count(",") + text.count("[") + text.count("{")))
    start = min(at for at in (text.find("["), text.find("{")) if at >= 0)
    reader = _Reader(text, budget)
    decoder = json.JSONDecoder(
        parse_float=reader.number, parse_int=reader.number, object_pairs_hook=_without_repeats
    )
    try:
        document, end = decoder.raw_decode(text, start)
    except json.JSONDecodeError as error:
        raise ParseError.at(text, error.pos, f"This is not valid JSON: {error.msg}.") from None
    except RecursionError:
        raise InputError("The JSON is nested too deeply.") from None
    if more := re.compile(r"[\[\]{}]|^[ \t]*+[-+,.\d]", re.MULTILINE).search(text[end:]):
        reason = "More data follows the JSON value. Put all of it in one list or object."
        raise ParseError.at(text, end + more.start(), reason)
    if isinstance(document, dict) and document.get("format") == "aberth-exploration":
        raise InputError("This is a saved exploration. Open it with `aberth` or `aberth export`.")
    variables = reader.variables("", document, 0)
    if len({variable.name for variable in variables}) < len(variables):
        raise InputError("Two values in the JSON have the same name. Give each its own.")
    kept, pending = [], []
    for variable in variables:
        doubt = _doubt(variable, len(variables) == 1, budget)
        pending += [doubt] if doubt else []
        kept += [] if doubt else [variable]
    around = [line.strip() for part in (text[:start], text[end:]) for line in part.split("\n")]
    notices = (*skipped_notice(around), *reader.notices)
    return Contents("JSON", tuple(kept), notices, pending=tuple(pending))


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    values: dict[str, Any] = {}
    for key, value in pairs:
        if key in values:
            raise InputError(f"The JSON gives {quoted(key)} twice. Give each value its own name.")
        values[key] = value
    return values


def _doubt(variable: Variable, is_alone: bool, budget: Budget) -> Doubt | None:
    """JSON has no complex or sparse type, so a list of lists is as open as a table."""
    name = variable.name
    if not isinstance(variable, Array) or len(variable.shape) != 2 or min(variable.shape) < 2:
        return None
    if not (is_alone or is_list_name(name) or names_coefficient(name)):
        return None
    return columns.doubt_about(Grid(variable.read(), name), budget)


class _Reader:
    def __init__(self, text: str, budget: Budget) -> None:
        self.text, self.budget = text, budget
        self.numerals = Numerals(text)
        self.notices: list[str] = []

    def number(self, token: str) -> Number:
        value = float(token)
        is_whole = abs(value) >= EXACT_INTEGERS and token.lstrip("-").isdigit()
        is_lost = math.isinf(value) or (not value and NONZERO.match(token))
        return self._read(token) if is_whole or is_lost else value

    def _read(self, token: str) -> Number:
        try:
            return self.numerals.read_one(token, 0)
        except ParseError as error:
            raise ParseError.at(self.text, max(self.text.find(token), 0), error.reason) from None

    def variables(self, name: str, value: Any, depth: int) -> list[Variable]:
        self.budget.count_variables()
        if depth > MAX_NESTING:
            return [Unusable(name, "nested too deeply")]
        if (array := self._array(value, MAX_AXES)) is not None:
            return [self._variable(name, array)]
        if isinstance(value, dict):
            prefix, fields = f"{name}." if name else "", dict(value)
            for keys in PART_NAMES:
                if keys[0] in fields and keys[1] in fields and len(fields) > len(keys):
                    fields["+".join(keys)] = {key: fields.pop(key) for key in keys}
            if _parts(fields) is None:
                nested = (self.variables(prefix + k, v, depth + 1) for k, v in fields.items())
                return [variable for variables in nested for variable in variables]
        elif not isinstance(value, list):
            return [Unusable(name, "text" if isinstance(value, str) else "not a number")]
        elif (cell := self._cell(name, value)) is not None:
            return [cell]
        what = "an empty list" if not value else "not numbers in rows of one length"
        if value and (names_coefficient(name) or is_list_name(name)):
            raise InputError(f"{shown_name(name)} is {what}. Correct it, or take it out.")
        return [Unusable(name, what)]

    def _cell(self, name: str, items: list[Any]) -> Cell | None:
        """Matrices of several sizes, or with 0 for one of them."""
        self.budget.count_variables(len(items))
        arrays: list[Variable] = []
        for index, item in enumerate(items):
            array = self._array(item, MAX_AXES - 1)
            if array is None or array.ndim == 1:
                return None
            arrays.append(self._variable(f"{name}[{index}]", array))
        return Cell(name, tuple(arrays)) if arrays else None

    def _variable(self, name: str, array: np.ndarray) -> Variable:
        is_matrix = array.ndim == 3 and array.shape[0] == array.shape[1] and names_coefficient(name)
        if array.shape[-1:] == (2,) and (is_matrix or array.ndim == MAX_AXES):
            subject = shown_name(name) or "the list"
            self.notices.append(f"The pairs in {subject} were read as real and imaginary parts.")
            array = combined(array[..., 0], array[..., 1])
        return Array.of(name, array.reshape(array.shape or (1, 1)))

    def _array(self, value: Any, axes: int) -> np.ndarray | None:
        """The numbers, if they fill an array of so many axes at most."""
        if isinstance(value, dict):
            parts = [
                self._array(part, axes)
                for part in _parts(value) or ()
                if not isinstance(part, dict)
            ]
            if len(parts) != 2 or parts[0] is None or parts[1] is None:
                return None
            return combined(parts[0], parts[1]) if parts[0].shape == parts[1].shape else None
        if isinstance(value, str):
            token = value.strip() if "(" in value else value.strip().replace(",", ".")
            is_number = parse_number(token) is not None and not re.fullmatch(r"-?\d+,\d{3}", value)
            return (
                as_array([self._read(token)]).reshape(())
                if is_number and re.search(r"\d", token)
                else None
            )
        if not isinstance(value, list):
            if isinstance(value, float) and not math.isfinite(value):
                return None
            return (
                None if value is None or isinstance(value, bool) else as_array([value]).reshape(())
            )
        if not value or not axes:
            return None
        if all(type(item) is float for item in value):
            return np.array(value)
        items: list[np.ndarray] = []
        for item in value:
            array = self._array(item, axes - 1)
            if array is None or (items and array.shape != items[0].shape):
                return None
            items.append(array)
        return np.stack(items)


def _parts(value: dict[str, Any]) -> list[Any] | None:
    """The real and the imaginary part, if the object holds those and nothing else."""
    keys = next((keys for keys in PART_NAMES if value.keys() == set(keys)), None)
    return None if keys is None else [value[key] for key in keys]
