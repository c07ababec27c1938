"""What the first release documented keeps working, and everything public has its help."""

from importlib import import_module

import numpy as np
import pytest

from solver import EhrlichAberth, Pairing, Status, diagnose, gallery, solve, sweep
from solver.accuracy import compare
from solver.anatomy import anatomy
from solver.backgrounds import basin_map, phase_portrait
from solver.bounds import pellet_rings
from solver.comparison import compare_runs
from solver.convergence import modulus_counts
from solver.formats import AmbiguousOrderError, Limits, ParseError, parse
from tests.help import assert_examples_run, assert_help_is_complete, assert_offers
from tests.support import ROOT

# module: its names, each function with the arguments that it takes by position or by keyword
RELEASED = {
    "solver": "ConvergenceWarning InputError Iterate Solution Status gallery diagnose(run) "
    "EhrlichAberth(polynomial) MatrixPolynomial(coefficients) Pairing(a,b,c) load(paths,order) "
    "polyeig(coefficients) solve(polynomial,progress) "
    "sweep(family,values,parameter,fixed,on_value)",
    "solver.accuracy": "compare(polynomial,reference)",
    "solver.anatomy": "anatomy(run,point,index,neighbours)",
    "solver.backgrounds": "basin_map(run,point,places,index) phase_portrait(polynomial,points) "
    "pseudospectrum(polynomial,points)",
    "solver.bounds": "pellet_rings(polynomial) rouche_annulus(polynomial)",
    "solver.comparison": "compare_runs(runs,reference)",
    "solver.convergence": "modulus_counts(run,eigenvalues) observed_orders(run,index)",
    "solver.formats": "AmbiguousOrderError Limits ParseError Reading parse(text,order,limits) "
    "read_files(paths,order,limits) read_uploads(files,order,limits)",
    "solver.gallery": "names entry(name) problem(name)",
    "solver.results": "to_csv(solution) to_json(solution) to_mat(solution) to_npz(solution)",
    "solver.structure": "detect(polynomial) squared_polynomial(polynomial)",
}
RELEASED_OPTIONS = {
    "start": ["polygon", "circle", "rouche", "jensen", "qz", "auto", [1j, 2, -3j, 4 + 1j]],
    "radius": [2],
    "rotation": [0.5],
    "jitter": [0.1],
    "seed": [3],
    "update": ["gauss-seidel", "jacobi"],
    "rule": ["aberth", "newton", "deflation", "durand-kerner"],
    "structure": ["auto", None, Pairing(0, 1, 1)],
    "variant": ["z", "naive"],
    "odd": ["divide", "multiply"],
    "stop": ["auto", "condition", "backward-error"],
    "tolerance": [1e-10],
    "correction_tolerance": [1e-10],
    "polish": [True, False],
    "deflate": [True, False],
    "mobius": [None, True, (2, 1j, 1, 3)],
    "evaluator": ["direct", "hessenberg", "auto"],
    "max_iterations": [100],
}
PALINDROMIC = [2, -5, 3, -5, 2]
PUBLIC = {
    f"{module}.{name}": value
    for module in RELEASED
    for name in import_module(module).__all__
    if callable(value := getattr(import_module(module), name))
}
each_public = pytest.mark.parametrize("value", PUBLIC.values(), ids=PUBLIC)


@pytest.mark.parametrize("module", RELEASED)
def test_released_names_and_arguments(module):
    assert_offers(module, RELEASED[module])


@pytest.mark.filterwarnings("ignore::solver.ConvergenceWarning")  # plain Newton may share a root
@pytest.mark.parametrize("name", RELEASED_OPTIONS)
def test_released_option_values(name):
    for value in RELEASED_OPTIONS[name]:
        found = solve(PALINDROMIC, **{name: value}).eigenvalues
        assert abs(np.polyval(PALINDROMIC, found)).max() < 1e-8


def test_released_members():
    run, grid = EhrlichAberth(PALINDROMIC), [1j, 2j]
    solution, stuck = run.solution(), EhrlichAberth([1, 0, 1], start=[0.3, 2], max_iterations=30)
    list(stuck)
    for value, names in [
        (run.polynomial, "coefficients size degree notices"),
        (solution, "eigenvalues radii converged status clusters cluster_sizes right_vectors"),
        (solution, "left_vectors backward_errors condition_numbers chordal_condition_numbers"),
        (solution, "iterations evaluations structure deflation notices save"),
        (run, "step done solution history current branch edits scalar_steps start start_count"),
        (run, "circles polygon structure deflation notices"),
        (run.structure, "name identity pairs pairing exact"),
        (run.deflation, "zeros infinite description"),
        (run.current, "index kind stage polishing points status moving radii clusters move z"),
        (run.current, "cluster_sizes newton_radii newton aberth_sum correction evaluations"),
        (run.current, "backward_errors partner mirrored pairing_defect"),
        (Status.MOVING, "label sentence"),
        (Pairing(1, 1, 1), "z fixed_points"),
        (gallery.entry("bicycle"), "title description parameters credit options"),
        (diagnose(stuck)[0], "kind points evidence remedy changes try_remedy"),
        (anatomy(run, 0, 0), "old new newton aberth_sum neighbours"),
        (modulus_counts(run), "starts eigenvalues inside travel"),
        (compare_runs({"run": run}).rows[0], "name iterations evaluations error"),
        (compare(PALINDROMIC), "eigenvalues errors summary"),
        (pellet_rings(PALINDROMIC)[0], "inner outer count"),
        (phase_portrait(PALINDROMIC, grid), "argument log_modulus"),
        (basin_map(run, 0, grid), "targets iterations"),
        (sweep("bicycle", [4.0]), "values eigenvalues abscissa stable_intervals"),
        (parse("x - 1"), "polynomial format size degree order variables unused notices"),
        (parse("x - 1"), "description reordered reversed"),
        (AmbiguousOrderError("Why."), "reason variables suggestions"),
        (ParseError("Why."), "reason line column excerpt"),
        (Limits(), "input_bytes dense_bytes size eigenvalues"),
    ]:
        assert [name for name in names.split() if not hasattr(value, name)] == []


def test_released_values():
    run = EhrlichAberth([-8, 12, -6, 1], evaluator="hessenberg")
    run = run.branch(run.step().index, {0: 5j})
    list(run)
    assert {each.kind for each in run.history} == {"start", "sweep", "edit", "restart", "merge"}
    assert {each.stage for each in run.history} == {"hessenberg", "double", "double-double"}
    assert run.start == "polygon"
    names = "MOVING SMALL_CORRECTION BACKWARD_ERROR CONDITION EXACT STAGNATED ROUNDED CLUSTER"
    assert [Status[name] for name in f"{names} WAITING MULTIPLE KNOWN".split()] == list(range(11))


@each_public
def test_the_help_is_complete(value):
    assert_help_is_complete(value)


@pytest.mark.filterwarnings("ignore::solver.ConvergenceWarning")
@each_public
def test_the_examples_in_the_help_run(value, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_examples_run(value)


def test_every_loose_module_is_public_and_every_folder_is_small():
    loose = {f"solver.{path.stem}" for path in (ROOT / "solver").glob("[!_]*.py")}
    assert loose - set(RELEASED) == {"solver.textbook"}
    for marker in (ROOT / "solver").rglob("__init__.py"):
        assert len(list(marker.parent.glob("*.py"))) <= 12, marker.parent
