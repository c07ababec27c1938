"""Matrices as engineering programs, spreadsheets and consoles write them."""

import io
import json

import numpy as np
from scipy import sparse

from tests.solver.formats.writers import zipped

ODS = "application/vnd.oasis.opendocument.spreadsheet"
ODS_SPACES = " ".join(
    f'xmlns:{name}="urn:oasis:names:tc:opendocument:xmlns:{name}:1.0"'
    for name in ("office", "table", "text")
)


def model(seed, is_complex=False):
    """Symmetric stiffness, damping and mass of a random size, with zeros off the diagonal."""
    rng = np.random.default_rng(seed)
    size = rng.integers(2, 8)
    stack = rng.normal(size=(3, size, size)) * 10.0 ** rng.integers(-3, 9, (3, 1, 1))
    if is_complex:
        stack = stack * (1 + 1j * rng.normal(size=stack.shape))
    stack *= (rng.random(stack.shape) < 0.4) | np.eye(size, dtype=bool)
    return stack + stack.transpose(0, 2, 1)


def parts(value):
    return [value.real, value.imag] if np.iscomplexobj(value) else [value]


def triplets(matrix, base=1, separator=" "):
    places = np.argwhere(matrix)
    rows = ([i + base, j + base, *(f"{p:.16e}" for p in parts(matrix[i, j]))] for i, j in places)
    return "".join(separator.join(map(str, row)) + "\n" for row in rows)


def by_nodes(matrix):
    """The lower triangle. The nodes have gaps, and the first is an internal one."""
    labels = [f"{5 * (index // 3) - 1},{index % 3 + 1}" for index in range(len(matrix))]
    places = np.argwhere(np.tril(matrix))
    return "".join(f"{labels[i]}, {labels[j]}, {matrix[i, j]: .16e}\n" for i, j in places)


def harwell_boeing(matrix, kind):
    """In fields so narrow that they touch."""
    stored = sparse.csc_array(matrix if kind[1] == "U" else np.tril(matrix))
    values = [f"{p:23.16E}".replace("E", "D") for value in stored.data for p in parts(value)]
    sections = [[f"{n + 1:2}" for n in stored.indptr], [f"{n + 1}" for n in stored.indices], values]
    cards = [
        ["".join(fields[at : at + count]) for at in range(0, len(fields), count)]
        for fields, count in zip(sections, (5, 9, 3), strict=True)
    ]
    counts = sum(map(len, cards)), *map(len, cards), 0
    header = [
        "A model".ljust(72) + "KEY",
        "".join(f"{count:14}" for count in counts),
        kind.ljust(14) + "".join(f"{count:14}" for count in (*stored.shape, stored.nnz, 0)),
        "(5I2)".ljust(16) + "(9I1)".ljust(16) + "(1P,3D23.16)",
    ]
    return "\n".join(header + [line for lines in cards for line in lines]) + "\n"


def displayed(name, matrix, per_group=3):
    """As MATLAB prints it, but with every digit."""
    exponent = int(np.log10(abs(matrix).max()))

    def shown(value):
        digits, power = f"{value:.17e}".split("e")
        return f"{digits}e{int(power) - exponent}" if value else "0"

    text = f">> {name}\n\n{name} =\n\n   1.0e{exponent:+03} *\n\n"
    for first in range(0, len(matrix), per_group):
        last = min(first + per_group, len(matrix))
        if len(matrix) > per_group:
            text += (
                f"  Columns {first + 1} through {last}\n\n"
                if last > first + 1
                else f"  Column {last}\n\n"
            )
        text += (
            "".join("   ".join(["", *map(shown, row[first:last])]) + "\n" for row in matrix) + "\n"
        )
    return text


def xlsx(sheets):
    from openpyxl import Workbook

    book = Workbook()
    book.remove(book.active)
    for name, rows in sheets.items():
        sheet = book.create_sheet(name)
        for row in rows:
            sheet.append(row)
    stream = io.BytesIO()
    book.save(stream)
    return stream.getvalue()


def ods(sheets):
    def cell(value):
        if value is None or str(value).startswith("<"):
            return value or "<table:table-cell/>"
        kind = '"string"' if isinstance(value, str) else f'"float" office:value="{value!r}"'
        shown = f"<text:p>{value}</text:p>"
        return f"<table:table-cell office:value-type={kind}>{shown}</table:table-cell>"

    def row(values):
        return f"<table:table-row>{''.join(map(cell, values or [None]))}</table:table-row>"

    tables = "".join(
        f'<table:table table:name="{name}">'
        + (rows if isinstance(rows, str) else "".join(map(row, rows)))
        + "</table:table>"
        for name, rows in sheets.items()
    )
    content = (
        f"<office:document-content {ODS_SPACES}><office:body><office:spreadsheet>{tables}"
        "</office:spreadsheet></office:body></office:document-content>"
    )
    manifest = "<manifest:manifest/>"
    return zipped(
        [("mimetype", ODS), ("META-INF/manifest.xml", manifest), ("content.xml", content)]
    )


def each_file(names, write):
    return lambda stack: [(name, write(A)) for name, A in zip(names.split(), stack, strict=True)][
        ::-1
    ]


def one_file(name, write):
    return lambda stack: [(name, write(dict(zip("MCK", stack[::-1], strict=True))))]


def json_parts(matrix):
    return (
        {"re": matrix.real.tolist(), "im": matrix.imag.tolist()}
        if np.iscomplexobj(matrix)
        else matrix.tolist()
    )


def sparse_display(name, A):
    return f"{name} =\n\n" + "".join(
        f"   ({i + 1},{j + 1})   {A[i, j]:.16e}\n" for j, i in np.argwhere(A.T)
    )


# Each gives the names and texts of the files of a stack [K, C, M].
EXPORTS = {
    "triplets": each_file("K.txt C.txt M.txt", triplets),
    "triplets from 0": each_file("A0.csv A1.csv A2.csv", lambda A: triplets(A, 0, ",")),
    "triplets with a header": each_file(
        "global_stiffness.csv damping.csv lumpedMass.csv",
        lambda A: (
            ("i;j;re;im\n" if np.iscomplexobj(A) else "row;col;value\n") + triplets(A, 1, ";")
        ),
    ),
    "triplets in one file": one_file(
        "model.txt", lambda named: "".join(f"{name}\n{triplets(A)}" for name, A in named.items())
    ),
    "abaqus": each_file("Job-1_STIF2.mtx Job-1_DMPV2.mtx Job-1_MASS2.mtx", triplets),
    "abaqus by nodes": each_file("jobSTIF1.mtx jobDMPV1.mtx jobMASS1.mtx", by_nodes),
    "calculix": each_file("job.sti job.dam job.mas", lambda A: triplets(np.triu(A))),
    "harwell-boeing": each_file(
        "K.rua C.rua M.rua", lambda A: harwell_boeing(A, "CUA" if np.iscomplexobj(A) else "RUA")
    ),
    "harwell-boeing symmetric": each_file(
        "K_beam.hb C_beam.hb M_beam.hb",
        lambda A: harwell_boeing(A, "CSA" if np.iscomplexobj(A) else "RSA"),
    ),
    "json": one_file(
        "model.json",
        lambda named: json.dumps(
            {"units": "SI", "model": {n: json_parts(A) for n, A in named.items()}}, indent=1
        ),
    ),
    "json lists": lambda stack: [("P.json", json.dumps([json_parts(A) for A in stack]))],
    "display": one_file(
        "pasted.txt", lambda named: "".join(displayed(*each) for each in named.items())
    ),
    "sparse display": one_file(
        "pasted.txt", lambda named: "\n".join(sparse_display(*each) for each in named.items())
    ),
}
REAL_ONLY = ("abaqus by nodes", "display", "sparse display")


def encoded(files, encoding="utf-8"):
    return [(name, text.encode(encoding)) for name, text in files]
