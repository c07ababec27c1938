"""The interactive side: `Explorer` for notebooks and `plots` for figures.

Both are imported on first use, so that the command line can solve without loading Panel.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from explorer import plots
    from explorer.notebook import Explorer

__all__ = ["Explorer", "plots"]


def __getattr__(name: str) -> Any:
    if name == "Explorer":
        return import_module("explorer.notebook").Explorer
    if name == "plots":
        return import_module("explorer.plots")
    raise AttributeError(f"module 'explorer' has no attribute {name!r}")
