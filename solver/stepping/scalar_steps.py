"""One sweep, taken apart into the scalar iterations that it consists of."""

from dataclasses import dataclass, field

import numpy as np

from solver.kernels.aberth import DOUBLED, IN_Z
from solver.stepping.iteration import advance
from solver.stepping.state import State


@dataclass(frozen=True, eq=False, kw_only=True)
class ScalarStep:
    """One point's turn: where it was, where it went, and the two numbers that sent it there."""

    point: int
    old: complex
    new: complex
    newton: complex
    aberth_sum: complex
    _before: State = field(repr=False)
    _after: State = field(repr=False)
    _repelling: np.ndarray = field(repr=False)
    _earlier: np.ndarray = field(repr=False)

    def _with_moved(self, movers: np.ndarray) -> np.ndarray:
        mates = self._before.plan.partner[movers]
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
        jacobi = self._before.plan.options.update == "jacobi"
        return self._before.points if jacobi else self._with_moved(self._earlier)

    @property
    def repelling(self) -> np.ndarray:
        """The indices of the points in `aberth_sum`."""
        plan, chosen = self._before.plan, self._repelling.copy()
        chosen[self.point] = False
        if plan.mode in (IN_Z, DOUBLED):
            chosen[plan.partner[self.point]] = False
        return np.flatnonzero(chosen)


def scalar_steps(before: State) -> list[ScalarStep]:
    if before.is_final:
        return []
    after, sweep = advance(before)
    if sweep is None:
        return []
    return [
        ScalarStep(
            point=int(j),
            old=before.points[j],
            new=after.points[j],
            newton=sweep.newton[turn],
            aberth_sum=sweep.sums[turn],
            _before=before,
            _after=after,
            _repelling=sweep.repelling,
            _earlier=sweep.movers[:turn],
        )
        for turn, j in enumerate(sweep.movers)
    ]
