"""Imports the Material components, and puts back the defaults of Panel that they replace."""

from collections.abc import Iterator
from contextlib import contextmanager

import panel as pn
import param
from panel.io import convert, resources, server

from explorer.internals.notebook import keeping_notifications

__all__ = ["pmui"]

_REPLACED = [
    (pn.pane.HoloViews, "default_widgets"),
    (convert, "loading_resources"),  # not in every release
    *((module, "BASE_TEMPLATE") for module in (convert, resources, server)),
]


@contextmanager
def _keeping_defaults() -> Iterator[None]:
    # Past `pn.config`'s own accessors, which in a served page reach only that visitor's design.
    design = param.Parameterized.__getattribute__(pn.config, "design")
    values = [
        (owner, name, getattr(owner, name)) for owner, name in _REPLACED if hasattr(owner, name)
    ]
    tables = [(table, dict(table)) for table in (pn.Param.mapping, pn.Param.input_widgets)]
    try:
        yield
    finally:
        param.Parameterized.__setattr__(pn.config, "design", design)
        for owner, name, value in values:
            setattr(owner, name, value)
        for table, entries in tables:
            table.clear()
            table.update(entries)


with _keeping_defaults(), keeping_notifications():
    import panel_material_ui as pmui
