"""Runs side by side: what each has cost so far, and how accurate it is."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from solver.analysis.convergence import checked_index, quiet_eigenvalues
from solver.linalg.matching import finite_values, relative_errors
from solver.model.polynomial import MatrixPolynomial
from solver.running.stepper import EhrlichAberth
from solver.support.display import html_table, readable
from solver.support.errors import InputError


class RunSummary(NamedTuple):
    """`error` is the largest relative error, with eigenvalues and points matched one to one."""

    name: str
    iterations: int
    evaluations: int
    moving: int
    error: float
    done: bool


@dataclass(frozen=True, repr=False)
class Comparison:
    """Runs side by side.

    Attributes
    ----------
    rows : tuple of RunSummary
        Each has `name`, `iterations`, `evaluations`, `moving`, `error` and `done`.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> from solver.comparison import compare_runs
    >>> compare_runs({"new": EhrlichAberth([-2, 1], start=[3])})
    <Comparison new: 0 iterations, error 5.0e-01>
    """

    rows: tuple[RunSummary, ...]

    def __repr__(self) -> str:
        runs = (
            f"{row.name}: {row.iterations} iterations, error {row.error:.1e}" for row in self.rows
        )
        return f"<Comparison {'; '.join(runs)}>"

    def _repr_html_(self) -> str:
        header = ("run", "iterations", "evaluations", "still moving", "largest relative error")
        return html_table("Runs", header, ((*row[:4], readable(row.error)) for row in self.rows))


def compare_runs(runs: Mapping[str, EhrlichAberth], reference: Any = None) -> Comparison:
    """What each run has cost so far, and how accurate it is.

    Parameters
    ----------
    runs : mapping of str to EhrlichAberth
        By name. None is stepped.
    reference : array_like, optional
        The true eigenvalues. By default a polished solve, which shows no error below its
        own.

    Returns
    -------
    Comparison
        A row for each run.

    Examples
    --------
    >>> from solver import EhrlichAberth
    >>> compare_runs({"new": EhrlichAberth([-2, 1], start=[3])}, reference=[2]).rows[0].error
    0.5
    """
    if not isinstance(runs, Mapping):
        raise InputError('Give the runs with their names, as in {"polygon": a, "jensen": b}.')
    given = None if reference is None else finite_values(reference, "reference")
    solved: dict[MatrixPolynomial, np.ndarray] = {}
    rows = []
    for name, run in runs.items():
        index = checked_index(run, -1)
        last = run.history[index]
        if given is None and run.polynomial not in solved:
            solved[run.polynomial] = quiet_eigenvalues(run, polish=True)
        expected = solved[run.polynomial] if given is None else given
        error = float(relative_errors(last.points, expected).max(initial=0))
        moving = int(np.sum(last.moving))
        rows.append(RunSummary(str(name), index, last.evaluations, moving, error, run.done))
    return Comparison(tuple(rows))
