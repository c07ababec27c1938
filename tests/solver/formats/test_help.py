import doctest
import inspect

import pytest

from solver.formats import (
    AmbiguousOrderError,
    AmbiguousReadingError,
    ParseError,
    Reading,
    load,
    parse,
    read_files,
    read_uploads,
)

FUNCTIONS = [
    load,
    parse,
    read_files,
    read_uploads,
    Reading.reordered,
    Reading.reversed,
    AmbiguousReadingError.read,
]


@pytest.mark.parametrize(
    "value", [*FUNCTIONS, Reading, AmbiguousOrderError, AmbiguousReadingError, ParseError]
)
def test_the_examples_run(value, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    example = doctest.DocTestFinder(recurse=False).find(value)[0]
    failed, attempted = doctest.DocTestRunner().run(example)
    assert attempted and not failed


@pytest.mark.parametrize("function", FUNCTIONS)
def test_parameters_and_results_are_described(function):
    text = inspect.getdoc(function)
    assert "\nReturns\n-------\n" in text
    for name in inspect.signature(function).parameters.keys() - {"self"}:
        assert f"{name} : " in text
