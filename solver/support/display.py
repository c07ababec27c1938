"""Escaped HTML for the results that notebooks show."""

from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import islice

MAX_ROWS = 24
_CELL = 'style="text-align:left;vertical-align:top;padding:2px 10px"'


def html_table(
    title: str, header: Sequence[str], rows: Iterable[Sequence[object]], note: str = ""
) -> str:
    """A titled table of plain text, cut off after MAX_ROWS rows."""
    shown = list(islice(rows, MAX_ROWS + 1))
    if len(shown) > MAX_ROWS:
        shown[-1] = ["…"] * len(shown[-1])
    head = _row("th", header) if header and shown else ""
    body = "".join(_row("td", row) for row in shown)
    lead = f"<p><strong>{escape(title)}</strong></p>" + (f"<p>{escape(note)}</p>" if note else "")
    return f"<div>{lead}<table>{head}{body}</table></div>"


def number(value: complex, digits: int = 4) -> str:
    """A real or complex number for a sentence, without a part too small for these digits."""
    value = complex(value)
    negligible = 0.5 * 10.0**-digits * max(abs(value.real), abs(value.imag))
    if abs(value.imag) <= negligible:
        text = f"{value.real:.{digits}g}"
    elif abs(value.real) <= negligible:
        text = f"{value.imag:.{digits}g}i"
    else:
        sign = "-" if value.imag < 0 else "+"
        text = f"{value.real:.{digits}g} {sign} {abs(value.imag):.{digits}g}i"
    return text.replace("-", "−").replace("e−", "e-")


def counted(count: int, noun: str) -> str:
    return f"{count} {noun}" if count == 1 else f"{count} {noun}s"


def _row(tag: str, cells: Sequence[object]) -> str:
    inner = "".join(f"<{tag} {_CELL}>{escape(str(cell))}</{tag}>" for cell in cells)
    return f"<tr>{inner}</tr>"


def html_facts(title: str, facts: Mapping[str, object], notices: tuple[str, ...] = ()) -> str:
    return html_table(title, (), list(facts.items()), " ".join(notices))
