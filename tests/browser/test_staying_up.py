"""A lost server, a reload and Back lose nothing, or say so."""

import re
from urllib.parse import urlsplit

import numpy as np
from playwright.sync_api import expect

from tests.browser.conftest import ABERTH, process_at
from tests.browser.dashboard import Dashboard
from tests.support import shared

PROMISED = 5000  # milliseconds within which the page says that the server is lost


def test_a_stopped_server_is_named_and_the_lecture_goes_on(serving, page, faults, tmp_path):
    dashboard, notice = Dashboard(page), page.locator(".lost")
    with serving(ABERTH, tmp_path / "log") as address:
        page.goto(f"{address}/?lesson=starts&scene=2&present=1")
        expect(page.locator(".course-title")).to_contain_text("2/")
        for iteration in (1, 2):
            page.keyboard.press("Shift+ArrowRight")
            dashboard.at(iteration)
        points = dashboard.points()

        process_at(address).suspend()
        try:
            expect(notice).to_contain_text("not answering", timeout=PROMISED)
            expect(notice).to_be_visible()
        finally:
            process_at(address).resume()
        expect(notice).to_be_hidden()
        assert not faults
    expect(notice).to_contain_text("is lost", timeout=PROMISED)
    expect(notice).to_be_visible()

    with serving(ABERTH, tmp_path / "log", urlsplit(address).port):
        expect(notice).to_be_hidden()
        dashboard.at(2)
        expect(page.locator(".course-title")).to_contain_text("2/")
        expect(page.get_by_role("button", name="Present", exact=True)).to_be_hidden()
        expect(page.get_by_role("button", name="Return to the script")).to_be_hidden()
        np.testing.assert_array_equal(dashboard.points(), points)
        page.keyboard.press("Shift+ArrowRight")
        dashboard.at(3)
        page.goto("about:blank")
    faults[:] = [fault for fault in faults if "ERR_CONNECTION" not in fault]


def test_a_connection_that_falls_silent_is_replaced_and_the_typing_is_kept(visit, page):
    sockets = []

    def relay(socket):
        server = socket.connect_to_server()
        sockets.append(server)
        server.on_message(lambda message: server in sockets and socket.send(message))

    page.route_web_socket(re.compile("/ws"), relay)
    dashboard = visit("problem=spring&iteration=3")
    dashboard.at(3)
    dashboard.press("Type or paste")
    page.get_by_label("Polynomial or matrices").fill("x^7 - 2")
    dashboard.shows("degree 7")
    sockets.clear()
    expect(page.locator(".lost")).to_be_visible(timeout=PROMISED)
    expect(page.locator(".lost")).to_be_hidden()
    dashboard.at(3)
    expect(page.get_by_label("Polynomial or matrices")).to_have_value("x^7 - 2")
    dashboard.press("Open")
    dashboard.says("7 starting points")


def test_an_upload_outlives_a_reload_and_back_returns_to_each_problem(visit, page):
    dashboard = visit("problem=spring&iteration=2")
    dashboard.at(2)
    dashboard.upload(shared("nlevp", "hospital.mat"))
    dashboard.shows("hospital.mat · 24×24")
    dashboard.press("Step")
    dashboard.at(1)
    points = dashboard.points()
    expect(page).to_have_url(re.compile(r"\?kept=\w+&iteration=1$"))
    kept = page.url
    page.reload()
    dashboard.shows("hospital.mat · 24×24")
    dashboard.at(1)
    np.testing.assert_array_equal(dashboard.points(), points)

    page.go_back()
    dashboard.shows("5×5, degree 2")
    dashboard.at(2)
    page.go_forward()
    dashboard.shows("hospital.mat · 24×24")
    dashboard.at(1)
    expect(page).to_have_url(kept)
    dashboard.press("Export")
    dashboard.press("Copy link")
    dashboard.shows("too much for a link")

    page.goto(kept.replace("kept=", "kept=0"))
    expect(page.get_by_role("alert")).to_contain_text("does not have it")


def test_a_browser_that_keeps_nothing_says_so(visit, page):
    page.add_init_script("IDBFactory.prototype.open = () => { throw new Error('switched off') }")
    dashboard = visit()
    dashboard.upload(shared("nlevp", "hospital.mat"))
    expect(page.get_by_role("alert")).to_contain_text("a reload will lose it")
    dashboard.shows("hospital.mat · 24×24")
