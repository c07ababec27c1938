"""A Bokeh document and its changes, as JSON that needs no network."""

import base64
import gzip
import json
from collections.abc import Sequence
from functools import cache
from typing import Any

from bokeh.core.serialization import Serializer
from bokeh.document import Document
from bokeh.document.events import DocumentPatchedEvent
from bokeh.model import DataModel, Model
from panel.io.resources import CDN_DIST, DIST_DIR

from explorer.internals.notebook import use_scripts_of_page

# A page measured these. The next must find them changed, or the plane's scripts never start.
_MEASURED = ("inner_width", "inner_height", "outer_width", "outer_height")


def whole(document: Document) -> Any:
    return _self_contained(document.to_json(deferred=False))


def patch(document: Document, events: Sequence[DocumentPatchedEvent]) -> Any:
    known = document.models.synced_references
    # A model that is new to the page travels whole, with its changes already made.
    news = [event for event in events if not hasattr(event, "model") or event.model in known]
    encoded = Serializer(references=known, deferred=False).encode(news)
    document.models.flush_synced()
    return {"events": _self_contained(encoded)}


def component_kinds() -> int:
    """How many kinds of component `whole` would define. A patch cannot use a newer one."""
    return sum(issubclass(kind, DataModel) for kind in Model.model_class_reverse_map.values())


def packed(value: Any) -> str:
    """JSON, compressed, in letters that are safe inside HTML."""
    return base64.b64encode(gzip.compress(json.dumps(value).encode(), 6, mtime=0)).decode()


def _self_contained(value: Any) -> Any:
    if isinstance(value, list | tuple):
        return [_self_contained(item) for item in value]
    if not isinstance(value, dict):
        return value
    if value.get("type") == "object" and (attributes := value.get("attributes")):
        use_scripts_of_page(attributes)
        for name in _MEASURED:
            attributes.pop(name, None)
        if value["name"] == "ImportedStyleSheet" and (css := _panel_css(attributes["url"])):
            return value | {"name": "InlineStyleSheet", "attributes": {"css": css}}
    return {key: _self_contained(item) for key, item in value.items()}


@cache
def _panel_css(url: str) -> str | None:
    path = DIST_DIR / url.removeprefix(CDN_DIST).partition("?")[0]
    return path.read_text(encoding="utf-8") if url.startswith(CDN_DIST) and path.is_file() else None
