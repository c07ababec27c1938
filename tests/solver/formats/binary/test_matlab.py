import struct

import pytest

from solver import InputError
from tests.solver.formats.writers import read_upload


def test_big_endian_matlab_file():
    body = struct.pack(">4I4I", 6, 8, 6, 0, 5, 8, 1, 2) + struct.pack(">HH4s", 1, 1, b"p")
    body += struct.pack(">II2d", 9, 16, 1.5, -2)
    data = b"MATLAB 5.0".ljust(124) + b"\x01\x00MI" + struct.pack(">II", 14, len(body)) + body
    assert read_upload(data).polynomial.coefficients.ravel().tolist() == [1.5, -2]


@pytest.mark.parametrize(
    ("data", "message"),
    [
        (
            struct.pack("<5i2sd", 0, 1, 1, 0, 2, b"K", 1)
            + struct.pack("<5i2s", 50, -22, 1, 0, 2, b"M"),
            "no matrix header",
        ),
        (struct.pack("<5i2s6d", 2, 2, 3, 0, 2, b"K", 1.5, 2, 1, 2, 7, 0), "row 1.5"),
    ],
    ids=["negative size", "fractional row"],
)
def test_damaged_version_4_is_refused(data, message):
    with pytest.raises(InputError, match=message):
        read_upload(data)
