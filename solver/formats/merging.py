"""The variables of several files as one set."""

from collections.abc import Sequence
from dataclasses import replace

from solver.formats.errors import printable, shown_name
from solver.formats.naming import stem
from solver.formats.variables import Contents, Variable
from solver.support.errors import InputError


def merged(found: Sequence[tuple[str, Contents]], by_file: bool) -> Contents:
    """A file's name stands in where the names of its variables are missing or clash."""
    names = [variable.name for _, contents in found for variable in contents.variables]
    clash = len(set(filter(None, names))) < len(list(filter(None, names)))
    stems = [stem(file) for file, _ in found]
    labels = stems if len(set(stems)) == len(stems) else [file for file, _ in found]
    variables: dict[str, Variable] = {}
    files = []
    for label, (file, contents) in zip(labels, found, strict=True):
        own = []
        for variable in contents.variables:
            name = variable.name
            if not name or (len(contents.variables) == 1 and (clash or by_file)):
                name = label
            elif clash:
                name = f"{label}.{name}"
            if name in variables:
                raise InputError(
                    f"{shown_name(name)} was given twice. Give each file its own name."
                )
            variables[name] = replace(variable, name=name)
            own.append(name)
        files.append((file, tuple(own)))
    return Contents(
        " and ".join(dict.fromkeys(contents.format for _, contents in found)),
        tuple(variables.values()),
        tuple(f"{printable(file)}: {text}" for file, each in found for text in each.notices),
        files=tuple(files),
    )
