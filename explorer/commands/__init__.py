"""One module a subcommand of `aberth`. Only the one that is asked for is imported."""

from enum import IntEnum


class Exit(IntEnum):
    SUCCESS = 0
    FAILURE = 1
    BAD_INPUT = 2  # argparse's code for bad arguments
    NOT_CONVERGED = 3
    INTERRUPTED = 130
