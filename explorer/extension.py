"""Putting the scripts of Bokeh, Panel and HoloViews into a notebook, for use offline."""

import sys

_loaded_in: int | None = None


def load_in_notebook() -> None:
    """Load them into the output of the running cell. Outside a notebook, do nothing.

    Each new cell that asks gets them again, since clearing an output and reloading the page loses
    them, and running the import cell once more is then the obvious cure.
    """
    global _loaded_in
    shell = sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None
    if shell is None or not hasattr(shell, "kernel") or shell.execution_count == _loaded_in:
        return
    _loaded_in = shell.execution_count

    import holoviews as hv

    hv.extension("bokeh", logo=False, inline=True)
