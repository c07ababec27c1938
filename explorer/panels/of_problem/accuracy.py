"""The error of each eigenvalue under QZ, the plain iteration and the polished one."""

from collections.abc import Hashable, Iterator

from explorer.panels.base import Content, FigurePanel, rendered
from explorer.runs import topics
from explorer.runs.problem import Problem
from solver.analysis.accuracy import compare_with_proof

LARGEST_ORDER = 800  # the comparison cannot be interrupted, so it has to be short


class AccuracyPanel(FigurePanel):
    topic = topics.ACCURACY
    title = "Accuracy"
    hint = "Each eigenvalue's error, against QZ"
    follows = ("problem",)

    def needs(self) -> Hashable:
        return self.store.problem, self.store.dark

    def compute(self) -> Iterator[Content]:
        return _draw(self.store.problem, self.store.dark)


def _draw(problem: Problem, dark: bool) -> Iterator[Content]:
    polynomial = problem.polynomial
    if polynomial.size * polynomial.degree > LARGEST_ORDER:
        yield Content(
            f"Beyond n·k = {LARGEST_ORDER} this comparison takes too long for the dashboard. "
            "In Python, explorer.plots.accuracy(P) draws it."
        )
        return
    yield Content("Solving by QZ, and by the iteration with and without polishing…")
    result = compare_with_proof(polynomial)
    rows = result._rows()
    if not rows:
        yield Content("There is no finite, nonzero eigenvalue to compare.")
        return
    figure = rendered("accuracy", result, dark=dark)
    yield Content(result.note, figure, rows, ("Error", "Largest", "Geometric mean"))
