"""The palette as a theme for the Material widgets."""

from typing import Any

from bokeh.themes import Theme

from explorer.base.style import DARK, LIGHT, Look, Palette


def _theme(colors: Palette) -> dict[str, Any]:
    focus = {"outline": f"2px solid {colors.looks[Look.MOVING]}"}
    # The second line of a menu's item is a hint.
    first_line = {"color": colors.ink, "fontSize": 14}
    hinted = {"display": "block", "whiteSpace": "pre-line", "color": colors.muted, "fontSize": 12.5}
    hinted |= {"&::first-line": first_line}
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
            "MuiButton": {"styleOverrides": {"root": {"&.Mui-focusVisible": focus}}},
            "MuiMenuItem": {"styleOverrides": {"root": hinted}},
            "MuiPaper": {"styleOverrides": {"root": {"backgroundImage": "none"}}},
            "MuiInputAdornment": {"styleOverrides": {"root": {"& svg": {"color": colors.muted}}}},
        },
        "shape": {"borderRadius": 6},
    }


THEME = {"light": _theme(LIGHT), "dark": _theme(DARK)}

# The page restyles every Bokeh model that the document's theme does not name.
OWN_FIGURES = Theme(json={"attrs": {name: {} for name in ("Axis", "Grid", "Legend", "Plot")}})
