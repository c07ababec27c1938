"""Every notebook runs in a real kernel, with its solutions and the claims of its prose."""

import ast
import re

import nbformat
import pytest
from jupyter_client import KernelManager
from nbclient import NotebookClient
from nbformat.v4 import new_code_cell

from tests.course.claims import CLAIMS, HELPERS
from tests.support import ROOT

NOTEBOOKS = sorted((ROOT / "notebooks").glob("*.ipynb"))
LONGEST_CELL = 14  # lines
each_notebook = pytest.mark.parametrize("path", NOTEBOOKS, ids=lambda path: path.stem)


def read(path):
    return nbformat.read(path, as_version=4)


def code(notebook):
    return [cell.source for cell in notebook.cells if cell.cell_type == "code"]


def text(notebook):
    return "\n".join(cell.source for cell in notebook.cells)


def solutions(notebook):
    folded = re.findall(r"<details>(.*?)</details>", text(notebook), re.S)
    return [re.search(r"```python\n(.*?)```", each, re.S)[1] for each in folded]


@pytest.fixture(scope="module")
def kernel(tmp_path_factory):
    """One for all the notebooks, since starting it costs about as much as running one."""
    home = tmp_path_factory.mktemp("kernel")
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("PYTHONPATH", str(ROOT))
        for name in ("JUPYTER_DATA_DIR", "IPYTHONDIR"):
            patch.setenv(name, str(home / name))
        manager = KernelManager()
        manager.start_kernel(cwd=str(home))
    yield manager
    manager.shutdown_kernel(now=True)


@each_notebook
def test_runs_cleanly_and_says_what_is_true(path, kernel):
    notebook = read(path)
    claims, lecture = CLAIMS.get(path.name[:2], {}), list(notebook.cells)
    assert [phrase for phrase in claims if phrase not in text(notebook)] == []
    checks = [f"assert {condition}, {phrase!r}" for phrase, condition in claims.items()]
    notebook.cells += map(new_code_cell, [HELPERS, *checks, *solutions(notebook)])
    notebook.cells.insert(0, new_code_cell("%reset_selective -f ^[A-Za-z]"))
    client = NotebookClient(notebook, km=kernel, timeout=300)
    try:
        client.execute()
    finally:
        client.kc.stop_channels()

    outputs = [output for cell in notebook.cells for output in cell.get("outputs", ())]
    assert [output.text for output in outputs if output.get("name") == "stderr"] == []
    for cell in lecture:
        if cell.cell_type == "code" and re.search(r"plots\.|Explorer\(", cell.source):
            shown = [kind for output in cell.outputs for kind in output.get("data", ())]
            assert "application/vnd.holoviews_exec.v0+json" in shown, cell.source


@each_notebook
def test_is_committed_without_outputs_and_has_short_cells(path):
    notebook = read(path)
    nbformat.validate(notebook)
    assert not any(cell.get("outputs") or cell.get("execution_count") for cell in notebook.cells)
    assert max(len(source.splitlines()) for source in code(notebook)) <= LONGEST_CELL
    links = re.findall(r"\]\(([^)]+\.ipynb)\)", text(notebook))
    assert links and all((path.parent / link).exists() for link in links)


@each_notebook
def test_imports_only_what_the_manual_promises(path):
    manual = "".join(page.read_text(encoding="utf-8") for page in (ROOT / "docs").glob("*.md"))
    notebook = read(path)
    for node in ast.walk(ast.parse("\n".join(code(notebook) + solutions(notebook)))):
        if isinstance(node, ast.ImportFrom) and node.module.startswith(("solver", "explorer")):
            for alias in node.names:
                assert re.search(rf"from {node.module} import .*\b{alias.name}\b", manual)


@pytest.mark.parametrize("path", NOTEBOOKS[1:], ids=lambda path: path.stem)
def test_a_lecture_has_all_its_parts(path):
    notebook = read(path)
    assert all(part in text(notebook) for part in ("?**", "Explorer(", "**Things to try**"))
    exercises = re.findall(r"^\*\*\d\.\*\*", text(notebook), re.M)
    assert len(exercises) == len(solutions(notebook)) >= 3
    assert all("assert" in solution for solution in solutions(notebook))
