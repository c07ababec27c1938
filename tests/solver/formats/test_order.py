import pickle

import numpy as np
import pytest

from solver import InputError, load
from solver.formats import AmbiguousOrderError, parse, read_uploads
from tests.solver.formats.writers import cell, mat, read_upload, written


def matrices(**values):
    return {name: value * np.eye(2) for name, value in values.items()}


def read_mat(variables, order=None):
    return read_upload(mat(variables, do_compression=True), order)


def diagonal(reading):
    return reading.polynomial.coefficients[:, 0, 0].tolist()


@pytest.mark.parametrize(
    ("variables", "expected", "notice"),
    [
        (matrices(M=3, D=2, K=1) | {"c": 0.1, "f": np.ones(2), "a1": 1, "a2": 2}, [1, 2, 3], ""),
        (matrices(D2=2, D1=1), [1, 2], "start at 1"),
        (matrices(M=3, K=1), [1, 0, 3], "K + x²M"),
        (matrices(M=3, C=2, K=1, G=9), [1, 2, 3], "Left out, although also 2×2: G"),
        (matrices(A=1, B=2) | {"coeffs": cell([np.eye(2), 0, 5 * np.eye(2)])}, [1, 0, 5], ""),
        ({"p": [1, 2, 3], "title": "text"}, [1, 2, 3], "constant term"),
        ({"P": np.arange(12).reshape(3, 2, 2)}, [0, 4, 8], "first axis"),
        ({"A0": np.uint8([[200]]), "A1": np.array([[1j]])}, [200, 1j], ""),
    ],
)
def test_names_and_shapes_settle_the_order(variables, expected, notice):
    reading = read_mat(variables)
    assert diagonal(reading) == expected
    assert notice in " ".join(reading.notices)


@pytest.mark.parametrize(
    ("variables", "suggestion"),
    [
        (matrices(A=1, B=2, C=3), ("A", "B", "C")),
        (matrices(A0=1, A2=2), ("A0", "0", "A2")),
        (matrices(K=1, B=2, M=3), ("K", "0", "M")),
        (matrices(K=1, C=2, D=4, M=3), ("K", "C", "M")),
        (matrices(A0=1, A1=2, B0=3, B1=4), ("A0", "A1")),
    ],
)
def test_doubt_is_a_question(variables, suggestion):
    with pytest.raises(AmbiguousOrderError, match=r"2×2.*order=") as caught:
        read_mat(variables)
    error = pickle.loads(pickle.dumps(caught.value))
    assert str(error) == str(caught.value)
    assert error.variables == dict.fromkeys(variables, "2×2")
    assert error.suggestions[0] == suggestion
    assert read_mat(variables, suggestion).order == suggestion


def test_order_selects_negates_and_reverses():
    reading = read_mat(matrices(A=1, B=2, C=3), "C, 0,-A")
    assert diagonal(reading) == [3, 0, -1]
    assert reading.description == "MATLAB: 2×2, degree 2. P(x) = C + x·0 + x^2·-A. Not used: B."
    assert diagonal(reading.reordered(["B", "A"])) == [2, 1]
    assert diagonal(reading.reversed()) == [-1, 0, 3]
    with pytest.raises(InputError, match=r"“Z”, which is not there. Found A, B, C"):
        reading.reordered("A,Z")


def test_the_parts_of_one_variable_can_be_reordered():
    reading = read_mat({"P": np.arange(12).reshape(2, 2, 3)})
    assert diagonal(reading.reordered("P(:,:,3),P(:,:,1)")) == [2, 0]
    for each in (reading, parse("x^2 + 2x + 3"), parse("1 2 3")):
        expected = diagonal(each)[::-1]
        assert diagonal(each.reordered(each.order[::-1])) == expected
        assert diagonal(each.reordered("descending")) == expected


def test_several_files():
    def files(*names):
        return [(name, written(np.save, (j + 1) * np.eye(2))) for j, name in enumerate(names)]

    assert diagonal(read_uploads(files("beam_M.npy", "beam_K.npy", "beam_C.npy"))) == [2, 3, 1]
    assert diagonal(read_uploads(files("a.npy", "b.npy"), ["b.npy", "a"])) == [2, 1]
    same = [(f"P{j}.mat", mat(matrices(A=j + 5))) for j in (1, 0)]
    assert diagonal(read_uploads(same)) == [5, 6]
    with pytest.raises(AmbiguousOrderError):
        read_uploads(files("a.npy", "b.npy"))
    with pytest.raises(InputError, match="twice"):
        read_uploads(files("a.npy", "a.npy"))


@pytest.mark.parametrize(
    ("variables", "message"),
    [
        ({"A0": np.eye(2), "A1": np.eye(3)}, "A0 is 2×2, and A1 is 3×3"),
        ({"P": cell([np.eye(2), np.ones((2, 3))])}, r"P\{2\} is 2×3"),
        ({"K": np.ones((2, 3)), "M": np.ones((2, 3))}, "square"),
        ({"note": "text", "tol": 1.0}, "at least two square matrices"),
        ({"A0": np.eye(2), "A1": np.full((2, 2), np.nan)}, "NaN"),
        ({}, "no variables"),
    ],
)
def test_unusable_variables_are_named(variables, message):
    with pytest.raises(InputError, match=message):
        read_mat(variables)


def test_unreadable_paths(tmp_path):
    for path in (tmp_path / "missing.mat", tmp_path):
        with pytest.raises(InputError, match="Cannot read"):
            load(path)


def named_files(*names):
    return [(name, f"{j + 1} 0\n0 9".encode()) for j, name in enumerate(names)]


@pytest.mark.parametrize(
    "names",
    [
        "rotorSTIF1.mtx rotorDMPV1.mtx rotorMASS1.mtx",
        "job_STIF1.mtx job_DMPV3.mtx job_MASS2.mtx",
        "run/job.sti run/job.dam run/job.mas",
        "a.sti.gz b.dam c.mass",
        "beamStiffnessMatrixSparse.txt beamDampingMatrixSparse.txt beamMassMatrixSparse.txt",
        "mass_spring_stiffness_v2.csv mass_spring_damping_v2.csv mass_spring_mass_v2.csv",
        "K_beam.csv C_beam.csv M_beam.csv",
        "K.csv viscous_damping_matrix.csv M.csv",
        "stiffness/matrix.txt damping/matrix.txt mass/matrix.txt",
    ],
)
def test_names_that_say_stiffness_damping_and_mass(names):
    assert diagonal(read_uploads(named_files(*names.split())[::-1])) == [1, 2, 3]


@pytest.mark.parametrize(
    "names",
    [
        "job_STIF1.mtx job_STIF2.mtx",
        "job_STIF1.mtx job_DMPS1.mtx job_MASS1.mtx",
        "stiffness.csv structural_damping.csv mass.csv",
        "job_STIF1.mtx job_MASS1.mtx job_STIF2.mtx job_MASS2.mtx",
        "K.csv C.csv M.csv G.csv",
        "A0.csv A1.csv extra.csv",
    ],
)
def test_names_that_leave_a_file_without_a_place(names):
    with pytest.raises(AmbiguousOrderError):
        read_uploads(named_files(*names.split()))


def test_no_file_is_left_out_in_silence():
    pair = named_files("K.csv", "M.csv")
    for name, data in (
        ("C.csv", b"1 2"),
        ("other.csv", b"1.5 2 3\n4 5 6\n7 8 9"),
        ("p.txt", b"x - 1"),
    ):
        with pytest.raises(AmbiguousOrderError, match=name[:-4]):
            read_uploads([*pair, (name, data)])
        found = read_uploads([*pair, (name, data)], "K,0,M")
        assert f"Nothing was used from {name}." in found.notices
    for name, data in (("load.csv", b"1 2"), ("empty.mat", mat({}))):
        found = read_uploads([*pair, (name, data)])
        assert f"Nothing was used from {name}." in set(found.notices) & set(
            found.reversed().notices
        )
