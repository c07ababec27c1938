import pytest

from solver.formats import read_uploads


@pytest.mark.parametrize(
    ("header", "body", "expected"),
    [
        ("coordinate real symmetric", "2 2 2\n1 1 1d0\n2 1 5", [[1, 5], [5, 0]]),
        ("coordinate complex hermitian", "2 2 1\n2 1 1 2", [[0, 1 - 2j], [1 + 2j, 0]]),
        ("coordinate pattern general", "% note\n\n2 2 1\n1 2", [[0, 1], [0, 0]]),
        ("array integer skew-symmetric", "2 2\n5", [[0, -5], [5, 0]]),
        ("array real general", "2 2\n1\n2\n3\n4", [[1, 3], [2, 4]]),
    ],
)
def test_matrix_market_kinds(header, body, expected):
    data = f"%%MatrixMarket matrix {header}\n{body}".encode()
    P = read_uploads([("A0.mtx", data), ("A1.mtx", data)]).polynomial
    assert P.coefficients[0].tolist() == expected
