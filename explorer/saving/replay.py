"""Replaying a link or a file before the store takes it, so that it cannot hold up a server."""

import threading
import time
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from explorer.runs.problem import Problem
from explorer.runs.track import Edit, Track
from explorer.saving.exploration import Exploration, Pinned
from solver import InputError
from solver.formats.errors import quoted
from solver.support.cancellation import Cancelled, cancelled_by

PATIENCE = 20.0  # seconds for replaying all the drags of one exploration
_TOO_SLOW = "Replaying takes too long here. Open a saved file with `aberth FILE`."


def runnable(exploration: Exploration) -> Exploration:
    """The same, with a complaint in place of each part that cannot be run."""
    deadline = time.monotonic() + PATIENCE
    problem, complaints = exploration.problem, list(exploration.complaints)
    options, edits, pins = exploration.options, exploration.edits, list[Pinned]()
    if options or edits:
        try:
            track = Track.replay(problem, options)
        except InputError:
            options = _workable(problem, options, complaints)
            track = Track.replay(problem, options)
        try:
            _drag(track, edits, deadline)
        except InputError as error:
            complaints.append(f"The dragged points were left out. {error}")
            edits = ()
    for pin in exploration.pins:
        try:
            _check_time(deadline)
            _drag(Track.replay(problem, pin.options), pin.edits, deadline)
            pins.append(pin)
        except InputError as error:
            complaints.append(f"The pinned run {quoted(pin.name)} was left out. {error}")
    return replace(
        exploration, options=options, edits=edits, pins=tuple(pins), complaints=tuple(complaints)
    )


def _workable(problem: Problem, options: Mapping[str, Any], complaints: list[str]) -> dict:
    kept: dict[str, Any] = {}
    # How many starting points it takes depends on the other options, so they come last.
    for name in sorted(options, key=lambda name: name == "start"):
        try:
            Track.replay(problem, kept | {name: options[name]})
            kept[name] = options[name]
        except InputError as error:
            complaints.append(f"The option {name} was left out. {error}")
    return kept


def _drag(track: Track, edits: tuple[Edit, ...], deadline: float) -> None:
    late = threading.Event()  # a single sweep can outlast the deadline
    timer = threading.Timer(deadline - time.monotonic(), late.set)
    timer.start()
    try:
        with cancelled_by(late):
            for index, point, position in edits:
                track.advance(index, deadline - time.monotonic())
                _check_time(deadline)
                track = track.dragged(index, point, position)
    except Cancelled:
        raise InputError(_TOO_SLOW) from None
    finally:
        timer.cancel()


def _check_time(deadline: float) -> None:
    if time.monotonic() >= deadline:
        raise InputError(_TOO_SLOW)
