"""The explorer in a notebook cell."""

from typing import Any, Unpack

import panel as pn

from explorer.cells.material import pmui  # before the views, which import it unguarded

# isort: split
from explorer.captions.narration import summary
from explorer.cells.extension import load_in_notebook
from explorer.panels import PANELS, SidePanel
from explorer.runs.problem import Problem
from explorer.runs.topics import Topic
from explorer.state.home import running_loop
from explorer.state.store import Store
from explorer.views.centre import Centre
from explorer.views.controls.sidebar import SECTIONS, Sidebar
from explorer.views.side import SideBox
from explorer.widgets.theme import THEME
from explorer.widgets.view import View, variables
from solver import EhrlichAberth, Iterate, MatrixPolynomial
from solver.planning.options import OptionKeywords, takes_options

HEIGHT = 600


class _Settings(SidePanel):
    """A cell has no room for a sidebar, so its controls are one more panel."""

    topic = Topic("Settings")
    title = "Settings"
    hint = "Start, method, layers and background"

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        sections = [section for section in SECTIONS if section.title != "Problem"]
        self.layout = pn.Column(Sidebar(store, sections), sizing_mode="stretch_both", scroll=True)


@takes_options()
class Explorer(View):
    """The dashboard on one polynomial. It shows as the last line of a notebook cell.

    Parameters
    ----------
    polynomial : MatrixPolynomial or array_like
        P, or its coefficients in ascending order.
    layers : list of str, optional
        Any of "approximations", "trails", "targets", "circles", "disks", "newton_disks",
        "pairs", "fixed_points", "rings", "unit_circle", "anatomy" and "orders".
    background : {"none", "phase", "pseudospectrum", "basins", "iterations"}, optional
        An image behind the points.
    projection : {"linear", "stretched", "log-polar"}, optional
        By default, as suits the moduli.
    panel : str, optional
        The side panel on show, such as "Convergence", "Step" or "Table".
    selected : int, optional
        A point to highlight.
    show_z : bool, optional
        Whether to show the z plane of a pairing or a Möbius map as well.
    **options
        Those of `EhrlichAberth`. See Other Parameters. Above size 100, `start` and `evaluator`
        are "auto" unless they are given, since a run from circles could take hours.

    Examples
    --------
    >>> explorer = Explorer([-6, 11, -6, 1], update="jacobi", panel="Step", selected=0)
    >>> explorer.iterate.index
    0
    """

    def __init__(
        self,
        polynomial: Any,
        /,
        *,
        layers: list[str] | None = None,
        background: str | None = None,
        projection: str | None = None,
        panel: str | None = None,
        selected: int | None = None,
        show_z: bool | None = None,
        **options: Unpack[OptionKeywords],
    ) -> None:
        problem = Problem(MatrixPolynomial(polynomial))
        super().__init__(Store(dark=pn.config.theme == "dark"))
        given: dict[str, Any] = dict(layers=layers, background=background, projection=projection)
        given |= dict(panel=panel, selected=selected, show_z=show_z)
        view = {name: value for name, value in given.items() if value is not None}
        self.store.open_now(problem, {**problem.options, **options}, **view)
        self.layout = pmui.Row(
            Centre(self.store),
            SideBox(self.store, [*PANELS, _Settings]),
            height=HEIGHT,
            sizing_mode="stretch_width",
            styles=variables(self.palette) | {"background": self.palette.paper},
            theme_config=THEME,
        )
        self.store.painter.roots.append(self.layout)
        if running_loop():
            self.store.painter.wait()

    @property
    def run(self) -> EhrlichAberth:
        """The run on show. Dragging a point or changing an option replaces it.

        Returns
        -------
        EhrlichAberth
            The run itself, not a copy.

        Examples
        --------
        >>> Explorer([6, -5, 1], update="jacobi").run.options.update
        'jacobi'
        """
        return self.store.track.run

    @property
    def iterate(self) -> Iterate:
        """The iterate on show.

        Returns
        -------
        Iterate
            The one at the slider. The run may be further on.

        Examples
        --------
        >>> len(Explorer([6, -5, 1]).iterate.points)
        2
        """
        return self.store.scene.iterate

    def __repr__(self) -> str:
        return f"<Explorer: {summary(self.run)}, at iteration {self.iterate.index}>"

    def __panel__(self) -> Any:
        if extension := load_in_notebook():
            extension.withdraw(self.layout)
        return self.layout

    def _repr_mimebundle_(self, include: Any = None, exclude: Any = None) -> Any:
        extension = load_in_notebook()
        if extension is None:
            return None
        self.store.painter.resume()  # this output loses nothing that is sent early
        return extension.show(self.layout, live=True)


load_in_notebook()
