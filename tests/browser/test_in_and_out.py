"""Bringing a problem, and taking the results away."""

import csv
import re

import numpy as np
from playwright.sync_api import expect

from explorer import export
from solver import EhrlichAberth, gallery
from tests.browser.dashboard import Dashboard
from tests.support import ROOT

MARKUP = "<img src=x onerror=console.error(1)>"


def text_file(name, text):
    return {"name": name, "mimeType": "text/plain", "buffer": text.encode()}


def downloaded(dashboard, label, folder):
    with dashboard.page.expect_download() as waiting:
        dashboard.press(label)
    waiting.value.save_as(path := folder / waiting.value.suggested_filename)
    return path


def test_typed_text_and_uploads_are_explained_ordered_and_taken_away(visit, tmp_path):
    dashboard = visit()
    page, dialog = dashboard.page, dashboard.page.get_by_role("dialog")
    dashboard.press("Type or paste")
    box = page.get_by_label("Polynomial or matrices")
    box.fill(f"K = 1\nM = 2 {MARKUP}")
    dashboard.press("Line 2, column 7")
    expect(box).to_have_js_property("selectionStart", 12)
    expect(dialog.locator(".text.code")).to_contain_text("<img src=x")
    box.fill("x^3 - 2x + 1")
    dashboard.press("Open")
    dashboard.says("3 starting points")

    # More than one piece of the upload, and names that do not say the order.
    padding = "% " + "." * 5_000_000 + "\n"
    dashboard.upload(
        text_file(f"{MARKUP}.csv", "6,0\n0,8"), text_file("b.csv", padding + "2,0\n0,2")
    )
    expect(dialog).to_contain_text("Choose the order")
    expect(dialog).to_contain_text(MARKUP)
    page.get_by_label("Order, constant term first").fill(f"{MARKUP}, -b")
    expect(dialog).to_contain_text("2×2, degree 1")
    dashboard.press("Open")
    dashboard.says("2 starting points")
    dashboard.shows(f"P(x) = {MARKUP}")
    dashboard.press("Check or change the order")
    expect(dialog).to_contain_text("2×2, degree 1")
    dashboard.press("Reverse")
    dashboard.press("Open")
    dashboard.shows("P(x) = -b")

    dashboard.press("Export")
    with downloaded(dashboard, "CSV", tmp_path).open() as stream:
        assert sorted(float(row["real"]) for row in csv.DictReader(stream)) == [1 / 4, 1 / 3]
    assert downloaded(dashboard, "PDF", tmp_path).read_bytes().startswith(b"%PDF")
    page.keyboard.press("Escape")

    (huge := tmp_path / "huge.npy").write_bytes(bytes(50_500_000))
    dashboard.upload(huge)
    expect(page.get_by_role("alert")).to_contain_text("50.5 MB, and the limit is 50 MB")


def test_a_reload_a_saved_file_a_script_and_a_page_each_give_the_run(visit, tmp_path):
    dashboard = visit(f"problem=three_rings&gap=1.5&stop={MARKUP}&update=jacobi&iteration=1")
    page = dashboard.page
    expect(page.get_by_role("alert")).to_contain_text("“stop” in the address was ignored")
    page.get_by_role("alert").click()
    dashboard.at(1)
    dashboard.drag(dashboard.points()[3], 0.2 + 0.3j)
    dashboard.at(2)
    dashboard.press("Step")
    dashboard.at(3)
    points = dashboard.points()
    expect(page).to_have_url(re.compile(r"gap=1.5&update=jacobi&drags=1:3:.*iteration=3"))
    page.reload()
    dashboard.at(3)
    np.testing.assert_array_equal(dashboard.points(), points)

    dashboard.press("Export")
    saved = downloaded(dashboard, "Save", tmp_path)
    player = downloaded(dashboard, "Web page", tmp_path)
    dashboard.press("Copy as Python")
    expect(script := page.get_by_label("Script", exact=True)).to_have_value(re.compile("drags"))
    exec(script.input_value(), names := {})
    np.testing.assert_array_equal(names["iterate"].points, points)
    page.keyboard.press("Escape")

    dashboard.upload(text_file("other.csv", "6,-5,1"))
    dashboard.says("2 starting points")
    dashboard.upload(saved)
    dashboard.at(3)
    np.testing.assert_array_equal(dashboard.points(), points)

    page.goto(player.as_uri())
    dashboard.at(0)
    page.get_by_label("Iteration").fill("3")
    dashboard.at(3)
    np.testing.assert_array_equal(dashboard.points(), points)
    assert len(dashboard.points("pinned")) == len(points)  # the run before the drag


def test_panel_serve_opens_the_file_in_its_arguments(serving, page, tmp_path):
    saved = ROOT / "tests" / "explorer" / "saving" / "version-1.aberth"
    command = [
        "-m",
        "panel",
        "serve",
        "explorer/app.py",
        "--address",
        "127.0.0.1",
        "--port",
        "{port}",
    ]
    command += ["--allow-websocket-origin=127.0.0.1:{port}", "--args", saved]
    with serving(command, tmp_path / "log") as address:
        page.goto(f"{address}/app")
        dashboard = Dashboard(page)
        dashboard.shows("Größe λ · 2×2, degree 2")
        dashboard.at(4)
        dashboard.press("Reset")
        expect(page).to_have_url(re.compile("turn=0.*iteration=0"))
        page.reload()
        dashboard.says("starting points")
        page.close()


def test_an_exported_page_plays_from_a_file(page, tmp_path):
    run = EhrlichAberth(gallery.problem(gallery.DEFAULT))
    export.save(run, tmp_path / "run.html", title=MARKUP, speed=8)
    list(run)
    page.goto((tmp_path / "run.html").as_uri())
    player, last = Dashboard(page), run.current.index
    player.says("starting points")
    expect(page.get_by_role("heading")).to_contain_text(MARKUP)
    player.press("Play")
    player.at(last)
    np.testing.assert_array_equal(player.points(), run.current.points)
    page.get_by_label("Iteration").fill("2")
    player.at(2)
    page.keyboard.press("ArrowLeft")
    player.at(1)
    np.testing.assert_array_equal(player.points(), run.history[1].points)
    assert player.model("trails", "m.visible")
    page.get_by_label("Trails").uncheck()
    assert not player.model("trails", "m.visible")
    player.press("Reset")
    player.at(0)
    np.testing.assert_array_equal(player.points(), run.history[0].points)
