"""Checks on the help and the signatures of public functions and classes."""

import doctest
import inspect
import re
from importlib import import_module

from solver.support.lazy import lazy


def assert_offers(module, calls):
    """`calls` is like "name function(first,second)"."""
    for name, arguments in re.findall(r"(\w+)(?:\((.*?)\))?", calls):
        assert name in import_module(module).__all__
        value, expected = getattr(import_module(module), name), re.findall(r"\w+", arguments)
        if expected:
            assert list(inspect.signature(value).parameters)[: len(expected)] == expected


def section(text, title):
    """The names that a numpydoc section lists, or None if there is no such section."""
    found = re.search(rf"^{title}\n-+\n(.*?)(?:\n\n|\Z)", text, re.M | re.S)
    heads = found and re.findall(r"^(\S.*?)(?: :.*)?$", found[1], re.M)
    return found and [name.lstrip("*") for head in heads for name in head.split(", ")]


def assert_documents_its_call(function):
    text = inspect.getdoc(function)
    arguments = [name for name in inspect.signature(function).parameters if name != "self"]
    listed = (section(text, "Parameters") or []) + (section(text, "Other Parameters") or [])
    assert [name for name in listed if name != "options"] == arguments, function
    if inspect.isfunction(function) and function.__annotations__["return"] not in (None, "None"):
        assert section(text, "Returns"), function


def assert_help_is_complete(value):
    text = inspect.getdoc(value)
    assert not re.search(r"docs/|\.md\b|tests/", text), "the wheel has no such file"
    if inspect.isfunction(value):
        assert_documents_its_call(value)
        return
    assert section(text, "Parameters") or section(text, "Attributes")
    if section(text, "Parameters") and "__init__" in vars(value):
        assert_documents_its_call(value)
    for name, member in vars(value).items():
        if name[0] != "_" and (inspect.isfunction(member) or isinstance(member, property | lazy)):
            assert member.__doc__, name
            if inspect.isfunction(member):
                assert_documents_its_call(member)


def assert_examples_run(value, **names):
    """The examples know `value` by its name, or else these names."""
    names = names or {value.__name__: value}
    examples = inspect.getdoc(value).partition("Examples\n--------\n")[2]
    test = doctest.DocTestParser().get_doctest(examples, names, "help", None, 0)
    failed, attempted = doctest.DocTestRunner().run(test)
    assert attempted and not failed
