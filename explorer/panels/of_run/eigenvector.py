"""The selected point's eigenvector and condition number."""

from collections.abc import Hashable, Iterator

from explorer.base.wording import number
from explorer.panels.base import Content, FigurePanel, rendered
from explorer.runs import topics
from solver import MatrixPolynomial
from solver.running import eigenvectors


class EigenvectorPanel(FigurePanel):
    topic = topics.VECTOR
    title = "Vector"
    hint = "The selected eigenvector and its condition"
    follows = ("scene", "selected", "activity")

    def _value(self) -> tuple[complex, bool] | None:
        """The selected point and whether it still moves."""
        iterate, point = self.store.scene.iterate, self.store.selected
        if point is None or (iterate.moving[point] and self.store.activity != "idle"):
            return None
        return complex(iterate.points[point]), bool(iterate.moving[point])

    def needs(self) -> Hashable:
        return self.store.problem, self._value(), self.store.selected is None, self.store.dark

    def compute(self) -> Iterator[Content]:
        if value := self._value():
            return _draw(self.store.problem.polynomial, *value, self.store.dark)
        if self.store.selected is None:
            return iter([Content("Select a point to see its eigenvector and condition number.")])
        return iter([Content("The eigenvector appears when the point stops, or when you pause.")])


def _draw(polynomial: MatrixPolynomial, x: complex, moving: bool, dark: bool) -> Iterator[Content]:
    right, left = eigenvectors.eigenvectors(polynomial, [x])
    vectors = (polynomial, [x], right, left)
    facts = [
        ("Condition number", eigenvectors.condition_numbers(*vectors)),
        ("Chordal, as in MATLAB", eigenvectors.chordal_condition_numbers(*vectors)),
        ("Backward error", eigenvectors.backward_errors(*vectors[:3])),
    ]
    rows = [(name, number(float(values[0]))) for name, values in facts]
    if polynomial.size == 1:
        yield Content("The eigenvector of a scalar polynomial is 1.", None, rows)
        return
    caption = "The unit vector v with P(x)v = 0."
    if moving:
        caption = "The point is still moving: this is the vector that P(x) shrinks most."
    yield Content(caption, rendered("eigenvector", right[:, 0], dark=dark), rows)
