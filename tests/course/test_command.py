import subprocess
import sys

import pytest

from explorer.cli import main
from explorer.commands import Exit
from tests.support import ROOT

COURSE = {path.name: path.read_bytes() for path in (ROOT / "notebooks").glob("*.ipynb")}


def contents(directory):
    return {path.name: path.read_bytes() for path in directory.iterdir()}


def test_copies_the_course_and_never_overwrites(tmp_path, capsys):
    directory, (edited, deleted) = tmp_path / "my lectures" / "week 1", sorted(COURSE)[:2]
    assert main(["notebooks", str(directory), "--no-open"]) == Exit.SUCCESS
    assert contents(directory) == COURSE
    (directory / edited).write_bytes(b"my notes")
    (directory / deleted).unlink()
    assert main(["notebooks", str(directory), "--no-open"]) == Exit.SUCCESS
    assert contents(directory) == COURSE | {edited: b"my notes"}
    assert (
        f"Copied 1 notebook to {directory}. Kept the {len(COURSE) - 1}" in capsys.readouterr().err
    )


def test_refuses_a_file_as_the_directory(tmp_path, capsys):
    (tmp_path / "notes").write_text("mine")
    assert main(["notebooks", str(tmp_path / "notes")]) == Exit.BAD_INPUT
    assert "is a file" in capsys.readouterr().err
    assert contents(tmp_path) == {"notes": b"mine"}


@pytest.mark.parametrize(("status", "expected"), [(0, Exit.SUCCESS), (7, Exit.FAILURE)])
def test_opens_jupyterlab_on_the_first_notebook(tmp_path, monkeypatch, status, expected):
    started, popen = [], subprocess.Popen

    def stand_in(command, cwd):
        started.append((command[1:3], cwd / command[-1]))
        return popen([sys.executable, "-c", f"raise SystemExit({status})"])

    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(subprocess, "Popen", stand_in)
    assert main(["notebooks"]) == expected
    assert started == [(["-m", "jupyterlab"], tmp_path / "aberth-notebooks" / min(COURSE))]
