"""Named problems, built from formulas: `gallery.problem("butterfly", size=64)`."""

from difflib import get_close_matches

from solver.gallery import machines, models, structured, teaching
from solver.gallery.entries import Entry, Parameter
from solver.model.polynomial import MatrixPolynomial
from solver.support.errors import InputError

__all__ = ["DEFAULT", "Entry", "Parameter", "entry", "names", "problem"]

DEFAULT = "three_rings"

_ENTRIES = {
    item.name: item
    for item in (*teaching.ENTRIES, *models.ENTRIES, *machines.ENTRIES, *structured.ENTRIES)
}


def names() -> tuple[str, ...]:
    """Every problem's name.

    Returns
    -------
    tuple of str
        Teaching examples, then physical models, then structures.

    Examples
    --------
    >>> "butterfly" in names()
    True
    """
    return tuple(_ENTRIES)


def entry(name: str) -> Entry:
    """What the gallery knows about a problem.

    Parameters
    ----------
    name : str
        One of `names()`.

    Returns
    -------
    Entry
        Its title, description, parameters and the solver options that it wants.

    Examples
    --------
    >>> entry("bicycle").parameters[0].name
    'speed'
    """
    if isinstance(name, str) and name in _ENTRIES:
        return _ENTRIES[name]
    shown = str(name)[:60]
    close = get_close_matches(shown.lower(), _ENTRIES, n=1)
    advice = f"Did you mean {close[0]!r}?" if close else f"Choose from {', '.join(_ENTRIES)}."
    raise InputError(f"The gallery has no problem {shown!r}. {advice}")


def problem(name: str, /, **parameters: float) -> MatrixPolynomial:
    """Build a problem of the gallery.

    Parameters
    ----------
    name : str
        One of `names()`.
    **parameters : float
        Those that are left out take their defaults.

    Returns
    -------
    MatrixPolynomial
        The problem.

    Examples
    --------
    >>> problem("butterfly", size=16)
    <MatrixPolynomial 16x16, degree 4, real>
    """
    return entry(name).problem(**parameters)
