"""What the Export menu offers. Each is made from a snapshot, on a thread, and can be abandoned."""

import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial

from explorer.export.film import Film, Progress, to_the_end
from explorer.export.formats import PICTURES, RECORDS
from explorer.runs.track import Track
from explorer.state.restoring import snapshot
from explorer.state.store import Store
from explorer.state.workers import Quota
from solver import InputError
from solver.running import result_files
from solver.running.solution import Solution
from solver.support.limits import byte_count

RESULTS = ("csv", "npz", "mat")
KINDS = (*PICTURES, *RESULTS, *RECORDS)
# Two at a time of each sort, so that a slow picture never holds up the saving of a run.
QUOTAS = {
    kind: quota
    for kinds, quota in ((PICTURES, Quota(2)), (RESULTS, Quota(2)), (RECORDS, Quota(2)))
    for kind in kinds
}
LARGEST_DOWNLOAD = 150_000_000  # bytes; a browser takes it as one string


def file_name(store: Store, kind: str) -> str:
    """Letters, digits and hyphens only, whatever the problem is called."""
    problem = store.problem
    stem = problem.gallery_name or ("typed" if problem.text else problem.title.split(".")[0])
    stem = re.sub(r"\W+", "-", stem)[:40].strip("-") or "problem"
    suffix = "-eigenvalues" if kind in RESULTS else ""
    if kind in ("svg", "pdf", "png"):
        suffix = f"-{store.cursor}"
    # A script named after a module, such as random.py, would be imported in its place.
    return f"{stem}{'-run' if kind == 'py' else suffix}.{kind}"


def download(store: Store, kind: str) -> Progress:
    """Takes what it needs from the store now. The work is done as the result is iterated."""
    if kind in RESULTS:
        return _checked(partial(_results, store.track, kind))
    if kind in RECORDS:
        exploration = snapshot(store)
        if kind == "py":
            exploration = replace(exploration, cursor=store.cursor)
        return _checked(lambda: iter([RECORDS[kind](exploration)]))
    film = Film.of(
        store.scene,
        store.spectrum,
        store.view(),
        store.pins,
        store.problem.title,
        store.dark,
        speed=store.speed,
    )
    film.picture = replace(film.picture, marked=store.marked)
    return _checked(partial(PICTURES[kind], film))


def _checked(make: Callable[[], Progress]) -> Progress:
    for item in make():
        if isinstance(item, bytes):
            _check_size(len(item))
        yield item


def _check_size(size: int) -> None:
    if size > LARGEST_DOWNLOAD:
        raise InputError(
            f"The file would have {byte_count(size)}, too much for a download. "
            "Make it with `aberth solve` or `aberth export`."
        )


def _results(track: Track, kind: str) -> Progress:
    n, k = track.run.polynomial.size, track.run.polynomial.degree
    if kind != "csv":
        _check_size(2 * 16 * n * n * k)  # of the eigenvectors
    yield from to_the_end(track)
    yield result_files.ENCODERS[f".{kind}"](Solution(track.run.current))
