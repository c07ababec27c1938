"""Reading problems from files and typed text. Input is parsed, never evaluated or unpickled."""

from solver.formats.errors import AmbiguousOrderError, AmbiguousReadingError, ParseError
from solver.formats.reading import Reading
from solver.formats.sources import load, parse, read_files, read_uploads
from solver.support.limits import Limits

__all__ = [
    "AmbiguousOrderError",
    "AmbiguousReadingError",
    "Limits",
    "ParseError",
    "Reading",
    "load",
    "parse",
    "read_files",
    "read_uploads",
]
