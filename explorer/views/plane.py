"""One live plane, in x or in z: the store drawn on a Canvas, and the pointer's way back."""

import json
from collections.abc import Hashable
from functools import partial
from typing import Any

import panel as pn
import param

from explorer.canvas.canvas import Canvas
from explorer.geometry import PROJECTIONS, Picture, Scene, Window
from explorer.layers import Layer, switched_on
from explorer.state.store import Store
from explorer.widgets.view import View

LONGEST_GLIDE = 0.45  # seconds
MOST_GLIDING = 1500  # points
FASTEST_GLIDING = 10  # iterations a second; faster than this, the frames are the motion
FORETELLING = ("targets", "rounded", "anatomy", "rings")  # layers that wait for a question's answer


class Plane(View):
    legend = param.List(doc="The entries that explain what is drawn.")
    notes = param.List(doc="What is left out.")

    def __init__(self, store: Store, variable: str = "x") -> None:
        super().__init__(store)
        self.canvas = Canvas(variable)
        self.on_report(self.canvas.reports, "data", self._hear)
        self._window_name = "window" if variable == "x" else "z_window"
        self._asked: tuple[Window, str] | None = None
        self._visible = Window(-1, 1, -1, 1)
        self._pixels = (640.0, 480.0)
        self._scene: Scene | None = None
        self._needs: dict[str, Hashable] = {}
        self._subjects: dict[str, Hashable] = {}
        self._results: dict[str, Any] = {}
        self.layout = pn.pane.Bokeh(self.canvas.figure, sizing_mode="stretch_both", margin=0)
        self.follow(self._refuse_drag, "message", "track")
        self.follow(
            self._draw,
            *("scene", "preview", "spectrum", "selected", "layers", "dark", "type_scale"),
            *("projection", self._window_name, "show_z"),
            *("background", "panel", "findings", "finding", "held_back"),
        )

    @property
    def shown(self) -> bool:
        store = self.store
        wanted = self.canvas.variable == "x" or (store.show_z and store.run and store.run.variable)
        return bool(store.scene and wanted)

    def _draw(self) -> None:
        if not self.shown:
            self.param.update(legend=[], notes=[])
            return
        store, projection = self.store, PROJECTIONS[self.store.projection]
        window = getattr(store, self._window_name)
        glide = self._glide()
        if self._asked != (window, projection.name):
            self._asked, glide = (window, projection.name), 0.0
            aspect = self._pixels[0] / self._pixels[1]
            self._visible = window.widened(aspect) if projection.equal_aspect else window
            self.canvas.show(window, projection)
        shown, held = store.preview or store, store.held_back
        picture = Picture(
            shown.scene,
            self._visible,
            projection,
            self._pixels,
            self.palette,
            store.type_scale,
            None if store.preview else store.selected,
            None if held else shown.spectrum,
            self.canvas.variable,
            "none" if held else store.background,
            () if store.preview else store.marked,
        )
        keys = [k for k in (*store.layers, *store.topic.layers) if not (held and k in FORETELLING)]
        active = switched_on(keys, self.canvas.variable)
        for layer in self.canvas.layers:
            self._provide(layer, picture, layer.needs(picture) if layer in active else None)
        self.canvas.draw(picture, keys, self._results, glide)
        self._scene = shown.scene
        self.param.update(
            legend=[entry for layer in reversed(active) for entry in layer.legend(picture)],
            notes=[note for layer in reversed(active) if (note := layer.note(picture))],
        )

    def _glide(self) -> float:
        """Seconds for the coming move. Only a step along the same run glides."""
        store, before = self.store, self._scene
        if (
            store.preview
            or not before
            or before.run is not store.run
            or len(before.iterate.points) > MOST_GLIDING
        ):
            return 0.0
        ahead = abs(before.clock - store.clock) or abs(before.turn - store.scene.turn)
        if ahead != 1 or store.speed > FASTEST_GLIDING:
            return 0.0
        return min(LONGEST_GLIDE, 0.9 / store.speed)

    def _provide(self, layer: Layer, picture: Picture, needs: Hashable) -> None:
        """Keep a layer's slow work in step with what it needs."""
        if needs == self._needs.get(layer.key):
            return
        self._needs[layer.key] = needs
        subject = None if needs is None else layer.subject(picture)
        if subject != self._subjects.get(layer.key):
            self._subjects[layer.key] = subject
            self._results.pop(layer.key, None)
        lane = f"{self.canvas.variable} layer {layer.key}"
        self.store.tasks.cancel(lane)
        if needs is not None:
            self.store.tasks.start(lane, partial(self._compute, layer, picture))

    async def _compute(self, layer: Layer, picture: Picture) -> None:
        async for result in self.store.tasks.each(layer.compute(picture)):
            if result is not None:
                self._results[layer.key] = result
                self.store.painter.request(self._draw)

    def _refuse_drag(self) -> None:
        """A new order puts back a point that was dropped where it may not go, or may not stay."""
        if (self.store.message or self.store.on_drag) and self._asked:
            self.canvas.show(self._asked[0], PROJECTIONS[self._asked[1]])

    def _select_next(self, by: int) -> None:
        if count := len(self.store.scene.iterate.points):
            start = min(-by, 0) if self.store.selected is None else self.store.selected
            self.store.selected = (start + by) % count

    def _hear(self, data: Any) -> None:
        report, store = json.loads(data["report"][0]), self.store
        if not store.scene or (store.preview and report["kind"] != "window"):
            return
        store.painter.resume()
        point = report.get("point")
        if point is not None and point not in range(len(store.scene.iterate.points)):
            return  # it belonged to the problem before
        if report["kind"] == "click":
            store.selected = point
        elif report["kind"] == "next":
            self._select_next(int(report["by"]))
        elif report["kind"] == "drag":
            store.drag(point, PROJECTIONS[store.projection].unproject(report["x"], report["y"]))
        elif report["serial"] == self.canvas.serial:
            self._visible = Window(*report["window"])
            self._pixels = report["width"], report["height"]
            if report["moved"]:
                self._asked = self._visible, store.projection
                setattr(store, self._window_name, self._visible)
            store.painter.request(self._draw)
