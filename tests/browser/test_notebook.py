import numpy as np
from playwright.sync_api import expect

from explorer.cli import main
from solver import EhrlichAberth
from tests.browser.dashboard import PATIENCE, Dashboard

NOTEBOOK = "01-newton-to-aberth.ipynb"
GUESSES = [1.6 + 0.5j, 1.5, 0.6 + 1.7j, -1.3 + 0.5j, 0.1 - 1.8j]


def test_a_lecture_runs_in_jupyterlab_and_step_moves_the_points_on_that_click(
    page, serving, tmp_path, monkeypatch
):
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    main(["notebooks", str(tmp_path), "--no-open"])
    arguments = [
        *("-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port={port}"),
        *("--IdentityProvider.token=test", f"--ServerApp.root_dir={tmp_path}"),
        *("--LabApp.news_url=None", "--LabApp.extension_manager=readonly"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    run = EhrlichAberth([-1, 0, 0, 0, 0, 1], start=GUESSES)
    with serving(arguments, tmp_path / "log") as address:
        page.set_viewport_size({"width": 1400, "height": 1100})
        page.goto(f"{address}/doc/tree/{NOTEBOOK}?token=test")
        page.get_by_text("| Idle").wait_for(timeout=PATIENCE)
        page.locator(".lm-MenuBar").get_by_text("Run", exact=True).click()
        page.locator(".lm-Menu").get_by_text("Run All Cells", exact=True).click()
        cells = page.locator(".jp-CodeCell")
        expect(cells.last.locator(".jp-InputPrompt")).to_have_text("[7]:", timeout=PATIENCE)
        for position in (1, 2, 5, 6):
            cells.nth(position).scroll_into_view_if_needed()
            expect(cells.nth(position).locator("canvas").first).to_be_visible(timeout=PATIENCE)
        stretch = page.evaluate(
            """() => Bokeh.documents.flatMap(d => [...d.all_models])
                .filter(m => m.frame_width).map(m => m.inner_width - m.frame_width)"""
        )
        assert set(stretch) == {0}
        cells.nth(4).scroll_into_view_if_needed()
        dashboard = Dashboard(page)
        dashboard.says("5 starting points")
        dashboard.settle()
        for iteration in (1, 2):
            dashboard.press("Step")
            dashboard.at(iteration)
            np.testing.assert_allclose(dashboard.points(), run.step().points, rtol=1e-12)
        dashboard.click(run.current.points[0])
        dashboard.shows("Point 0")
        dashboard.press("Run")
        dashboard.says("Finished")
        dashboard.wait_for("correction_plot", "m.x_range.end > 2")
        solution = page.locator("details").first
        expect(solution.locator("pre")).to_be_hidden()
        solution.get_by_text("Solution").click()
        expect(solution.locator("pre")).to_be_visible()
        page.goto("about:blank")
