"""How long each notebook of the course takes in a fresh kernel, once the solver is compiled."""

import os
import tempfile
from datetime import datetime
from unittest import mock

import nbformat
from nbclient import NotebookClient

from solver.running.warmup import warm_up
from tests.benchmarks.timing import duration, print_table
from tests.support import ROOT


def seconds(cell):
    times = cell.metadata.execution
    began, ended = times["iopub.status.busy"], times["iopub.status.idle"]
    return (datetime.fromisoformat(ended) - datetime.fromisoformat(began)).total_seconds()


def rows(folder):
    for path in sorted((ROOT / "notebooks").glob("*.ipynb")):
        notebook = nbformat.read(path, as_version=4)
        NotebookClient(notebook, resources={"metadata": {"path": folder}}).execute()
        imports, *rest = (seconds(cell) for cell in notebook.cells if cell.cell_type == "code")
        yield [path.stem, duration(imports), duration(sum(rest)), duration(max(rest))]


def main():
    warm_up()
    with tempfile.TemporaryDirectory() as folder, mock.patch.dict(os.environ, PYTHONPATH=str(ROOT)):
        print_table(
            "Notebooks", ["notebook", "first cell", "the rest", "slowest of those"], rows(folder)
        )
