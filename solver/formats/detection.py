"""Choosing the reader by content, through gzip and zip."""

import gzip
import io
import re
import zipfile
from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from solver.formats import typed
from solver.formats.binary import hdf5, matlab, matlab4, numpy_files, workbook
from solver.formats.errors import damaged, in_file, listing
from solver.formats.text import (
    display,
    harwell_boeing,
    json_files,
    matrix_market,
    mpsolve,
    octave,
    refusals,
    table,
)
from solver.formats.text.decoding import UNKNOWN_FORMAT, decode, normalized
from solver.formats.variables import Budget, Contents
from solver.support.errors import InputError
from solver.support.limits import LimitError, byte_count

BINARY_READERS = (hdf5, matlab, numpy_files, matlab4)
TEXT_READERS = (matrix_market, octave, harwell_boeing, mpsolve, display)
MAX_WRAPPING = 2  # gzipped files in a zip; an archive can be made to contain itself
PIECE_BYTES = 2**22  # unpacked at a time, which bounds the memory that counting takes
FOLDER_OR_MACOS = r"/$|(^|/)(__MACOSX|\._|\.DS_Store$)"
HIDDEN = r"(^|/)\.[^./]"
REFUSED = {
    rb"\xd0\xcf\x11\xe0": workbook.OTHER_DOCUMENT,
    rb"\x80[\x02-\x05]": "This is a Python pickle, which is never loaded. Use numpy.savez.",
    rb"Octave-1-": "This is Octave's binary format. Save it with `save -v7` instead.",
    rb"BZh[1-9]|\xfd7zXZ|7z\xbc\xaf|\x28\xb5\x2f\xfd|Rar!|(?s:.{257})ustar": (
        "This kind of archive is not read. Unpack it, or use zip or gzip."
    ),
    rb"MATLAB [0-9.]+ MAT-file": "The MATLAB file is damaged or cut short.",
    rb"%PDF|\{\\rtf|(?i:<!doctype|<html|<\?xml)": UNKNOWN_FORMAT,
}


def read_bytes(
    name: str, data: bytes, budget: Budget, depth: int = 0
) -> list[tuple[str, Contents]]:
    """The contents of a file, or of each file in an archive, with their names."""
    budget.count_variables()
    with in_file(name):
        if not data.startswith((b"\x1f\x8b", b"PK\x03\x04", b"PK\x05\x06")):
            return [(name, _read_unpacked(name, data, budget))]
        if depth == MAX_WRAPPING:
            raise InputError("Archives are nested too deeply. Unpack the file first.")
        if data.startswith(b"PK"):
            return _read_zip(name, data, budget, depth)
        unpacked = _gunzip(data, budget)
    return read_bytes(name, unpacked, budget, depth + 1)


def read_text(
    text: str,
    budget: Budget,
    name: str = "",
    is_typed: bool = False,
    values: Mapping[str, Any] | None = None,
) -> Contents:
    text = normalized(octave.without_strings(text))
    if not text or text.isspace():
        raise InputError("It is empty: there is nothing to read.")
    if reader := next((reader for reader in TEXT_READERS if reader.matches(text)), None):
        return reader.read(text, budget)
    refusals.check(text)
    if json_files.matches(text, name):
        return json_files.read(text, budget)
    if table.matches(text):
        # One line of numbers is typed by hand. More lines are pasted, from a file of doubles.
        return table.read(text, budget, keeps_decimals=is_typed and "\n" not in text.strip())
    return typed.read(text, budget, values)


def _read_unpacked(name: str, data: bytes, budget: Budget) -> Contents:
    if re.match(refusals.BINARY_OP4, data):
        raise InputError(refusals.OP4)
    for reader in BINARY_READERS:
        if reader.matches(data):
            return reader.read(data, budget)
    for start, reason in REFUSED.items():
        if re.match(start, data):
            raise InputError(reason)
    # Text takes several times its size to parse, and compression hides how much there is.
    if len(data) > (most := 2 * budget.limits.input_bytes):
        raise LimitError(f"The unpacked text is over the limit of {byte_count(most)}.")
    text, notices = decode(data)
    contents = read_text(text, budget, name)
    return replace(contents, notices=(*notices, *contents.notices))


def _gunzip(data: bytes, budget: Budget) -> bytes:
    # The size that gzip declares need not be true, so a first pass counts and keeps nothing.
    with damaged("gzip file"), gzip.GzipFile(fileobj=io.BytesIO(data)) as stream:
        while piece := stream.read(PIECE_BYTES):
            budget.spend(len(piece))
        stream.seek(0)
        return stream.read()


def _read_zip(name: str, data: bytes, budget: Budget, depth: int) -> list[tuple[str, Contents]]:
    with damaged("zip file"):
        archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.infolist()
    budget.count_variables(len(members))
    for member in members:
        # Python unpacks the other methods without a bound on their size.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            raise InputError("The zip file is compressed in an unusual way. Unpack it first.")
        if member.flag_bits & 1:
            raise InputError("The zip file has a password. Unpack it first.")
    if workbook.matches(archive):
        return workbook.read(name, data, archive, budget)
    if all(re.fullmatch(r"[^/]*\.npy", member.filename) for member in members):
        return [(name, numpy_files.read_archive(data, archive, budget))]
    files = [m for m in members if not re.search(FOLDER_OR_MACOS, m.filename)]
    hidden = [m.filename for m in files if re.search(HIDDEN, m.filename)]
    files = [m for m in files if not re.search(HIDDEN, m.filename)]
    if not files:
        only = f"has only hidden files: {listing(hidden)}" if hidden else "is empty"
        raise InputError(f"The zip file {only}.")
    budget.spend(sum(member.file_size for member in files))
    found = []
    for member in files:
        with damaged("zip file"), archive.open(member) as stream:
            inner = stream.read(member.file_size + 1)
        found += read_bytes(member.filename, inner, budget, depth + 1)
    if hidden:
        first, contents = found[0]
        notice = f"Hidden files beside it in the zip file were passed over: {listing(hidden)}."
        found[0] = first, replace(contents, notices=(*contents.notices, notice))
    return found
