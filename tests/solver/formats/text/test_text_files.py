import pytest

from solver import InputError
from tests.solver.formats.writers import read_upload

K, M = [[4.5, -1], [1200, 3]], [[0.25, 0], [0, 2]]
CLEAN = "4.5,-1\n1200,3\n0.25,0\n0,2\n"
EUROPEAN = CLEAN.replace(",", ";").replace(".", ",")


@pytest.mark.parametrize(
    "data",
    [
        *(("Tête\n" + CLEAN).encode(e) for e in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        ("Steifigkeit für Träger\n" + CLEAN).encode("cp1252"),
        ("Жёсткость\n" + CLEAN).encode("cp1251"),
        CLEAN.replace("\n", "\r\n"),
        CLEAN.replace("\n", "\r"),
        CLEAN.replace("\n", ",\n,,\n\n"),
        CLEAN.replace(",", "   ").replace("-", "−"),
        EUROPEAN,
        "sep=;\n" + EUROPEAN,
        EUROPEAN.replace(";", "\t"),
        EUROPEAN.replace(";", " "),
        '"4,5",-1\n1200,3\n"0,25",0\n0,2',
        "Beam model 3 [N/m]\n\nleft,right\n" + CLEAN + "End of data\n",
        "# a comment\n45d-1,-1\n1.2E+3,(3+0j)\n1/4,0 + 0i\n0,2",
        ",0,1\n0,4.5,-1\n1,1200,3\n2,0.25,0\n3,0,2",
        "0,1\n" + CLEAN,
        "a,b,remark\n4.5,-1,checked\n1200,3,\n0.25,0,\n0,2,see page 2",
        "4.5,-1,,0.25,0\n1200,3,,0,2",
        "A1 =\n 0.25 0\n 0 2\n\nA0 =\n 4.5 -1\n 1200 3",
        "  4.5 + 0.0i  -1.0 - 0.0i\n 1200 + 0i  3\n0.25 0\n0 2",
        "A1,,A0,\n0.25,0,4.5,-1\n0,2,1200,3",
        "A1,0.25,0\nA1,0,2\nA0,4.5,-1\nA0,1200,3",
        "| a | b |\n|---|---|\n| 4.5 | -1 |\n| 1200 | 3 |\n| 0.25 | 0 |\n| 0 | 2 |",
    ],
)
def test_tables_as_people_save_them(data):
    assert read_upload(data).polynomial.coefficients.tolist() == [K, M]


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("1 -2 3", [1, -2, 3]),
        ('Title\n""\nvalue\n1\n-2\n3', [1, -2, 3]),
        ("coefficient\n1\n-2\n3", [1, -2, 3]),
        ("1,5\n-2\n3,25\n4,5", [1.5, -2, 3.25, 4.5]),
        ("power,value\n3,1\n2,5\n1,6\n0,7", [7, 6, 5, 1]),
        ("re,im\n1,2\n3,4", [1 + 2j, 3 + 4j]),
        ("a2,a1,a0\n1,2,3", [3, 2, 1]),
        ("x^2,x,constant\n1,2,3", [3, 2, 1]),
        ("Degree=1;\n1 2\n3 4", [1 + 2j, 3 + 4j]),
        ("! note\nDEGREE = 3;\nreal;\nSparse;\nRational;\n3 1/4 ! top\n0 -2", [-2, 0, 0, 0.25]),
        ("dcq 0 1  1 2 3 4  5 1 0 1", [0.5 + 0.75j, 5]),
    ],
)
def test_scalar_polynomials(text, expected):
    assert read_upload(text).polynomial.coefficients.ravel().tolist() == expected


@pytest.mark.parametrize(
    ("text", "notice"),
    [
        ("Title\n" + CLEAN, "Skipped as text: “Title”"),
        ("2,1\n1,2\n1,0\n0,1", "decimal comma"),
        ("1\n2\n\n3", "Blank lines"),
        ("a,b\n1.5,\n2,\n3,", "“b” is empty"),
        ("1 2 3", "constant term upwards"),
        ("dri 0 1 1 2 3", "was ignored"),
    ],
)
def test_what_was_assumed_is_said(text, notice):
    assert notice in " ".join(read_upload(text).notices)


MARKET = "%%MatrixMarket matrix coordinate real "


@pytest.mark.parametrize(
    ("data", "message"),
    [
        ("", "empty"),
        (CLEAN.replace("4.5", "4.S"), "Line 1, column 1: “4.S” is not a number"),
        (CLEAN.replace("4.5", "approx"), "Line 1, column 1"),
        (CLEAN.replace("3", "#N/A"), "Line 2, column 6"),
        (CLEAN.replace("3", "NaN"), "not a finite number"),
        (CLEAN.replace("3", "1e-999"), "range"),
        (CLEAN.replace("3", ""), "Line 2.*Fill every cell"),
        (CLEAN.replace("-1", "(1)"), "not a number"),
        (CLEAN.replace("1200", '"1,200"'), "different decimal marks"),
        (EUROPEAN.replace("1200", "1.200,0"), "thousands"),
        (EUROPEAN.replace("1200", "1\u00a0200"), "groups the digits"),
        ("1,200\t3\n4\t5\n6\t7\n8\t9", "decimals or thousands"),
        ("value\nabout 1.5\n2\n3", "Line 2"),
        ('value\n""\n2\n3', "Line 2.*empty"),
        ("1\n2\nthree\n4", "Line 3"),
        ("row,col,value\n1,1,5\n2,2,6\n3,3.5,7", "whole numbers"),
        ("1,,3", "empty cell"),
        (CLEAN + "1,2\n", "5×2, which is neither square"),
        ("1 2\n3 4", "degree is 0"),
        ("Secular;\nDegree=2;\n1 2 3", "Secular basis"),
        ("dri 0 3 1 2", "cut short"),
        ("drf 0 1 1 1e999999999", "100,000 digits"),
        (MARKET + "general\n2 2 2\n1 1 1", "cut short"),
        (MARKET + "general\n2 2 1\n0 1 1", "count from 1"),
        (MARKET + "general\n2 2 1\n1 1 1,5", "decimal point"),
        (MARKET + "general\n2 2 1\n1 1 1e", "“1e” is not a number"),
        (MARKET + "symmetric\n2 2 2\n1 2 1\n2 1 1", "both triangles"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR", "format is not known"),
    ],
)
def test_what_cannot_be_read_is_named(data, message):
    with pytest.raises(InputError, match=f"^file: .*{message}"):
        read_upload(data)
