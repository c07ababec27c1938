import io
import json
import os
import socket
import subprocess
import sys

import numpy as np
import pytest

from explorer.cli import main
from explorer.serving import server
from solver import Pairing, load, solve
from tests.support import ROOT, names_in, reference, shared

PENCIL = "A = [2 0; 0 3]; B = eye(2)"


@pytest.fixture
def aberth(capsys, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    (tmp_path / "pencil.m").write_text(PENCIL)
    (tmp_path / "p.csv").write_text("6,-5,1")

    def run(*words):
        try:
            code = main(words)
        except SystemExit as stop:
            code = stop.code
        return code, *capsys.readouterr()

    return run


def real_parts(text):
    return sorted(row["real"] for row in json.loads(text)["eigenvalues"])


def test_table(aberth):
    code, out, err = aberth("solve", "p.csv")
    assert code == 0
    assert [float(line.split()[1]) for line in out.splitlines()[1:]] == [2, 3]
    assert "Table: 1×1, degree 2" in err and "constant term upwards" in err


def test_json_from_files_text_and_standard_input(aberth, monkeypatch):
    monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(b"6 -5 1")))
    np.savetxt("A0.txt", [[-2, 0], [0, -3]])
    np.savetxt("A1.txt", np.eye(2))
    for source in (
        ["pencil.m", "--order", "A,-B"],
        ["--text", "(x-2)(x-3)"],
        ["-"],
        ["A1.txt", "--no-polish", "A0.txt"],
        ["A*.txt"],
    ):
        code, out, err = aberth("solve", *source, "--json", "--quiet")
        assert (code, err) == (0, "")
        assert real_parts(out) == pytest.approx([2, 3], rel=1e-13)


def test_digits_are_those_of_the_typed_problem(aberth):
    code, out, _ = aberth("solve", "--text", "(x^2 - 2)(x + 0.1)^2", "--digits", "30", "--quiet")
    tenth, root = "-0.1" + "0" * 29, "1.41421356237309504880168872421"
    assert code == 0 and sorted(out.split()) == [tenth, tenth, f"-{root}", root]
    out = aberth("solve", "--text", "[x^2 + 2, 0; 0, 1]", "--digits", "30", "--json")[1]
    rows = json.loads(out)["eigenvalues"]
    assert {row["imag_digits"] for row in rows} == {root, f"-{root}", None}
    code, _, error = aberth("solve", "--text", "x^2 - 2", "--digits", "0")
    assert code == 2 and "--digits" in error


def test_a_terminal_gets_a_progress_bar(aberth, monkeypatch):
    assert "points" not in aberth("solve", "p.csv")[2]
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    assert "points" in aberth("solve", "p.csv")[2]


def test_out_saves_in_place_of_printing(aberth):
    assert aberth("solve", "p.csv", "--out", "roots.npz")[:2] == (0, "")
    with np.load("roots.npz") as saved:
        assert sorted(saved["eigenvalues"].real) == [2, 3]


def test_options_reach_the_solver(aberth, monkeypatch):
    calls = []

    def spy(P, announce, progress, **options):
        calls.append(options)
        return solve(P, **options)

    monkeypatch.setattr("explorer.commands.solve.solve_quietly", spy)
    aberth("solve", "p.csv", "--structure", "none", "--update", "jacobi", "--no-polish")
    aberth("solve", "--text", "x^2 - 3x + 1", "--structure", "0,1,1")
    assert calls == [
        {"structure": None, "update": "jacobi", "polish": False},
        {"structure": Pairing(0, 1, 1)},
    ]


def test_failure_to_converge_still_gives_the_results(aberth):
    words = "--max-iterations", "1", "--start", "circle", "--json"
    code, out, err = aberth("solve", "--text", "(x-1)(x-2)(x-30)(x+400)", *words)
    assert code == 3 and "did not converge" in err
    assert len(real_parts(out)) == 4 and not json.loads(out)["converged"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        (["solve"], "files or --text"),
        (["solve", "missing.mat"], "Cannot read missing.mat"),
        (["missing.mat"], "Cannot read missing.mat"),
        (["solve", "pencil.m"], '--order "A,B"'),
        (["solve", "--text", "x +* 1"], "column 4"),
        (["solve", "p.csv", "--out", "p.csv"], "overwrite the input"),
        (["solve", "p.csv", "--out", "no/a.csv"], "folder"),
        (["solve", "p.csv", "--out", "a.xlsx"], ".npz"),
        (["solve", "p.csv", "--tolerance", "-1"], "tolerance"),
        (["solve", "p.csv", "--structure", "1,2"], "three numbers"),
        (["--port", "70000"], "65535"),
    ],
)
def test_bad_input_exits_with_2(aberth, words, message):
    code, out, err = aberth(*words)
    assert (code, out) == (2, "") and message in err


@pytest.mark.parametrize("words", [["--help"], ["solve", "--help"]])
def test_help_has_examples(aberth, words):
    code, out, _ = aberth(*words)
    assert code == 0 and "examples:" in out and "aberth solve" in out


def test_the_default_command_serves(aberth, monkeypatch):
    calls = []
    monkeypatch.setattr(server, "serve", lambda *arguments: calls.append(arguments))
    assert aberth()[0] == 0
    assert aberth("pencil.m", "--order", "A,B", "--port", "8050", "--no-browser")[0] == 0
    alone = server.Audience("127.0.0.1", [], 1, None)
    assert calls[0] == (None, None, True, alone) and calls[1][1:] == (8050, False, alone)
    assert calls[1][0]().problem.polynomial == load("pencil.m", order="A,B")

    monkeypatch.setenv("ABERTH_PASSWORD", "secret")
    origins = ["--origin", "https://Class.example/app", "--origin", "other.example:81"]
    assert aberth("--address", "0.0.0.0", "--processes", "2", *origins)[0] == 0
    audience = calls[-1][-1]
    assert (audience.processes, audience.password) == (2, "secret")
    assert audience.hosts(50)[:3] == ["class.example:50", "class.example", "other.example:81"]
    code, _, error = aberth("--address", "0.0.0.0")
    assert code == 2 and "needs --origin" in error and len(calls) == 3


def test_a_port_that_is_taken_is_named(aberth):
    with socket.create_server(("127.0.0.1", 0)) as taken:
        port = taken.getsockname()[1]
        code, _, error = aberth("--no-browser", "--port", str(port))
    assert code == 1 and f"Cannot serve on 127.0.0.1, port {port}" in error


def test_solve_runs_on_an_ascii_console_without_panel():
    process = subprocess.run(
        [sys.executable, "-X", "importtime", "-m", "explorer", "solve", "--text", "x^2 + 4"],
        cwd=ROOT,
        env={**os.environ, "PYTHONIOENCODING": "ascii"},
        capture_output=True,
        encoding="ascii",
    )
    assert process.returncode == 0 and "1x1, degree 2" in process.stderr
    imported = {line.rpartition("|")[2].strip() for line in process.stderr.splitlines()}
    assert "numpy" in imported and not imported & {"panel", "bokeh", "holoviews"}


def test_a_question_on_the_reading_names_the_option(aberth, tmp_path):
    (tmp_path / "parts.csv").write_text("0.0,-2\n0,1\n0,0")
    for source in (["parts.csv"], ["--text", "0.0,-2\n0,1\n0,0"]):
        for command in (["solve"], ["export", "--out", "plane.png"]):
            code, out, err = aberth(*command, *source)
            assert (code, out) == (2, "")
            assert "\n  --read-as complex: One scalar" in err and "read_as" not in err
        code, out, err = aberth("solve", *source, "--read-as", "complex")
        assert (code, float(out.splitlines()[1].split()[1])) == (0, 2)


@pytest.mark.parametrize("folder", names_in("brought", "expected.json"))
def test_what_was_brought(aberth, folder, monkeypatch):
    expected = reference("brought", "expected.json")[folder]
    if expected.get("size", 0) > 100:  # Only its reading is under test, and not a long solve.
        monkeypatch.setattr("explorer.commands.solve.solve_quietly", lambda *_, **__: solve([1, 1]))
    code, _, err = aberth("solve", *map(str, shared("brought", folder).iterdir()))
    if "message" in expected:
        assert code == 2 and expected["message"] in err
    else:
        assert code == 0
        assert "{size}×{size}, degree {degree}.".format(**expected) in err


def test_modes_are_listed_with_a_verdict(aberth):
    code, out, _ = aberth("solve", "--text", "(s^2 + 2s + 100)(s - 1)", "--modes")
    header, first, second, verdict = out.splitlines()
    assert code == 0 and header.split()[1:3] == ["rad/s", "Hz"]
    assert first.split() == ["1", "1.0000", "0.15915", "-1.0000", "unstable"]
    assert second.split() == ["2", "10.000", "1.5915", "0.10000", "stable"]
    assert verdict == "Unstable: 1 eigenvalue right of the imaginary axis."
    assert "Stable" in aberth("solve", "--text", "z - 0.5", "--modes", "--region", "disk")[1]
    assert aberth("solve", "--text", "z - 0.5", "--region", "disk")[0] == 2
