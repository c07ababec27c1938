"""Side panels. One is built when it is first shown, and does nothing while it is hidden."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from typing import Any, ClassVar, NamedTuple

import panel as pn

from explorer.store import Store
from explorer.views.base import View
from explorer.views.parts import Grid, Text


class SidePanel(View):
    title: ClassVar[str]

    @classmethod
    def applies(cls, store: Store) -> bool:
        """Whether this run gets the tab."""
        return True

    @property
    def shown(self) -> bool:
        return self.store.panel == self.title and bool(self.store.run) and self.applies(self.store)

    def follow_while_shown(self, redraw: Callable[[], None], *names: str) -> None:
        self.follow(lambda: redraw() if self.shown else None, "panel", *names)


class ComputedPanel(SidePanel):
    """A panel whose content takes time. A subclass ends its `__init__` with `keep_up`."""

    def needs(self) -> Hashable:
        """What the content depends on. It is computed again when this changes."""
        raise NotImplementedError

    def compute(self) -> Iterator[Any]:
        """Read the store, and return a generator that does the work without reading it again.

        The generator runs on a thread, and may be abandoned wherever it yields.
        """
        raise NotImplementedError

    def draw(self, result: Any) -> None:
        """Draw what the generator yielded."""
        raise NotImplementedError

    def keep_up(self, *names: str) -> None:
        """Look at `needs` whenever these parameters of the store change."""
        self._begun: Hashable = None
        self._latest: Any = None
        self.follow(self._refresh, "panel", *names)

    def _refresh(self) -> None:
        tasks, lane = self.store.tasks, f"panel {self.title}"
        if not self.shown:
            if tasks.running(lane):
                tasks.cancel(lane)
                self._begun = None
        elif (needs := (self.needs(),)) != self._begun:
            self._begun, self._latest = needs, None
            tasks.start(lane, partial(self._drain, self.compute()))

    async def _drain(self, results: Iterator[Any]) -> None:
        async for result in self.store.tasks.each(results):
            if result is not None:
                self._latest = result
                self.store.painter.request(self._draw_latest)

    def _draw_latest(self) -> None:
        if self._latest is not None:
            self.draw(self._latest)


class Content(NamedTuple):
    caption: str
    figure: Any = None  # from `rendered`
    rows: Sequence[Sequence[str]] = ()
    header: Sequence[str] = ()
    keys: Sequence[Any] = ()
    selected: Any = None


def rendered(name: str, *arguments: Any, **options: Any) -> Any:
    """The figure `explorer.plots.<name>` for a panel. For threads: HoloViews loads slowly."""
    from explorer import plots
    from explorer.plots._frame import LOCK, for_side_panel

    with LOCK:
        return for_side_panel(getattr(plots, name)(*arguments, **options))


class FigurePanel(ComputedPanel):
    """A caption, a small table and a figure, from a `compute` that yields Content."""

    follows: ClassVar[tuple[str, ...]]

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._caption = Text(tone="muted", margin=(2, 0, 6, 0))
        self._grid = Grid(self.pick, margin=(0, 0, 4, 0))
        self._figure = pn.pane.Bokeh(sizing_mode="stretch_both", margin=0)
        self.layout = pn.Column(self._caption, self._grid, self._figure, sizing_mode="stretch_both")
        self.keep_up("dark", *self.follows)

    def pick(self, key: Any) -> None:
        """A row of the table was clicked."""

    def draw(self, result: Content) -> None:
        self._caption.text = result.caption
        self._grid.fill(result.rows, result.header, result.keys, result.selected)
        if result.figure is not None:
            self._figure.object = result.figure
        self._figure.visible = result.figure is not None
