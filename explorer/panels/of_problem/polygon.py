"""The Newton polygon, with the edge of the selected point's circle in bold."""

from collections.abc import Hashable, Iterator

import numpy as np

from explorer.panels.base import Content, FigurePanel, rendered
from explorer.runs import topics
from solver import EhrlichAberth


class PolygonPanel(FigurePanel):
    topic = topics.POLYGON
    title = "Polygon"
    hint = "The Newton polygon, which sets the circles"
    discreet = True  # it shows only the coefficients and the starts
    follows = ("track", "selected")

    def needs(self) -> Hashable:
        return self.store.track, self.store.selected, self.store.dark

    def compute(self) -> Iterator[Content]:
        return _draw(self.store.track.run, self.store.selected, self.store.dark)


def _draw(run: EhrlichAberth, selected: int | None, dark: bool) -> Iterator[Content]:
    caption = (
        "The upper hull of the norms. An edge from degree i to j predicts n·(j − i) eigenvalues, "
        "and its slope gives their modulus."
    )
    edge = None
    modulus = 0 if selected is None else abs(run.history[0].points[selected])
    if run.start != "polygon":
        caption += " This run starts elsewhere."
    elif modulus and run.polygon.circles:
        radii = np.array([circle.radius for circle in run.polygon.circles])
        edge = int(np.argmin(abs(np.log(radii) - np.log(modulus))))
    yield Content(caption, rendered("polygon", run, edge, dark=dark))
