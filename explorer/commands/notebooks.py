"""`aberth notebooks [DIR]`: copy out the lecture course, and open it in JupyterLab."""

import argparse
import subprocess
import sys
from pathlib import Path

from explorer.base.wording import counted
from explorer.commands import Exit, console
from solver import InputError

DESCRIPTION = """\
Copy the lecture course into a directory, and open it in JupyterLab.
A notebook that is already there is never overwritten: delete it to get a fresh one."""
EXAMPLES = """\
examples:
  aberth notebooks                   use ./aberth-notebooks
  aberth notebooks lectures --no-open"""

_PACKAGE = Path(__file__).resolve().parents[1]
# JupyterLab would otherwise look for news and updates, and a lecture hall may have no network.
_OFFLINE = (
    "--LabApp.news_url=None",
    "--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate",
    "--LabApp.extension_manager=readonly",
)


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "directory", nargs="?", default="aberth-notebooks", metavar="DIR", help="where to put them"
    )
    parser.add_argument("--no-open", action="store_true", help="only copy; do not start JupyterLab")


def run(arguments: argparse.Namespace) -> int:
    directory, notebooks = Path(arguments.directory).expanduser().absolute(), _course()
    if directory.exists() and not directory.is_dir():
        raise InputError(f"{directory} is a file. Name a directory for the notebooks.")
    directory.mkdir(parents=True, exist_ok=True)
    copied = sum(_copy_if_absent(source, directory / source.name) for source in notebooks)
    kept = len(notebooks) - copied
    console.note(
        f"Copied {counted(copied, 'notebook')} to {directory}."
        + (f" Kept the {kept} already there." if kept else "")
    )
    return Exit.SUCCESS if arguments.no_open else _open(directory, notebooks[0].name)


def _course() -> list[Path]:
    """A wheel has the notebooks inside the package, and a checkout has them beside it."""
    for home in (_PACKAGE / "course", _PACKAGE.parent / "notebooks"):
        if found := sorted(home.glob("[0-9]*.ipynb")):
            return found
    raise FileNotFoundError("This installation has no notebooks. Install aberth-explorer again.")


def _copy_if_absent(source: Path, target: Path) -> bool:
    """Only the bytes are copied, so that a read-only installation gives writable notebooks."""
    content = source.read_bytes()
    try:
        file = target.open("xb")
    except FileExistsError:
        return False
    try:
        with file:
            file.write(content)
    except BaseException:  # Half a notebook would be kept next time, as if it were the user's.
        target.unlink()
        raise
    return True


def _open(directory: Path, first: str) -> int:
    command = [sys.executable, "-m", "jupyterlab", *_OFFLINE, first]
    with subprocess.Popen(command, cwd=directory) as lab:
        while lab.returncode is None:
            try:
                lab.wait()
            except KeyboardInterrupt:  # JupyterLab got it too, and asks whether to shut down.
                continue
    return Exit.SUCCESS if lab.returncode == 0 else Exit.FAILURE
