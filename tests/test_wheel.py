"""The wheel works away from the checkout, from a directory that cannot be written to."""

import ast
import csv
import os
import re
import socket
import stat
import subprocess
import sys
import time
import tomllib
from importlib import metadata
from types import SimpleNamespace
from urllib.request import ProxyHandler, build_opener

import pytest

from tests.support import ROOT

PACKAGES = ("solver", "explorer")
PATIENCE = 240  # seconds; the installed copy compiles its own kernels


def files_in(directory):
    paths = (path for path in directory.rglob("*") if path.is_file())
    return {path.relative_to(directory).as_posix() for path in paths}


@pytest.fixture(scope="module")
def installed(tmp_path_factory):
    """Only the wheel is installed: its dependencies are those of this environment."""
    home = tmp_path_factory.mktemp("wheel")
    site, work = home / "site", home / "work"
    work.mkdir()
    build = [sys.executable, "-m", "hatchling", "build", "-t", "wheel", "-d", home]
    subprocess.run(build, cwd=ROOT, check=True)
    pip = [sys.executable, "-m", "pip", "install", "-q", "--no-index", "--no-deps", "--no-compile"]
    subprocess.run([*pip, "--target", site, *home.glob("*.whl")], check=True)

    # Permissions do not stop an administrator, but a file in the place of a directory does.
    for directory in {path.parent for path in site.rglob("*.py")}:
        (directory / "__pycache__").touch()
    modes = {path: path.stat().st_mode for path in site.rglob("*")}
    for path, mode in modes.items():
        path.chmod(mode & ~(stat.S_IWUSR | stat.S_IWGRP | stat.S_IWOTH))
    environment = {**os.environ, "PYTHONPATH": str(site), "XDG_CACHE_HOME": str(home / "cache")}
    environment.pop("NUMBA_CACHE_DIR", None)
    where = {"cwd": work, "env": environment}

    def run(*command):
        done = subprocess.run(command, **where, capture_output=True, timeout=PATIENCE)
        assert done.returncode == 0, done.stderr.decode()
        return done.stdout.decode()

    aberth = next(site.glob("*/aberth*.exe"), site / "bin" / "aberth")
    yield SimpleNamespace(site=site, work=work, where=where, run=run, aberth=aberth)
    for path, mode in modes.items():
        path.chmod(mode)


def test_the_wheel_holds_every_file_of_the_packages_and_the_course(installed):
    wanted = {f"{name}/{file}" for name in PACKAGES for file in files_in(ROOT / name)}
    wanted |= {f"explorer/course/{path.name}" for path in (ROOT / "notebooks").glob("*.ipynb")}
    assert {name for name in wanted if "__pycache__" not in name} <= files_in(installed.site)
    home = installed.run(sys.executable, "-c", "import explorer; print(explorer.__file__)")
    assert home.startswith(str(installed.site))


def test_notebooks_come_out_writable(installed):
    installed.run(installed.aberth, "notebooks", "course", "--no-open")
    copies = sorted((installed.work / "course").iterdir())
    assert len(copies) == len(list((ROOT / "notebooks").glob("*.ipynb")))
    assert all(path.stat().st_mode & stat.S_IWUSR for path in copies)


def test_solve(installed):
    (installed.work / "p.txt").write_text("x^2 - 12x + 35")
    installed.run(installed.aberth, "solve", "p.txt", "--out", "roots.csv")
    rows = csv.DictReader((installed.work / "roots.csv").read_text(encoding="utf-8").splitlines())
    assert sorted(float(row["real"]) for row in rows) == [5, 7]


def test_export(installed):
    files = {"run.html": b"<!doctype html", "frame.svg": b"<?xml"}
    installed.run(installed.aberth, "export", "--problem=spring", *(f"--out={f}" for f in files))
    for name, start in files.items():
        assert (installed.work / name).read_bytes().lower().startswith(start)


def test_the_lessons_load(installed):
    script = "from explorer.lessons import built_in, titles; print(*map(built_in, titles()))"
    assert installed.run(sys.executable, "-X", "utf8", "-c", script).count("Lesson(") >= 8


def test_the_dashboard_is_served(installed):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    command, log = [installed.aberth, "--no-browser", f"--port={port}"], installed.work / "log"
    with log.open("w") as output:
        server = subprocess.Popen(command, **installed.where, stdout=output, stderr=output)
    try:
        deadline = time.monotonic() + PATIENCE
        while True:
            with socket.socket() as probe:
                if probe.connect_ex(("127.0.0.1", port)) == 0:
                    break
            assert server.poll() is None and time.monotonic() < deadline, log.read_text()
            time.sleep(0.1)
        direct = build_opener(ProxyHandler({}))
        with direct.open(f"http://127.0.0.1:{port}/", timeout=PATIENCE) as page:
            assert b"Aberth explorer" in page.read()
    finally:
        server.terminate()
        server.wait()
    assert "Traceback" not in log.read_text()


def test_every_import_is_a_declared_dependency():
    def normal(name):
        return re.match(r"[\w.-]+", name)[0].lower().replace("_", "-")

    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    declared, imported = set(map(normal, project["dependencies"])), set()
    for path in (path for name in PACKAGES for path in (ROOT / name).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_bytes())):
            if isinstance(node, ast.Import):
                imported |= {alias.name.partition(".")[0] for alias in node.names}
            elif isinstance(node, ast.ImportFrom):
                imported.add(node.module.partition(".")[0])
    owners = metadata.packages_distributions()
    outside = imported - {*PACKAGES, *sys.stdlib_module_names}
    assert {name for name in outside if not declared & set(map(normal, owners[name]))} == set()
