"""The field for typed problems. Unlike a Material one, it can put its cursor on a mistake."""

import param

from explorer.base.assets import beside
from explorer.widgets.parts import Component

LONGEST_TEXT = 3_000_000  # characters; a websocket message may have 20 MB


class Editor(Component):
    """It sends its `text` after a pause, and with `open` for Ctrl+Enter."""

    content = param.Dict({}, doc="A change sets the `text`. Without one, the draft is dropped.")
    caret = param.Dict({}, doc="A change selects the sign at this `line` and `column`.")
    longest = param.Integer(LONGEST_TEXT)

    _esm = beside(__file__, "draft.js") + beside(__file__, "editor.js")


class DraftFinder(Component):
    """Sends what was being typed when the page was last left, if anything."""

    _esm = (
        beside(__file__, "draft.js")
        + "export const render = ({model}) => { if (draft()) model.send_msg(draft()) }"
    )
