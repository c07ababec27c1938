"""The plane as a Bokeh figure, with the scripts that run in the browser."""

from explorer.base.assets import beside

LEGEND_SCRIPT = beside(__file__, "legend.js")  # for the dashboard and the exported page
