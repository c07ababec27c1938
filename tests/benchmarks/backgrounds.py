"""From choosing a background to its first painted image, for the default problem, in Chromium.

Run as `python -m tests.benchmarks backgrounds`.
"""

import shutil
import tempfile
from pathlib import Path
from statistics import median

from playwright.sync_api import sync_playwright

from explorer.runs.viewpoint import BACKGROUNDS
from tests.browser.conftest import QUIET, running
from tests.browser.dashboard import Dashboard

REPEATS = 3

# The time from the last click, on the menu's item, until the frame with the image is painted.
_TIME_THE_IMAGE = """{
    window.timed = new Promise((done) => {
        let clicked
        addEventListener("click", () => (clicked = performance.now()), {capture: true})
        const {repainted} = Bokeh.index.find_one(m)
        const painted = () => {
            const image = m.renderers.find(({name}) => name === "NAME")
            if (!image?.visible || !image.data_source.data.image.length) return
            repainted.disconnect(painted)
            setTimeout(() => done(performance.now() - clicked))
        }
        repainted.connect(painted)
    })
}"""


def first_image(dashboard, name):
    dashboard.model("plane", _TIME_THE_IMAGE.replace("NAME", name))
    dashboard.choose("None", BACKGROUNDS[name])
    milliseconds = dashboard.page.evaluate("timed")
    dashboard.page.wait_for_timeout(500)
    dashboard.choose(BACKGROUNDS[name], "None")
    dashboard.wait_for(name, "!m.visible")
    dashboard.page.wait_for_timeout(500)
    return milliseconds


def main():
    command = "-m panel serve explorer/app.py --address 127.0.0.1 --port {port}"
    arguments = [*command.split(), "--allow-websocket-origin=127.0.0.1:{port}"]
    with (
        tempfile.TemporaryDirectory() as folder,
        running(arguments, Path(folder) / "log") as address,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        dashboard = Dashboard(browser.new_page(viewport={"width": 1280, "height": 720}))
        dashboard.page.goto(f"{address}/app")
        dashboard.says(".")
        dashboard.page.get_by_text("Layers", exact=True).click()
        dashboard.page.wait_for_timeout(2000)
        for name in ("phase", "pseudospectrum", "basins"):
            times = [first_image(dashboard, name) for _ in range(REPEATS)]
            print(
                f"{name:15} first image: median {median(times):.0f} ms, worst {max(times):.0f} ms"
            )
