"""The ways to get p/p' at a point."""

from importlib import import_module

from solver.evaluators import direct
from solver.evaluators.evaluator import Evaluator, EvaluatorKind
from solver.evaluators.exact.balls import Balls
from solver.evaluators.exact.determinant import ExactDeterminant
from solver.model.polynomial import MatrixPolynomial
from solver.support.limits import DETERMINANT_SECONDS, LimitError

_MODULES = ("direct", "hessenberg")  # each defines a KIND
_KINDS: list[EvaluatorKind] = [import_module(f"{__name__}.{name}").KIND for name in _MODULES]
EVALUATORS = {kind.name: kind for kind in _KINDS}


class Offer:
    """The evaluators of one polynomial that bound their own rounding errors.

    Those of the named kind come first. With "auto", all kinds compete by their cost.
    """

    def __init__(self, polynomial: MatrixPolynomial, name: str = "auto") -> None:
        self.direct = direct.in_both_precisions(polynomial)
        self.balls = Balls(ExactDeterminant(polynomial), self.direct[1])
        self.only_balls = polynomial._stack.underflows
        if self.only_balls and not self.balls.determinant.takes_at_most(DETERMINANT_SECONDS):
            raise LimitError(
                "The coefficients span more than the range of double precision, and the problem is "
                "too large to solve without doubles. Scale the variable, the rows or the columns."
            )
        self.others = [
            evaluator
            for kind in EVALUATORS.values()
            if name in (kind.name, "auto") and kind is not direct.KIND and not kind.preliminary
            for evaluator in kind.build(polynomial)
        ]
        self._ranked = sorted(
            [*self.others, *self.direct],
            key=lambda evaluator: (name != "auto" and evaluator in self.direct, evaluator.cost),
        )

    def best(self, bits: float) -> Evaluator:
        """The first that has at least this precision."""
        if self.only_balls:
            return self.balls
        return next(evaluator for evaluator in self._ranked if evaluator.bits >= bits)
