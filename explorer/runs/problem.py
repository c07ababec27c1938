"""A polynomial with its name and origin, within the dashboard's limits."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from pathlib import Path
from typing import Any

from explorer.runs import letters
from solver import InputError, MatrixPolynomial, gallery
from solver.formats import Limits, Reading, parse, read_files, read_uploads
from solver.formats.errors import listing
from solver.running.solve import AUTOMATIC

LARGEST_SIZE = 500
LARGEST_FROM_CIRCLES = 100  # beyond this size, a run from circles takes minutes or hours
MOST_EIGENVALUES = 30_000
BANDED_WORK = 100_000  # n·k times the width of the band: a run then takes a minute or so
LIMITS = Limits(size=LARGEST_SIZE, eigenvalues=MOST_EIGENVALUES, banded_work=BANDED_WORK)
# These work on a dense linearisation of n·k rows, in one call that nothing can interrupt.
DENSE_OPTIONS = {
    ("start", "qz"): "The QZ start",
    ("start", "eig"): "The eigendecomposition",
    ("evaluator", "diagonal"): "The diagonal form",
    ("evaluator", "hessenberg"): "Hessenberg form",
}
LARGEST_DENSE = 2000


@dataclass(frozen=True, eq=False)
class Problem:
    polynomial: MatrixPolynomial
    title: str = "Your problem"
    gallery_name: str | None = None
    parameters: Mapping[str, Any] = field(default_factory=dict)  # as given, or the text's letters
    reading: Reading | None = None  # how its files were understood
    text: str | None = None  # if it was typed
    order: str | None = None  # if one was given for its coefficients
    read_as: str | None = None  # if one of several readings was chosen

    def __post_init__(self) -> None:
        n, k = self.polynomial.size, self.polynomial.degree
        widths = self.polynomial.bandwidths
        if (n > LARGEST_SIZE and not widths) or n * k > MOST_EIGENVALUES:
            raise InputError(
                f"This problem has size n = {n:,} and n·k = {n * k:,} eigenvalues, and the "
                f"dashboard takes n ≤ {LARGEST_SIZE} and n·k ≤ {MOST_EIGENVALUES:,}, or a larger n "
                "with a narrow band. Use solver.solve or `aberth solve` for it."
            )
        if widths:
            LIMITS.check_sparse(n, k, width=sum(widths) + 1)

    def check(self, options: Mapping[str, Any]) -> None:
        """Refuse solver options that would hold up a server at this size."""
        order = self.polynomial.size * self.polynomial.degree
        for (name, value), words in DENSE_OPTIONS.items():
            asked = options.get(name)
            if order > LARGEST_DENSE and isinstance(asked, str) and asked == value:
                raise InputError(
                    f"{words} cannot be interrupted, so the dashboard takes it up to "
                    f"n·k = {LARGEST_DENSE:,}, and this problem has {order:,}. "
                    f"Choose another {name}, or use `aberth solve`."
                )

    @property
    def options(self) -> dict[str, Any]:
        """The solver options that this problem asks for."""
        options = dict(gallery.entry(self.gallery_name).options) if self.gallery_name else {}
        # A link leaves these options unsaid, so they cannot change for what it could always hold.
        largest = LARGEST_SIZE if self.gallery_name or self.text else LARGEST_FROM_CIRCLES
        return {**AUTOMATIC, **options} if self.polynomial.size > largest else options

    @property
    def variables(self) -> tuple[gallery.Parameter, ...]:
        """What can be varied."""
        if self.gallery_name:
            return gallery.entry(self.gallery_name).parameters
        return tuple(letters.variable(*pair) for pair in self.parameters.items())

    @property
    def values(self) -> dict[str, Any]:
        return {each.name: self.parameters.get(each.name, each.default) for each in self.variables}

    def varied(self, values: Mapping[str, Any]) -> "Problem":
        """The same problem at other values. Names that it does not have are passed over."""
        given = {name: values.get(name, value) for name, value in self.values.items()}
        if self.text is not None:
            return Problem.from_text(self.text, self.order, self.read_as, given)
        return Problem.from_gallery(self.gallery_name, given) if self.gallery_name else self

    @classmethod
    def from_gallery(cls, name: str, parameters: Mapping[str, Any] | None = None) -> "Problem":
        entry, polynomial = gallery.entry(name), gallery.problem(name, **parameters or {})
        given = {k: entry.parameter(k).checked(v, name) for k, v in (parameters or {}).items()}
        return cls(polynomial, entry.title, name, given)

    @classmethod
    def from_text(
        cls,
        text: str,
        order: str | None = None,
        read_as: str | None = None,
        values: Mapping[str, Any] | None = None,
    ) -> "Problem":
        """With `values`, even none, free letters are allowed."""
        read = partial(parse, text, order, limits=LIMITS, read_as=read_as)
        reading, found = (read(), {}) if values is None else letters.with_letters(read, values)
        line = " ".join(text[:200].split())
        title = line if len(text) <= 40 and line.isprintable() else "Typed problem"
        title += "".join(f", {letter} = {value:.15g}" for letter, value in found.items())
        return cls(reading.polynomial, title, None, found, reading, text, order, read_as)

    @classmethod
    def from_uploads(
        cls,
        files: Sequence[tuple[str, bytes]],
        order: str | None = None,
        read_as: str | None = None,
    ) -> "Problem":
        reading = read_uploads(list(files), order, limits=LIMITS, read_as=read_as)
        title = listing([name for name, _ in files], 4)
        return cls(reading.polynomial, title, reading=reading, order=order, read_as=read_as)

    @classmethod
    def from_paths(
        cls, paths: Sequence[str | Path], order: str | None = None, read_as: str | None = None
    ) -> "Problem":
        """For whoever starts the server. A visitor's input must never get here."""
        reading = read_files(paths, order, limits=LIMITS, read_as=read_as)
        title = listing([Path(path).name for path in paths], 4)
        return cls(reading.polynomial, title, reading=reading, order=order, read_as=read_as)

    def reordered(self, order: str | None) -> "Problem":
        """The same input, with its coefficients in this order."""
        assert self.reading is not None
        reading = self.reading.reordered(order)
        return replace(self, polynomial=reading.polynomial, reading=reading, order=order)
