"""A served dashboard, and Chromium pages that fail on an outside request or a console error."""

import os
import shutil
import socket
import subprocess
import sys
import time
from contextlib import contextmanager
from urllib.parse import urlsplit

import psutil
import pytest
from playwright.sync_api import expect, sync_playwright

from tests.browser.dashboard import PATIENCE, Dashboard
from tests.support import ROOT, unavailable

expect.set_options(timeout=PATIENCE)  # its own 5 s would time a busy machine

ABERTH = ["-m", "explorer", "--no-browser", "--port", "{port}"]
QUIET = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-sync",
    "--no-first-run",
]
UNOPTIMISED = "--js-flags=--no-maglev --no-turbofan"  # a test's page is gone before that pays


@contextmanager
def running(arguments, log, port=0):
    """Run `python ARGUMENTS`, with a port for {port}, and give its address.

    A traceback in its log is a failure.
    """
    with socket.create_server(("127.0.0.1", port)) as probe:
        port = probe.getsockname()[1]
    command = [sys.executable, *(str(part).replace("{port}", str(port)) for part in arguments)]
    environment = {**os.environ, "PYTHONPATH": str(ROOT)}
    with log.open("w") as output:
        process = subprocess.Popen(command, cwd=ROOT, env=environment, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + PATIENCE / 1000
        while not listening(port):
            assert process.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        yield f"http://127.0.0.1:{port}"
        assert "Traceback" not in log.read_text(), log.read_text()
    finally:
        process.terminate()
        process.wait()


def listening(port):
    with socket.socket() as probe:
        return probe.connect_ex(("127.0.0.1", port)) == 0


def process_at(address):
    port = str(urlsplit(address).port)
    return next(child for child in psutil.Process().children() if port in child.cmdline())


@pytest.fixture(scope="session")
def serving():
    """For tests with a server of their own: `with serving(arguments, log) as address`."""
    return running


@pytest.fixture(scope="session")
def server_log(tmp_path_factory):
    return tmp_path_factory.mktemp("server") / "log"


@pytest.fixture(scope="session")
def server(chromium, server_log):
    """The address of `panel serve explorer/app.py`."""
    command = "-m panel serve explorer/app.py --address 127.0.0.1 --port {port}"
    origin = "--allow-websocket-origin=127.0.0.1:{port}"
    with running([*command.split(), origin], server_log) as address:
        yield f"{address}/app"


@pytest.fixture(scope="session")
def chromium():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = next(filter(None, map(shutil.which, names)), None)
    if path is None:
        unavailable("needs Chromium on the PATH")
    return path


@pytest.fixture(scope="module")
def browser(chromium):
    # Not for the whole session: Playwright keeps an event loop running, which other tests see.
    with sync_playwright() as playwright:
        yield playwright.chromium.launch(executable_path=chromium, args=[*QUIET, UNOPTIMISED])


@pytest.fixture
def faults():
    """Console errors and outside requests. Those that a test does not clear make it fail."""
    found = []
    yield found
    assert not found, "\n".join(found)


@pytest.fixture
def page(browser, faults):
    """A 1280×720 page. A request beyond 127.0.0.1 is stopped."""

    def outside(url):
        parts = urlsplit(url)
        return parts.scheme in ("http", "https") and parts.hostname != "127.0.0.1"

    def refuse(route):
        faults.append(f"outside request: {route.request.url}")
        route.abort()

    context = browser.new_context(viewport={"width": 1280, "height": 720})
    context.route(outside, refuse)
    context.set_default_timeout(PATIENCE)
    page = context.new_page()
    page.on("console", lambda entry: entry.type == "error" and faults.append(entry.text))
    page.on("pageerror", lambda error: faults.append(error.stack or str(error)))
    yield page
    context.close()


@pytest.fixture
def visit(server, server_log, page):
    """`visit("problem=butterfly")` gives the Dashboard. A server traceback fails the test."""
    already = len(server_log.read_text())

    def open_page(query=""):
        page.goto(f"{server}?{query}")
        dashboard = Dashboard(page)
        dashboard.says(".")
        dashboard.settle()
        return dashboard

    yield open_page
    assert "Traceback" not in server_log.read_text()[already:], server_log.read_text()[already:]
