"""Runs that are kept for comparison, and the names that tell runs apart."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from explorer.base.wording import number
from explorer.geometry import Scene
from explorer.runs.problem import Problem
from explorer.runs.track import Edit, Track
from solver import EhrlichAberth, InputError
from solver.planning.starts import GIVEN, STARTS

MOST_PINS = 4
LONGEST_NAME = 60
BEFORE_DRAG = "before the drag"

SavedPin = tuple[str, Mapping[str, Any], Iterable[Edit]]  # name, options, edits

_PHRASES = {
    ("update", "jacobi"): "Jacobi",
    ("structure", None): "unstructured",
    ("variant", "naive"): "naive pairs",
    ("stop", "condition"): "condition stop",
    ("stop", "backward-error"): "backward-error stop",
    ("polish", False): "unpolished",
    ("deflate", False): "undeflated",
}


@dataclass(frozen=True, eq=False)
class Pin:
    name: str
    track: Track

    @property
    def options(self) -> dict[str, Any]:
        return self.track.run.options.changed()

    @property
    def edits(self) -> tuple[Edit, ...]:
        return self.track.run.edits


def describe(run: EhrlichAberth) -> str:
    """The start, and whatever else differs from the defaults: "Jensen starts, Jacobi"."""
    options = run.options.changed()
    asked = options.pop("start", "polygon")
    start = STARTS[asked] if isinstance(asked, str) else GIVEN
    circle = f"circle of radius {number(options.get('radius', 1.0))}"
    parts = [circle if start.takes_radius else f"{start.adjective} starts"]
    options.pop("radius", None)
    for name, value in options.items():
        label = name.replace("_", " ")
        if name == "mobius" or (name == "structure" and value is not None):
            parts.append("Möbius map" if name == "mobius" else "declared pairing")
        elif name == "rule":
            parts.append(run.rule.label)
        elif isinstance(value, float):
            parts.append(f"{label} {number(value)}")
        else:
            parts.append(_PHRASES.get((name, value), f"{label} {value}"))
    return ", ".join(parts + ["dragged"] * bool(run.edits))


def with_pin(pins: Sequence[Pin], track: Track, name: str = "") -> tuple[Pin, ...]:
    """The pins and this run. A name that is given replaces its last bearer; the oldest may go."""
    if any(pin.track is track for pin in pins):
        return tuple(pins)
    kept = [pin for pin in pins if pin.name != name][1 - MOST_PINS :]
    stem = name or describe(track.run)[: LONGEST_NAME - 4]
    names = (stem, *(f"{stem} ({count})" for count in range(2, MOST_PINS + 1)))
    return *kept, Pin(next(n for n in names if all(n != pin.name for pin in kept)), track)


def restored(problem: Problem, saved: Iterable[SavedPin]) -> tuple[Pin, ...]:
    entries = list(saved)
    if len(entries) > MOST_PINS:
        raise InputError(f"At most {MOST_PINS} runs can be pinned, not {len(entries)}.")
    return tuple(
        Pin(str(name)[:LONGEST_NAME], Track.replay(problem, options, edits))
        for name, options, edits in entries
    )


def in_step(
    track: Track, pins: Sequence[Pin], index: float, turn: int = 0, seconds: float = float("inf")
) -> Scene:
    """The scene at `index`, with each pinned run at the same iteration or at its own end."""
    others = [pin for pin in pins if pin.track is not track]
    tracks = [track, *(pin.track for pin in others)]
    for each in tracks:
        each.advance(index, seconds / len(tracks))
    index = min([index, *(t.extent.last for t in tracks if not t.extent.done)])
    rivals = tuple((pin.name, pin.track.scene(index, disks=False)) for pin in others)
    return replace(track.scene(index, turn=turn), rivals=rivals)
