"""The step from one state to the next. `solve`, the stepper and every picture go through it."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from solver.evaluators.evaluator import copied
from solver.kernels.aberth import DOUBLED, IN_Z, image, snapped_to_axes
from solver.kernels.evaluate import VALUES
from solver.kernels.settle import PROGRESS, settle
from solver.planning.placement import Placement, require_apart
from solver.planning.plan import Plan
from solver.planning.rules import Swarm, SweepRecord
from solver.planning.stages.exact import ExactStage, factored
from solver.planning.status import Status
from solver.stepping.merging import Merge, find_merges
from solver.stepping.restart import restart_steps
from solver.stepping.state import MOVING, State, trial_sweep
from solver.support.lazy import frozen
from solver.support.precision import DOUBLE_DOUBLE, EPSILON

if TYPE_CHECKING:  # it imports FLINT
    from solver.stepping.crowds import Placed

_FRESH = (np.inf, 0, MOVING)
_BESIDE = 64 * EPSILON  # relative: at a simple root, p/p' grows by as much over this step
_FEW = 0.25  # of the points
_LONG_ENOUGH, _AS_CLOSE = 30, 1e-12  # iterates of double-double, and a relative correction


def advance(state: State) -> tuple[State, SweepRecord | None]:
    """The state after one that is not final, and the sweep that made it, if one did."""
    draft, stage, plan = _Draft(state), state.stage, state.plan
    if state.merges:
        return _merge(draft), None
    movers = draft.movers()
    if len(movers) == 0 or state.index >= stage.last_index or _goes_in_circles(state, movers):
        if kind := _enter_next_stage(draft):
            return draft.finish(kind), None
        movers = draft.movers()
    elif stage.closes_clusters and state.kind == "sweep" and _restart(draft, movers):
        return draft.finish("restart"), None

    record = plan.rule.sweep(
        plan,
        draft.swarm,
        movers,
        mode=plan.mode,
        gauss_seidel=plan.options.update == "gauss-seidel",
        polishing=draft.stage.polishes,
    )
    changed = leaders = record.leaders
    if draft.stage.polishes:  # a point that its last bit no longer moves needs no new value
        changed = leaders[draft.points[leaders] != state.points[movers]]
    draft.evaluate(changed)
    draft.settle(leaders)
    return draft.finish("sweep"), record


def first_state(plan: Plan, starts: Placement) -> State:
    leaders, count = np.arange(plan.leaders), len(plan.partner)
    progress = np.empty(count, PROGRESS)
    progress[: plan.free], progress[plan.free :] = _FRESH, (0, 0, Status.KNOWN.value)
    points = np.concatenate([starts.points] * (2 if plan.structure else 1) + [plan.known.points])
    blank = State(
        plan=plan,
        stage=plan.first_stage,
        index=0,
        kind="start",
        evaluations=starts.evaluations,
        points=points,
        previous_points=points,
        mirrored=np.zeros(count, bool),
        values=np.zeros(count, VALUES),
        progress=progress,
    )
    draft = _Draft(blank)
    if plan.structure:
        for j, x in enumerate(starts.points):
            draft.place(j, x)
    if plan.start.may_coincide:
        draft.require_apart(leaders)
    draft.evaluate(leaders)
    draft.settle(leaders)
    if plan.rule.one_at_a_time:
        draft.codes[draft.movers()] = Status.WAITING
    return draft.finish("start")


def with_point_moved(state: State, j: int, x: complex) -> State:
    """Point j put at x and moving again. An edit of the start is a new start."""
    draft, plan = _Draft(state), state.plan
    if state.stage.polishes:
        draft.stage = plan.stage_before_polishing
    for member in {j, plan.partner[j] if plan.structure else j}:
        # What remains of a proved multiple eigenvalue has to be proved again.
        siblings = (draft.points == draft.points[member]) & (draft.codes == Status.MULTIPLE)
        draft.codes[siblings] = Status.CLUSTER
        draft.progress[member] = _FRESH
    draft.place(j, x)
    moved = np.array([j])
    draft.require_apart(moved)
    draft.evaluate(moved)
    draft.settle(moved)
    return draft.finish("edit" if state.index else "start")


class _Draft:
    """The next state, while it is being made."""

    def __init__(self, source: State) -> None:
        self.source, self.plan, self.stage = source, source.plan, source.stage
        self.points, self.mirrored = source.points.copy(), source.mirrored.copy()
        self.values, self.progress = copied(source.values), copied(source.progress)
        self.codes = self.progress["code"]
        self.swarm = Swarm(self.points, self.mirrored, self.values, self.codes)
        self.evaluations = source.evaluations

    def movers(self) -> np.ndarray:
        moving = self.codes == MOVING
        return (moving & ~self.mirrored if self.plan.structure else moving).nonzero()[0]

    def evaluate(self, indices: np.ndarray) -> None:
        self.stage.evaluator.fill(self.points, indices, self.values)
        self.evaluations += len(indices)

    def settle(self, indices: np.ndarray) -> None:
        settle(
            self.points,
            self.progress,
            indices,
            self.values,
            partner=self.plan.partner,
            repelling=self.plan.rule.repels(self.codes),
            mode=self.plan.mode,
            pairing=self.plan.pairing_coefficients,
            tests=self.stage.tests,
            polishing=self.stage.polishes,
        )
        if self.plan.imposes_pairs:  # f(x) is then only close to an eigenvalue
            self.codes[self.codes == Status.ROUNDED] = Status.SMALL_CORRECTION
        elif self.plan.rule.for_comparison and self.stage.polishes:
            self._doubt_multiple_roots(indices[self.codes[indices] == Status.ROUNDED])

    def _doubt_multiple_roots(self, rounded: np.ndarray) -> None:
        """Without the Aberth sum, a step towards an m-fold root is m times too short to tell."""
        x = self.points[rounded]
        beside = x * (1 + _BESIDE)
        change = self.stage.evaluator(beside)["newton"] - self.values["newton"][rounded]
        is_simple = abs(change - (beside - x)) < abs(beside - x) / 4
        self.codes[rounded[~is_simple]] = Status.SMALL_CORRECTION

    def place(self, j: int, x: complex, h: complex = 0j) -> None:
        """Put point j at x − h, and its partner where it then belongs."""
        plan = self.plan
        self.points[j] = snapped_to_axes(x - h, 0.0) if h else x
        if plan.structure:
            mate = plan.partner[j]
            place = image(x, h, plan.pairing_coefficients) if plan.pairing else self.points[j]
            self.points[mate] = snapped_to_axes(place, 0.0) if h else place
            self.mirrored[j], self.mirrored[mate] = False, True

    def require_apart(self, placed: np.ndarray) -> None:
        require_apart(self.points, placed, self.plan.partner if self.plan.mode == DOUBLED else None)

    def finish(self, kind: str) -> State:
        plan, is_start = self.plan, kind == "start"
        merges: tuple[Merge, ...] = ()
        if plan.rule.one_at_a_time and not (self.codes == MOVING).any():
            self.codes[np.flatnonzero(self.codes == Status.WAITING)[:1]] = MOVING
        if self.stage.closes_clusters and kind != "merge" and not (self.codes == MOVING).any():
            merges, evaluations = find_merges(plan, self.stage.judge, self.points, self.codes)
            self.evaluations += evaluations
        return State(
            plan=plan,
            stage=self.stage,
            index=0 if is_start else self.source.index + 1,
            kind=kind,
            evaluations=self.evaluations,
            points=frozen(self.points),
            previous_points=self.points if is_start else self.source.points,
            mirrored=frozen(self.mirrored),
            values=self.values,
            progress=self.progress,
            age=self.source.age + 1 if self.stage is self.source.stage and not is_start else 0,
            merges=merges,
        )


def _goes_in_circles(state: State, movers: np.ndarray) -> bool:
    """Points that are a few doubles apart can throw each other out again, for ever."""
    if state.age < _LONG_ENOUGH or not state.stage.closes_clusters:
        return False
    values = state.values[movers]
    is_close = abs(values["newton"]) <= _AS_CLOSE * abs(state.points[movers])
    return bool((is_close | (values["noise"] >= 1)).all()) and len(state.handed_on) > 0


def _enter_next_stage(draft: _Draft) -> str | None:
    """Returns the kind of the iterate, if that has made one."""
    stage = draft.stage.following(draft.plan)
    assert stage
    if isinstance(stage, ExactStage):
        return _enter_round(draft, stage)
    draft.progress[draft.source.handed_on] = _FRESH
    draft.stage = stage
    draft.evaluate(draft.movers())
    return None


def _take_nodes(draft: _Draft, stage: ExactStage) -> bool:
    """Start a round at the present points. Those that move give up if the budget has ended."""
    draft.stage = stage = stage.round_at(draft.plan, draft.points)
    if stage.form is None or stage.is_spent:
        draft.codes[draft.codes == MOVING] = Status.STAGNATED
        return False
    draft.evaluations += stage.form.evaluations
    return True


def _placements(draft: _Draft, corrections: np.ndarray) -> list[Placed]:
    from solver.stepping.crowds import Crowds

    doubtful = np.zeros(len(draft.points), bool)
    doubtful[draft.source.handed_on] = True
    crowds = Crowds(
        draft.plan, factored(draft.plan), draft.points, corrections * doubtful, doubtful
    )
    return list(crowds.placements())


def _closed_without_a_round(draft: _Draft) -> list[Placed]:
    """If only a few clusters are in doubt, their disks will do, and spare the values at N nodes."""
    source, plan = draft.source, draft.plan
    taken = source.handed_on
    if len(taken) > _FEW * len(draft.points) or (source.cluster_sizes[taken] == 1).any():
        return []
    placed = _placements(draft, np.nan_to_num(source.radii, posinf=0) / 2)
    closed = np.array([each.point for each in placed if each.status != MOVING], int)
    is_all = len(closed) == len(placed) and np.isin(taken, [*closed, *plan.partner[closed]]).all()
    return placed if is_all else []


def _enter_round(draft: _Draft, stage: ExactStage) -> str | None:
    plan = draft.plan
    is_first = draft.stage.bits == DOUBLE_DOUBLE and not plan.rule.for_comparison
    if is_first and (placed := _closed_without_a_round(draft)):
        draft.stage = stage
        return _put(draft, placed)
    if not _take_nodes(draft, stage):
        return None
    draft.progress[draft.source.handed_on] = _FRESH
    draft.evaluate(movers := draft.movers())
    if plan.rule.for_comparison:
        return None
    corrections = np.zeros(len(draft.points), complex)
    corrections[movers] = trial_sweep(plan.rule, plan, draft.swarm, movers, plan.mode).corrections
    if plan.structure:
        x, f = draft.points[movers], plan.pairing
        stretch = f.root / (f.c * x - f.a) if f else 1
        corrections[plan.partner[movers]] = corrections[movers] * stretch**2
    placed = _placements(draft, np.nan_to_num(abs(corrections), posinf=0))
    return _put(draft, placed) if placed else None


def _put(draft: _Draft, placed: list[Placed]) -> str:
    plan = draft.plan
    for j, x, status, mate_at in placed:
        draft.place(j, x)
        mate = plan.partner[j] if plan.structure else j
        draft.progress[[j, mate]] = np.inf, 0, status
        if status != MOVING and plan.structure:
            draft.points[mate] = mate_at
    changed = np.array([each.point for each in placed])
    assert isinstance(draft.stage, ExactStage)
    if len(draft.movers()) and _take_nodes(draft, draft.stage):
        draft.evaluate(draft.movers())
        changed = changed[draft.codes[changed] != MOVING]
    spots, spot = np.unique(draft.points[changed], return_inverse=True)
    draft.values[changed] = draft.stage.judge(spots)[spot]
    draft.evaluations += len(spots)
    return "restart" if any(each.status == MOVING for each in placed) else "merge"


def _restart(draft: _Draft, movers: np.ndarray) -> bool:
    plan, movers = draft.plan, movers[draft.values["noise"][movers] < 1]
    if len(movers) < 2:
        return False
    trial = trial_sweep(plan.rule, plan, draft.swarm, movers, IN_Z if plan.pairing else plan.mode)
    steps = restart_steps(plan, draft.points, movers, trial.corrections)
    for j, h in steps.items():
        draft.place(j, draft.points[j], h)
    restarted = np.array(list(steps), dtype=int)
    draft.evaluate(restarted)
    draft.settle(restarted)
    return bool(steps)


def _merge(draft: _Draft) -> State:
    for members, centre, status in draft.source.merges:
        draft.points[members], draft.codes[members] = centre, status
    members = np.concatenate([merge.members for merge in draft.source.merges])
    draft.evaluate(members[~draft.mirrored[members]])
    return draft.finish("merge")
