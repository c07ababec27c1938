"""Numbers and counts as they read in a sentence."""

from collections.abc import Collection

from solver.support.display import counted, raised, with_powers
from solver.support.display import readable as number

__all__ = ["complex_number", "counted", "number", "raised", "telling_digits", "with_powers"]


def telling_digits(values: Collection[float]) -> int:
    """How many digits, from 2 to 6, tell these values apart."""
    enough = (d for d in range(2, 6) if len({number(v, d) for v in values}) == len(set(values)))
    return next(enough, 6)


def complex_number(value: complex, digits: int = 4) -> str:
    if value.imag == 0:
        return number(value.real, digits)
    sign = "−" if value.imag < 0 else "+"
    return f"{number(value.real, digits)} {sign} {number(abs(value.imag), digits)}i"
