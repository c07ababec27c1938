"""`aberth export FILE... --out FILE`: a run as a picture, an animation or a web page."""

import argparse
from dataclasses import replace
from pathlib import Path

from explorer.commands import Exit, console
from explorer.commands.arguments import (
    add_problem,
    add_solver_options,
    check_destination,
    expanded,
    read_problem,
    readings_as_options,
    solver_options,
)
from explorer.export import making
from explorer.export.formats import RECORDS
from explorer.geometry import PROJECTIONS
from explorer.runs.pins import restored
from explorer.runs.problem import Problem
from explorer.runs.track import Track
from explorer.runs.viewpoint import BACKGROUNDS
from explorer.saving import file, sources
from explorer.saving.exploration import Exploration
from solver import InputError
from solver.formats.errors import listing
from solver.support.atomic import write_atomically
from solver.support.limits import byte_count

DESCRIPTION = """\
Export a run. The ending of --out chooses the format:
  .html              a page that plays the run, without Python or a network
  .gif               the run as an animation
  .svg .pdf .png     one iterate
  .aberth            an exploration, to open with `aberth FILE`
  .py                a script that makes the same run"""
EXAMPLES = """\
examples:
  aberth export --problem butterfly --out butterfly.html --out butterfly.gif
  aberth export --problem spring --set size=20 --iteration 3 --out step3.pdf
  aberth export model.mat --projection log-polar --dark --out model.png
  aberth export --text "x^5 - 1" --layers approximations,trails --out roots.svg
  aberth export lecture.aberth --out slide.svg        the saved iterate and view"""


def add_arguments(parser: argparse.ArgumentParser) -> None:
    add_problem(parser)
    parser.add_argument("--problem", metavar="NAME", help="a gallery problem, in place of a file")
    parser.add_argument(
        "--set",
        action="append",
        default=[],
        type=_setting,
        metavar="NAME=VALUE",
        help="a parameter of the gallery problem; may be repeated",
    )
    parser.add_argument(
        "--out", action="append", required=True, metavar="FILE", help="may be repeated"
    )
    group = parser.add_argument_group("the picture")
    group.add_argument("--iteration", type=int, metavar="N", help="by default the last")
    group.add_argument(
        "--projection", choices=list(PROJECTIONS), help="by default as suits the moduli"
    )
    group.add_argument("--layers", type=_parts, metavar="A,B", help="the layers to draw")
    group.add_argument(
        "--window", type=_parts, metavar="L,R,B,T", help="what to show, as in --window=-2,2,-1,1"
    )
    group.add_argument("--background", choices=list(BACKGROUNDS), help="a map under the points")
    group.add_argument("--title", help="by default the problem's name")
    group.add_argument("--dark", action="store_true", help="the dark theme")
    group.add_argument("--size", type=_size, default=(800, 600), metavar="WxH", help="in pixels")
    group.add_argument("--speed", type=float, default=2.0, metavar="S", help="iterations a second")
    add_solver_options(parser)


def run(arguments: argparse.Namespace) -> int:
    files = expanded(arguments.files)
    kinds = {name: making.format_of(name) for name in arguments.out}
    for name in kinds:
        check_destination(name, files)
    view = making.checked_view(
        projection=arguments.projection,
        layers=arguments.layers,
        window=arguments.window,
        background=arguments.background,
    )
    start, cursor = _exploration(arguments, files)
    saved_view = dict(start.view)
    if view.get("projection", saved_view.get("projection")) != saved_view.get("projection"):
        saved_view.pop("window", None)  # it is in the coordinates of the other projection
    options = {**start.options, **solver_options(arguments)}
    track = Track.replay(start.problem, options, start.edits)
    track.advance(cursor)
    solved, cursor = track.run, min(cursor, track.extent.last)
    if arguments.iteration is not None:
        saved_view.pop("turn", None)
    cursor = making.reach(solved, cursor if arguments.iteration is None else arguments.iteration)
    wanted = replace(start, options=options, cursor=cursor, view=saved_view | view)
    title = start.problem.title if arguments.title is None else arguments.title
    look = {name: getattr(arguments, name) for name in ("dark", "size", "speed")}
    film, pins = None, restored(start.problem, start.pins)
    for name, kind in kinds.items():
        if kind in RECORDS:
            data = RECORDS[kind](wanted)
        else:
            film = film or making.film_of(solved, cursor, wanted.view, title, pins=pins, **look)
            data = making.drawn(kind, film)
        write_atomically(name, data)
        console.note(f"Saved {name} ({byte_count(len(data))}).")
    return Exit.SUCCESS


def _exploration(arguments: argparse.Namespace, files: list[str]) -> tuple[Exploration, int]:
    """What to export, and the iterate to draw unless another is asked for."""
    if bool(files) + (arguments.text is not None) + (arguments.problem is not None) != 1:
        raise InputError("Give files, --text or --problem, and only one. See --help for examples.")
    if arguments.problem is not None:
        if arguments.read_as is not None:
            raise InputError("--read-as needs files or --text to read.")
        problem = Problem.from_gallery(arguments.problem, dict(arguments.set))
        return Exploration(problem, problem.options), -1
    if arguments.set:
        raise InputError("--set changes a parameter of a gallery problem, so it needs --problem.")
    if any(map(file.is_saved_at, files)):
        if arguments.read_as is not None:
            raise InputError("A saved exploration has only one reading. Leave out --read-as.")
        saved = sources.from_paths(files, arguments.order)
        return saved, saved.cursor
    if arguments.text is not None:
        with readings_as_options():
            problem = Problem.from_text(arguments.text, arguments.order, arguments.read_as)
    else:
        reading = read_problem(arguments)
        console.note(reading.description)
        problem = Problem(reading.polynomial, listing([Path(name).name for name in files], 4))
    return Exploration(problem, problem.options), -1


def _parts(text: str) -> list[str]:
    return [part.strip() for part in text.split(",") if part.strip()]


def _setting(text: str) -> tuple[str, float]:
    name, _, value = text.partition("=")
    try:
        return name, int(value) if value.isdecimal() else float(value)
    except ValueError:
        raise argparse.ArgumentTypeError("expected NAME=NUMBER, such as size=20") from None


def _size(text: str) -> tuple[int, int]:
    width, _, height = text.lower().replace("×", "x").partition("x")
    if not (width.isdecimal() and height.isdecimal()):
        raise argparse.ArgumentTypeError("expected a width and a height, such as 960x540")
    return int(width), int(height)
