"""One point's step taken apart: Newton's move, the neighbours' push, and the formula's numbers."""

from dataclasses import dataclass
from numbers import Integral
from typing import NamedTuple

import numpy as np

from solver.analysis.convergence import checked_index, checked_point
from solver.model.pairing import Pairing
from solver.planning.rules import Rule
from solver.planning.status import Status
from solver.running.stepper import EhrlichAberth
from solver.stepping.iterate import Iterate
from solver.stepping.scalar_steps import ScalarStep
from solver.support.display import html_table, number, times_ten
from solver.support.errors import InputError


class Neighbour(NamedTuple):
    """A point in the Aberth sum, at the `position` that the step saw. `term` is 1/(x − position).

    `updated` says that it had already moved in this sweep, as happens in Gauss-Seidel order.
    """

    point: int
    position: complex
    term: complex
    updated: bool


class Formula(NamedTuple):
    """new = old − newton / (1 − newton·aberth_sum), in the `variable` that is iterated.

    In z, `newton` is q/q′ and the sum runs over the other pairs. For det P = q² it is q/q′ too, and
    each double point counts once. Durand-Kerner has its correction W as `newton`, and no sum.
    """

    variable: str
    old: complex
    newton: complex
    aberth_sum: complex
    new: complex


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Anatomy:
    """The step of one point from one iterate. All but `formula` is in the x plane.

    Attributes
    ----------
    point, index : int
        The point, and the iterate that it leaves.
    turn, turns : int
        Its place, from 0, among the scalar steps of the sweep.
    old, new, newton, aberth_sum : complex
        Where it was and went, and the ν and A that sent it there.
    neighbours : tuple of Neighbour
        The strongest terms of A, each with its `point`, `position` and `term`.
    formula : Formula
        The same numbers in the variable that is iterated.
    lines, explanation : tuple of str, str
        The step as text, and a sentence on its symbols.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> from solver.anatomy import anatomy
    >>> anatomy(EhrlichAberth([3, -4, 1], start=[4, 0]), point=0).lines[:4]
    ('new x = x − ν / (1 − ν·A)', 'x = 4', 'ν = 0.75', 'A = 0.25')
    """

    point: int
    index: int
    turn: int
    turns: int
    old: complex
    new: complex
    newton: complex
    aberth_sum: complex
    neighbours: tuple[Neighbour, ...]
    formula: Formula
    lines: tuple[str, ...]
    explanation: str

    @property
    def newton_target(self) -> complex:
        """Where plain Newton would have gone. Not finite where p′ = 0."""
        return self.old - self.newton

    @property
    def move(self) -> complex:
        """From `old` to `new`."""
        return self.new - self.old

    def __repr__(self) -> str:
        return f"<Anatomy of point {self.point}: {number(self.old)} → {number(self.new)}>"

    def _repr_html_(self) -> str:
        title = f"Point {self.point}, from iterate {self.index}"
        pushes = (
            (
                item.point,
                times_ten(number(item.position)) + " (new)" * item.updated,
                times_ten(number(item.term)),
            )
            for item in self.neighbours
        )
        steps = html_table(title, (), ((times_ten(line),) for line in self.lines), self.explanation)
        header = ("point", "position", "1/(x − position)")
        return steps + (html_table("Strongest pushes", header, pushes) if self.neighbours else "")


def anatomy(run: EhrlichAberth, point: int, index: int = -1, neighbours: int = 3) -> Anatomy | None:
    """Take apart the step of one point.

    Parameters
    ----------
    run : EhrlichAberth
        It may be unfinished, and is not stepped.
    point : int
        For one that is only carried along, the step is its partner's.
    index : int
        The iterate that the step leaves. At the last one it is the step to come.
    neighbours : int
        How many of the strongest pushes to list.

    Returns
    -------
    Anatomy or None
        None if the point takes no step there.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> anatomy(EhrlichAberth([3, -4, 1], start=[4, 0]), point=0)
    <Anatomy of point 0: 4 → 3.077>
    """
    index, point = checked_index(run, index), checked_point(run, point)
    if not isinstance(neighbours, Integral) or neighbours < 0:
        raise InputError("neighbours must be a whole number, 0 or more.")
    before, steps = run.history[index], run.scalar_steps(index)
    movers = [step.point for step in steps]
    leader = int(before.partner[point]) if before.mirrored[point] else point
    if leader not in movers:
        return None
    turn = movers.index(leader)
    step, seen, others = steps[turn], steps[turn].seen, steps[turn].repelling
    with np.errstate(all="ignore"):
        terms = np.where(seen[others] == step.old, 0, 1 / (step.old - seen[others]))
        formula, explanation = _formula(run, before, step, others, terms)
    strongest = np.argsort(-abs(terms), kind="stable")[:neighbours]
    pushes = tuple(
        Neighbour(int(j), complex(seen[j]), complex(term), bool(seen[j] != before.points[j]))
        for j, term in zip(others[strongest], terms[strongest], strict=True)
    )
    return Anatomy(
        point=leader,
        index=index,
        turn=turn,
        turns=len(steps),
        old=complex(step.old),
        new=complex(step.new),
        newton=complex(step.newton),
        aberth_sum=complex(step.aberth_sum),
        neighbours=pushes,
        formula=formula,
        lines=_lines(formula, run.rule),
        explanation=explanation,
    )


def _formula(
    run: EhrlichAberth, before: Iterate, step: ScalarStep, others: np.ndarray, terms: np.ndarray
) -> tuple[Formula, str]:
    old, new, rule = step.old, step.new, run.rule
    if rule.correction:
        return Formula("x", old, old - new, 0j, new), rule.meaning
    if run.structure is None or (run.structure.pairing and run.options.variant == "naive"):
        return Formula("x", old, step.newton, step.aberth_sum, new), rule.meaning

    known = before.codes[others] == Status.KNOWN
    # q is p without the eigenvalues known in advance.
    slope = (
        1 / step.newton - terms[known].sum() if np.isfinite(step.newton) else -terms[known].sum()
    )
    pairing = run.structure.pairing
    if pairing is None:
        meaning = "With det P = q², ν = q/q′ is twice Newton's p/p′, and A counts each pair once."
        return Formula("x", old, 2 / slope, terms[~known].sum() / 2, new), meaning
    z = pairing.z(old)
    slope -= run.start_count * pairing.c / (pairing.c * old - pairing.a)
    total = np.sum(1 / (z - pairing.z(step.seen[others[~known]]))) / 2
    meaning = (
        f"In {pairing.label} each pair is one root of a polynomial q. "
        "ν = q/q′, and A sums 1/(z − w) over the other pairs w."
    )
    return Formula("z", z, _dz_dx(pairing, old) / slope, total, pairing.z(new)), meaning


def _dz_dx(pairing: Pairing, x: complex) -> complex:
    slope = -((pairing.root / (pairing.c * x - pairing.a)) ** 2)
    if pairing.a == 0:
        return 1 + slope
    return (pairing(x) + x * slope) * (1 if pairing.c else -1)


def _lines(formula: Formula, rule: Rule) -> tuple[str, ...]:
    """The formula as plain text, then its numbers a line at a time."""
    name, old, newton, total, new = formula
    first, last = f"{name} = {number(old)}", f"new {name} = {number(new)}"
    if rule.correction:
        return f"new x = x − {rule.symbol}", first, f"{rule.symbol} = {number(newton)}", last
    with np.errstate(all="ignore"):
        product = np.complex128(newton) * total
        correction = newton / (1 - product) if np.isfinite(newton) else -1 / np.complex128(total)
    return (
        f"new {name} = {name} − ν / (1 − ν·A)",
        first,
        f"ν = {number(newton)}",
        f"A = {number(total)}",
        f"ν / (1 − ν·A) = {number(correction)}",
        last,
    )
