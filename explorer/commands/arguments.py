"""Arguments that several subcommands share: the problem, and the options of the solver."""

import argparse
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from explorer.commands import console
from solver import InputError, Pairing
from solver.formats import AmbiguousReadingError, Limits, Reading, parse, read_files, read_uploads
from solver.formats.numerals import parse_field
from solver.planning.options import CHOICES

SOLVER_OPTIONS = (
    "start",
    "update",
    "structure",
    "stop",
    "tolerance",
    "max_iterations",
    "polish",
    "evaluator",
)


def add_order(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--order",
        metavar="NAMES",
        help="the coefficients from the constant one upwards, such as K,C,M or K,0,M; or "
        "'descending' to reverse them",
    )


def add_read_as(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "--read-as",
        metavar="NAME",
        help="the reading to take if the input has several, such as blocks, complex, powers or "
        "triplets; the question lists them",
    )


def add_problem(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "files",
        nargs="*",
        metavar="FILE",
        help="the problem, in one file or one file a coefficient; - is the standard input",
    )
    parser.add_argument(
        "--text",
        help="a typed polynomial or matrices, in place of a file; "
        "write --text=-x+1 if it starts with a minus",
    )
    add_order(parser)
    add_read_as(parser)


def read_problem(arguments: argparse.Namespace) -> Reading:
    with readings_as_options():
        return _read_problem(arguments)


@contextmanager
def readings_as_options() -> Iterator[None]:
    """Word a question on how to read the input for the command line."""
    try:
        yield
    except AmbiguousReadingError as error:
        raise InputError(console.reading_question(error)) from None


def _read_problem(arguments: argparse.Namespace) -> Reading:
    if bool(arguments.files) == (arguments.text is not None):
        raise InputError("Give either files or --text. See --help for examples.")
    order, read_as = arguments.order, arguments.read_as
    if arguments.text is not None:
        return parse(arguments.text, order, read_as=read_as)
    if arguments.files == ["-"]:
        data = sys.stdin.buffer.read(Limits().input_bytes + 1)
        return read_uploads([("standard input", data)], order, read_as=read_as)
    files = expanded(arguments.files)
    try:
        return read_files(files, order, read_as=read_as)
    except InputError:
        from explorer.saving.file import is_saved_at

        if not any(map(is_saved_at, files)):
            raise
    raise InputError("This is a saved exploration. Open it with `aberth` or `aberth export`.")


def expanded(files: list[str]) -> list[str]:
    """The files, with A*.mtx expanded where the shell has not done so, as on Windows."""
    found = []
    for file in files:
        path = Path(file)
        is_pattern = "*" in path.name and "**" not in path.name and not path.exists()
        matches = sorted(map(str, path.parent.glob(path.name))) if is_pattern else []
        found += matches or [file]
    return found


def check_destination(name: str, inputs: list[str]) -> None:
    """Find out before the work, not after it, that the results cannot be saved."""
    path = Path(name).expanduser()
    if path.is_dir() or not path.parent.is_dir():
        raise InputError(f"Cannot write {name}: it is a folder, or its folder does not exist.")
    if path.exists() and any(Path(file).exists() and path.samefile(file) for file in inputs):
        raise InputError(f"--out would overwrite the input {name}. Choose another name.")


def add_solver_options(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("solver options")
    group.add_argument("--start", choices=CHOICES["start"], help="where the points start")
    group.add_argument("--update", choices=CHOICES["update"], help="the order of the updates")
    group.add_argument(
        "--structure",
        type=_structure,
        metavar="auto|none|A,B,C",
        help="detect paired eigenvalues, ignore them, or declare the pairs x, (Ax+B)/(Cx-A)",
    )
    group.add_argument("--stop", choices=CHOICES["stop"], help="the test that stops a point")
    group.add_argument("--tolerance", type=float, metavar="T", help="the tolerance of that test")
    group.add_argument("--max-iterations", type=int, metavar="N", help="give up after N sweeps")
    group.add_argument(
        "--no-polish",
        dest="polish",
        action="store_const",
        const=False,
        help="skip the last steps in double-double precision",
    )
    group.add_argument("--evaluator", choices=CHOICES["evaluator"], help="how p'/p is evaluated")


def solver_options(arguments: argparse.Namespace) -> dict[str, Any]:
    """Only the options that were given, so that the defaults stay the solver's."""
    given = vars(arguments)
    options = {name: given[name] for name in SOLVER_OPTIONS if given.get(name) is not None}
    if options.get("structure") == "none":
        options["structure"] = None
    return options


def _structure(text: str) -> str | Pairing:
    if text in ("auto", "none"):
        return text
    numbers = [parse_field(part) for part in text.split(",")]
    if len(numbers) != 3 or None in numbers:
        raise argparse.ArgumentTypeError("expected auto, none, or three numbers A,B,C")
    try:
        return Pairing(*(number for number in numbers if number is not None))
    except InputError as error:
        raise argparse.ArgumentTypeError(str(error)) from None
