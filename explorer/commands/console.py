"""Text for a terminal, whatever its encoding."""

import codecs
import io
import sys
import unicodedata

from solver.formats import AmbiguousOrderError, AmbiguousReadingError
from solver.formats.errors import listing, printable

ASCII = {
    **dict(zip("−–×·“”’", '--x*""\'', strict=True)),
    **{"…": "...", "∞": "inf", "±": "+/-", "≤": "<=", "≥": ">=", "≈": "~", "ᵀ": "^T", "ᴴ": "^H"},
    **{"²": "^2", "³": "^3"},
}


def tolerate_encoding() -> None:
    """Make the standard streams spell out what their encoding lacks, rather than fail."""
    codecs.register_error("aberth", _spell_out)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="aberth")


def note(text: str) -> None:
    """Tell the user, apart from the results. A file's text must not steer the terminal."""
    print("\n".join(map(printable, text.split("\n"))), file=sys.stderr)


def order_question(error: AmbiguousOrderError) -> str:
    found = listing([f"{name} ({what})" for name, what in error.variables.items()])
    examples = "".join(f'\n  --order "{",".join(order[:40])}"' for order in error.suggestions[:4])
    return (
        f"{error.reason} Found {found}. Name the coefficients with --order, from the constant one "
        f"upwards{', such as' + examples if examples else '.'}"
    )


def reading_question(error: AmbiguousReadingError) -> str:
    """The error's message, with its file's name, and the choices as options of the command."""
    question = str(error).partition("\n")[0]
    return question + "".join(
        f"\n  --read-as {name}: {text}" for name, text in error.readings.items()
    )


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    if not isinstance(error, UnicodeEncodeError):
        raise error
    character = error.object[error.start]
    bare = unicodedata.normalize("NFKD", character).encode("ascii", "ignore").decode()
    return ASCII.get(character) or bare or "?", error.start + 1
