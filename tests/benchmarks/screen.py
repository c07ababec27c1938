"""Click to painted frame, and frames a second while playing and scrubbing, in Chromium.

Run as `python -m tests.benchmarks screen`. The yardstick is a bare Bokeh scatter of as many points,
served by Panel and moved by the same kind of button.
"""

import re
import shutil
import sys
import tempfile
from pathlib import Path
from statistics import median

import numpy as np
from playwright.sync_api import expect, sync_playwright

from tests.benchmarks.timing import print_table
from tests.browser.conftest import QUIET, running
from tests.browser.dashboard import PATIENCE, Dashboard

CLICKS = 7
COUNTS = (200, 6400, 25_600)
LAST = 60  # iteration
SECONDS = 3  # of playing, and of scrubbing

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
# The times of the paints that showed a new iterate.
_COUNT_FRAMES = """{
    const times = (window.frames_at = [])
    let shown = m.data_source.data
    Bokeh.index.find_one(m).plot_view.repainted.connect(() => {
        if (shown !== m.data_source.data) times.push(performance.now())
        shown = m.data_source.data
    })
}"""
# The thumb goes to and fro, by one iterate in each animation frame, as under a moving mouse.
_SCRUB = """(input, seconds) => new Promise((done) => {
    const end = performance.now() + 1000 * seconds
    let [index, direction] = [Number(input.value), 1]
    input.dispatchEvent(new Event("pointerdown"))
    const move = () => {
        if (index + direction > input.max || index + direction < 0) direction = -direction
        input.value = index += direction
        input.dispatchEvent(new Event("input"))
        if (performance.now() < end) return requestAnimationFrame(move)
        input.dispatchEvent(new Event("pointerup"))
        done(index)
    }
    move()
})"""


def serve(port):
    import panel as pn
    import panel_material_ui as pmui
    from bokeh.plotting import figure

    from explorer.runs.problem import Problem
    from explorer.saving.exploration import Exploration
    from explorer.serving.page import visit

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
        problem = Problem.from_gallery("random", {"size": 2, "degree": count() // 2})
        # From a circle that is too wide every point keeps moving, which is the most to draw.
        options = {
            "start": "circle",
            "radius": 1.5,
            "max_iterations": LAST if count() < 10_000 else CLICKS + 3,
        }
        return visit(lambda: Exploration(problem, options))

    origin = f"127.0.0.1:{port}"
    pages = {"bare": bare, "explorer": explorer, "default": lambda: visit()}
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
    times = dashboard.page.evaluate("frames_at")[2:]
    return f"{1000 * (len(times) - 1) / (times[-1] - times[0]):.1f}"


def playing(dashboard):
    """At the top speed of the menu, 30 iterations a second."""
    dashboard.press("Reset")
    dashboard.at(0)
    dashboard.model("approximations", _COUNT_FRAMES)
    dashboard.press("Play")
    dashboard.page.wait_for_timeout(1000 * SECONDS)
    return frame_rate(dashboard)


def scrubbing(dashboard):
    dashboard.press("Reset")
    dashboard.at(0)
    dashboard.model("approximations", _COUNT_FRAMES)
    slider = dashboard.page.get_by_role("slider", name="Iteration")
    dashboard.at(slider.evaluate(_SCRUB, SECONDS))
    return frame_rate(dashboard)


def sliding(dashboard, address):
    """A parameter of the default problem, which is solved anew for each frame."""
    dashboard.page.goto(f"{address}/default")
    dashboard.wait_for("targets", "m.data_source.data.x.length")
    dashboard.page.wait_for_timeout(1000)
    dashboard.model("targets", _COUNT_FRAMES)
    dashboard.page.get_by_role("slider", name="gap").evaluate(_SCRUB, SECONDS)
    return frame_rate(dashboard)


def load(dashboard, address, count):
    dashboard.page.goto(f"{address}?points={count}")
    dashboard.wait_for("approximations", f"m.data_source.data.x.length === {count}")
    dashboard.page.wait_for_timeout(1000)


def compute_every_iterate(dashboard):
    dashboard.choose("2 /s", "30 /s")
    dashboard.press("Run")
    expect(dashboard.counter).to_have_text(re.compile(r"^(\d+) of \1$"), timeout=PATIENCE)
    dashboard.press("Reset")
    dashboard.at(0)
    dashboard.page.wait_for_timeout(2000)


def row(dashboard, address, count):
    load(dashboard, f"{address}/bare", count)
    bare = latency(dashboard)
    load(dashboard, f"{address}/explorer", count)
    compute_every_iterate(dashboard)
    ours = latency(dashboard)
    times = f"{bare:.0f} ms", f"{ours:.0f} ms", f"{ours / bare:.2f}"
    return f"{count:,}", *times, playing(dashboard), scrubbing(dashboard)


def main():
    arguments = ["-m", "tests.benchmarks.screen", "{port}"]
    with (
        tempfile.TemporaryDirectory() as folder,
        running(arguments, Path(folder) / "log") as address,
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=shutil.which("chromium"), args=QUIET)
        dashboard = Dashboard(browser.new_page(viewport={"width": 1280, "height": 720}))
        dashboard.page.set_default_timeout(PATIENCE)
        print_table(
            f"Click to paint, and frames a second, in Chromium {browser.version}",
            ["Points", "Bare scatter", "Explorer", "Ratio", "Playing", "Scrubbing"],
            (row(dashboard, address, count) for count in COUNTS),
        )
        rates = ", ".join(sliding(dashboard, address) for _ in range(5))
        print(f"Five drags of a parameter's slider: {rates} frames a second")


if __name__ == "__main__":
    serve(int(sys.argv[1])) if sys.argv[1:] else main()
