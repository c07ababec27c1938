"""Imports run one way."""

import ast
import subprocess
import sys
from graphlib import TopologicalSorter

import pytest

from tests.support import ROOT

PLOTTING = {"panel", "panel_material_ui", "holoviews", "bokeh", "matplotlib"}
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


@pytest.mark.parametrize(
    ("package", "forbidden"),
    [
        ("solver", {"explorer", "param", *PLOTTING}),
        ("explorer.geometry", PLOTTING),
        ("explorer.layers", PLOTTING),
    ],
)
def test_a_package_imports_nothing_from_further_out(package, forbidden):
    members = [module for module in MODULES if module.startswith(package)]
    for module in members:
        assert not {name.split(".")[0] for name in imports(module)} & forbidden, module
    script = f"import sys, {', '.join(members)}; print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", script], cwd=ROOT, text=True).split()
    assert not set(loaded) & forbidden


def test_kernels_import_only_kernels():
    for module in MODULES:
        if module.startswith("solver.kernels"):
            assert all(
                name.startswith(("solver.kernels", "solver.support"))
                for name in imports(module) & set(MODULES)
            )


def test_there_is_no_cycle():
    graph = {module: imports(module) & set(MODULES) for module in MODULES}
    assert set(TopologicalSorter(graph).static_order()) == set(MODULES)
