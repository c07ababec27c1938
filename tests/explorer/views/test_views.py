import holoviews as hv
import numpy as np
import panel_material_ui as pmui
import pytest
from bokeh.document import Document

from explorer import Explorer, plots
from explorer.captions import tables
from explorer.layers import LAYERS
from explorer.panels import PANELS, TablePanel
from explorer.runs.pairings import MODES, mode_of, mode_options
from explorer.runs.problem import Problem
from explorer.state.store import Store
from explorer.views.controls.options import ADVANCED, OptionControls
from explorer.views.dashboard import Dashboard
from explorer.views.plane import Plane
from explorer.widgets.parts import Text
from solver import EhrlichAberth, InputError, MatrixPolynomial, gallery
from solver.convergence import observed_orders

EVERY_LAYER = [layer.key for layer in LAYERS]
AWKWARD = {
    "only zeros": [0, 0, 1],
    "only infinite": [1, 0, 0],
    "one root": [-2, 1],
    "huge and tiny": [1, 1e150, 1],
}


def opened(name):
    store = Store()
    store.open(
        Problem(MatrixPolynomial(AWKWARD[name])) if name in AWKWARD else Problem.from_gallery(name)
    )
    return store


@pytest.mark.parametrize("name", [*AWKWARD, "jordan_chains", "t_palindromic", "skew_symmetric"])
def test_every_layer_and_panel_draws(name):
    store = opened(name)
    page = Dashboard(store).layout
    store.param.update(layers=EVERY_LAYER, show_z=True, dark=True, type_scale=1.5)
    store.selected = 0 if len(store.scene.iterate.points) else None
    for projection in ("log-polar", "linear"):
        store.fit(projection)
        store.reset()
        store.step()
        store.finish()
    for panel in PANELS:
        store.panel = panel.topic.key
        assert store.message == "", panel.title
    drawn = page.get_root(Document()).select_one({"name": "approximations"}).data_source.data
    np.testing.assert_array_equal(drawn["x"] + 1j * drawn["y"], store.run.current.points)


def test_a_hidden_panel_computes_nothing(monkeypatch):
    store, calls = opened(gallery.DEFAULT), []
    monkeypatch.setattr(tables, "rows", lambda iterate, *_: calls.append(iterate.index) or [])
    TablePanel(store)
    store.step()
    store.step()
    assert calls == []
    store.panel = "Table"
    assert calls == [2]


def test_the_z_plane_hides_again():
    store = opened("t_palindromic")
    page = Dashboard(store).layout
    store.show_z = True
    plane = page.get_root(Document()).select_one({"name": "z_plane"})
    assert plane.visible
    store.show_z = False
    assert not plane.visible


def test_a_layer_that_is_switched_off_is_emptied():
    store = opened(gallery.DEFAULT)
    canvas = Plane(store).canvas
    store.step()
    assert len(canvas.source("trails").data["x0"]) == 20
    store.layers = ["approximations"]
    assert len(canvas.source("trails").data["x0"]) == 0


def test_the_table_has_one_row_for_a_multiple_root():
    store = opened("multiple_root")
    store.finish()
    iterate = store.scene.iterate
    rows = tables.rows(iterate, tables.ordered(iterate, "modulus"), observed_orders(store.run))
    counts = [int(row[3]) for row in rows]
    assert sum(counts) == len(iterate.points) and max(counts) > 1


def test_a_declared_pairing_survives_the_three_modes():
    store = Store()
    store.open(Problem(MatrixPolynomial(np.poly([3, -1, 4, -2])[::-1])))
    controls = OptionControls(store, ADVANCED).layout
    pairing, mobius = (row for row in controls if isinstance(row, pmui.TextInput))
    pairing.value = "1, two"
    assert "a, b, c" in store.message and store.run.structure is None
    pairing.value = "1, -2, 0"
    assert store.message == "" and store.run.structure.pairing(3) == -1
    for mode in MODES:
        store.configure(**mode_options(mode, store.pairing))
        assert mode_of(store.run) == mode and pairing.value == "1, -2, 0"
    pairing.value = ""
    mobius.value = "1, 2i, 1, 3"
    assert store.message == "" and store.run.options.mobius == (1, 2j, 1, 3)


def test_the_explorer_takes_solver_options_and_raises_on_bad_ones():
    explorer = Explorer([-8, -2, 1], start=[1 + 1j, 2 - 1j], update="jacobi")
    assert explorer.iterate.points.tolist() == [1 + 1j, 2 - 1j]
    assert any("2 starting points" in part.text for part in explorer.layout.select(Text))
    with pytest.raises(InputError, match="update"):
        Explorer([-8, -2, 1], update="sideways")


def test_a_large_problem_in_a_notebook_does_not_start_from_circles_unasked():
    small, large = (gallery.problem("random", size=size, degree=1) for size in (100, 101))
    assert Explorer(small).run.start == "polygon" and Explorer(large).run.start == "eig"
    assert Explorer(large, start="qz").run.start == "qz"


@pytest.mark.parametrize("projection", ["linear", "log-polar"])
def test_the_holoviews_plane_draws_the_iterate(projection):
    run = EhrlichAberth(gallery.problem("t_palindromic"))
    list(run)
    figure = plots.plane(run, 3, projection, EVERY_LAYER)
    x, y = figure.Approximations.I.array([0, 1]).T
    drawn = x + 1j * y if projection == "linear" else 10**y * np.exp(1j * x)
    np.testing.assert_allclose(drawn, run.history[3].points)
    layout = figure * hv.HLine(0) + plots.plane(run.current) + plots.convergence(run)
    assert len(hv.render(layout).children) == 3
