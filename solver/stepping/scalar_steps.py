"""One sweep, taken apart into the scalar iterations that it consists of."""

from dataclasses import dataclass, field

import numpy as np

from solver.stepping.iterate import Iterate
from solver.stepping.iteration import advance, is_final


@dataclass(frozen=True, eq=False)
class ScalarStep:
    """One point's turn: where it was, where it went, and the two numbers that sent it there."""

    point: int
    old: complex
    new: complex
    newton: complex
    aberth_sum: complex
    _before: Iterate = field(repr=False)
    _after: Iterate = field(repr=False)
    _earlier: np.ndarray = field(repr=False)

    def _with_moved(self, movers: np.ndarray) -> np.ndarray:
        mates = self._before.partner[movers]
        moved = np.append(movers, mates[mates >= 0])
        points = self._before.points.copy()
        points[moved] = self._after.points[moved]
        return points

    @property
    def points(self) -> np.ndarray:
        """All points once this step is taken."""
        return self._with_moved(np.append(self._earlier, self.point))

    @property
    def seen(self) -> np.ndarray:
        """The positions that this step used: in Gauss-Seidel order, some are already new."""
        jacobi = self._before._plan.options.update == "jacobi"
        return self._before.points if jacobi else self._with_moved(self._earlier)


def scalar_steps(before: Iterate) -> list[ScalarStep]:
    if is_final(before):
        return []
    after, sweep = advance(before)
    if sweep is None:
        return []
    old, new = before.points, after.points
    return [
        ScalarStep(int(j), old[j], new[j], newton, total, before, after, sweep.movers[:turn])
        for turn, (j, newton, total) in enumerate(zip(*sweep, strict=True))
    ]
