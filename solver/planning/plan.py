"""Everything about a run that its options decide, and that no step changes."""

from collections.abc import Callable
from itertools import pairwise

import numpy as np

from solver.evaluators import diagonal
from solver.evaluators.evaluator import Evaluator
from solver.facts.known import NOTHING, Known, known_eigenvalues
from solver.facts.problem import PreparedProblem
from solver.facts.structure import Structure, declared_structure, find_structure
from solver.kernels.aberth import DOUBLED, IN_Z, NAIVE, UNPAIRED
from solver.model.mobius import Mobius
from solver.model.pairing import Pairing, short
from solver.planning.costs import choose
from solver.planning.idle_options import idle_options
from solver.planning.options import Options
from solver.planning.rules import RULES
from solver.planning.stages import LADDER
from solver.planning.stopping import drift_limits
from solver.support.errors import InputError
from solver.support.lazy import KeepsFrozen, frozen, lazy
from solver.support.precision import DOUBLE_DOUBLE

_SURELY_NOT_ZERO = 0.5  # a relative rounding error below this leaves p away from 0


class Plan(KeepsFrozen):
    """Points are laid out as: the leaders, their partners in the same order, the known ones."""

    def __init__(
        self,
        problem: PreparedProblem,
        options: Options,
        find_leading: Callable[[PreparedProblem], complex],
        is_watched: bool = False,
    ) -> None:
        self._needs_norms = is_watched or options.stop != "auto"
        self.problem, self.options, self._find_leading = problem, options, find_leading
        self.rule, deflation = RULES[options.rule], problem.deflation
        self.zeros = deflation.zeros if options.deflate else 0
        self.infinite = deflation.infinite if options.deflate else 0
        if self.rule.needs_leading_coefficient and self.infinite != deflation.infinite:
            raise InputError(f"rule={self.rule.name!r} needs deflate=True when P_k is singular.")

        self._notices: list[str] = []
        self.structure, self.known = self._structure()
        self.pairing = self.structure.pairing if self.structure else None
        self.mode = UNPAIRED if not self.structure else DOUBLED
        self.pairing_coefficients = np.zeros(3, complex)  # as the kernels take them
        if self.pairing:
            self.mode = IN_Z if options.variant == "z" else NAIVE
            self.pairing_coefficients[:] = self.pairing.a, self.pairing.b, self.pairing.c
        self.mobius = self._mobius()

        self.sought = problem.total - self.zeros - self.infinite  # neither 0 nor ∞, by deflation
        self.free = problem.total - self.infinite - len(self.known.points)
        self.leaders = self.free // 2 if self.structure else self.free
        partner = np.full(self.free + len(self.known.points), -1)
        if self.structure:
            partner[: self.free] = np.roll(np.arange(self.free), self.leaders)
            partner[self.free :] = np.where(
                self.known.partner < 0, -1, self.known.partner + self.free
            )
        self.partner = frozen(partner)

        limit = options.max_iterations
        self.max_iterations = self.rule.iteration_limit(self.free) if limit is None else limit
        self.drift_limits = drift_limits(problem, options.deflate)
        self.start, self.preliminary_kind, self.seconds = choose(problem, options, self.leaders)
        is_diagonal = self.preliminary_kind is diagonal.KIND
        self.diagonal_evaluator = problem.diagonal if is_diagonal else None
        stages = [stage for build in LADDER if (stage := build(self))]
        self.first_stage, self.stage_after = stages[0], dict(pairwise(stages))
        self.stage_before_polishing = next(each for each in reversed(stages) if not each.polishes)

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
        if self.rule.for_comparison:
            return f"rule={self.options.rule!r}"
        if self.options.mobius:
            return "a Möbius map"
        return None if self._deflates_all else "deflate=False"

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
        value = self.problem.evaluator(DOUBLE_DOUBLE)([mobius.pole])[0]
        if value["newton"] == 0 or not value["noise"] < _SURELY_NOT_ZERO:
            raise InputError(
                f"This Möbius map sends the eigenvalue α/γ = {short(mobius.pole)} to infinity. "
                "Choose α and γ so that α/γ is not an eigenvalue."
            )
        return mobius

    def evaluator(self, bits: float) -> Evaluator:
        """For a stage: with the normwise backward errors, if they are tested or looked at."""
        evaluator = self.problem.evaluator(bits)
        return evaluator.with_norms if self._needs_norms else evaluator

    @property
    def imposes_pairs(self) -> bool:
        """Whether a pairing is used that holds only up to rounding."""
        return self.structure is not None and not self.structure.exact

    @property
    def may_go_exact(self) -> bool:
        """Whether ball arithmetic may finish the run: each point must have an eigenvalue."""
        return self.options.polish and self._deflates_all and not self.imposes_pairs

    @property
    def _deflates_all(self) -> bool:
        deflation = self.problem.deflation
        return (self.zeros, self.infinite) == (deflation.zeros, deflation.infinite)

    @property
    def root(self) -> int:
        """2 if det P is a square, and each leader stands for two eigenvalues. Else 1."""
        return 2 if self.mode == DOUBLED else 1

    @lazy
    def nodes(self) -> np.ndarray:
        """A point for each nonzero root of det P, or of its square root."""
        if self.mode == DOUBLED:
            return np.arange(self.leaders)
        return np.append(np.arange(self.free), self.free + np.flatnonzero(self.known.points))

    @lazy
    def notices(self) -> tuple[str, ...]:
        of_input = self.problem.polynomial.notices
        return (*of_input, *self.problem.notices(), *self._notices, *idle_options(self))

    @lazy
    def log_leading(self) -> complex:
        """log p_N, from a solve if need be. Its real part is −∞ if nothing could be found."""
        evident = self.problem.evaluator(DOUBLE_DOUBLE).log_leading
        if evident is None:
            evident = self.problem.deflation.evident_log_leading
        return self._find_leading(self.problem) if evident is None else evident
