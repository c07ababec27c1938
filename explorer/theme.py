"""The palette as a theme for the Material widgets."""

from typing import Any

from bokeh.themes import Theme

from explorer.style import DARK, LIGHT, Palette


def _theme(colors: Palette) -> dict[str, Any]:
    return {
        "palette": {
            "primary": {"main": colors.accent},
            "background": {"default": colors.paper, "paper": colors.paper},
            "text": {"primary": colors.ink, "secondary": colors.muted},
            "divider": colors.faint,
        },
        "typography": {"fontSize": 12.5, "button": {"textTransform": "none", "fontSize": 14}},
        "components": {
            "MuiButtonBase": {"defaultProps": {"disableTouchRipple": True}},  # it delays frames
            "MuiPaper": {"styleOverrides": {"root": {"backgroundImage": "none"}}},
            "MuiInputAdornment": {"styleOverrides": {"root": {"& svg": {"color": colors.muted}}}},
        },
        "shape": {"borderRadius": 6},
    }


THEME = {"light": _theme(LIGHT), "dark": _theme(DARK)}

# The page restyles every Bokeh model that the document's theme does not name.
OWN_FIGURES = Theme(json={"attrs": {name: {} for name in ("Axis", "Grid", "Legend", "Plot")}})
