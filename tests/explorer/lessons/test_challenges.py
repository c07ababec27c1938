"""Each challenge can be met as a student would, and only by its rules."""

from urllib.parse import parse_qsl

import numpy as np
import pytest

from explorer.lessons import built_in, titles
from explorer.lessons.lecture import Lecture
from explorer.runs.problem import Problem
from explorer.saving import link
from explorer.state.restoring import snapshot
from explorer.state.store import Store

# Where starts are dropped, no more exactly than a finger would; or what is chosen.
SOLUTIONS = {
    "newton": dict(enumerate([0.8 + 0.7j, -0.4 + 0.9j, -1.1, -0.2 - 1j, 0.9 - 0.5j])),
    "matrices": dict(enumerate([-0.7 + 1.9j, -2.3 + 1.7j, -2.4 - 1.8j, -0.6 - 1.7j])),
    "starts": dict(enumerate([90, 0.12 + 0.03j, -40 + 95j, -0.03 + 0.1j, -60 - 70j, -0.07 - 0.1j])),
    "trust": dict(enumerate([1.25 + 0.04j, -0.7 + 0.04j, -0.2 + 1.05j, -0.3 - 1j])),
    "multiple": {0: 1.05 + 0.08j},
    "structure": {2: -0.95 + 1.05j, 3: 2.05 + 0.05j, 4: -1.05 - 0.95j},
    "qz": {"Start": "QZ", "Polish": "Yes"},
    "debugging": {1: 0.3 + 0.05j, 2: 1.8 - 0.1j},
    "precision": {"Change": "More bits"},
}
CYCLE = """
format = 2
title = "Newton alone"
[[scene]]
title = "One"
text = "x^3 - 2x + 2"
options = { rule = "newton", start = [-2, "1+1i", -1.5], polish = false, max_iterations = %d }
challenge = { move = 1, grid = 0.5, outcome = "%s" }
"""


def opened(name):
    lecture = Lecture(Store())
    lecture.open(name, len(built_in(name).slides) - 1)
    return lecture, lecture.store, lecture.attempt


def own(text):
    lecture = Lecture(Store())
    lecture.upload(text.encode())
    assert lecture.store.message == ""
    return lecture.store, lecture.attempt


def solve(lecture, name):
    for key, value in SOLUTIONS[name].items():
        (lecture.attempt.choose if isinstance(key, str) else lecture.store.drag)(key, value)


@pytest.mark.parametrize("name", titles())
def test_the_opening_position_fails_and_a_solution_is_seen(name):
    lecture, store, attempt = opened(name)
    opening = attempt.verdict
    assert not opening.met and "Start over" not in opening.text and any(lecture.staged.hint)
    solve(lecture, name)
    assert attempt.met and not store.message, attempt.verdict
    lecture.resume()
    assert attempt.verdict == opening and not store.run.edits


def test_another_problem_or_option_never_counts():
    lecture, store, attempt = opened("newton")
    store.configure(start="qz")
    assert store.extent.last <= 4 and "does not offer" in attempt.verdict.text
    store.open(Problem.from_text("x - 1"))
    assert store.extent.last <= 4 and "another problem" in attempt.verdict.text
    assert not attempt.met and store.on_drag is None
    lecture.close()
    assert attempt.verdict is None


def test_a_link_keeps_an_attempt_but_cannot_break_the_rules():
    lecture, store, attempt = opened("multiple")
    solve(lecture, "multiple")
    query = dict(parse_qsl(link.write(snapshot(store), None)))
    lecture.return_to(lecture.lesson, lecture.index, link.read(query, None))
    assert attempt.met and store.problem is not lecture.staged.problem
    for edits, rule in [([(0, 0, 1), (0, 2, -1 + 1j)], "Only 1 start"), ([(1, 0, 1)], "after the")]:
        store.open(store.problem, store.options, edits)
        assert not attempt.met and rule in attempt.verdict.text


def test_a_drag_moves_a_start_and_one_too_many_puts_the_earliest_back():
    lecture, store, attempt = opened("multiple")
    store.seek(3)
    store.drag(0, 1.2)
    assert (store.cursor, store.run.edits, store.pins) == (0, ((0, 0, 1.25),), ())
    store.speed = 60
    lecture.forward()
    assert store.scene.final and lecture.cue()[0] == "Try again"
    store.drag(1, 1)
    assert store.run.edits == ((0, 1, 1),) and attempt.met
    store.finish()
    assert lecture.cue()[0] == "Next lesson"


def test_each_choice_alone_is_not_enough():
    _, _, attempt = opened("qz")
    attempt.choose("Start", "QZ")
    assert (
        attempt.picks == {"Start": "QZ", "Polish": "No"} and "at least 14" in attempt.verdict.text
    )
    attempt.choose("Polish", "Yes")
    attempt.choose("Start", "Jensen")
    assert not attempt.met and "at most 5" in attempt.verdict.text


def test_only_more_bits_part_the_disks():
    lecture, _, attempt = opened("precision")
    for label in lecture.staged.slide.challenge.choose["Change"]:
        attempt.choose("Change", label)
        assert attempt.met == (label == "More bits") and "Isolated disks" in attempt.verdict.text


def test_only_a_reason_makes_a_run_endless():
    _, attempt = own(CYCLE % (2, "endless"))
    assert not attempt.met and "nothing shows" in attempt.verdict.text
    store, attempt = own(CYCLE % (30, "endless"))
    store.drag(2, 0.1)
    assert attempt.met and "cycle" in attempt.verdict.text


def test_two_points_at_one_root_solve_nothing():
    store, attempt = own(CYCLE % (30, "solved"))
    assert not np.any(store.run.current.moving) and "misses 1 eigenvalue" in attempt.verdict.text
    store.drag(2, 1 - 1j)
    assert attempt.met
