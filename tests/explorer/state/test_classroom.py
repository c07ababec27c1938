"""Many visitors, impatient visitors, and work that must stop."""

import asyncio
import logging
import random
import threading
import time
from functools import partial

import numpy as np
import pytest
from bokeh.document import Document

from explorer.captions.narration import sentence
from explorer.layers import LAYERS
from explorer.lessons import titles
from explorer.panels import PANELS
from explorer.runs.problem import Problem
from explorer.runs.track import Track
from explorer.runs.viewpoint import BACKGROUNDS
from explorer.state import workers
from explorer.state.store import Store
from explorer.views.dashboard import Dashboard
from solver import gallery
from solver.running import stepper
from solver.support.cancellation import Cancelled, cancelled_by, checkpoint
from tests.benchmarks.classroom import LARGEST, Student, classroom, together, until_idle
from tests.visitor import Visitor


async def until(condition):
    async with asyncio.timeout(60):
        while not condition():
            await asyncio.sleep(0.002)


class SlowSweeps:
    """Makes every sweep last until it is cancelled or `release` is set."""

    def __init__(self, monkeypatch):
        self.begun, self.cancelled, self.release = [], [], threading.Event()
        self._advance = stepper.advance
        monkeypatch.setattr(stepper, "advance", self)

    def __call__(self, iterate):
        self.begun.append(iterate.index)
        deadline = time.monotonic() + 60
        try:
            while not self.release.wait(0.002) and time.monotonic() < deadline:
                checkpoint()
        except Cancelled:
            self.cancelled.append(iterate.index)
            raise
        return self._advance(iterate)


@pytest.fixture
def unstepped(monkeypatch):
    """A store whose run has only its starting points, and the sweeps that it will take."""
    store = Store()
    store.open(Problem.from_gallery(gallery.DEFAULT))
    track = Track.replay(store.problem, {})
    store.param.update(track=track, scene=track.scene(0), extent=track.extent)
    return store, SlowSweeps(monkeypatch)


@pytest.mark.parametrize(
    "interrupt",
    [Store.pause, Store.close, Store.reset, lambda store: store.configure(polish=False)],
    ids=["stop", "close", "reset", "open"],
)
def test_a_sweep_is_abandoned_midway(unstepped, interrupt):
    store, sweeps = unstepped
    run = store.run

    async def main():
        store.finish()
        await until(lambda: sweeps.begun)
        interrupt(store)
        await until(lambda: sweeps.cancelled)
        store.close()

    asyncio.run(main())
    assert sweeps.cancelled[0] == 0 and len(run.history) == 1


def test_quick_clicks_wait_for_the_sweep_under_way(unstepped):
    store, sweeps = unstepped

    async def main():
        for _ in range(6):
            store.step()
            await asyncio.sleep(0.03)
        await until(lambda: sweeps.begun)
        sweeps.release.set()
        await store.tasks.idle()

    asyncio.run(main())
    assert (store.cursor, sweeps.begun[:6], sweeps.cancelled) == (6, [0, 1, 2, 3, 4, 5], [])


def test_an_outer_signal_still_cancels():
    outer = threading.Event()
    outer.set()
    with cancelled_by(outer), cancelled_by(threading.Event()), pytest.raises(Cancelled):
        checkpoint()


def test_long_calls_do_not_queue_behind_each_other():
    everyone = threading.Barrier(60, timeout=30)

    async def main():
        calls = [workers.call(threading.Event(), everyone.wait) for _ in range(60)]
        return await asyncio.gather(*calls)

    assert sorted(asyncio.run(main())) == list(range(60))


def test_a_quota_makes_others_wait_until_a_place_is_given_up():
    quota, inside, waiting = workers.Quota(2), [], []

    async def export(number):
        async with quota.place(partial(waiting.append, number)):
            inside.append(number)
            await asyncio.Event().wait()

    async def main():
        jobs = [asyncio.create_task(export(number)) for number in range(3)]
        await until(lambda: waiting)
        assert (inside, waiting) == ([0, 1], [2])
        jobs[0].cancel()
        await until(lambda: inside == [0, 1, 2])

    asyncio.run(main())


@pytest.mark.parametrize("options", [{"start": "qz"}, {"evaluator": "hessenberg"}])
def test_the_controls_refuse_what_cannot_be_interrupted(options):
    store = Store()
    store.open(Problem.from_text("x^2001 - 1"))
    track = store.track
    store.configure(**options)
    assert "up to n·k = 2,000" in store.message and store.track is track


def _controls(store, lecture, pick):
    problems = [gallery.DEFAULT, "bicycle", "t_palindromic", "jordan_chains", "random"]
    options = [{"update": "jacobi"}, {"start": "circle"}, {"structure": None}, {"polish": False}]
    keys = [layer.key for layer in LAYERS if layer.label]
    return [
        *(store.step, store.back, store.reset, store.play, store.finish, store.pause),
        *(store.step_point, store.pin, store.fit, store.try_remedy),
        *(lecture.forward, lecture.backward, lecture.close),
        lambda: store.seek(pick(range(30))),
        lambda: store.pins and store.unpin(pick(store.pins)),
        lambda: store.open(partial(Problem.from_gallery, pick(problems))),
        lambda: store.configure(**pick(options)),
        lambda: store.drag(0, complex(pick(range(9)), 0.7)),
        lambda: store.fit(pick(["linear", "log-polar"])),
        lambda: store.param.update(panel=pick(PANELS).topic.key),
        lambda: store.param.update(background=pick(list(BACKGROUNDS))),
        lambda: store.param.update(layers=sorted({pick(keys) for _ in range(8)})),
        lambda: store.param.update(selected=pick(range(len(store.scene.iterate.points)))),
        lambda: store.param.update(show_z=not store.show_z),
        lambda: lecture.open(pick(list(titles())[:2]), pick(range(4))),
    ]


@pytest.mark.parametrize("seed", range(2))
def test_hammering_never_shows_stale_data_or_fails(seed, caplog):
    chance, store = random.Random(seed), Store(speed=60)
    store.open(Problem.from_gallery(gallery.DEFAULT))
    dashboard = Dashboard(store)
    root = dashboard.layout.get_root(Document())
    source = root.select_one({"name": "approximations"}).data_source
    controls = _controls(store, dashboard.lecture, chance.choice)

    def check():
        scene, drawn = store.scene, source.data
        assert scene.run is store.run and scene.run.polynomial is store.problem.polynomial
        said = dashboard.centre.sentence.text
        assert "held back" in said if store.held_back else said == sentence(scene)
        assert "computation failed" not in store.message
        if store.projection == "linear" and "approximations" in store.layers:
            np.testing.assert_array_equal(drawn["x"], scene.points.real)
            np.testing.assert_array_equal(drawn["y"], scene.points.imag)

    async def main():
        for _ in range(100):
            chance.choice(controls)()
            await asyncio.sleep(chance.choice([0, 0, 0.002, 0.03]))
            check()
        store.param.update(background="none", panel="Convergence")
        await store.tasks.idle()
        check()

    asyncio.run(main())
    assert not [record for record in caplog.records if record.levelno >= logging.WARNING]
    assert (store.waiting, store.activity) == ("", "idle")
    again = Track.replay(store.problem, store.options, store.run.edits).scene(store.cursor)
    np.testing.assert_array_equal(store.scene.iterate.points, again.iterate.points)


def test_a_small_class_on_a_real_server(tmp_path):
    async def main(address, process):
        students = await asyncio.gather(*(Student(seed).join(address) for seed in range(3)))
        for student in students:  # put off while the others arrived
            await student.until(lambda student=student: student.has("correction_plot"))
        heavy = await Visitor().arrive(address, LARGEST["n = 500, k = 60"])
        await together(student.step(3, 0) for student in students)
        heavy.leave()
        await until_idle(process)  # its starting points alone would take minutes
        await together(student.step(1, 0) for student in students)
        return [student.cursor for student in students]

    with classroom(tmp_path) as server:
        assert asyncio.run(main(*server)) == [4, 4, 4]
