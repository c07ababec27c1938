"""The scripts of Bokeh, Panel and the Material components, packed for a notebook."""

from functools import cache
from importlib.metadata import version

from bokeh.resources import Resources

from explorer.cells.wire import packed
from explorer.internals.notebook import script_files

# `scripts` is their name on a page, which may also show a notebook saved under other releases.
VERSIONS = {
    "bokeh": version("bokeh"),
    "scripts": "scripts " + " ".join(map(version, ("bokeh", "panel", "panel-material-ui"))),
}


@cache
def packed_scripts() -> str:
    sources = {name: path.read_text(encoding="utf-8") for name, path in script_files().items()}
    for name in ("bokeh", "bokeh-gl", "bokeh-widgets", "bokeh-tables"):
        sources[name] = Resources(mode="inline", components=[name]).js_raw[0]  # type: ignore[list-item]
    return packed(sources)


def handed_over(name: str, letters: str) -> str:
    """HTML that leaves something packed where notebook.js looks for it."""
    return f'<script>(globalThis.aberthPacked ??= {{}})["{name}"] = "{letters}"</script>'
