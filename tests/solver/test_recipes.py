"""The recipes of the architecture page, each followed in a copy of the source."""

import shutil
import subprocess
import sys
import textwrap

import pytest

from solver.running.warmup import warm_up
from tests.support import ROOT

PRELUDE = """
import pickle
import numpy as np
import solver
from solver import *
from solver.anatomy import anatomy
from solver.planning.options import CHOICES

assert solver.__file__.startswith(__import__("os").getcwd())
rng = np.random.default_rng(0)

def check(run):
    run = pickle.loads(pickle.dumps(run))
    found, expected = run.solution(), solve(run.polynomial, structure=None, evaluator="direct")
    assert found.converged.all()
    assert np.allclose(np.sort(found.eigenvalues), np.sort(expected.eigenvalues), 1e-14, 0)
    assert run._repr_html_() and anatomy(run, 0, 0).lines and diagnose(run) is not None
    return run
"""


class Source:
    def __init__(self, folder):
        self.folder = folder
        warm_up()  # so that the copy has the compiled kernels
        shutil.copytree(ROOT / "solver", folder / "solver")

    def edit(self, name, old, new):
        path = self.folder / "solver" / name
        text = path.read_text(encoding="utf-8")
        assert text.count(old) == 1
        path.write_text(text.replace(old, new), encoding="utf-8")

    def add(self, name, text, above):
        self.edit(name, f"\n{above}", f"\n{textwrap.dedent(text)}\n{above}")

    def passes(self, script):
        command = [sys.executable, "-c", PRELUDE + textwrap.dedent(script)]
        done = subprocess.run(command, cwd=self.folder, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr


@pytest.fixture
def source(tmp_path):
    return Source(tmp_path)


def test_a_new_start(source):
    start = """
        def _outermost(plan):
            return on_circles(plan, [Circle(plan.problem.radii[-1], plan.sought)])

        OUTER = Start(name="outer", label="Outer", adjective="outer", origin="", place=_outermost)
    """
    source.add("planning/starts.py", start, above="STARTS =")
    source.edit("planning/starts.py", "for start in (", "for start in (OUTER, ")
    source.passes("""
        assert "outer" in CHOICES["start"]
        for P in ([0, 1, 50, 3, 1, 0], gallery.problem("wiresaw1"), [2, 7, 7, 2]):
            run = check(EhrlichAberth(P, start="outer", jitter=0.01))
            assert run.start == "outer" and len(run.circles) == 1
    """)


def test_a_new_rule(source):
    rule = """
        def _damped(j, points, values, plan):
            nu, A = values["newton"][j], np.sum(1 / (points[j] - np.delete(points, j)))
            return nu / (1 - nu * A) / (1 + abs(nu))

        DAMPED = Rule(name="damped", label="Damped", meaning="h is damped.", correction=_damped)
    """
    source.add("planning/rules.py", rule, above="RULES =")
    source.edit("planning/rules.py", "for rule in (", "for rule in (DAMPED, ")
    source.passes("""
        P = rng.standard_normal((4, 2, 2))
        run = check(EhrlichAberth(P, rule="damped", update="jacobi"))
        start, plain = run.history[0], EhrlichAberth(P).current
        assert np.allclose(start.correction, plain.correction / (1 + abs(plain.newton)))
        assert np.allclose(run.history[1].move, -start.correction)
        assert run.rule.label == "Damped" and anatomy(run, 0, 0).explanation == "h is damped."
    """)


TRIANGULAR = """
import inspect
from pathlib import Path

import numpy as np

from solver.evaluators.direct import in_both_precisions
from solver.evaluators.evaluator import Evaluator, EvaluatorKind
from solver.model.polynomial import MatrixPolynomial

CALLERS = set()


class Triangular(Evaluator):
    def __init__(self, of_diagonal):
        self.bits, self.cost = of_diagonal.bits, of_diagonal.cost / 2
        self.of_diagonal = of_diagonal

    def fill(self, points, indices, values):
        CALLERS.update((Path(frame.filename).stem, self.bits) for frame in inspect.stack(0))
        self.of_diagonal.fill(points, indices, values)


def _build(polynomial):
    if np.tril(polynomial.coefficients, -1).any():
        return []
    diagonal = MatrixPolynomial(polynomial.coefficients * np.eye(polynomial.size))
    return [Triangular(each) for each in in_both_precisions(diagonal)]


KIND = EvaluatorKind(name="triangular", label="Triangular", build=_build)
"""


def test_a_new_evaluator(source):
    (source.folder / "solver/evaluators/triangular.py").write_text(TRIANGULAR)
    source.edit("evaluators/__init__.py", "_MODULES = (", '_MODULES = ("triangular", ')
    source.passes("""
        from solver.evaluators.triangular import CALLERS

        P = np.triu(rng.standard_normal((3, 2, 2)))
        P[:, 0, 0], P[:, 1, 1] = (-2, 0, 1), (-2, 0, 1)  # double eigenvalues, to be merged
        EhrlichAberth(P).solution()
        assert not CALLERS
        run = check(EhrlichAberth(P, evaluator="triangular", start="jensen"))
        assert run.notices == () and run.history[0].radii.all()
        P[:, 0, 0], P[:, 1, 1] = (-0.1, 1, 0), (-1 / 0.1, 1, 0)  # pairs up to rounding
        solve(P[:2], structure=Pairing(0, 1, 1))  # "auto" finds it, by its cost
        assert CALLERS >= {
            ("iteration", 53), ("iteration", 106), ("jensen", 53), ("structure", 53),
            ("merging", 106), ("inclusion", 106),
        }, CALLERS
        full = check(EhrlichAberth(rng.standard_normal((3, 2, 2)), evaluator="triangular"))
        assert "does not suit" in full.notices[0]
    """)


def test_a_new_stage(source):
    stage = """
        def _rough(plan):
            evaluator = plan.problem.evaluator(DOUBLE)
            tests = stopping_tests(plan.drift_limits, correction=0.01)
            return Stage(
                name="rough", label="Rough", evaluator=evaluator, tests=tests, judge=evaluator
            )
    """
    source.add("planning/stages/__init__.py", stage, above="LADDER =")
    source.edit("planning/stages/__init__.py", "LADDER = (", "LADDER = (_rough, ")
    source.passes("""
        run = check(EhrlichAberth(rng.standard_normal((4, 2, 2))))
        stages = dict.fromkeys((each.stage, each.polishing) for each in run.history)
        assert list(stages) == [("rough", False), ("double", False), ("double-double", True)]
        assert run.history[0].stage_label == "Rough"
        assert check(run.branch(-1, {0: 5j})).history[len(run.history)].stage == "double"
    """)


def test_a_new_structure(source):
    mirror = """
        def _turned(c):
            return c[::-1, ::-1, ::-1]
    """
    row = '_Class(Structure("turned", "xᵏ P(1/x) = E P(x) E", RECIPROCAL), _turned, 1),'
    source.add("facts/structure.py", mirror, above="_CLASSES =")
    source.edit("facts/structure.py", "_CLASSES = (", f"_CLASSES = ({row}")
    source.passes("""
        c = rng.standard_normal((4, 3, 3))
        run = check(EhrlichAberth(c + c[::-1, ::-1, ::-1]))
        assert run.structure.name == "turned" and run.start_count == 4
    """)
