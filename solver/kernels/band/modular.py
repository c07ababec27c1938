"""Exact elimination along a band, on power series modulo a prime below 2³¹."""

import numpy as np

from solver.kernels.modular import inverse_modulo
from solver.kernels.toolkit.compile import helper, kernel


@helper
def _valuation(series: np.ndarray) -> int:
    power = 0
    while power < len(series) and series[power] == 0:
        power += 1
    return power


@helper
def _subtract(target: np.ndarray, factor: int, shift: int, series: np.ndarray, prime: int) -> None:
    """target −= factor · x^shift · series."""
    for power in range(len(target) - shift):
        if series[power]:
            target[power + shift] = (
                target[power + shift] + (prime - factor) * series[power]
            ) % prime


@kernel
def reduce_band(
    band: np.ndarray, lower: int, terms: int, upper: np.ndarray, prime: int
) -> tuple[int, int, int, bool]:
    """Bring band[power, row, slot] to triangular form in `upper`, with series cut after `terms`.

    Returns the power of x in the determinant, its lowest coefficient if `terms` is 1, the number
    of rows that vanished, and whether the terms suffice to be sure of that power.

    The form is exactly that of P + O(x^terms), which has P's power if no Jordan chain is as long
    as `terms`. That holds if x^(terms − 1) times an arbitrary vector is in the range.
    """
    n, width = band.shape[1], band.shape[2]
    orders, inverses = np.empty(n, np.int64), np.empty(n, np.int64)
    row = np.empty((2 * width, terms), np.int64)
    for column in range(n):
        orders[column] = terms
    lowest, vanished = 1, 0
    for i in range(n):
        for slot in range(2 * width):
            for power in range(terms):
                row[slot, power] = band[power, i, slot] if slot < width and power < len(band) else 0
        vanished += 1
        for slot in range(max(lower - i, 0), min(width, n + lower - i)):
            column, order = i - lower + slot, _valuation(row[slot])
            if order < orders[column]:
                is_new = orders[column] == terms
                for j in range(width):
                    for power in range(terms):
                        old = 0 if is_new else upper[column, j, power]
                        upper[column, j, power], row[slot + j, power] = row[slot + j, power], old
                orders[column] = order
                inverses[column] = inverse_modulo(np.int64(upper[column, 0, order]), prime)
                if is_new:
                    vanished, lowest = vanished - 1, lowest * upper[column, 0, order] % prime
                    for later in range(column + 1, min(column + width, n)):
                        lowest = prime - lowest if orders[later] < terms else lowest
                    break
            for power in range(orders[column], terms):
                factor = row[slot, power] * inverses[column] % prime
                if factor:
                    for j in range(width):
                        shift = power - orders[column]
                        _subtract(row[slot + j], factor, shift, upper[column, j], prime)
    if vanished:
        return 0, 0, vanished, False

    total, arbitrary, rest = 0, 1, row[0]
    for i in range(n - 1, -1, -1):  # each unknown takes the place of its pivot
        arbitrary = (arbitrary * arbitrary + 1_234_567 * i + 89) % prime
        for power in range(terms):
            rest[power] = arbitrary if power == terms - 1 else 0
        for j in range(1, min(width, n - i)):
            for power in range(terms):
                if upper[i, j, power]:
                    _subtract(rest, np.int64(upper[i, j, power]), power, upper[i + j, 0], prime)
        if _valuation(rest) < orders[i]:
            return 0, 0, 0, False
        unknown = row[1]
        for power in range(terms):
            unknown[power] = 0
            if power + orders[i] < terms and rest[power + orders[i]]:
                unknown[power] = rest[power + orders[i]] * inverses[i] % prime
                _subtract(rest, unknown[power], power, upper[i, 0], prime)
        for power in range(terms):
            upper[i, 0, power] = unknown[power]
        total += orders[i]
    return total, lowest, 0, True
