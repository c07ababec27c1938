"""Options show in signatures and in help, and one that has no effect says so."""

import inspect
import pydoc
import typing

import numpy as np
import pytest

from solver import EhrlichAberth, gallery, polyeig, solve, sweep
from solver.accuracy import compare
from solver.planning.options import CHOICES, OptionKeywords, Options

DENSE = np.random.default_rng(0).standard_normal((4, 3, 3))
ODD_PAIRS, EVEN_PAIRS = DENSE + DENSE[::-1], [2, -5, 3, -5, 2]
WITH_ZERO = [0, -6, 11, -6, 1]


@pytest.mark.parametrize("function", [EhrlichAberth, solve, polyeig, sweep, compare])
def test_every_option_is_in_the_signature_and_in_the_help(function):
    parameters, text = inspect.signature(function).parameters, pydoc.render_doc(function)
    assert "options" not in parameters
    for name in vars(Options()):
        assert name in parameters and f" {name} : " in text
    assert all(f'"{value}"' in text for values in CHOICES.values() for value in values)


@pytest.mark.parametrize("function", [EhrlichAberth, solve])
def test_the_defaults_in_the_signature_are_those_in_use(function):
    parameters = inspect.signature(function).parameters
    defaults = {name: parameters[name].default for name in vars(Options())}
    result = function(DENSE)
    assert vars(result._plan.options) == defaults


def test_the_typed_keywords_are_the_options():
    hints = typing.get_type_hints(OptionKeywords)
    assert list(hints) == list(vars(Options()))
    for name, hint in hints.items():
        if typing.get_origin(hint) is typing.Literal:
            assert typing.get_args(hint) == CHOICES[name]


def path(coefficients, options):
    run = EhrlichAberth(coefficients, max_iterations=60, **options)
    return run.notices, [iterate.points.tobytes() for iterate in [run.current, *run]]


@pytest.mark.parametrize(
    ("name", "value", "idle", "effective"),
    [
        ("radius", 2.0, (DENSE, {}), (DENSE, {"start": "circle"})),
        ("seed", 1, (DENSE, {}), (DENSE, {"jitter": 0.1})),
        ("update", "jacobi", (DENSE, {"rule": "newton"}), (DENSE, {"rule": "durand-kerner"})),
        ("update", "jacobi", (DENSE, {"rule": "deflation"}), (DENSE, {})),
        ("variant", "naive", (ODD_PAIRS, {"structure": None}), (ODD_PAIRS, {})),
        ("odd", "multiply", (DENSE, {}), (ODD_PAIRS, {})),
        ("odd", "multiply", (EVEN_PAIRS, {}), (ODD_PAIRS, {})),
        ("tolerance", 0.01, (WITH_ZERO, {"stop": "condition"}), (DENSE, {"stop": "condition"})),
        ("deflate", False, (DENSE, {}), (WITH_ZERO, {})),
        ("evaluator", "hessenberg", (DENSE, {"rule": "newton"}), (DENSE, {})),
    ],
)
def test_an_option_gets_a_notice_just_where_it_changes_nothing(name, value, idle, effective):
    coefficients, options = idle
    (notice,), points = path(coefficients, options | {name: value})
    assert notice.startswith(f"{name}={value!r} has no effect: ")
    assert ((), points) == path(coefficients, options)

    coefficients, options = effective
    notices, points = path(coefficients, options | {name: value})
    assert notices == () and points != path(coefficients, options)[1]


def test_every_way_in_passes_the_notice_on():
    notice = "radius=2.0 has no effect: it is for start='circle'."
    assert solve(DENSE, radius=2).notices == (notice,)
    assert sweep("bicycle", [4.0, 5.0], radius=2).notices == (notice,)
    assert sweep("bicycle", [4.0, 5.0], radius=2, start="circle").notices == ()
    note = compare(DENSE, radius=2, polish=False).note
    assert notice in note and "polish has no effect" in note
    with pytest.warns(UserWarning, match=notice):
        polyeig(*DENSE, radius=2)


@pytest.mark.parametrize("name", gallery.names())
def test_the_gallery_sets_no_idle_option(name):
    entry = gallery.entry(name)
    assert "no effect" not in " ".join(EhrlichAberth(entry.problem(), **entry.options).notices)
