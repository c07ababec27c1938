"""Plain sentences about a problem and an iterate, computed from their numbers."""

import numpy as np

from explorer.base.wording import counted, number
from explorer.geometry import Scene
from solver import EhrlichAberth, Iterate, Status
from solver.planning.starts import GIVEN, HALVES, POLYGON, STARTS
from solver.planning.status import is_under_way
from solver.support.digits import rounded_up
from solver.support.precision import DOUBLE_DOUBLE


def summary(run: EhrlichAberth) -> str:
    """64×64, degree 4 · even: pairs (x, −x) · 2 infinite"""
    n, k = run.polynomial.size, run.polynomial.degree
    parts = [f"{'scalar' if n == 1 else f'{n}×{n}'}, degree {k:,}"]
    if band := run.polynomial._stack.band:
        is_reordered = (band.rows != band.columns).any() or (abs(np.diff(band.rows)) != 1).any()
        parts.append(f"band of width {band.width}{' once reordered' * bool(is_reordered)}")
    if run.structure:
        parts.append(f"{run.structure.name}: pairs {run.structure.pairs}")
    if run.deflation.zeros:
        parts.append(f"{run.deflation.zeros:,} at zero")
    if run.deflation.infinite:
        parts.append(f"{run.deflation.infinite:,} at infinity")
    return " · ".join(parts)


def sentence(scene: Scene) -> str:
    """What this iterate shows."""
    iterate = scene.iterate
    total = len(iterate.points)
    if total == 0:
        return "There is nothing to draw: every eigenvalue is infinite."
    if (iterate.codes == Status.KNOWN).all():
        return "There is nothing to iterate: every eigenvalue is known in advance."
    if scene.turn:
        return _mid_sweep(scene)
    if iterate.index == 0:
        return _start(scene)
    active = int(is_under_way(iterate.codes).sum())
    if scene.final:
        progress = _ending(scene, active)
    elif iterate.kind == "edit":
        progress = "A point was moved by hand, and the run goes on from here."
    elif iterate.kind == "restart":
        progress = "A tight cluster was restarted at its own scale."
    elif iterate.kind == "merge":
        progress = "Points that cannot be told apart were merged into clusters."
    elif iterate.polishing:
        progress = (
            f"Polishing in {_precision(iterate)}: {total - active:,} of {total:,} are finished."
        )
    elif active == total:
        longest = number(rounded_up(float(abs(iterate.move).max())))
        progress = f"Every point is moving, by {longest} at most."
    else:
        stopped = total - active
        progress = f"{stopped:,} of {total:,} {'has' if stopped == 1 else 'have'} stopped."
    return f"{progress} {_rivals(scene) if scene.rivals else _disks(scene)}".strip()


def _start(scene: Scene) -> str:
    known = int((scene.iterate.codes == Status.KNOWN).sum())
    text = counted(len(scene.iterate.points) - known, "starting point")
    if run := scene.run:
        if circles := sum(circle.count > 0 for circle in run.circles):
            text += f" on {counted(circles, 'circle')}"
        start = (
            POLYGON if run.start == HALVES.name and run.circles else STARTS.get(run.start, GIVEN)
        )
        text += (
            f" {start.origin}".rstrip() if run.halves is None else _from_halves(scene, run.halves)
        )
        if run.edits and run.edits[0][0] == 0:
            text += ", then moved by hand"
    return f"{text}. {counted(known, 'eigenvalue')} known in advance." if known else f"{text}."


def _from_halves(scene: Scene, halves: np.ndarray) -> str:
    added, first, second = np.bincount(halves[scene.iterate.codes != Status.KNOWN] + 1, minlength=3)
    return (
        f": with the matrix cut in two, {first:,} eigenvalues of its first half and {second:,} of "
        f"its second, nudged apart{f', and {added:,} more' * bool(added)}"
    )


def _ending(scene: Scene, active: int) -> str:
    iterate = scene.iterate
    work = f"{counted(iterate.index, 'iteration')} and {counted(iterate.evaluations, 'evaluation')}"
    if active:
        return f"Gave up after {work}, with {counted(active, 'point')} still moving."
    raised = f", the last in {_precision(iterate)}" * (iterate.bits > DOUBLE_DOUBLE)
    return f"Finished after {work}{raised}."


def _precision(iterate: Iterate) -> str:
    return iterate.stage_label.lower()


def _disks(scene: Scene) -> str:
    if not scene.has_disks:
        return ""
    iterate = scene.iterate
    sought = iterate.codes != Status.KNOWN
    alone = iterate.cluster_sizes[sought] == 1
    isolated, groups = int(alone.sum()), len(np.unique(iterate.clusters[sought][~alone]))
    if not groups:
        text = "Every disk is isolated"
    elif joined := _joined(iterate, sought):
        return f"{_isolated(isolated)}. {joined}" if isolated else joined
    elif not isolated:
        text = f"The disks form {groups:,} clusters" if groups > 1 else "The disks form one cluster"
    else:
        rest = f"form {groups:,} clusters" if groups > 1 else "overlap"
        text = f"{_isolated(isolated)}, the rest {rest}"
    with np.errstate(all="ignore"):
        widest = float(np.max(iterate.radii[sought] / abs(iterate.points[sought])))
    if widest < 1e-2:
        text += f"; no radius exceeds {number(rounded_up(widest))}·|x|"
    return f"{text}."


def _isolated(count: int) -> str:
    return f"{counted(count, 'disk')} {'is' if count == 1 else 'are'} isolated"


def _joined(iterate: Iterate, sought: np.ndarray) -> str:
    """What keeps most points in one cluster, if they are: that they are says little."""
    members = sought & (iterate.clusters == np.argmax(np.bincount(iterate.clusters)))
    points, radii = iterate.points[members], iterate.radii[members]
    if len(points) < max(3, sought.sum() / 2) or not iterate.moving[members].any():
        return ""
    widest = int(np.argmax(radii))
    covered = int(np.sum(abs(points - points[widest]) <= radii[widest])) - 1
    with np.errstate(all="ignore"):
        errors = (abs(iterate.newton[members]) / abs(points))[iterate.moving[members]]
    typical = f"a typical Newton correction is {number(float(np.median(errors)), 1)}·|x|"
    if covered < 2:
        return f"A chain of disks joins {len(points):,} points; {typical}."
    reach = "all the others" if covered == len(iterate.points) - 1 else f"{covered:,} other points"
    return f"The disk of point {np.flatnonzero(members)[widest]} covers {reach}; {typical}."


def _mid_sweep(scene: Scene) -> str:
    done = f"After {scene.turn:,} of this sweep's {len(scene.steps):,} scalar steps,"
    if scene.run and scene.run.options.update == "jacobi":
        return f"{done} the new positions wait, hollow, until every point has had its turn."
    return f"{done} the next point already sees the new positions."


def _rivals(scene: Scene) -> str:
    """Where the first pinned run stands. The Compare panel has them all."""
    name, rival = scene.rivals[0]
    iterate = rival.iterate
    active = int(is_under_way(iterate.codes).sum())
    if rival.final:
        state = f"{'gave up' if active else 'finished'} after {counted(iterate.index, 'iteration')}"
    elif iterate.polishing:
        state = "is polishing"
    else:
        state = f"has {counted(active, 'point')} still moving"
    return f"The pinned run ({name}) {state}."
