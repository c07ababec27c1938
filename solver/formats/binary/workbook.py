"""Workbooks, .xlsx and .ods. Each sheet is read like the file of a table."""

import json
import re
import zipfile

from solver.formats.binary.isolated import answer_of
from solver.formats.errors import damaged, in_file
from solver.formats.naming import names_coefficient
from solver.formats.text import islands, table
from solver.formats.text.decoding import normalized
from solver.formats.variables import Budget, Contents, Unusable
from solver.support.errors import InputError
from solver.support.limits import LimitError, byte_count

FORMAT = "Workbook"
CELL_BYTES = 32  # in the library, for an empty cell too
PARSING_FACTOR = 8  # the memory that XML takes while it is read, for each of its bytes
OTHER_DOCUMENT = "This office document is not read. Save the sheet as .xlsx, .ods or CSV."
FAILURE = (
    "The workbook is damaged, or its cells span a range that is over the limit. Delete the "
    "rows and columns beyond the coefficients."
)
# The library gives these cells as empty ones, which at the end of a column nobody would miss.
LOST_CELL = re.compile(
    rb"""<(?:\w++:)?c(?=\s)(?P<attributes>[^<>]*?\st=["']e["'][^<>]*+)>"""
    rb"""|<(?:\w++:)?c(?P<formula>(?:\s(?![^<>]*?\bt=["'](?:str|inlineStr))[^<>]*+)?)>\s*+"""
    rb"<(?:\w++:)?f\b[^<>]*+>[^<]*+(?:</(?:\w++:)?f>)?+\s*+(?!<(?:\w++:)?v\b[^<>/]*+>[^<])"
    rb"""|<table:table-cell(?=\s)(?:(?=[^<>]*?calcext:value-type=["']error)"""
    rb"|(?=[^<>]*?table:formula=)(?![^<>]*?office:value-type=))"
)


def matches(archive: zipfile.ZipFile) -> bool:
    return bool({"[Content_Types].xml", "mimetype"} & set(archive.namelist()))


def read(
    name: str, data: bytes, archive: zipfile.ZipFile, budget: Budget
) -> list[tuple[str, Contents]]:
    """The contents of each sheet that is not empty, with a name for it."""
    unpacked = _checked_size(archive, budget)
    most = min(budget.remaining // CELL_BYTES, budget.limits.input_bytes)
    memory = 2 * CELL_BYTES * most + PARSING_FACTOR * unpacked
    request = {"cells": most, "memory": memory, "unpacked": unpacked}
    answer = json.loads(answer_of("workbook_child.py", request, data, "workbook", FAILURE))
    if answer["cells"] > most:
        raise LimitError(
            f"The sheets span more than {most:,} cells, which is the limit. Delete the rows and "
            "columns beyond the coefficients."
        )
    budget.spend(8 * answer["cells"])
    sheets = [(title, text) for title, text in answer["sheets"] if text.strip()]
    budget.count_variables(len(sheets))
    if not sheets:
        raise InputError("The workbook is empty.")
    found, faults = [], []
    for title, text in sheets:
        try:
            with in_file(f"Sheet “{title}”"):
                contents = _sheet(normalized(text), budget)
        except InputError as error:
            faults.append(error)
            if (
                isinstance(error, LimitError)
                or names_coefficient(title)
                or len(faults) == len(sheets)
            ):
                raise
            contents = Contents(FORMAT, (Unusable("", "no table of numbers"),))
        is_file = len(sheets) == 1 and not names_coefficient(title)
        found.append((name if is_file else f"{name}/{title}", contents))
    return found


def _checked_size(archive: zipfile.ZipFile, budget: Budget) -> int:
    """How much XML there is. It is unpacked here first, since a declared size need not be true."""
    names = set(archive.namelist())
    with damaged("workbook"):
        kind = archive.open("mimetype").read(100) if "mimetype" in names else b""
    if "xl/workbook.xml" not in names and b"spreadsheet" not in kind:
        raise InputError(OTHER_DOCUMENT)
    parts = [m for m in archive.infolist() if m.filename.lower().endswith((".xml", ".rels"))]
    unpacked = sum(member.file_size for member in parts)
    if unpacked > (most := 2 * budget.limits.input_bytes):
        raise LimitError(f"The unpacked workbook is over the limit of {byte_count(most)}.")
    budget.spend(unpacked)
    for member in parts:
        with damaged("workbook"), archive.open(member) as stream:
            xml = stream.read(member.file_size + 1)
        is_sheet = "worksheets/" in member.filename or member.filename == "content.xml"
        if is_sheet and (lost := LOST_CELL.search(xml)):
            place = re.search(rb"""\sr=["']([A-Z]{1,3}\d{1,7})""", lost[0])
            raise InputError(
                f"{'The cell ' + place[1].decode() if place else 'A cell'} holds an error, or a "
                "formula that was never calculated. Correct it in the spreadsheet, and save again."
            )
    return unpacked


def _sheet(text: str, budget: Budget) -> Contents:
    if found := islands.read(text, budget):
        return Contents(FORMAT, found.variables, found.notices, pending=found.pending)
    if "\t" not in text:  # In a single column, an empty cell between numbers is no blank line.
        text = re.sub(r"(?<=\d\n)(?=\n+[-+\d])", '""', text)
    found = table.read(text, budget, delimiter="\t")
    return Contents(FORMAT, found.variables, found.notices, pending=found.pending)
