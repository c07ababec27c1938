"""From bytes to text, and from text as people save it to plain text."""

import codecs
import re

from solver.formats.errors import ParseError
from solver.support.errors import InputError

BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
UNKNOWN_FORMAT = (
    "The format is not known. Readable are MATLAB and Octave .mat, NumPy .npy and .npz, Matrix "
    "Market, Harwell-Boeing, lists of entries, CSV and text tables, .xlsx and .ods, JSON, MPSolve "
    ".pol, and typed polynomials or matrices."
)
SNIFF_LENGTH = 2000  # enough of the start to tell text from binary, and UTF-16 from UTF-8
BINARY_SHARE = 1 / 20  # of control characters: random bytes have twice this, text next to none
CONTROL = re.compile(r"[\x00-\x08\x0e-\x1f]")
LOOKALIKES = str.maketrans(
    {
        **dict.fromkeys("\u00a0\u2002\u2003\u2007\u2009\u202f\u3000", " "),
        **dict.fromkeys("\u2212\u2010\u2011\u2012\u2013", "-"),
        **dict.fromkeys("\u2019\u2032", "'"),
        **dict.fromkeys("\u2028\u2029", "\n"),
        **dict.fromkeys("\ufeff\u200b\u200e\u200f\u2060"),
        **{chr(0xFEE0 + code): chr(code) for code in range(0x21, 0x7F)},  # full-width forms
        **{chr(0x2080 + digit): str(digit) for digit in range(10)},  # subscripts
    }
)


def decode(data: bytes) -> tuple[str, tuple[str, ...]]:
    """The text, and a notice if its encoding had to be assumed."""
    encoding = next((name for mark, name in BYTE_ORDER_MARKS if data.startswith(mark)), None)
    if encoding is None:
        even, odd = data[0:SNIFF_LENGTH:2], data[1:SNIFF_LENGTH:2]
        if odd.count(0) > len(odd) / 2 > even.count(0):
            encoding = "utf-16-le"
        elif even.count(0) > len(even) / 2 > odd.count(0):
            encoding = "utf-16-be"
    notices: tuple[str, ...] = ()
    try:
        text = data.decode(encoding or "utf-8")
    except UnicodeDecodeError as error:
        if encoding:
            raise InputError(
                f"The file looks like {encoding.upper()} text, but is damaged near byte "
                f"{error.start:,}. Save it again as UTF-8."
            ) from None
        text = data.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
        notices = ("The text is not UTF-8, and was read as Windows-1252.",)
    text = text.rstrip("\0\x1a")
    if control := CONTROL.search(text):
        if len(CONTROL.findall(text, 0, SNIFF_LENGTH)) > BINARY_SHARE * len(text[:SNIFF_LENGTH]):
            raise InputError(UNKNOWN_FORMAT)
        reason = f"There is a control character (code {ord(control[0])}) in the text. Remove it."
        raise ParseError.at(text, control.start(), reason)
    return text, notices


def normalized(text: str) -> str:
    """One kind of line end, and ASCII for the characters that only look different."""
    text = re.sub(r"\r\r?\n|[\r\f\v]", "\n", text)
    if "```" in text:  # a code fence, copied along with the code
        text = re.sub(r"(?m)^```\w*+[ \t]*+$", "", text)
    if text.isascii():
        return text
    # As an ordinary space, this would split one number into two.
    if grouped := re.search(r"^[^A-Za-z\n]*?\d([\u00a0\u2009\u202f])\d{3}(?!\d)", text, re.M):
        reason = "A space groups the digits of a number. Write numbers without separators."
        raise ParseError.at(text, grouped.start(1), reason)
    return text.translate(LOOKALIKES)
