"""Numbers as a reader sees them, and escaped HTML for the results that notebooks show."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from html import escape
from itertools import islice

MAX_ROWS = 24
_SUPERSCRIPT = str.maketrans("-0123456789", "⁻⁰¹²³⁴⁵⁶⁷⁸⁹")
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


def raised(exponent: int) -> str:
    return str(exponent).translate(_SUPERSCRIPT)


def readable(value: float, digits: int = 2) -> str:
    """0.31, 1,200 or 4.5×10⁻¹⁶."""
    if math.isnan(value):
        return "–"
    if math.isinf(value):
        return "∞" if value > 0 else "−∞"
    mantissa, exponent = f"{value:.{digits - 1}e}".split("e")
    if -3 <= int(exponent) <= 4:
        return f"{float(f'{mantissa}e{exponent}'):,.15g}".replace("-", "−")
    power = f"10{raised(int(exponent))}"
    lead = f"{float(mantissa):.15g}".replace("-", "−")
    return power if lead == "1" else f"{lead}×{power}"


def with_powers(text: str) -> str:
    """A sentence with 5.2e-12 written as 5.2×10⁻¹², which no line break can part."""
    return re.sub(r"\b\d(\.\d+)?e[-+]\d+", lambda match: readable(float(match[0]), 4), text)


def times_ten(digits: str) -> str:
    """The same where each digit counts, so that 1.0e+3 is 1.0×10³."""
    return re.sub(r"e([-+]\d+)", lambda match: f"×10{raised(int(match[1]))}", digits)


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def _row(tag: str, cells: Sequence[object]) -> str:
    inner = "".join(f"<{tag} {_CELL}>{escape(str(cell))}</{tag}>" for cell in cells)
    return f"<tr>{inner}</tr>"


def html_facts(title: str, facts: Mapping[str, object], notices: tuple[str, ...] = ()) -> str:
    return html_table(title, (), list(facts.items()), " ".join(notices))
