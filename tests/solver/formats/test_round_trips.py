import random

import numpy as np
import pytest

from solver import InputError, MatrixPolynomial, load
from solver.formats import parse, read_uploads
from tests.solver.formats.writers import HDF5_WRITERS, WRITERS, zipped
from tests.support import nlevp, reference, shared

SHARED_FORMS = (
    "array3d_v7.mat cell_v7.mat cell_v73.mat entries.txt named_kcm_v6.mat numbered_v4.mat "
    "octave_text.mat positional.npz side_by_side.csv stack.npy stacked.csv typed.m "
    "A2.mtx+A0.mtx+A1.mtx"
)
PIECES = [
    *(bytes([byte]) for byte in b"\0\xff\x7f\n ,;.-+^*/'\"([{}])=:e#%!ix0"),
    *(b"999999999", b"1e999", b"nan", b"\xff\xff\xff\x7f", "²".encode(), b"eye(", b"diag("),
]
TEXTS = [
    "(x-1)(x-2)^3 - 2.5e-1λ²/3 + sqrt(2)i",
    "K = kron(eye(2), diag(1:2))'; M = ones(4)^2; P = K + x^2*M - x*[zeros(4,2) ones(4,2)]",
    "Degree=3;\nSparse;\nRational;\n0 1/2 3\n3 -7 0\n",
    "! old\nscq\n0\n2\n2\n0 1 2 3 4\n2 1 1 0 1\n",
    'Title\n;a;b\n0;"1,5";2\n1;3;4\n\n2;5;6\n3;7;8\n',
    "M\n1 2\n3 4\nK\n5 6\n7 8\n",
    "name,a,b\nK,1,2\nK,3,4\nM,5,6\nM,7,8\n",
]


def random_stack(seed, size=None):
    """Real or complex, with zeros, every magnitude, and sometimes symmetry."""
    rng = np.random.default_rng(seed)
    size = size or rng.integers(1, 5)
    shape = rng.integers(2, 13 if seed % 4 == 0 else 5), size, size
    stack = rng.normal(size=shape) * 10.0 ** rng.integers(-300, 300, shape) ** (seed % 3 == 0)
    if seed % 2:
        stack = stack + 1j * rng.normal(size=shape)
    stack[:-1] *= rng.random(stack[:-1].shape) < 0.7
    return stack + stack.conj().transpose(0, 2, 1) if seed % 5 == 0 else stack


@pytest.mark.parametrize("form", SHARED_FORMS.split())
def test_shared_forms_equal_the_stack(form):
    P = load(*(shared("files", name) for name in form.split("+")))
    assert np.array_equal(P.coefficients, np.load(shared("files", "stack.npy")))
    assert P.notices == ()


def test_nlevp_files_read_as_scipy_reads_them():
    for name in reference("nlevp", "reference.json"):
        assert load(shared("nlevp", f"{name}.mat")) == MatrixPolynomial(nlevp(name)[0])


@pytest.mark.parametrize("form", WRITERS)
def test_round_trip(form):
    for seed in range(25):
        stack = random_stack(seed)
        # Two real columns could be real and imaginary parts too.
        is_open = form == "csv stacked" and len(stack[0]) == 2 and not stack.imag.any()
        P = read_uploads(WRITERS[form](stack), read_as="blocks" if is_open else None).polynomial
        assert P.rounded() == MatrixPolynomial(stack), seed
        assert bool(P.exact_entries) == (form in ("python", "matlab text", "entries"))


@pytest.mark.parametrize("form", HDF5_WRITERS)
def test_hdf5_round_trip(form):
    stack = random_stack(3, size=3)
    assert read_uploads(HDF5_WRITERS[form](stack)).polynomial == MatrixPolynomial(stack)


def mutated(data, rng):
    data = bytearray(data)
    for _ in range(rng.choice([1, 1, 2, 4])):
        at, piece = rng.randrange(len(data) + 1), rng.choice(PIECES)
        if rng.random() < 0.3:
            piece = rng.randbytes(1)
        elif rng.random() < 0.2:
            piece = data[rng.randrange(len(data) + 1) :][: rng.randrange(30)]
        data[at : at + rng.choice([0, len(piece), len(piece), 1, 9, len(data)])] = piece
    return bytes(data)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("form", [*WRITERS, *TEXTS], ids=lambda form: ascii(form[:16]))
def test_mutated_input_only_raises_input_error(form):
    rng = random.Random(form)
    stack = np.round(random_stack(1, size=2), 2)
    files = WRITERS[form](stack) if form in WRITERS else [("text", form.encode())]
    refused = 0
    for _ in range(150):
        data = mutated(files[0][1], rng)
        try:
            P = read_uploads([(files[0][0], data), *files[1:]]).polynomial
        except InputError:
            refused += 1
        else:
            assert np.isfinite(P.coefficients).all()
    assert refused


def test_pasted_text_is_read_like_a_file():
    text = shared("files", "octave_text.mat").read_text()
    assert parse(text).polynomial == load(shared("files", "stack.npy"))


def test_a_hidden_file_in_a_zip_is_passed_over_with_a_notice_unless_it_is_macos_litter():
    shown = [("m/A0.txt", "1 2\n3 4"), ("m/A1.txt", "1 0\n0 1")]
    litter = [("m/", ""), ("m/.DS_Store", "\0"), ("m/._A0.txt", "\0"), ("__MACOSX/m/x", "\0")]
    hidden = [("m/.A2.txt", "5 6\n7 8")]
    assert read_uploads([("m.zip", zipped(shown + litter))]).notices == ()
    reading = read_uploads([("m.zip", zipped(hidden + shown + litter))])
    assert reading.degree == 1 and ["m/.A2.txt" in text for text in reading.notices] == [True]
    with pytest.raises(InputError, match="only hidden files"):
        read_uploads([("m.zip", zipped(hidden + litter))])
