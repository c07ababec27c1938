"""Input errors that carry what a user interface needs to help."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from typing import TYPE_CHECKING, Any, Self

from solver.support.errors import InputError

if TYPE_CHECKING:
    from solver.formats.reading import Reading

EXCERPT = 36  # characters shown on each side of a mistake
# What a file holds may be of any length, and a message must stay readable.
SHOWN_NAMES, NAME_LENGTH, PATH_LENGTH, DETAIL_LENGTH = 12, 100, 200, 120


def _restored(kind: type[InputError], args: tuple[Any, ...]) -> InputError:
    return kind.__new__(kind, *args)


class _DetailedError(InputError):
    def __reduce__(self) -> tuple[Any, ...]:
        # The message is already composed, so a copy must not pass through __init__ again.
        return _restored, (type(self), self.args), self.__dict__


class ParseError(_DetailedError):
    """An `InputError` at a place in a text. The parameters are kept as attributes.

    Parameters
    ----------
    reason : str
        The message without the place.
    line, column : int
        The place, counted from 1.
    excerpt : str
        Two lines for a fixed-width font: the text, and a caret under the mistake.

    Examples
    --------
    >>> from solver.formats import parse
    >>> try:
    ...     parse("x^2 + * 3")
    ... except ParseError as error:
    ...     print(error.excerpt)
    x^2 + * 3
          ^
    """

    def __init__(self, reason: str, line: int = 1, column: int = 1, excerpt: str = "") -> None:
        super().__init__(f"Line {line}, column {column}: {reason}\n{excerpt}".rstrip())
        self.reason, self.line, self.column, self.excerpt = reason, line, column, excerpt

    @classmethod
    def at(cls, text: str, offset: int, reason: str) -> Self:
        """The error for the character of `text` at `offset`."""
        start = text.rfind("\n", 0, offset) + 1
        before = printable(text[max(start, offset - EXCERPT) : offset])
        after = printable(text[offset : offset + EXCERPT].partition("\n")[0])
        excerpt = f"{before}{after}\n{' ' * len(before)}^"
        return cls(reason, text.count("\n", 0, offset) + 1, offset - start + 1, excerpt)


class AmbiguousOrderError(_DetailedError):
    """An `InputError` for input that does not say which variable is which power.

    Pass `order=` to settle it. The parameters are kept as attributes.

    Parameters
    ----------
    reason : str
        What is in doubt.
    variables : mapping of str to str, optional
        Each name that `order` can use, with a few words on what it is.
    suggestions : sequence of tuple of str, optional
        Likely values for `order`.

    Examples
    --------
    >>> from solver.formats import parse
    >>> try:
    ...     parse("A = [1 2; 3 4]; B = eye(2)")
    ... except AmbiguousOrderError as error:
    ...     print(error.suggestions)
    (('A', 'B'), ('B', 'A'))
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
        example = (
            f", such as order={list(suggestions[0][:SHOWN_NAMES])}"
            if suggestions
            else " with order="
        )
        super().__init__(
            f"{reason} Found {found}. Name the coefficients from the constant one upwards{example}."
        )


class AmbiguousReadingError(_DetailedError):
    """An `InputError` for input that can be read in several ways, with no evidence for one.

    Pass a key of `readings` as `read_as=` to settle it. The parameters are kept as attributes.

    Parameters
    ----------
    reason : str
        What is in doubt.
    readings : mapping of str to str, optional
        The name of each reading, with a sentence on it.

    Examples
    --------
    >>> from solver.formats import parse
    >>> try:
    ...     parse("1.5 2\\n-3 4\\n5 0\\n1 6")
    ... except AmbiguousReadingError as error:
    ...     print(list(error.readings), error.read("complex").degree)
    ['blocks', 'complex', 'columns'] 3
    """

    def __init__(self, reason: str, readings: Mapping[str, str] | None = None) -> None:
        self.reason = reason
        self.readings = dict(readings or {})
        self._again: Callable[..., Reading] | None = None
        lines = "".join(f'\n  read_as="{name}": {text}' for name, text in self.readings.items())
        super().__init__(f"{reason} Choose a reading:{lines}")

    def read(self, name: str) -> "Reading":
        """Repeat the call that raised this error, with `read_as=name`.

        Parameters
        ----------
        name : str
            A key of `readings`.

        Returns
        -------
        Reading
            The input in that reading. It may raise an `InputError` of its own instead.

        Examples
        --------
        >>> from solver.formats import parse
        >>> try:
        ...     parse("1.5 2\\n-3 4\\n5 0\\n1 6")
        ... except AmbiguousReadingError as error:
        ...     print(error.read("blocks").size)
        2
        """
        if self._again is None:
            raise InputError("This error was not raised by reading, and holds no input.")
        return self._again(read_as=name)


def printable(text: str) -> str:
    return "".join(character if character.isprintable() else " " for character in text)


def shown_name(name: str) -> str:
    return printable(name[:NAME_LENGTH])


def quoted(text: str, most: int = 40) -> str:
    """A short piece of the user's text, fit for a message."""
    return f"“{printable(text[:most])}{'…' if len(text) > most else ''}”"


def listing(names: Sequence[str], most: int = SHOWN_NAMES) -> str:
    more = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(shown_name(name) for name in names[:most]) + more


@contextmanager
def damaged(what: str) -> Iterator[None]:
    """Report a failure to decode bytes as bad input. Decoders raise many kinds of error."""
    try:
        yield
    except InputError:
        raise
    except Exception as error:
        detail = printable(str(error)[:DETAIL_LENGTH]) or type(error).__name__
        raise InputError(f"The {what} is damaged or cut short ({detail}).") from error


@contextmanager
def in_file(name: str) -> Iterator[None]:
    """Put the file's name before the message, keeping the error's type and attributes."""
    try:
        yield
    except InputError as error:
        if name:
            error.args = (f"{printable(name[:PATH_LENGTH])}: {error}",)
        raise
