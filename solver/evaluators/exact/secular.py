"""The secular form of p: only its values at N nodes need many bits, and the points stay doubles.

See D. A. Bini and L. Robol, Solving secular and polynomial equations: a multiprecision algorithm,
J. Comput. Appl. Math. 272 (2014).
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from solver.evaluators.evaluator import Evaluator
from solver.evaluators.exact.determinant import Factored
from solver.kernels.secular import node_products, secular_values
from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.lanes import interleaved
from solver.linalg.disks import distinct
from solver.linalg.scaling import exponents, times_power_of_two
from solver.support.ball_precision import OutOfReach
from solver.support.precision import LN2
from solver.support.threads import in_parallel

_COST_A_NODE = 50  # vector operations
_PER_VALUE, _PER_TERM, _PER_WORD_PRODUCT = 2e-5, 1e-7, 1e-8  # seconds, of one value in balls
_MULTIPLICATION_ORDER = 1.5  # its time grows like this power of the length


class Value(NamedTuple):
    """The monic p without its zeros, as mantissa · 2^exponent, and the precision that it needs."""

    mantissa: complex
    exponent: int
    bits: int


class Secular(Evaluator):
    """Its noise is small near the nodes, and tells when the points have moved too far from them.

    `factored` is the square root of det P if `root` is 2. There is one point for each of its
    nonzero roots. Values are taken over from the form `before`, where a node is the same.
    """

    def __init__(
        self,
        factored: Factored,
        root: int,
        points: np.ndarray,
        before: "Secular | None",
        seconds: float,
    ) -> None:
        self.points, self.nodes = points, distinct(points)
        self.seconds: float = before.seconds if before else 0.0  # by an estimate, of all so far
        self.evaluations = 0
        self._values: list[Value] = self._evaluate(factored, before, seconds)
        mantissas, powers, bits = (np.array(part) for part in zip(*self._values, strict=True))
        self.bits, self.cost = int(bits.max()), _COST_A_NODE * len(points)

        products, product_powers = np.empty(len(points), complex), np.empty(len(points))
        node_products(interleaved(self.nodes), self.nodes, products, product_powers)
        unit_powers = np.clip(exponents(self.nodes), -1020, 1020)
        ratios, powers = mantissas / products, powers - product_powers.astype(int) - unit_powers
        shift = max(0, int((powers + exponents(ratios)).max()))
        self._form = (
            self.nodes,
            np.ldexp(1.0, unit_powers.astype(np.int32)),
            times_power_of_two(ratios, powers - shift),
            2.0**-shift,
            factored.log_leading + shift * LN2,
            factored.zeros,
            root,
        )

    def _evaluate(
        self, factored: Factored, before: "Secular | None", seconds: float
    ) -> list[Value]:
        from flint import acb

        from solver.evaluators.exact.factor import FIRST_BITS, WORD, accurately

        values, bits = [], FIRST_BITS
        terms = sum(factor.degree for factor in factored.factors.values())
        for j, x in enumerate(self.nodes.tolist()):
            if before and before.nodes[j] == x:
                values.append(before._values[j])
                continue
            if before:  # nearer a root, p has about a double's worth of digits less
                bits = before._values[j].bits + WORD
            values.append(Value(*accurately(factored.monic, acb(x), bits)))
            bits = values[-1].bits
            self.evaluations += 1
            term = _PER_TERM + _PER_WORD_PRODUCT * (bits / WORD) ** _MULTIPLICATION_ORDER
            self.seconds += _PER_VALUE + terms * term
            if self.seconds > seconds:
                raise OutOfReach
        return values

    def fill(self, points: np.ndarray, indices: np.ndarray, values: np.ndarray) -> None:
        task = partial(secular_values, interleaved(points[indices]), indices, values, *self._form)
        in_parallel(task, -(-len(indices) // WIDTH), self.cost)
