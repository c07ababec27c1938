"""Whether a run meets a challenge, and what was seen."""

import math
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple

import numpy as np

from explorer.base.wording import counted, number
from explorer.lessons.model import Challenge
from explorer.runs.problem import Problem
from solver import EhrlichAberth, Iterate, Status
from solver.planning.options import Options
from solver.planning.status import is_under_way
from solver.support.digits import rounded_up


class Verdict(NamedTuple):
    met: bool
    text: str


def _digits(at: Iterate) -> int:
    sought = at.codes != Status.KNOWN
    with np.errstate(all="ignore"):
        worst = np.max(at.error_bounds[sought] / abs(at.points[sought]), initial=1e-17)
    return math.floor(-math.log10(worst)) if worst < 1 else 0


# What a goal may bound, and its name in a verdict.
MEASURES: dict[str, tuple[str, Callable[[Iterate], float]]] = {
    "iterations": ("Iterations", lambda at: at.index),
    "evaluations": ("Evaluations", lambda at: at.evaluations),
    "moving": ("Points still moving", lambda at: _active(at)),
    "isolated": ("Isolated disks", lambda at: int((at.cluster_sizes == 1).sum())),
    "radius": ("Largest radius", lambda at: np.max(at.radii, initial=0)),
    "backward_error": ("Largest backward error", lambda at: np.max(at.backward_errors, initial=0)),
    "digits": ("Digits that the disks assure", _digits),
    "bits": ("Bits of precision", lambda at: at.bits),
}


def same_problem(one: Problem, other: Problem) -> bool:
    """A reload builds the problem anew, so it need not be the same object."""
    return one is other or (
        (one.gallery_name, one.text, one.values) == (other.gallery_name, other.text, other.values)
        and one.polynomial == other.polynomial
    )


def picked(
    challenge: Challenge, written: Mapping[str, Any], options: Mapping[str, Any]
) -> dict[str, str]:
    """In each group, the choice that these options follow, if there is one."""
    picks: dict[str, str] = {}
    for group, choices in challenge.choose.items():
        names = {name for changes in choices.values() for name in changes}
        usual = {name: value for name, value in options.items() if name not in names}
        usual |= {name: written[name] for name in names & written.keys()}
        for label, changes in choices.items():
            if _same_options({**usual, **changes}, options):
                picks.setdefault(group, label)
    return picks


def with_picks(
    challenge: Challenge, written: Mapping[str, Any], picks: Mapping[str, str]
) -> dict[str, Any]:
    """The scene's options, with these choices made."""
    options = dict(written)
    for group, label in picks.items():
        options |= challenge.choose[group][label]
    return options


def _same_options(one: Mapping[str, Any], other: Mapping[str, Any]) -> bool:
    a, b = (Options.checked(**each).changed() for each in (one, other))
    return a.keys() == b.keys() and all(np.array_equal(a[name], b[name]) for name in a)


def foul(challenge: Challenge, written: Mapping[str, Any], run: EhrlichAberth) -> str:
    """Which rule this run of the right problem breaks, if any."""
    options = run.options.changed()
    allowed = with_picks(challenge, written, picked(challenge, written, options))
    if not _same_options(allowed, options):
        return "An option was changed that this challenge does not offer."
    if any(index for index, _, _ in run.edits):
        return "A point was moved after the start."
    if len({point for _, point, _ in run.edits}) > challenge.move:
        most = f"Only {counted(challenge.move, 'start')}" if challenge.move else "No start"
        return f"{most} may be moved."
    return ""


def verdict(
    challenge: Challenge, run: EhrlichAberth, at: Iterate, found: Iterate | None
) -> Verdict:
    """`at` is the iterate that the challenge names, and `found` the end of a survey."""
    met, sentences = True, []
    if challenge.outcome:
        assert found is not None
        met, seen = OUTCOMES[challenge.outcome](run, at, found)
        if not met:
            return Verdict(False, seen)
        sentences += [seen] * bool(seen)
    for side, bounds in (("most", challenge.at_most), ("least", challenge.at_least)):
        for name, bound in bounds.items():
            label, measure = MEASURES[name]
            value = measure(at)
            holds = bool(value <= bound if side == "most" else value >= bound)
            written = f"{value:,}" if isinstance(value, int) else number(rounded_up(value))
            goal = f"{bound:,}" if isinstance(bound, int) else number(bound)
            sentences.append(f"{label}: {written}{'' if holds else f' (goal: at {side} {goal})'}.")
            met &= holds
    return Verdict(met, " ".join(sentences) or "The run finds every eigenvalue.")


def _active(at: Iterate) -> int:
    return int(is_under_way(at.codes).sum())


def _unfinished(at: Iterate) -> str:
    active = _active(at)
    moving = f"{counted(active, 'point')} {'is' if active == 1 else 'are'} still moving"
    return f"After {counted(at.index, 'iteration')}, {moving}."


def _solved(run: EhrlichAberth, at: Iterate, found: Iterate) -> tuple[bool, str]:
    """Stopping is not enough: under Newton's rule, two points may stop at one eigenvalue."""
    if _active(at):
        return False, _unfinished(at)
    groups = found.clusters
    nearest = [groups[np.argmin(abs(found.points - x))] for x in at.points if len(groups)]
    wanted = np.bincount(groups)
    missed = (wanted - np.bincount(np.array(nearest, int), minlength=len(wanted))).clip(0).sum()
    if missed:
        return False, f"The run ends, but misses {counted(int(missed), 'eigenvalue')}."
    return True, ""


def _endless(run: EhrlichAberth, at: Iterate, found: Iterate) -> tuple[bool, str]:
    """Reaching the limit proves nothing. A cycle does, and so does a trap on the real axis."""
    if not _active(at):
        return False, f"The run ends after {counted(at.index, 'iteration')}."
    seen, past = _unfinished(at), [run.history[index] for index in range(at.index)]
    off_axis = int((abs(found.points.imag) > found.error_bounds).sum())
    real = not run.polynomial._stack.is_complex
    if real and off_axis and not any(each.points.imag.any() for each in (*past, at)):
        return True, f"{seen} All are real, and real steps can never reach a complex eigenvalue."
    # Smaller moves may be rounding errors, which a stopping test could yet notice.
    leaping = (abs(at.move) > 1e-3 * abs(at.points))[at.moving].any()
    for each in reversed(past) if leaping else ():
        if each.stage == at.stage and np.array_equal(each.points, at.points):
            return (
                True,
                f"{seen} They are exactly where they were at iteration {each.index:,}: a cycle.",
            )
    return False, f"{seen} But nothing shows that they would go on for ever."


OUTCOMES = {"solved": _solved, "endless": _endless}
