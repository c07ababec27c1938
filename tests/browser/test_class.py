"""Two processes from a cold start: every visit gets a working page, from this server alone."""

import re
import time
from contextlib import contextmanager
from urllib.parse import urlsplit
from urllib.request import ProxyHandler, build_opener

import psutil
from playwright.sync_api import expect

from tests.browser.conftest import ABERTH, listening, process_at
from tests.browser.dashboard import PATIENCE, Dashboard

BUNDLE = "static/extensions/panel-material-ui/panel-material-ui.bundle.js"


@contextmanager
def without(worker):
    worker.suspend()
    try:
        yield
    finally:
        worker.resume()


def check_cold_workers(address, workers):
    """A process may be asked for a script before it has built any page."""
    for worker in workers:
        with without(worker), build_opener(ProxyHandler({})).open(f"{address}/{BUNDLE}") as script:
            assert len(script.read()) > 1e6


def visit_across(page, address, workers):
    """The page comes from one process, and its socket reaches the other."""
    sockets, dashboard = [], Dashboard(page)
    page.route_web_socket(re.compile("/ws"), lambda socket: sockets.append(socket))
    with without(workers[1]):
        page.goto(f"{address}?problem=spring", timeout=PATIENCE)
        while not sockets:
            page.wait_for_timeout(50)
    with without(workers[0]):
        sockets[0].connect_to_server()
        page.wait_for_function("Bokeh.documents.length", timeout=PATIENCE)
    dashboard.says("10 starting points")
    dashboard.press("Step")
    dashboard.at(1)
    page.route_web_socket(re.compile("/ws"), lambda socket: socket.connect_to_server())


def forked(address):
    deadline = time.monotonic() + PATIENCE / 1000
    while len(workers := process_at(address).children()) < 2:
        assert time.monotonic() < deadline
        time.sleep(0.1)
    return workers


def test_aberth_serves_a_class_behind_a_password(serving, page, tmp_path):
    options = ["--address", "127.0.0.1", "--origin", "class.example", "--processes", "2"]
    with serving([*ABERTH, *options, "--password", "é &x"], tmp_path / "log") as address:
        workers = forked(address)
        check_cold_workers(address, workers)
        login = {"form": {"username": "visitor", "password": "é &x"}, "max_redirects": 0}
        page.request.post(f"{address}/login", **login)
        visit_across(page, f"{address}/", workers)

        page.context.clear_cookies()
        page.goto(f"{address}/?problem=spring&iteration=2")
        page.get_by_label("Password").fill("wrong")
        page.keyboard.press("Enter")
        expect(page.get_by_role("alert")).to_have_text("That is not the password.")
        page.get_by_label("Password").fill("é &x")
        page.keyboard.press("Enter")
        Dashboard(page).at(2)
        page.keyboard.press("p")
        Dashboard(page).press("QR")
        port = urlsplit(address).port
        expect(page.locator(".code")).to_have_text(
            f"http://class.example:{port}/?problem=spring&iteration=2"
        )
        page.goto("about:blank")
    psutil.wait_procs(workers, 10)
    assert not listening(urlsplit(address).port)


def test_panel_serve_with_two_processes(serving, page, tmp_path):
    command = "-m panel serve explorer/app.py --address 127.0.0.1 --port {port} --num-procs 2"
    options = ["--setup", "explorer/app.py", "--allow-websocket-origin=127.0.0.1:{port}"]
    with serving([*command.split(), *options], tmp_path / "log") as address:
        workers = forked(address)
        try:
            check_cold_workers(address, workers)
            visit_across(page, f"{address}/app", workers)
            page.goto("about:blank")
        finally:
            process_at(address).suspend()  # or it would start new workers
            for each in (*workers, process_at(address)):
                each.kill()
