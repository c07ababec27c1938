"""What the first release documented keeps working, and everything public has its help."""

import inspect

import pytest

from explorer import Explorer, export, plots
from solver import InputError
from solver.planning.options import OptionKeywords
from tests.help import assert_examples_run, assert_help_is_complete, assert_offers

# module: its names, each function with the arguments that it takes by position or by keyword
RELEASED = {
    "explorer": "Explorer(polynomial) export plots",
    "explorer.export": "save(run,path) reopen(path)",
    "explorer.plots": "plane(source,index,projection,layers) z_plane(run,index) "
    "animation(run,projection,layers) anatomy(run,point,index) rings(polynomial) "
    "phase_portrait(polynomial) pseudospectrum(polynomial) basins(run,point,samples) spectra(sets) "
    "convergence(run,quantity) order(runs) comparison(runs,cost,reference) radii(run,reference) "
    "polygon(run,edge) moduli(runs) pairing_defect(runs,pairing) accuracy(polynomial,reference) "
    "eigenvector(vector) sweep(result,part) speed(degrees,seconds)",
}
RELEASED_KEYWORDS = {
    "dark": [getattr(plots, name) for name in plots.__all__],
    "projection window": [plots.rings, plots.phase_portrait, plots.pseudospectrum, plots.basins],
    "projection layers point window": [plots.plane, plots.z_plane, plots.animation],
    "variable": [plots.animation],
    "projection": [plots.spectra],
    "index projection window layers selected background title dark size speed": [export.save],
    " ".join(OptionKeywords.__annotations__): [Explorer],
}
PUBLIC = [Explorer, *(getattr(each, name) for each in (export, plots) for name in each.__all__)]
each_public = pytest.mark.parametrize("value", PUBLIC, ids=lambda value: value.__name__)


@pytest.mark.parametrize("module", RELEASED)
def test_released_names_and_arguments(module):
    assert_offers(module, RELEASED[module])


@pytest.mark.parametrize("keywords", RELEASED_KEYWORDS)
def test_released_keywords(keywords):
    for function in RELEASED_KEYWORDS[keywords]:
        assert set(keywords.split()) <= set(inspect.signature(function).parameters), function


def test_the_explorer_takes_its_released_view():
    view = {"layers": ["disks"], "background": "phase", "projection": "log-polar"}
    view |= {"panel": "Table", "selected": 0, "show_z": True}
    assert view.items() <= Explorer([2, -5, 3, -5, 2], **view).store.view().items()


def test_the_explorer_corrects_a_misspelt_option():
    with pytest.raises(InputError, match="Did you mean update"):
        Explorer([6, -5, 1], updat="jacobi")


@each_public
def test_the_help_is_complete(value):
    assert_help_is_complete(value)
    kinds = {each.kind for each in inspect.signature(value).parameters.values()}
    assert inspect.Parameter.VAR_KEYWORD not in kinds, "an editor cannot complete these"


@each_public
def test_the_examples_in_the_help_run(value, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert_examples_run(value)


@pytest.mark.parametrize("name", ["run", "iterate"])
def test_the_examples_of_the_properties_run(name):
    assert_examples_run(getattr(Explorer, name), Explorer=Explorer)
