"""The paper's first way for odd n·k: raise the degree by one, and deflate the added eigenvalues."""

import numpy as np

from solver.evaluators.direct import direct
from solver.evaluators.evaluator import Evaluator
from solver.evaluators.frames import Frames
from solver.model.stack import Stack


class Padded(Evaluator):
    """Evaluates Q(x) = (x − x₀) P(x), and takes its n further eigenvalues at x₀ out again."""

    def __init__(self, stack: Stack, fixed_point: complex) -> None:
        coefficients = stack.doubles
        blank = np.zeros_like(coefficients[:1])
        raised = np.concatenate([blank, coefficients])
        product = raised - fixed_point * np.concatenate([coefficients, blank])
        self._direct = direct(Frames(product, layout=stack.layout)).with_norms
        self.bits, self.cost = self._direct.bits, self._direct.cost
        self._size, self._fixed_point = coefficients.shape[1], fixed_point

    def fill(self, points: np.ndarray, indices: np.ndarray, values: np.ndarray) -> None:
        self._direct.fill(points, indices, values)
        offsets, newton = points[indices] - self._fixed_point, values["newton"][indices]
        with np.errstate(all="ignore"):
            values["newton"][indices] = newton / (1 - self._size * newton / offsets)
            values["log_det"][indices] -= self._size * np.log(offsets)
