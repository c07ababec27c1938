"""p'/p of a Hessenberg-triangular pencil in O(N²), by Hyman's recurrence."""

import numpy as np

from solver.kernels.toolkit.arithmetic import WIDTH
from solver.kernels.toolkit.compile import kernel
from solver.kernels.toolkit.lanes import (
    binade,
    extent,
    lane,
    larger,
    load,
    multiply_add,
    negated,
    put,
    reciprocal,
    spread,
    store,
    workspace,
)
from solver.kernels.toolkit.scalars import inverse, is_finite

_RESCALE_ABOVE = 1e100  # leaves room for the growth of one more row


@kernel
def hyman_newton(
    points: np.ndarray, pencil: np.ndarray, pivots: np.ndarray, newton: np.ndarray
) -> None:
    """The Newton correction of det(H − xT) at each point.

    `pencil[i, j]` holds H_ij and −T_ij, or H_ij alone if T = I, and `pivots[i]` is −1 / H_{i,i−1}.
    The vector v that all rows but the first annihilate is found from the bottom up. The first row
    then gives the determinant, up to a constant.
    """
    order, zero = len(pencil), spread(0j)
    room = workspace(8 * order)  # v, xv and their derivatives
    for start in range(0, len(points), WIDTH):
        for slot in range(WIDTH):
            put(room, slot, points[min(start + slot, len(points) - 1)])
        x = load(room, 0, zero)
        v, slope = spread(1.0 + 0j), zero
        for i in range(order - 1, -1, -1):
            store(room, 4 * i, v)
            store(room, 4 * i + 1, x * v)
            store(room, 4 * i + 2, slope)
            store(room, 4 * i + 3, multiply_add(x, slope, v))
            a, b, c, d = zero, zero, zero, zero
            if pencil.shape[2] == 1:
                b, d = negated(load(room, 4 * i + 1, zero)), negated(load(room, 4 * i + 3, zero))
                for j in range(i, order):
                    a = multiply_add(load(room, 4 * j, zero), pencil[i, j, 0], a)
                    c = multiply_add(load(room, 4 * j + 2, zero), pencil[i, j, 0], c)
            else:
                for j in range(i, order):
                    a = multiply_add(load(room, 4 * j, zero), pencil[i, j, 0], a)
                    b = multiply_add(load(room, 4 * j + 1, zero), pencil[i, j, 1], b)
                    c = multiply_add(load(room, 4 * j + 2, zero), pencil[i, j, 0], c)
                    d = multiply_add(load(room, 4 * j + 3, zero), pencil[i, j, 1], d)
            v, slope = (a + b) * pivots[i], (c + d) * pivots[i]

            # Powers of two, so a lane is not changed by a rescaling that its neighbour needs.
            reach = larger(extent(v), extent(slope))
            extreme = False
            for slot in range(WIDTH):
                extreme |= lane(reach, slot) > _RESCALE_ABOVE
            if extreme:
                scale = reciprocal(binade(larger(reach, 1.0)))
                v, slope = v * scale, slope * scale
                for j in range(4 * i, 4 * order):
                    store(room, j, load(room, j, zero) * scale)
        for slot in range(min(WIDTH, len(points) - start)):
            correction = lane(v, slot) * inverse(lane(slope, slot))
            newton[start + slot] = correction if is_finite(correction) else 0j
