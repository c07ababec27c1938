import zlib

import h5py
import numpy as np
import pytest

from solver import InputError
from solver.formats import read_uploads
from tests.solver.formats.writers import hdf5, read_upload


@pytest.mark.parametrize("way", ["link", "storage", "virtual", "reference"])
def test_hdf5_never_reads_another_file(way, tmp_path):
    other, raw = tmp_path / "other.h5", tmp_path / "other.bin"
    with h5py.File(other, "w") as file:
        file["P"] = np.ones(3)
    raw.write_bytes(np.ones(3).tobytes())

    def fill(file):
        if way == "link":
            file["P"] = h5py.ExternalLink(str(other), "P")
        elif way == "virtual":
            layout = h5py.VirtualLayout((3,), float)
            layout[:] = h5py.VirtualSource(str(other), "P", (3,))
            file.create_virtual_dataset("P", layout)
        else:
            name = "P" if way == "storage" else "#refs#/a"
            stored = file.create_dataset(name, (3,), float, external=[(str(raw), 0, 24)])
            if way == "reference":
                file["P"] = np.array([stored.ref] * 2, dtype=h5py.ref_dtype)
                file["P"].attrs["MATLAB_class"] = np.bytes_("cell")

    with h5py.File(tmp_path / "upload.h5", "w") as file:
        fill(file)
    with pytest.raises(InputError, match="another file"):
        read_uploads([("upload.h5", (tmp_path / "upload.h5").read_bytes())])


def test_hdf5_chunk_that_inflates_past_its_size():
    def fill(file):
        dataset = file.create_dataset("P", (4,), float, chunks=(4,), compression="gzip")
        dataset.id.write_direct_chunk((0,), zlib.compress(bytes(10**6)))

    with pytest.raises(InputError, match="declared size"):
        read_upload(hdf5(fill))
