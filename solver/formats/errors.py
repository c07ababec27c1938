"""Input errors that carry what a user interface needs to help."""

from collections.abc import Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import Any

from solver.support.errors import InputError

EXCERPT = 36  # characters shown on each side of a mistake


def _restored(kind: type[InputError], args: tuple[Any, ...]) -> InputError:
    return kind.__new__(kind, *args)


class _DetailedError(InputError):
    def __reduce__(self) -> tuple[Any, ...]:
        # The message is already composed, so a copy must not pass through __init__ again.
        return _restored, (type(self), self.args), self.__dict__


class ParseError(_DetailedError):
    """A mistake at a place in a text.

    `line` and `column` count from 1. `reason` is the message without the place, and `excerpt` is
    two lines for a fixed-width font: the text, and a caret under the mistake.
    """

    def __init__(self, reason: str, line: int = 1, column: int = 1, excerpt: str = "") -> None:
        super().__init__(f"Line {line}, column {column}: {reason}\n{excerpt}".rstrip())
        self.reason, self.line, self.column, self.excerpt = reason, line, column, excerpt

    @classmethod
    def at(cls, text: str, offset: int, reason: str) -> "ParseError":
        start = text.rfind("\n", 0, offset) + 1
        before = printable(text[max(start, offset - EXCERPT) : offset])
        after = printable(text[offset : offset + EXCERPT].partition("\n")[0])
        excerpt = f"{before}{after}\n{' ' * len(before)}^"
        return cls(reason, text.count("\n", 0, offset) + 1, offset - start + 1, excerpt)


class AmbiguousOrderError(_DetailedError):
    """The input does not say which variable is which power. Pass `order=` to settle it.

    `variables` maps each name that `order` can use to a few words on what it is, and `suggestions`
    holds likely values for `order`.
    """

    def __init__(
        self,
        reason: str,
        variables: Mapping[str, str] | None = None,
        suggestions: Sequence[tuple[str, ...]] = (),
    ) -> None:
        self.reason = reason
        self.variables = dict(variables or {})
        self.suggestions = tuple(suggestions)
        found = listing([f"{name} ({what})" for name, what in self.variables.items()])
        example = f", such as order={list(suggestions[0][:12])}" if suggestions else " with order="
        super().__init__(
            f"{reason} Found {found}. Name the coefficients from the constant one upwards{example}."
        )


def printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def quoted(text: str, most: int = 40) -> str:
    """A short piece of the user's text, fit for a message."""
    return f"“{printable(text[:most])}{'…' if len(text) > most else ''}”"


def listing(names: Sequence[str], most: int = 12) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(printable(name[:100]) for name in names[:most]) + more


@contextmanager
def damaged(what: str) -> Iterator[None]:
    """Report a failure to decode bytes as bad input. Decoders raise many kinds of error."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        detail = printable(str(error)[:120]) or type(error).__name__
        raise InputError(f"The {what} is damaged or cut short ({detail}).") from error


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Put the file's name before the message, keeping the error's type and attributes."""
    try:
        yield
    except InputError as error:
        if name:
            error.args = (f"{printable(name[:200])}: {error}",)
        raise
