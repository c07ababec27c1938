"""Each is told once what to show, and needs no message to move."""

from typing import ClassVar

import param

from explorer.base.assets import beside
from explorer.widgets.parts import Component

# For a Material control beside an exhibit, so that it grows with the type in presenter mode.
GROWING = {"fontSize": "calc(13px * var(--scale, 1))", "height": "auto"}


class _Exhibit(Component):
    _stylesheets: ClassVar = [*Component._stylesheets, beside(__file__, "exhibits.css")]


class Motion(_Exhibit):
    content = param.Dict({}, doc="From `geometry.motion.drawing`.")
    colors = param.Dict({}, doc="Paper, ink, muted, faint and moving: a canvas has no CSS.")
    label = param.String(doc="For a screen reader.")

    _esm = beside(__file__, "bodies.js") + beside(__file__, "motion.js")


class DigitRows(_Exhibit):
    content = param.Dict({"rows": []}, doc="A title, and a `captions.right_digits.Written`.")

    _esm = beside(__file__, "digits.js")


class Clocks(_Exhibit):
    clocks = param.List(doc="The name, colour and reading of each, and the heat that it runs in.")

    _esm = beside(__file__, "clocks.js")
