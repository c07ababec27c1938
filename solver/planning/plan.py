"""Everything about a run that its options decide, and that no step changes."""

import cmath
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.evaluators.direct import Evaluator
from solver.evaluators.hessenberg import Hessenberg
from solver.evaluators.padded import Padded
from solver.facts.known import NOTHING, Known, known_eigenvalues
from solver.facts.problem import Problem
from solver.facts.structure import Structure, declared_structure, find_structure
from solver.kernels.aberth import DOUBLED, IN_Z, NAIVE, UNPAIRED
from solver.model.mobius import Mobius
from solver.model.pairing import Pairing, short
from solver.planning.costs import choose
from solver.planning.options import Options
from solver.planning.stopping import stopping_tests
from solver.support.errors import InputError
from solver.support.lazy import KeepsFrozen, frozen, lazy


class Stage(NamedTuple):
    """The iteration goes on with one evaluator until every point has met that stage's tests."""

    evaluator: Evaluator
    tests: np.ndarray


class Plan(KeepsFrozen):
    """Points are laid out as: those iterated, their partners in the same order, the known ones."""

    def __init__(
        self, problem: Problem, options: Options, find_leading: Callable[[Problem], complex]
    ) -> None:
        self.problem, self.options, self._find_leading = problem, options, find_leading
        deflation = problem.deflation
        self.zeros = deflation.zeros if options.deflate else 0
        self.infinite = deflation.infinite if options.deflate else 0
        if options.rule == "durand-kerner" and self.infinite != deflation.infinite:
            raise InputError("rule='durand-kerner' needs deflate=True when P_k is singular.")

        self._notices: list[str] = []
        self.structure, self.known = self._structure()
        self.pairing = self.structure.pairing if self.structure else None
        self.mode = UNPAIRED if not self.structure else DOUBLED
        self.abc = np.zeros(3, complex)
        if self.pairing:
            self.mode = IN_Z if options.variant == "z" else NAIVE
            self.abc[:] = self.pairing.a, self.pairing.b, self.pairing.c
        self.mobius = self._mobius()

        self.free = problem.total - self.infinite - len(self.known.points)
        self.leaders = self.free // 2 if self.structure else self.free
        partner = np.full(self.free + len(self.known.points), -1)
        if self.structure:
            partner[: self.free] = np.roll(np.arange(self.free), self.leaders)
            partner[self.free :] = np.where(
                self.known.partner < 0, -1, self.known.partner + self.free
            )
        self.partner, self.everyone = frozen(partner), np.ones(len(partner), bool)

        self.start, evaluator = choose(problem, options, self.leaders)
        ladder: list[Evaluator] = [self._double()]
        if evaluator == "hessenberg" and options.rule == "aberth":
            ladder.insert(0, Hessenberg(problem.coefficients))
        self.double_stage = len(ladder) - 1
        ladder += [problem.precise, problem.integers] if options.polish else []
        self.stages = [Stage(step, stopping_tests(problem, options, step.name)) for step in ladder]

    def _structure(self) -> tuple[Structure | None, Known]:
        options, problem = self.options, self.problem
        declared = isinstance(options.structure, Pairing)
        if obstacle := self._obstacle():
            if declared:
                raise InputError(f"A declared pairing cannot be combined with {obstacle}.")
        elif options.structure is not None:
            structure, notices = (
                declared_structure(problem, options.structure)
                if declared
                else find_structure(problem)
            )
            known = known_eigenvalues(problem, structure) if structure else None
            if structure is None:
                self._notices += notices
            elif known is None:
                reason = (
                    f"The pairs {structure.pairs} hold up to rounding, but the exact numbers of "
                    "zero and infinite eigenvalues contradict them, so they cannot be used."
                )
                if declared:
                    raise InputError(reason)
                self._notices.append(reason)
            elif declared or self._starts_can_pair(known):
                self._notices += notices
                return structure, known
            else:
                self._notices.append(
                    f"P is {structure.name}, but there is a start for every eigenvalue, so the "
                    "pairs are not used. Give one start for each pair to use them."
                )
        return None, (known_eigenvalues(problem, None) if self.zeros else None) or NOTHING

    def _obstacle(self) -> str | None:
        """An option that works on single points, not on pairs."""
        if self.options.rule != "aberth":
            return f"rule={self.options.rule!r}"
        if self.options.mobius:
            return "a Möbius map"
        deflation = self.problem.deflation
        undeflated = (self.zeros, self.infinite) != (deflation.zeros, deflation.infinite)
        return "deflate=False" if undeflated else None

    def _starts_can_pair(self, known: Known) -> bool:
        start = self.options.start
        pairs = (self.problem.total - self.infinite - len(known.points)) // 2
        return (
            isinstance(start, str)
            or len(start) < self.problem.total - self.infinite - self.zeros
            or len(start) == pairs
        )

    def _mobius(self) -> Mobius | None:
        option = self.options.mobius
        if option is None:
            return None
        mobius = (
            Mobius.at_scale(self.problem.typical_modulus) if option is True else Mobius(*option)
        )
        value = self.problem.precise([mobius.pole])[0]
        if value["newton"] == 0 or not value["noise"] < 0.5:
            raise InputError(
                f"This Möbius map sends the eigenvalue α/γ = {short(mobius.pole)} to infinity. "
                "Choose α and γ so that α/γ is not an eigenvalue."
            )
        return mobius

    def _double(self) -> Evaluator:
        if self.pairing and self.options.odd == "multiply" and self.problem.total % 2:
            finite = [x for x in self.pairing.fixed_points if cmath.isfinite(x)]
            forced = max(finite, key=lambda x: np.count_nonzero(self.known.points == x) % 2)
            return Padded(self.problem.coefficients, forced)
        return self.problem.double

    @property
    def is_exact(self) -> bool:
        """False if a pairing is imposed that holds only up to rounding."""
        return self.structure is None or self.structure.exact

    @lazy
    def notices(self) -> tuple[str, ...]:
        return (*self.problem.notices(), *self._notices)

    @lazy
    def evident_leading(self) -> complex | None:
        """log p_N, if that is the determinant of the top coefficients, to three digits or more."""
        deflation = self.problem.deflation
        if deflation.infinite != deflation.manifest[1]:
            return None
        value = (
            deflation.end_values[1] if deflation.is_clear(1) else self.problem.precise([np.inf])[0]
        )
        return complex(value["log_det"]) if value["noise"] < 1e-3 else None

    @lazy
    def leading(self) -> complex:
        """log p_N, from a solve if need be. Its real part is −∞ if nothing could be found."""
        evident = self.evident_leading
        return self._find_leading(self.problem) if evident is None else evident
