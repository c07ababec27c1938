from tests.solver.formats.writers import read_upload


def test_octave_struct_among_other_variables():
    records = [
        ("f", "function handle", "@<anonymous>\n@(x) a*x\n# length: 1"),
        ("A0", "scalar", "7"),
        ("note", "string", "# elements: 1\n# length: 2\nhi"),
        ("s", "scalar struct", "# ndims: 2\n 1 1\n# length: 3"),
        ("M", "permutation matrix", "# size: 2\n# orient: c\n2\n1"),
        ("C", "int32 matrix", "# ndims: 2\n 2 2\n 1\n 2\n 3\n 4"),
        ("K", "complex diagonal matrix", "# rows: 2\n# columns: 2\n(1,2)\n(3,0)"),
    ]
    reading = read_upload(
        "".join(f"# name: {n}\n# type: {t}\n{body}\n\n" for n, t, body in records)
    )
    expected = [[[1 + 2j, 0], [0, 3]], [[1, 3], [2, 4]], [[0, 1], [1, 0]]]
    assert reading.polynomial.coefficients.tolist() == expected
    assert reading.unused == ("f", "note")
