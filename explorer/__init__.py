"""The interactive side: `Explorer` for notebooks, `plots` for figures and `export` for files.

Each is imported on first use, so that the command line can solve without loading Panel.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from explorer import export, plots
    from explorer.notebook import Explorer

__all__ = ["Explorer", "export", "plots"]


def __getattr__(name: str) -> Any:
    if name not in __all__:
        raise AttributeError(f"module 'explorer' has no attribute {name!r}")
    if name == "Explorer":
        return import_module("explorer.notebook").Explorer
    return import_module(f"explorer.{name}")
