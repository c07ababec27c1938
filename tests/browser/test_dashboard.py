import numpy as np
import pytest
from playwright.sync_api import expect

from solver import EhrlichAberth, gallery
from tests.support import as_complex, nlevp, relative_errors, shared


def aspect(dashboard):
    left, right, bottom, top = dashboard.window()
    width, height = dashboard.model("plane", "[m.inner_width, m.inner_height]")
    return (right - left) / width / ((top - bottom) / height)


def check_painting(dashboard):
    """That `internals/painting.js` still has its way with Bokeh."""
    start = dashboard.points()[0].real  # at the frame's left edge, so that its mark is cut in two
    dashboard.model("plane", f"void m.x_range.setv({{start: {start}}})")
    watch = """{
        const view = Bokeh.index.find_one(m)
        window.writes = 0
        const count = new MutationObserver(() => writes++)
        const all = {subtree: true, childList: true, characterData: true}
        for (const axis of view.axis_views) count.observe(axis.shadow_el, all)
        view.request_repaint()
        return new Promise((done) => view.repainted.connect(() => setTimeout(() => done(writes))))
    }"""
    assert dashboard.model("plane", watch) == 0
    ink = """{
        const {frame, canvas_view} = Bokeh.index.find_one(m)
        const {ctx, canvas} = canvas_view.overlays
        const inked = (x, width) => ctx.getImageData(x, 0, width, canvas.height).data.some(Boolean)
        return [inked(0, frame.bbox.left - 1), inked(frame.bbox.left, frame.bbox.width)]
    }"""
    assert dashboard.model("plane", ink) == [False, True]
    paints_amid_new_rows = """{
        const view = Bokeh.index.find_one(m)
        const {data_source: source} = m.renderers.find((each) => each.name === "approximations")
        let paints = 0
        view.repainted.connect(() => paints++)
        source.properties.data.change.emit()
        m.setv({min_border_left: m.min_border_left + 9}, {sync: false})
        view.invalidate_layout()
        const amid = paints
        return new Promise((done) => view.repainted.connect(() => done(amid)))
    }"""
    assert dashboard.model("plane", paints_amid_new_rows) == 0


def check_no_echo(dashboard):
    """A label that is replaced just as it has been drawn must not come back."""
    replace_twice = """async (button) => {
        const {data} = [...Bokeh.documents[0].all_models].find((m) => m.data?.label === "Fit")
        const as_the_server = (label) => data.setv({label}, {sync: false})
        const drawn = new MutationObserver(() => (drawn.disconnect(), as_the_server("Latest")))
        drawn.observe(button, {subtree: true, childList: true, characterData: true})
        // As on a busy machine, React takes a break after drawing.
        const now = performance.now.bind(performance)
        performance.now = () => now() + 100 * button.textContent.includes("Stale")
        as_the_server("Stale")
        await new Promise((done) => setTimeout(done, 500))
        delete performance.now
        return data.label
    }"""
    fit = dashboard.page.get_by_role("button", name="Fit", exact=True)
    assert fit.evaluate(replace_twice) == "Latest"


def test_an_upload_is_stepped_dragged_and_played_to_the_reference_values(visit):
    coefficients, entry = nlevp("hospital")
    run = EhrlichAberth(coefficients)
    dashboard = visit()
    dashboard.upload(shared("nlevp", "hospital.mat"))
    dashboard.says("48 starting points")
    np.testing.assert_allclose(dashboard.points(), run.current.points, rtol=1e-12)

    dashboard.press("Step")
    dashboard.at(1)
    points = dashboard.points()
    np.testing.assert_allclose(points, run.step().points, rtol=1e-12)
    assert len(dashboard.column("trails", "x0")) == 48

    left, right, bottom, top = window = dashboard.window()
    inside = (abs(points.real) < 0.8 * right) & (abs(points.imag) < 0.8 * top)
    gaps = np.sort(abs(points[:, None] - points), axis=1)[:, 1]
    loner = int(np.argmax(gaps * inside))
    target = complex(0.2 * right + 0.8 * left, 0.3 * top + 0.7 * bottom)
    dashboard.drag(points[loner], target)
    dashboard.says("moved by hand")
    dragged = dashboard.points()
    assert abs(dragged[loner] - target) < (right - left) / 200
    np.testing.assert_array_equal(np.delete(dragged, loner), np.delete(points, loner))

    dashboard.choose("2 /s", "30 /s")
    dashboard.press("Play")
    dashboard.says("Finished")
    assert relative_errors(dashboard.points(), as_complex(entry["eigenvalues"])).max() < 1e-15
    assert dashboard.window() == pytest.approx(window), "the view must not move by itself"
    expect(dashboard.page.locator(".rail .polishing")).to_have_count(1)

    dashboard.page.get_by_role("slider", name="Iteration").fill("2")
    dashboard.at(2)
    np.testing.assert_array_equal(dashboard.points(), dragged)


def test_the_first_screen_fits_and_keeps_equal_aspect(visit):
    dashboard = visit()
    page = dashboard.page
    for label in ("Reset", "Back", "Play", "Step", "Run"):
        expect(page.get_by_role("button", name=label, exact=True)).to_be_in_viewport(ratio=1)
    expect(dashboard.sentence).to_be_in_viewport(ratio=1)
    assert dashboard.column("circles", "count").sum() == len(dashboard.points())
    assert aspect(dashboard) == pytest.approx(1)

    fitted = dashboard.window()
    page.mouse.move(*dashboard.pixel(0.1 + 0.1j))
    for _ in range(4):
        page.mouse.wheel(0, -200)
    dashboard.shows("out of view")
    assert len(dashboard.column("edge_marks", "x")) > 0
    assert aspect(dashboard) == pytest.approx(1)
    dashboard.press("Fit")
    dashboard.wait_for("edge_marks", "m.data_source.data.x.length === 0")
    dashboard.settle()
    assert dashboard.window() == pytest.approx(fitted)

    dashboard.press("Step")
    dashboard.at(1)
    check_painting(dashboard)
    check_no_echo(dashboard)

    page.set_viewport_size({"width": 1600, "height": 640})
    dashboard.wait_for("plane", "m.inner_width > 700")
    dashboard.settle()
    assert aspect(dashboard) == pytest.approx(1)


def test_points_glide_and_a_selection_shows_everywhere(visit):
    run = EhrlichAberth(gallery.problem(gallery.DEFAULT))
    start, first = run.current.points, run.step().points
    dashboard = visit()
    record = "window.seen.push(m.data_source.data.x[0])"
    dashboard.model("approximations", f"{{window.seen = []; setInterval(() => {record}, 5)}}")
    dashboard.press("Step")
    dashboard.at(1)
    np.testing.assert_allclose(dashboard.points(), first, rtol=1e-12)
    shares = (np.array(dashboard.page.evaluate("seen")) - start[0].real) / (first - start)[0].real
    assert ((shares > 0.001) & (shares < 0.999)).any()

    dashboard.press("Run")
    dashboard.says("Finished")
    points = dashboard.points()
    dashboard.click(points[3])
    dashboard.shows("Point 3")
    dashboard.panel("Table")
    expect(dashboard.page.locator("tr[aria-selected=true] td").first).to_have_text("3")
    dashboard.page.get_by_role("cell", name="5", exact=True).click()
    dashboard.shows("Point 5")
    assert dashboard.points("selection") == points[5]
    dashboard.panel("Vector")
    dashboard.shows("Condition number")


def test_bad_input_is_named_as_text_and_the_run_is_kept(visit):
    dashboard = visit()
    dashboard.press("Step")
    dashboard.at(1)
    before = dashboard.points()
    name = "<img src=x onerror=console.error(1)>.mat"
    dashboard.upload({"name": name, "mimeType": "application/octet-stream", "buffer": b"\0\1\2"})
    expect(dashboard.page.get_by_role("alert")).to_contain_text("<img src=x")
    dashboard.at(1)
    np.testing.assert_array_equal(dashboard.points(), before)


def test_a_refused_drag_puts_the_point_back(visit):
    dashboard = visit("problem=jordan_chains")
    before = dashboard.points()
    dashboard.drag(0j, 0.4 + 0.4j)
    expect(dashboard.page.get_by_role("alert")).to_contain_text("known in advance")
    np.testing.assert_array_equal(dashboard.points(), before)


def test_an_unknown_problem_in_the_address_leaves_a_working_page(visit):
    dashboard = visit("problem=<b>butterfli</b>")
    expect(dashboard.page.get_by_role("alert")).to_contain_text("<b>butterfli</b>")
    dashboard.choose(gallery.entry(gallery.DEFAULT).title, gallery.entry("unbalanced").title)
    dashboard.shows("Unbalanced moduli ·")
    dashboard.settle()
    start = EhrlichAberth(gallery.problem("unbalanced"), **gallery.entry("unbalanced").options)
    drawn = dashboard.points()
    np.testing.assert_allclose(10**drawn.imag * np.exp(1j * drawn.real), start.current.points)
