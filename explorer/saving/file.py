"""The saved exploration: one JSON document."""

import base64
import binascii
import json
import math
import zlib
from collections.abc import Mapping
from contextlib import suppress
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from explorer.runs.problem import LARGEST_SIZE, LIMITS, Problem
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
from explorer.saving.view import read_view
from solver import InputError, MatrixPolynomial, gallery
from solver.formats.errors import in_file, printable
from solver.model.coefficients import as_stack
from solver.support.limits import LimitError, byte_count

FORMAT, VERSION = "aberth-exploration", 3
_DENSE_VERSION = 2  # version 3 is written only for a band that is too long to be saved in full
LARGEST_FILE = 400_000_000  # bytes; the largest problem of the dashboard fits, uncompressed
MOST_VALUES = 1_000_000
_TYPES = {"float64": "<f8", "complex128": "<c16"}
_INDEX = "<u4"
_HEAD = 2**21  # bytes in which the name of the format is sought
_ENCODINGS = ("utf-8", "utf-16-le", "utf-32-le")


def dumps(exploration: Exploration) -> bytes:
    problem = exploration.problem
    stack, is_listed = problem.polynomial._stack, problem.polynomial.size > LARGEST_SIZE
    places, coefficients = stack.nonzeros() if is_listed else (np.zeros(0), stack.full().doubles)
    listing = {"entries": len(coefficients), "places": _packed(places, _INDEX)} if is_listed else {}
    document = {
        "format": FORMAT,
        "version": VERSION if is_listed else _DENSE_VERSION,
        "options": plain_options(exploration.options),
        "edits": plain_edits(exploration.edits),
        "pins": plain_pins(exploration.pins),
        "cursor": exploration.cursor,
        "view": dict(exploration.view),
        "problem": {
            "title": problem.title,
            "gallery": problem.gallery_name,
            "parameters": dict(problem.parameters),
            **(
                {}
                if problem.text is None
                else {"text": problem.text, "order": problem.order, "read_as": problem.read_as}
            ),
            "notices": list(problem.polynomial.notices),
            "size": problem.polynomial.size,
            "degree": problem.polynomial.degree,
            "type": coefficients.dtype.name,
            **listing,
            "coefficients": _packed(coefficients, _TYPES[coefficients.dtype.name]),
            "exact": base64.b64encode(exact.packed(problem.polynomial.exact_entries)).decode(),
        },
    }
    _read_run(document, problem)  # never write what could not be opened
    return (json.dumps(document, indent=1, allow_nan=False) + "\n").encode()


def _packed(array: np.ndarray, kind: str) -> str:
    return base64.b64encode(zlib.compress(array.astype(kind, copy=False).tobytes())).decode()


def is_saved(data: bytes) -> bool:
    """Whether this is an exploration, or what is left of one, in any Unicode encoding."""
    head = data[:_HEAD]
    return any(f'"{FORMAT}"'.encode(encoding).rstrip(b"\0") in head for encoding in _ENCODINGS)


def is_saved_at(path: str | Path) -> bool:
    try:
        file = Path(path).expanduser()
        if not file.is_file():  # a pipe can be read only once
            return False
        with file.open("rb") as stream:
            return is_saved(stream.read(_HEAD))
    except (OSError, ValueError, RuntimeError):
        return False


def read(path: str | Path) -> Exploration:
    """For whoever is at this computer. A visitor's input must never get here."""
    with in_file(Path(path).name):
        try:
            with Path(path).expanduser().open("rb") as stream:
                if (size := stream.seek(0, 2)) > LARGEST_FILE:
                    raise LimitError(f"It is over the limit of {byte_count(LARGEST_FILE)}.")
                stream.seek(0)
                return loads(stream.read(size))
        except OSError as error:
            raise InputError(f"It cannot be read: {error.strerror or error}.") from error


def loads(data: bytes) -> Exploration:
    document = _parsed(data)
    if not isinstance(document, dict) or document.get("format") != FORMAT:
        raise InputError("This is not a saved exploration.")
    version = document.get("version")
    if type(version) is int and version > VERSION:
        raise InputError(
            f"This exploration was saved in format version {min(version, 10**9)}, and this "
            f"release reads up to version {VERSION}. Upgrade aberth-explorer to open it."
        )
    try:
        if type(version) is not int or version < 1:
            raise InputError("It has no valid version number.")
        return _read_run(document, _read_problem(_member(document, "problem", dict)))
    except LimitError:
        raise
    except InputError as error:
        raise InputError(f"The saved exploration is damaged. {error}") from None


def _parsed(data: bytes) -> Any:
    # Each value takes far more memory parsed than written. Base64 has none of these signs.
    if sum(map(data.count, (b",", b"[", b"{"))) > MOST_VALUES:
        raise LimitError(f"A saved exploration may hold at most {MOST_VALUES:,} values.")
    try:
        return json.loads(data, parse_float=_number)
    except json.JSONDecodeError as error:
        cause = f"line {error.lineno}, column {error.colno}: {error.msg.removesuffix(' at')}"
    except UnicodeError:
        cause = "it is not Unicode text"
    except (ValueError, RecursionError):
        cause = "a number is too long, or brackets are nested too deeply"
    raise InputError(f"The saved exploration is damaged or cut short ({cause}).")


def _number(text: str) -> float:
    """Some JSON tools write a whole number as 2.0."""
    number = float(text)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _member(parent: Mapping[str, Any], name: str, kind: type, default: Any = None) -> Any:
    value = default if parent.get(name) is None else parent[name]
    if not isinstance(value, kind):
        raise InputError(f"Its entry “{name}” is missing, or of the wrong kind.")
    return value


def _read_run(document: Mapping[str, Any], problem: Problem) -> Exploration:
    return Exploration(
        problem,
        read_options(_member(document, "options", dict)),
        read_edits(_member(document, "edits", list)),
        read_pins(_member(document, "pins", list)),
        read_count("The cursor", document.get("cursor")),
        read_view(_member(document, "view", dict)),
    )


def _read_problem(entry: Mapping[str, Any]) -> Problem:
    notices = [printable(str(text)[:1000]) for text in _member(entry, "notices", list, [])[:50]]
    stack, changes = as_stack(_read_coefficients(entry), LIMITS, exact_entries=_read_exact(entry))
    polynomial = MatrixPolynomial(stack, notices=(*notices, *changes))
    title = printable(_member(entry, "title", str, "")[:200]) or Problem.title
    name, parameters = _member(entry, "gallery", str, ""), _member(entry, "parameters", dict, {})
    text, order, read_as = (_member(entry, key, str, "") for key in ("text", "order", "read_as"))
    # The saved coefficients rule. A name or a text is kept only if it still gives just these.
    with suppress(InputError):
        if (
            text
            and (
                typed := Problem.from_text(text, order or None, read_as or None, parameters)
            ).polynomial
            == polynomial
        ):
            return replace(typed, title=title)
        if gallery.problem(name, **parameters) == polynomial:
            return Problem(polynomial, title, name, parameters)
    return Problem(polynomial, title)


def _read_exact(entry: Mapping[str, Any]) -> exact.Entries:
    """Version 1 has none, and so opens as the doubles that it holds."""
    text = _member(entry, "exact", str, "")
    try:
        return exact.unpacked(base64.b64decode(text, validate=True)) if text else {}
    except binascii.Error:
        raise InputError("Its exact coefficients cannot be read.") from None


def _read_coefficients(entry: Mapping[str, Any]) -> Any:
    size, degree = (read_count(f"The {name}", entry.get(name)) for name in ("size", "degree"))
    if not size or not degree or _member(entry, "type", str) not in _TYPES:
        raise InputError("The size, degree or type of its coefficients is not valid.")
    kind = np.dtype(_TYPES[entry["type"]])
    if "entries" in entry:
        return _read_listed(entry, size, degree, kind)
    LIMITS.check(size, degree, kind.itemsize)
    return _unpacked(entry, "coefficients", kind, (degree + 1, size, size))


def _read_listed(entry: Mapping[str, Any], size: int, degree: int, kind: np.dtype) -> list[Any]:
    """The nonzeros, with the powers, rows and columns at which they stand."""
    from scipy.sparse import coo_array

    count = read_count("The number of entries", entry["entries"])
    LIMITS.check_sparse(size, degree, kind.itemsize, width=count // (size * (degree + 1)))
    powers, *places = _unpacked(entry, "places", np.dtype(_INDEX), (3, count))
    values = _unpacked(entry, "coefficients", kind, (count,))
    if size <= LARGEST_SIZE or powers.max(initial=0) > degree or np.max(places, initial=0) >= size:
        raise InputError(f"Its places are not those of a band of size {size} and degree {degree}.")
    return [
        coo_array((values[powers == j], [at[powers == j] for at in places]), shape=(size, size))
        for j in range(degree + 1)
    ]


def _unpacked(entry: Mapping[str, Any], name: str, kind: np.dtype, shape: tuple[int, ...]) -> Any:
    expected, unpacker = math.prod(shape) * kind.itemsize, zlib.decompressobj()
    text = _member(entry, name, str)
    try:
        raw = unpacker.decompress(base64.b64decode(text, validate=True), expected + 1)
    except (ValueError, zlib.error):
        raise InputError(f"Its {name} do not match their checksum.") from None
    if len(raw) != expected or not unpacker.eof:
        raise InputError(
            f"Its {name} are not those of size {entry['size']} and degree {entry['degree']}."
        )
    return np.frombuffer(raw, kind).reshape(shape)
