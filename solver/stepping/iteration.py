"""The step from one iterate to the next. `solve`, the stepper and every picture go through it."""

from typing import NamedTuple

import numpy as np

from solver.evaluators.direct import copied
from solver.kernels.aberth import DOUBLED, IN_Z, image, sweep, tidy
from solver.kernels.evaluate import VALUES
from solver.kernels.settle import STATE, settle
from solver.planning.plan import Plan
from solver.planning.starts import Starts, require_apart
from solver.planning.status import Status
from solver.stepping.iterate import Iterate, jacobi_corrections
from solver.stepping.merging import Merge, find_merges
from solver.stepping.restart import restart_steps
from solver.support.lazy import frozen

_FRESH = (np.inf, 0, Status.MOVING.value)
_MOVING, _WAITING, _ROUNDED = Status.MOVING.value, Status.WAITING.value, Status.ROUNDED.value


class Sweep(NamedTuple):
    """What one sweep did to each mover, in order."""

    movers: np.ndarray
    newton: np.ndarray
    sums: np.ndarray


class _Draft:
    """The next iterate, while it is being made."""

    def __init__(self, source: Iterate) -> None:
        self.source, self.plan, self.stage = source, source._plan, source._stage
        self.points, self.mirrored = source.points.copy(), source.mirrored.copy()
        self.values, self.state = copied(source._values), copied(source._state)
        self.codes = self.state["code"]
        self.evaluations = source.evaluations

    @property
    def polishing(self) -> bool:
        return self.stage > self.plan.double_stage

    def movers(self) -> np.ndarray:
        moving = self.codes == _MOVING
        return (moving & ~self.mirrored if self.plan.structure else moving).nonzero()[0]

    def repelling(self) -> np.ndarray:
        """The points in the Aberth sum. The three Newton-like rules differ in nothing else."""
        rule = self.plan.options.rule
        if rule == "aberth":
            return self.plan.everyone
        if rule == "deflation":
            return (self.codes != _MOVING) & (self.codes != _WAITING)
        return self.codes == Status.KNOWN

    def evaluate(self, indices: np.ndarray) -> None:
        self.plan.stages[self.stage].evaluator.fill(self.points, indices, self.values)
        self.evaluations += len(indices)

    def settle(self, indices: np.ndarray) -> None:
        plan = self.plan
        context = plan.partner, self.repelling(), plan.mode, plan.abc, plan.stages[self.stage].tests
        settle(self.points, self.state, indices, self.values, *context, self.polishing)

    def place(self, j: int, x: complex, h: complex = 0j) -> None:
        """Put point j at x − h, and its partner where it then belongs."""
        plan = self.plan
        self.points[j] = tidy(x - h, 0.0) if h else x
        if plan.structure:
            mate = plan.partner[j]
            self.points[mate] = image(x, h, plan.abc) if plan.pairing else self.points[j]
            self.points[mate] = tidy(self.points[mate], 0.0) if h else self.points[mate]
            self.mirrored[j], self.mirrored[mate] = False, True

    def sweep(self, movers: np.ndarray) -> tuple[np.ndarray, Sweep]:
        """Move the movers. Returns the points that lead afterwards, and the record."""
        plan, newton = self.plan, self.values["newton"][movers]
        gauss_seidel = plan.options.update == "gauss-seidel"
        if plan.options.rule == "durand-kerner":
            _durand_kerner(self.points, movers, self.values["log_det"] - plan.leading, gauss_seidel)
            return movers, Sweep(movers, newton, np.zeros_like(newton))
        context = plan.partner, self.repelling(), plan.mode, plan.abc, gauss_seidel, self.polishing
        _, sums, leaders = sweep(self.points, self.mirrored, movers, self.values, *context)
        return leaders, Sweep(movers, newton, sums)

    def finish(self, kind: str, index: int) -> Iterate:
        plan = self.plan
        merges: tuple[Merge, ...] = ()
        if plan.options.rule == "deflation" and not (self.codes == _MOVING).any():
            self.codes[np.flatnonzero(self.codes == _WAITING)[:1]] = _MOVING
        closing = (
            self.stage == plan.double_stage + 1
            and kind != "merge"
            and plan.options.rule == "aberth"
        )
        if closing and not (self.codes == _MOVING).any():
            merges, evaluations = find_merges(plan, self.points, self.codes)
            self.evaluations += evaluations
        points, mirrored = frozen(self.points), frozen(self.mirrored)
        previous = self.source.points if index else points
        hidden = previous, self.values, self.state, self.stage, plan, merges
        return Iterate(index, kind, points, mirrored, self.evaluations, *hidden)


def _durand_kerner(
    points: np.ndarray, movers: np.ndarray, log_monic: np.ndarray, gauss_seidel: bool
) -> None:
    seen = points if gauss_seidel else points.copy()
    with np.errstate(all="ignore"):
        for j in movers:
            gaps = seen[j] - seen
            gaps[j] = 1
            new = seen[j] - np.exp(log_monic[j] - np.log(gaps).sum())
            points[j] = new if np.isfinite(new) else points[j]


def first_iterate(plan: Plan, starts: Starts) -> Iterate:
    leaders, count = np.arange(plan.leaders), len(plan.partner)
    state = np.empty(count, STATE)
    state[: plan.free], state[plan.free :] = _FRESH, (0, 0, Status.KNOWN.value)
    points = np.concatenate([starts.points] * (2 if plan.structure else 1) + [plan.known.points])
    hidden = points, np.zeros(count, VALUES), state, 0, plan
    draft = _Draft(Iterate(0, "start", points, np.zeros(count, bool), starts.evaluations, *hidden))
    if plan.structure:
        for j, x in enumerate(starts.points):
            draft.place(j, x)
    if plan.start == "points":
        require_apart(draft.points, leaders, plan.partner if plan.mode == DOUBLED else None)
    draft.evaluate(leaders)
    draft.settle(leaders)
    if plan.options.rule == "deflation":
        draft.codes[draft.movers()] = _WAITING
    return draft.finish("start", 0)


def is_final(iterate: Iterate) -> bool:
    plan = iterate._plan
    if not iterate._state["code"].all():  # MOVING is 0
        return False
    if plan.free == 0:
        return True
    if iterate.polishing:
        return not (iterate._merges or len(iterate._unrounded))
    return iterate._stage == len(plan.stages) - 1


def advance(iterate: Iterate) -> tuple[Iterate, Sweep | None]:
    """The iterate after one that is not final, and the sweep that made it, if one did."""
    draft, index = _Draft(iterate), iterate.index + 1
    if iterate._merges:
        return _merge(draft), None
    movers = draft.movers()
    if len(movers) == 0 or _has_overstayed(iterate):
        movers = _enter_next_stage(draft)
    elif iterate.stage == "double-double" and iterate.kind == "sweep" and _restart(draft, movers):
        return draft.finish("restart", index), None

    leaders, record = draft.sweep(movers)
    # A point that the last bit of precision no longer moves needs no new value.
    moved = draft.points[leaders] != iterate.points[movers] if draft.polishing else slice(None)
    draft.evaluate(leaders[moved])
    draft.settle(leaders)
    return draft.finish("sweep", index), record


def _has_overstayed(iterate: Iterate) -> bool:
    """A linearization can lose eigenvalues altogether, and points would look for them forever."""
    plan = iterate._plan
    return iterate._stage < plan.double_stage and iterate.index >= 50 + plan.leaders


def _enter_next_stage(draft: _Draft) -> np.ndarray:
    """Let a better evaluator judge all points that it has not passed already."""
    draft.state[draft.source._unrounded if draft.polishing else draft.codes < _ROUNDED] = _FRESH
    draft.stage += 1
    movers = draft.movers()
    draft.evaluate(movers)
    return movers


def _restart(draft: _Draft, movers: np.ndarray) -> bool:
    movers = movers[draft.values["noise"][movers] < 1]
    if len(movers) < 2 or draft.plan.options.rule != "aberth":
        return False
    plan = draft.plan
    mode = IN_Z if plan.pairing else plan.mode
    corrections, _ = jacobi_corrections(plan, draft.points, draft.values, movers, mode)
    steps = restart_steps(plan, draft.points, movers, corrections)
    for j, h in steps.items():
        draft.place(j, draft.points[j], h)
    restarted = np.array(list(steps), dtype=int)
    draft.evaluate(restarted)
    draft.settle(restarted)
    return bool(steps)


def _merge(draft: _Draft) -> Iterate:
    for members, centre, status in draft.source._merges:
        draft.points[members], draft.codes[members] = centre, status
    members = np.concatenate([merge.members for merge in draft.source._merges])
    draft.evaluate(members[~draft.mirrored[members]])
    return draft.finish("merge", draft.source.index + 1)


def with_point_moved(iterate: Iterate, j: int, x: complex) -> Iterate:
    """Point j put at x and moving again. An edit of the start is a new start."""
    draft = _Draft(iterate)
    plan = draft.plan
    draft.stage = min(draft.stage, plan.double_stage)
    for member in {j, plan.partner[j] if plan.structure else j}:
        # What remains of a proved multiple eigenvalue has to be proved again.
        siblings = (draft.points == draft.points[member]) & (draft.codes == Status.MULTIPLE)
        draft.codes[siblings] = Status.CLUSTER
        draft.state[member] = _FRESH
    draft.place(j, x)
    moved = np.array([j])
    require_apart(draft.points, moved, plan.partner if plan.mode == DOUBLED else None)
    draft.evaluate(moved)
    draft.settle(moved)
    return draft.finish("edit", iterate.index + 1) if iterate.index else draft.finish("start", 0)
