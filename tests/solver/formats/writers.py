"""A stack of coefficients as the files of each format, written by other libraries where one can."""

import gzip
import io
import zipfile

import h5py
import numpy as np
from scipy import sparse
from scipy.io import mmwrite, savemat

from solver.formats import read_uploads


def written(write, *arguments, **options):
    stream = io.BytesIO()
    write(stream, *arguments, **options)
    return stream.getvalue()


def mat(variables, **options):
    return written(savemat, variables, **options)


def cell(items):
    cells = np.empty(len(items), dtype=object)
    for index, item in enumerate(items):
        cells[index] = item
    return cells


def zipped(files):
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in files:
            archive.writestr(name, data)
    return stream.getvalue()


def hdf5(fill):
    stream = io.BytesIO()
    with h5py.File(stream, "w", userblock_size=512) as file:
        fill(file)
    return b"MATLAB 7.0 MAT-file".ljust(512) + stream.getvalue()[512:]


def matlab_dataset(group, name, values):
    stored = np.empty(values.T.shape, [("real", float), ("imag", float)])
    stored["real"], stored["imag"] = values.T.real, values.T.imag
    dataset = group.create_dataset(name, data=stored, compression="gzip")
    dataset.attrs["MATLAB_class"] = np.bytes_("double")
    return dataset


def v73_cell(stack):
    def fill(file):
        first = sparse.csc_array(stack[0])
        group = file.create_group("#refs#/first")
        group.attrs["MATLAB_sparse"] = len(stack[0])
        matlab_dataset(group, "data", first.data) if first.nnz else None
        group["ir"], group["jc"] = first.indices.astype("u8"), first.indptr.astype("u8")
        rest = [matlab_dataset(file, f"#refs#/{j}", A) for j, A in enumerate(stack[1:])]
        references = np.array([[node.ref] for node in (group, *rest)], dtype=h5py.ref_dtype)
        file["P"] = references
        file["P"].attrs["MATLAB_class"] = np.bytes_("cell")

    return hdf5(fill)


def spelled(z, unit="i"):
    z = complex(z)
    return f"{z.real!r}{z.imag:+}{unit}" if z.imag else repr(z.real)


def table(matrix, separator=","):
    return "\n".join(separator.join(map(spelled, row)) for row in matrix) + "\n"


def octave(stack):
    text = f"# name: P\n# type: cell\n# rows: 1\n# columns: {len(stack)}\n"
    for A in stack.astype(complex).tolist():
        text += "# name: <cell-element>\n# type: complex matrix\n"
        text += f"# rows: {len(A)}\n# columns: {len(A)}\n"
        text += "".join("".join(f" ({z.real!r},{z.imag!r})" for z in row) + "\n" for row in A)
    return text


def market(stack, form):
    return [(f"A{j}.mtx", written(mmwrite, form(A), precision=17)) for j, A in enumerate(stack)]


def numbered(stack):
    return {f"A{j}": A for j, A in reversed(list(enumerate(stack)))}


def dense_and_sparse(stack):
    return [sparse.csc_array(A) if j % 2 else A for j, A in enumerate(stack)]


def entries(stack):
    def entry(values):
        return " + ".join(f"({spelled(z)})x^{j}" for j, z in enumerate(values))

    return "[" + ";\n".join(", ".join(map(entry, row)) for row in stack.transpose(1, 2, 0)) + "]"


def as_files(data):
    return [("file", data.encode() if isinstance(data, str) else data)]


def read_upload(data, order=None, **options):
    return read_uploads(as_files(data), order, **options)


def single_file(write):
    return lambda stack: as_files(write(stack))


WRITERS = {
    "mat cell": single_file(
        lambda s: mat({"P": cell(dense_and_sparse(s)), "note": "text"}, do_compression=True)
    ),
    "mat array": single_file(lambda s: mat({"P": np.moveaxis(s, 0, 2), "tol": 1e-3})),
    "mat struct": single_file(lambda s: mat({"model": numbered(dense_and_sparse(s))})),
    "mat v4": single_file(lambda s: mat(numbered(dense_and_sparse(s)), format="4")),
    "octave": single_file(octave),
    "npy": single_file(lambda s: written(np.save, np.asfortranarray(s))),
    "npz": single_file(lambda s: written(np.savez_compressed, *s)),
    "sparse npz": lambda s: [
        (f"A{j}.npz", written(sparse.save_npz, sparse.csr_array(A))) for j, A in enumerate(s)
    ],
    "market dense": lambda s: market(s, np.array),
    "market gzip": lambda s: [
        (n + ".gz", gzip.compress(d)) for n, d in market(s, sparse.coo_array)
    ],
    "market zip": single_file(lambda s: zipped(market(s, sparse.coo_array))),
    "csv stacked": single_file(lambda s: table(np.vstack(s))),
    "tsv side by side": single_file(lambda s: table(np.hstack(s), "\t")),
    "savetxt": lambda s: [(f"P_{j}.txt", written(np.savetxt, A)) for j, A in enumerate(s)],
    "python": single_file(lambda s: repr(s.tolist())),
    "matlab text": single_file(
        lambda s: "".join(f"A{j} = [{table(A, ' ')}];\n" for j, A in enumerate(s))
    ),
    "entries": single_file(entries),
}
# These start a process for each file, so the tests use them sparingly.
HDF5_WRITERS = {
    "v7.3 cell": single_file(v73_cell),
    "v7.3 array": single_file(
        lambda s: hdf5(lambda f: matlab_dataset(f, "P", np.moveaxis(s, 0, 2)))
    ),
    "plain": single_file(lambda s: hdf5(lambda f: f.create_dataset("P", data=s))),
}
