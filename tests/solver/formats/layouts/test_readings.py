"""A table is read by its evidence, or else the user is asked."""

import pickle

import numpy as np
import pytest

from solver import InputError, load
from solver.formats import AmbiguousOrderError, AmbiguousReadingError, Limits, parse, read_uploads
from tests.solver.formats.writers import mat, read_upload, written

PARTS = "1.5,2\n-3,4\n5,0.5\n1,6"
QUADRATICS = "a,b,c\n1,-3,2\n1,0,-4\n2,5,3\n1,1,1\n3,-1,7\n1,2,9"
K, M = [[20, -10], [-10, 30]], [[2, 1], [1, 3]]
ZERO = [[0, 0], [0, 0]]


def uploaded(order=None, read_as=None, **texts):
    files = [(name.replace("_", "."), text.encode()) for name, text in texts.items()]
    return read_uploads(files, order, read_as=read_as)


def values(found):
    return found.polynomial.coefficients.squeeze().tolist()


def question(read, *arguments, **options):
    with pytest.raises(AmbiguousReadingError) as caught:
        read(*arguments, **options)
    return caught.value


@pytest.mark.parametrize(
    ("text", "expected"),
    [
        ("order,coefficient\n3,1\n2,-6\n1,11\n0,-7", [-7, 11, -6, 1]),
        ("coefficient;Exponent\n1;3\n-6,5;0", [-6.5, 0, 0, 1]),
        ("3 1\n2 -6\n1 11\n0 -7", [-7, 11, -6, 1]),
        ("year,cash\n0,-100\n1,30\n2,40\n3,50", [-100, 30, 40, 50]),
        ("cash,year\n-100,0\n30,1\n40,2\n50,3", [-100, 30, 40, 50]),
        ("Diagonal Matrix\n20,-10\n-10,30\n2,1\n1,3", [K, M]),
        ("n,a\n1,5\n0,6\n3,7\n2,8", [6, 5, 8, 7]),
        ("power,2,1,0\nvalue,1,-3,5", [5, -3, 1]),
        ("3,2,1,0\n1,-6,11,-7", [-7, 11, -6, 1]),
        ("Im(a),Re(a)\n" + PARTS, [2 + 1.5j, 4 - 3j, 0.5 + 5j, 6 + 1j]),
        ("power,real,imag\n1,1,2\n0,3,4", [3 + 4j, 1 + 2j]),
        ("re,1,2,3,4\nim,5,6,7,8", [1 + 5j, 2 + 6j, 3 + 7j, 4 + 8j]),
        ("1,7.5\n2,8\n3,9", [7.5, 8, 9]),
        ("20,-10\n-10,30\n2,1\n1,3", [K, M]),
        ("1.5,2\n-3,4\n\n5,0.5\n1,6", [[[1.5, 2], [-3, 4]], [[5, 0.5], [1, 6]]]),
        ("Second order\n20 -10\n-10 30\n2 1\n1 3", [K, M]),
        (
            "1 2 3\n4 5 6\n7 8 9\n1 0 0\n0 1 0\n0 0 1",
            [[[1, 2, 3], [4, 5, 6], [7, 8, 9]], np.eye(3).tolist()],
        ),
    ],
)
def test_evidence_decides(text, expected):
    assert values(read_upload(text)) == expected


@pytest.mark.parametrize(
    ("text", "name", "expected"),
    [
        (PARTS, "complex", [1.5 + 2j, -3 + 4j, 5 + 0.5j, 1 + 6j]),
        (PARTS, "blocks", [[[1.5, 2], [-3, 4]], [[5, 0.5], [1, 6]]]),
        ("1.5,2\n-3,4\n5,0", "complex", [1.5 + 2j, -3 + 4j, 5]),
        ("1.5,2\n-3,4\n5,0", "columns", [[[1.5, 0], [0, 2]], [[-3, 0], [0, 4]], [[5, 0], [0, 0]]]),
        ("1,5\n2,5\n3,25\n4,5", "decimal-comma", [1.5, 2.5, 3.25, 4.5]),
        ("1 5\n2 6\n3 7\n4 9", "numbered", [5, 6, 7, 9]),
        ("degree,value\n1,5\n2,6", "powers", [0, 5, 6]),
        ("4 1\n2 -6\n1 11\n0 -7", "powers", [-7, 11, -6, 0, 1]),
        ("power,a,b,c,d\n0,20,-10,-10,30\n1,2,1,1,3", "matrices", [K, M]),
        ('{"p": [[1, 2], [3, 4], [5, 7], [9, 8]]}', "complex", [1 + 2j, 3 + 4j, 5 + 7j, 9 + 8j]),
    ],
)
def test_doubt_is_a_question(text, name, expected):
    error = question(read_upload, text)
    assert f'read_as="{name}": {error.readings[name]}' in str(error)
    copy = pickle.loads(pickle.dumps(error))
    for found in (error.read(name), copy.read(name), parse(text, read_as=name)):
        assert values(found) == values(pickle.loads(pickle.dumps(found))) == expected
        assert values(found.reordered("descending")) == expected[::-1]


def test_six_rows_under_three_letters(tmp_path):
    (path := tmp_path / "p.csv").write_text(QUADRATICS)
    error = question(load, path)
    assert list(error.readings) == ["blocks", "columns", "rows"]
    assert (load(path, read_as="blocks").size, error.read("columns").degree) == (3, 5)
    with pytest.raises(AmbiguousOrderError):
        error.read("rows")
    assert load(path, read_as="rows", order="c,b,a")(2).diagonal().tolist() == [0, 0, 21, 7, 17, 17]


def test_a_second_question_keeps_the_first_answer():
    first = question(parse, "1 2.5 3\n2 4 5\n3 6 -7\n4 8 9\n5 1 2\n6 3 5")
    second = question(first.read, "numbered")
    assert second.read("numbered,complex").degree == 5
    assert second.read("numbered,blocks").size == 2
    assert first.read("blocks").size == 3


def test_an_answer_overrules_evidence_and_is_never_ignored():
    assert values(parse("20 -10\n-10 30\n2 1\n1 3", read_as="complex"))[0] == 20 - 10j
    for text, name in (("x - 1", "blocks"), ("1 2 3", "nodes"), ("1 2 3", "")):
        with pytest.raises(InputError, match="cannot be read as"):
            parse(text, read_as=name)
    with pytest.raises(InputError, match="name of a reading"):
        parse("1 2 3", read_as=1)


def test_files_that_could_be_dense_or_triplets():
    texts = {"K_txt": "1 1 20\n1 2 -10\n2 2 30", "M_txt": "1 1 2\n1 2 1\n2 2 3"}
    error = question(uploaded, **texts)
    assert values(error.read("triplets")) == [K, ZERO, M]
    assert error.read("blocks").size == 3
    assert values(uploaded(read_as="triplets,as-stored", **texts))[0] == [[20, -10], [0, 30]]
    # The other file decides, or the name.
    assert uploaded(**texts | {"M_txt": "1 0 0\n0 1 0\n0 0 1"}).size == 3
    assert uploaded(**texts | {"M_txt": "1 1 2\n2 2 3"}).size == 2
    six = "1 1 2\n1 2 -1\n2 2 2\n1 3 4\n2 3 -1\n3 3 5"  # As two blocks, it would be no K.
    assert uploaded(K_txt=six, M_txt="1 1 2\n2 2 1\n3 3 3").format == "Triplets"
    assert uploaded(a_sti=texts["K_txt"], b_mas=texts["M_txt"]).size == 2


def test_the_files_of_a_model_share_size_and_base():
    found = uploaded(
        K_txt="0 0 1.0\n1 1 2.0\n2 2 3.0\n0 0 4.0", C_txt="1 1 7", M_txt="1 1 5.0\n2 2 6.0"
    )
    assert [np.diag(A).tolist() for A in values(found)] == [[5, 2, 3], [0, 7, 0], [0, 5, 6]]
    assert "added up" in " ".join(found.notices)
    with pytest.raises(InputError, match="one form"):
        uploaded(K_txt="1 1 1.0\n2 2 1.0", M_txt="1,1, 1,1, 2.0\n1,2, 1,2, 2.0")


def test_a_triangle_that_need_not_be_symmetric_is_a_question():
    whole, diagonal = "1 1 20.0\n1 2 -10.0\n2 1 -10.0\n2 2 30.0", "1 1 1.0\n2 2 1.0"
    error = question(uploaded, K_txt=whole, C_txt="1 2 5.0", M_txt=diagonal)
    assert values(error.read("skew-symmetric"))[1] == [[0, 5], [-5, 0]]
    error = question(uploaded, A0_txt=whole, A1_txt="1 1 2.0\n1 2 1.0\n2 2 3.0")
    assert list(error.readings) == ["symmetric", "as-stored"]
    error = question(uploaded, K_txt="1 1 2.0 0.0\n1 2 1.0 1.0\n2 2 3.0 0.0", M_txt=diagonal)
    assert values(error.read("hermitian"))[0] == [[2, 1 + 1j], [1 - 1j, 3]]


def test_a_header_names_the_columns_in_any_order():
    found = uploaded(K_csv="value,j,i\n20,1,1\n5,2,1\n7,1,2\n30,2,2", M_csv="i,j,im,re\n1,1,2,3")
    assert values(found) == [[[20, 5], [7, 30]], ZERO, [[3 + 2j, 0], [0, 0]]]
    for text in ("power\n2\n1\n0", "power,value\n2,\n1,\n0,"):
        with pytest.raises(InputError, match="none of coefficients"):
            parse(text)


def test_triplets_in_a_binary_file():
    lists = {"K": [[1, 1, 20], [1, 2, -10], [2, 1, -10], [2, 2, 30]], "M": [[1, 1, 2], [2, 2, 3]]}
    arrays = [(f"{name}.npy", written(np.save, rows)) for name, rows in lists.items()]
    for found in (read_upload(mat(lists | {"unrelated": np.eye(5)})), read_uploads(arrays)):
        assert values(found) == [K, ZERO, [[2, 0], [0, 3]]]


@pytest.mark.parametrize("separator", ["\n", ",", " "])
def test_the_limit_on_rows_and_columns_is_exact(separator, monkeypatch):
    monkeypatch.setattr("solver.formats.text.table_rows.MAX_LENGTH", 50)
    assert parse(separator.join("7" * 50)).degree == 49
    with pytest.raises(InputError, match="limit of 50"):
        parse(separator.join("7" * 51))


def test_a_listed_size_is_held_to_the_limits():
    for text in ("i,j,value\n999999999,1,2.0", "power,value\n999999999,1\n0,1"):
        with pytest.raises(InputError, match="limit"):
            read_uploads([("A0", text.encode()), ("A1", text.encode())], limits=Limits())
