"""Pickled and deep copies are as good as their originals, here and in another process."""

import copy
import multiprocessing
import pickle
from concurrent.futures import ProcessPoolExecutor

import numpy as np
import pytest

from solver import (
    ConvergenceWarning,
    EhrlichAberth,
    InputError,
    MatrixPolynomial,
    Pairing,
    diagnose,
    gallery,
    solve,
    sweep,
)
from solver.accuracy import compare
from solver.anatomy import anatomy
from solver.formats import AmbiguousOrderError, Limits, ParseError, parse, read_uploads
from solver.running import history
from tests.solver.formats.writers import HDF5_WRITERS, WRITERS

COPIERS = {
    "deepcopy": copy.deepcopy,
    "pickle 4": lambda value: pickle.loads(pickle.dumps(value, 4)),
    "pickle 5": lambda value: pickle.loads(pickle.dumps(value, 5)),
}
each_copier = pytest.mark.parametrize("copied", COPIERS.values(), ids=COPIERS)
DENSE = np.random.default_rng(0).standard_normal((4, 3, 3))
RUNS = {
    "plain": (DENSE, {}),
    "Hessenberg": (DENSE, {"evaluator": "hessenberg", "update": "jacobi"}),
    "Möbius": (DENSE, {"mobius": True}),
    "Durand-Kerner": (DENSE, {"rule": "durand-kerner"}),
    "deflation": (DENSE, {"rule": "deflation"}),
    "given starts": ([-6, 11, -6, 1], {"start": [1j, 5, -2j]}),
    "padded": (DENSE + DENSE[::-1], {"odd": "multiply"}),
    "declared": (gallery.problem("wilkinson_pairs"), {"structure": Pairing(1, 1, 1)}),
    "merged": ([0, -8, 12, -6, 1, 0], {}),
}
ITERATE_ARRAYS = ("points", "radii", "status", "partner", "mirrored", "newton", "correction")


def bits(run):
    list(run)
    return [
        (each.kind, each.stage, each.evaluations, each.points.tobytes(), each.radii.tobytes())
        for each in run.history
    ]


@each_copier
@pytest.mark.parametrize("name", RUNS)
def test_a_copy_of_a_run_goes_on_to_the_same_bits(name, copied):
    coefficients, options = RUNS[name]
    run = EhrlichAberth(coefficients, **options)
    copies = [copied(run), *(copied(run) for _ in run)]
    assert [len(each.history) for each in copies] == list(range(1, len(run.history) + 1))
    assert all(bits(each) == bits(run) for each in [*copies[:3], *copies[-4:]])


@each_copier
def test_a_copy_of_a_thinned_branch_recomputes_the_same_iterates(copied, monkeypatch):
    monkeypatch.setattr(history, "BUDGET", 0)
    run = EhrlichAberth(DENSE, start="circle", radius=1e4)
    for _ in range(30):
        run.step()
    run = run.branch(25, {0: 1j})
    twin = copied(run)
    assert twin.edits == run.edits and len(twin.history._kept) < len(twin.history) / 2
    assert bits(twin) == bits(run)


@each_copier
def test_copies_stay_immutable(copied):
    run = EhrlichAberth([-6, 11, -6, 1], start=[1j, 5, -2j])
    iterate, solution = run.step(), run.solution()
    for original, names in [
        (iterate, ITERATE_ARRAYS),
        (solution, ("eigenvalues", "radii", "converged", "right_vectors", "left_vectors")),
        (run.polynomial, ("coefficients",)),
        (run.options, ("start",)),
        (run.polygon, ("log_norms",)),
    ]:
        early, arrays = copied(original), [getattr(original, name) for name in names]
        for twin in (early, copied(original)):
            for name, array in zip(names, arrays, strict=True):
                np.testing.assert_array_equal(getattr(twin, name), array)
                assert not getattr(twin, name).flags.writeable, name
    for twin, name in [(copied(iterate), "points"), (copied(run.polynomial), "notices")]:
        with pytest.raises(AttributeError):
            setattr(twin, name, None)


@each_copier
def test_the_results_of_the_debugging_tools_can_be_copied(copied):
    stuck = EhrlichAberth([-8, -2, 1], start=[1 + 1j, 1 - 1j], update="jacobi", max_iterations=30)
    list(stuck)
    assert copied(diagnose(stuck))[0].try_remedy().solution().converged.all()
    for result in (
        anatomy(stuck, 0, 0),
        compare(DENSE),
        sweep("bicycle", [4.0, 5.0]),
        MatrixPolynomial([1, 2], notices=["Kept."]),
        *map(gallery.entry, gallery.names()),
    ):
        assert copied(result)._repr_html_() == result._repr_html_()


@pytest.mark.parametrize("form", [*WRITERS, "v7.3 array"])
def test_a_reading_of_any_format_can_be_pickled(form):
    original = read_uploads((WRITERS | HDF5_WRITERS)[form](DENSE))
    reading = original.reversed()
    twin = COPIERS["pickle 5"](reading)
    assert (twin.polynomial, twin.description) == (reading.polynomial, reading.description)
    assert twin.reversed().polynomial == original.polynomial
    assert original.polynomial.rounded() == MatrixPolynomial(DENSE)


@each_copier
def test_a_copy_of_a_reading_keeps_its_order_and_its_unused_variables(copied):
    order = ["K", "0", "M"]
    reading = parse("K = [2 -1; -1 2]; M = eye(2); C = 0.1*K").reversed().reordered(order)
    order.clear()
    twin = copied(reading.reversed())
    assert (twin.order, twin.unused) == (("M", "0", "K"), ("C",))
    assert twin.reordered("K, C").polynomial == reading.reordered("K, C").polynomial


@each_copier
def test_errors_can_be_copied(copied):
    errors = [ConvergenceWarning("Slow.")]
    for text, limits in [("x^2 +* 1", None), ("U = eye(2); V = ones(2)", None), ("x^9", 3)]:
        with pytest.raises(InputError) as caught:
            read_uploads([("name", text.encode())], limits=Limits(eigenvalues=limits))
        errors.append(caught.value)
    assert [type(error) for error in errors[1:3]] == [ParseError, AmbiguousOrderError]
    for error in errors:
        twin = copied(error)
        assert (type(twin), str(twin), vars(twin)) == (type(error), str(error), vars(error))


@pytest.mark.filterwarnings("ignore:.*fork.*:DeprecationWarning")
@pytest.mark.parametrize("method", ["spawn", "fork"])
def test_solve_works_in_a_pool_of_processes(method):
    if method not in multiprocessing.get_all_start_methods():
        pytest.skip(f"this system cannot {method}")
    problems = [DENSE, np.random.default_rng(0).standard_normal((301, 3, 3))]  # one uses threads
    expected = [solve(coefficients) for coefficients in problems]
    run = EhrlichAberth(DENSE)
    run.step()
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        found = [*pool.map(solve, problems), pool.submit(EhrlichAberth.solution, run).result()]
        with pytest.raises(InputError, match="singular"):
            pool.submit(solve, [0, 0]).result()
    for theirs, ours in zip(found, [*expected, run.solution()], strict=True):
        assert theirs.eigenvalues.tobytes() == ours.eigenvalues.tobytes()
        assert theirs.radii.tobytes() == ours.radii.tobytes()
