"""Files as an exploration: a saved one as it was, or coefficients at their start."""

from collections.abc import Sequence
from pathlib import Path

from explorer.runs.problem import Problem
from explorer.saving import file
from explorer.saving.exploration import Exploration
from solver import InputError
from solver.formats.errors import in_file


def from_paths(
    paths: Sequence[str | Path], order: str | None = None, read_as: str | None = None
) -> Exploration:
    """For whoever is at this computer. A visitor's input must never get here."""
    if not any(map(file.is_saved_at, paths)):
        return _opened(Problem.from_paths(paths, order, read_as))
    _check_alone(len(paths), order or read_as)
    return file.read(paths[0])


def from_uploads(files: Sequence[tuple[str, bytes]], order: str | None = None) -> Exploration:
    if not any(file.is_saved(data) for _, data in files):
        return _opened(Problem.from_uploads(files, order))
    _check_alone(len(files), order)
    with in_file(files[0][0]):
        return file.loads(files[0][1])


def _opened(problem: Problem) -> Exploration:
    return Exploration(problem, problem.options)


def _check_alone(count: int, order: str | None) -> None:
    if count > 1 or order is not None:
        raise InputError("A saved exploration opens by itself, without other files or an order.")
