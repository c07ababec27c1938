"""The public interface of a run: options, history, branches, and use from many threads."""

import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from solver import ConvergenceWarning, EhrlichAberth, InputError, Status, polyeig, solve
from solver.running import history
from solver.support.cancellation import Cancelled, cancelled_by
from tests.oracle import assert_correctly_rounded, assert_disks_count, spectrum
from tests.solver import instances

CUBIC = [-6, 11, -6, 1]


@pytest.fixture
def problem():
    return np.random.default_rng(1).standard_normal((5, 3, 3))


def test_solve_and_the_stepper_are_one_iteration(problem):
    stepped, solved = EhrlichAberth(problem).solution(), solve(problem, start="polygon")
    np.testing.assert_array_equal(stepped.eigenvalues, solved.eigenvalues)
    assert (stepped.iterations, stepped.evaluations) == (solved.iterations, solved.evaluations)


def test_a_finished_run_stays_where_it_is(problem):
    run = EhrlichAberth(problem)
    assert [iterate.index for iterate in run] == list(range(1, len(run.history)))
    assert run.step() is run.history[-1]
    assert run.scalar_steps(-1) == []


def test_iterates_are_immutable(problem):
    iterate = EhrlichAberth(problem).step()
    for name in [
        "points",
        "radii",
        "status",
        "partner",
        "newton",
        "aberth_sum",
        "move",
        "clusters",
    ]:
        assert not getattr(iterate, name).flags.writeable
    with pytest.raises(AttributeError):
        iterate.radii = None


def test_polygon_starts_lie_on_its_circles():
    run = EhrlichAberth([np.eye(2) * 1e-3, [[1, 0.5], [0, 1]], np.zeros((2, 2)), np.eye(2) * 1e-4])
    norm = np.linalg.norm([[1, 0.5], [0, 1]], 2)
    assert run.polygon.vertices == (0, 1, 3)
    np.testing.assert_allclose(run.circles, [(1e-3 / norm, 2), (100 * norm**0.5, 4)])
    np.testing.assert_allclose(
        abs(run.current.points), np.repeat([1e-3 / norm, 100 * norm**0.5], [2, 4])
    )


def test_radius_rotation_and_jitter_shape_the_starts():
    plain = EhrlichAberth(CUBIC, start="circle", radius=5).current.points
    np.testing.assert_allclose(abs(plain), 5)
    turned = EhrlichAberth(CUBIC, start="circle", radius=5, rotation=0.5).current.points
    np.testing.assert_allclose(turned / plain, np.exp(0.5j))
    first, again, other = (
        EhrlichAberth(CUBIC, start="circle", radius=5, jitter=0.01, seed=seed).current.points
        for seed in (1, 1, 2)
    )
    assert first.tolist() == again.tolist() != other.tolist()
    assert 0 < abs(first / plain - 1).max() < 0.05


@pytest.mark.parametrize(
    ("stop", "status"), [("condition", Status.CONDITION), ("backward-error", Status.BACKWARD_ERROR)]
)
def test_the_papers_tests_stop_at_their_tolerance(problem, stop, status):
    run = EhrlichAberth(problem, stop=stop, tolerance=1e-3, polish=False)
    list(run)
    assert set(run.current.status) == {status}
    for x in run.current.points:
        values = np.linalg.svd(run.polynomial(x), compute_uv=False)
        weights = np.polyval(np.linalg.norm(problem, axis=(1, 2))[::-1], abs(x))
        assert values[-1] <= 2e-3 * (values[0] if stop == "condition" else weights)


def test_the_condition_test_never_fires_on_a_scalar():
    run = EhrlichAberth(
        [1, 2, 3, 5], stop="condition", tolerance=0.5, correction_tolerance=1e-3, polish=False
    )
    list(run)
    assert set(run.current.status) == {Status.SMALL_CORRECTION}
    assert (abs(run.current.correction) <= 1e-3 * abs(run.current.points)).all()


def test_running_out_of_iterations_warns_at_the_callers_line(problem):
    with pytest.warns(ConvergenceWarning, match="still moving after 2 iterations") as caught:
        solution = solve(problem, max_iterations=2)
    assert caught[0].filename == __file__
    assert not solution.converged.any()


@pytest.mark.parametrize("name", ["dense", "T-palindromic", "skew-symmetric"])
def test_a_branch_goes_on_from_the_moved_point_and_can_be_replayed(name):
    coefficients = instances.dense(np.random.default_rng(0), 4, 2)
    if name != "dense":
        coefficients = instances.CLASSES[name][0](coefficients)
    exact, original = spectrum(coefficients), EhrlichAberth(coefficients)
    length = len(list(original))
    run = original.branch(0, {1: 3 + 2j})
    assert (len(run.history), run.current.points[1]) == (1, 3 + 2j)
    list(run)
    run = run.branch(2, {7: -1j, 0: 5})
    assert run.current.points[[7, 0]].tolist() == [-1j, 5]
    list(run)
    run = run.branch(-1, {2: 9j})
    assert_correctly_rounded(run.solution(), exact)
    assert len(original.history) == length + 1

    replay = EhrlichAberth(coefficients)
    for index, j, x in run.edits:
        while len(replay.history) <= index:
            replay.step()
        replay = replay.branch(index, {j: x})
    list(replay)
    for ours, theirs in zip(run.history, replay.history, strict=True):
        np.testing.assert_array_equal(ours.points, theirs.points)
        assert_disks_count(ours.points, ours.radii, exact)


def test_a_point_dragged_out_of_a_multiple_root_returns():
    run = EhrlichAberth([-8, 12, -6, 1])
    list(run)
    assert run.branch(-1, {0: 5j}).solution().eigenvalues.tolist() == [2, 2, 2]


def test_a_thinned_history_recomputes_the_same_iterates(problem, monkeypatch):
    def long_run():
        run = EhrlichAberth(problem, start="circle", radius=1e4)
        for _ in range(5):
            run.step()
        run = run.branch(5, {0: 1j})
        list(run)
        return run

    whole = long_run()
    monkeypatch.setattr(history, "BUDGET", 0)
    thinned = long_run()
    assert len(thinned.history._kept) <= 9 < len(thinned.history) / 4
    for index in reversed(range(len(whole.history))):
        np.testing.assert_array_equal(thinned.history[index].points, whole.history[index].points)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"start": [1j, 2j]}, "Too few starting points: 2 given. It needs 3"),
        ({"start": [1j, 2j, 3j, 4j]}, "Too many"),
        ({"start": [1j, 5, 1j]}, "Points 0 and 2 coincide"),
        ({"start": [1j, np.nan, 2]}, "point 1 is NaN"),
        ({"start": [1j, np.inf, 2]}, "point 1 is infinite"),
        ({"start": [[1, 2, 3]]}, "flat list"),
        ({"start": "square"}, "start must be one of 'polygon'"),
        ({"update": None}, "update must be one of"),
        ({"polish": "no"}, "polish must be True or False"),
        ({"max_iterations": -1}, "max_iterations must be a whole number"),
        ({"tolerance": np.nan}, "tolerance must be"),
        ({"strat": "qz"}, "Did you mean start"),
        ({"mobius": (1, 2, 0, 1)}, "γ ≠ 0"),
        ({"mobius": (2, 0, 1, 1)}, "sends the eigenvalue α/γ = 2"),
    ],
)
def test_bad_options_name_the_cause(options, message):
    with pytest.raises(InputError, match=message):
        EhrlichAberth(CUBIC, **options)


@pytest.mark.parametrize(
    ("index", "moves", "message"),
    [
        (4, {}, "no iterate 4"),
        (0, {9: 1j}, "no point 9"),
        (0, {3: 1j}, "known in advance"),
        (0, {0: 0}, "coincide"),
        (0, {0: np.nan}, "finite number"),
    ],
)
def test_bad_branches_name_the_cause(index, moves, message):
    with pytest.raises(InputError, match=message):
        EhrlichAberth([0, *CUBIC]).branch(index, moves)


@pytest.mark.parametrize("options", [{"start": "qz"}, {"evaluator": "hessenberg"}])
def test_a_huge_linearization_is_refused_before_memory_is_taken(options):
    with pytest.raises(InputError, match="order n·k = 29,999"):
        EhrlichAberth(np.arange(1, 30_001), **options)


def test_a_solution_can_start_the_next_run():
    coefficients = [0, *CUBIC, 0]
    first = solve(coefficients)
    assert solve(coefficients, start=first.eigenvalues).iterations <= 1


def test_polyeig_follows_matlab(problem):
    vectors, values = polyeig(*problem)
    assert vectors.shape == (3, 12)
    for vector, x in zip(vectors.T, values, strict=True):
        residual = np.polynomial.polynomial.polyval(x, problem) @ vector
        assert np.linalg.norm(residual) < 1e-14 * max(1, abs(x)) ** 4


def test_results_describe_themselves(problem, capsys):
    run = EhrlichAberth(problem)
    assert repr(run) == "<EhrlichAberth: 3×3, degree 4, at iterate 0>"
    assert repr(run.current) == "<Iterate 0: 12 points, 12 moving>"
    assert "12 of 12" in run._repr_html_()
    assert "isolated disks" in run.current._repr_html_()
    assert "correctly rounded" in solve(problem, progress=True)._repr_html_()
    assert "points" in capsys.readouterr().err
    assert all(status.sentence.endswith(".") for status in Status)


def test_the_bits_depend_on_neither_threads_nor_company(monkeypatch):
    rng = np.random.default_rng(0)
    problems = [rng.standard_normal(shape) for shape in [(301, 3, 3), (3, 30, 30), (900,)]]

    def bits(coefficients):
        plain, polished = (solve(coefficients, polish=polish) for polish in (False, True))
        return plain.eigenvalues.tobytes() + plain.radii.tobytes() + polished.eigenvalues.tobytes()

    monkeypatch.setenv("ABERTH_THREADS", "1")
    alone = [bits(coefficients) for coefficients in problems]
    monkeypatch.setenv("ABERTH_THREADS", "3")
    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(bits, problems * 4)) == alone * 4


def test_a_cancelled_step_leaves_the_run_as_it_was(problem):
    run, signal = EhrlichAberth(problem), threading.Event()
    with cancelled_by(signal):
        run.step()
        signal.set()
        with pytest.raises(Cancelled):
            run.step()
    assert len(run.history) == 2
    assert run.solution().evaluations == EhrlichAberth(problem).solution().evaluations
