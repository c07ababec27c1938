"""The digits that the Digits panel calls right are right, and none lies beyond the cursor."""

from fractions import Fraction

import numpy as np
import pytest

from explorer.captions.right_digits import written
from explorer.panels import DigitsPanel
from explorer.runs.problem import Problem
from explorer.state.store import Store
from explorer.widgets.exhibits.components import DigitRows


def row(truth, x):
    exact = Fraction(truth.real), Fraction(truth.imag)
    return written(exact, Fraction(0), [("0", complex(x))]).rows[1]


def opened(problem, options, **view):
    store = Store()
    store.open(problem, options, panel="Digits", **view)
    (table,) = DigitsPanel(store).layout.select(DigitRows)
    return store, table


@pytest.mark.parametrize(
    ("truth", "x", "right", "count"),
    [
        (3.14159, 3.1417, "3.141", 4),
        (1, 0.99997, "0.9999", 5),
        (16.73, 16.69, "16.", 2),
        (0.25, 0.25, "0.2500000000000000", 16),
        (2, -2, "", 0),
        (2, 2 + 1j, "", 0),
        (2, 1e300, "", 0),
        (-4.2e-30, -4.2001e-30, "−4.200", 4),
        (0, 1e-5, "0.0000", 5),
    ],
)
def test_where_a_row_is_cut(truth, x, right, count):
    shown = row(truth, x)
    assert (shown.pieces[0][0], shown.right) == (right, count)


def test_the_count_follows_the_error_at_every_scale():
    rng = np.random.default_rng(0)
    for _ in range(300):
        truth = complex(*rng.normal(size=2)) * 10.0 ** rng.integers(-6, 7)
        x = truth * (1 + complex(*rng.normal(size=2)) * 10 ** rng.uniform(-14, -1))
        error, first = (max(abs(z.real), abs(z.imag)) for z in (x - truth, truth))
        unit = 10.0 ** (np.floor(np.log10(first)) + 1 - row(truth, x).right)
        assert unit / 200 < error <= unit / 2


def test_the_digits_triple_as_the_cursor_advances():
    problem = Problem.from_gallery("roots_of_unity", {"degree": 7})
    store, table = opened(problem, {**problem.options, "update": "jacobi"}, selected=1)
    for cursor in range(5):
        assert [label for label, *_ in table.content["rows"]] == ["true", *"01234"[: cursor + 1]]
        counts = [count for *_, count in table.content["rows"][1:]]
        store.step()
    assert counts[2:] == [2, 7, 16]
    assert table.content["rows"][0][1][0][0] == "0.6234898018587335"  # cos(2π/7)
    store.reset()
    assert len(table.content["rows"]) == 2
    store.selected = None
    assert not table.content["rows"]


def test_two_newton_points_are_judged_against_the_root_that_they_share():
    options = {"rule": "newton", "start": [2, 3], "structure": None, "polish": False}
    store, table = opened(Problem.from_text("x^2 - 2"), options, cursor=99)
    for store.selected in (0, 1):
        truth, *_, last = table.content["rows"]
        assert truth[1][0][0] == "1.414213562373095" and last[2] >= 15
