"""What a notebook needs of the insides of Panel and its Material components."""

from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import panel as pn
from panel.io.resources import DIST_DIR

MATERIAL = "aberth:material"  # notebook.js puts the address of the page's one copy in its place


def release(viewable: Any, root: Any) -> None:
    """Undo `root = viewable.get_root(document)`, which Panel would remember for good."""
    pn.state._views.pop(root.id, None)
    viewable._cleanup(root)


@contextmanager
def keeping_notifications() -> Iterator[None]:
    """Put back the kind of notification that Panel shows."""
    kind = pn.state._notification_type
    try:
        yield
    finally:
        type(pn.state)._notification_type = kind


def script_files() -> dict[str, Path]:
    """Panel's script, its loader of modules, and the Material bundle, which is not imported."""
    material = find_spec("panel_material_ui")
    assert material and material.origin
    return {
        "panel": DIST_DIR / "panel.min.js",
        "loader": next(DIST_DIR.glob("bundled/reactiveesm/*/dist/es-module-shims.min.js")),
        "material": Path(material.origin).parent / "dist" / "panel-material-ui.bundle.js",
    }


def use_scripts_of_page(attributes: dict[str, Any]) -> None:
    """Change a serialized model, so that it neither carries scripts nor fetches them."""
    attributes.pop("external_resources", None)
    if attributes.get("bundle"):
        attributes.update(bundle="url", esm=MATERIAL, css_bundle=None)
