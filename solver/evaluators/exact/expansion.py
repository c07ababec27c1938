"""det P as one polynomial, exactly: from its values at N + 1 whole numbers."""

import math
from collections.abc import Callable
from typing import Any

from flint import fmpq, fmpq_poly, fmpz, fmpz_mat, fmpz_poly, nmod_mat

from solver.evaluators.exact.gaussian import Gaussian, Lift, fields
from solver.model.stack import Stack
from solver.support.cancellation import checkpoint
from solver.support.limits import EXACT_BYTES

Report = Callable[[float], None]  # takes the share of the work that is done


class WholeMatrix:
    """P with its rows and columns scaled to the smallest whole numbers. `factor` undoes that."""

    def __init__(self, stack: Stack) -> None:
        terms, self.size = len(stack.doubles), stack.size
        self.total = self.size * (terms - 1)
        # For the real and the imaginary part, the coefficients of each entry that is not zero.
        found: dict[tuple[int, int, int], dict[int, Any]] = {}
        for (power, row, column), value in stack.nonzero_entries():
            checkpoint()
            for part, number in enumerate((value.real, value.imag)):
                if number:
                    entry = found.setdefault((part, row, column), {})
                    entry[power] = fmpq(number.numerator, number.denominator)
        self.is_complex = any(part for part, _, _ in found)
        self.factor = fmpq(1)
        for axis in (1, 2):
            self._take_out_contents(found, axis)
        self.entries = {
            place: fmpz_poly([entry[j].p if j in entry else 0 for j in range(max(entry) + 1)])
            for place, entry in found.items()
        }
        heights = [0] * self.size
        for (_, row, _), whole in self.entries.items():
            heights[row] = max(heights[row], whole.height_bits())
        self.height = sum(heights) / self.size  # bits, of the longest number of a typical row

    def _take_out_contents(self, found: dict[Any, dict[int, Any]], axis: int) -> None:
        lines: dict[int, list[dict[int, Any]]] = {}
        for place, entry in found.items():
            lines.setdefault(place[axis], []).append(entry)
        numbers = sum(map(len, found.values()))
        for line in lines.values():
            numerator, denominator = fmpz(0), fmpz(1)
            for number in (number for entry in line for number in entry.values()):
                checkpoint()
                numerator, denominator = numerator.gcd(number.p), denominator.lcm(number.q)
                if denominator.bit_length() * numbers > 8 * EXACT_BYTES:
                    raise MemoryError("The common denominators are too long.")
            content = fmpq(numerator, denominator)
            self.factor *= content
            for entry in line:
                checkpoint()
                entry.update({power: number / content for power, number in entry.items()})

    def at(self, x: int) -> list[Any]:
        """The real part, and the imaginary one if there is one."""
        checkpoint()
        n, point = self.size, fmpz(x)
        parts: list[list[Any]] = [[0] * (n * n) for _ in range(1 + self.is_complex)]
        for (part, row, column), entry in self.entries.items():
            parts[part][row * n + column] = entry(point)
        return [fmpz_mat(n, n, part) for part in parts]


def _complex_determinant(real: Any, imag: Any) -> tuple[Any, Any]:
    lift = Lift()
    squares = real * real.transpose() + imag * imag.transpose()
    hadamard = sum(squares[i, i].bit_length() for i in range(real.nrows())) / 2
    for prime, unit in fields():
        a, b = nmod_mat(real, prime), nmod_mat(imag, prime) * unit
        lift.add(prime, unit, [(a + b).det()], [(a - b).det()])
        if lift.modulus.bit_length() > hadamard + 2:
            break
    return lift.parts[0][0], lift.parts[1][0]


def _interpolated(values: list[Any], first: int) -> Any:
    """Newton's form, through these values at first, first + 1, …"""
    table, divided = fmpz_poly(values), []
    for order in range(len(values)):
        checkpoint()
        divided.append(table[0] // math.factorial(order))
        table = (table.right_shift(1) - table).truncate(len(values) - order - 1)
    polynomial = fmpz_poly()
    for order in reversed(range(len(values))):
        checkpoint()
        polynomial = polynomial.left_shift(1) - polynomial * (first + order) + divided[order]
    return polynomial


def expanded(matrix: WholeMatrix, report: Report) -> Gaussian:
    if matrix.size == 1:
        parts = [matrix.entries.get((part, 0, 0), fmpz_poly()) for part in (0, 1)]
    else:
        first, values = -(matrix.total // 2), list[Any]()
        for done in range(matrix.total + 1):
            report(done / (matrix.total + 1))
            at = matrix.at(first + done)
            values.append(_complex_determinant(*at) if matrix.is_complex else (at[0].det(), 0))
        parts = [_interpolated(list(part), first) for part in zip(*values, strict=True)]
    return Gaussian(*(fmpq_poly(part) * matrix.factor for part in parts))
