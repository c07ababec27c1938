"""Pins, findings, scalar steps and the panels that show them, without a browser."""

import asyncio
import json
from dataclasses import replace

import numpy as np
import panel_material_ui as pmui
import pytest

from explorer import Explorer
from explorer.base.wording import with_powers
from explorer.captions.narration import sentence
from explorer.inputs.points_text import parse_points
from explorer.panels.of_problem.moduli import ModuliPanel
from explorer.panels.of_problem.sweep import SweepPanel
from explorer.panels.of_run.compare import ComparePanel
from explorer.panels.of_run.diagnosis import DiagnosisPanel
from explorer.panels.of_run.step import StepPanel
from explorer.panels.of_run.table import TablePanel
from explorer.runs.pins import BEFORE_DRAG, MOST_PINS
from explorer.runs.problem import Problem
from explorer.state.store import Store
from explorer.views.controls.options import METHOD, OptionControls
from explorer.views.controls.starts import ADJUSTMENTS, PastedPoints, StartControls
from explorer.views.plane import Plane
from explorer.views.sign import Sign
from explorer.widgets.parts import Grid, Text
from solver import InputError, MatrixPolynomial, gallery


def opened(name=gallery.DEFAULT, options=None, **arguments):
    store = Store()
    store.open(Problem.from_gallery(name), options, **arguments)
    assert not store.message
    return store


def trapped():
    store = Store()
    options = {"start": [1 + 1j, 1 - 1j], "update": "jacobi", "max_iterations": 30}
    store.open(Problem(MatrixPolynomial([-8, -2, 1])), options)
    return store


def drawn(plane, name, x="x", y="y"):
    data = plane.canvas.source(name).data
    return np.asarray(data[x]) + 1j * np.asarray(data[y])


def button(view, label):
    return next(each for each in view.layout.select(pmui.Button) if each.label == label)


def words(view):
    return " ".join(part.text for part in view.layout.select(Text))


def chart_data(panel, name):
    models = (pane.object.select_one({"name": name}) for pane in panel.layout.select(_is_chart))
    return next(filter(None, models)).data_source.data


def _is_chart(part):
    return hasattr(getattr(part, "object", None), "select_one")


def test_a_finding_is_signed_highlighted_and_cured():
    store = trapped()
    stuck, plane, sign, panel = store.run, Plane(store), Sign(store), DiagnosisPanel(store)
    assert not len(drawn(plane, "marked"))
    button(sign, "Trapped by symmetry").clicks += 1
    assert drawn(plane, "marked").tolist() == [1 + 1j, 1 - 1j]

    button(panel, "Try the remedy").clicks += 1
    assert store.panel == "Compare" and [pin.track.run for pin in store.pins] == [stuck]
    assert store.findings == () and not sign.layout[0].visible
    cured, old = ComparePanel(store).layout.select(Grid)[0].content["rows"]
    assert cured[1] == str(store.extent.last) and "10⁻¹" in cured[3]
    assert old[0].endswith("(gave up)") and old[1] == "30"


def test_a_remedy_s_button_outlives_a_new_diagnosis():
    store = trapped()
    store.panel = "Diagnosis"
    panel = DiagnosisPanel(store)
    pressed = button(panel, "Try the remedy")
    store.findings = (replace(store.findings[0], evidence="Seen for longer."),)
    assert "Seen for longer." in words(panel) and button(panel, "Try the remedy") is pressed
    store.findings = ()
    assert not any(card.visible for card in panel.layout[1])


def test_a_pinned_run_plays_in_step_and_may_outlast_the_run_on_show():
    store, seen = opened(options={"start": "circle", "radius": 50}, speed=60), []
    slow, plane = store.run, Plane(store)
    store.compare_with(start="polygon", radius=None)
    store.seek(3)
    np.testing.assert_array_equal(drawn(plane, "pinned"), slow.history[3].points)
    np.testing.assert_array_equal(drawn(plane, "approximations"), store.run.history[3].points)
    store.param.watch(lambda event: seen.append(event.new.clock), "scene")
    store.play()
    assert seen == list(range(4, slow.current.index + 1))
    assert store.cursor == store.extent.last < store.clock == store.span.last
    assert f"finished after {slow.current.index} iterations" in sentence(store.scene)
    store.unpin(store.pins[0])
    assert store.clock == store.cursor and not len(drawn(plane, "pinned"))


def test_a_drag_keeps_the_run_before_it():
    store = opened(cursor=1)
    store.pin()
    first = store.run
    store.drag(0, 5j)
    store.drag(1, -5j)
    before = store.run
    store.drag(2, 5)
    assert [(pin.name, pin.track.run) for pin in store.pins] == [
        ("polygon starts", first),
        (BEFORE_DRAG, before),
    ]


def test_pins_are_bounded_named_apart_restored_and_left_with_their_problem():
    store = opened()
    for _ in range(MOST_PINS + 1):
        store.configure(update="jacobi")
        store.pin()
    assert "Unpin one first" in store.message
    assert len({pin.name for pin in store.pins}) == MOST_PINS
    store.drag(0, 5j)
    store.pin()
    again = opened(pins=[(pin.name, pin.options, pin.edits) for pin in store.pins], cursor=2)
    for old, new in zip(store.pins, again.pins, strict=True):
        assert old.name == new.name
        np.testing.assert_array_equal(*(pin.track.run.history[2].points for pin in (old, new)))
    kept = again.pins
    again.open(again.problem, pins=[("bad", {"update": "sideways"}, ())])
    assert "sideways" in again.message and again.pins == kept
    again.open(Problem.from_gallery("spring"))
    assert again.pins == () == again.scene.rivals


@pytest.mark.parametrize("name", [gallery.DEFAULT, "t_palindromic"])
@pytest.mark.parametrize("rule", ["newton", "deflation", "durand-kerner"])
def test_every_rule_can_be_chosen_compared_and_taken_apart(name, rule):
    store = opened(name, panel="Step")
    plane, panel = Plane(store), StepPanel(store)
    store.pin()
    OptionControls(store, METHOD).layout[0].value = rule
    store.step_point()
    assert store.message == "" and store.run.options.rule == rule and "new x" in words(panel)
    assert len(drawn(plane, "pinned")) == len(store.scene.iterate.points)


@pytest.mark.parametrize("update", ["gauss-seidel", "jacobi"])
def test_scalar_steps_add_up_to_the_sweep_and_tell_the_orders_apart(update):
    store = opened(options={"update": update})
    plane, (old, new) = Plane(store), (store.run.history[i].points for i in (0, 1))
    for _ in range(5):
        store.step_point()
    assert (store.cursor, store.turn, store.selected) == (0, 5, 5)
    at_once = update == "gauss-seidel"
    expected = np.r_[new[:5], old[5:]] if at_once else old
    np.testing.assert_array_equal(drawn(plane, "approximations"), expected)
    np.testing.assert_array_equal(drawn(plane, "held_back"), [] if at_once else new[:5])

    again = opened(options={"update": update}, **json.loads(json.dumps(store.view())))
    np.testing.assert_array_equal(again.scene.points, expected)
    store.turn = 19
    store.step_point()
    assert (store.cursor, store.turn, store.selected) == (1, 0, 0)
    store.step_point(-1)
    assert (store.cursor, store.turn) == (0, 19)
    store.back()
    store.step_point(-1)
    assert (store.cursor, store.turn) == (0, 0)


def test_quick_scalar_steps_add_up():
    async def main():
        store = Store()
        store.open(Problem.from_gallery(gallery.DEFAULT))
        await store.tasks.idle()
        for _ in range(23):
            store.step_point()
            await asyncio.sleep(0)
        await store.tasks.idle()
        return store.cursor, store.turn

    assert asyncio.run(main()) == (1, 3)


@pytest.mark.parametrize("projection", ["linear", "log-polar"])
def test_the_arrows_end_where_the_moves_do(projection):
    store = opened(selected=12, panel="Step", projection=projection)
    plane, panel, first = Plane(store), StepPanel(store), store.scene.iterate
    ends = {"aberth": store.run.history[1].points[12], "newton": (first.points - first.newton)[12]}
    for name, end in ends.items():
        x, y = (plane.canvas.source(f"{name}_head").data[c][0][0] for c in ("xs", "ys"))
        assert (x + 1j * y if projection == "linear" else 10**y * np.exp(1j * x)) == pytest.approx(
            end
        )
    numbers, pushes = (grid.content for grid in panel.layout.select(Grid))
    last = numbers["rows"][-1][1].replace("−", "-").replace(" ", "").replace("i", "j")
    assert complex(last) == pytest.approx(ends["aberth"], rel=1e-3)
    assert plane.canvas.source("push_labels").data["text"] == [str(j) for j in pushes["keys"]] != []
    store.panel = "Table"
    assert plane.canvas.source("aberth_head").data["xs"] == []


def test_the_orders_tell_a_multiple_root_from_the_simple_ones():
    store = opened("multiple_root", {"polish": False}, layers=["orders"], cursor=10)
    plane = Plane(store)
    orders = np.array(plane.canvas.source("orders").data["text"], dtype=float)
    assert orders.min() == pytest.approx(1, abs=0.2) and orders.max() > 2


def test_the_table_turns_to_a_later_page_of_a_new_problem():
    store = opened(panel="Table")
    (grid,) = TablePanel(store).layout.select(Grid)
    store.open(Problem.from_gallery("random", {"size": 1, "degree": 150}), selected=140)
    assert store.message == "" and 140 in grid.content["keys"]


def test_a_run_that_was_allowed_no_iteration_is_cured():
    store = opened(options={"max_iterations": 0})
    store.try_remedy()
    assert store.findings == () and store.extent.last > 0


def test_the_moduli_show_why_a_start_is_poor():
    store = opened(options={"start": "circle", "radius": 100}, panel="Moduli")
    panel = ModuliPanel(store)
    assert "20 eigenvalues but 0 starts" in words(panel)
    (x,), (y,) = (chart_data(panel, "moduli_dashed")[column] for column in ("xs", "ys"))
    assert y[x < 1.99].max() == 0 and y[x > 2.01].min() == 20
    store.configure(start="jensen", radius=None)
    assert "stay close" in words(panel)


def test_the_sweep_shows_the_stable_speeds_of_the_bicycle():
    store = opened("bicycle", panel="Sweep")
    panel = SweepPanel(store)
    assert "Stable from 4.29 to 6.02" in words(panel)
    assert chart_data(panel, "stable_ends")["text"] == ["4.29", "6.02"]
    panel._open_at(type("Tap", (), {"x": 2.98}))
    assert store.problem.parameters == {"speed": 3.0} and store.spectrum.real.max() > 0


@pytest.mark.parametrize(
    ("text", "points"),
    [
        ("1+2i, -0.5; 3i", [1 + 2j, -0.5, 3j]),
        ("[ 1. +2.j  -3. -1.5e-3j]", [1 + 2j, -3 - 1.5e-3j]),
        ("  1.0 + 2.0i\n −1.0 - 2.0i\n", [1 + 2j, -1 - 2j]),
        ("1 2\n3 -4", [1 + 2j, 3 - 4j]),
        ("1 -2 i", [1, -2, 1j]),
        ("[(1+2j), (-0-1j)]", [1 + 2j, -1j]),
    ],
)
def test_pasted_points_are_read(text, points):
    assert parse_points(text) == points


@pytest.mark.parametrize("text", ["", "1, two", "2**3", "abs(1)", "nan", "1e999", "1+2"])
def test_pasted_text_that_is_no_list_of_points_is_refused(text):
    with pytest.raises(InputError, match="points"):
        parse_points(text)


def test_the_starts_can_be_adjusted_and_pasted():
    store = opened("bicycle")
    section = StartControls(store).layout
    menu = section[0]
    menu.value = "points"
    assert section[-1].visible and menu.value == "polygon"
    radius, rotation, jitter = (row for row in OptionControls(store, ADJUSTMENTS).layout)
    radius.value = "7"
    before = store.scene.iterate.points
    np.testing.assert_allclose(abs(before), 7)
    rotation.value = 90
    np.testing.assert_allclose(store.scene.iterate.points, 1j * before)
    jitter.value = 0.1
    assert np.ptp(abs(store.scene.iterate.points)) > 0.01
    radius.value = "wide"
    assert "radius" in store.message and radius.value == "7"

    pasted = PastedPoints(store)
    pasted.text.value = "1, 2i"
    pasted.use()
    assert "4" in store.message
    pasted.text.value = "1, 2i, -3, 4-i"
    pasted.use()
    assert store.scene.iterate.points.tolist() == [1, 2j, -3, 4 - 1j]
    assert (store.message, menu.value) == ("", "points")


def test_the_sentence_says_what_joins_the_disks():
    store = opened(cursor=2)
    iterate = store.scene.iterate
    assert f"The disk of point {iterate.radii.argmax()} covers" in sentence(store.scene)
    assert any("isolated" in entry.label for entry in Plane(store).legend)


def test_evidence_is_written_with_powers_of_ten():
    assert with_powers("to 5.2e-12, by 3.4% or 1.0e+16.") == "to 5.2×10⁻¹², by 3.4% or 10¹⁶."


def test_the_notebook_explorer_takes_the_view():
    store = Explorer([-8, -2, 1], update="jacobi", panel="Step", selected=1).store
    assert (store.panel, store.selected, store.options) == ("Step", 1, {"update": "jacobi"})
