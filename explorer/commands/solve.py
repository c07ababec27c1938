"""`aberth solve FILE...`: the eigenvalues as a table, as JSON, or in a file."""

import argparse
import json
import sys
from collections.abc import Callable

import numpy as np
from numba.core import event

from explorer.commands import Exit, console
from explorer.commands.arguments import (
    add_problem,
    add_solver_options,
    check_destination,
    expanded,
    read_problem,
    solver_options,
)
from solver import InputError
from solver.analysis.modes import REGIONS, Modes, modes
from solver.running import result_files
from solver.running.solution import Solution, shortfall
from solver.running.solve import solve_quietly
from solver.support.digits import certain, proved, proved_parts, rounded_up
from solver.support.display import counted
from solver.support.display import number as rounded
from solver.support.limits import REFINED_DIGITS

DESCRIPTION = """\
Solve a polynomial eigenvalue problem. Results go to the standard output, and
everything else to the standard error."""
EXAMPLES = """\
examples:
  aberth solve model.mat
  aberth solve A0.mtx A1.mtx A2.mtx --out modes.mat
  aberth solve model.mat --order C,B,A --json
  aberth solve --text "x^3 - 2x + 1" --digits 50
  aberth solve K.mtx C.mtx M.mtx --modes

exit codes:
  0  every eigenvalue converged
  1  another failure, such as a file that cannot be written
  2  bad input or arguments
  3  some eigenvalues did not converge (the results are still given)"""


class _CompileNotice(event.Listener):
    """Explains the wait of a first run. Kernels loaded from the cache raise no event."""

    def __init__(self, tell: Callable[[str], None]) -> None:
        self._tell, self._told = tell, False

    def on_start(self, _: event.Event) -> None:
        if not self._told:
            self._tell("Compiling the numerical kernels. Later runs start at once.")
            self._told = True

    def on_end(self, _: event.Event) -> None:
        pass


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument(
        "--out",
        metavar="FILE",
        help="save instead of printing: .csv or .json, or .npz or .mat with the eigenvectors",
    )
    parser.add_argument("--json", action="store_true", help="print JSON in place of the table")
    parser.add_argument(
        "--digits",
        type=_digit_count,
        metavar="D",
        help="print D digits of each eigenvalue, proved in ball arithmetic",
    )
    parser.add_argument(
        "--modes",
        action="store_true",
        help="print frequencies, damping ratios and a verdict on stability",
    )
    parser.add_argument(
        "--region",
        choices=list(REGIONS),
        help="for --modes: the left half plane, or the unit disk of a discrete-time model",
    )
    parser.add_argument("--quiet", action="store_true", help="no progress bar, summary or notices")
    add_solver_options(parser)


def run(arguments: argparse.Namespace) -> int:
    def tell(text: str) -> None:
        if not arguments.quiet:
            console.note(text)

    if arguments.out is not None:
        result_files.encoder_for(arguments.out)
        check_destination(arguments.out, expanded(arguments.files))
    if arguments.digits and arguments.out is not None:
        raise InputError("--out saves doubles. To keep the digits, use `--digits D > FILE`.")
    if arguments.modes and (arguments.digits or arguments.json):
        raise InputError("--modes prints a table of its own. Leave out --digits and --json.")
    if arguments.region and not arguments.modes:
        raise InputError("--region needs --modes.")
    reading = read_problem(arguments)
    tell(reading.description)
    shows_bar = sys.stderr.isatty() and not arguments.quiet
    with event.install_listener("numba:compile", _CompileNotice(tell)):
        solution = solve_quietly(
            reading.polynomial, tell, progress=shows_bar, **solver_options(arguments)
        )
    if arguments.out is not None:
        result_files.save(solution, arguments.out)
    if arguments.modes:
        print(_modes_table(modes(solution, arguments.region or "half-plane")), flush=True)
    elif arguments.digits:
        _print_digits(solution, arguments.digits, arguments.json, shows_bar)
    elif arguments.json:
        sys.stdout.write(result_files.to_json(solution).decode())
    elif arguments.out is None:
        print(_table(solution), flush=True)
    for notice in result_files.notices(solution):
        tell(f"Note: {notice}")
    if arguments.out is not None:
        tell(f"Saved {arguments.out}.")

    if not solution.converged.all():
        console.note(f"aberth: {shortfall(solution)} Open the problem with `aberth` to see why.")
        return Exit.NOT_CONVERGED
    total = counted(len(solution.eigenvalues), "eigenvalue")
    tell(f"{total} in {counted(solution.iterations, 'iteration')}.")
    return Exit.SUCCESS


def _digit_count(text: str) -> int:
    if not text.isdecimal() or not 1 <= int(text[:9]) <= REFINED_DIGITS:
        raise argparse.ArgumentTypeError(f"expected a number from 1 to {REFINED_DIGITS:,}")
    return int(text)


def _print_digits(solution: Solution, digits: int, as_json: bool, progress: bool) -> None:
    """In the order of the table. In JSON they replace `real_digits` and `imag_digits`."""
    values = solution.eigenvalues
    balls = dict(enumerate(solution.refined(digits, progress=progress)))
    if as_json:
        document = json.loads(result_files.to_json(solution))
        for index, row in enumerate(document["eigenvalues"]):
            parts = proved_parts(balls[index], digits) if index in balls else (None, None)
            row["real_digits"], row["imag_digits"] = parts
        print(json.dumps(document, indent=1))
        return
    for index in np.lexsort((values.imag, abs(values))):
        print((proved(balls[index], digits) if index in balls else "∞").replace("−", "-"))


def _modes_table(found: Modes) -> str:
    rows = [("#", *found.header), *((str(n), *mode[1:]) for n, mode in enumerate(found.rows, 1))]
    widths = [max(map(len, column)) for column in zip(*rows, strict=True)]
    lines = ("  ".join(map(str.rjust, row, widths)).replace("−", "-") for row in rows)
    return "\n".join([*lines, found.sentence])


def _table(solution: Solution) -> str:
    """By increasing modulus, each eigenvalue with its certain digits."""
    values, radii = solution.eigenvalues, solution.radii
    rows: list[tuple[str, ...]] = [("#", "eigenvalue", "radius", "status")]
    for number, index in enumerate(np.lexsort((values.imag, abs(values))), 1):
        status = solution.status[index].label
        if (size := solution.cluster_sizes[index]) > 1:
            status += f" (cluster of {size})"
        if not solution.converged[index]:
            status = f"not converged: {status}; point at {rounded(values[index])}"
        value = certain(values[index], solution.error_bounds[index])
        row = str(number), value, f"{rounded_up(radii[index]):.1e}", status
        rows.append(tuple(cell.replace("−", "-") for cell in row))
    widths = [max(len(row[column]) for row in rows) for column in range(3)]
    return "\n".join(
        f"{number:>{widths[0]}}  {value:<{widths[1]}}  {radius:>{widths[2]}}  {status}"
        for number, value, radius, status in rows
    )
