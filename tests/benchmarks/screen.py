"""Click to painted frame, and frames a second while playing, in Chromium.

Run as `python -m tests.benchmarks.screen`. The yardstick is a bare Bokeh scatter of as many points,
served by Panel and moved by the same kind of button.
"""

import shutil
import sys
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
from playwright.sync_api import sync_playwright

from tests.browser.conftest import QUIET, running
from tests.browser.dashboard import Dashboard

CLICKS = 7

# The time from the click until the end of the frame in which the new points are painted.
_TIME_A_CLICK = """{
    window.timed = new Promise((done) => {
        let clicked
        addEventListener("click", () => (clicked = performance.now()), {once: true, capture: true})
        const changed = () => {
            m.data_source.properties.data.change.disconnect(changed)
            const {repainted} = Bokeh.index.find_one(m).plot_view
            const painted = () => {
                repainted.disconnect(painted)
                setTimeout(() => done(performance.now() - clicked))
            }
            repainted.connect(painted)
        }
        m.data_source.properties.data.change.connect(changed)
    })
}"""
# The times of the animation frames that showed a new iterate.
_COUNT_FRAMES = """{
    window.frames_at = []
    let shown = m.data_source.data
    const look = (time) => {
        if (shown !== m.data_source.data) frames_at.push(time)
        shown = m.data_source.data
        requestAnimationFrame(look)
    }
    look()
}"""


def serve(port):
    import panel as pn
    import panel_material_ui as pmui
    from bokeh.plotting import figure

    from explorer.page import build
    from explorer.problem import Problem

    def count():
        return int(pn.state.session_args["points"][0])

    def bare():
        def points():
            return dict(zip("xy", np.random.default_rng().random((2, count())), strict=True))

        plot = figure(width=680, height=520, x_range=(0, 1), y_range=(0, 1))
        source = plot.scatter(source=points(), x="x", y="y", name="approximations").data_source
        redraw = lambda: source.update(data=points())  # noqa: E731
        step = pmui.Button(label="Step", on_click=lambda _: pn.state.execute(redraw, schedule=True))
        return pn.Column(step, plot)

    def explorer():
        dashboard = build()
        problem = Problem.from_gallery("random", {"size": 2, "degree": count() // 2})
        # From a circle that is too wide every point keeps moving, which is the most to draw.
        options = {"start": "circle", "radius": 1.5, "max_iterations": 60}
        dashboard.store.open(problem, options, speed=30)
        return dashboard.layout

    origin = f"127.0.0.1:{port}"
    pages = {"bare": bare, "explorer": explorer}
    pn.serve(pages, address="127.0.0.1", port=port, websocket_origin=origin, show=False)


def latency(dashboard):
    times = []
    for _ in range(CLICKS):
        dashboard.model("approximations", _TIME_A_CLICK)
        dashboard.press("Step")
        times.append(dashboard.page.evaluate("timed"))
        dashboard.page.wait_for_timeout(500)
    return median(times)


def frame_rate(dashboard):
    dashboard.press("Reset")
    dashboard.at(0)
    dashboard.model("approximations", _COUNT_FRAMES)
    dashboard.press("Play")
    dashboard.page.wait_for_timeout(2500)
    times = dashboard.page.evaluate("frames_at")[3:]
    return 1000 * (len(times) - 1) / (times[-1] - times[0])


def main():
    arguments = ["-m", "tests.benchmarks.screen", "{port}"]
    with (
        tempfile.TemporaryDirectory() as folder,
        running(arguments, Path(folder) / "log") as address,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        dashboard = Dashboard(browser.new_page(viewport={"width": 1280, "height": 720}))
        for count in (200, 6400):
            times = {}
            for name in ("bare", "explorer"):
                dashboard.page.goto(f"{address}/{name}?points={count}")
                dashboard.wait_for("approximations", f"m.data_source.data.x.length === {count}")
                dashboard.page.wait_for_timeout(1000 if name == "bare" else 4000)
                times[name] = latency(dashboard)
            bare, ours = times.values()
            print(
                f"{count:5} points: bare {bare:.0f} ms, explorer {ours:.0f} ms"
                f" (×{ours / bare:.2f}), {frame_rate(dashboard):.1f} frames/s"
            )


if __name__ == "__main__":
    serve(int(sys.argv[1])) if sys.argv[1:] else main()
