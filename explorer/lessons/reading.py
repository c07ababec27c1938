"""From the bytes of a TOML file to a Lesson. Nothing in a file names a path or is evaluated."""

import tomllib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import cache
from importlib.resources import files
from typing import Any

from explorer.lessons import values
from explorer.lessons.model import Lesson, Slide
from solver import InputError, gallery

FORMAT = 2
LARGEST_FILE = 100_000  # bytes
MOST_SCENES = 50

_SINCE = {"question": 2, "challenge": 2}  # the format that brought each later key
_NOT_IN_A_CHALLENGE = ("question", "moves", "iterate", "play_to", "step_to")

# A scene that names no problem takes these from the scene before it.
_INHERITED = (
    *("problem", "parameters", "text", "options"),
    *("layers", "projection", "window", "speed"),
)


@contextmanager
def blaming(scene: int, key: str = "") -> Iterator[None]:
    """Put the scene's number, counted from 1, and the key before any message."""
    try:
        yield
    except InputError as error:
        raise InputError(f"Scene {scene}{f', key {key!r}' if key else ''}: {error}") from None


def read(data: bytes) -> Lesson:
    """Check all that is quick to check. `staging.proofread` checks the rest, by trying."""
    document = _document(data)
    version = document.get("format")
    if type(version) is not int or version < 1:
        raise InputError(f"A lesson begins with the line: format = {FORMAT}")
    if version > FORMAT:
        raise InputError(
            f"This lesson has format {version}, and this release reads up to format {FORMAT}. "
            "Upgrade aberth-explorer."
        )
    for key in document:
        values.one_of(key, ("format", "title", "scene"), "top-level key")
    if "title" not in document:
        raise InputError('A lesson needs a title, such as title = "My lesson", before its scenes.')
    try:
        title = values.text(document["title"], 80)
    except InputError as error:
        raise InputError(f"Key 'title': {error}") from None
    scenes = document.get("scene")
    if not isinstance(scenes, list) or not 0 < len(scenes) <= MOST_SCENES:
        raise InputError(f"A lesson has from 1 to {MOST_SCENES} scenes, each headed [[scene]].")
    slides: list[Slide] = []
    for number, scene in enumerate(scenes, 1):
        slides.append(_slide(number, scene, slides[-1] if slides else None, version))
    return Lesson(title, tuple(slides))


def _document(data: bytes) -> dict[str, Any]:
    if len(data) > LARGEST_FILE:
        raise InputError(f"A lesson file has at most {LARGEST_FILE // 1000} kB.")
    try:
        return tomllib.loads(data.decode("utf-8-sig"))
    except UnicodeDecodeError:
        raise InputError("A lesson is a TOML text file, saved as UTF-8.") from None
    except RecursionError:
        raise InputError("This is not a lesson: its brackets nest too deeply.") from None
    except ValueError as error:
        hint = " Put TeX in 'single quotes', which keep backslashes." if "\\" in str(error) else ""
        raise InputError(f"This is not valid TOML: {error}.{hint}") from None


def _slide(number: int, scene: Any, before: Slide | None, version: int) -> Slide:
    with blaming(number):
        for key in values.table(scene):
            values.one_of(key, values.KEYS, "key")
            if _SINCE.get(key, 1) > version:
                raise InputError(f"The key {key!r} needs format = {_SINCE[key]} at the top.")
        if "title" not in scene:
            raise InputError("The key 'title' is missing.")
        exclusive = [("challenge", key) for key in _NOT_IN_A_CHALLENGE]
        for first, second in (("problem", "text"), ("play_to", "step_to"), *exclusive):
            if first in scene and second in scene:
                raise InputError(f"Give {first!r} or {second!r}, not both.")
        fields = {}
        if not scene.keys() & {"problem", "text"}:
            if before is None:
                raise InputError("Give 'problem', a name in the gallery, or 'text', a polynomial.")
            fields = {key: getattr(before, key) for key in _INHERITED}
            if "projection" in scene:
                fields["window"] = None  # it was in other coordinates
    for key, value in scene.items():
        with blaming(number, key):
            fields[key] = values.KEYS[key](value)
    slide = Slide(**fields)
    _check_together(number, slide)
    return slide


def _check_together(number: int, slide: Slide) -> None:
    with blaming(number, "parameters"):
        for name, value in slide.parameters.items():
            if not slide.problem:
                raise InputError("Only a gallery problem has parameters.")
            gallery.entry(slide.problem).parameter(name).checked(value, slide.problem)
    for key in ("play_to", "step_to"):
        last = getattr(slide, key)
        with blaming(number, key):
            if isinstance(last, int) and isinstance(slide.iterate, int) and last <= slide.iterate:
                raise InputError(f"It must come after 'iterate', which is {slide.iterate}.")
    with blaming(number, "point_by_point"):
        if slide.point_by_point and slide.step_to is None:
            raise InputError("It needs 'step_to'.")
    with blaming(number, "window"):
        if slide.window and not slide.projection:
            raise InputError("Give 'projection' too, which says what its numbers mean.")


@cache
def _course() -> dict[str, bytes]:
    """The shipped files by name, in order. They are called 1-name.toml, 2-name.toml and so on."""
    found = sorted((files("explorer.lessons") / "course").iterdir(), key=lambda file: file.name)
    return {
        file.name.removesuffix(".toml").partition("-")[2]: file.read_bytes()
        for file in found
        if file.name.endswith(".toml")
    }


@cache
def titles() -> dict[str, str]:
    return {name: _document(data)["title"] for name, data in _course().items()}


@cache
def built_in(name: str) -> Lesson:
    return replace(read(_course()[values.one_of(name, _course(), "lesson")]), name=name)
