"""`aberth [FILE...]`: serve the dashboard and open it."""

import argparse

from explorer.commands import Exit, console
from explorer.commands.arguments import add_order, expanded
from explorer.saving import sources
from solver import InputError

DESCRIPTION = """\
Watch the Ehrlich-Aberth iteration solve a polynomial eigenvalue problem.
The dashboard is served on 127.0.0.1 until you press Ctrl+C."""
EXAMPLES = """\
examples:
  aberth                             open the gallery
  aberth model.mat                   open a problem
  aberth A0.mtx A1.mtx A2.mtx        one file a coefficient
  aberth lecture.aberth              reopen a saved exploration
  aberth --port 8050 --no-browser"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="the problem, or a saved exploration"
    )
    add_order(parser)
    parser.add_argument("--port", type=_port, metavar="N", help="the port to serve on")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")


def run(arguments: argparse.Namespace) -> int:
    files = expanded(arguments.files)
    if files:  # Bad input is a message here, before any server starts.
        problem = sources.from_paths(files, arguments.order).problem
        console.note(problem.reading.description if problem.reading else problem.title)
    elif arguments.order is not None:
        raise InputError("--order needs a file to put in order.")

    from explorer.server import serve

    order = {} if arguments.order is None else {"order": arguments.order}
    serve(files, arguments.port, not arguments.no_browser, **order)
    return Exit.SUCCESS


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError("expected a number from 0 to 65535")
    return int(text)
