"""The ways to get p/p' at a point."""

from importlib import import_module

from solver.evaluators import direct
from solver.evaluators.evaluator import Evaluator, EvaluatorKind
from solver.model.polynomial import MatrixPolynomial

_MODULES = ("direct", "hessenberg")  # each defines a KIND
_KINDS: list[EvaluatorKind] = [import_module(f"{__name__}.{name}").KIND for name in _MODULES]
EVALUATORS = {kind.name: kind for kind in _KINDS}


class Offer:
    """The evaluators of one polynomial that bound their own rounding errors.

    Those of the named kind come first. With "auto", all kinds compete by their cost.
    """

    def __init__(self, polynomial: MatrixPolynomial, name: str = "auto") -> None:
        self.direct = direct.in_both_precisions(polynomial)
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
        return next(evaluator for evaluator in self._ranked if evaluator.bits >= bits)
