"""Side panels. One is built when it is first shown, and does nothing while it is hidden."""

from collections.abc import Callable, Hashable, Iterator, Sequence
from functools import partial
from typing import Any, ClassVar, NamedTuple

import panel as pn

from explorer.canvas.canvas import dress
from explorer.runs.topics import Topic
from explorer.state.store import Store
from explorer.widgets.parts import Grid, Text
from explorer.widgets.view import View

SCROLLING = {"min-height": "0", "overflow-y": "auto", "scrollbar-width": "thin"}
SPARE = {"display": "var(--spare, flex)"}  # the styles of a part that yields to a lesson's caption
# What is drawn of an earlier problem fades, unless the new content comes at once.
_OUTDATED = {"opacity": "0.25", "transition": "opacity 0.2s 0.4s"}
_CURRENT = {"opacity": "1", "transition": "none"}


class SidePanel(View):
    topic: ClassVar[Topic]
    title: ClassVar[str]
    hint: ClassVar[str] = ""  # a few words for the menu of panels
    # Whether it heeds `store.held_back` itself. Any other panel is covered while that is set.
    discreet: ClassVar[bool] = False

    @classmethod
    def applies(cls, store: Store) -> bool:
        """Whether this run gets the tab."""
        return True

    @classmethod
    def covered(cls, store: Store) -> bool:
        return store.held_back and not cls.discreet

    @property
    def shown(self) -> bool:
        store = self.store
        chosen = store.topic == self.topic and bool(store.run)
        return chosen and self.applies(store) and not self.covered(store)

    @property
    def scale(self) -> float:
        """Of the type in figures, which have less room than the plane."""
        return max(1.0, 0.85 * self.store.type_scale)

    def select(self, point: int) -> None:
        """For a click on a row, which may have belonged to the problem before."""
        if point in range(len(self.store.scene.iterate.points)):
            self.store.selected = point

    def follow_while_shown(self, redraw: Callable[[], None], *names: str) -> None:
        self.follow(lambda: redraw() if self.shown else None, "panel", "held_back", *names)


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
        self._subject: Any = None  # the problem of what is drawn
        self.follow(self._refresh, "panel", "held_back", *names)

    def _refresh(self) -> None:
        tasks, lane = self.store.tasks, f"panel {self.topic.key}"
        if not self.shown:
            if tasks.running(lane):
                tasks.cancel(lane)
                self._begun = None
        elif (needs := (self.needs(),)) != self._begun:
            self._begun, self._latest = needs, None
            if self._subject not in (None, self.store.problem):
                self.layout.styles = self.layout.styles | _OUTDATED
            tasks.start(lane, partial(self._drain, self.compute()))

    async def _drain(self, results: Iterator[Any]) -> None:
        async for result in self.store.tasks.each(results):
            if result is not None:
                self._latest = result
                self.store.painter.request(self._draw_latest)

    def _draw_latest(self) -> None:
        if self._latest is not None:
            self.draw(self._latest)
            if self._subject not in (None, self.store.problem):
                self.layout.styles = self.layout.styles | _CURRENT
            self._subject = self.store.problem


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
    from explorer.plots.frame import LOCK, for_side_panel

    with LOCK:
        return for_side_panel(getattr(plots, name)(*arguments, **options))


class FigurePanel(ComputedPanel):
    """A caption, a small table and a figure, from a `compute` that yields Content."""

    follows: ClassVar[tuple[str, ...]]

    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._caption = Text(tone="muted", margin=(2, 0, 6, 0))
        self._grid = Grid(self.hearing(self.pick), margin=(0, 0, 4, 0))
        self._figure = pn.pane.Bokeh(sizing_mode="stretch_both", margin=0)
        self.layout = pn.Column(self._caption, self._grid, self._figure, sizing_mode="stretch_both")
        self.keep_up("dark", *self.follows)
        self.follow_while_shown(self._draw_latest, "type_scale")

    def pick(self, key: Any) -> None:
        """A row of the table was clicked."""

    def draw(self, result: Content) -> None:
        self._caption.text = result.caption
        self._grid.fill(result.rows, result.header, result.keys, result.selected)
        spare = result.figure is not None and not result.keys  # the table only repeats the figure
        self._grid.styles = self._grid.styles | (SPARE if spare else {"display": "flex"})
        if result.figure is not None:
            dress(result.figure, self.palette, self.scale)
            for legend in result.figure.legend:
                legend.label_text_font_size = f"{12 * self.scale:.0f}px"
            self._figure.object = result.figure
        if self._figure.object is not None:  # a Bokeh pane's own `visible` is ignored
            self._figure.object.visible = result.figure is not None
