"""A question holds back all that would answer it, until the next press."""

import numpy as np
import pytest

from explorer.lessons.lecture import Lecture
from explorer.panels import PANELS, SidePanel
from explorer.serving.arrival import Arrival
from explorer.state.store import Store
from explorer.views.dashboard import Dashboard
from explorer.views.teaching.lesson import SceneCard
from explorer.widgets.parts import Text, Timeline


def test_nothing_on_the_page_tells_until_the_answer():
    dashboard = Dashboard(store := Store())
    lecture, centre, side = dashboard.lecture, dashboard.centre, dashboard.side
    lecture.open("multiple")
    (card,) = dashboard._card.select(SceneCard)
    (timeline,) = centre.transport.select(Timeline)
    curves = side._built["Convergence"]._charts["correction"]
    plane = centre._planes[0].canvas.figure

    def told():
        words = " ".join(text.text for text in side.layout.select(Text))
        return [
            card.words["title"] == "A triple root is slow",
            bool(card.words["formula"]),
            any(len(each.data_source.data["x"]) for each in plane.select(name="targets")),
            timeline.state["last"] > 2,
            max(map(np.max, curves.lines.data_source.data["xs"])) > 2,
            curves.figure.x_range.end > store.extent.last,
            "order" in words,
            "held back" not in centre.sentence.text,
            any(button.visible for button in centre.sign),
        ]

    store.seek(2)
    assert lecture.asking and not any(told())
    store.speed = 60
    lecture.forward()
    assert store.scene.final and all(told())
    lecture.backward()
    assert store.cursor == 0 and not any(told())
    store.panel = "Diagnosis"
    assert not side._built["Diagnosis"].layout.visible and store.marked == ()
    lecture.close()
    assert side._built["Diagnosis"].layout.visible and store.marked


def test_a_panel_is_covered_unless_it_says_otherwise():
    assert SidePanel.covered(Store(held_back=True)) and not SidePanel.covered(Store())
    assert {kind.title for kind in PANELS if kind.discreet} >= {"Convergence", "Polygon"}


@pytest.mark.parametrize("index", [3, 5])
def test_backward_undoes_the_answer(index):
    lecture = Lecture(Store())
    lecture.open("newton", index)
    places = []
    while lecture.index == index:
        places.append((lecture.index, lecture.store.cursor, lecture.asking))
        lecture.forward()
    assert places[:2] == [(index, 0, True), (index, 0, False)]
    for place in reversed(places):
        lecture.backward()
        assert (lecture.index, lecture.store.cursor, lecture.asking) == place


@pytest.mark.parametrize(
    ("more", "asking"),
    [
        ({}, True),
        ({"answer": "1"}, False),
        ({"iteration": "3"}, False),
        ({"iteration": "3", "answer": "0"}, True),
        ({"experiment": "1", "text": "x^2-2", "answer": "0"}, True),
    ],
)
def test_the_address_keeps_the_question(more, asking):
    arrival = Arrival(lecture := Lecture(Store()))
    arrival.go_to({"lesson": "newton", "scene": "3", **more})
    assert (lecture.staged.slide.title, lecture.asking) == ("Do not wait", asking)
    assert not lecture.store.message and f"answer={int(not asking)}" in arrival.address.layout.query
