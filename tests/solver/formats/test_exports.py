"""The files that engineers and lecturers bring."""

import random
import struct

import numpy as np
import pytest
from scipy import sparse
from scipy.io import hb_write

from solver import InputError, MatrixPolynomial, load
from solver.formats import Limits, read_uploads, reading
from tests.solver.formats.exports import EXPORTS, REAL_ONLY, encoded, harwell_boeing, model
from tests.solver.formats.test_round_trips import mutated
from tests.solver.formats.writers import read_upload
from tests.support import names_in, reference, shared

SAVED_AGAIN = {
    "Windows": lambda text: text.replace("\n", "\r\n").encode("utf-8-sig"),
    "old Mac": lambda text: text.replace("\n", "\r").encode(),
    "UTF-16": lambda text: text.encode("utf-16"),
    "title": lambda text: f"Träger, Fassung B\n\n{text}\n\n".encode("cp1252"),
    "decimal commas": lambda text: text.replace(".", ",").replace("D23,16", "D23.16").encode(),
}
HAS_COMMAS = ("triplets from 0", "abaqus by nodes", "json", "json lists")
HB = harwell_boeing(np.array([[2.0, -1], [-1, 3]]), "RSA")


@pytest.mark.parametrize("folder", names_in("brought", "expected.json"))
def test_what_was_brought(folder):
    expected = reference("brought", "expected.json")[folder]
    paths = sorted(shared("brought", folder).iterdir())
    uploads = [(path.name, path.read_bytes()) for path in reversed(paths)]
    if "message" in expected:
        for read in (lambda: load(paths), lambda: read_uploads(uploads)):
            with pytest.raises(InputError, match=expected["message"]):
                read()
        return
    P = load(paths)
    assert read_uploads(uploads, limits=Limits(size=500, eigenvalues=30_000)).polynomial == P
    assert (P.size, P.degree) == (expected["size"], expected["degree"])
    traces = [complex(*trace) for trace in expected["traces"]]
    assert np.trace(P.coefficients, axis1=1, axis2=2) == pytest.approx(traces, rel=1e-13)
    assert np.linalg.norm(P.coefficients, axis=(1, 2)) == pytest.approx(
        expected["norms"], rel=1e-13
    )


@pytest.mark.parametrize("form", EXPORTS)
def test_round_trip(form):
    for seed in range(20):
        stack = model(seed, is_complex=seed % 2 and form not in REAL_ONLY)
        P = read_uploads(encoded(EXPORTS[form](stack))).polynomial
        assert MatrixPolynomial(stack) == P, seed


@pytest.mark.parametrize("form", EXPORTS)
def test_saving_again_changes_nothing(form):
    stack = model(2)
    for way, save in SAVED_AGAIN.items():
        if way != "decimal commas" or form not in HAS_COMMAS:
            files = [(name, save(text)) for name, text in EXPORTS[form](stack)]
            assert read_uploads(files).polynomial == MatrixPolynomial(stack), way


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", EXPORTS)
def test_mutated_input_only_raises_input_error(form):
    rng, refused = random.Random(form), 0
    (name, data), *others = encoded(EXPORTS[form](model(11)))
    for _ in range(120):
        try:
            found = read_uploads([(name, mutated(data, rng)), *others], limits=Limits(size=99))
        except InputError:
            refused += 1
        else:
            assert np.isfinite(found.polynomial.coefficients).all()
    assert refused


@pytest.mark.parametrize("form", ["calculix", "abaqus by nodes", "harwell-boeing symmetric"])
def test_a_triangle_is_mirrored_with_a_notice_and_stays_sparse(form, monkeypatch):
    given, build = [], reading.as_stack
    monkeypatch.setattr(
        reading, "as_stack", lambda items, *a, **k: given.extend(items) or build(items, *a, **k)
    )
    assert "mirrored" in " ".join(read_uploads(encoded(EXPORTS[form](model(2)))).notices)
    assert len(given) == 3 and all(map(sparse.issparse, given))


def test_harwell_boeing_as_scipy_writes_it(tmp_path):
    stack = np.triu(model(4))
    for power, matrix in enumerate(stack):
        hb_write(tmp_path / f"A{power}.hb", sparse.csc_array(matrix))
    assert load(*tmp_path.iterdir()) == MatrixPolynomial(stack)


@pytest.mark.parametrize(
    ("kind", "formats", "body", "expected"),
    [
        ("RZA 2 2 1", "(3I2) (1I2) (1E9.1)", " 1 2 2\n 2\n  1.0-100", [[0, -1e-100], [1e-100, 0]]),
        ("cha 2 2 1", "(3I2) (I2) (2F4.1)", " 1 2 2\n 2\n 1.0-2.0", [[0, 1 + 2j], [1 - 2j, 0]]),
        ("RUA 2 2 1", "(3I2) (I2) (1P2F6.1)", " 1 2 2\n 2\n  25.0", [[0, 0], [2.5, 0]]),
        ("IUA 2 2 1", "(I14) (I14) (4I3)", "1\n1\n2\n1\n  7", [[0, 7], [0, 0]]),
        (
            "RUA 2 2 1 0",
            "(3I2) (I2) (E9.1) (E9.1)",
            "F 1 0\n 1 2 2\n 1\n3.0\n8.0\n9.0",
            [[3, 0], [0, 0]],
        ),
    ],
)
def test_harwell_boeing_kinds(kind, formats, body, expected):
    data = f"Title\n3 1 1 1\n{kind}\n{formats}\n{body}\n".encode()
    assert (
        read_uploads([("A0", data), ("A1", data)]).polynomial.coefficients[0].tolist() == expected
    )


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        (
            "p =\n 1.0e-03 *\n Columns 1 and 2\n 0.1000 + 2.0000i  0\n Column 3\n 3.0000",
            [1e-4 + 2e-3j, 0, 3e-3],
        ),
        (
            "p =\n 1×3 int32 row vector\n Columns 1 through 2:\n\n 1 2\n\n Column 3:\n\n 3\n",
            [1, 2, 3],
        ),
        ("k =\nCommon scale factor is 100\n 1.5\nm = 2\nc =\nDiagonal Matrix\n 3", [150, 3, 2]),
        ('{"coefficients": [1, "2-3i", {"re": 0.5, "im": 1}], "size": 1}', [1, 2 - 3j, 0.5 + 1j]),
        ('{"real": [1, 2], "imag": [0, 3], "note": null}', [1, 2 + 3j]),
        ('{"K": [[[1, 2]]], "M": [[[3, 0]]]}', [1 + 2j, 0, 3]),
        ('["1,5", "2,25"]', [1.5, 2.25]),
        ("# name: c\n# type: double_range\n# base, limit, increment\n1 5 1\n", [1, 2, 3, 4, 5]),
        ("# name: c\n# type: range\n# base, limit, increment\n0 0.3 0.1\n", [0, 0.1, 0.2, 0.3]),
        ("# name: c\n# type: range\n# base, limit, increment\n5 0 -2\n", [5, 3, 1]),
    ],
    ids=lambda value: ascii(value[:30]),
)
def test_scalar_polynomials(text, expected):
    assert read_upload(text).polynomial.coefficients.ravel().tolist() == expected


@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("start", ["", "é−’’’’’’"])
def test_an_octave_string_is_no_variable(start, line_end):
    inner = f"{start}\n# name: A0\n# type: scalar\n99\n"
    length = len(inner.encode())
    row = f"# length: {length}\n{inner}\n"
    text = (
        "# name: A0\n# type: scalar\n1\n\n\n"
        f"# name: s\n# type: string\n# elements: 2\n{row}{row}\n\n"
        f"# name: t\n# type: sq_string\n# ndims: 3\n 1 1 {length}\n{inner}\n\n\n"
        "# name: A1\n# type: scalar\n2\n"
    )
    found = read_upload(text.replace("\n", line_end))
    assert (found.polynomial.coefficients.ravel().tolist(), found.unused) == ([1, 2], ("s", "t"))


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            "       2       2       6       2KAA     1P,3E23.16\n       1       1       1\n 1.0",
            "OP4.*pyYeti",
        ),
        ("       2      -2       6       2KAA\n       1       1       1\n 1.0E+00", "OP4"),
        *(
            (struct.pack(f"{order}5i8si", 24, 2, 2, 6, 2, b"KAA     ", 24) + bytes(99), "OP4")
            for order in "<>"
        ),
        (
            "$ punch\nDMIG    KAAX           0       6       2       0\n*  1 1 2.0D+03",
            "DMIG.*rddmig",
        ),
        ("DMIG,KAAX,0,6,2,0\nDMIG,KAAX,1,1,,1,1,2.0", "DMIG"),
        (
            "*USER ELEMENT, NODES= 2\n1, 2\n*MATRIX,TYPE=STIFFNESS\n.1,\n.2, .3",
            "substructure.*MATRIX OUTPUT",
        ),
        (HB.replace("RSA", "PSA"), "only a pattern"),
        (HB.replace("RSA", "RSE"), "element matrices"),
        (HB.replace(" 1 3 4", " 1 5 4"), "column pointers"),
        (HB.replace("\n122", "\n123"), "no position"),
        (HB.replace("D23.16", "Q23.16"), "Fortran format"),
        (HB.replace(" 2.0000000000000000D+00", f"{2:23}"), "no decimal point"),
        (HB.rpartition("\n122")[0], "cut short"),
        (HB + " 1.0D+00\n", "more numbers"),
        ("K =\n Columns 1 through 2\n 1 2\n Column 4\n 3", "Column 3 was expected"),
        ("K =\n Columns 1 through 2\n 1 2\n 3 4\n Column 3\n 5", "Rows of this value are missing"),
        ("K =\n 1.0e+03 *\n 1.0 2.0\n 3.0", "Line 4.*should have 2"),
        ("ans =\n 1.0e+03 *\n 1.0\nans =\n 2", "shown twice"),
        ('{"K": [[1]], "K": [[2]], "M": [[1]]}', "twice"),
        ('{"K": [[1]], "C": [[1, 2], [3]], "M": [[1]]}', "C is not numbers in rows"),
        ('{"K": [[1]], "C": [[null]], "M": [[1]]}', "C is not numbers in rows"),
        ('{"K": [[1]],\n "M": [[1]],}', "Line 2.*not valid JSON"),
        ('{"p": [1, 1e-999]}', "column 11.*range"),
        ('{"p": [1, 2]}\n{"p": [3, 4]}', "More data follows"),
        ('{"p": ' + "[" * 200_000, "nested too deeply|not valid JSON"),
        ('{"format": "aberth-exploration", "window": [1, 2, 3, 4]}', "saved exploration"),
        (
            "# name: s\n# type: string\n# elements: 1\n# length: 9\nab\n# name: p\n",
            "length",
        ),
    ],
    ids=lambda value: ascii(value[:24]),
)
def test_what_is_not_read_is_named(data, message):
    with pytest.raises(InputError, match=message):
        read_upload(data)
