"""The process that opens a workbook. It imports nothing of the solver, and so starts at once.

Calamine fills the whole rectangle that a sheet's cells span, and aborts if it cannot.
"""

import contextlib
import io
import json
import sys
from typing import Any

BASE_BYTES = 2**29  # of address space, for Python and the library themselves
EXACT_INTEGERS = 2**53


def main(request: dict[str, Any]) -> None:
    from python_calamine import CalamineWorkbook, SheetTypeEnum

    data = sys.stdin.buffer.read()
    with contextlib.suppress(ImportError, ValueError, OSError):  # Not every system has the cap.
        import resource

        resource.setrlimit(resource.RLIMIT_AS, (BASE_BYTES + request["memory"],) * 2)
        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    book = CalamineWorkbook.from_filelike(io.BytesIO(data))
    sheets, cells = [], 0
    for index, about in enumerate(book.sheets_metadata):
        if about.typ != SheetTypeEnum.WorkSheet:
            continue
        sheet = book.get_sheet_by_index(index)
        cells += sheet.height * sheet.width
        if cells > request["cells"]:
            break
        if sheet.start is not None:
            rows = ["\t".join(map(_text, row)) for row in sheet.to_python()]
            sheets.append([about.name, "\n" * sheet.start[0] + "\n".join(rows)])
    json.dump({"sheets": sheets, "cells": cells}, sys.stdout)


def _text(cell: Any) -> str:
    """The cell as a table would hold it. A number reads back to the bit."""
    if isinstance(cell, str):
        return " ".join(cell.replace('"', "'").split())
    if isinstance(cell, float) and cell.is_integer() and abs(cell) < EXACT_INTEGERS:
        return str(int(cell))
    return repr(cell) if isinstance(cell, int | float) else "#DATE!"
