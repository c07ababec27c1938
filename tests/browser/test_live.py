"""Sliders, the exact problem, and the choice among readings."""

import re

import numpy as np
from playwright.sync_api import expect

from solver import gallery, solve
from tests.support import relative_errors


def test_the_eigenvalues_follow_a_slider_and_one_drag_is_one_step_back(visit, page):
    dashboard = visit("problem=three_rings")
    window, slider = dashboard.window(), page.get_by_role("slider", name="gap")
    box, field = slider.bounding_box(), page.get_by_label("Value of gap")
    page.mouse.move(box["x"] + 10, middle := box["y"] + box["height"] / 2)
    page.mouse.down()
    for x in (14, 18, 22):
        page.mouse.move(box["x"] + x, middle, steps=3)
        dashboard.settle()
        exact = solve(gallery.problem("three_rings", gap=float(field.input_value()))).eigenvalues
        farthest = "Math.max(...m.data_source.data.x.map(Math.abs))"
        dashboard.wait_for("targets", f"Math.abs({farthest} - {abs(exact.real).max()}) < 1e-12")
        assert relative_errors(dashboard.points("targets"), exact).max() < 1e-14
    dashboard.says("follow the slider")
    assert page.url.endswith("?problem=three_rings")
    page.mouse.up()
    expect(page).to_have_url(re.compile(f"gap={field.input_value()}"))
    dashboard.says("starting points")
    np.testing.assert_allclose(dashboard.window(), window)
    page.go_back()
    expect(field).to_have_value("1")


def test_an_exact_problem_shows_its_precision_its_rounding_and_its_digits(visit, page):
    dashboard = visit("problem=wilkinson&degree=30&iteration=999")
    dashboard.says("Finished")
    expect(page.locator(".precision")).to_have_text(re.compile(r"\d+ bits"))
    assert sorted(dashboard.points().real) == list(range(1, 31))
    page.get_by_label("Round the coefficients to doubles").click()
    dashboard.wait_for("rounded", "m.data_source.data.y.some((y) => y > 1)")

    dashboard = visit("text=x^2-2&iteration=999&selected=0")
    dashboard.press("Digits")
    dashboard.shows("1.4142135623730950488016887242096980785696718753769")
    dashboard.press("Zoom to disk")
    dashboard.shows("centred on its eigenvalue")
    radius = dashboard.column("magnified_disks", "radius")[0]
    assert abs(dashboard.points("magnified_points")[0]) < radius < 1


def test_an_upload_with_two_readings_is_asked_about(visit, page):
    dashboard = visit()
    text = "a,b,c\n1,2,3\n4,5,6\n7,8,10\n2,0,1\n0,3,1\n1,1,5\n"
    dashboard.upload({"name": "t.csv", "mimeType": "text/plain", "buffer": text.encode()})
    dashboard.shows("Choose how to read this")
    dashboard.shows("3×3, degree 1")
    dashboard.press("Read as blocks")
    expect(page.get_by_text("Choose how to read this")).to_be_hidden()
    dashboard.press("Open")
    dashboard.says("3 starting points")


def test_an_engineer_reads_the_damping_and_the_campbell_diagram(visit, page):
    dashboard = visit("problem=beam&iteration=999&panel=Modes")
    dashboard.shows("Marginal: 12 eigenvalues")
    page.get_by_role("cell", name="0.10224").click()
    dashboard.shows("Point ")
    dashboard.press("Stretched")
    dashboard.wait_for("plane", "m.x_range.start > -12 && m.y_range.end > 13000")
    left, right, bottom, top = dashboard.window()
    x, y = dashboard.pixel(complex(left + right, 2 * bottom) / 2)
    page.mouse.move(x, y + 10)
    page.mouse.wheel(0, -200)
    dashboard.wait_for("plane", f"m.x_range.end - m.x_range.start < {0.9 * (right - left)}")
    np.testing.assert_allclose(dashboard.window()[2:], [bottom, top])
    visit("problem=rotor&panel=Sweep").shows("Campbell diagram")
