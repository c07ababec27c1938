import asyncio
import gc
import json
import threading
import time
import weakref
from functools import partial

import numpy as np
import pytest

from explorer.runs.problem import Problem
from explorer.state.store import Store
from solver import EhrlichAberth, InputError, MatrixPolynomial, Pairing, gallery


def opened(name=gallery.DEFAULT, **arguments):
    store = Store()
    store.open(Problem.from_gallery(name), **arguments)
    assert not store.message
    return store


def in_a_loop(scenario):
    """Run `scenario(store)` as the server would, and give the store once all work has ended."""

    async def main():
        store = Store()
        store.open(Problem.from_gallery(gallery.DEFAULT))
        await store.tasks.idle()
        await scenario(store)
        await store.tasks.idle()
        return store

    return asyncio.run(main())


def test_the_transport_walks_the_real_iteration():
    store, run = opened(), EhrlichAberth(gallery.problem(gallery.DEFAULT))
    list(run)
    last = run.current.index
    moves = [(store.back, 0), (store.step, 1), (store.step, 2), (store.back, 1)]
    moves += [(store.finish, last), (store.step, last), (store.back, last - 1), (store.reset, 0)]
    for action, index in moves:
        action()
        assert (store.cursor, store.activity) == (index, "idle")
        np.testing.assert_array_equal(store.scene.iterate.points, run.history[index].points)
    marked = [i for first, end in store.extent.polishing for i in range(first, end + 1)]
    assert marked == [iterate.index for iterate in run.history if iterate.polishing] != []


def test_playing_shows_every_iterate_and_leaves_the_view_alone():
    store, seen = opened(speed=60), []
    window = store.window
    store.param.watch(lambda event: seen.append(event.new.iterate.index), "scene")
    store.play()
    assert seen == list(range(1, store.extent.last + 1))
    store.configure(start="circle")
    assert store.window == window and store.run.start == "circle" and store.cursor == 0


def test_a_drag_continues_the_run_and_can_be_reopened_from_plain_data():
    store = opened(options={"update": "jacobi"}, cursor=2)
    before = store.run
    store.drag(4, 0.5 + 3j)
    assert store.scene.iterate.points[4] == 0.5 + 3j and store.selected == 4
    assert before.edits == () and store.extent.edits == (3,)
    store.step()
    store.fit()

    view, again = json.loads(json.dumps(store.view())), Store()
    again.open(store.problem, store.options, store.run.edits, store.cursor, **view)
    np.testing.assert_array_equal(again.scene.iterate.points, store.scene.iterate.points)
    assert again.view() == store.view() and again.extent == store.extent


@pytest.mark.parametrize(
    "action",
    [
        lambda store: store.configure(start=[1.0, 2.0]),
        lambda store: store.configure(start=np.ones(20)),
        lambda store: store.configure(structure=Pairing(1, 0, 0)),
        lambda store: store.drag(0, store.scene.iterate.points[1]),
        lambda store: store.open(partial(Problem.from_uploads, [("a.mat", b"\0\1")])),
        lambda store: store.open(partial(Problem.from_gallery, "random", {"degree": 40_000})),
        lambda store: store.open(store.problem, edits=[(10_000, 0, 1j)]),
        lambda store: store.open(store.problem, window=[1, 0, 0, 1]),
        lambda store: store.open(store.problem, projection="mercator"),
    ],
)
def test_bad_input_becomes_a_message_and_keeps_the_run(action):
    store = opened(cursor=2)
    scene, options = store.scene, store.options
    action(store)
    assert store.message and "computation failed" not in store.message
    assert (store.scene, store.options, store.waiting) == (scene, options, "")
    store.step()
    assert store.cursor == 3


def test_a_problem_too_large_for_a_second_run_takes_its_targets_from_the_first(monkeypatch):
    assert len(opened().spectrum) == 20
    monkeypatch.setattr("explorer.state.store.LARGEST_SURVEY", 0)
    store = opened()
    assert store.spectrum is None
    store.finish()
    np.testing.assert_array_equal(store.spectrum, store.run.current.points)


def test_the_limits_are_stated():
    with pytest.raises(InputError, match="n ≤ 500"):
        Problem(MatrixPolynomial([np.ones((501, 501)), np.eye(501)]))


def test_a_failure_in_mid_run_becomes_a_message(monkeypatch):
    store = opened(cursor=2)
    monkeypatch.setattr(store.track, "advance", lambda *_: 1 / 0)
    store.play()
    assert "ZeroDivisionError" in store.message
    assert (store.cursor, store.activity) == (2, "idle")


def test_quick_clicks_add_up():
    async def hammer(store):
        for action in (store.step, store.step, store.step, store.back, store.step):
            action()

    assert in_a_loop(hammer).cursor == 3


def test_quick_changes_of_options_add_up():
    async def hammer(store):
        store.configure(update="jacobi")
        store.configure(polish=False)

    assert in_a_loop(hammer).options == {"update": "jacobi", "polish": False}


def test_a_slow_problem_neither_blocks_nor_overtakes_a_later_one():
    begun, release, titles = threading.Event(), threading.Event(), []

    def slow():
        begun.set()
        release.wait(30)
        return Problem.from_gallery("spring")

    async def overtake(store):
        store.param.watch(lambda event: titles.append(event.new.gallery_name), "problem")
        store.open(slow)
        await asyncio.to_thread(begun.wait)
        assert store.waiting
        store.open(partial(Problem.from_gallery, "bicycle"))
        await store.tasks.idle()
        release.set()

    in_a_loop(overtake)
    assert titles == ["bicycle"]


def test_pausing_and_changing_the_problem_stop_the_play():
    async def interrupt(store):
        store.play()
        while store.cursor == 0:
            await asyncio.sleep(0.001)
        store.pause()
        await store.tasks.idle()
        assert store.activity == "idle" and not store.scene.final
        store.play()
        store.open(Problem.from_gallery("bicycle"))

    store = in_a_loop(interrupt)
    assert (store.cursor, store.activity, store.scene.run) == (0, "idle", store.run)


def test_closing_cancels_the_work_and_frees_the_run():
    tracks = []

    async def leave(store):
        tracks.append(weakref.ref(store.track))
        store.speed = 0.1
        store.play()
        await asyncio.sleep(0)
        store.close()

    store = in_a_loop(leave)
    deadline = time.monotonic() + 10
    while tracks[0]() and time.monotonic() < deadline:  # its thread has yet to notice
        gc.collect()
    assert tracks[0]() is None and not store.tasks.running("cursor")


@pytest.mark.parametrize(("size", "start"), [(100, "polygon"), (101, "eig")])
def test_a_large_model_does_not_open_from_circles(size, start):
    problem = Problem(gallery.problem("random", size=size, degree=1))
    assert EhrlichAberth(problem.polynomial, **problem.options).start == start
