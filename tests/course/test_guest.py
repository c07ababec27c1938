"""Our imports and outputs leave the user's HoloViews and Panel alone, and hold the scripts once."""

import base64
import gzip
import json
import re
import subprocess
import sys

import pytest
from jupyter_client.manager import start_new_kernel

from tests.support import ROOT

MEGABYTE = 1_000_000
SETTINGS = """
import copy, holoviews as hv, panel as pn
def settings():
    return copy.copy({
        "backend": hv.Store.current_backend,
        "output": dict(hv.Store.output_settings.options),
        "formats": list(hv.Store.display_formats),
        "renderer": hv.Store.renderers["matplotlib"].param.values(),
        "config": {name: copy.copy(value) for name, value in pn.config.param.values().items()},
        "mapping": dict(pn.Param.mapping),
        "inputs": dict(pn.Param.input_widgets),
        "widgets": dict(pn.pane.HoloViews.default_widgets),
        "template": pn.io.resources.BASE_TEMPLATE,
        "design": pn.widgets.Button().design,
    })
"""
SET_UP = 'hv.extension("matplotlib"); hv.output(size=150); pn.extension(design="bootstrap")'
IMPORT = "from explorer import Explorer, plots"
RUN = "from solver import EhrlichAberth; run = EhrlichAberth([2, -3, 1]); list(run);"
UNCHANGED = "assert [name for name, now in settings().items() if now != before[name]] == []"


class Kernel:
    def __init__(self, client):
        self.client = client

    def run(self, code, **metadata):
        """The data of what the cell shows. `metadata` is what JupyterLab says of the cell."""
        content = {"code": code, "silent": False, "store_history": True}
        request = self.client.session.msg("execute_request", content, metadata=metadata)
        self.client.shell_channel.send(request)
        shown = []
        while True:
            message = self.client.get_iopub_msg(timeout=300)
            kind, content = message["msg_type"], message["content"]
            assert kind != "error" and content.get("name") != "stderr", content
            if message["parent_header"].get("msg_id") != request["header"]["msg_id"]:
                continue
            if kind in ("display_data", "execute_result"):
                shown.append(content["data"])
            if content.get("execution_state") == "idle":
                return shown

    def size(self, code, **metadata):
        return len(json.dumps(self.run(code, **metadata)))

    def saved(self, code):
        """The Bokeh document that the cell's output holds, as text."""
        html = "".join(data.get("text/html", "") for data in self.run(code))
        return gzip.decompress(base64.b64decode(re.search(r'= "(H4sI.*?)"', html)[1])).decode()


@pytest.fixture
def kernel(tmp_path, monkeypatch):
    monkeypatch.setenv("PYTHONPATH", str(ROOT))
    for name in ("JUPYTER_DATA_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    manager, client = start_new_kernel(cwd=str(tmp_path))
    yield Kernel(client)
    client.stop_channels()
    manager.shutdown_kernel(now=True)


def test_a_script_keeps_its_settings_and_gets_every_option_of_our_figures():
    script = [
        *(SETTINGS, SET_UP, "before = settings()", IMPORT, RUN, "Explorer([2, -3, 1])"),
        "figure = hv.render(plots.convergence(run), backend='bokeh')",
        "assert type(figure.y_scale).__name__ == 'LogScale'",
        UNCHANGED,
        "pn.config.notifications = True",
        "assert type(pn.state.notifications).__module__ == 'panel.io.notifications'",
    ]
    subprocess.run([sys.executable, "-c", "\n".join(script)], cwd=ROOT, check=True)


@pytest.mark.parametrize("first", ["", IMPORT], ids=["set up first", "imported first"])
def test_a_notebook_keeps_its_settings_and_ours_show_in_bokeh(kernel, first):
    for code in (first, SETTINGS, SET_UP, "before = settings()", IMPORT, RUN):
        kernel.run(code)
    for code, expected in {
        "Explorer([2, -3, 1])": "correction_plot",
        "plots.plane(run).opts(title='Mine') + plots.order(run)": "Mine",
        "hv.HLine(1e-8) * plots.convergence(run)": "LogScale",
        "hv.Curve([1, 2], label='Theirs') + plots.radii(run)": "Theirs",
        "(plots.animation(run) * hv.Points([0])).opts(title='Moving')": "Moving",
        "plots.animation(run) + plots.pseudospectrum(run)": "Slider",
    }.items():
        saved = kernel.saved(code)
        assert expected in saved, code
        # An import map names esm.sh, but the bundle imports nothing.
        assert re.findall(r'(?:"|url\()https://(?!esm.sh)[^")]*', saved) == [], code
    (theirs,) = kernel.run("hv.Curve([1, 2])")
    assert theirs["text/html"].startswith("<img src='data:image/png")
    kernel.run(UNCHANGED)


def test_one_cell_holds_the_scripts_and_an_emptied_cell_lets_go_of_its_explorer(kernel):
    assert MEGABYTE < kernel.size("import explorer.plots", cellId="a") < 3 * MEGABYTE
    assert kernel.size(IMPORT, cellId="b") < 100
    assert kernel.size("pass", cellId="a") > MEGABYTE
    assert kernel.size("pass", cellId="c", deletedCells=["a"]) > MEGABYTE

    # With `inline`, Panel would put the Material bundle into the document.
    kernel.run("import gc, weakref, panel as pn; pn.config.inline = True")
    make = "shown = Explorer([2, -3, 1], panel='Settings'); display(shown)"
    assert kernel.size(make, cellId="d") < MEGABYTE / 4
    kernel.run("figure = shown.layout.select(pn.pane.Bokeh)[0].object")
    kernel.run("document = weakref.ref(figure.document)")
    kernel.run("pass", cellId="d")
    kernel.run("gc.collect(); assert figure.document is None and document() is None")
