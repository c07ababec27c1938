"""What import-linter does not check: cycles within a folder, and the size of a folder."""

import ast
from collections import Counter
from graphlib import TopologicalSorter

from tests.support import ROOT

MODULES = {
    ".".join(path.relative_to(ROOT).with_suffix("").parts).removesuffix(".__init__"): path
    for package in ("solver", "explorer")
    for path in (ROOT / package).rglob("*.py")
}


def imports(module):
    """Every module that it imports at run time, also inside functions."""
    found, tree = set(), ast.parse(MODULES[module].read_text(encoding="utf-8"))
    tree.body = [node for node in tree.body if not ast.unparse(node).startswith("if TYPE_CHECKING")]
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            found |= {alias.name for alias in node.names}
        elif isinstance(node, ast.ImportFrom):
            names = (f"{node.module}.{alias.name}" for alias in node.names)
            found |= {name if name in MODULES else node.module for name in names}
    return found


def test_no_folder_has_more_than_twelve_modules():
    folders = Counter(path.parent for path in MODULES.values() if path.stem != "__init__")
    assert {folder: count for folder, count in folders.items() if count > 12} == {}


def test_there_is_no_cycle():
    graph = {module: imports(module) & set(MODULES) for module in MODULES}
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)
