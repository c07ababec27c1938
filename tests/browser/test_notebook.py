"""Notebooks in JupyterLab, offline. A console error or a traceback in any log fails a test."""

import json
import re

import nbformat
import numpy as np
import pytest
from nbformat.v4 import new_code_cell, new_notebook
from playwright.sync_api import expect

from explorer.cli import main
from solver import EhrlichAberth
from tests.browser.dashboard import Dashboard

LECTURE = "01-newton-to-aberth.ipynb"
GUESSES = [1.6 + 0.5j, 1.5, 0.6 + 1.7j, -1.3 + 0.5j, 0.1 - 1.8j]
MEGABYTE = 1_000_000
KERNEL = {"kernelspec": {"name": "python3", "display_name": "Python 3", "language": "python"}}
THREE_EXPLORERS = [
    "from explorer import Explorer, plots\nfrom solver import EhrlichAberth, gallery",
    'Explorer(gallery.problem("three_rings"))',
    'from explorer import Explorer\nExplorer(gallery.problem("spring"), panel="Polygon")',
    'Explorer(gallery.problem("even"), panel="Settings")',
    'import holoviews as hv, holoviews.plotting.mpl\nhv.Store.set_current_backend("matplotlib")\n'
    'run = EhrlichAberth(gallery.problem("three_rings"))\nlist(run)\n'
    'plots.plane(run).opts(title="Mine") + plots.convergence(run) * hv.HLine(1e-8)',
    "plots.animation(run)",
]
# Each plot that is on show in an output, with the number of points or curves that it draws.
DRAWN = """(output) => Object.fromEntries([...Bokeh.index]
    .filter((root) => output.contains(root.el))
    .flatMap((root) => [...root.model.references()])
    .filter((m) => m.type === "Figure" && m.inner_width > 50)
    .map((m) => [m.title?.text || m.name, m.renderers.reduce(
        (sum, r) => sum + (r.data_source?.get_length() ?? 0), 0)]))"""


class Lab:
    def __init__(self, page, address, folder):
        self.page, self.address, self.folder = page, address, folder
        self.cells = page.locator(".jp-CodeCell")

    def open(self, name):
        self.path = self.folder / name
        self.page.goto(f"{self.address}/doc/tree/{name}?token=test")
        self.page.get_by_text("| Idle").wait_for()

    def menu(self, title, entry):
        self.page.locator(".lm-MenuBar").get_by_text(title, exact=True).click()
        self.page.locator(".lm-Menu").get_by_text(entry, exact=True).click()

    def has_run(self, position, count):
        prompt = self.cells.nth(position).locator(".jp-InputPrompt")
        expect(prompt).to_have_text(f"[{count}]:")

    def select(self, position):
        self.cells.nth(position).locator(".jp-InputPrompt").click()

    def output(self, position, status=None):
        """Brought into view, once it is drawn and has this status."""
        self.cells.nth(position).scroll_into_view_if_needed()
        output = self.cells.nth(position).locator(".aberth-output")
        if status:
            expect(output).to_have_attribute("data-status", status)
        expect(output.locator("canvas").first).to_be_visible()
        return output

    def draws(self, position, *plots):
        check = f"([output, plots]) => plots.every((name) => ({DRAWN})(output)[name] > 0)"
        output = self.output(position).element_handle()
        self.page.wait_for_function(check, arg=[output, plots], polling=100)

    def save(self):
        """The size of each cell in the file."""
        self.page.wait_for_timeout(1000)  # the saved state follows the picture after a pause
        with self.page.expect_response(
            lambda reply: reply.request.method == "PUT" and self.path.name in reply.url
        ):
            self.menu("File", "Save Notebook")
        cells = nbformat.read(self.path, as_version=4).cells
        outputs = [output for cell in cells for output in cell.get("outputs", ())]
        assert [each for each in outputs if each.output_type in ("error", "stream")] == []
        return [len(json.dumps(cell)) for cell in cells]


def press(output, label):
    output.get_by_role("button", name=label, exact=True).click()


def at(output, iteration):
    counter = output.locator(".timeline .count")
    expect(counter).to_have_text(re.compile(rf"^{iteration} of"))


@pytest.fixture
def lab(page, serving, tmp_path, monkeypatch):
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    arguments = [
        *("-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port={port}"),
        *("--IdentityProvider.token=test", f"--ServerApp.root_dir={tmp_path}"),
        *("--LabApp.news_url=None", "--LabApp.extension_manager=readonly"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    log = tmp_path / "log"  # the kernel's too
    page.set_viewport_size({"width": 1400, "height": 1100})
    page.on("dialog", lambda dialog: dialog.accept())
    with serving(arguments, log) as address:
        yield Lab(page, address, tmp_path)
        page.goto("about:blank")
    assert "Traceback" not in log.read_text(), log.read_text()


def test_a_lecture_runs_and_step_moves_the_points_on_that_click(lab, page):
    main(["notebooks", str(lab.folder), "--no-open"])
    run = EhrlichAberth([-1, 0, 0, 0, 0, 1], start=GUESSES)
    lab.open(LECTURE)
    lab.menu("Run", "Run All Cells")
    lab.has_run(-1, 8)
    for position in (1, 2, 5, 7):
        lab.output(position)
    stretch = page.evaluate(
        """() => Bokeh.documents.flatMap(d => [...d.all_models])
            .filter(m => m.frame_width).map(m => m.inner_width - m.frame_width)"""
    )
    assert set(stretch) == {0}
    lab.output(4, "live")
    dashboard = Dashboard(page)
    dashboard.says("5 starting points")
    dashboard.settle()
    expect(page.get_by_role("button", name="Play")).to_have_css("border-top-width", "0px")  # styled
    for iteration in (1, 2):
        dashboard.press("Step")
        dashboard.at(iteration)
        np.testing.assert_allclose(dashboard.points(), run.step().points, rtol=1e-12)
    dashboard.click(run.current.points[0])
    expect(lab.output(4).get_by_text("Point 0", exact=True)).to_be_visible()
    dashboard.press("Run")
    dashboard.says("Finished")
    dashboard.wait_for("correction_plot", "m.x_range.end > 2")
    dashboard.page = lab.output(4)  # JupyterLab has a Settings menu too
    dashboard.panel("Settings")
    dashboard.page = page
    dashboard.choose("Given points", "One circle")
    dashboard.at(0)
    solution = page.locator("details").first
    expect(solution.locator("pre")).to_be_hidden()
    solution.get_by_text("Solution").click()
    expect(solution.locator("pre")).to_be_visible()


def test_a_notebook_saves_small_and_survives_a_reload_and_its_kernel(lab, page):
    cells = [new_code_cell(source) for source in THREE_EXPLORERS]
    nbformat.write(new_notebook(cells=cells, metadata=KERNEL), lab.folder / "three.ipynb")
    lab.open("three.ipynb")
    lab.menu("Run", "Run All Cells")
    lab.has_run(-1, 6)
    first = lab.output(1, "live")
    press(first, "Step")
    at(first, 1)
    lab.select(0)
    lab.menu("Edit", "Clear Cell Output")
    assert max(lab.save()) < MEGABYTE

    # What is not saved comes from the kernel: the scripts, and the second step.
    press(first, "Step")
    at(first, 2)
    page.reload()
    at(lab.output(1, "live"), 2)
    lab.draws(1, "plane", "correction_plot")
    press(first, "Step")
    at(first, 3)
    lab.output(5, "live").locator(".noUi-handle").press("ArrowRight")
    expect(lab.output(5).get_by_text("Iteration: 1")).to_be_visible()

    lab.select(0)
    lab.menu("Run", "Run Selected Cell")
    lab.has_run(0, 7)
    scripts, *others = lab.save()
    assert MEGABYTE < scripts < 3 * MEGABYTE and max(others) < MEGABYTE

    lab.menu("Kernel", "Shut Down Kernel")
    expect(lab.output(1, "silent").get_by_role("status").first).to_contain_text("not answering")
    lab.save()
    page.reload()
    expect(lab.output(1, "saved").get_by_role("status").first).to_contain_text("saved picture")
    at(first, 1)  # the saved picture stopped following at the first reload
    lab.draws(1, "plane", "correction_plot")
    lab.draws(4, "Mine")
    lab.output(5, "saved")
