"""Choosing the reader by content."""

from solver.errors import InputError
from solver.formats import matlab
from solver.formats.errors import in_file
from solver.formats.variables import Budget, Contents


def read_bytes(name: str, data: bytes, budget: Budget) -> list[tuple[str, Contents]]:
    with in_file(name):
        if matlab.matches(data):
            return [(name, matlab.read(data, budget))]
        raise InputError("This is not a MATLAB file.")


def read_text(text: str, budget: Budget) -> Contents:
    raise InputError("This is not a MATLAB file.")
