"""`aberth [FILE...]`: serve the dashboard and open it."""

import argparse
import os
from functools import partial

from explorer.commands import Exit, console
from explorer.commands.arguments import add_order, add_read_as, expanded, readings_as_options
from explorer.saving import sources
from solver import InputError

DESCRIPTION = """\
Watch the Ehrlich-Aberth iteration solve a polynomial eigenvalue problem.
The dashboard is served until you press Ctrl+C, by default to this computer alone."""
EXAMPLES = """\
examples:
  aberth                             open the gallery
  aberth model.mat                   open a problem
  aberth A0.mtx A1.mtx A2.mtx        one file a coefficient
  aberth lecture.aberth              reopen a saved exploration
  aberth --port 8050 --no-browser
  aberth --address 0.0.0.0 --port 5006 --origin class.example.edu --processes 2"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files", nargs="*", metavar="FILE", help="the problem, or a saved exploration"
    )
    add_order(parser)
    add_read_as(parser)
    parser.add_argument("--port", type=_port, metavar="N", help="the port to serve on")
    parser.add_argument("--no-browser", action="store_true", help="do not open a browser")
    group = parser.add_argument_group("serving a class")
    group.add_argument(
        "--address",
        default="127.0.0.1",
        metavar="IP",
        help="where to listen; 0.0.0.0 is everywhere",
    )
    group.add_argument(
        "--origin",
        action="append",
        default=[],
        metavar="HOST[:PORT]",
        help="the name that visitors type; repeat it for each name",
    )
    group.add_argument(
        "--processes", type=_processes, default=1, metavar="N", help="at most one for each core"
    )
    group.add_argument(
        "--password",
        default=os.environ.get("ABERTH_PASSWORD"),
        metavar="TEXT",
        help="ask visitors for it; ABERTH_PASSWORD keeps it out of the list of processes",
    )


def run(arguments: argparse.Namespace) -> int:
    files = expanded(arguments.files)
    source = (
        partial(sources.from_paths, files, arguments.order, arguments.read_as) if files else None
    )
    if source:  # Bad input is a message here, before any server starts.
        with readings_as_options():
            problem = source().problem
        console.note(problem.reading.description if problem.reading else problem.title)
    elif arguments.order is not None:
        raise InputError("--order needs a file to put in order.")
    elif arguments.read_as is not None:
        raise InputError("--read-as needs a file to read.")

    from explorer.serving import server

    audience = server.Audience(
        arguments.address, arguments.origin, arguments.processes, arguments.password
    )
    server.serve(source, arguments.port, not arguments.no_browser, audience)
    return Exit.SUCCESS


def _port(text: str) -> int:
    if not text.isdecimal() or int(text) > 65535:
        raise argparse.ArgumentTypeError("expected a number from 0 to 65535")
    return int(text)


def _processes(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text) <= 256:
        raise argparse.ArgumentTypeError("expected a number from 1 to 256")
    return int(text)
