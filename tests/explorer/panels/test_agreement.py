"""What one panel says, another does not contradict."""

import re

import pytest

from explorer import plots
from explorer.captions import tables
from explorer.geometry import Scene
from explorer.panels.of_problem.moduli import caption
from solver import EhrlichAberth, diagnose, gallery
from solver.accuracy import compare
from solver.convergence import modulus_counts, observed_orders
from tests.support import as_complex, names_in, nlevp


def assert_one_verdict(polynomial, options, eigenvalues=None):
    run = EhrlichAberth(polynomial, **{**options, "polish": False, "max_iterations": 90})
    list(run)
    findings, counts = diagnose(run), modulus_counts(run, eigenvalues)
    text, poor = caption(counts, findings, True), "poor-start" in [each.kind for each in findings]
    costs = [int(cost) for cost in re.findall(r"roughly (\d+) iterations", text)]
    assert ("finds a poor start" in text) == bool(costs) == poor
    # The chart is of the eigenvalues themselves, which the diagnosis only estimates.
    drawn = counts.travel if run.current.moving.any() else min(counts.travel, run.current.index)
    if poor:
        assert costs == [pytest.approx(drawn, rel=0.1)] and "stay close" not in text
    elif drawn > 40:
        assert findings[0].title in text


@pytest.mark.parametrize("name", gallery.names())
def test_moduli_and_diagnosis_agree_on_the_gallery(name):
    assert_one_verdict(gallery.problem(name), gallery.entry(name).options)


@pytest.mark.parametrize("name", names_in("nlevp", "reference.json"))
def test_moduli_and_diagnosis_agree_on_nlevp(name):
    coefficients, entry = nlevp(name)
    assert_one_verdict(coefficients, {}, as_complex(entry["eigenvalues"]))


def test_the_accuracy_figure_draws_errors_and_no_bounds():
    def drawn(subject):
        return {dots.label: dots.dimension_values(1) for dots in plots.accuracy(subject)}

    errors = drawn(nlevp("hospital")[0])
    assert (errors["polished"] <= errors["plain"]).all()
    assert list(drawn(compare([6, -5, 1]))) == ["QZ", "scaled QZ", "plain"]


def test_the_table_and_the_card_take_digits_from_the_whole_group():
    run = EhrlichAberth(gallery.problem("wilkinson"))
    list(run)

    def shown(index):
        scene = Scene.of(run, index)
        rows = tables.rows(scene.iterate, range(20), observed_orders(run, index))
        cards = [dict(tables.point_facts(scene, point)) for point in range(20)]
        return [row[1] for row in rows], [card["Eigenvalue"] for card in cards]

    for values in shown(0):
        assert set(values) == {"no digit is certain"}
    for values in shown(-1):
        assert sorted(map(float, values)) == list(range(1, 21))


def test_the_table_writes_powers_of_ten():
    run = EhrlichAberth([2.9e-19, -1e-9, 1])
    list(run)
    (row,) = tables.rows(run.current, [run.current.points.imag.argmax()], observed_orders(run))
    assert re.fullmatch(r"5\.0+×10⁻¹⁰\n\+ 2\.0+×10⁻¹⁰i", row[1]) and "×10⁻" in row[2]
