"""The background, and a switch for each layer of the plane."""

import panel as pn
import panel_material_ui as pmui

from explorer.layers import LAYERS
from explorer.runs.viewpoint import BACKGROUNDS
from explorer.state.store import Store
from explorer.views.controls.options import FIELD
from explorer.widgets.parts import hinted
from explorer.widgets.view import View


class LayerSwitches(View):
    def __init__(self, store: Store) -> None:
        super().__init__(store)
        self._boxes = {}
        names = {label: name for name, label in BACKGROUNDS.items()}
        menu = self.bind(pmui.Select(label="Background", options=names, **FIELD), "background")
        self.layout = pn.Column(
            hinted(menu, "A picture behind the points. Basins are those of the selected start"),
            sizing_mode="stretch_width",
        )
        for layer in sorted(reversed(LAYERS), key=lambda layer: not layer.default):
            if layer.label and layer.listed:
                self._boxes[layer.key] = box = pmui.Checkbox(
                    label=layer.label, size="small", margin=(1, 4), sizing_mode="stretch_width"
                )
                self.on_input(box, self._change)
                self.layout.append(hinted(box, layer.hint))
        self.follow(self._show, "layers")

    def _change(self, _: bool) -> None:
        others = [key for key in self.store.layers if key not in self._boxes]
        self.store.layers = [key for key, box in self._boxes.items() if box.value] + others

    def _show(self) -> None:
        for key, box in self._boxes.items():
            box.value = key in self.store.layers
