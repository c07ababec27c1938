"""Exact linear algebra on matrix polynomials, modulo a prime below 2³¹."""

import numpy as np

from solver.kernels.toolkit.compile import helper, kernel


@helper
def inverse_modulo(number: int, prime: int) -> np.int64:
    """By Fermat's little theorem."""
    inverse, power = np.int64(1), prime - 2
    while power:
        if power & 1:
            inverse = inverse * number % prime
        number, power = number * number % prime, power >> 1
    return inverse


@kernel
def taylor_shift(series: np.ndarray, point: int, terms: int, prime: int) -> None:
    """Overwrite the first `terms` of series[power, entry] with the expansion about `point`."""
    for done in range(terms):
        for power in range(len(series) - 2, done - 1, -1):
            for entry in range(series.shape[1]):
                carried = series[power, entry] + point * series[power + 1, entry]
                series[power, entry] = carried % prime


@kernel
def reduce_rows(rows: np.ndarray, limit: int, prime: int) -> tuple[int, int, int]:
    """Row-reduce P, given as rows[i, power * n + j], until its constant term is regular.

    A row whose constant part is eliminated is divided by x, which takes one factor x out of det P.
    This counts what the nullities of the block Toeplitz matrices count, one row at a time.
    Returns the number of such factors, the lowest coefficient of det P, and the number of rows
    that were given up because `limit` factors had been taken.
    """
    n, length = rows.shape
    columns = np.empty(n, np.int64)
    order, lowest, given_up = 0, 1, 0
    for i in range(n):
        while True:
            for above in range(i):
                factor = rows[i, columns[above]] if columns[above] >= 0 else 0
                if factor:
                    for j in range(length):
                        rows[i, j] = (rows[i, j] + (prime - factor) * rows[above, j]) % prime
            column = n - 1
            while column >= 0 and rows[i, column] == 0:
                column -= 1
            if column >= 0 or order == limit:
                break
            order += 1
            for j in range(length):
                rows[i, j] = rows[i, j + n] if j + n < length else 0
        columns[i] = column
        if column < 0:
            given_up += 1
            continue

        lowest = lowest * rows[i, column] % prime
        for above in range(i):
            if columns[above] > column:
                lowest = prime - lowest
        inverse = inverse_modulo(rows[i, column], prime)
        for j in range(length):
            rows[i, j] = rows[i, j] * inverse % prime
    return order, lowest, given_up
