"""The `aberth` command."""

import argparse
import os
import sys
from collections.abc import Sequence
from importlib import import_module, metadata

from explorer.commands import Exit, console
from solver import InputError
from solver.formats import AmbiguousOrderError
from solver.support.cancellation import abandoned_calls

# Each is a module in explorer.commands, with DESCRIPTION, EXAMPLES, add_arguments and run.
SUBCOMMANDS = {
    "solve": "print or save the eigenvalues, without the dashboard",
    "export": "save a run as a picture, an animation or a web page",
    "notebooks": "copy out the lecture course and open JupyterLab",
}
DEFAULT = "dashboard"


def main(argv: Sequence[str] | None = None) -> int:
    """Run the command line, and return its exit code."""
    words = list(sys.argv[1:] if argv is None else argv)
    name = words.pop(0) if words and words[0] in SUBCOMMANDS else DEFAULT
    command = import_module(f"explorer.commands.{name}")
    parser = argparse.ArgumentParser(
        prog="aberth" if name == DEFAULT else f"aberth {name}",
        description=command.DESCRIPTION,
        epilog=(_subcommand_help() if name == DEFAULT else "") + command.EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
        allow_abbrev=False,
    )
    command.add_arguments(parser)
    if name == DEFAULT:
        parser.add_argument("--version", action="version", version=f"aberth {_version()}")
    console.tolerate_encoding()
    try:
        code = command.run(parser.parse_intermixed_args(words))
        sys.stdout.flush()
        return code
    except AmbiguousOrderError as error:
        console.note(f"aberth: {console.order_question(error)}")
        return Exit.BAD_INPUT
    except InputError as error:
        console.note(f"aberth: {error}")
        return Exit.BAD_INPUT
    except BrokenPipeError:
        # The reader has left, as `head` does. Python would complain again when it flushes at exit.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return Exit.FAILURE
    except (OSError, MemoryError) as error:
        console.note(f"aberth: {str(error) or 'There is not enough memory for this problem.'}")
        return Exit.FAILURE
    except KeyboardInterrupt:
        if abandoned_calls():  # an orderly exit would wait for LAPACK
            sys.stdout.flush()
            os._exit(Exit.INTERRUPTED)
        return Exit.INTERRUPTED


def _subcommand_help() -> str:
    lines = [f"  aberth {name:<12}{summary}" for name, summary in SUBCOMMANDS.items()]
    return "other commands, each with its own --help:\n" + "\n".join(lines) + "\n\n"


def _version() -> str:
    try:
        return metadata.version("aberth-explorer")
    except metadata.PackageNotFoundError:
        return "(not installed)"
