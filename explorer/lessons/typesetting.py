"""TeX as an outline.

Matplotlib's mathtext has no macros, links or styles, and reads no file. The browser gets only
numbers to draw, so a formula can neither inject markup nor load anything.
"""

import re
import threading
from functools import cache, lru_cache
from itertools import accumulate
from typing import Any, NamedTuple

from solver import InputError

LONGEST = 300  # characters
DEEPEST = 6  # the parser recurses, and may backtrack

_EM = 100  # the size at which TextToPath lays out
_LETTERS = {1: "M", 2: "L", 3: "Q", 4: "C", 79: "Z"}  # Matplotlib's path codes, in SVG
# The font's prime is raised already. In \text, an apostrophe stays one.
_PRIME = re.compile(r"(\\text\{[^}]*\})|'|\^\\prime|\^\{\\prime\}")
_LOCK = threading.Lock()


class Outline(NamedTuple):
    tex: str
    path: str  # SVG path data, in hundredths of an em, with the baseline at y = 0
    box: tuple[int, int, int, int]  # left, top, width, height


@lru_cache(maxsize=512)
def outline(tex: str) -> Outline:
    _check(tex)
    from matplotlib.font_manager import FontProperties
    from matplotlib.path import Path

    font = FontProperties(size=_EM, math_fontfamily="stix")
    source = _PRIME.sub(lambda found: found[1] or r"\hspace{0.05}\prime ", tex)
    with _LOCK:
        try:
            vertices, codes = _converter().get_text_path(font, f"${source}$", ismath=True)
        except (ValueError, RuntimeError, ArithmeticError) as error:
            raise InputError(f"“{tex}” cannot be typeset. {_reason(error)}") from None
    if not len(vertices):
        raise InputError(f"“{tex}” draws nothing.")
    shape: Any = Path(vertices, codes)
    ink = shape.vertices[shape.codes != shape.CLOSEPOLY] * (1, -1)
    (left, top), (right, bottom) = ink.min(axis=0) - 2, ink.max(axis=0) + 2
    if not max(right - left, bottom - top) < LONGEST * _EM:
        raise InputError(f"“{tex}” is too large to show.")
    path = "".join(map(_command, shape.iter_segments(simplify=False)))
    return Outline(tex, path, (int(left), int(top), int(right - left) + 1, int(bottom - top) + 1))


def _check(tex: str) -> None:
    if len(tex) > LONGEST:
        raise InputError(f"A line has at most {LONGEST} characters, and this one has {len(tex)}.")
    if "$" in tex or not tex.strip():
        raise InputError("Write some TeX, without dollar signs.")
    marks = tex.replace(r"\left", "{").replace(r"\right", "}")
    if max(accumulate((mark == "{") - (mark == "}") for mark in marks)) > DEEPEST:
        raise InputError(f"Braces and \\left nest at most {DEEPEST} deep.")


def _reason(error: Exception) -> str:
    """The parser's complaint, unless it is a listing of its grammar."""
    found = re.search(r"Exception: (.{1,80}?)(, found|  \(at)", str(error))
    return f"{found[1]}." if found else "Check its braces, and the arguments of its commands."


@cache
def _converter() -> Any:
    from matplotlib.mathtext import MathTextParser
    from matplotlib.textpath import TextToPath

    class OwnParser(MathTextParser):
        _parser = None  # Matplotlib shares one, which an export may be using on another thread

    converter = TextToPath()
    converter.mathtext_parser = OwnParser("path")
    return converter


def _command(segment: tuple[Any, int]) -> str:
    points, letter = segment[0].reshape(-1, 2), _LETTERS[segment[1]]
    return letter if letter == "Z" else letter + " ".join(f"{x:.1f} {-y:.1f}" for x, y in points)
