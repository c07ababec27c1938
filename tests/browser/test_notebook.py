import shutil

import numpy as np

from solver import EhrlichAberth, gallery
from tests.browser.dashboard import PATIENCE, Dashboard
from tests.support import ROOT


def test_step_moves_the_points_in_jupyterlab_on_that_click(page, serving, tmp_path, monkeypatch):
    for name in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTER_RUNTIME_DIR", "IPYTHONDIR"):
        monkeypatch.setenv(name, str(tmp_path / name))
    shutil.copy(ROOT / "notebooks" / "00-first-look.ipynb", tmp_path / "first.ipynb")
    arguments = [
        *("-m", "jupyterlab", "--no-browser", "--allow-root", "--ip=127.0.0.1", "--port={port}"),
        *("--IdentityProvider.token=test", f"--ServerApp.root_dir={tmp_path}"),
        *("--LabApp.news_url=None", "--LabApp.extension_manager=readonly"),
        "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    ]
    run = EhrlichAberth(gallery.problem("three_rings"))
    with serving(arguments, tmp_path / "log") as address:
        page.set_viewport_size({"width": 1400, "height": 1100})
        page.goto(f"{address}/doc/tree/first.ipynb?token=test")
        page.get_by_text("| Idle").wait_for(timeout=PATIENCE)
        page.locator(".jp-CodeCell .cm-content").first.click()
        page.keyboard.press("Control+Enter")
        dashboard = Dashboard(page)
        dashboard.says("20 starting points")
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
        page.goto("about:blank")
