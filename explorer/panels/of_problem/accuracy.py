"""The error of each eigenvalue under QZ, the plain iteration and the polished one."""

from collections.abc import Hashable, Iterator

from explorer.base.wording import number
from explorer.panels.base import Content, FigurePanel, rendered
from explorer.runs import topics
from explorer.runs.problem import Problem
from solver.accuracy import compare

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
    result = compare(polynomial)
    rows = [(name, number(top), number(mean)) for name, (top, mean) in result.summary().items()]
    rows = [(n, f"≤ {a}", f"≤ {b}") if n == "polished" else (n, a, b) for n, a, b in rows]
    if not rows:
        yield Content("There is no finite, nonzero eigenvalue to compare.")
        return
    figure = rendered("accuracy", result, dark=dark)
    yield Content(result.note, figure, rows, ("Error", "Largest", "Geometric mean"))
