import datetime
import io
import zipfile

import numpy as np
import pytest

from solver import InputError, MatrixPolynomial
from solver.formats import AmbiguousOrderError, Limits, read_uploads
from tests.solver.formats.exports import model, ods, xlsx
from tests.solver.formats.writers import read_upload, zipped

K, C, M = [[4.5, -1], [1200, 3]], [[0, 1], [0.5, 0]], [[0.25, 0], [0, 2]]
each_writer = pytest.mark.parametrize("write", [xlsx, ods])


def changed(book, old, new):
    with zipfile.ZipFile(io.BytesIO(book)) as archive:
        return zipped([(name, archive.read(name).replace(old, new)) for name in archive.namelist()])


@each_writer
@pytest.mark.parametrize("seed", range(3))
def test_round_trip(write, seed):
    # The library that writes .xlsx keeps 16 digits.
    stack = (
        np.vectorize(lambda value: float(f"{value:.15g}"))(model(seed))
        if write is xlsx
        else model(seed)
    )
    stiffness, damping, mass = stack.tolist()
    sheets = {
        "Notes": [["Träger"]],
        "Mass": [["kg"], [], *mass],
        "Stiffness matrix": stiffness,
        "Damping": damping,
    }
    found = read_upload(write(sheets))
    assert found.polynomial == MatrixPolynomial(stack)
    assert "Nothing was used from file/Notes." in found.notices


@each_writer
@pytest.mark.parametrize(
    "rows",
    [
        [["Beam"], *K, [], *C, [], *M],
        [["M", None, "C", None, "K"], *(m + c + k for m, c, k in zip(M, C, K, strict=True))],
        [
            [None, "rho", 7850],
            [],
            [None, "M =", None, None, None, "C"],
            [None, *M[0], None, None, *C[0]],
            [None, *M[1], None, None, *C[1]],
            [],
            ["K", *K[0]],
            [None, *K[1]],
        ],
        [[None, *(f"{value}".replace(".", ",") for value in row)] for row in K + C + M],
    ],
    ids=["stacked", "side by side", "scattered", "text with decimal commas"],
)
def test_blocks_on_one_sheet(write, rows):
    assert read_upload(write({"Sheet1": rows, "Sheet2": []})).polynomial.coefficients.tolist() == [
        K,
        C,
        M,
    ]


def test_files_or_sheets_give_the_order_but_new_sheets_do_not():
    files = [("mass.xlsx", xlsx({"Sheet1": M})), ("b.ods", ods({"K": K}))]
    assert read_uploads(files).order == ("K", "0", "mass")
    book = xlsx({"Sheet1": M, "Sheet2": K})
    with pytest.raises(AmbiguousOrderError, match="no names of their own"):
        read_upload(book)
    assert read_upload(book, "Sheet2,Sheet1").polynomial.coefficients.tolist() == [K, M]


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: xlsx({"p": [[1], [2], ["#DIV/0!"]]}), "A3 holds an error"),
        (lambda: xlsx({"p": [[1, 2, "=1+2"]]}), "C1 holds an error, or a formula"),
        (lambda: ods({"p": [[1, 2, '<table:table-cell table:formula="of:=1+2"/>']]}), "formula"),
        (lambda: xlsx({"p": [[1], [None], [3]]}), "Line 2.*empty"),
        (lambda: xlsx({"p": [[1, 2, datetime.date(2020, 1, 2)]]}), "DATE"),
        (lambda: xlsx({"K": K, "C": [[1, None], [2, 3]], "M": M}), "Sheet “C”.*Fill every cell"),
        (lambda: xlsx({"Sheet": []}), "empty"),
        (lambda: changed(xlsx({"K": K}), b"</sheetData>", b"<row"), "damaged"),
    ],
)
def test_a_lost_cell_is_an_error(build, message):
    with pytest.raises(InputError, match=message):
        read_upload(build())


def test_a_calculated_formula_is_its_value():
    book = changed(xlsx({"p": [[1, 2, 3]]}), b"<v>3</v>", b"<f>A1+B1</f><v>3</v>")
    book = changed(book, b'ref="A1:C1"', b'ref="A1:XFD1048576"')  # declared, but not filled
    assert read_upload(book).polynomial.coefficients.ravel().tolist() == [1, 2, 3]


REPEATED = (
    '<table:table-row table:number-rows-repeated="1000000"><table:table-cell office:value="1" '
    'office:value-type="float" table:number-columns-repeated="16000"/></table:table-row>'
)


@pytest.mark.parametrize(
    "build",
    [
        lambda: changed(xlsx({"K": K}), b'r="B2"', b'r="XFD1048576"'),
        lambda: changed(xlsx({"K": K}), b'r="B2"', b'r="ZZ3000"'),
        lambda: changed(xlsx({"K": K}), b"</sheetData>", b" " * 3_000_000 + b"</sheetData>"),
        lambda: ods({"K": REPEATED}),
        lambda: xlsx({"A0": np.eye(4).tolist(), "A1": np.eye(4).tolist()}),
    ],
)
def test_limits(build):
    with pytest.raises(InputError, match="limit"):
        read_upload(build(), limits=Limits(input_bytes=10**6, size=3))
