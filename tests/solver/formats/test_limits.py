import gzip
import io
import pickle
import tracemalloc

import numpy as np
import pytest
from scipy import sparse

from solver import InputError
from solver.formats import Limits, read_uploads
from tests.solver.formats.writers import cell, hdf5, mat, read_upload, written, zipped

SMALL = Limits(dense_bytes=2**20)
DASHBOARD = Limits(size=500, eigenvalues=30_000)
HUGE = sparse.coo_array(([1.0], ([0], [0])), shape=(10**6, 10**6))
ZEROS = np.broadcast_to(0.0, (2, 1500, 1500))  # 36 MB
PEAK_BYTES = 15e6  # less than one matrix of ZEROS
OCTAVE = "# name: A{}\n# type: sparse matrix\n# nnz: 0\n# rows: 999999\n# columns: 999999\n"


def declared(file):
    file.create_dataset("P", shape=(3, 10**5, 10**5), dtype=float, chunks=(1, 10, 10))


@pytest.mark.parametrize(
    ("build_file", "limits"),
    [
        (lambda: b"%%MatrixMarket matrix coordinate real general\n999999 999999 0\n", Limits()),
        (lambda: b"%%MatrixMarket matrix coordinate real general\n2 2 99999999999\n", Limits()),
        (lambda: b"sri 0 999999999999 1 0 1", Limits()),
        (lambda: (OCTAVE.format(0) + OCTAVE.format(1)).encode(), Limits()),
        (lambda: written(sparse.save_npz, HUGE), Limits()),
        (lambda: mat({"A0": HUGE, "A1": HUGE}, format="4"), Limits()),
        (lambda: hdf5(declared), Limits()),
        (lambda: written(np.savez_compressed, P=ZEROS), DASHBOARD),
        (lambda: mat({"P": ZEROS.T}, do_compression=True), DASHBOARD),
        (lambda: mat({"P": cell(ZEROS)}, do_compression=True), SMALL),
        (lambda: gzip.compress(ZEROS.tobytes(), 1), SMALL),
        (lambda: zipped([("A.csv", ZEROS.tobytes())]), SMALL),
        (lambda: b"x^30001", DASHBOARD),
        (lambda: b"1 " * 1000, Limits(input_bytes=1999)),
    ],
)
def test_limits_are_checked_before_memory_is_taken(build_file, limits):
    data = build_file()
    tracemalloc.start()
    try:
        with pytest.raises(InputError, match="limit"):
            read_upload(data, limits=limits)
        assert tracemalloc.get_traced_memory()[1] < PEAK_BYTES
    finally:
        tracemalloc.stop()


def test_a_large_unrelated_variable_is_not_unpacked():
    data = mat({"K": np.eye(2), "M": np.eye(2), "log": ZEROS[0]}, do_compression=True)
    assert read_upload(data, limits=SMALL).unused == ("log",)


def test_nothing_is_unpickled(monkeypatch):
    objects = written(np.save, cell([np.eye(2), np.eye(2)]))
    files = objects, zipped([("P.npy", objects)]), pickle.dumps([1, 2])
    for name in ("load", "loads"):
        monkeypatch.setattr(pickle, name, lambda *_, **__: pytest.fail("unpickled"))
    for data in files:
        with pytest.raises(InputError, match="never loaded"):
            read_upload(data)


def test_files_cut_short_or_of_another_kind():
    header = io.BytesIO()
    fields = {"descr": "<f8", "fortran_order": False, "shape": (10**6,) * 3}
    np.lib.format.write_array_header_1_0(header, fields)
    whole = mat({"P": np.ones((2, 2, 3))})
    for data in (
        header.getvalue(),
        whole[:-9],
        whole[:99],
        hdf5(declared)[:900],
        gzip.compress(whole)[:-9],
    ):
        with pytest.raises(InputError, match="damaged"):
            read_upload(data)
    with pytest.raises(InputError, match="office document is not read"):
        read_uploads([("book.xlsx", zipped([("[Content_Types].xml", "")]))])
